//! Lower bounds from relaxations of the whole book.

pub(super) mod classic;
pub(super) mod rent;
pub(super) mod simple;
pub(super) mod visits;
pub(super) mod working_time;
