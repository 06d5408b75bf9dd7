//! The *escort* is a path of the beam that has always done the same jobs as the plan, and is never dropped.
//!
//! It follows the plan's order, but takes the place of any path that has done those jobs in a better way. So its order
//! and the rest of the plan's are a whole plan at every step, and one that never gets worse.

use super::path::Progress;
use super::route::Route;
use crate::search::planner::machine::Machine;

/// The most jobs that are timed to compare two paths.
const FARTHEST: usize = 200;

/// Whether the plan's jobs from this position on surely cost less in all after the `rival` than after the escort, or as
/// much and end sooner. It adds the jobs that it has timed to `timed`.
///
/// No job ends later for an earlier start, so the comparison is over once one path is neither later nor dearer.
pub(super) fn is_better(
    machine: &Machine,
    route: &Route,
    position: usize,
    [mut rival, mut escort]: [Progress; 2],
    timed: &mut usize,
) -> bool {
    let rest = &route.planned[position..];
    for &stop in rest.iter().take(FARTHEST) {
        let item = &route.stops[usize::from(stop)].item;
        let next = |progress: Progress| progress.then(machine, route, item, progress.closes(route));
        let Some(pair) = next(rival).zip(next(escort)) else { return false };
        ((rival, escort), *timed) = (pair, *timed + 1);
        let (cost, time) = (rival.cost.cmp(&escort.cost), rival.free.time.cmp(&escort.free.time));
        // The changeovers that are still to come are the same for both.
        if (cost.is_ge() && time.is_ge()) || (cost.is_gt() && route.thrift > 0) {
            return false;
        }
        if cost.is_le() && time.is_le() {
            return true;
        }
    }
    route.ends_the_plan && rest.len() <= FARTHEST && rival.cost < escort.cost
}
