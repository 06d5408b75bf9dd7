//! Reads a plan, as noidle wrote it or as someone edited it, onto its instance's scale.

use noidle::Mode;

use super::formats::delimited;
use super::options::ReadOptions;
use super::roles::{self, Role, key};
use super::source::{Content, Source};
use super::table::Table;
use super::values::decimal::{self, Decimal};
use super::values::parser::{ColumnStyle, Parser, Value};
use crate::DecimalMark;
use crate::error::{Error, Result};
use crate::model::instance::{Instance, Reading};
use crate::model::scale::{Kind, Scale};
use crate::report::plan_name;
use crate::text::quoted;

const TIME_HEADINGS: [&[&str]; 3] =
    [&["start", "starttime", "begin"], &["end", "endtime", "finish"], &["delivered"]];

pub struct Entry {
    pub name: String,
    pub place: String,
    pub start: i128,
    pub end: Option<i128>,
    pub delivered: Option<i128>,
}

pub struct Plan {
    /// The instance's, with more decimals if the plan has them.
    pub scale: Scale,
    pub entries: Vec<Entry>,
    pub claimed_objective: Option<i128>,
}

/// Where a plan's columns are.
struct Header {
    row: usize,
    job: usize,
    times: [Option<usize>; 3],
    instance: Option<usize>,
    plan: Option<usize>,
}

fn find_header(table: &Table) -> Option<Header> {
    (0..table.row_count().min(100)).find_map(|row| {
        let find = |names: &[&str]| {
            table.row(row).find(|cell| names.contains(&key(cell.text).as_str())).map(|cell| cell.column)
        };
        let job =
            table.row(row).find(|cell| matches!(roles::recognise(cell.text), Some((Role::Job, _))))?.column;
        let times = TIME_HEADINGS.map(find);
        times[0].map(|_| Header { row, job, times, instance: find(&["instance"]), plan: find(&["plan"]) })
    })
}

pub fn read(source: &Source, instance: &Instance, mode: Mode, options: &ReadOptions) -> Result<Plan> {
    // The options that name parts of the jobs' file do not apply to the plan's.
    let options =
        ReadOptions { sheet: None, encoding: None, unit: None, decimal_mark: None, ..options.clone() };
    let tables = match source.content(&options, &[plan_name(mode), "schedule"], &mut Reading::default())? {
        Content::Sheets(tables) | Content::Json(tables) => tables,
        Content::Text(text) => {
            let score = |table: &Table| {
                find_header(table).map_or(0, |header| 1 + usize::from(header.times[1].is_some()))
            };
            vec![delimited::read(&text, &delimited::sample(&text, score))?]
        }
    };
    let plans: Vec<_> = tables.iter().filter_map(|table| Some((table, find_header(table)?))).collect();
    let is_ours = |(table, header): &&(&Table, Header)| {
        let labels = header
            .instance
            .into_iter()
            .flat_map(|column| (0..table.row_count()).filter_map(move |row| table.text(row, column)));
        table.name.as_deref().into_iter().chain(labels).any(|label| label == instance.label())
    };
    match (&plans[..], plans.iter().find(is_ours)) {
        ([], _) => Err(Error::new("there is no plan here: it needs the columns job and start")),
        (_, Some((table, header))) | ([(table, header)], None) => {
            from_table(table, header, instance, mode, &options)
        }
        _ => {
            Err(Error::new(format!("there are several plans, and none is for {}", quoted(instance.label()))))
        }
    }
}

pub fn read_table(table: &Table, instance: &Instance, mode: Mode, options: &ReadOptions) -> Result<Plan> {
    let header = find_header(table).ok_or_else(|| Error::new("a plan needs the columns job and start"))?;
    from_table(table, &header, instance, mode, options)
}

fn from_table(
    table: &Table,
    header: &Header,
    instance: &Instance,
    mode: Mode,
    options: &ReadOptions,
) -> Result<Plan> {
    // On a terminal the chart follows the table, after an empty line.
    let rows = (header.row + 1..table.row_count())
        .take_while(|&row| !(delimited::is_spaced(table) && table.follows_gap(row)));
    let mut rows: Vec<usize> = rows.collect();
    for (column, wanted) in [(header.instance, instance.label()), (header.plan, plan_name(mode))] {
        let value = |row: usize| column.and_then(|column| table.text(row, column));
        if rows.iter().any(|&row| value(row) == Some(wanted)) {
            rows.retain(|&row| value(row).is_none_or(|value| value == wanted));
        }
    }
    let scale = &instance.context.scale;
    let cells =
        rows.iter().flat_map(|&row| header.times.iter().filter_map(move |&column| table.cell(row, column?)));
    let mut parser = Parser::new(cells, table.separator, options)?;
    if let Kind::Clock { zone, .. } = &scale.kind {
        parser.zone.clone_from(zone);
    }
    let mut amounts: Vec<[Option<Decimal>; 3]> = Vec::with_capacity(rows.len());
    for &row in &rows {
        let mut times = [None; 3];
        for (time, column) in times.iter_mut().zip(header.times) {
            let Some(cell) = column.and_then(|column| table.cell(row, column)) else { continue };
            let error = |cause: String| {
                table.error(row, cell.column, table.text(header.row, cell.column).unwrap_or(""), cause)
            };
            let value = parser.value(cell, ColumnStyle::default()).map_err(error)?;
            *time =
                Some(amount(value, scale).map_err(|cause| error(format!("{} {cause}", quoted(cell.text))))?);
        }
        amounts.push(times);
    }
    let claimed =
        table.claimed_objective.as_deref().map(|text| decimal::parse(text, Some(DecimalMark::Point)));
    let claimed =
        claimed.transpose().map_err(|fault| Error::new(format!("the objective {}", fault.cause())))?;
    let scale = scale.refined(
        amounts.iter().flatten().flatten().chain(&claimed).map(|amount| amount.decimals).max().unwrap_or(0),
    );
    let origin = if let Kind::Clock { origin, .. } = scale.kind { origin } else { 0 };
    let entries = rows.iter().zip(amounts).map(|(&row, times)| {
        let [start, end, delivered] = times.map(|time| time.map(|time| time.scaled(scale.decimals) - origin));
        let missing = |what: &str| {
            Error::at(
                table.row_place(row),
                format!("the {what} is missing; a plan that was shortened for the screen cannot be checked"),
            )
        };
        let name = table.text(row, header.job).ok_or_else(|| missing("job"))?.to_owned();
        Ok(Entry {
            name,
            place: table.row_place(row),
            start: start.ok_or_else(|| missing("start"))?,
            end,
            delivered,
        })
    });
    let entries = entries.collect::<Result<_>>()?;
    Ok(Plan { entries, claimed_objective: claimed.map(|claimed| claimed.scaled(scale.decimals)), scale })
}

fn amount(value: Value, scale: &Scale) -> Result<Decimal, &'static str> {
    match (value, &scale.kind) {
        (Value::Clock(instant), Kind::Clock { zone: None, .. }) if instant.offset.is_some() => {
            Err("has an offset, though the jobs' times have none; name their zone with --time-zone")
        }
        (Value::Clock(instant), Kind::Clock { .. }) => Ok(instant.seconds),
        (_, Kind::Clock { .. }) => Err("is not a date, though the jobs' times are"),
        (Value::Clock(_), _) => Err("is a date, though the jobs' times are not"),
        (Value::Bare(number), _) => Ok(number),
        (Value::Length(length), _) => {
            match scale.unit().filter(|&unit| unit <= length.unit.max(crate::Unit::Second)) {
                Some(unit) => length.in_unit(unit).map_err(|fault| fault.cause()),
                None => Err("is not in the unit of the jobs' times"),
            }
        }
    }
}
