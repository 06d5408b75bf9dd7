//! Refutes a target by a few jobs around one conflict, whatever the size of the problem.
//!
//! **A subset** of the jobs, allowed to idle where the others would run, is a relaxation.
//!
//! **An interval** keeps the no-idle rule too. The jobs due by its start become one block at the
//! front, and those released after its end one block at the back. Any schedule can be put in that
//! form if the other jobs lose their releases before the interval and their deadlines after it:
//! those that ran before the interval move up against it, still ahead of their deadlines, and
//! likewise those behind it.

use super::exact::Exact;
use super::meter::{Attempt, Halt, Meter};
use super::part::Part;
use super::technique::Technique;
use super::windows::Windows;
use crate::bound::lift::earliest_start;
use crate::model::job::Time;
use crate::model::problem::Mode;

/// A core is not worth building unless the budget has this many steps for each of its jobs.
const LEAST_STEPS_PER_JOB: u64 = 256;

#[derive(Default)]
pub(super) struct Cores {
    part: Part,
    /// In an order that obeys the precedences.
    subset: Vec<u32>,
}

impl Cores {
    /// Tests these jobs alone, and remembers them for [`Cores::retest_subset`].
    pub fn test_subset(
        &mut self,
        whole: &Windows,
        jobs: &[u32],
        exact: &mut Exact,
        meter: &mut Meter,
    ) -> Attempt {
        jobs.clone_into(&mut self.subset);
        self.retest_subset(whole, exact, meter)
    }

    /// Tests the last subset again, in the windows of another target.
    pub fn retest_subset(&mut self, whole: &Windows, exact: &mut Exact, meter: &mut Meter) -> Attempt {
        self.part.reset(Mode::AllowIdle, whole.start(), whole.end());
        for &job in &self.subset {
            self.part.push(job, whole.release(job), whole.duration(job), whole.deadline(job));
        }
        self.part.finish(whole);
        counted(Technique::SubsetCore, exact.decide(&mut self.part.windows, meter).map(drop))
    }

    /// Tests the jobs whose windows meet the interval. Given a bound on the offset at its start,
    /// it returns a greater one for its end, if it proves one. Without idling that bounds the start of the run.
    pub fn test_interval(
        &mut self,
        whole: &mut Windows,
        (from, to): (Time, Time),
        offset: Time,
        exact: &mut Exact,
        meter: &mut Meter,
    ) -> Attempt<Option<Time>> {
        meter.spend(3 * whole.len())?;
        let is_before = |whole: &Windows, job: u32| whole.deadline(job) <= from;
        let is_inside = |whole: &Windows, job: u32| !is_before(whole, job) && whole.release(job) < to;
        let (mut work_before, mut work_after, mut count) = (0, 0, 0);
        for job in whole.jobs() {
            if is_inside(whole, job) {
                count += 1;
            } else if is_before(whole, job) {
                work_before += whole.duration(job);
            } else {
                work_after += whole.duration(job);
            }
        }
        if count * LEAST_STEPS_PER_JOB > meter.left() || 4 * count > 3 * whole.len() as u64 {
            return Err(Halt::Undecided);
        }
        if count == 0 {
            return Ok(None);
        }
        let start = offset.max(least_offset(whole, from)) + work_before;
        let end = whole.mirrored(|mirror| -least_offset(mirror, -to)) - work_after;
        self.part.reset(whole.mode(), start, end);
        let last = whole.len() as u32 - 1;
        let jobs = whole.jobs().map(|job| if whole.is_mirrored() { last - job } else { job });
        for job in jobs.filter(|&job| is_inside(whole, job)) {
            let release = if whole.release(job) < from { start } else { whole.release(job) };
            let deadline = if whole.deadline(job) > to { end } else { whole.deadline(job) };
            self.part.push(job, release, whole.duration(job), deadline);
        }
        self.part.finish(whole);
        let windows = &mut self.part.windows;
        // Releases inside the interval raise the offset too, which is no news.
        let known = offset.max(least_offset(whole, to - 1));
        let mut floor = known + work_before + windows.work();
        counted(Technique::IntervalCore, exact.finish_soonest(windows, &mut floor, meter).map(drop))?;
        Ok(Some(floor - windows.work() - work_before).filter(|&proved| proved > known))
    }
}

/// What the releases alone prove about the offset at `time`. Without idling the lift has covered that.
fn least_offset(windows: &Windows, time: Time) -> Time {
    let arrivals = windows.by_release().iter().map(|&job| (windows.release(job), windows.duration(job)));
    let arrived = arrivals.take_while(|&(release, _)| release <= time && windows.mode() == Mode::AllowIdle);
    earliest_start(arrived).max(windows.start())
}

fn counted<T>(technique: Technique, attempt: Attempt<T>) -> Attempt<T> {
    if matches!(attempt, Err(Halt::Refuted)) {
        technique.fired();
    }
    attempt
}
