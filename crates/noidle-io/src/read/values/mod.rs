//! From the text of a cell to an exact number, length of time or clock time.

pub(crate) mod clock;
pub(crate) mod decimal;
pub(crate) mod length;
pub(crate) mod parser;
pub(crate) mod precision;
pub(crate) mod scaling;
