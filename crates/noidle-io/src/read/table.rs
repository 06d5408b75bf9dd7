//! Rows of cells: the common form of CSV files, sheets, JSON and data frames.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::model::account::Spot;
use crate::model::plan::Claim;
use crate::text::{is_among, quoted};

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
    /// A number as for [`CellKind::Number`], a space, and a unit of time.
    Amount,
    /// A clock time from a source that has no dates without one, so that midnight may stand for a date alone.
    Timestamp,
}

/// How a cell came by its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Making {
    #[default]
    Typed,
    /// It is merged with the cell to its left.
    MergedAcross,
    /// It is merged with the cell above it.
    MergedDown,
    /// A formula adds up other cells of its column.
    ColumnSum,
    /// A formula gives 0, on a sheet where no formula gives anything else.
    DoubtfulZero,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell<'a> {
    pub column: usize,
    pub kind: CellKind,
    pub making: Making,
    pub text: &'a str,
}

#[derive(Clone, Copy, Debug)]
struct StoredCell {
    end: u32,
    column: u32,
    kind: CellKind,
    making: Making,
}

/// What is known of a table besides its cells.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// The sheet's name or the instance's label.
    pub name: Option<String>,
    /// What separates the cells, if they came from text.
    pub separator: Option<Separator>,
    pub is_json: bool,
    pub is_hidden: bool,
    /// By number, in rising order.
    pub hidden_rows: Vec<Range<usize>>,
    /// By index, in rising order.
    pub hidden_columns: Vec<Range<usize>>,
    /// Whether a binary fraction lost digits beyond the fifteenth.
    pub has_rounded: bool,
    /// The objective that a plan in JSON claims.
    pub claim: Option<Claim>,
    /// The members of a JSON object beside its rows, and whether each holds several values.
    pub other_members: Vec<(String, bool)>,
    /// The zone that the cells' offsets came from.
    pub zone: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    Character(u8),
    /// Runs of two or more spaces, between cells that may hold single ones.
    WideSpace,
    Space,
}

/// Only the cells that hold something are stored, so a far-off cell costs no more than a near one.
#[derive(Clone, Debug)]
pub struct Table {
    text: String,
    cells: Vec<StoredCell>,
    /// Each row's first cell, and its number in the file. Empty rows are left out.
    rows: Vec<(u32, u32)>,
    pub(crate) row_word: &'static str,
    pub(crate) is_transposed: bool,
    pub(crate) facts: Facts,
}

impl<'a> Cell<'a> {
    pub fn text(text: &'a str) -> Self {
        Self { column: 0, kind: CellKind::Text, making: Making::Typed, text }
    }

    /// Whether it could be a time, by its first character.
    #[inline]
    pub fn is_value(&self) -> bool {
        looks_like_value(self.text)
    }

    pub fn is_merged(&self) -> bool {
        matches!(self.making, Making::MergedAcross | Making::MergedDown)
    }
}

#[inline]
pub(crate) fn looks_like_value(text: &str) -> bool {
    let rest = text.trim_start_matches(['-', '+', '.', '\'', '−', '*']);
    rest.strip_prefix("PT").unwrap_or(rest).starts_with(char::is_numeric)
}

impl Table {
    /// An empty table whose rows are called by this word in messages, such as `row` or `line`.
    pub fn new(row_word: &'static str) -> Self {
        let (text, cells, rows, facts) = Default::default();
        Self { text, cells, rows, row_word, is_transposed: false, facts }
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
        if kind == CellKind::Text && is_error_value(text) {
            return self.push(row, column, CellKind::Unreadable, &format!("the cell holds the error {text}"));
        }
        self.push_cell(row, Cell { column, kind, making: Making::Typed, text })
    }

    /// Adds a binary fraction as the decimal that it stands for, to the 15 digits that a spreadsheet
    /// shows. A report says so if that dropped further digits.
    pub fn push_float(&mut self, row: usize, column: usize, value: f64) -> Result<()> {
        let shown = self.shown(value);
        self.push(row, column, CellKind::Number, &shown.to_string())
    }

    /// Names the zone, such as `Europe/Warsaw`, that the cells' offsets came from. Results are given in it.
    /// Of several, the first stands.
    pub fn set_time_zone(&mut self, name: &str) {
        self.facts.zone.get_or_insert_with(|| name.to_owned());
    }

    pub(crate) fn shown(&mut self, value: f64) -> f64 {
        let shown: f64 =
            if value.fract() == 0.0 { value } else { format!("{value:.14e}").parse().unwrap_or(value) };
        self.facts.has_rounded |= value.is_finite() && shown != value;
        shown
    }

    pub(crate) fn push_cell(&mut self, row: usize, Cell { column, kind, making, text }: Cell) -> Result<()> {
        let text_length = self.text.len() + text.len();
        let is_beyond = self.cells.len() == MOST_CELLS || text_length > 1 << 31 || column >= MOST_CELLS;
        let Some(row) = u32::try_from(row).ok().filter(|_| !is_beyond) else {
            return Err(Error::new(format!(
                "the table is beyond the limit of {MOST_CELLS} cells or 2 GiB of text"
            )));
        };
        if self.cells.len() == self.cells.capacity() || text_length > self.text.capacity() {
            ensure_room(
                2 * (text_length + self.cells.len() * size_of::<StoredCell>() + self.rows.len() * 8),
            )?;
        }
        if self.rows.last().is_none_or(|&(_, number)| number != row) {
            self.rows.push((self.cells.len() as u32, row));
        } else if self.cells.last().is_some_and(|last| last.column as usize >= column) {
            return Err(Error::at(self.row_place(self.rows.len() - 1), "the cells are out of order"));
        }
        self.text.push_str(text);
        self.cells.push(StoredCell { end: text_length as u32, column: column as u32, kind, making });
        Ok(())
    }

    /// Says how a cell, counted in reading order, was made.
    pub(crate) fn mark(&mut self, index: usize, making: Making) {
        self.cells[index].making = making;
    }

    /// A table with the same facts and no cells.
    pub(crate) fn emptied(&self) -> Self {
        Self { facts: self.facts.clone(), is_transposed: self.is_transposed, ..Self::new(self.row_word) }
    }

    pub(crate) fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn text_length(&self) -> usize {
        self.text.len()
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

    pub(crate) fn row_number(&self, row: usize) -> usize {
        self.rows[row].1 as usize
    }

    /// The columns of a turned table are the file's rows, and have their numbers.
    pub(crate) fn column_number(&self, column: usize) -> usize {
        column + usize::from(!self.is_transposed)
    }

    /// Whether an empty row comes just before this one.
    pub(crate) fn follows_gap(&self, row: usize) -> bool {
        row > 0 && self.rows[row].1 > self.rows[row - 1].1 + 1
    }

    pub(crate) fn is_spaced(&self) -> bool {
        matches!(self.facts.separator, Some(Separator::WideSpace | Separator::Space))
    }

    pub(crate) fn is_row_hidden(&self, row: usize) -> bool {
        is_within(&self.facts.hidden_rows, self.row_number(row))
    }

    pub(crate) fn is_column_hidden(&self, column: usize) -> bool {
        is_within(&self.facts.hidden_columns, column)
    }

    /// Rows as columns. Messages still name places as they are in the file.
    pub(crate) fn transposed(&self, rows: Range<usize>) -> Result<Self> {
        ensure_room(self.cells.len() * size_of::<(usize, Cell)>() * 2)?;
        let mut cells: Vec<_> = rows.flat_map(|row| self.row(row).map(move |cell| (row, cell))).collect();
        cells.sort_by_key(|(_, cell)| cell.column);
        let mut turned = Self { is_transposed: true, ..self.emptied() };
        turned.facts.hidden_rows =
            self.facts.hidden_columns.iter().map(|range| range.start + 1..range.end + 1).collect();
        turned.facts.hidden_columns.clone_from(&self.facts.hidden_rows);
        for (row, cell) in cells {
            let making = match cell.making {
                Making::MergedAcross => Making::MergedDown,
                Making::MergedDown => Making::MergedAcross,
                Making::ColumnSum => Making::Typed,
                other => other,
            };
            turned.push_cell(cell.column + 1, Cell { column: self.row_number(row), making, ..cell })?;
        }
        Ok(turned)
    }

    pub(crate) fn row_place(&self, row: usize) -> String {
        format!("{} {}", if self.is_transposed { "column" } else { self.row_word }, self.row_number(row))
    }

    pub(crate) fn column_place(&self, column: usize) -> String {
        format!(
            "{} {}",
            if self.is_transposed { self.row_word } else { "column" },
            self.column_number(column)
        )
    }

    pub(crate) fn row_spot(&self, row: usize) -> Spot {
        self.numbered(Some(row), None, self.row_place(row))
    }

    /// A cell, or with no row a column, with its heading if it has one.
    pub(crate) fn spot(&self, row: Option<usize>, column: usize, heading: &str) -> Spot {
        let mut words = self.column_place(column);
        if !heading.is_empty() && heading != words {
            words = format!("{words} ({})", quoted(heading));
        }
        let above = row.map(|row| self.row_place(row) + ", ").unwrap_or_default();
        self.numbered(row, Some(column), above + &words)
    }

    fn numbered(&self, row: Option<usize>, column: Option<usize>, words: String) -> Spot {
        let (row, column) =
            (row.map(|row| self.row_number(row)), column.map(|index| self.column_number(index)));
        let (row, column) = if self.is_transposed { (column, row) } else { (row, column) };
        Spot { row, column, words }
    }

    fn cell_range(&self, row: usize) -> Range<usize> {
        self.rows[row].0 as usize..self.rows.get(row + 1).map_or(self.cells.len(), |next| next.0 as usize)
    }

    #[inline]
    fn stored(&self, index: usize) -> Cell<'_> {
        let start = index.checked_sub(1).map_or(0, |before| self.cells[before].end as usize);
        let StoredCell { end, column, kind, making } = self.cells[index];
        Cell { column: column as usize, kind, making, text: &self.text[start..end as usize] }
    }
}

fn is_within(ranges: &[Range<usize>], value: usize) -> bool {
    ranges.get(ranges.partition_point(|range| range.end <= value)).is_some_and(|range| range.contains(&value))
}

/// What spreadsheets write for a formula that failed, in their commoner languages, or for a column too
/// narrow.
fn is_error_value(text: &str) -> bool {
    const ERRORS: &str = "N/A NA NV N/D N/B ND REF BEZUG ADR DIV/0 DZIEL/0 VALUE WERT ARG VALEUR VALOR NAME NAZWA NOM \
         NOMBRE NUM ZAHL LICZBA NULL SPILL CALC ERROR";
    match text.strip_prefix('#') {
        Some(rest) => {
            is_among(rest.trim_matches(['!', '?', '¡', '¿']), ERRORS)
                || (rest.len() >= 3 && rest.bytes().all(|byte| byte == b'#'))
        }
        None => text.strip_prefix("Err:").is_some_and(|code| code.parse::<u16>().is_ok()),
    }
}
