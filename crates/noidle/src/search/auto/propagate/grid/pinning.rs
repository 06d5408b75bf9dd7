//! Confines each off-grid job to the first gap from which the grid's sweep still succeeds.
//!
//! A repair that places these few jobs wrongly finds out only much later. This is a guess and no deduction:
//! it serves only to find schedules. It costs a sweep for each off-grid job and halving of its gaps.

use super::{Grid, OffGrid};
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::meter::{Attempt, Halt, Meter};
use crate::search::auto::propagate::cuts::Cut;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::{FOREVER, Windows};

impl Grid {
    /// Uses the greatest step that is real. The caller must undo the windows, and trust no refutation in them.
    pub fn pin_off_grid_jobs(&mut self, windows: &mut Windows, cuts: &[Cut], meter: &mut Meter) -> Attempt {
        self.guess_steps(windows, cuts);
        let most_offset = if windows.mode() == Mode::NoIdle { windows.start() } else { FOREVER };
        for index in 0..self.steps.len() {
            let step = self.steps[index];
            if self.collect_off_grid(windows, step, meter)?
                && self.sweep(step, windows.start(), most_offset, cuts, meter)?.is_some()
            {
                return (0..self.off_grid.len())
                    .try_for_each(|index| self.pin(index, (step, most_offset), windows, cuts, meter));
            }
        }
        Ok(())
    }

    fn pin(
        &mut self,
        index: usize,
        (step, most_offset): (Time, Time),
        windows: &mut Windows,
        cuts: &[Cut],
        meter: &mut Meter,
    ) -> Attempt {
        let OffGrid { job, release, latest_start, .. } = self.off_grid[index];
        let first = cuts.partition_point(|cut| cut.earliest <= release);
        let last = cuts.partition_point(|cut| cut.earliest <= latest_start);
        let (mut low, mut high) = (first, last);
        while low < high {
            let middle = low.midpoint(high);
            self.off_grid[index].latest_start = cuts[middle].earliest - 1;
            match self.sweep(step, windows.start(), most_offset, cuts, meter) {
                Ok(_) => high = middle,
                Err(Halt::Refuted) => low = middle + 1,
                Err(halt) => return Err(halt),
            }
        }
        self.off_grid[index].latest_start = if high < last { cuts[high].earliest - 1 } else { latest_start };
        if high < last {
            Technique::Pinning.fired();
            windows.lower_deadline(job, cuts[high].latest)?;
        }
        if high > first {
            windows.raise_release(job, cuts[high - 1].earliest)?;
        }
        Ok(())
    }
}
