//! A problem in the user's terms: with names, a unit or a clock, and an account of how it was read.

pub(crate) mod account;
pub(crate) mod calendar;
pub(crate) mod datum;
pub(crate) mod instance;
pub(crate) mod names;
pub(crate) mod origin;
pub(crate) mod plan;
pub(crate) mod plant;
pub(crate) mod scale;
pub(crate) mod ticks;
pub(crate) mod unit;
