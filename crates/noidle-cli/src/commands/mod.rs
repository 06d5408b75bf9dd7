//! A file for each subcommand.

pub mod bound;
pub mod check;
pub mod compare;
pub mod completions;
pub mod evaluate;
pub mod flowshop;
pub mod generate;
pub mod read;
pub mod serve;
pub mod solve;
