//! Enters a table's columns in the account, and keeps the cells of those that were not read.

use std::borrow::Cow;

use super::columns::{Column, Layout};
use crate::error::Result;
use crate::model::account::{Account, ColumnUse, Spot};
use crate::model::origin::{Origin, OtherColumn};
use crate::model::scale::{Kind, Scale};
use crate::read::table::{Cell, CellKind, Making, Table};
use crate::text::{counted, listed, quoted};

/// What a column was read as, and in what unit.
pub type Use = (String, Option<&'static str>);

/// For each column of the layout that has no role, the jobs' rows in which it is filled.
pub fn filled_rows(table: &Table, rows: &[usize], layout: &Layout) -> Vec<Vec<usize>> {
    let mut filled = vec![Vec::new(); layout.columns.len()];
    for &row in rows.iter().filter(|_| layout.columns.iter().any(|column| column.role.is_none())) {
        let places = table.row(row).filter_map(|cell| layout.place_of(cell.column));
        places
            .filter(|&place| layout.columns[place].role.is_none())
            .for_each(|place| filled[place].push(row));
    }
    filled
}

/// The table from this row on, turned on its side. What stands above is set aside.
pub fn turned(table: &Table, first_row: usize, account: &mut Account) -> Result<Table> {
    let above: usize = (0..first_row).map(|row| table.row(row).len()).sum();
    (account.cells.titles, account.cells.filled) = (above, account.cells.filled + above);
    account.notes.push("Each column of the file is a job.".into());
    table.transposed(first_row..table.row_count())
}

pub fn enter_table(table: &Table, account: &mut Account) {
    (account.row_word, account.is_transposed) = (table.row_word, table.is_transposed);
    account.cells.filled += table.cell_count();
    enter_members(table, account);
}

pub fn enter_columns(
    table: &Table,
    rows: &[usize],
    layout: &Layout,
    used_as: impl Fn(&Column) -> Option<Use>,
    account: &mut Account,
) {
    account.header_rows = layout.header.iter().map(|&row| table.row_number(row)).collect();
    account.cells.headings = layout.header.iter().map(|&row| table.row(row).len()).sum();
    account.set_aside.sort_by_key(|row| row.number);
    let mut counts = vec![0; layout.columns.len()];
    rows.iter()
        .flat_map(|&row| table.row(row))
        .filter_map(|cell| layout.place_of(cell.column))
        .for_each(|place| counts[place] += 1);
    for (column, cells) in layout.columns.iter().zip(counts) {
        let reason = match column.reason {
            _ if column.is_chosen => "--column leaves it out",
            Some(reason) => reason,
            None if column.is_headed => "its heading names no role",
            None => "it has no heading",
        };
        let (role, unit) = used_as(column).unzip();
        if let Some(role) = role.as_ref().filter(|_| !column.is_chosen) {
            warn_of_making(
                table,
                rows,
                column,
                role.trim_end_matches(|last: char| !last.is_alphabetic()),
                account,
            );
        }
        let (number, heading) = (table.column_number(column.index), column.heading.clone());
        account.columns.push(ColumnUse {
            number,
            heading,
            role: role.ok_or_else(|| reason.into()),
            unit: unit.flatten(),
            cells,
        });
    }
    let is_total = |reason: &str| reason.starts_with("a total");
    let totals: Vec<_> = account
        .set_aside
        .iter()
        .filter(|row| is_total(row.reason))
        .map(|row| row.number.to_string())
        .collect();
    if !totals.is_empty() {
        let word = if table.is_transposed { "column" } else { table.row_word };
        let word = format!("{word}{}", if totals.len() > 1 { "s" } else { "" });
        account.notes.push(format!(
            "Passed over {}: {word} {}.",
            counted(totals.len(), "total"),
            listed(totals.iter())
        ));
    }
}

/// Enters what a JSON object holds beside its jobs.
fn enter_members(table: &Table, account: &mut Account) {
    for (name, _) in table.facts.other_members.iter().filter(|member| !member.1) {
        account.notes.push(format!("The member {} was not read.", quoted(name)));
    }
    for (name, _) in table.facts.other_members.iter().filter(|member| member.1) {
        let text = "it was not read; what holds for a job belongs among the job's own members";
        account.warn(Spot::named(format!("member {}", quoted(name))), text);
    }
}

/// Warns of what a column that is read does not show: that it is hidden, shared between jobs, or perhaps
/// uncalculated.
fn warn_of_making(table: &Table, rows: &[usize], column: &Column, role: &str, account: &mut Account) {
    let confirm = format!("confirm that with --column {role}={}", column.flag_name(table));
    if table.is_column_hidden(column.index) {
        let text = format!(
            "it is hidden, but was read as the {role}; {confirm}, or use --column ignore={}",
            column.flag_name(table)
        );
        account.warn(column.spot(table, None), text);
    }
    if table.facts.separator.is_some() {
        return;
    }
    let first = |making: Making| {
        rows.iter()
            .copied()
            .find(|&row| table.cell(row, column.index).is_some_and(|cell| cell.making == making))
    };
    if let Some(row) = first(Making::DoubtfulZero) {
        let text = format!(
            "its formula gives 0, like every formula on the sheet, so it may never have been \
             calculated; recalculate and save the workbook, or {confirm}"
        );
        account.warn(column.spot(table, Some(row)), text);
    }
    if let Some(row) = first(Making::MergedDown).filter(|_| role == "duration") {
        account.warn(
            column.spot(table, Some(row)),
            format!(
                "it is merged with the cell above, and each of the jobs was given the whole time; {confirm}"
            ),
        );
    }
}

pub fn origin(table: &Table, rows: &[usize], layout: &Layout, filled: &[Vec<usize>]) -> Origin {
    let others =
        layout.columns.iter().zip(filled).filter(|(column, _)| column.role.is_none() && column.is_headed);
    let columns = others.map(|(column, rows)| {
        let readable = |&row: &usize| {
            Some((row, table.cell(row, column.index).filter(|cell| cell.kind != CellKind::Unreadable)?))
        };
        let cells = || rows.iter().filter_map(readable);
        // What would not be written back the same, such as 007, is a code.
        let is_number = |text: &str| {
            text.parse::<f64>().is_ok_and(|number| number.is_finite() && number.to_string() == text)
        };
        OtherColumn {
            heading: column.heading.clone(),
            rows: cells().map(|(row, _)| table.row_number(row) as u32).collect(),
            texts: cells().map(|(_, cell)| as_shown(cell)).collect(),
            is_numeric: cells().all(|(_, cell)| {
                is_number(cell.text) && (cell.kind == CellKind::Number || table.facts.separator.is_some())
            }),
        }
    });
    let rows: Vec<u32> = rows.iter().map(|&row| table.row_number(row) as u32).collect();
    Origin { rows: rows.into(), columns: columns.collect::<Vec<_>>().into() }
}

/// A time cell is held in seconds, but was seen as hours and minutes.
fn as_shown(cell: Cell<'_>) -> Cow<'_, str> {
    match cell.text.parse::<f64>().ok().filter(|_| cell.kind == CellKind::Seconds) {
        Some(seconds) => Scale { decimals: 0, kind: Kind::Hours }.length(seconds.round() as i64).into(),
        None => cell.text.into(),
    }
}
