//! What the caller may choose about a search.

use std::fmt;

use super::limits::Limits;
use crate::Mode;

/// The method that orders the jobs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest exact method, and the only one that honours deadlines and precedences.
    #[default]
    Auto,
    /// Pempera's block algorithm, as published. Exact, but only for small problems.
    Block,
    /// Carlier's branch and bound, with the lift when idling is forbidden. Exact.
    Carlier,
    /// Schrage's rule: one order, with no search.
    Schrage,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::Auto, Self::Block, Self::Carlier, Self::Schrage];

    /// The algorithm of this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name)
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Block => "block",
            Self::Carlier => "carlier",
            Self::Schrage => "schrage",
        }
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// How to solve. By default: no idling, [`Algorithm::Auto`], no limits, one thread.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) mode: Mode,
    pub(crate) algorithm: Algorithm,
    pub(crate) limits: Limits,
    pub(crate) threads: usize,
    pub(crate) tree_nodes: Option<usize>,
    pub(crate) initial: Option<Vec<usize>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether the machine may idle.
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// The method to use.
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// What may cut the search short.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The most threads that one large problem may use. The result does not depend on it.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// A known order of all the jobs. If it keeps the deadlines and precedences, the result is no worse.
    #[must_use]
    pub fn initial(self, order: Vec<usize>) -> Self {
        Self { initial: Some(order), ..self }
    }

    /// Records the first `nodes` nodes of [`Algorithm::Block`] or [`Algorithm::Carlier`].
    /// Each holds a whole order, so the memory needed is `nodes` times the number of jobs.
    #[must_use]
    pub fn record_tree(self, nodes: usize) -> Self {
        Self { tree_nodes: Some(nodes), ..self }
    }
}
