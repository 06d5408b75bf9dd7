//! What a [rebatching](super::Rebatching) is to do.

use std::ops::Range;
use std::sync::Arc;

use super::weave::Lesson;
use crate::model::goal::Goal;
use crate::model::job::Time;
use crate::search::planner::local::way::Way;

pub(in crate::search::planner::local) struct Commission {
    /// The positions that may change, and the one before which costs count.
    pub movable: Range<usize>,
    pub counted_until: usize,
    pub goal: Goal,
    /// A lateness that is held, and whether the jobs that are on time must stay so.
    pub lateness: Option<Time>,
    pub holds_late_jobs: bool,
    pub way: Way,
    /// A position within the new layout, and what the last weave learnt.
    pub around: usize,
    pub lesson: Lesson,
    /// For a splice: other orders of some of the jobs.
    pub donors: Vec<Arc<[u32]>>,
    /// The first temperature.
    pub heat: f64,
    pub work_per_job: usize,
    pub seed: u64,
}

impl Commission {
    pub(super) fn work(&self) -> usize {
        self.work_per_job * self.movable.len()
    }
}
