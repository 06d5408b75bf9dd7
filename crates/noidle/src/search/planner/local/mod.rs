//! The local search, which finds good plans and proves nothing.

pub(super) mod anneal;
mod guide;
mod line;
mod moves;
mod recipe;
mod retime;
mod screen;
