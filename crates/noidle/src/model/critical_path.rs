//! The value of an order and the longest path that sets it, in one O(n) pass (Properties 1 to 3).
//!
//! Without idling the objective is `start + span`, where, over the positions `k`,
//! `start = max(release - work before k)` and `span = max(work through k + tail)`. The path enters
//! at the first position that reaches `start` and leaves at the last that reaches `span`.
//! With idling it leaves at the last job that reaches the objective, and enters where the
//! unbroken run of that job begins.

use std::cmp::Ordering;

use super::job::{Task, Time};
use super::problem::Mode;

/// The longest path through a schedule: the paper's pair `(a, b)`, as positions counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CriticalPath {
    /// The paper's `a`: the position of the job whose release holds the path back.
    pub entry: usize,
    /// The paper's `b`: the position of the job whose delivery sets the objective.
    pub exit: usize,
}

/// The three shapes of a critical path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathKind {
    /// `a = b`: one job alone takes this long, so no order is better.
    SingleJob,
    /// `a < b`: the jobs from `a` to `b`.
    Block,
    /// `a > b`: the jobs from `a` to the last, then from the first to `b`. Only without idling.
    IBlock,
}

impl CriticalPath {
    /// Which shape the path has.
    pub fn kind(self) -> PathKind {
        match self.entry.cmp(&self.exit) {
            Ordering::Equal => PathKind::SingleJob,
            Ordering::Less => PathKind::Block,
            Ordering::Greater => PathKind::IBlock,
        }
    }

    /// Whether this position belongs to the block or i-block.
    pub fn contains(self, position: usize) -> bool {
        match self.kind() {
            PathKind::IBlock => position >= self.entry || position <= self.exit,
            _ => (self.entry..=self.exit).contains(&position),
        }
    }
}

/// The objective of a non-empty sequence of tasks, and its critical path.
pub(crate) fn longest_path(sequence: impl Iterator<Item = Task>, mode: Mode) -> (Time, CriticalPath) {
    let (mut start, mut entry, mut work) = (Time::MIN, 0, 0);
    let (mut longest, mut path) = (Time::MIN, CriticalPath::default());
    for (position, task) in sequence.enumerate() {
        if task.release - work > start {
            (start, entry) = (task.release - work, position);
        }
        work += task.duration;
        let length = work + task.tail + if mode == Mode::AllowIdle { start } else { 0 };
        if length >= longest {
            (longest, path) = (length, CriticalPath { entry, exit: position });
        }
    }
    match mode {
        Mode::AllowIdle => (longest, path),
        Mode::NoIdle => (start + longest, CriticalPath { entry, ..path }),
    }
}
