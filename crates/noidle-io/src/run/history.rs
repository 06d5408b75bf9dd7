//! The course of a search, for a plot.

use std::ops::ControlFlow;

use noidle::{Progress, Time};
use serde::{Deserialize, Serialize};

use super::request::OnProgress;

/// Enough points for a smooth plot.
const MOST_IMPROVEMENTS: usize = 2048;

/// The best objective and the bound after some seconds.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Improvement {
    pub seconds: f64,
    pub objective: Option<Time>,
    pub lower_bound: Option<Time>,
}

/// Passes progress on, and keeps the improvements for a plot.
pub(super) struct Recorder<'a> {
    on_progress: OnProgress<'a>,
    pub history: Vec<Improvement>,
}

impl<'a> Recorder<'a> {
    pub fn new(on_progress: OnProgress<'a>) -> Self {
        Self { on_progress, history: Vec::new() }
    }

    pub fn record(&mut self, progress: &Progress) -> ControlFlow<()> {
        let Progress { objective, lower_bound, elapsed, .. } = *progress;
        let is_same = |point: &Improvement| (point.objective, point.lower_bound) == (objective, lower_bound);
        // While nothing improves, the last point just moves on in time.
        if matches!(&self.history[..], [.., before, last] if is_same(before) && is_same(last)) {
            self.history.pop();
        }
        if self.history.len() == MOST_IMPROVEMENTS {
            self.history = self.history.iter().copied().step_by(2).collect();
        }
        self.history.push(Improvement { seconds: elapsed.as_secs_f64(), objective, lower_bound });
        (self.on_progress)(progress)
    }
}
