//! The *escort* is a path of the beam that has always done the same jobs as the plan, and is never dropped.
//!
//! It follows the plan's order, but takes the place of any path that has done those jobs in a better way. So its order
//! and the rest of the plan's are a whole plan at every step, and one that never gets worse.

use super::progress::{Progress, Timing};
use super::route::Route;
use crate::model::job::Time;
use crate::search::planner::machine::Machine;

/// The most jobs that are timed to compare two paths.
const FARTHEST: usize = 200;

/// Whether the whole plan surely costs less if its jobs from this position on follow the `rival` and not the escort, or
/// as much and the rival is free sooner. It adds the jobs that it has timed to `timed`.
///
/// If the machine may wait, no job ends later for an earlier start. So the comparison is over once one path is neither
/// later nor dearer. Otherwise it is over once they go on alike: with the same run, or at the plan's own
/// times, which need no delay.
pub(super) fn is_better(
    machine: &Machine,
    route: &Route,
    position: usize,
    [mut rival, mut escort]: [Progress; 2],
    timed: &mut usize,
) -> bool {
    let rest = &route.planned[position..];
    for &stop in rest.iter().take(FARTHEST) {
        let follows =
            |progress: &mut Progress| progress.go(machine, route, route.stop(stop), Timing::Planned);
        if follows(&mut rival).and(follows(&mut escort)).is_none() {
            return false;
        }
        *timed += 2;
        let (cost, time) = (rival.cost.cmp(&escort.cost), rival.free.time.cmp(&escort.free.time));
        let is_comparable = machine.pauses.is_none()
            || (time.is_eq() && (rival.run == escort.run || rival.free.time == route.stop(stop).end));
        // The changeovers that are still to come are the same for both.
        if (is_comparable && cost.is_ge() && time.is_ge()) || (cost.is_gt() && route.thrift > 0) {
            return false;
        }
        if is_comparable && cost.is_le() && time.is_le() {
            return true;
        }
    }
    route.ends_the_plan && rest.len() <= FARTHEST && rival.cost < escort.cost
}

/// When each changeover begins, if the route's stops are timed in these ways.
pub(super) fn timetable(machine: &Machine, route: &Route, stops: &[(u16, Timing)]) -> Option<Vec<Time>> {
    let mut progress = Progress::root(machine, route);
    let visits = stops.iter().map(|&(stop, timing)| progress.go(machine, route, route.stop(stop), timing));
    let visits: Vec<_> =
        visits.map(|visit| visit.map(|visit| (visit.begin, visit.delay))).collect::<Option<_>>()?;
    let mut delay = 0;
    let delayed = |(begin, caused): (Time, Option<Time>)| {
        let begin = begin + delay;
        delay = caused.map_or(0, |caused| delay + caused);
        begin
    };
    let mut begins: Vec<_> = visits.into_iter().rev().map(delayed).collect();
    begins.reverse();
    Some(begins)
}
