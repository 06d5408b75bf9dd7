//! Lower bounds from Johnson's rule, which orders the jobs best for any two machines alone.
//!
//! With the machines between the two as mere delays the rule is still optimal (Mitten). The lags
//! between neighbours add up along the shop, so the least lags of any chain of such two-machine
//! problems, linked at machines that may not idle, add up to a bound.

use super::segments::Segments;
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::shop::model::Shop;

/// Two machines further apart than this are not paired, which keeps the cost linear in the machines.
const MOST_DISTANCE: usize = 20;

/// The order with the least lag between two machines, as `(job, its time up to the second machine, its gain)`.
fn johnson_order(shop: &Segments, first: usize, second: usize) -> Vec<(u32, Time, Time)> {
    let entry = |job: u32| {
        let times = shop.times(job);
        (job, times[first..second].iter().sum::<Time>(), times[first] - times[second])
    };
    let mut order: Vec<_> = shop.jobs().map(entry).collect();
    order.sort_unstable_by_key(
        |&(job, lead, gain)| if gain < 0 { (0, lead, job) } else { (1, gain - lead, job) },
    );
    order
}

fn lag(order: impl Iterator<Item = (u32, Time, Time)>) -> Time {
    order.fold((0, 0), |(lag, gained), (_, lead, gain)| (lag.max(gained + lead), gained + gain)).0
}

/// A bound on the makespan. It pairs fewer machines once `is_hurried` says so.
pub fn johnson_bound(shop: &Shop, segments: &Segments, mut is_hurried: impl FnMut() -> bool) -> Time {
    // For each machine, bounds on its start and on its end less its load; equal if it may not idle.
    let mut starts = vec![(0, 0); segments.machine_count];
    for second in 1..segments.machine_count {
        let (mut start, mut packed) = (0, 0);
        for first in (second.saturating_sub(MOST_DISTANCE)..second).rev() {
            let order = johnson_order(segments, first, second);
            start = start.max(starts[first].0 + order.iter().map(|&(_, lead, _)| lead).min().unwrap_or(0));
            let after_all = starts[first].1 + segments.loads[first] - segments.loads[second];
            let last_job = order.iter().map(|&(_, lead, gain)| lead - gain).min().unwrap_or(0);
            packed = packed.max(after_all + last_job).max(starts[first].0 + lag(order.into_iter()));
            if is_hurried() {
                break;
            }
        }
        packed = packed.max(start);
        starts[second] = (if shop.modes()[second] == Mode::NoIdle { packed } else { start }, packed);
    }
    starts[segments.machine_count - 1].1 + segments.loads[segments.machine_count - 1]
}
