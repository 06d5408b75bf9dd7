//! Writing: reports as tables, data, workbooks and pictures. One file for each format.

mod csv;
pub(crate) mod file;
pub(crate) mod format;
mod html;
mod instance;
mod json;
mod pictures;
mod shown;
pub(crate) mod style;
mod terminal;
mod xlsx;
