//! The research formats: lines of numbers with no header.

pub(crate) mod machine;
pub(crate) mod shop;
