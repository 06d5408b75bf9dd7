//! Rows of cells: the common form of CSV files, sheets, JSON and data frames.

use std::fmt::Write;

use crate::error::{Error, Result};
use crate::text::quoted;

const MOST_CELLS: usize = 100_000_000;

/// What a cell's text is known to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellKind {
    /// Anything, as typed.
    Text,
    /// A number with a decimal point and no thousands separator.
    Number,
    /// A length of time, as a number of seconds.
    Seconds,
    /// No value can be had; the text says why.
    Unreadable,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell<'a> {
    pub column: usize,
    pub kind: CellKind,
    pub text: &'a str,
}

#[derive(Clone, Copy, Debug)]
struct StoredCell {
    end: usize,
    column: u32,
    kind: CellKind,
}

/// Only the cells that hold something are stored, so a far-off cell costs no more than a near one.
#[derive(Clone, Debug)]
pub struct Table {
    text: String,
    cells: Vec<StoredCell>,
    /// Each row's first cell, and its number in the file. Empty rows are left out.
    rows: Vec<(usize, usize)>,
    row_word: &'static str,
    is_transposed: bool,
    /// The sheet's name or the instance's label.
    pub(crate) name: Option<String>,
    /// What separates the cells, if they came from text.
    pub(crate) separator: Option<u8>,
    pub(crate) is_hidden: bool,
    /// Whether a binary fraction lost digits beyond the fifteenth.
    pub(crate) has_rounded: bool,
    /// The objective that a plan in JSON claims.
    pub(crate) claimed_objective: Option<String>,
}

impl Table {
    /// An empty table whose rows are called by this word in messages, such as `row` or `line`.
    pub fn new(row_word: &'static str) -> Self {
        let (text, cells, rows) = Default::default();
        Self {
            text,
            cells,
            rows,
            row_word,
            is_transposed: false,
            name: None,
            separator: None,
            is_hidden: false,
            has_rounded: false,
            claimed_objective: None,
        }
    }

    /// Adds a cell; cells must come in reading order. Rows are numbered as messages should name them,
    /// and columns from 0. Clock times are text in ISO 8601.
    pub fn push(&mut self, row: usize, column: usize, kind: CellKind, text: &str) -> Result<()> {
        let text = text.trim_matches(|character: char| {
            character.is_whitespace() || matches!(character, '\u{FEFF}' | '\u{200B}')
        });
        if text.is_empty() {
            return Ok(());
        }
        if self.cells.len() == MOST_CELLS || self.text.len() > 1 << 31 || column >= MOST_CELLS {
            return Err(Error::new(format!(
                "the table is beyond the limit of {MOST_CELLS} cells or 2 GiB of text"
            )));
        }
        if self.rows.last().is_none_or(|&(_, number)| number != row) {
            self.rows.push((self.cells.len(), row));
        } else if self.cells.last().is_some_and(|last| last.column as usize >= column) {
            return Err(Error::at(self.row_place(self.rows.len() - 1), "the cells are out of order"));
        }
        self.text.push_str(text);
        self.cells.push(StoredCell { end: self.text.len(), column: column as u32, kind });
        Ok(())
    }

    /// Adds a binary fraction as the decimal that it stands for, to the 15 digits that a spreadsheet
    /// shows. A report says so if that dropped further digits.
    pub fn push_float(&mut self, row: usize, column: usize, value: f64) -> Result<()> {
        let shown: f64 =
            if value.fract() == 0.0 { value } else { format!("{value:.14e}").parse().unwrap_or(value) };
        self.has_rounded |= value.is_finite() && shown != value;
        self.push(row, column, CellKind::Number, &shown.to_string())
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn row(
        &self,
        row: usize,
    ) -> impl ExactSizeIterator<Item = Cell<'_>> + DoubleEndedIterator + Clone {
        self.cell_range(row).map(|index| self.stored(index))
    }

    #[inline]
    pub(crate) fn cell(&self, row: usize, column: usize) -> Option<Cell<'_>> {
        let range = self.cell_range(row);
        let found = self.cells[range.clone()].binary_search_by_key(&column, |cell| cell.column as usize);
        found.ok().map(|index| self.stored(range.start + index))
    }

    pub(crate) fn text(&self, row: usize, column: usize) -> Option<&str> {
        self.cell(row, column).map(|cell| cell.text)
    }

    /// Whether an empty row comes just before this one.
    pub(crate) fn follows_gap(&self, row: usize) -> bool {
        row > 0 && self.rows[row].1 > self.rows[row - 1].1 + 1
    }

    /// Rows as columns. Messages still name places as they are in the file.
    pub(crate) fn transposed(&self, first_row: usize) -> Result<Self> {
        let mut cells: Vec<_> = (first_row..self.row_count())
            .flat_map(|row| self.row(row).map(move |cell| (row, cell)))
            .collect();
        cells.sort_by_key(|(_, cell)| cell.column);
        let mut turned = Self {
            is_transposed: true,
            name: self.name.clone(),
            separator: self.separator,
            has_rounded: self.has_rounded,
            ..Self::new(self.row_word)
        };
        for (row, cell) in cells {
            turned.push(cell.column + 1, self.rows[row].1, cell.kind, cell.text)?;
        }
        Ok(turned)
    }

    pub(crate) fn row_place(&self, row: usize) -> String {
        format!("{} {}", if self.is_transposed { "column" } else { self.row_word }, self.rows[row].1)
    }

    pub(crate) fn column_place(&self, column: usize) -> String {
        if self.is_transposed {
            format!("{} {column}", self.row_word)
        } else {
            format!("column {}", column + 1)
        }
    }

    pub(crate) fn error(
        &self,
        row: usize,
        column: usize,
        heading: &str,
        cause: impl std::fmt::Display,
    ) -> Error {
        let mut place = format!("{}, {}", self.row_place(row), self.column_place(column));
        if !heading.is_empty() && heading != self.column_place(column) {
            let _ = write!(place, " ({})", quoted(heading));
        }
        Error::at(place, cause)
    }

    fn cell_range(&self, row: usize) -> std::ops::Range<usize> {
        self.rows[row].0..self.rows.get(row + 1).map_or(self.cells.len(), |next| next.0)
    }

    #[inline]
    fn stored(&self, index: usize) -> Cell<'_> {
        let (start, cell) =
            (index.checked_sub(1).map_or(0, |before| self.cells[before].end), self.cells[index]);
        Cell { column: cell.column as usize, kind: cell.kind, text: &self.text[start..cell.end] }
    }
}
