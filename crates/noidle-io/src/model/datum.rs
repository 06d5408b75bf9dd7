//! A single value in the user's terms.

use std::borrow::Cow;

/// A single value of a report, in the file's own unit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Datum<'a> {
    /// There is none.
    Empty,
    /// A name or a word.
    Text(Cow<'a, str>),
    /// A whole number.
    Integer(i64),
    /// An exact decimal.
    Decimal(String),
    /// A clock time in ISO 8601.
    Clock(String),
    /// Yes or no.
    Flag(bool),
}
