//! Describing an answer: every command's in one form, of sentences, fields, a sheet and charts.

pub(crate) mod account;
pub(crate) mod bound;
mod changes;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod content;
pub(crate) mod field;
pub(crate) mod flow_shop;
mod measures;
mod obstacle;
pub(crate) mod reason;
pub(crate) mod sheet;
pub(crate) mod solution;
mod timetable;
mod verdict;
mod words;
