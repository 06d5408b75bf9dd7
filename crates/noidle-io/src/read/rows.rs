//! Picks the rows that are jobs. A row is passed over only if it plainly is something else.

use super::formats::delimited::is_spaced;
use super::layout::{Layout, unnamed};
use super::roles::{Role, key};
use super::table::Table;
use crate::error::{Error, Result};
use crate::model::instance::Reading;
use crate::model::names::Names;
use crate::text::quoted;

const TOTAL_WORDS: [&str; 9] =
    ["total", "totals", "sum", "grandtotal", "razem", "suma", "summe", "gesamt", "totale"];

/// The jobs' rows. Columns that have cells but no heading are added to the layout.
pub fn job_rows(table: &Table, layout: &mut Layout, reading: &mut Reading) -> Result<Vec<usize>> {
    let width = layout.columns.iter().map(|column| column.index + 1).max().unwrap_or(0);
    let mut rows = Vec::with_capacity(table.row_count());
    for row in layout.first_row..table.row_count() {
        if is_decoration(table, row, layout) {
            continue;
        }
        let last = table.row(row).next_back().map_or(0, |cell| cell.column + 1);
        // In text, a cell too many or too few may have shifted the others.
        if (last > width && table.separator.is_some()) || (last < width && is_spaced(table)) {
            let hint = if last > width && table.separator == Some(b',') {
                "; a cell that holds a comma must be in quotes"
            } else {
                ""
            };
            return Err(Error::at(
                table.row_place(row),
                format!("there are {last} cells, but {width} columns{hint}"),
            ));
        }
        if layout.columns.len() < last.min(1000) {
            for cell in table.row(row) {
                if layout.columns.iter().all(|column| column.index != cell.column) {
                    layout.columns.push(unnamed(table, cell.column));
                }
            }
        }
        rows.push(row);
    }
    if let [ref others @ .., last] = rows[..]
        && others.len() >= 2
        && is_total(table, last, others, layout)
    {
        reading.warnings.push(format!("The total on {} was passed over.", table.row_place(last)));
        rows.pop();
    }
    if rows.is_empty() {
        return Err(Error::new("there are no jobs under the header"));
    }
    Ok(rows)
}

/// A rule of dashes, a comment, or the header again.
fn is_decoration(table: &Table, row: usize, layout: &Layout) -> bool {
    let mut cells = table.row(row);
    let first = cells.clone().next().map_or("", |cell| cell.text);
    let is_comment = first.starts_with("# ")
        && (is_spaced(table)
            || cells.clone().skip(1).all(|cell| !super::layout::looks_like_value(cell.text)));
    let is_header =
        |header: usize| table.row(header).map(|cell| cell.text).eq(table.row(row).map(|cell| cell.text));
    is_comment
        || (first == "#" && is_spaced(table))
        || layout.header.is_some_and(is_header)
        || cells.all(|cell| cell.text.len() >= 3 && cell.text.bytes().all(|byte| b"-=_:+".contains(&byte)))
}

/// A row that is called a total is one, unless its duration plainly is not the sum of the others.
fn is_total(table: &Table, row: usize, others: &[usize], layout: &Layout) -> bool {
    let is_label = |text: &str| TOTAL_WORDS.contains(&key(text).as_str());
    let name = layout
        .column(Role::Job)
        .map_or_else(|| table.row(row).next().map(|cell| cell.text), |column| table.text(row, column.index));
    let duration = |&row: &usize| table.text(row, layout.column(Role::Duration)?.index)?.parse::<f64>().ok();
    let sums = || duration(&row).zip(others.iter().map(duration).sum::<Option<f64>>());
    name.is_some_and(is_label) && sums().is_none_or(|(stated, sum)| (stated - sum).abs() <= 1e-9 * sum)
}

/// Each job's name: its cell, or else its number.
pub fn job_names(table: &Table, rows: &[usize], layout: &Layout) -> Result<Names> {
    let Some(column) = layout.column(Role::Job) else { return Ok(Names::default()) };
    let mut buffer = itoa::Buffer::new();
    let is_numbered = rows
        .iter()
        .zip(1usize..)
        .all(|(&row, number)| table.text(row, column.index).is_none_or(|name| name == buffer.format(number)));
    let mut names = Names::default();
    for (&row, number) in rows.iter().zip(1usize..).filter(|_| !is_numbered) {
        names.push(table.text(row, column.index).unwrap_or_else(|| buffer.format(number)));
    }
    match names.first_duplicate() {
        Some((earlier, later)) => {
            let cause = format!(
                "the name {} is a duplicate of that on {}",
                quoted(&names.get(later)),
                table.row_place(rows[earlier])
            );
            Err(table.error(rows[later], column.index, &column.heading, cause))
        }
        None => Ok(names),
    }
}
