//! Planning a real machine: changeovers, closed times, a number of pauses, and goals in order.
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use noidle::plan::{Book, Changeovers, Goal, PlanOptions, solve};
//! use noidle::{Job, Problem, Status};
//!
//! let jobs = [(4, 20), (3, 5), (2, 20)].map(|(duration, due)| Job::new(0, duration, 0).with_due(due));
//! let colours = Changeovers::new(vec![0, 1, 1], 2).with_matrix([0, 1, 5, 0].map(Some).to_vec());
//! let book = Book::new(Problem::new(jobs)?).with_changeovers(colours)?;
//! let options = PlanOptions::new().goals([Goal::LateJobs, Goal::Changeovers]);
//! let outcome = solve(&book, &options, |_| ControlFlow::Continue(()))?;
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(outcome.plan.map(|plan| plan.measures().changeovers), Some(5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A changeover ends exactly when its job starts, and may come before the job's release. A *pause*
//! is a gap between two jobs that holds no closed time. Few books can be proved in every goal, so
//! give [`PlanOptions::limits`] a time.

pub use crate::explain::plan_conflict::{ConflictCause, PlanConflict, find_conflict};
pub use crate::generate::book_kind::BookKind;
pub use crate::model::book::{Beginning, Book, BookError};
pub use crate::model::calendar::AtClosing;
pub use crate::model::changeovers::Changeovers;
pub use crate::model::goal::{Goal, Measures};
pub use crate::model::plan::{Plan, PlanSlot};
pub use crate::search::planner::evaluate::{EvaluateError, evaluate};
pub use crate::search::planner::options::PlanOptions;
pub use crate::search::planner::outcome::{GoalResult, PlanOutcome};
pub use crate::search::planner::solve::solve;
pub use crate::search::planner::tidy::tidy;
