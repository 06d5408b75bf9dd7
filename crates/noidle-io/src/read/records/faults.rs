//! Gathers the faults of a table's cells, so that all are reported at once and a column's like ones as one.

use super::columns::Column;
use crate::model::account::{Account, Remark};
use crate::read::table::{CellKind, Table};
use crate::text::quoted;

const MOST_NAMED: usize = 10;
const MOST_KINDS: usize = 60;

pub struct Faults<'a> {
    table: &'a Table,
    kinds: Vec<Kind<'a>>,
}

struct Kind<'a> {
    column: &'a Column,
    cause: String,
    /// Whether the cause is said of the cell's text.
    quotes_cell: bool,
    rows: Vec<usize>,
    count: usize,
}

impl<'a> Faults<'a> {
    pub fn new(table: &'a Table) -> Self {
        Self { table, kinds: Vec::new() }
    }

    /// The cause follows the cell's text, as "is negative" does.
    pub fn of_text(&mut self, row: usize, column: &'a Column, cause: &str) {
        match self.table.cell(row, column.index) {
            Some(cell) if cell.kind == CellKind::Unreadable => self.add(row, column, cell.text, false),
            _ => self.add(row, column, cause, true),
        }
    }

    pub fn at(&mut self, row: usize, column: &'a Column, cause: &str) {
        self.add(row, column, cause, false);
    }

    /// The cell's text, unless it is empty or holds an error, which is then a fault.
    pub fn text(&mut self, row: usize, column: &'a Column) -> Option<&'a str> {
        let cell = self.table.cell(row, column.index)?;
        if cell.kind == CellKind::Unreadable {
            self.add(row, column, cell.text, false);
        }
        (cell.kind != CellKind::Unreadable).then_some(cell.text)
    }

    /// As `text`, but an empty cell is a fault too.
    pub fn required_text(&mut self, row: usize, column: &'a Column, cause: &str) -> &'a str {
        if self.table.cell(row, column.index).is_none() {
            self.at(row, column, cause);
        }
        self.text(row, column).unwrap_or("")
    }

    pub fn is_empty(&self) -> bool {
        self.kinds.is_empty()
    }

    fn add(&mut self, row: usize, column: &'a Column, cause: &str, quotes_cell: bool) {
        let known =
            self.kinds.iter().position(|kind| kind.column.index == column.index && kind.cause == cause);
        if known.is_none() && self.kinds.len() < MOST_KINDS {
            self.kinds.push(Kind { column, cause: cause.to_owned(), quotes_cell, rows: vec![row], count: 1 });
        } else if let Some(kind) = known.map(|place| &mut self.kinds[place]) {
            kind.rows.extend((kind.count < MOST_NAMED).then_some(row));
            kind.count += 1;
        }
    }

    pub fn first_in(&self, column: &Column) -> Option<Remark> {
        self.kinds.iter().find(|kind| kind.column.index == column.index).map(|kind| kind.remark(self.table))
    }

    pub fn enter(mut self, account: &mut Account) {
        self.kinds.sort_by_key(|kind| (kind.rows[0], kind.column.index));
        self.kinds
            .iter()
            .map(|kind| kind.remark(self.table))
            .for_each(|fault| account.fault(fault.spot, fault.text));
    }
}

impl Kind<'_> {
    fn remark(&self, table: &Table) -> Remark {
        let Self { column, cause, quotes_cell, rows, count } = self;
        let cell = |row: usize| table.text(row, column.index).filter(|_| *quotes_cell).map(quoted);
        let mut text = cell(rows[0]).map_or(cause.clone(), |cell| format!("{cell} {cause}"));
        let other =
            |&row: &usize| cell(row).map_or(String::new(), |cell| cell + " on ") + &table.row_place(row);
        if *count > 1 {
            let more = if *count > rows.len() {
                format!(", and {} more", count - rows.len())
            } else {
                String::new()
            };
            text +=
                &format!(" (likewise {}{more})", rows[1..].iter().map(other).collect::<Vec<_>>().join(", "));
        }
        Remark { spot: column.spot(table, Some(rows[0])), text }
    }
}
