//! Reads one cell as a time, by conventions that are settled once for the whole file.
//!
//! `1,234` and `03/04/2027` can each be read in two ways. The user's flag decides, or else any other
//! cell that can be read in only one; failing both, it is an error, or a guess that is warned of.

use std::borrow::Cow;

use jiff::civil::Date;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};

use super::clock::{self, DAY_NANOSECONDS, Written};
use super::decimal::{self, Decimal, NumberFault};
use super::length::{self, Length};
use crate::error::{Error, Result};
use crate::model::scale::Scale;
use crate::model::unit::Unit;
use crate::read::options::{DateOrder, DecimalMark, ReadOptions};
use crate::read::table::{Cell, CellKind, Separator};
use crate::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Bare(Decimal),
    Length(Length),
    Clock(Instant),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instant {
    /// Since 1970.
    pub seconds: Decimal,
    /// The offset that was written.
    pub offset: Option<Offset>,
    pub is_date_alone: bool,
    /// It is a midnight that may have been a date alone.
    pub may_be_date_alone: bool,
}

/// What a column's heading says about its cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct ColumnStyle {
    /// The unit that bare numbers are given at once.
    pub unit: Option<Unit>,
    pub heading_unit: Option<Unit>,
    /// The heading says `mm:ss`.
    pub counts_minutes_and_seconds: bool,
    /// A date alone means the end of that day.
    pub ends_day: bool,
}

pub struct Parser {
    mark: Option<DecimalMark>,
    date_order: Option<DateOrder>,
    pub zone: Option<TimeZone>,
    /// A date by which to tell the year of those that have none.
    near: Option<Date>,
    /// The number whose decimal mark had to be guessed, and the warning.
    pub guess: Option<(String, String)>,
}

impl Parser {
    /// Settles the conventions from the options, all the time cells, and the file's separator.
    pub fn new<'a>(
        cells: impl Iterator<Item = Cell<'a>>,
        separator: Option<Separator>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (mut marks, mut date_order, mut doubtful) = ([false; 2], options.date_order, None);
        for cell in cells.filter(|cell| {
            cell.kind == CellKind::Text && decimal::plain_integer(cell.text.as_bytes()).is_none()
        }) {
            let text = plain_characters(cell.text);
            if let Some(written) = clock::split(&text) {
                date_order = date_order.or(written.implied_order());
                continue;
            }
            for number in
                text.split(char::is_alphabetic).map(str::trim).filter(|number| number.contains([',', '.']))
            {
                match decimal::implied_mark(number) {
                    Some(mark) => marks[mark as usize] = true,
                    None if decimal::parse(number, None) == Err(NumberFault::Ambiguous) => {
                        doubtful = doubtful.or(Some(number.to_owned()))
                    }
                    None => {}
                }
            }
        }
        let mut guess = None;
        let mark = options.decimal_mark.or_else(|| match (marks, doubtful) {
            ([true, false], _) => Some(DecimalMark::Point),
            ([false, true], _) => Some(DecimalMark::Comma),
            ([false, false], Some(number)) => customary_mark(number, separator, &mut guess),
            _ => None,
        });
        let zone = options.time_zone.as_deref().map(time_zone).transpose()?;
        Ok(Self { mark, date_order, zone, near: None, guess })
    }

    /// Reads on from here as on an instance's clock.
    pub fn follow(&mut self, scale: &Scale) {
        (self.zone, self.near) = (scale.zone().cloned(), scale.local(0).map(|(wall, _)| wall.date()));
    }

    /// The error says what is wrong with the cell's text.
    #[inline]
    pub fn value(&self, cell: Cell, style: ColumnStyle) -> Result<Value, &'static str> {
        let number = match decimal::plain_integer(cell.text.as_bytes()) {
            Some(digits) if cell.kind != CellKind::Seconds => Decimal::whole(digits),
            _ => match self.other_value(cell, style)? {
                Value::Bare(number) => number,
                other => return Ok(other),
            },
        };
        Ok(style.unit.map_or(Value::Bare(number), |unit| Value::Length(Length::new(number, unit))))
    }

    fn other_value(&self, cell: Cell, style: ColumnStyle) -> Result<Value, &'static str> {
        let exact = || decimal::parse(cell.text, Some(DecimalMark::Point)).map_err(NumberFault::cause);
        let in_seconds = |amount| Value::Length(Length { amount, unit: Unit::Second, has_colon: true });
        match cell.kind {
            CellKind::Number => return exact().map(Value::Bare),
            CellKind::Seconds => return exact().map(in_seconds),
            CellKind::Amount => {
                let length = length::parse(cell.text, Some(DecimalMark::Point), Unit::Hour);
                return length.map(Value::Length).map_err(NumberFault::cause);
            }
            CellKind::Unreadable => return Err("has no value"),
            CellKind::Text | CellKind::Timestamp => {}
        }
        let text = plain_characters(cell.text);
        if let Some(written) = clock::split(&text).or_else(|| clock::split_near(&text, self.near?)) {
            let may_be_date_alone = cell.kind == CellKind::Timestamp && written.time == Some(0);
            return self
                .instant(written, style)
                .map(|instant| Value::Clock(Instant { may_be_date_alone, ..instant }));
        }
        if let Some(nanoseconds) = clock::twelve_hour_time(&text) {
            return Decimal::new(nanoseconds.into(), 9).map(in_seconds).map_err(NumberFault::cause);
        }
        let first_of_two = if style.counts_minutes_and_seconds { Unit::Minute } else { Unit::Hour };
        let value = match decimal::parse(&text, self.mark) {
            Err(NumberFault::NotANumber) => length::parse(&text, self.mark, first_of_two).map(Value::Length),
            number => number.map(Value::Bare),
        };
        match value {
            Ok(Value::Length(Length { unit: Unit::Minute, has_colon: true, .. }))
                if style.heading_unit.is_some_and(|unit| unit < Unit::Hour) =>
            {
                Err("may be hours and minutes or minutes and seconds; write it as 1h 30m or 1m 30s")
            }
            Err(NumberFault::NotANumber) if text.starts_with('=') => {
                Err("is a formula, not its value; save the values from a spreadsheet")
            }
            Err(NumberFault::NotANumber) => Err("is not a number, a length of time or a date"),
            value => value.map_err(NumberFault::cause),
        }
    }

    pub fn instant(&self, written: Written, style: ColumnStyle) -> Result<Instant, &'static str> {
        const BEYOND: &str = "is beyond the calendar";
        let since_midnight = written.time.unwrap_or(if style.ends_day { DAY_NANOSECONDS } else { 0 });
        let wall = clock::wall_time(written.date(self.date_order)?, since_midnight).ok_or(BEYOND)?;
        let is_date_alone = written.time.is_none();
        let offset = match (written.offset, &self.zone) {
            (Some(offset), _) => offset,
            (None, None) => Offset::UTC,
            (None, Some(zone)) => match zone.to_ambiguous_timestamp(wall).offset() {
                AmbiguousOffset::Unambiguous { offset } => offset,
                AmbiguousOffset::Gap { before, .. } | AmbiguousOffset::Fold { before, .. }
                    if is_date_alone =>
                {
                    before
                }
                AmbiguousOffset::Gap { .. } => {
                    return Err("does not exist in this time zone, since the clocks go forward");
                }
                AmbiguousOffset::Fold { .. } => {
                    return Err("occurs twice in this time zone, since the clocks go back; add its offset, \
                         such as +02:00");
                }
            },
        };
        let seconds = Decimal::new(offset.to_timestamp(wall).map_err(|_| BEYOND)?.as_nanosecond(), 9)
            .map_err(|_| BEYOND)?;
        Ok(Instant { seconds, offset: written.offset, is_date_alone, may_be_date_alone: false })
    }
}

/// Spreadsheets separate cells by commas where they write points, and by semicolons where they write commas.
fn customary_mark(
    number: String,
    separator: Option<Separator>,
    guess: &mut Option<(String, String)>,
) -> Option<DecimalMark> {
    let separator = if let Some(Separator::Character(separator)) = separator { separator } else { b' ' };
    let (mark, meaning, [same, other]) = match (number.contains(','), separator) {
        (true, b',') => (DecimalMark::Point, "thousands", ["point", "comma"]),
        (true, b';') => (DecimalMark::Comma, "a decimal", ["comma", "point"]),
        (false, b',') => return Some(DecimalMark::Point),
        (true, _) | (false, b';') => return None,
        (false, _) => (DecimalMark::Point, "a decimal", ["point", "comma"]),
    };
    let warning = format!(
        "{number} was read as {meaning}; confirm that with --decimal-mark {same}, or use \
         --decimal-mark {other}"
    );
    *guess = Some((number, warning));
    Some(mark)
}

pub fn time_zone(name: &str) -> Result<TimeZone> {
    let parsed = TimeZone::get(name).or_else(|error| match name.starts_with(['+', '-']) {
        true => jiff::fmt::temporal::DateTimeParser::new().parse_time_zone(name),
        false => Err(error),
    });
    parsed.map_err(|_| {
        Error::new(format!("--time-zone {} is not known; use a name such as Europe/Warsaw", quoted(name)))
    })
}

/// Typographic minus signs and spaces, and full-width digits, as ASCII.
fn plain_characters(text: &str) -> Cow<'_, str> {
    let text = text.strip_prefix('\'').unwrap_or(text);
    // Markdown's bold.
    let text = text.strip_prefix("**").and_then(|rest| rest.strip_suffix("**")).unwrap_or(text);
    if text.is_ascii() {
        return text.into();
    }
    let plain = |character: char| match character {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{FF01}'..='\u{FF5E}' => char::from((character as u32 - 0xFEE0) as u8),
        _ if character.is_whitespace() => ' ',
        _ => character,
    };
    text.chars()
        .filter(|character| !matches!(character, '\u{200E}' | '\u{200F}'))
        .map(plain)
        .collect::<String>()
        .into()
}
