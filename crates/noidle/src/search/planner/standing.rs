//! The best plan and the bounds so far: all that the searches share.

use std::sync::Arc;

use super::aim::Aim;
use super::machine::Machine;
use super::meter::Meter;
use super::passengers::order_along;
use super::timing::{Timed, quick_timing, timing_from};
use crate::model::goal::{Goal, Measures, Score};
use crate::model::job::Time;

/// What a gain counts for while an earlier goal is open.
const LATER_GOAL: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct Standing<'a> {
    pub machine: &'a Machine,
    pub goals: &'a [Goal],
    pub best: Option<Arc<Timed>>,
    /// An order that keeps the precedences, to start from while there is no plan.
    pub fallback: Arc<Vec<u32>>,
    /// For each goal, a value that no plan beats while the earlier goals are at their best.
    pub bounds: Score,
    pub is_infeasible: bool,
}

/// What a search has learnt.
pub(crate) enum Finding {
    Plan(Arc<Timed>),
    /// No plan has less than `value` in the goal of this rank, with the earlier goals at their best.
    Bound {
        rank: usize,
        value: i64,
    },
    Infeasible,
}

impl Finding {
    pub fn plan(timed: Timed) -> Self {
        Self::Plan(Arc::new(timed))
    }
}

impl<'a> Standing<'a> {
    pub fn new(machine: &'a Machine, goals: &'a [Goal]) -> Self {
        let bounds = [i64::MIN; Goal::ALL.len()];
        Self { machine, goals, best: None, fallback: Arc::default(), bounds, is_infeasible: false }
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

    /// Times an order, and keeps it if it breaks no rule and beats the best plan.
    pub fn try_order(&mut self, order: &[u32], meter: &mut Meter) {
        if let Some(timed) = quick_timing(self.machine, order, self.goals, meter) {
            self.learn(Finding::plan(timed));
        }
    }

    /// The same, for the best plan's jobs in batches of these families. See [`order_along`].
    pub fn try_batches(&mut self, families: &[u32], meter: &mut Meter) {
        meter.spend(60 * self.machine.job_count());
        let old = self.best.as_ref().map_or(&self.fallback[..], |best| &best.order);
        if let Some(order) = order_along(self.machine, families, old) {
            self.try_order(&order, meter);
        }
    }

    /// As [`Self::try_order`], with no job before the time for its position. Returns its measures unless it breaks a
    /// rule.
    pub fn try_timetable(&mut self, order: &[u32], not_before: &[Time]) -> Option<Measures> {
        let timed = timing_from(self.machine, order, not_before)?;
        let measures = timed.measures;
        self.learn(Finding::plan(timed));
        Some(measures)
    }

    /// Takes over what a copy of this standing has learnt.
    pub fn merge(&mut self, other: Self) {
        other.best.into_iter().for_each(|best| self.learn(Finding::Plan(best)));
        self.bounds = std::array::from_fn(|rank| self.bounds[rank].max(other.bounds[rank]));
        self.is_infeasible |= other.is_infeasible;
    }

    pub fn score(&self) -> Option<Score> {
        self.best.as_ref().map(|best| best.measures.score(self.goals))
    }

    /// The share of the gap to its bound that the first goal to change has closed since the best plan had this score.
    pub fn gain_since(&self, before: Option<Score>) -> f64 {
        let Some((before, now)) = before.zip(self.score()) else { return 0.0 };
        let Some(rank) = (0..self.goals.len()).find(|&rank| before[rank] != now[rank]) else { return 0.0 };
        let share =
            (before[rank] - now[rank]) as f64 / before[rank].saturating_sub(self.bounds[rank]).max(1) as f64;
        if self.first_open_rank().is_some_and(|open| open < rank) { LATER_GOAL * share } else { share }
    }

    /// When the best plan ends, or the latest that any need end.
    pub fn last_end(&self) -> Time {
        self.best.as_ref().map_or(self.machine.horizon, |best| best.free(self.machine, best.order.len()))
    }

    pub fn rank_of(&self, goal: Goal) -> Option<usize> {
        self.goals.iter().position(|&other| other == goal)
    }

    pub fn bound_of(&self, goal: Goal) -> Option<i64> {
        self.rank_of(goal).map(|rank| self.bounds[rank])
    }

    /// The best plan's lateness, if that goal comes before this rank and no better plan can have more of it.
    pub fn lateness_held_for(&self, rank: usize) -> Option<Time> {
        let own = self.rank_of(Goal::Lateness).filter(|&own| own < rank)?;
        let is_safe = self.first_open_rank().is_none_or(|open| open >= own);
        self.best.as_ref().filter(|_| is_safe).map(|best| best.measures.lateness)
    }

    /// Whether there is a plan, and it may yet be beaten in the goal of this rank.
    pub fn is_open(&self, rank: usize) -> bool {
        self.score().is_some_and(|score| score[rank] > self.bounds[rank])
    }

    pub fn open_ranks(&self) -> Vec<usize> {
        (0..self.goals.len()).filter(|&rank| self.is_open(rank)).collect()
    }

    pub fn first_open_rank(&self) -> Option<usize> {
        (0..self.goals.len()).find(|&rank| self.is_open(rank))
    }

    pub fn is_settled(&self) -> bool {
        self.is_infeasible || (self.best.is_some() && self.first_open_rank().is_none())
    }

    /// Asks for a plan that is as good as the best in the goals before `rank`, and reaches `target` in that one.
    pub fn aim(&self, rank: usize, target: i64) -> Aim {
        let mut values = self.score().unwrap_or_default();
        values[rank] = target;
        Aim::within(&self.goals[..=rank], &values)
    }
}
