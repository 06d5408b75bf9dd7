//! Asks whether one target can be met, with the techniques that the current effort pays for.
//!
//! A probe narrows the target's windows, chooses gaps, repairs Schrage's order, and last searches the
//! whole. The first step to find a schedule or a refutation ends it. Between steps the windows hold only
//! what has been deduced; the one step that assumes more returns a `Guess`, and so can refute nothing.

use super::cores::Cores;
use super::effort::Effort;
use super::exact::Exact;
use super::gaps::Gaps;
use super::intervals::Intervals;
use super::meter::{Attempt, Guess, Halt, Meter, guess, if_decided};
use super::propagate::normalise;
use super::repair::{Repair, Tools};
use super::root::Root;
use super::technique::Technique;
use super::windows::Windows;
use crate::model::job::Time;
use crate::search::incumbent::Incumbent;

/// Of the delays that a stalled repair made, this many of the last are put to proof.
const MOST_DELAYS: usize = 3;

/// How often a probe repairs anew because a later start has been proved.
const MOST_RESTARTS: usize = 6;

/// The step that a probe has reached. One that refuted a target may well refute higher ones.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Step {
    #[default]
    Propagation,
    Repair,
    Intervals,
    FullSearch,
}

#[derive(Default)]
pub(super) struct Probe {
    windows: Windows,
    pub order: Vec<u32>,
    /// Schrage's order at the root. A target alone shifts all deadlines alike, and so does not change it.
    root_order: Vec<u32>,
    pub exact: Exact,
    repair: Repair,
    cores: Cores,
    intervals: Intervals,
    gaps: Gaps,
    step: Step,
}

impl Probe {
    /// Prepares for a new problem, whose Schrage order is in `order`.
    pub fn begin(&mut self) {
        self.root_order.clone_from(&self.order);
        self.gaps.forget();
    }

    /// Hands in a schedule that meets the target, or else any improvement found on the way.
    pub fn decide(&mut self, root: &Root, target: Time, effort: Effort, best: &mut Incumbent) -> Attempt {
        self.step = Step::Propagation;
        self.intervals.clear();
        let mut meter = Meter::unlimited(&mut best.monitor);
        meter.visit_node()?;
        self.narrow(root, target, effort, &mut meter)?;
        let is_met = self.repair_pinned(root, effort, &mut meter)?.is_some()
            || self.choose_gaps(effort, &mut meter)?
            || Technique::Repair.is_on() && self.repair(root, effort, best)?;
        if !is_met {
            self.search_whole(effort, &mut Meter::unlimited(&mut best.monitor))?;
        }
        root.offer_meeting(target, self.forward_order(), best);
        Ok(())
    }

    pub fn needed_full_search(&self) -> bool {
        self.step == Step::FullSearch
    }

    /// Whether the last refutation, which was cheap, also holds for this higher target.
    pub fn refutes_again(
        &mut self,
        root: &Root,
        target: Time,
        effort: Effort,
        meter: &mut Meter,
    ) -> Attempt<bool> {
        let attempt = self.narrow(root, target, effort, meter).and_then(|()| {
            let (windows, exact) = (&mut self.windows, &mut self.exact);
            self.intervals.retest(windows, exact, effort.interval_steps(), meter)?;
            match self.step {
                Step::Repair => Technique::SubsetCore.deduce(windows, |windows| {
                    self.cores.retest_subset(windows, exact, &mut meter.share(effort.conflict_steps()))
                }),
                _ => Ok(()),
            }
        });
        match attempt {
            Err(Halt::Stopped(stop)) => Err(Halt::Stopped(stop)),
            other => Ok(other == Err(Halt::Refuted)),
        }
    }

    /// Sets the windows for a target, and propagates them.
    fn narrow(&mut self, root: &Root, target: Time, effort: Effort, meter: &mut Meter) -> Attempt {
        let windows = &mut self.windows;
        root.windows_for(target, windows);
        if effort.tries_mirror() {
            windows.mirror();
        }
        normalise(windows, meter)?;
        if let Some(steps) = effort.propagation_steps() {
            if_decided(self.exact.propagator.narrow_with_sums(windows, &mut meter.share(steps)))?;
            normalise(windows, meter)?;
        }
        Ok(())
    }

    /// Repairs with the off-grid jobs pinned, if there are any, and leaves the windows as they were.
    fn repair_pinned(&mut self, root: &Root, effort: Effort, meter: &mut Meter) -> Guess<()> {
        let Some(steps) = effort.propagation_steps().filter(|_| Technique::Pinning.is_on()) else {
            return Ok(None);
        };
        let certain = self.windows.checkpoint();
        let mut pin_and_mend = || {
            let (windows, propagator) = (&mut self.windows, &mut self.exact.propagator);
            let cuts = propagator.cuts.find(windows, meter)?;
            propagator.grid.pin_off_grid_jobs(windows, cuts, &mut meter.share(steps))?;
            if !windows.has_changed_since(certain) {
                return Err(Halt::Undecided);
            }
            normalise(windows, meter)?;
            self.mend_schrage_order(root, effort, meter)?.map_or(Ok(()), |_| Err(Halt::Undecided))
        };
        let outcome = guess(pin_and_mend());
        self.windows.undo(certain);
        self.windows.sort();
        outcome
    }

    /// Whether choosing a gap for each job meets the target.
    fn choose_gaps(&mut self, effort: Effort, meter: &mut Meter) -> Attempt<bool> {
        let Self { windows, order, exact, gaps, step, .. } = self;
        let Some(steps) = effort.gaps_steps() else { return Ok(false) };
        *step = Step::FullSearch;
        Ok(if_decided(gaps.decide(windows, exact, order, &mut meter.share(steps)))?.is_some())
    }

    /// Whether repairing meets the target. Where it stalls, intervals may prove that the run must start
    /// later, and then it begins anew.
    fn repair(&mut self, root: &Root, effort: Effort, best: &mut Incumbent) -> Attempt<bool> {
        for _ in 0..MOST_RESTARTS {
            self.step = Step::Repair;
            let stalled_at =
                self.mend_schrage_order(root, effort, &mut Meter::unlimited(&mut best.monitor))?;
            let Some(late_job) = stalled_at else { return Ok(true) };
            root.offer(self.forward_order(), best);
            self.step = Step::Intervals;
            let delaying = self.repair.delaying_jobs();
            let suspects =
                delaying[delaying.len().saturating_sub(MOST_DELAYS)..].iter().copied().chain([late_job]);
            let (steps, meter) = (effort.interval_steps(), &mut Meter::unlimited(&mut best.monitor));
            if !self.intervals.test_around(suspects, &mut self.windows, &mut self.exact, steps, meter)? {
                break;
            }
        }
        Ok(false)
    }

    /// Returns the job at which the repair stalls, if any.
    fn mend_schrage_order(&mut self, root: &Root, effort: Effort, meter: &mut Meter) -> Attempt<Option<u32>> {
        let Self { windows, order, exact, repair, cores, .. } = self;
        let is_root_shifted =
            effort.is_first() && !root.has_deadlines() && windows.start() == root.windows().start();
        if is_root_shifted {
            order.clone_from(&self.root_order);
        } else {
            exact.dispatch.schrage(windows, order, meter)?;
        }
        // A repair refutes only through the subsets that it tests as cores.
        Technique::SubsetCore.deduce(windows, |windows| {
            repair.mend(
                &mut Tools { windows, order, exact, cores },
                effort.conflict_steps(),
                effort.patience(),
                meter,
            )
        })
    }

    fn search_whole(&mut self, effort: Effort, meter: &mut Meter) -> Attempt {
        let Self { windows, order, exact, .. } = self;
        self.step = Step::FullSearch;
        let steps = effort.full_search_steps().ok_or(Halt::Undecided)?;
        exact.decide(windows, &mut meter.share(steps))?.clone_into(order);
        Ok(())
    }

    /// Turns the order round if time is mirrored, after which it no longer fits the windows.
    fn forward_order(&mut self) -> &[u32] {
        if self.windows.is_mirrored() {
            self.order.reverse();
        }
        &self.order
    }
}
