//! Asks whether one target can be met, with the techniques that the current effort pays for.

use super::cores::Cores;
use super::exact::Exact;
use super::meter::{Attempt, Halt, Meter, Technique, if_decided};
use super::propagate::normalise;
use super::repair::{Repair, Tools};
use super::root::Root;
use super::windows::Windows;
use crate::search::incumbent::Incumbent;
use crate::{Mode, Time};

/// Rules and searches on the whole problem wait until the budget has this many steps for each job.
const STEPS_PER_JOB_FOR_THE_WHOLE: u64 = 512;

/// How hard a probe tries. Each level doubles the budget.
#[derive(Clone, Copy)]
pub(super) struct Effort(pub u32);

impl Effort {
    fn steps(self) -> u64 {
        60_000 << self.0.min(40)
    }

    fn covers_whole(self, windows: &Windows) -> bool {
        self.steps() >= STEPS_PER_JOB_FOR_THE_WHOLE * windows.len() as u64
    }
}

/// What refuted the last target, and so may well refute higher ones.
#[derive(Clone, Copy, Debug, Default)]
pub enum Refuter {
    #[default]
    Propagation,
    Subset,
    Interval(Time, Time),
    Search,
}

#[derive(Default)]
pub(super) struct Probe {
    windows: Windows,
    pub order: Vec<u32>,
    pub exact: Exact,
    repair: Repair,
    cores: Cores,
    pub refuter: Refuter,
    is_mirrored: bool,
}

impl Probe {
    pub fn begin(&mut self) {
        self.repair.reseed();
    }

    /// Hands in a schedule that meets the target, or else any improvement found on the way.
    pub fn decide(&mut self, root: &Root, target: Time, effort: Effort, best: &mut Incumbent) -> Attempt {
        self.is_mirrored = effort.0 % 2 == 1;
        self.refuter = Refuter::Propagation;
        let mut meter = Meter::unlimited(&mut best.monitor);
        meter.visit_node()?;
        self.prepare(root, target, effort, &mut meter)?;
        if Technique::Repair.is_on() {
            for _ in 0..=effort.0 {
                self.refuter = Refuter::Subset;
                let stuck = self.mend(effort, &mut Meter::unlimited(&mut best.monitor))?;
                self.offer(root, best);
                let Some(late_job) = stuck else { return Ok(()) };
                if !self.test_intervals(late_job, effort, &mut Meter::unlimited(&mut best.monitor))? {
                    break;
                }
            }
        }
        if !effort.covers_whole(&self.windows) {
            return Err(Halt::Undecided);
        }
        self.refuter = Refuter::Search;
        let mut meter = Meter::unlimited(&mut best.monitor);
        self.exact
            .decide(&mut self.windows, &mut meter.share(2 * effort.steps()))?
            .clone_into(&mut self.order);
        self.offer(root, best);
        Ok(())
    }

    pub fn was_cheap(&self) -> bool {
        !matches!(self.refuter, Refuter::Search)
    }

    /// Whether the last refutation, which was cheap, also holds for this higher target.
    pub fn refutes_again(
        &mut self,
        root: &Root,
        target: Time,
        effort: Effort,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        if matches!(self.refuter, Refuter::Search) {
            return Ok(false);
        }
        let attempt = self.prepare(root, target, effort, meter).and_then(|()| {
            let (windows, exact, meter) = (&self.windows, &mut self.exact, &mut meter.share(effort.steps()));
            match self.refuter {
                Refuter::Subset => self.cores.retest_subset(windows, 0, exact, meter),
                Refuter::Interval(from, to) => {
                    self.cores.test_interval(windows, (from, to), exact, meter).map(drop)
                }
                Refuter::Propagation | Refuter::Search => Ok(()),
            }
        });
        match attempt {
            Err(Halt::Stopped(stop)) => Err(Halt::Stopped(stop)),
            other => Ok(other == Err(Halt::Refuted)),
        }
    }

    fn prepare(&mut self, root: &Root, target: Time, effort: Effort, meter: &mut Meter) -> Attempt {
        let windows = &mut self.windows;
        root.windows_for(target, windows);
        if self.is_mirrored {
            windows.mirror();
        }
        normalise(windows, meter)?;
        if effort.0 > 0 && effort.covers_whole(windows) {
            if_decided(
                self.exact.propagator.narrow_with_sums(windows, &mut meter.share(4 * effort.steps())),
            )?;
            normalise(windows, meter)?;
        }
        Ok(())
    }

    /// Repairs Schrage's order, and returns the job at which that stalls, if any.
    fn mend(&mut self, effort: Effort, meter: &mut Meter) -> Attempt<Option<u32>> {
        let Self { windows, order, exact, repair, cores, .. } = self;
        let unpinned = windows.checkpoint();
        let mut is_pinned = false;
        if effort.0 > 0 && effort.0 % 3 != 0 && effort.covers_whole(windows) && Technique::Pinning.is_on() {
            let propagator = &mut exact.propagator;
            let cuts = propagator.cuts.find(windows, meter)?;
            let pinned = propagator
                .grid
                .pin_off_grid_jobs(windows, cuts, meter)
                .and_then(|()| normalise(windows, meter));
            match pinned {
                Ok(()) => is_pinned = windows.has_changed_since(unpinned),
                Err(Halt::Stopped(stop)) => return Err(Halt::Stopped(stop)),
                Err(_) => {
                    windows.undo(unpinned);
                    windows.sort();
                }
            }
        }
        exact.dispatch.schrage(windows, order, meter)?;
        let mut tools = Tools { windows, order, exact, cores };
        let stuck = repair.mend(&mut tools, effort.steps(), 1 + effort.0 / 2 % 4, meter);
        windows.undo(unpinned);
        windows.sort();
        match stuck {
            Err(Halt::Refuted) if is_pinned => Ok(Some(order[0])),
            other => other,
        }
    }

    /// Tests ever wider intervals around a job. Returns whether one of them proved a later start.
    fn test_intervals(&mut self, job: u32, effort: Effort, meter: &mut Meter) -> Attempt<bool> {
        let windows = &mut self.windows;
        if !Technique::IntervalCore.is_on() {
            return Ok(false);
        }
        let meter = &mut meter.share(effort.steps() + 16 * windows.len() as u64);
        let mut radius = 2 * (windows.work() / windows.len() as Time + 1);
        while radius < windows.work() {
            let (from, to) = (windows.latest_start(job) - radius, windows.deadline(job) + radius);
            self.refuter = Refuter::Interval(from, to);
            match if_decided(self.cores.test_interval(windows, (from, to), &mut self.exact, meter))? {
                Some(start) if start > windows.start() && windows.mode() == Mode::NoIdle => {
                    windows.raise_start(start);
                    return normalise(windows, &mut meter.share(u64::MAX)).map(|()| true);
                }
                Some(_) => radius *= 3,
                None => break,
            }
        }
        Ok(false)
    }

    fn offer(&mut self, root: &Root, best: &mut Incumbent) {
        if self.is_mirrored {
            self.order.reverse();
        }
        root.offer(&self.order, best);
    }
}
