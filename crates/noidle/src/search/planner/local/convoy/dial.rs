//! Counts the [expected time](crate::search::planner::local::clock) of a stretch in cells.

use crate::model::calendar::FAR;
use crate::model::job::Time;
use crate::search::planner::local::clock::{Clock, Moment};

pub(super) struct Dial {
    pub clock: Clock,
    /// The first open moment of the stretch, and that in expected time.
    pub begins: Moment,
    origin: Time,
    /// In the book's unit.
    pub cell: f64,
    cells_a_unit: f32,
    /// The length of a typical job in cells.
    pub job: f32,
}

impl Dial {
    /// A typical job takes so long, and a cell as long as so many.
    pub fn new(clock: Clock, begins: Time, job: f64, jobs: f32) -> Self {
        let (begins, cell) = (clock.moment(begins), job * f64::from(jobs));
        Self {
            origin: clock.expected(begins),
            begins,
            clock,
            cell,
            job: jobs.recip(),
            cells_a_unit: cell.recip() as f32,
        }
    }

    #[inline(always)]
    pub fn cells(&self, length: Time) -> f32 {
        length as f32 * self.cells_a_unit
    }

    /// Not below zero. Expected time may step back at an opening.
    #[inline(always)]
    pub fn at(&self, moment: Moment) -> f32 {
        self.cells((self.clock.expected(moment) - self.origin).max(0))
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
        let expected = (0..count).map(|cell| self.origin + ((cell as f64 * self.cell) as Time).min(FAR));
        expected.map(|expected| self.real(self.clock.real(expected, &mut shift))).collect()
    }
}
