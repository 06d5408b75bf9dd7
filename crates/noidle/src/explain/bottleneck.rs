//! Finds a run of jobs that proves a schedule optimal by itself, where there is one.
//!
//! A set of jobs cannot be delivered before its least release, plus its work, plus its least tail.
//! Many optimal schedules have no set that reaches their objective; then only the search proves them.

use std::ops::RangeInclusive;

use crate::{Problem, Schedule, Time};

/// The positions of a run whose least release, work and least delivery add up to the objective.
///
/// With due dates, a job's delivery time counts less its due date. The schedule must be of this problem.
pub fn proving_run(problem: &Problem, schedule: &Schedule) -> Option<RangeInclusive<usize>> {
    let (slots, objective) = (schedule.slots(), schedule.objective());
    let task = |position: usize| problem.tasks()[slots[position].job];
    let proves = |run: &RangeInclusive<usize>| {
        let (release, work, tail) = run.clone().map(task).fold((Time::MAX, 0, Time::MAX), |least, task| {
            (least.0.min(task.release), least.1 + task.duration, least.2.min(task.tail))
        });
        release + work + tail == objective
    };
    // The shortest candidates first: from a job that starts at its release to the next that sets the objective.
    let mut entry = None;
    let shortest = slots.iter().enumerate().filter_map(|(position, slot)| {
        if slot.start == task(position).release {
            entry = Some(position);
        }
        entry.take_if(|_| slot.end + task(position).tail == objective).map(|entry| entry..=position)
    });
    let path = schedule.critical_path();
    shortest.chain((path.entry <= path.exit).then_some(path.entry..=path.exit)).find(proves)
}
