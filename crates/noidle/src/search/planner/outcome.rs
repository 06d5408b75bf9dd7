//! What planning a book found and proved.

use std::time::Duration;

use crate::model::goal::Goal;
use crate::model::plan::Plan;
use crate::search::limits::Stop;
use crate::search::outcome::Status;

/// The result in one goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GoalResult {
    /// Which goal.
    pub goal: Goal,
    /// The plan's value, if there is a plan.
    pub value: Option<i64>,
    /// No plan that is as good in the earlier goals has less. `None` only if the book is infeasible.
    pub lower_bound: Option<i64>,
}

/// The result of planning a book.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlanOutcome {
    /// How much is known about the first goal.
    pub status: Status,
    /// The best plan found.
    pub plan: Option<Plan>,
    /// One for each goal, most important first.
    pub goals: Vec<GoalResult>,
    /// Why the search ended. It is complete only when every goal is proved.
    pub stop: Stop,
    /// The nodes visited.
    pub nodes: u64,
    /// How long it took.
    pub elapsed: Duration,
}
