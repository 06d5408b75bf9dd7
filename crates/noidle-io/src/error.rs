//! One error type, whose message names the place and the cause.

use std::fmt::Display;
use std::io;

use crate::text::printable;

/// Bad input, a bad option, or a file that cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{place}{}{cause}", if place.is_empty() { "" } else { ": " })]
pub struct Error {
    place: String,
    cause: String,
    io_kind: Option<io::ErrorKind>,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// The operating system's reason, if that is what failed.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }

    pub(crate) fn new(cause: impl Display) -> Self {
        Self::at("", cause)
    }

    pub(crate) fn at(place: impl Display, cause: impl Display) -> Self {
        let clean = |text: String| printable(&text).into_owned();
        Self { place: clean(place.to_string()), cause: clean(cause.to_string()), io_kind: None }
    }

    pub(crate) fn at_line(line: usize, cause: impl Display) -> Self {
        Self::at(format_args!("line {line}"), cause)
    }

    pub(crate) fn io(action: &str, error: &io::Error) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::new(format_args!("cannot {action}: {error}")) }
    }

    /// Puts a wider place, such as a file, in front.
    pub(crate) fn within(mut self, outer: impl Display) -> Self {
        let outer = outer.to_string();
        let separator = if self.place.is_empty() || outer.is_empty() { "" } else { ", " };
        self.place = format!("{}{separator}{}", printable(&outer), self.place);
        self
    }
}
