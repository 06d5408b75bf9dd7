//! Finds a run of jobs that proves a schedule optimal by itself, where there is one.
//!
//! A set of jobs cannot be delivered before its least release, plus its work, plus its least tail.
//! Many optimal schedules have no set that reaches their objective; then only the search proves them.

use std::ops::RangeInclusive;

use crate::model::job::Time;
use crate::model::problem::Problem;
use crate::model::schedule::Schedule;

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
    // Without due dates the slot says enough, which spares a large problem a cache miss for each job.
    let sets_objective = |&position: &usize| match problem.has_due_dates() {
        true => slots[position].end + task(position).tail == objective,
        false => slots[position].delivered == objective,
    };
    // The shortest candidates first: back from a job that sets the objective to one that starts at its release.
    let mut unvisited = 0;
    let shortest = (0..slots.len()).filter(sets_objective).filter_map(|exit| {
        let entry = (unvisited..=exit).rfind(|&position| slots[position].start == task(position).release);
        unvisited = exit + 1;
        entry.map(|entry| entry..=exit)
    });
    let path = schedule.critical_path();
    shortest.chain((path.entry <= path.exit).then_some(path.entry..=path.exit)).find(proves)
}
