//! Bounds that take one pass or one sort, for books of any size.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::working_time::working_clock;
use crate::model::calendar::FAR;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::Machine;

/// No plan has less in this goal.
pub(crate) fn simple_bound(machine: &Machine, entries: &Entries, goal: Goal) -> i64 {
    let ends =
        || machine.jobs().iter().enumerate().map(|(job, item)| (item, earliest_end(machine, entries, job)));
    match goal {
        Goal::Lateness => ends().map(|(item, end)| end - item.promise).max().unwrap_or(0),
        Goal::LateJobs => {
            let surely_late = ends().filter(|(item, end)| *end > item.due).map(|(item, _)| item.weight).sum();
            overload(machine).max(surely_late)
        }
        Goal::Tardiness => ends().map(|(item, end)| item.weight * (end - item.due).max(0)).sum(),
        Goal::Changeovers => least_changeovers(machine, entries),
    }
}

/// When the job would end if it had the machine to itself.
pub(crate) fn earliest_end(machine: &Machine, entries: &Entries, job: usize) -> Time {
    machine.place(&machine.items[job], 0, entries.earliest_start(machine, job)).end
}

/// Every job and family is entered at the least cost, but for the first job, which may save its share.
fn least_changeovers(machine: &Machine, entries: &Entries) -> Time {
    let origin = &machine.items[machine.origin()];
    let savings = machine.jobs().iter().zip(&entries.least).filter_map(|(item, least)| {
        let first = machine.changeover(origin, item);
        (first >= 0).then(|| least + entries.extra[item.family as usize] - first)
    });
    entries.least.iter().chain(&entries.extra).sum::<Time>() - savings.max().unwrap_or(0)
}

/// Moore and Hodgson's rule with divisible jobs and no releases: whenever the work that is due does
/// not fit, the part that is worth least for its length is late. That is the optimum of the linear program.
fn overload(machine: &Machine) -> i64 {
    let clock = working_clock(machine);
    let mut jobs: Vec<_> = machine.jobs().iter().filter(|item| item.due < FAR && item.duration > 0).collect();
    jobs.sort_unstable_by_key(|item| item.due);
    let begins = clock.worked(jobs.iter().map(|item| item.release).min().unwrap_or(0).max(machine.begins));
    let (mut kept, mut work, mut lost) = (BinaryHeap::new(), 0, 0.0);
    for item in jobs {
        // The bits of floats that are not negative sort as the floats do.
        kept.push((Reverse((item.weight as f64 / item.duration as f64).to_bits()), item.duration));
        work += item.duration;
        let room = (clock.worked(item.due) - begins).max(0);
        while work > room
            && let Some((worth, length)) = kept.pop()
        {
            let cut = length.min(work - room);
            (work, lost) = (work - cut, lost + f64::from_bits(worth.0) * cut as f64);
            kept.extend((cut < length).then_some((worth, length - cut)));
        }
    }
    // The margin is far more than rounding can have added.
    (lost * (1.0 - 1e-6)).ceil() as i64
}
