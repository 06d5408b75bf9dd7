//! Raises releases to the earliest moment at which a gapless run can begin, and tails likewise.
//!
//! Running the jobs in release order starts earliest, so no gapless schedule starts before
//! `max(release - work before it)` in that order. In mirrored time the same holds for tails. The
//! lift changes the value of no gapless schedule, and after it no rule that always runs a released
//! job leaves a gap. O(n log n).

use crate::model::job::{Task, Time};

/// Lifts the tasks in place. `sorted` is scratch space.
pub(crate) fn lift(tasks: &mut [Task], sorted: &mut Vec<(Time, Time)>) {
    let mut least = |time: fn(&Task) -> Time| {
        sorted.clear();
        sorted.extend(tasks.iter().map(|task| (time(task), task.duration)));
        sorted.sort_unstable_by_key(|&(time, _)| time);
        earliest_start(sorted.iter().copied())
    };
    let (release, tail) = (least(|task| task.release), least(|task| task.tail));
    for task in tasks {
        task.release = task.release.max(release);
        task.tail = task.tail.max(tail);
    }
}

/// The earliest gapless start of a sequence of `(release, duration)` pairs.
pub(crate) fn earliest_start(sequence: impl Iterator<Item = (Time, Time)>) -> Time {
    let (mut start, mut work) = (Time::MIN, 0);
    for (release, duration) in sequence {
        start = start.max(release - work);
        work += duration;
    }
    start
}
