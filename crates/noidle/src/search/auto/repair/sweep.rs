//! Times an order from left to right up to its first late job, and goes back to where the order changes.
//!
//! It keeps a mark only every few positions, and works out those between, which saves most of its memory.

use crate::model::job::Time;
use crate::search::auto::meter::{Attempt, Meter};
use crate::search::auto::structures::refill;
use crate::search::auto::windows::Windows;

const POSITIONS_PER_MARK: usize = 8;

/// The state of the sweep just before a position.
#[derive(Clone, Copy)]
pub struct Mark {
    pub work: Time,
    /// With idling, the offset so far.
    least_offset: Time,
    /// Without idling, the latest start that the jobs so far allow.
    pub most_offset: Time,
}

impl Mark {
    #[inline]
    fn after(self, job: u32, windows: &Windows) -> Self {
        let work = self.work + windows.duration(job);
        Self {
            work,
            least_offset: self.least_offset.max(windows.release(job) - self.work),
            most_offset: self.most_offset.min(windows.deadline(job) - work),
        }
    }
}

#[derive(Default)]
pub struct Sweep {
    marks: Vec<Mark>,
    /// Without idling, the start of the run. It only rises.
    start: Time,
}

impl Sweep {
    pub fn begin(&mut self, windows: &Windows) {
        self.start = windows.start();
        let most_offset = windows.end() - windows.work();
        refill(&mut self.marks, 1, Mark { work: 0, least_offset: self.start, most_offset });
    }

    /// The position of the first late job, if any.
    pub fn next_late(
        &mut self,
        windows: &Windows,
        order: &[u32],
        meter: &mut Meter,
    ) -> Attempt<Option<usize>> {
        let (mut mark, first) =
            (self.marks[self.marks.len() - 1], (self.marks.len() - 1) * POSITIONS_PER_MARK);
        for (position, &job) in (first..).zip(&order[first..]) {
            mark = mark.after(job, windows);
            if self.time_at(mark) > windows.deadline(job) {
                return Ok(Some(position));
            }
            if (position + 1) % POSITIONS_PER_MARK == 0 {
                self.marks.push(mark);
                meter.spend(POSITIONS_PER_MARK)?;
            }
        }
        Ok(None)
    }

    /// Forgets what it knew beyond a position at which the order has changed.
    pub fn return_to(&mut self, position: usize) {
        self.marks.truncate(position / POSITIONS_PER_MARK + 1);
    }

    pub fn raise_start(&mut self, start: Time) {
        self.start = self.start.max(start);
    }

    /// The position must not be beyond the late one.
    pub fn mark_before(&self, position: usize, windows: &Windows, order: &[u32]) -> Mark {
        let since = &order[position - position % POSITIONS_PER_MARK..position];
        since.iter().fold(self.marks[position / POSITIONS_PER_MARK], |mark, &job| mark.after(job, windows))
    }

    /// When the machine is free at a mark.
    #[inline]
    pub fn time_at(&self, mark: Mark) -> Time {
        self.start.max(mark.least_offset) + mark.work
    }

    /// The last position up to `late` at which the late job could start in time, or else the first.
    pub fn wanted_position(&self, late: usize, windows: &Windows, order: &[u32]) -> usize {
        let is_in_time = |mark: Mark| self.time_at(mark) <= windows.latest_start(order[late]);
        let index = self.marks.partition_point(|&mark| is_in_time(mark)).saturating_sub(1);
        let (mut mark, first) = (self.marks[index], index * POSITIONS_PER_MARK);
        let passed = order[first..late].iter().take_while(|&&job| {
            mark = mark.after(job, windows);
            is_in_time(mark)
        });
        first + passed.count()
    }
}
