//! Counts the [expected time](crate::search::planner::local::clock) of a stretch in cells.

use crate::model::job::Time;
use crate::search::planner::local::clock::{Clock, Moment};

pub(super) struct Dial {
    pub clock: Clock,
    /// When the stretch begins, and that in expected time.
    pub begins: Moment,
    origin: Time,
    /// In the book's unit.
    pub cell: f64,
    cells_a_unit: f32,
}

impl Dial {
    pub fn new(clock: Clock, begins: Time, cell: f64) -> Self {
        let begins = clock.moment(begins);
        Self { origin: clock.expected(begins), begins, clock, cell, cells_a_unit: cell.recip() as f32 }
    }

    #[inline(always)]
    pub fn cells(&self, length: Time) -> f32 {
        length as f32 * self.cells_a_unit
    }

    #[inline(always)]
    pub fn at(&self, moment: Moment) -> f32 {
        self.cells(self.clock.expected(moment) - self.origin)
    }

    pub fn at_time(&self, time: Time) -> f32 {
        self.at(self.clock.moment(time))
    }

    /// How long after the beginning a time is in cells, closed times and all.
    pub fn real(&self, time: Time) -> f32 {
        self.cells(time - self.begins.time)
    }

    /// The same for the beginnings of so many cells.
    pub fn reals(&self, count: usize) -> Vec<f32> {
        let mut shift = self.begins.shift;
        let expected = (0..count).map(|cell| self.origin.saturating_add((cell as f64 * self.cell) as Time));
        expected.map(|expected| self.real(self.clock.real(expected, &mut shift))).collect()
    }
}
