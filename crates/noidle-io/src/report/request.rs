//! What the user asks for, in the same terms from the command line and from Python.

use std::ops::ControlFlow;

use noidle::{Algorithm, Limits, Mode, Progress};

use super::Improvement;

/// Enough points for a smooth plot.
const MOST_IMPROVEMENTS: usize = 2048;

/// Called during a search, with times on the instance's integer scale. It may stop the search.
pub type OnProgress<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// The settings of a command. Each command uses those that apply to it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Whether the one machine may idle.
    pub mode: Mode,
    /// The one-machine method.
    pub algorithm: Algorithm,
    /// What may cut each search short.
    pub limits: Limits,
    /// The most threads for one instance.
    pub threads: usize,
    /// Records the search tree of `solve`.
    pub records_tree: bool,
    /// The plans that `compare` draws, in order: `no_idle`, `idle`, `schrage_no_idle` or `schrage_idle`.
    /// If empty, the first two.
    pub charts: Vec<String>,
    /// The seed of `flowshop`.
    pub seed: u64,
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
