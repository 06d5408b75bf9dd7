//! The searches, and what they share: options, limits, the best answer so far, and the outcome.

mod auto;
mod block;
mod carlier;
mod incumbent;
pub(crate) mod limits;
pub(crate) mod options;
pub(crate) mod outcome;
pub(crate) mod planner;
mod schrage;
pub(crate) mod solver;
pub(crate) mod tree;
