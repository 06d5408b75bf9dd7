//! Lower bounds that the textbook searches share.

pub(crate) mod lift;
pub(crate) mod preemptive;

use crate::model::job::Time;
use crate::model::problem::{Mode, Problem};

/// Jackson's bound: the optimum if jobs could be interrupted and resumed. O(n log n).
///
/// Without idling, releases and deliveries are first lifted to what a gapless run allows.
/// Deadlines and precedences are left out, which keeps it a lower bound.
pub fn preemptive_bound(problem: &Problem, mode: Mode) -> Time {
    preemptive::Preemptive::default().bound_in_mode(problem.tasks(), mode)
}
