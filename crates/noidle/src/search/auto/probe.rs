//! Asks whether one target can be met, with the techniques that the current effort pays for.

use super::cores::Cores;
use super::exact::Exact;
use super::meter::{Attempt, Halt, Meter, Technique, if_decided, require};
use super::propagate::normalise;
use super::repair::{Repair, Tools};
use super::root::Root;
use super::short_gaps::ShortGaps;
use super::windows::{FOREVER, Windows};
use crate::model::job::Time;
use crate::model::problem::Mode;
use crate::search::incumbent::Incumbent;

/// Of the delays that a stalled repair made, this many of the last are put to proof.
const MOST_DELAYS: usize = 3;

/// How often a probe repairs anew because a later start has been proved.
const MOST_RESTARTS: usize = 6;

/// How hard a probe tries.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    level: u32,
    /// The budget for one conflict.
    steps: u64,
    jobs: u64,
}

impl Effort {
    /// About as much as a pass over the problem costs, so that cheap rounds are not all overhead.
    pub fn first(jobs: usize) -> Self {
        Self { level: 0, steps: 60_000.max(2 * jobs as u64), jobs: jobs as u64 }
    }

    pub fn doubled(self) -> Self {
        Self { level: self.level + 1, steps: (2 * self.steps).min(1 << 56), ..self }
    }

    fn pays_for_propagation(self) -> bool {
        self.level > 0 && self.steps >= 16 * self.jobs
    }

    fn propagation_steps(self) -> u64 {
        4 * self.steps + 1024 * self.jobs
    }

    fn interval_steps(self) -> u64 {
        self.steps + 16 * self.jobs
    }

    /// How many neighbourhoods a repair tries before it delays later jobs. No value suits all problems.
    fn patience(self) -> u32 {
        1 + self.level.div_ceil(2) % 4
    }

    fn pays_for_full_search(self) -> bool {
        self.steps >= 512 * self.jobs
    }
}

/// What refuted the last target, and so may well refute higher ones.
#[derive(Clone, Copy, Default)]
enum Refuter {
    #[default]
    Propagation,
    Subset,
    Intervals,
    Search,
}

#[derive(Default)]
pub(super) struct Probe {
    windows: Windows,
    pub order: Vec<u32>,
    /// Schrage's order at the root. A target alone shifts all deadlines alike, and so does not change it.
    root_order: Vec<u32>,
    pub exact: Exact,
    repair: Repair,
    short_gaps: ShortGaps,
    cores: Cores,
    refuter: Refuter,
    /// The intervals that proved a later start, or refuted the target.
    intervals: Vec<(Time, Time)>,
    /// `(time, offset)`: the last of them proved that the offset is at least this from that time on.
    offset: (Time, Time),
    is_mirrored: bool,
}

impl Probe {
    /// Prepares for a new problem, whose Schrage order is in `order`.
    pub fn begin(&mut self) {
        self.root_order.clone_from(&self.order);
        self.repair.reseed();
    }

    /// Hands in a schedule that meets the target, or else any improvement found on the way.
    pub fn decide(&mut self, root: &Root, target: Time, effort: Effort, best: &mut Incumbent) -> Attempt {
        self.is_mirrored = effort.level % 2 == 1;
        self.refuter = Refuter::Propagation;
        self.intervals.clear();
        let mut meter = Meter::unlimited(&mut best.monitor);
        meter.visit_node()?;
        self.prepare(root, target, effort, &mut meter)?;
        if Technique::Repair.is_on() {
            for _ in 0..MOST_RESTARTS {
                self.refuter = Refuter::Subset;
                let stuck = self.mend(root, effort, &mut Meter::unlimited(&mut best.monitor))?;
                self.offer(root, best);
                let Some(late_job) = stuck else { return Ok(()) };
                if !self.test_intervals(late_job, effort, &mut Meter::unlimited(&mut best.monitor))? {
                    break;
                }
            }
        }
        if !effort.pays_for_full_search() {
            return Err(Halt::Undecided);
        }
        self.refuter = Refuter::Search;
        let mut meter = Meter::unlimited(&mut best.monitor);
        self.exact.decide(&mut self.windows, &mut meter.share(2 * effort.steps))?.clone_into(&mut self.order);
        self.offer(root, best);
        Ok(())
    }

    pub fn needed_full_search(&self) -> bool {
        matches!(self.refuter, Refuter::Search)
    }

    /// Whether the last refutation, which was cheap, also holds for this higher target.
    pub fn refutes_again(
        &mut self,
        root: &Root,
        target: Time,
        effort: Effort,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let attempt = self.prepare(root, target, effort, meter).and_then(|()| {
            self.offset = (-FOREVER, self.windows.start());
            for index in 0..self.intervals.len() {
                self.test_interval(self.intervals[index], &mut meter.share(effort.interval_steps()))?;
            }
            if !self.intervals.is_empty() {
                normalise(&mut self.windows, meter)?;
            }
            let (windows, exact) = (&self.windows, &mut self.exact);
            match self.refuter {
                Refuter::Subset => self.cores.retest_subset(windows, exact, &mut meter.share(effort.steps)),
                _ => Ok(()),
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
        if effort.pays_for_propagation() {
            if_decided(
                self.exact.propagator.narrow_with_sums(windows, &mut meter.share(effort.propagation_steps())),
            )?;
            normalise(windows, meter)?;
        }
        Ok(())
    }

    /// Repairs Schrage's order, and returns the job at which that stalls, if any.
    fn mend(&mut self, root: &Root, effort: Effort, meter: &mut Meter) -> Attempt<Option<u32>> {
        let certain = self.windows.checkpoint();
        if effort.pays_for_propagation() && !effort.level.is_multiple_of(3) {
            match self.guess(&mut meter.share(effort.propagation_steps())) {
                Ok(()) => {}
                Err(Halt::Stopped(stop)) => return Err(Halt::Stopped(stop)),
                Err(_) => self.windows.undo(certain),
            }
        }
        let Self { windows, order, exact, repair, cores, .. } = self;
        let has_guessed = windows.has_changed_since(certain);
        windows.sort();
        if effort.level == 0 && !root.has_deadlines() && windows.start() == root.windows().start() {
            order.clone_from(&self.root_order);
        } else {
            exact.dispatch.schrage(windows, order, meter)?;
        }
        let mut tools = Tools { windows, order, exact, cores };
        let stuck = repair.mend(&mut tools, effort.steps, effort.patience(), meter);
        windows.undo(certain);
        windows.sort();
        match stuck {
            // That refutes the guesses, not the target.
            Err(Halt::Refuted) if has_guessed => Ok(Some(order[0])),
            other => other,
        }
    }

    /// Confines the jobs that a repair would misplace to where they are probably needed.
    fn guess(&mut self, meter: &mut Meter) -> Attempt {
        let (windows, propagator) = (&mut self.windows, &mut self.exact.propagator);
        let cuts = propagator.cuts.find(windows, meter)?;
        if Technique::Pinning.is_on() {
            propagator.grid.pin_off_grid_jobs(windows, cuts, meter)?;
        }
        if Technique::ShortGaps.is_on() {
            self.short_gaps.reserve(windows, cuts, &mut self.repair.random, meter)?;
        }
        normalise(windows, meter)
    }

    /// Tests ever wider intervals around the places where the repair had to delay, and where it
    /// stalled. Returns whether they proved a later start.
    fn test_intervals(&mut self, late_job: u32, effort: Effort, meter: &mut Meter) -> Attempt<bool> {
        let start = self.windows.start();
        let jobs = self.repair.delaying_jobs.len();
        self.offset = (-FOREVER, start);
        self.refuter = Refuter::Intervals;
        for index in (jobs.saturating_sub(MOST_DELAYS)..=jobs).filter(|_| Technique::IntervalCore.is_on()) {
            let job = self.repair.delaying_jobs.get(index).copied().unwrap_or(late_job);
            let (latest_start, deadline) = (self.windows.latest_start(job), self.windows.deadline(job));
            let meter = &mut meter.share(effort.interval_steps());
            let mut radius = 2 * (self.windows.work() / self.windows.len() as Time + 1);
            while radius < self.windows.work() {
                let interval = (latest_start - radius, deadline + radius);
                self.intervals.push(interval);
                let has_proved = if_decided(self.test_interval(interval, meter))?;
                if has_proved != Some(true) {
                    self.intervals.pop();
                }
                if has_proved != Some(false) {
                    break;
                }
                radius *= 3;
            }
        }
        let starts_later = self.windows.start() > start;
        if starts_later {
            normalise(&mut self.windows, meter)?;
        }
        Ok(starts_later)
    }

    /// Whether the interval proves a greater offset than was known.
    fn test_interval(&mut self, (from, to): (Time, Time), meter: &mut Meter) -> Attempt<bool> {
        let known = if self.offset.0 <= from { self.offset.1 } else { -FOREVER }.max(self.windows.start());
        let Some(offset) =
            self.cores.test_interval(&mut self.windows, (from, to), known, &mut self.exact, meter)?
        else {
            return Ok(false);
        };
        if self.windows.mode() == Mode::NoIdle {
            self.windows.raise_start(offset);
            require(self.windows.leeway() >= 0)?;
        }
        self.offset = (to, offset);
        Ok(true)
    }

    fn offer(&mut self, root: &Root, best: &mut Incumbent) {
        if self.is_mirrored {
            self.order.reverse();
        }
        root.offer(&self.order, best);
    }
}
