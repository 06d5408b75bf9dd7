//! Changeovers as a matrix, with "from" down the side and "to" along the top.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use super::cells::{CellReader, Entries, Known};
use crate::error::{Error, Result};
use crate::model::account::Account;
use crate::read::options::ReadOptions;
use crate::read::records::columns::Column;
use crate::read::records::header::SEARCHED;
use crate::read::table::Table;
use crate::read::wording::{Wording, words};
use crate::text::quoted;

/// Whether some row names two or more of the things that a column names below it.
pub fn is_square(table: &Table) -> bool {
    (0..table.row_count().min(10)).any(|header| {
        let along: HashSet<&str> = table.row(header).map(|cell| cell.text).collect();
        let down = (header + 1..table.row_count().min(SEARCHED))
            .filter_map(|row| table.row(row).find(|cell| !cell.is_merged()));
        let shared: HashSet<&str> = down.map(|cell| cell.text).filter(|text| along.contains(text)).collect();
        let has_corner = table.row(header).next().is_some_and(|first| !first.is_value() || first.column > 0);
        has_corner && shared.len() >= 2 && 2 * shared.len() + 2 >= along.len().min(SEARCHED)
    })
}

/// Where each family's times are. The row of the start comes after the families'.
struct Axes {
    rows: Vec<Option<usize>>,
    columns: Vec<Option<Column>>,
    /// The row of the names along the top.
    header: usize,
}

pub fn read(table: &Table, known: &Known, options: &ReadOptions, account: &mut Account) -> Result<Entries> {
    let axes = match unnamed_axes(table, known)? {
        Some(axes) => axes,
        None => named_axes(table, known, account),
    };
    known.report_lacking(
        |family| axes.rows[family].is_none() && axes.columns[family].is_none(),
        "changeover",
        account,
    );
    known.report_lacking(
        |family| axes.rows[family].is_none() && axes.columns[family].is_some(),
        "row",
        account,
    );
    known.report_lacking(
        |family| axes.rows[family].is_some() && axes.columns[family].is_none(),
        "column",
        account,
    );
    let (rows, columns): (Vec<_>, Vec<_>) =
        (axes.rows.iter().flatten().copied().collect(), axes.columns.iter().flatten().collect());
    let mut reader = CellReader::new(table, &rows, &columns, options, account)?;
    for (from, row) in axes.rows.iter().enumerate() {
        for (to, column) in axes.columns.iter().enumerate() {
            let pair =
                row.zip(column.as_ref()).and_then(|(row, column)| reader.read(row, column, from == to));
            reader.entries.pairs.push(pair);
        }
    }
    reader.faults.enter(account);
    // The unit may stand in the corner, in a title above, or in the sheet's name.
    let above = (0..=axes.header).rev().flat_map(|row| table.row(row).take(3)).map(|cell| cell.text);
    let mut captions = above.filter(|text| known.find(text).is_none()).chain(table.facts.name.as_deref());
    reader.entries.unit = captions.find_map(|text| Wording::of(text).unit.filter(|_| text.len() > 1));
    Ok(reader.entries)
}

/// A square of nothing but times is in the order of the jobs, or of families that are numbered from 0 or from
/// 1.
fn unnamed_axes(table: &Table, known: &Known) -> Result<Option<Axes>> {
    let size = table.row_count();
    let is_times = |row: usize| {
        table.row(row).len() == size
            && table.row(row).all(|cell| cell.is_value() || cell.text == "never" || cell.text == "inf")
    };
    if size == 0 || !(0..size).all(is_times) {
        return Ok(None);
    }
    let numbers: Option<Vec<usize>> = known.names.iter().map(|name| name.parse().ok()).collect();
    let is_from = |base: usize| numbers.iter().flatten().all(|number| (base..base + size).contains(number));
    let places: Vec<usize> = match (&numbers, is_from(0), is_from(1)) {
        _ if known.are_jobs && known.count() == size => (0..size).collect(),
        (Some(numbers), from_zero, from_one) if !known.are_jobs && from_zero != from_one => {
            numbers.iter().map(|number| number - usize::from(from_one)).collect()
        }
        _ => {
            return Err(Error::new(
                "the matrix names no families; put their names along its top and down its side",
            ));
        }
    };
    let indices: Vec<usize> = table.row(0).map(|cell| cell.column).collect();
    let columns = places.iter().map(|&place| Some(Column::unheaded(table, indices[place]))).collect();
    Ok(Some(Axes { rows: places.into_iter().map(Some).chain([None]).collect(), columns, header: 0 }))
}

/// The top is the first row that names the most families, and the side the column that does so below it.
fn named_axes(table: &Table, known: &Known, account: &mut Account) -> Axes {
    let named =
        |row: usize| table.row(row).filter_map(|cell| known.find(cell.text)).collect::<HashSet<_>>().len();
    // Where families are numbers, a row of times may seem to name them.
    let is_row_of_times = |row: usize| row > 0 && named(row - 1) > 1;
    let candidates = (0..table.row_count().min(10)).take_while(|&row| !is_row_of_times(row));
    let header = candidates.max_by_key(|&row| (named(row), Reverse(row))).unwrap_or(0);
    let (body, mut counts) = (header + 1..table.row_count(), HashMap::new());
    for cell in
        body.clone().flat_map(|row| table.row(row)).filter(|cell| known.find_source(cell.text).is_some())
    {
        *counts.entry(cell.column).or_insert(0) += 1;
    }
    let is_free =
        |column: usize| table.text(header, column).is_none_or(|heading| known.find(heading).is_none());
    let side = counts
        .iter()
        .max_by_key(|&(&column, &count)| (is_free(column), count, Reverse(column)))
        .map_or(0, |(&column, _)| column);
    let mut axes = Axes {
        rows: vec![None; known.count() + 1],
        columns: (0..known.count()).map(|_| None).collect(),
        header,
    };
    let twice = |name: &str| format!("{} is given twice", quoted(name));
    for cell in (header..table.row_count().min(header + 1)).flat_map(|row| table.row(row)) {
        let column = Column {
            index: cell.column,
            heading: cell.text.to_owned(),
            is_headed: true,
            ..Column::default()
        };
        if cell.column == side {
            let corner = words(cell.text);
            if corner.iter().filter(|word| ["from", "to"].contains(&word.as_str())).eq(["to", "from"]) {
                account.warn(
                    table.spot(Some(header), side, ""),
                    "the corner names \"to\" first, but the side was read as \"from\"; if that is \
                     right, write from/to, and if not, turn the matrix",
                );
            }
        } else if known.find(cell.text).is_some_and(|family| axes.columns[family].replace(column).is_some()) {
            account.fault(table.spot(Some(header), cell.column, ""), twice(cell.text));
        }
    }
    let width = (header < table.row_count())
        .then(|| table.row(header).next_back())
        .flatten()
        .map_or(0, |last| last.column);
    for (row, name) in body.filter_map(|row| Some((row, table.text(row, side)?))) {
        match known.find_source(name) {
            Some(family) if axes.rows[family].replace(row).is_some() => {
                account.fault(table.row_spot(row), twice(name))
            }
            Some(_) if table.facts.separator.is_some() && table.row(row).any(|cell| cell.column > width) => {
                account.fault(
                    table.row_spot(row),
                    "it has more cells than there are names along the top; the corner needs a cell \
                     too",
                );
            }
            None if ["initial", "first", "empty", "cold", "begin", "none"]
                .contains(&name.to_lowercase().as_str()) =>
            {
                let text =
                    format!("{} was passed over; if it is for the first job, call it start", quoted(name));
                account.warn(table.row_spot(row), text);
            }
            _ => {}
        }
    }
    axes
}
