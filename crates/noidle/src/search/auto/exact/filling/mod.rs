//! Builds the order from the front, filling each gap before a cut by subset sum. O(n) a node, and the sums.
//!
//! A state is the set of open jobs and the range of offsets still possible. The rules in `children`, `bars`
//! and `outlook` drop a child only when another child, or a state already refuted, does at least as well.
//! So every failure is a true one, and can be remembered.

mod bars;
mod children;
mod job_set;
mod jobs;
mod outlook;
mod state;

use self::bars::Bars;
use self::children::{Child, Children};
use self::jobs::Jobs;
use self::outlook::Outlook;
use self::state::State;
use crate::search::auto::meter::{Attempt, Halt, Meter};
use crate::search::auto::propagate::cuts::Cuts;
use crate::search::auto::structures::failure_table::FailureTable;
use crate::search::auto::structures::refill;
use crate::search::auto::technique::Technique;
use crate::search::auto::windows::Windows;

/// A node costs O(n) and holds two sets, so larger problems are left to the other techniques.
pub const MOST_JOBS: usize = 4096;

#[derive(Default)]
pub struct Filling {
    jobs: Jobs,
    path: Vec<State>,
    children: Children,
    bars: Bars,
    outlook: Outlook,
    failures: FailureTable,
    node_steps: u64,
}

impl Filling {
    /// Takes a copy of normalised windows.
    pub fn begin(&mut self, windows: &Windows, cuts: &mut Cuts, meter: &mut Meter) -> Attempt {
        self.jobs.load(windows);
        self.outlook.reset(&self.jobs, cuts.find(windows, meter)?, windows.longest_duration());
        self.bars.reset(&self.jobs);
        self.failures.reset(self.jobs.open_set().len());
        self.node_steps = 0;
        refill(&mut self.path, 1, State::new(0, 0, windows.start(), self.jobs.most_offset(0)));
        meter.spend(8 * self.jobs.len())
    }

    /// Searches on from where it paused, and pauses again at the first node after `steps`.
    pub fn resume(&mut self, order: &mut Vec<u32>, steps: u64, meter: &mut Meter) -> Attempt {
        let pause_at = meter.left().saturating_sub(steps);
        while let Some(&state) = self.path.last() {
            if meter.left() < pause_at {
                return Err(Halt::Undecided);
            }
            if self.open_count() == 0 {
                Technique::Filling.fired();
                order.clear();
                order.extend(self.path[1..].iter().map(|state| self.jobs[state.job].id));
                return Ok(());
            }
            let steps = 16 + 4 * self.open_count();
            meter.spend(steps)?;
            self.node_steps += steps as u64;
            if state.least_offset > state.most_offset {
                self.fail(state, Technique::Filling);
            } else if !self.outlook.can_reach_next_cut(state, &self.jobs, &self.bars, meter)? {
                self.fail(state, Technique::FillSums);
            } else if let Some(child) = self.children.next(state, &self.jobs, &self.bars, &self.outlook) {
                meter.visit_node()?;
                self.enter(state, child);
            } else {
                self.fail(state, Technique::Filling);
            }
        }
        Err(Halt::Refuted)
    }

    /// Whether the search so far has spent far more on subset sums than on its nodes.
    pub fn is_mostly_sums(&self) -> bool {
        self.outlook.steps > 2 * self.node_steps
    }

    fn open_count(&self) -> usize {
        self.jobs.len() + 1 - self.path.len()
    }

    fn enter(&mut self, parent: State, child: Child) {
        let (job, may_idle) = (self.jobs[child.job], self.jobs.may_idle);
        let (work, least_offset) =
            (parent.work + job.duration, parent.least_offset.max(job.release - parent.work));
        self.jobs.close(child.job);
        if !self.outlook.favours(child.job) || least_offset > parent.least_offset {
            self.outlook.drop_plan();
        }
        let slack = job.deadline - work - if may_idle { least_offset } else { child.most_offset };
        self.bars.enter(&self.jobs, slack);
        let most_offset = if may_idle { self.jobs.most_offset(work) } else { child.most_offset };
        let state = State::new(child.job, work, least_offset, most_offset);
        self.path.push(state);
        if self.open_count() > 0
            && Technique::FailureTable.is_on()
            && self.failures.covers(self.jobs.open_set(), least_offset, most_offset)
        {
            Technique::FailureTable.fired();
            self.leave(state, Technique::FailureTable);
        }
    }

    fn fail(&mut self, state: State, rule: Technique) {
        self.failures.insert(self.jobs.open_set(), state.least_offset, state.most_offset_at_entry);
        self.leave(state, rule);
    }

    /// Returns from the last state, which `rule` has refuted, and bars its job in the parent.
    fn leave(&mut self, state: State, rule: Technique) {
        rule.rules_out(|order| self.jobs.can_finish_as(order, state));
        self.path.pop();
        let Some(parent) = self.path.last_mut() else { return };
        self.jobs.reopen(state.job);
        self.outlook.drop_plan();
        self.bars.leave(&self.jobs, state.job, parent.now());
        let release = self.jobs[state.job].release;
        let is_most_urgent = self.jobs.open().next().is_some_and(|(job, _)| job == state.job);
        if is_most_urgent && (!self.jobs.may_idle || release <= parent.now()) {
            // It was the best child at every offset at which it is released.
            parent.most_offset = parent.most_offset.min(release - parent.work - 1);
        }
    }
}
