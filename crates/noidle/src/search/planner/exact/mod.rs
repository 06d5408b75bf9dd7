//! The exact search: a dynamic program over the set of jobs that are left, run as a widening beam.

mod beam;
mod candidates;
mod inquiry;
mod job_set;
mod lagrangian;
mod layer;
mod mirror;
mod network;
mod outlook;
pub(super) mod prover;
mod question;
mod reach;
#[cfg(test)]
mod tests;
mod time_prices;
mod windows;
