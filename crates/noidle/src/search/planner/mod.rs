//! The engine for a real machine: changeovers, closed times, pauses and several goals.
//!
//! A local search and an exact search take turns and share the best plan. The paper's engine solves
//! whatever reduces to its problem, and bounds the rest.

mod aim;
mod bound;
mod closeness;
mod crew;
mod delays;
mod dispatch;
mod entries;
pub(crate) mod evaluate;
mod exact;
mod label;
mod local;
mod machine;
mod meter;
pub(crate) mod options;
pub(crate) mod outcome;
mod passengers;
mod pattern;
mod session;
pub(crate) mod solve;
mod standing;
#[cfg(test)]
mod tests;
pub(crate) mod tidy;
mod timing;
mod urgency;
