//! Dates that arrive as something else: a spreadsheet's serial numbers, the milliseconds that pandas writes
//! in JSON, and midnights that stand for a date alone.

use std::ops::Range;

use jiff::civil::{Date, date};
use jiff::tz::TimeZone;
use jiff::{SignedDuration, Span, Timestamp};

use super::columns::stated_unit;
use super::series::Series;
use crate::model::account::Account;
use crate::model::unit::Unit;
use crate::read::options::{DayEdge, ReadOptions};
use crate::read::table::Table;
use crate::read::values::clock::{DAY_NANOSECONDS, Day, Written};
use crate::read::values::decimal::Decimal;
use crate::read::values::length::Length;
use crate::read::values::parser::{Instant, Parser, Value};
use crate::read::values::scaling::Meaning;
use crate::text::quoted;

const DAY_ZERO: Date = date(1899, 12, 30);
/// The serial number of 1 January 1970.
const EPOCH_DAY: f64 = 25_569.0;
const DAY_MILLISECONDS: f64 = 86_400_000.0;
/// The years 2010 to 2059, as serial numbers.
const LIKELY_DAYS: Range<f64> = 40_179.0..58_441.0;
/// No order book spans more days than this.
const LONGEST_BOOK: f64 = 1500.0;

pub fn settle(
    table: &Table,
    rows: &[usize],
    all: &mut [Series],
    start: Option<Value>,
    parser: &Parser,
    options: &ReadOptions,
    account: &mut Account,
) {
    let moments = || all.iter().filter(|series| series.meaning.is_moment());
    let day = |value: &Value| {
        if let Value::Clock(instant) = value {
            Some(instant.seconds.float() / 86_400.0 + EPOCH_DAY)
        } else {
            None
        }
    };
    let real = moments()
        .find_map(|series| series.values.iter().flatten().find_map(day))
        .or(start.as_ref().and_then(day));
    let numbers = || moments().flat_map(Series::bare_numbers).map(Decimal::float);
    let first = numbers().next().unwrap_or(0.0);
    let is_near = |day: f64, other: f64| (day - other).abs() < LONGEST_BOOK;
    let is_open = |series: &Series| series.column.wording.unit.is_none();
    let may_be_dates = real.is_none() && first > 0.0 && moments().all(is_open);
    let is_stamp = |number: f64| {
        LIKELY_DAYS.contains(&(number / DAY_MILLISECONDS + EPOCH_DAY)) && number % 60_000.0 == 0.0
    };
    let are_stamps = may_be_dates
        && table.facts.is_json
        && options.unit != Some(Unit::Millisecond)
        && numbers().all(is_stamp);
    let are_serials =
        may_be_dates && numbers().all(|number| LIKELY_DAYS.contains(&number) && is_near(number, first));
    let is_chosen = moments().any(|series| series.column.holds_serial_dates);
    let has_unit = |series: &Series| {
        stated_unit(series.column, options).is_some() || series.bare_numbers().next().is_none()
    };
    let lengths_have_units = all.iter().filter(|series| series.meaning == Meaning::Work).all(has_unit);

    if are_stamps {
        account.notes.push("Dates were read from the milliseconds since 1970 that pandas writes.".into());
        all.iter_mut().for_each(|series| read_stamps(series, parser, options));
    }
    for series in all.iter_mut().filter(|series| series.meaning.is_moment()) {
        let is_date = |number: f64| real.map_or(are_serials, |real| is_near(number, real));
        let is_forced = series.column.holds_serial_dates;
        let is_date = |number: f64| is_forced || is_date(number);
        let is_serial =
            |value: &Option<Value>| matches!(value, Some(Value::Bare(bare)) if is_date(bare.float()));
        let Some(first) = series.values.iter().position(is_serial) else { continue };
        let (spot, name) = (series.column.spot(table, Some(rows[first])), series.column.flag_name(table));
        let text = quoted(table.text(rows[first], series.column.index).unwrap_or(""));
        let is_settled = real.is_some() || is_chosen;
        if !is_settled {
            let reading =
                if lengths_have_units { "was read as" } else { "was read as a plain number, but may be" };
            account.warn(
                spot,
                format!(
                    "{text} {reading} a date in a spreadsheet's count of days; say which with --unit \
                 {name}=date or --unit {name}=UNIT"
                ),
            );
        } else if !series.column.holds_serial_dates {
            account
                .notes
                .push(format!("Numbers such as {text} under {name} were read as a spreadsheet's dates."));
        }
        if is_settled || lengths_have_units {
            convert(series, parser, |number| is_date(number).then_some((number * DAY_MILLISECONDS).round()));
        }
    }
    all.iter_mut()
        .filter(|series| series.meaning == Meaning::Limit)
        .for_each(|series| settle_midnights(table, rows, series, parser, options, account));
    let is_date_alone = |value: &Value| matches!(value, Value::Clock(instant) if instant.is_date_alone);
    if all.iter().any(|series| series.style.ends_day && series.values.iter().flatten().any(is_date_alone)) {
        account.notes.push("A due date or deadline with no time of day means the end of that day.".into());
    }
}

/// pandas writes lengths of time in milliseconds too. Small numbers are the user's own, and need a unit.
fn read_stamps(series: &mut Series, parser: &Parser, options: &ReadOptions) {
    if series.meaning.is_moment() {
        return convert(series, parser, |number| Some(number + EPOCH_DAY * DAY_MILLISECONDS));
    }
    let is_whole_minutes = |number: Decimal| number.decimals == 0 && number.digits % 6000 == 0;
    if stated_unit(series.column, options).is_none() && series.bare_numbers().all(is_whole_minutes) {
        for value in series.values.iter_mut().flatten() {
            if let Value::Bare(number) = *value {
                *value = Value::Length(Length::new(number, Unit::Millisecond));
            }
        }
    }
}

/// Where only a date will do, a number in the range of either kind is one.
pub fn convert_any(series: &mut Series, parser: &Parser) {
    convert(series, parser, |number| {
        let [serial, stamp] = [(number * DAY_MILLISECONDS).round(), number + EPOCH_DAY * DAY_MILLISECONDS];
        [serial, stamp].into_iter().find(|time| LIKELY_DAYS.contains(&(time / DAY_MILLISECONDS)))
    });
}

/// Makes a date of each bare number for which `milliseconds` gives the time since a spreadsheet's day 0.
fn convert(series: &mut Series, parser: &Parser, milliseconds: impl Fn(f64) -> Option<f64>) {
    let style = series.style;
    let instant = |number: Decimal| {
        // Five decimals of a day, as a sheet shows them, are good only to the second.
        let step = if number.decimals <= 5 { 60_000.0 } else { 1000.0 };
        let exact = milliseconds(number.float())?;
        let slack = (DAY_MILLISECONDS / 2.0 / 10f64.powi(number.decimals as i32)).max(1.0);
        let round = [60_000.0, step]
            .map(|step| (exact / step).round() * step)
            .into_iter()
            .find(|round| (round - exact).abs() <= slack);
        let wall = DAY_ZERO
            .at(0, 0, 0, 0)
            .checked_add(SignedDuration::from_millis(round.unwrap_or(exact) as i64))
            .ok()?;
        let since_midnight = wall.duration_since(wall.start_of_day()).as_nanos() as i64;
        let instant = parser.instant(written(wall.date(), since_midnight), style).ok()?;
        Some(Instant { may_be_date_alone: since_midnight == 0, ..instant })
    };
    for value in series.values.iter_mut().flatten() {
        if let Value::Bare(number) = *value {
            *value = instant(number).map_or(*value, Value::Clock);
        }
    }
}

fn written(date: Date, time: i64) -> Written {
    Written {
        year: date.year(),
        day: Day::Certain { month: date.month(), day: date.day() },
        time: Some(time),
        offset: None,
    }
}

/// A column of nothing but midnights is one of dates alone. Among other times, a midnight is in doubt.
pub fn settle_midnights(
    table: &Table,
    rows: &[usize],
    series: &mut Series,
    parser: &Parser,
    options: &ReadOptions,
    account: &mut Account,
) {
    let instant =
        |value: &Option<Value>| if let Some(Value::Clock(instant)) = value { Some(*instant) } else { None };
    let Some(first) = series
        .values
        .iter()
        .position(|value| instant(value).is_some_and(|instant| instant.may_be_date_alone))
    else {
        return;
    };
    let has_times = series
        .values
        .iter()
        .filter_map(instant)
        .any(|instant| !instant.may_be_date_alone && !instant.is_date_alone);
    if options.bare_date.is_none() && has_times {
        let text = "it is at midnight, and was read as the start of its day, but may be a date alone; say \
             which with --bare-date start or --bare-date end";
        return account.warn(series.column.spot(table, Some(rows[first])), text);
    }
    if options.bare_date == Some(DayEdge::Start) {
        return;
    }
    let zone = parser.zone.clone().or_else(|| TimeZone::get(table.facts.zone.as_deref()?).ok());
    for value in series.values.iter_mut().flatten() {
        if let Value::Clock(instant @ Instant { may_be_date_alone: true, .. }) = value {
            // A day in which the clocks change does not have 24 hours.
            let next_day = |zone: &TimeZone| {
                let midnight =
                    Timestamp::from_second(instant.seconds.digits).ok()?.to_zoned_datetime(zone.clone());
                Some(midnight.checked_add(Span::new().days(1)).ok()?.timestamp().as_second())
            };
            let end = zone
                .as_ref()
                .and_then(next_day)
                .unwrap_or(instant.seconds.digits + DAY_NANOSECONDS / 1_000_000_000);
            *instant = Instant { seconds: Decimal::whole(end), is_date_alone: true, ..*instant };
        }
    }
}
