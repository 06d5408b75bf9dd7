//! Reads a table's columns of times onto one exact scale.

use noidle::Time;

use super::layout::Column;
use super::options::ReadOptions;
use super::roles::key;
use super::table::{Cell, CellKind, Table};
use super::values::parser::{ColumnStyle, Parser, Value};
use super::values::scaling::{Meaning, Survey, on_scale};
use crate::error::{Error, Result};
use crate::model::instance::Reading;
use crate::model::scale::{Kind, Scale};
use crate::text::quoted;

pub struct Times {
    pub scale: Scale,
    /// For each column and row.
    pub columns: Vec<Vec<Option<Time>>>,
    /// The release of jobs that have none.
    pub start: Time,
}

/// A dash or a word that stands for an empty cell.
pub fn says_none(text: &str) -> bool {
    text.len() <= 4
        && ["", "na", "nan", "nat", "none", "null"].contains(&key(text).as_str())
        && !text.contains('?')
}

pub fn read_times(
    table: &Table,
    rows: &[usize],
    columns: &[(&Column, Meaning)],
    options: &ReadOptions,
    reading: &mut Reading,
) -> Result<Times> {
    let start = options.start.as_deref().map(|text| Cell { column: 0, kind: CellKind::Text, text });
    let cells = rows
        .iter()
        .flat_map(|&row| columns.iter().filter_map(move |(column, _)| table.cell(row, column.index)));
    let mut parser = Parser::new(cells.chain(start), table.separator, options)?;
    let start_error = |cause: &str| Error::at("--start", cause);
    let start = start
        .map(|cell| parser.value(cell, ColumnStyle::default()))
        .transpose()
        .map_err(|cause| start_error(&cause))?;

    let mut survey = Survey::default();
    start.iter().for_each(|value| survey.add(value, Meaning::Release));
    let mut values: Vec<Option<Value>> = Vec::with_capacity(table.cell_count());
    let mut has_date_alone = false;
    for &row in rows {
        for &(column, meaning) in columns {
            let style = ColumnStyle { is_limit: meaning == Meaning::Limit, ..column.style };
            let value = match table.cell(row, column.index).map(|cell| (cell, parser.value(cell, style))) {
                Some((_, Ok(value))) => Some(value),
                Some((cell, Err(cause)))
                    if !(cell.text == "-" || (style.is_limit && says_none(cell.text))) =>
                {
                    return Err(table.error(row, column.index, &column.heading, cause));
                }
                _ => None,
            };
            value.iter().for_each(|value| survey.add(value, meaning));
            has_date_alone |=
                style.is_limit && matches!(value, Some(Value::Clock(instant)) if instant.is_date_alone);
            values.push(value);
        }
    }

    let has_zone = parser.zone.is_some();
    let error = |index: usize, cause: &str| {
        let (row, column) = (rows[index / columns.len()], columns[index % columns.len()].0);
        table.error(
            row,
            column.index,
            &column.heading,
            format!("{} {cause}", quoted(table.text(row, column.index).unwrap_or(""))),
        )
    };
    let amounts = || {
        let meanings = columns.iter().map(|&(_, meaning)| meaning).cycle();
        values.iter().zip(meanings).map(|(value, meaning)| {
            value.as_ref().map(|value| survey.amount(value, meaning, has_zone)).transpose()
        })
    };
    let start = start
        .map(|value| {
            survey
                .amount(&value, Meaning::Release, has_zone)
                .map_err(|cause| start_error(&format!("it {cause}")))
        })
        .transpose()?;
    let mut decimals = start.map_or(0, |start| start.decimals);
    for (index, amount) in amounts().enumerate() {
        decimals =
            decimals.max(amount.map_err(|cause| error(index, cause))?.map_or(0, |amount| amount.decimals));
    }
    let no_release = || {
        Error::new(
            "there are dates, but no job has a release to count from; add a release column, or use --start",
        )
    };
    let scale = survey.scale(decimals, parser.zone.take()).ok_or_else(no_release)?;
    let mut times: Vec<_> = columns.iter().map(|_| Vec::with_capacity(rows.len())).collect();
    for ((index, amount), place) in amounts().enumerate().zip((0..columns.len()).cycle()) {
        let time = amount
            .and_then(|amount| amount.map(|amount| on_scale(amount, columns[place].1, &scale)).transpose());
        times[place].push(time.map_err(|cause| error(index, cause))?);
    }
    let start = start
        .map_or(Ok(0), |start| on_scale(start, Meaning::Release, &scale))
        .map_err(|cause| start_error(&format!("it {cause}")))?;

    reading.notes.append(&mut parser.notes);
    if table.has_rounded {
        reading
            .notes
            .push("Computed numbers were read to 15 significant digits, as a spreadsheet shows them.".into());
    }
    if has_date_alone {
        reading.notes.push("A due date or deadline with no time of day means the end of that day.".into());
    }
    if let Kind::Plain(Some(unit)) = scale.kind {
        reading.notes.push(format!("Times are in {}.", unit.symbol()));
    }
    Ok(Times { scale, columns: times, start })
}
