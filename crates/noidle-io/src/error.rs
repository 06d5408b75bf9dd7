//! One error type, whose message names the place and the cause of each problem found.

use std::fmt::{self, Display};
use std::io;
use std::sync::Arc;

use crate::model::account::Account;
use crate::text::printable;

/// Bad input, a bad option, or a file that cannot be read or written.
///
/// It prints as a line for each problem. Lines that begin with `warning: ` would not have stopped the
/// reading.
#[derive(Debug)]
pub struct Error {
    lines: Vec<Line>,
    io_kind: Option<io::ErrorKind>,
    /// How far the file was understood.
    pub(crate) account: Option<Arc<Account>>,
}

#[derive(Debug)]
struct Line {
    place: String,
    cause: String,
    is_warning: bool,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Line {
    fn new(place: impl Display, cause: impl Display, is_warning: bool) -> Self {
        let clean = |text: String| printable(&text).into_owned();
        Self { place: clean(place.to_string()), cause: clean(cause.to_string()), is_warning }
    }
}

impl Error {
    /// The operating system's reason, if that is what failed.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.io_kind
    }

    pub(crate) fn new(cause: impl Display) -> Self {
        Self::at("", cause)
    }

    pub(crate) fn at(place: impl Display, cause: impl Display) -> Self {
        Self { lines: vec![Line::new(place, cause, false)], io_kind: None, account: None }
    }

    pub(crate) fn at_line(line: usize, cause: impl Display) -> Self {
        Self::at(format_args!("line {line}"), cause)
    }

    pub(crate) fn io(action: &str, error: &io::Error) -> Self {
        Self { io_kind: Some(error.kind()), ..Self::new(format_args!("cannot {action}: {error}")) }
    }

    /// Every problem in the account, then `last`, the one that ended the reading, and then the warnings.
    pub(crate) fn of_account(account: Account, last: Option<Self>, is_strict: bool) -> Self {
        let faults = account.faults.iter().map(|fault| Line::new(&fault.spot.words, &fault.text, false));
        let warnings =
            account.warnings.iter().map(|doubt| Line::new(&doubt.spot.words, &doubt.text, !is_strict));
        let lines = faults.chain(last.into_iter().flat_map(|last| last.lines)).chain(warnings).collect();
        Self { lines, io_kind: None, account: Some(account.into()) }
    }

    /// Puts a wider place, such as a file, in front.
    pub(crate) fn within(mut self, outer: impl Display) -> Self {
        let outer = outer.to_string();
        for line in &mut self.lines {
            let separator = if line.place.is_empty() || outer.is_empty() { "" } else { ", " };
            line.place = format!("{}{separator}{}", printable(&outer), line.place);
        }
        self
    }

    /// Adds another's problems to these.
    pub(crate) fn and(mut self, other: Self) -> Self {
        self.lines.extend(other.lines);
        self
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Line { place, cause, is_warning }) in self.lines.iter().enumerate() {
            let before = if index == 0 { "" } else { "\n" };
            let kind = if *is_warning { "warning: " } else { "" };
            write!(formatter, "{before}{kind}{place}{}{cause}", if place.is_empty() { "" } else { ": " })?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// Every value, or the problems of the first few that have any.
pub(crate) fn all_or_errors<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut values, mut errors) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => errors.push(error),
        }
        if errors.len() == 10 {
            break;
        }
    }
    errors.into_iter().reduce(Error::and).map_or(Ok(values), Err)
}
