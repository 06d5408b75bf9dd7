//! From bytes to tables, one file for each format.

pub(crate) mod decode;
pub(crate) mod delimited;
pub(crate) mod fence;
pub(crate) mod json;
pub(crate) mod page;
pub(crate) mod workbook;
