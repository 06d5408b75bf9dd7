//! Reading: from bytes through a table or a listing of numbers to instances, with an account of every cell.

mod conclusion;
mod content;
mod formats;
mod instances;
mod jobs;
mod listings;
mod machines;
pub(crate) mod options;
pub(crate) mod plan;
pub(crate) mod plant;
mod records;
mod rescale;
mod roles;
mod sheets;
mod shop_table;
pub(crate) mod source;
pub(crate) mod table;
mod values;
mod wording;
