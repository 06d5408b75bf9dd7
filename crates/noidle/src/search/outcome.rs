//! What a search found and proved.

use std::time::Duration;

use super::limits::Stop;
use super::tree::Tree;
use crate::{Schedule, Time};

/// How much is known when a search ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// The schedule's objective equals the lower bound.
    Optimal,
    /// There is a schedule, but a better one may exist.
    Feasible,
    /// No schedule meets the deadlines.
    Infeasible,
    /// The search stopped before it found a schedule that meets the deadlines.
    Unknown,
}

/// The result of a search.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) status: Status,
    /// Meaningful only if the status says so; kept otherwise for its memory.
    pub(crate) schedule: Schedule,
    pub(crate) lower_bound: Option<Time>,
    pub(crate) stop: Stop,
    pub(crate) nodes: u64,
    pub(crate) elapsed: Duration,
    pub(crate) tree: Option<Tree>,
}

impl Outcome {
    /// How much is known.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The best schedule found. Only a problem with deadlines can be without one.
    pub fn schedule(&self) -> Option<&Schedule> {
        matches!(self.status, Status::Optimal | Status::Feasible).then_some(&self.schedule)
    }

    /// The best schedule found, without copying it.
    pub fn into_schedule(self) -> Option<Schedule> {
        self.schedule().is_some().then_some(self.schedule)
    }

    /// The objective of the best schedule found.
    pub fn objective(&self) -> Option<Time> {
        self.schedule().map(Schedule::objective)
    }

    /// No schedule is better than this. `None` only if the problem is infeasible.
    pub fn lower_bound(&self) -> Option<Time> {
        self.lower_bound
    }

    /// Why the search ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The nodes visited.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// How long the search took.
    pub fn elapsed(&self) -> Duration {
        self.elapsed
    }

    /// The search tree, if [`Options::record_tree`](crate::Options::record_tree) asked for it.
    pub fn tree(&self) -> Option<&Tree> {
        self.tree.as_ref()
    }

    pub(crate) fn empty() -> Self {
        Self {
            status: Status::Unknown,
            schedule: Schedule::empty(),
            lower_bound: None,
            stop: Stop::Completed,
            nodes: 0,
            elapsed: Duration::ZERO,
            tree: None,
        }
    }
}
