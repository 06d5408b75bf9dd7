//! Seeded problems and order books.

pub(crate) mod book_kind;
mod dice;
pub(crate) mod family;
