//! Jobs, problems and order books, and their schedules and plans.

pub(crate) mod book;
pub(crate) mod calendar;
pub(crate) mod changeovers;
pub(crate) mod critical_path;
pub(crate) mod goal;
pub(crate) mod job;
pub(crate) mod plan;
pub(crate) mod precedence;
pub(crate) mod problem;
pub(crate) mod schedule;
pub(crate) mod verify;
