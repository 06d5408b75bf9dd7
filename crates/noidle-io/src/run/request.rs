//! What the user asks for, in the same terms from the command line and from Python.

use std::ops::ControlFlow;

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
