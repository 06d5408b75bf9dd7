//! Running a request: from instances to answers, as yet without words.

mod book;
pub(crate) mod bottleneck;
pub(crate) mod brief;
pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod history;
pub(crate) mod obstacle;
mod paper;
mod planner;
pub(crate) mod request;
pub(crate) mod search;
pub(crate) mod shops;
pub(crate) mod solution;
pub(crate) mod totals;
