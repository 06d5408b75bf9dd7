//! What the caller may choose about planning a book.

use crate::model::goal::Goal;
use crate::search::limits::Limits;

/// How to plan. By default: the least lateness, no pause, no limits, one thread.
#[derive(Clone, Debug)]
pub struct PlanOptions {
    pub(crate) goals: Vec<Goal>,
    pub(crate) pauses: Option<usize>,
    pub(crate) limits: Limits,
    pub(crate) threads: usize,
    pub(crate) initial: Option<Vec<usize>>,
    pub(crate) close_to: Option<Vec<usize>>,
}

impl Default for PlanOptions {
    fn default() -> Self {
        Self::new()
    }
}

impl PlanOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            goals: vec![Goal::Lateness],
            pauses: Some(0),
            limits: Limits::new(),
            threads: 1,
            initial: None,
            close_to: None,
        }
    }

    /// What to minimise, most important first. A repeated goal counts once, and none means the lateness.
    #[must_use]
    pub fn goals(self, goals: impl IntoIterator<Item = Goal>) -> Self {
        let mut distinct = Vec::new();
        for goal in goals {
            if !distinct.contains(&goal) {
                distinct.push(goal);
            }
        }
        Self { goals: if distinct.is_empty() { vec![Goal::Lateness] } else { distinct }, ..self }
    }

    /// The most pauses that a plan may have; `None` for any number.
    #[must_use]
    pub fn pauses(self, pauses: Option<usize>) -> Self {
        Self { pauses, ..self }
    }

    /// What may cut the search short. A node is one state of the exact search, or a short step of the local one.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The threads to use. Of equally good plans, another number of threads may find another.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// An order of all the jobs. If it keeps the rules, the result is no worse.
    #[must_use]
    pub fn initial(self, order: Vec<usize>) -> Self {
        Self { initial: Some(order), ..self }
    }

    /// An old order of some of the jobs. Of equally good plans one close to it is chosen, and if it
    /// names every job and nothing better is found, it is the result.
    #[must_use]
    pub fn close_to(self, order: Vec<usize>) -> Self {
        Self { close_to: Some(order), ..self }
    }
}
