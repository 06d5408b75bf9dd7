//! Fills the shifts of a *draft* order one after another, and keeps its row of families.
//!
//! A few batches seldom make up a shift. But a job can often run in the next batch of its family, or in the last, at
//! little cost. So a [`knapsack`] chooses each shift's jobs from a [`menu`] that has those too. The jobs that it leaves
//! are costed as the draft would run them, and a long one that may run on after closing is worth keeping for that.

mod guess;
mod knapsack;
mod menu;
mod pass;
mod queue;
mod tariff;
#[cfg(test)]
mod tests;

use rand::rngs::Xoshiro256PlusPlus;

use self::pass::Pass;
use self::tariff::Tariff;
use super::terms::Terms;
use super::tool::Ending;
use crate::model::goal::Goal;
use crate::search::planner::machine::Machine;
use crate::search::planner::timing::Timed;

/// Luck seldom makes up for a loss of this share.
const HOPELESS_LOSS: f64 = 0.1;

pub(super) struct Stowing {
    draft: Vec<u32>,
    tariff: Tariff,
    pass: Pass,
    work_left: u64,
    /// Of the passes so far.
    best: Option<Ending>,
}

impl Stowing {
    /// It makes one pass, and more until it has done so much work. `plan` shows what the ends of shifts gain or lose.
    pub fn new(
        machine: &Machine,
        plan: &Timed,
        terms: Terms,
        draft: Vec<u32>,
        work: u64,
        random: &mut Xoshiro256PlusPlus,
    ) -> Self {
        let tariff = Tariff::new(machine, plan, terms.narrowed(machine, plan), random);
        Self { pass: Pass::new(machine, &tariff, &draft), draft, tariff, work_left: work, best: None }
    }

    /// Takes one step, and returns the work done.
    pub fn advance(&mut self, machine: &Machine) -> usize {
        let work = self.pass.advance(machine, &self.tariff);
        self.work_left = self.work_left.saturating_sub(work as u64);
        work
    }

    /// Once a pass is over.
    pub fn order(&self) -> Option<&[u32]> {
        self.pass.order()
    }

    /// Takes what has come of that order. Returns the best ending, or `None` if it has begun another pass.
    pub fn end_pass(
        &mut self,
        machine: &Machine,
        plan: &Timed,
        ending: Ending,
        random: &mut Xoshiro256PlusPlus,
    ) -> Option<Ending> {
        let best = self.best.take().filter(|best| best.value < ending.value).unwrap_or(ending);
        // All passes have much the same changeovers, so there one that keeps the deadlines is enough.
        let is_in_vain = best.loss > HOPELESS_LOSS || self.tariff.terms.goal == Goal::Changeovers;
        if self.work_left == 0 || (best.loss.is_finite() && is_in_vain) {
            return Some(best);
        }
        self.tariff.renew(machine, plan, random);
        (self.pass, self.best) = (Pass::new(machine, &self.tariff, &self.draft), Some(best));
        None
    }
}
