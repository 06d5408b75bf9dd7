//! Chooses the intervals to test as cores, and carries what one proves over to the next.
//!
//! Where a repair had to delay the rest of the order, or stalled, the delay may be unavoidable. An
//! interval around that job then proves a greater offset, which holds from its end on. Without idling it
//! holds everywhere, and so raises the start of the run.

use super::cores::Cores;
use super::exact::Exact;
use super::meter::{Attempt, Halt, Meter, if_decided, require};
use super::propagate::normalise;
use super::technique::Technique;
use super::windows::{FOREVER, Windows};
use crate::model::job::Time;
use crate::model::problem::Mode;

/// The first interval reaches this many mean durations to each side of its job.
const FIRST_RADIUS: Time = 2;
const WIDENING: Time = 3;

#[derive(Default)]
pub(super) struct Intervals {
    cores: Cores,
    /// Those that proved a greater offset, or refuted the target.
    useful: Vec<(Time, Time)>,
    /// The last of them proved that the offset is at least `offset` from `offset_from` on.
    offset: Time,
    offset_from: Time,
}

impl Intervals {
    pub fn clear(&mut self) {
        self.useful.clear();
    }

    /// Tests ever wider intervals around each job, for `steps` a job. Returns whether the start rose.
    pub fn test_around(
        &mut self,
        jobs: impl Iterator<Item = u32>,
        windows: &mut Windows,
        exact: &mut Exact,
        steps: u64,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let start = windows.start();
        (self.offset, self.offset_from) = (start, -FOREVER);
        for job in jobs.filter(|_| Technique::IntervalCore.is_on()) {
            if_decided(self.widen_around(job, windows, exact, &mut meter.share(steps)))?;
        }
        let starts_later = windows.start() > start;
        if starts_later {
            normalise(windows, meter)?;
        }
        Ok(starts_later)
    }

    /// Tests the useful intervals again, in the windows of another target.
    pub fn retest(
        &mut self,
        windows: &mut Windows,
        exact: &mut Exact,
        steps: u64,
        meter: &mut Meter,
    ) -> Attempt {
        (self.offset, self.offset_from) = (windows.start(), -FOREVER);
        for index in 0..self.useful.len() {
            self.test(self.useful[index], windows, exact, &mut meter.share(steps))?;
        }
        if self.useful.is_empty() { Ok(()) } else { normalise(windows, meter) }
    }

    /// Stops at the first interval that proves something.
    fn widen_around(
        &mut self,
        job: u32,
        windows: &mut Windows,
        exact: &mut Exact,
        meter: &mut Meter,
    ) -> Attempt {
        let (latest_start, deadline) = (windows.latest_start(job), windows.deadline(job));
        let mut radius = FIRST_RADIUS * (windows.work() / windows.len() as Time + 1);
        while radius < windows.work() {
            let interval = (latest_start - radius, deadline + radius);
            let has_proved = self.test(interval, windows, exact, meter);
            if matches!(has_proved, Ok(true) | Err(Halt::Refuted)) {
                self.useful.push(interval);
            }
            if has_proved? {
                break;
            }
            radius *= WIDENING;
        }
        Ok(())
    }

    /// Whether the interval proves a greater offset than was known.
    fn test(
        &mut self,
        (from, to): (Time, Time),
        windows: &mut Windows,
        exact: &mut Exact,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let known = if self.offset_from <= from { self.offset } else { -FOREVER }.max(windows.start());
        Technique::IntervalCore.deduce(windows, |windows| {
            let Some(offset) = self.cores.test_interval(windows, (from, to), known, exact, meter)? else {
                return Ok(false);
            };
            if windows.mode() == Mode::NoIdle {
                windows.raise_start(offset);
                require(windows.leeway() >= 0)?;
            }
            (self.offset, self.offset_from) = (offset, to);
            Ok(true)
        })
    }
}
