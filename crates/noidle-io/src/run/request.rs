//! What the user asks for, in the same terms from the command line and from Python.

use std::ops::ControlFlow;

use noidle::plan::Goal;
use noidle::{Algorithm, Limits, Mode, Progress};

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
    /// What may cut each search short. With no time, a real machine gets 10 s; `Duration::MAX` lifts that.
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
    /// The most pauses, unless the mode allows any number.
    pub most_pauses: Option<usize>,
    /// What to minimise, most important first. If empty, the lateness.
    pub goals: Vec<Goal>,
    /// With no goals, spends a small, fixed amount of work on fewer late jobs at the same objective.
    pub tidies: bool,
    /// A known order of the jobs' names. If it keeps the rules, the result is no worse.
    pub initial: Option<Vec<String>>,
    /// Has `compare` give the best plan for 0, 1, 2 and more pauses, until another gains nothing.
    pub compares_each_pause: bool,
}

impl Request {
    /// `None` for any number.
    pub(crate) fn pauses(&self) -> Option<usize> {
        (self.mode == Mode::NoIdle).then_some(self.most_pauses.unwrap_or(0))
    }
}

/// The paper's machine may pause never or freely.
pub fn mode(pauses: Option<usize>) -> Mode {
    if pauses.is_none() { Mode::AllowIdle } else { Mode::NoIdle }
}
