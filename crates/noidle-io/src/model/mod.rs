//! A problem in the user's terms: with names, a unit or a clock, and a record of how it was read.

pub(crate) mod instance;
pub(crate) mod names;
pub(crate) mod scale;
pub(crate) mod ticks;
pub(crate) mod unit;
