//! A clock by which every job and changeover takes its full length, whatever its rule at closing.
//!
//! It stands still while the machine is closed, except that it runs on after each closing for as
//! long as the longest job that may continue unattended. So on this clock any plan is a schedule of
//! a machine that never closes, and bounds for that machine hold.

use std::sync::Arc;

use crate::model::calendar::{AtClosing, Calendar, FAR};
use crate::model::job::Time;
use crate::search::planner::entries::Entries;
use crate::search::planner::machine::Machine;

pub(crate) fn working_clock(machine: &Machine) -> Arc<Calendar> {
    let unattended = machine.jobs().iter().filter(|item| item.rule == AtClosing::Continue);
    // Such a job starts at least one grain before the closing.
    match unattended.map(|item| item.duration - machine.grain).max().filter(|&overrun| overrun > 0) {
        Some(overrun) => Arc::new(Calendar::new(
            machine.calendar.closed().iter().map(|&(from, to)| (from + overrun, to)).collect(),
        )),
        None => Arc::clone(&machine.calendar),
    }
}

/// No plan begins sooner. A single run ends no sooner than any plan does, and is as long as its work.
pub(crate) fn least_begin(machine: &Machine, entries: &Entries) -> Time {
    if machine.pauses != Some(0) || !machine.calendar.is_always_open() {
        return -FAR;
    }
    let durations = machine.jobs().iter().map(|item| item.duration);
    least_last_end(machine) - durations.chain(entries.most.iter().copied()).sum::<Time>()
}

/// No plan ends sooner: this is when the jobs end in order of release, with no changeover or closing.
pub(crate) fn least_last_end(machine: &Machine) -> Time {
    let mut jobs: Vec<_> = machine.jobs().iter().map(|item| (item.release, item.duration)).collect();
    jobs.sort_unstable();
    jobs.into_iter().fold(machine.begins, |free, (release, duration)| free.max(release) + duration)
}
