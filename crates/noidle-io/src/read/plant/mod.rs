//! Reads what a real machine adds to its jobs: more of their columns, changeovers, closed times and an old
//! plan.

pub(crate) mod apply;
mod changeovers;
mod closed;
pub(crate) mod columns;
mod old_plan;
pub(crate) mod options;
mod shifts;
