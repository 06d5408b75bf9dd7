//! Jobs, problems, and the earliest schedule of a given order.

pub(crate) mod critical_path;
pub(crate) mod job;
pub(crate) mod precedence;
pub(crate) mod problem;
pub(crate) mod schedule;
pub(crate) mod verify;
