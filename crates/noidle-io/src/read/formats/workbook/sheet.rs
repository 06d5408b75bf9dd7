//! Makes a table of a sheet's cells, whatever its format: dates, units, formulas and merged cells.

use std::collections::BTreeSet;
use std::ops::Range;

use calamine::{Data, ExcelDateTime};

use super::number_format::Shown;
use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::read::table::{Cell, CellKind, Making, Table};

const MOST_CELLS: usize = 16_000_000;
const MOST_TEXT: usize = 256 << 20;
const MOST_MERGES: usize = 2_000_000;

/// What is left of the limits on a whole workbook.
#[derive(Clone, Copy)]
pub struct Allowance {
    cells: usize,
    text: usize,
}

impl Default for Allowance {
    fn default() -> Self {
        Self { cells: MOST_CELLS, text: MOST_TEXT }
    }
}

impl Allowance {
    /// Fails before cells that are only announced are made.
    pub fn check(&self, cells: usize, text: usize) -> Result<()> {
        if cells <= self.cells && text <= self.text {
            return Ok(());
        }
        Err(Error::new(
            "the workbook is beyond the limit of 16 million filled cells or 256 MiB of text; use CSV",
        ))
    }

    fn spend(&mut self, cells: usize, text: usize) -> Result<()> {
        self.check(cells, text)?;
        (self.cells, self.text) = (self.cells - cells, self.text - text);
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formula {
    /// What is stored with it, if anything, is not its value.
    Uncalculated,
    ColumnSum,
    Other,
}

/// Rows by number and columns by index.
#[derive(Clone, Debug)]
pub struct Merge {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
}

pub struct Sheet {
    table: Table,
    pub allowance: Allowance,
    merges: Vec<Merge>,
    /// The cells whose formulas give 0, until one is found that gives anything else.
    zeros: Option<Vec<usize>>,
}

impl Sheet {
    pub fn new(name: &str, is_hidden: bool, mut allowance: Allowance) -> Result<Self> {
        // Each sheet costs as much as some cells do, even if it is empty.
        allowance.spend(50, name.len())?;
        let mut table = Table::new("row");
        (table.facts.name, table.facts.is_hidden) = (Some(name.to_owned()), is_hidden);
        Ok(Self { table, allowance, merges: Vec::new(), zeros: Some(Vec::new()) })
    }

    pub fn hide_rows(&mut self, rows: Range<usize>) {
        extend(&mut self.table.facts.hidden_rows, rows);
    }

    pub fn hide_columns(&mut self, columns: Range<usize>) {
        extend(&mut self.table.facts.hidden_columns, columns);
    }

    pub fn merge(&mut self, merge: Merge) -> Result<()> {
        if self.merges.len() == MOST_MERGES {
            return Err(Error::new("the sheet is beyond the limit of 2 million merged ranges"));
        }
        self.merges.push(merge);
        Ok(())
    }

    /// Cells come in reading order, with rows from 1 and columns from 0.
    pub fn push(
        &mut self,
        (row, column): (usize, usize),
        value: &Data,
        shown: Shown,
        formula: Option<Formula>,
    ) -> Result<()> {
        let (index, length, table) = (self.table.cell_count(), self.table.text_length(), &mut self.table);
        let (kind, text) = match value {
            _ if formula == Some(Formula::Uncalculated) => (
                CellKind::Unreadable,
                "the formula has no saved value; open the workbook in a spreadsheet, recalculate and save it"
                    .into(),
            ),
            Data::Float(number) => with_unit(table.shown(*number), shown),
            Data::Int(number) => with_unit(number, shown),
            Data::DateTime(time) => date_cell(time, shown),
            Data::DateTimeIso(text) => (CellKind::Text, as_shown(text, shown)),
            Data::Error(error) => (CellKind::Unreadable, format!("the cell holds the error {error}")),
            other => (CellKind::Text, other.to_string()),
        };
        table.push(row, column, kind, &text)?;
        self.allowance.spend(table.cell_count() - index, table.text_length() - length)?;
        if let Some(formula) = formula.filter(|_| table.cell_count() > index && kind != CellKind::Unreadable)
        {
            match &mut self.zeros {
                Some(zeros) if text.split(' ').next().is_some_and(|number| number.parse() == Ok(0.0)) => {
                    zeros.push(index)
                }
                _ => self.zeros = None,
            }
            if formula == Formula::ColumnSum {
                table.mark(index, Making::ColumnSum);
            }
        }
        Ok(())
    }

    /// The table, and what is left for the next sheet.
    pub fn finish(mut self) -> Result<(Table, Allowance)> {
        self.zeros.iter().flatten().for_each(|&index| self.table.mark(index, Making::DoubtfulZero));
        let table = if self.merges.is_empty() { self.table } else { self.with_merges_filled()? };
        Ok((table, self.allowance))
    }

    /// A merged value stands in each of its cells, but only in rows and columns that hold something anyway.
    fn with_merges_filled(&mut self) -> Result<Table> {
        let (table, rows) = (&self.table, 0..self.table.row_count());
        ensure_room(table.text_length() + 16 * table.cell_count())?;
        let used: BTreeSet<usize> =
            rows.clone().flat_map(|row| table.row(row)).map(|cell| cell.column).collect();
        self.merges.sort_by_key(|merge| merge.rows.start);
        let (mut coming, mut open) = (self.merges.iter().peekable(), Vec::<(&Merge, Cell)>::new());
        let (mut filled, mut cells) = (table.emptied(), Vec::new());
        for row in rows {
            let number = table.row_number(row);
            open.retain(|(merge, _)| merge.rows.contains(&number));
            while let Some(merge) = coming.next_if(|merge| merge.rows.start <= number) {
                let is_here = merge.rows.start == number && !merge.columns.is_empty();
                open.extend(
                    table.cell(row, merge.columns.start).filter(|_| is_here).map(|cell| (merge, cell)),
                );
            }
            cells.clear();
            for &(merge, first) in &open {
                for &column in used.range(merge.columns.clone()) {
                    self.allowance.spend(1, first.text.len())?;
                    let making = match (number == merge.rows.start, column == first.column) {
                        (true, true) => first.making,
                        (true, false) => Making::MergedAcross,
                        (false, _) => Making::MergedDown,
                    };
                    cells.push(Cell { column, making, ..first });
                }
            }
            // What a merge covers cannot be seen, so the merge wins.
            cells.extend(table.row(row));
            cells.sort_by_key(|cell| cell.column);
            cells.dedup_by_key(|cell| cell.column);
            cells.iter().try_for_each(|&cell| filled.push_cell(number, cell))?;
        }
        Ok(filled)
    }
}

fn extend(ranges: &mut Vec<Range<usize>>, range: Range<usize>) {
    match ranges.last_mut() {
        Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
        _ => ranges.push(range),
    }
}

fn with_unit(number: impl ToString, shown: Shown) -> (CellKind, String) {
    match shown.unit {
        Some(unit) => (CellKind::Amount, format!("{} {}", number.to_string(), unit.symbol())),
        None => (CellKind::Number, number.to_string()),
    }
}

/// Whether midnight is a time of day is told by what the cell shows, not by how it is stored.
fn as_shown(iso: &str, shown: Shown) -> String {
    match iso.split_once('T') {
        Some((date, time)) if !shown.has_time && time.chars().all(|next| "0:.".contains(next)) => date.into(),
        None if shown.has_time && !iso.contains(':') => format!("{iso} 00:00"),
        _ => iso.into(),
    }
}

/// A spreadsheet keeps times as fractions of a day, good to the millisecond.
fn date_cell(time: &ExcelDateTime, shown: Shown) -> (CellKind, String) {
    let days = time.as_f64();
    // No plan is dated 1900: that is a length of time in a date's format.
    if time.is_duration() || days < 366.0 {
        return (CellKind::Seconds, format!("{:.3}", days * 86_400.0));
    }
    if !(0.0..2_958_466.0).contains(&days) {
        return (CellKind::Unreadable, "the date is beyond the calendar".into());
    }
    let (year, month, day, hour, minute, second, millisecond) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    if days.fract() == 0.0 && !shown.has_time {
        return (CellKind::Text, date);
    }
    let fraction = if millisecond == 0 { String::new() } else { format!(".{millisecond:03}") };
    (CellKind::Text, format!("{date} {hour:02}:{minute:02}:{second:02}{fraction}"))
}
