//! Chooses the one unit in which all of a file's times are counted.

use jiff::tz::TimeZone;
use noidle::{MAX_TIME, Time};

use super::decimal::{Decimal, NumberFault};
use super::length::Length;
use super::parser::{Instant, Value};
use crate::model::scale::{Kind, Scale};
use crate::model::unit::Unit;

/// What a column's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Release,
    /// A due date or a deadline.
    Limit,
    Length,
    /// A length of time on a machine.
    Work,
}

impl Meaning {
    pub fn is_moment(self) -> bool {
        matches!(self, Self::Release | Self::Limit)
    }
}

/// What is known of a file's values after a look at each.
#[derive(Default)]
pub struct Survey {
    has_clock: bool,
    has_offset: bool,
    has_colon: bool,
    has_hours_as_moments: bool,
    /// The smallest and the largest unit.
    units: Option<(Unit, Unit)>,
    pub earliest_release: Option<Instant>,
}

impl Survey {
    #[inline]
    pub fn add(&mut self, value: &Value, meaning: Meaning) {
        match *value {
            Value::Bare(_) => {}
            Value::Length(Length { unit, has_colon, .. }) => {
                self.units =
                    Some(self.units.map_or((unit, unit), |(least, most)| (least.min(unit), most.max(unit))));
                self.has_colon |= has_colon;
                self.has_hours_as_moments |= has_colon && meaning.is_moment();
            }
            Value::Clock(instant) => {
                self.has_clock |= meaning.is_moment();
                self.has_offset |= instant.offset.is_some();
                let is_earlier = |earliest: Instant| instant.seconds.scaled(9) < earliest.seconds.scaled(9);
                if meaning == Meaning::Release && self.earliest_release.is_none_or(is_earlier) {
                    self.earliest_release = Some(instant);
                }
            }
        }
    }

    pub fn counts_seconds(&self) -> bool {
        self.has_clock || self.has_hours_as_moments
    }

    /// The unit that every value is converted to.
    fn unit(&self) -> Option<Unit> {
        if self.counts_seconds() { Some(Unit::Second) } else { self.units.map(|(least, _)| least) }
    }

    /// A value in the common unit; a clock time counts from 1970. The error says what is wrong with it.
    #[inline]
    pub fn amount(&self, value: &Value, meaning: Meaning, has_zone: bool) -> Result<Decimal, &'static str> {
        // If only one unit is named anywhere, bare numbers are in it too.
        let has_one_unit =
            || !self.has_clock && !self.has_colon && self.units.is_none_or(|(least, most)| least == most);
        match *value {
            Value::Clock(_) if !meaning.is_moment() => {
                Err("is a date, where a length of time belongs; if the column holds due dates, name it \
                 with --column due=HEADING")
            }
            Value::Clock(Instant { offset: None, .. }) if self.has_offset && !has_zone => {
                Err("has no offset, though other times have; name its zone with --time-zone")
            }
            Value::Clock(instant) => Ok(instant.seconds),
            _ if self.has_clock && meaning.is_moment() => {
                Err("is not a date, though other times in the file are")
            }
            Value::Bare(number) if number.digits == 0 || has_one_unit() => Ok(number),
            Value::Bare(_) if meaning.is_moment() => {
                Err("has no unit; give one with --unit, such as --unit h, or if it is a date, say --unit \
                 HEADING=date")
            }
            Value::Bare(_) => {
                Err("has no unit; give one with --unit, such as --unit min, or in the heading, such as \
                 \"Duration (min)\"")
            }
            Value::Length(length) => {
                length.in_unit(self.unit().unwrap_or(length.unit)).map_err(NumberFault::cause)
            }
        }
    }

    /// `None` if there are clock times, but no release to count from.
    pub fn scale(&self, decimals: u32, zone: Option<TimeZone>) -> Option<Scale> {
        let kind = if self.has_clock {
            let release = self.earliest_release?;
            Kind::Clock {
                origin: release.seconds.scaled(decimals),
                zone: zone.or(release.offset.map(TimeZone::fixed)),
            }
        } else if self.has_hours_as_moments {
            Kind::Hours
        } else {
            Kind::Plain(self.unit())
        };
        Some(Scale { decimals, kind })
    }
}

/// An amount as the solver's integer.
#[inline]
pub fn on_scale(amount: Decimal, meaning: Meaning, scale: &Scale) -> Result<Time, &'static str> {
    let origin = match scale.kind {
        Kind::Clock { origin, .. } if meaning.is_moment() => origin,
        _ => 0,
    };
    match amount.scaled(scale.decimals) - origin {
        ..0 if meaning != Meaning::Limit => Err("is negative"),
        time if time.abs() <= MAX_TIME.into() => Ok(time as Time),
        _ => Err(NumberFault::TooLarge.cause()),
    }
}

/// A moment from another file or a flag, in the unit of an instance's scale. `bare_unit` is that of a bare
/// number.
pub fn moment_in(value: Value, bare_unit: Option<Unit>, scale: &Scale) -> Result<Decimal, &'static str> {
    match (value, &scale.kind) {
        (Value::Clock(instant), Kind::Clock { zone: None, .. }) if instant.offset.is_some() => {
            Err("has an offset, though the jobs' times have none; name their zone with --time-zone")
        }
        (Value::Clock(instant), Kind::Clock { .. }) => Ok(instant.seconds),
        (_, Kind::Clock { .. }) => Err("is not a date, though the jobs' times are"),
        (Value::Clock(_), _) => Err("is a date, though the jobs' times are not"),
        (Value::Bare(number), _) => match bare_unit.zip(scale.unit()) {
            Some((own, unit)) => number.converted(own, unit).map_err(|fault| fault.cause()),
            None => Ok(number),
        },
        (Value::Length(length), _) => {
            let unit = scale.unit().ok_or("is not in the unit of the jobs' times")?;
            length.amount.converted(length.unit, unit).map_err(|fault| fault.cause())
        }
    }
}
