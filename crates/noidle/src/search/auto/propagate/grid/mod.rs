//! Bounds the offset when nearly all durations are multiples of one step, such as a quarter hour.
//!
//! Modulo the step, the work before a cut depends only on which off-grid jobs precede it. A cut
//! narrower than the step therefore allows only some residues of the offset. One sweep over the
//! cuts keeps, for each subset of the off-grid jobs that could go either side, the least offset
//! that has met every cut so far. Every real schedule traces one of these paths, so their least
//! end is a bound. Without idling that bound is the start itself, and the sweep is repeated from it.

mod pinning;

use super::cuts::Cut;
use super::lift::is_lifted;
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::auto::meter::{Attempt, Meter, require};
use crate::search::auto::structures::{gcd, refill};
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::{FOREVER, Windows};

/// The sweep doubles in cost with each off-grid job whose side of a cut is open.
const MOST_OPEN_JOBS: usize = 8;
const SAMPLES: usize = 8;
const JOBS_PER_SAMPLE: usize = 4;

#[derive(Clone, Copy)]
struct OffGrid {
    job: u32,
    release: Time,
    latest_start: Time,
    residue: Time,
}

#[derive(Default)]
pub struct Grid {
    steps: Vec<Time>,
    /// In release order.
    off_grid: Vec<OffGrid>,
    open: Vec<OffGrid>,
    /// For each subset of `open` that has run: the least offset, and the subset's residue.
    states: Vec<(Time, Time)>,
}

impl Grid {
    pub fn propagate(&mut self, windows: &mut Windows, cuts: &[Cut], meter: &mut Meter) -> Attempt {
        self.guess_steps(windows, cuts);
        for index in 0..self.steps.len() {
            let step = self.steps[index];
            if !self.collect_off_grid(windows, step, meter)? {
                continue;
            }
            // Otherwise the releases, and not the residues, could ask for a start a whole step later.
            assert!(is_lifted(windows), "the grid needs a lifted start");
            let first_start = windows.start();
            while let Some(offset) = self.sweep(step, windows.start(), FOREVER, cuts, meter)?
                && windows.mode() == Mode::NoIdle
                && offset > windows.start()
            {
                // Residues repeat, so a whole step without a fitting start means there is none.
                require(offset < first_start + step)?;
                windows.raise_start(offset);
            }
        }
        Ok(())
    }

    /// Any step is sound. A few off-grid jobs spoil only a few of the samples. Greatest first.
    fn guess_steps(&mut self, windows: &Windows, cuts: &[Cut]) {
        let narrowest = cuts.iter().map(|cut| cut.latest - cut.earliest).min().unwrap_or(FOREVER);
        let is_loose = |&job: &u32| windows.latest_start(job) - windows.release(job) >= windows.duration(job);
        let mut durations = windows.jobs().filter(is_loose).map(|job| windows.duration(job));
        self.steps.clear();
        for _ in 0..SAMPLES {
            let step = durations.by_ref().take(JOBS_PER_SAMPLE).fold(0, gcd);
            if step > narrowest.max(0) + 1 && !self.steps.contains(&step) {
                self.steps.push(step);
            }
        }
        self.steps.sort_unstable_by(|first, second| second.cmp(first));
    }

    /// Whether the grid is real: rush jobs may be off it, but few others.
    fn collect_off_grid(&mut self, windows: &Windows, step: Time, meter: &mut Meter) -> Attempt<bool> {
        self.off_grid.clear();
        self.off_grid.extend(windows.by_release().iter().filter_map(|&job| {
            let (release, latest_start) = (windows.release(job), windows.latest_start(job));
            let residue = windows.duration(job) % step;
            (residue != 0).then_some(OffGrid { job, release, latest_start, residue })
        }));
        meter.spend(4 * windows.len())?;
        let is_loose = |job: &&OffGrid| job.latest_start - job.release >= step;
        Ok(self.off_grid.iter().filter(is_loose).count() <= MOST_OPEN_JOBS + windows.len() / 32)
    }

    /// The least offset at the last cut, or `None` if too many off-grid jobs were open at once.
    fn sweep(
        &mut self,
        step: Time,
        start: Time,
        most_offset: Time,
        cuts: &[Cut],
        meter: &mut Meter,
    ) -> Attempt<Option<Time>> {
        self.open.clear();
        refill(&mut self.states, 1, (start, 0));
        let (mut released, mut least) = (0, start);
        for cut in cuts.iter().filter(|cut| cut.latest - cut.earliest + 1 < step) {
            for bit in (0..self.open.len()).rev() {
                self.let_run(bit);
                if self.open[bit].latest_start < cut.earliest {
                    self.close(bit);
                }
            }
            while let Some(&job) = self.off_grid.get(released).filter(|job| job.release < cut.earliest) {
                released += 1;
                let skipped = self.states.len();
                if job.latest_start >= cut.earliest {
                    if self.open.len() == MOST_OPEN_JOBS {
                        return Ok(None);
                    }
                    self.open.push(job);
                    self.states.extend_from_within(..);
                }
                for (_, residue) in self.states.iter_mut().rev().take(skipped) {
                    *residue = (*residue + job.residue) % step;
                }
            }
            meter.spend(self.states.len() * (8 + self.open.len()))?;
            least = FOREVER;
            for (offset, residue) in self.states.iter_mut().filter(|(offset, _)| *offset < FOREVER) {
                *offset = cut.least_offset.max(*offset);
                let into_cut = (*offset + *residue - cut.earliest).rem_euclid(step);
                if into_cut > cut.latest - cut.earliest {
                    Technique::Grid.fired();
                    *offset += step - into_cut;
                }
                if *offset > cut.most_offset.min(most_offset) {
                    *offset = FOREVER;
                }
                least = least.min(*offset);
            }
            require(least < FOREVER)?;
        }
        Ok(Some(least))
    }

    /// The open job may have run since the last cut.
    fn let_run(&mut self, bit: usize) {
        for subset in (0..self.states.len()).filter(|subset| subset >> bit & 1 == 1) {
            self.states[subset].0 = self.states[subset].0.min(self.states[subset ^ 1 << bit].0);
        }
    }

    /// The open job must have run.
    fn close(&mut self, bit: usize) {
        let mut subsets = 0usize..;
        self.states.retain(|_| subsets.next().is_some_and(|subset| subset >> bit & 1 == 1));
        self.open.remove(bit);
    }
}
