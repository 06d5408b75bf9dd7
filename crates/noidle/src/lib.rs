//! Exact scheduling of one machine that must not stop once it has started.
//!
//! Each job has a release time, a duration and a delivery time. The solver finds the order that
//! delivers everything soonest and proves it, with or without idling.
//!
//! ```
//! use noidle::{Options, Problem, Solver};
//!
//! let problem = Problem::new([(0, 4, 1), (6, 2, 9), (1, 1, 12)])?; // release, duration, delivery
//! let mut solver = Solver::new();
//! let outcome = solver.solve(&problem, &Options::new())?;
//! assert_eq!(outcome.objective(), Some(17));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Inside a search of your own, keep one [`Solver`] and one [`Problem`]: [`Problem::refill`] and
//! [`Solver::solve`] reuse their memory. [`Job`] adds due dates and deadlines,
//! [`Problem::with_precedences`] adds precedences, and [`Options`] sets the [`Mode`], the
//! [`Algorithm`] and the [`Limits`].

mod bound;
mod explain;
mod generate;
mod model;
pub mod plan;
mod search;
pub mod shop;

// The oracles are written against the public interface, and the engine's own tests use them too.
#[cfg(test)]
extern crate self as noidle;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

pub use bound::preemptive_bound;
pub use explain::bottleneck::proving_run;
pub use explain::conflict::{Conflict, find_conflict};
pub use generate::family::Family;
pub use model::critical_path::{CriticalPath, PathKind};
pub use model::job::{Job, MAX_TIME, Time};
pub use model::problem::{Field, MAX_JOBS, Mode, Problem, ProblemError};
pub use model::schedule::{OrderError, Schedule, Slot, evaluate};
pub use search::limits::{Limits, Progress, Stop};
pub use search::options::{Algorithm, Options};
pub use search::outcome::{Outcome, Status};
pub use search::solver::{SolveError, Solver, solve};
pub use search::tree::{Branch, Cut, CutReason, Side, Tree, TreeNode};
