//! The best plan and the bounds so far: all that the searches share.

use super::aim::Aim;
use super::machine::Machine;
use super::timing::Timed;
use crate::model::goal::{Goal, Measures, Score};

#[derive(Clone)]
pub(crate) struct Standing<'a> {
    pub machine: &'a Machine,
    pub goals: &'a [Goal],
    pub best: Option<Timed>,
    /// An order that keeps the precedences, to start from while there is no plan.
    pub fallback: Vec<u32>,
    /// For each goal, a value that no plan beats while the earlier goals are at their best.
    pub bounds: Score,
    pub is_infeasible: bool,
}

/// What a search has learnt.
#[derive(Clone)]
pub(crate) enum Finding {
    Plan(Timed),
    /// No plan has less than `value` in the goal of this rank, with the earlier goals at their best.
    Bound {
        rank: usize,
        value: i64,
    },
    Infeasible,
}

impl<'a> Standing<'a> {
    pub fn new(machine: &'a Machine, goals: &'a [Goal]) -> Self {
        let bounds = [i64::MIN; Goal::ALL.len()];
        Self { machine, goals, best: None, fallback: Vec::new(), bounds, is_infeasible: false }
    }

    pub fn is_news(&self, finding: &Finding) -> bool {
        match *finding {
            Finding::Plan(ref timed) => {
                self.score().is_none_or(|best| timed.measures.score(self.goals) < best)
            }
            Finding::Bound { rank, value } => value > self.bounds[rank],
            Finding::Infeasible => true,
        }
    }

    pub fn learn(&mut self, finding: Finding) {
        match finding {
            _ if !self.is_news(&finding) => {}
            Finding::Plan(timed) => self.best = Some(timed),
            Finding::Bound { rank, value } => {
                self.bounds[rank] = value + (-value).rem_euclid(self.machine.step(self.goals[rank]));
            }
            Finding::Infeasible => self.is_infeasible = true,
        }
    }

    pub fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|best| best.measures.score(self.goals))
    }

    pub fn rank_of(&self, goal: Goal) -> Option<usize> {
        self.goals.iter().position(|&other| other == goal)
    }

    pub fn bound_of(&self, goal: Goal) -> Option<i64> {
        self.rank_of(goal).map(|rank| self.bounds[rank])
    }

    /// The goals in which a plan with these measures may yet be beaten.
    pub fn open_ranks(&self, measures: &Measures) -> Vec<usize> {
        (0..self.goals.len()).filter(|&rank| measures.of(self.goals[rank]) > self.bounds[rank]).collect()
    }

    pub fn is_proved(&self, measures: &Measures) -> bool {
        self.open_ranks(measures).is_empty()
    }

    pub fn is_settled(&self) -> bool {
        self.is_infeasible || self.best.as_ref().is_some_and(|best| self.is_proved(&best.measures))
    }

    /// The first goal that is not proved.
    pub fn first_open_rank(&self) -> Option<usize> {
        self.open_ranks(&self.best.as_ref()?.measures).first().copied()
    }

    /// Asks for a plan that is as good as the best in the goals before `rank`, and reaches `target` in that one.
    pub fn aim(&self, rank: usize, target: i64) -> Aim {
        let mut values = self.score().unwrap_or_default();
        values[rank] = target;
        Aim::within(&self.goals[..=rank], &values)
    }
}
