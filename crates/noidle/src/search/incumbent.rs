//! The one channel through which every search hands in schedules and bounds.

use super::limits::Monitor;
use crate::model::job::Time;

/// The best order and the best lower bound so far.
pub(crate) struct Incumbent<'a> {
    pub monitor: Monitor<'a>,
    order: &'a mut Vec<u32>,
    objective: Option<Time>,
    lower_bound: Option<Time>,
}

impl<'a> Incumbent<'a> {
    pub fn new(monitor: Monitor<'a>, order: &'a mut Vec<u32>) -> Self {
        Self { monitor, order, objective: None, lower_bound: None }
    }

    /// Keeps a feasible order if it is the best so far.
    pub fn offer(&mut self, objective: Time, order: impl Iterator<Item = u32>) {
        if self.is_improved_by(objective) {
            self.order.clear();
            self.order.extend(order);
            self.objective = Some(objective);
            self.monitor.improved(self.objective, self.lower_bound);
        }
    }

    /// Records a proof that no schedule is better than `bound`.
    pub fn prove(&mut self, bound: Time) {
        if Some(bound) > self.lower_bound {
            self.lower_bound = Some(bound);
            self.monitor.improved(self.objective, self.lower_bound);
        }
    }

    /// Records that a search has ruled out everything better than the best order.
    pub fn prove_optimal(&mut self) {
        if let Some(objective) = self.objective {
            self.prove(objective);
        }
    }

    pub fn is_improved_by(&self, objective: Time) -> bool {
        self.objective.is_none_or(|best| objective < best)
    }

    pub fn order(&self) -> &[u32] {
        self.order
    }

    pub fn objective(&self) -> Option<Time> {
        self.objective
    }

    pub fn lower_bound(&self) -> Option<Time> {
        self.lower_bound
    }
}
