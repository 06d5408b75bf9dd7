//! Closed times and `--now`, from flags and from tables with the columns `from` and `to`.

use std::sync::Arc;

use jiff::tz::TimeZone;
use jiff::{RoundMode, Timestamp, TimestampRound};

use crate::error::{Error, Result};
use crate::model::account::Account;
use crate::model::calendar::merged;
use crate::model::instance::Instance;
use crate::model::scale::Scale;
use crate::model::unit::Unit;
use crate::read::options::ReadOptions;
use crate::read::records::columns::Layout;
use crate::read::records::dates;
use crate::read::records::faults::Faults;
use crate::read::records::header::{self, INTERVALS};
use crate::read::records::rows::{Sorter, Telling};
use crate::read::records::times::TimeReader;
use crate::read::rescale::{on_scale, refine};
use crate::read::roles::Role;
use crate::read::table::{Cell, Table};
use crate::read::values::decimal::Decimal;
use crate::read::values::parser::{ColumnStyle, Parser, Value, time_zone};
use crate::read::values::scaling::{Meaning, moment_in};
use crate::text::quoted;

pub type Interval = (Decimal, Decimal);

/// `--now` as a time. The present moment is the next whole minute, in `--time-zone` or else in the system's.
pub fn now_text(options: &ReadOptions) -> Result<Option<String>> {
    let Some(text) = &options.plant.now else { return Ok(None) };
    if !text.trim().eq_ignore_ascii_case("now") {
        return Ok(Some(text.clone()));
    }
    let minute = TimestampRound::new().smallest(jiff::Unit::Minute).mode(RoundMode::Ceil);
    let now = Timestamp::now().round(minute).map_err(Error::new)?;
    Ok(Some(match &options.time_zone {
        Some(name) => now.display_with_offset(time_zone(name)?.to_offset(now)).to_string(),
        None => TimeZone::system().to_datetime(now).to_string(),
    }))
}

/// Reads the times that flags give. A bare number is in `--unit`, or else in that of the jobs' times.
fn flag_moments<const N: usize>(
    texts: [(&str, bool); N],
    scale: &Scale,
    options: &ReadOptions,
) -> Result<[Decimal; N], String> {
    let mut parser = Parser::new(texts.iter().map(|(text, _)| Cell::text(text)), None, options)
        .map_err(|error| error.to_string())?;
    parser.follow(scale);
    let mut moments = [Decimal::default(); N];
    for (moment, (text, ends_day)) in moments.iter_mut().zip(texts) {
        let value = parser.value(Cell::text(text), ColumnStyle { ends_day, ..ColumnStyle::default() });
        *moment = value
            .and_then(|value| moment_in(value, options.unit, scale))
            .map_err(|cause| format!("{} {cause}", quoted(text)))?;
    }
    Ok(moments)
}

pub fn set_now(
    instance: &mut Instance,
    text: &str,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<()> {
    let [now] = flag_moments([(text.trim(), false)], &instance.context.scale, options)
        .map_err(|cause| Error::at("--now", cause))?;
    if now.digits < 0 && !instance.context.scale.is_clock() {
        return Err(Error::at("--now", format!("{} is negative", quoted(text))));
    }
    refine(instance, [now].into_iter(), true, account)?;
    Arc::make_mut(&mut instance.plant).now = Some(on_scale(now, true, &instance.context.scale)?);
    Ok(())
}

/// `FROM..TO`, or a date alone for that whole day.
pub fn from_flag(text: &str, scale: &Scale, options: &ReadOptions) -> Result<Interval> {
    let error = |cause: &str| {
        let example = if scale.is_clock() {
            "\"2027-03-17 08:00..2027-03-17 12:00\", or as a date"
        } else {
            "480..600"
        };
        Error::at(format!("--closed {}", quoted(text)), format!("{cause}; write it as {example}"))
    };
    let (from, to) =
        text.split_once("..").map_or((text.trim(), text.trim()), |(from, to)| (from.trim(), to.trim()));
    // In "2027-03-17 08:00..12:00" the end is on the same day.
    let same_day = from
        .rsplit_once([' ', 'T'])
        .filter(|_| scale.is_clock() && to.len() <= 5)
        .map(|(day, _)| format!("{day} {to}"));
    let [from, to] = flag_moments([(from, false), (same_day.as_deref().unwrap_or(to), true)], scale, options)
        .map_err(|cause| error(&cause))?;
    if from.float() < to.float() { Ok((from, to)) } else { Err(error("it does not end after it begins")) }
}

pub fn fit(table: &Table, options: &ReadOptions) -> Option<header::Fit> {
    header::find(table, INTERVALS, options).filter(|header| !header.is_vertical).map(|header| header.fit)
}

/// `unit` is that of bare numbers under a heading that names none.
pub fn from_table(
    table: &Table,
    scale: &Scale,
    unit: Option<Unit>,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Vec<Interval>> {
    let lacking = || Error::new("closed times need the columns from and to");
    let header =
        header::find(table, INTERVALS, options).filter(|header| !header.is_vertical).ok_or_else(lacking)?;
    let mut layout = Layout::headed(table, header.rows, INTERVALS.roles, account);
    layout.assign_roles(table, INTERVALS, account);
    let from = layout.column(Role::From).ok_or_else(lacking)?;
    let to = layout.column(Role::To).unwrap_or(from);
    let telling = Telling { times: vec![from, to], name: None, is_known: &|_| false, has_totals: false };
    let rows = Sorter { table, layout: &layout, options, account }
        .jobs(layout.first_row..table.row_count(), &telling);
    let (reader, mut faults) = (TimeReader { table, rows: &rows, options }, Faults::new(table));
    let mut parser = reader.parser(&[from, to], account)?;
    parser.follow(scale);
    // The first column serves twice: a date with no end is closed for that whole day.
    let [starts, own_ends, ends] = [(from, Meaning::Release), (from, Meaning::Limit), (to, Meaning::Limit)]
        .map(|(column, meaning)| {
            let mut unreported = Faults::new(table);
            let is_reported = meaning == Meaning::Release || column.index != from.index;
            let mut series = reader.series(
                column,
                meaning,
                &parser,
                if is_reported { &mut faults } else { &mut unreported },
            );
            if scale.is_clock() {
                dates::convert_any(&mut series, &parser);
                dates::settle_midnights(table, &rows, &mut series, &parser, options, account);
            }
            series.values
        });
    let mut intervals = Vec::new();
    for (place, &row) in rows.iter().enumerate() {
        let mut moment = |value: Option<Value>, column| {
            moment_in(value?, from.wording.unit.or(to.wording.unit).or(unit), scale)
                .inspect_err(|cause| faults.of_text(row, column, cause))
                .ok()
        };
        let has_end = table.cell(row, to.index).is_some();
        match (moment(starts[place], from), moment(if has_end { ends[place] } else { own_ends[place] }, to)) {
            (Some(from), Some(to)) if from.float() < to.float() => intervals.push((from, to)),
            (Some(_), Some(_)) => faults.at(row, to, "the closed time does not end after it begins"),
            _ => drop(faults.required_text(row, from, "the closed time has no beginning")),
        }
    }
    faults.enter(account);
    Ok(intervals)
}

pub fn set_closed(instance: &mut Instance, intervals: &[Interval], account: &mut Account) -> Result<()> {
    refine(instance, intervals.iter().flat_map(|&(from, to)| [from, to]), true, account)?;
    let (scale, calendar) = (&instance.context.scale, &mut Arc::make_mut(&mut instance.plant).calendar);
    for &(from, to) in intervals {
        calendar.closed.push((on_scale(from, true, scale)?, on_scale(to, true, scale)?));
    }
    calendar.closed = merged(std::mem::take(&mut calendar.closed));
    Ok(())
}
