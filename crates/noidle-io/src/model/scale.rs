//! How the solver's integers stand for a file's decimals, units or clock times.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::{Offset, TimeZone};
use serde::{Deserialize, Serialize};

use super::datum::Datum;
use super::unit::Unit;

/// A date this near the origin is said without its year.
const DAYS_BEFORE: i128 = 30;
const DAYS_AFTER: i128 = 300;

/// An integer counts units of `10^-decimals`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scale {
    pub decimals: u32,
    pub kind: Kind,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Kind {
    Plain(Option<Unit>),
    /// Seconds, shown as hours and minutes.
    Hours,
    /// Seconds since `origin`, which counts the same fractions since 1970. With no zone, every day has 24
    /// hours.
    Clock {
        origin: i128,
        #[serde(with = "jiff::fmt::serde::tz::optional")]
        zone: Option<TimeZone>,
    },
}

impl Default for Kind {
    fn default() -> Self {
        Self::Plain(None)
    }
}

impl Scale {
    /// The integer that stands for one.
    pub fn one(&self) -> i128 {
        10i128.pow(self.decimals)
    }

    pub fn is_clock(&self) -> bool {
        matches!(self.kind, Kind::Clock { .. })
    }

    /// Whether times are written just as the solver holds them.
    pub fn is_integral(&self) -> bool {
        self.decimals == 0 && !self.is_clock()
    }

    pub fn unit(&self) -> Option<Unit> {
        match self.kind {
            Kind::Plain(unit) => unit,
            _ => Some(Unit::Second),
        }
    }

    /// The same scale with more decimals.
    pub fn refined(&self, decimals: u32) -> Self {
        let mut refined = Self { decimals: decimals.max(self.decimals), kind: self.kind.clone() };
        if let Kind::Clock { origin, .. } = &mut refined.kind {
            *origin *= 10i128.pow(refined.decimals - self.decimals);
        }
        refined
    }

    /// What a moment on a clock counts from, in the same fractions of a second since 1970.
    pub fn origin(&self) -> i128 {
        if let Kind::Clock { origin, .. } = self.kind { origin } else { 0 }
    }

    pub fn zone(&self) -> Option<&TimeZone> {
        if let Kind::Clock { zone, .. } = &self.kind { zone.as_ref() } else { None }
    }

    /// The zone's name, or its fixed offset.
    pub fn zone_name(&self) -> Option<String> {
        let zone = self.zone()?;
        zone.iana_name().map(str::to_owned).or_else(|| Some(offset_text(Some(zone.to_fixed_offset().ok()?))))
    }

    /// Seven days, on a clock.
    pub fn week(&self) -> i64 {
        (7 * 86_400 * self.one()).min(noidle::MAX_TIME.into()) as i64
    }

    #[inline]
    pub fn datum(&self, time: i64) -> Datum<'static> {
        if self.decimals == 0 { Datum::Integer(time) } else { Datum::Decimal(self.number(time)) }
    }

    #[inline]
    pub fn moment_datum(&self, time: i64) -> Datum<'static> {
        self.iso(time).map_or_else(|| self.datum(time), Datum::Clock)
    }

    /// The exact decimal.
    pub fn number(&self, time: impl Into<i128>) -> String {
        let time = time.into();
        let sign = if time < 0 { "-" } else { "" };
        format!("{sign}{}{}", time.abs() / self.one(), self.fraction(time))
    }

    pub fn float(&self, time: impl Into<i128>) -> f64 {
        time.into() as f64 / self.one() as f64
    }

    /// A length of time as a table shows it: a number, or hours and minutes.
    pub fn length(&self, time: impl Into<i128>) -> String {
        let time = time.into();
        if let Kind::Plain(_) = self.kind {
            return self.number(time);
        }
        let (sign, seconds, fraction) =
            (if time < 0 { "-" } else { "" }, time.abs() / self.one(), self.fraction(time));
        let rest = if seconds % 60 == 0 && fraction.is_empty() {
            fraction
        } else {
            format!(":{:02}{fraction}", seconds % 60)
        };
        format!("{sign}{}:{:02}{rest}", seconds / 3600, seconds / 60 % 60)
    }

    /// A length of time as a sentence says it.
    pub fn length_in_words(&self, time: impl Into<i128>) -> String {
        let time = time.into();
        match self.kind {
            Kind::Plain(None) => self.number(time),
            Kind::Plain(Some(unit)) => format!("{} {}", self.number(time), unit.symbol()),
            _ if time < 0 => format!("-{}", self.length_in_words(-time)),
            _ => {
                let minute = 60 * self.one();
                let parts = [
                    (time / minute / 60 * self.one(), "h"),
                    (time / minute % 60 * self.one(), "min"),
                    (time % minute, "s"),
                ];
                let shown =
                    parts.iter().filter(|&&(amount, unit)| amount > 0 || (time == 0 && unit == "min"));
                shown
                    .map(|&(amount, unit)| format!("{} {unit}", self.number(amount)))
                    .collect::<Vec<_>>()
                    .join(" ")
            }
        }
    }

    /// A moment as people say it: `Mon 15 Mar 09:30`. It has its year only if it is far from the origin, and
    /// its offset only if the wall shows it twice.
    pub fn spoken(&self, time: impl Into<i128>) -> String {
        let time = time.into();
        let Some((local, offset)) = self.local(time) else { return self.length(time) };
        let day = local.strftime(if self.is_near(time) { "%a %-d %b" } else { "%a %-d %b %Y" });
        let hour = local.strftime(if local.second() == 0 && local.subsec_nanosecond() == 0 {
            "%R"
        } else {
            "%T%.f"
        });
        format!("{day} {hour}{}", offset_text(offset.filter(|_| self.is_repeated(time))))
    }

    /// Whether a date is near enough to the origin to be said without its year.
    pub fn is_near(&self, time: i128) -> bool {
        (-DAYS_BEFORE..DAYS_AFTER).contains(&(time / self.one() / 86_400))
    }

    /// A moment in full, as a table holds it.
    pub fn moment(&self, time: impl Into<i128>) -> String {
        let time = time.into();
        match self.local(time) {
            Some((local, offset)) => {
                let format =
                    if local.second() == 0 && local.subsec_nanosecond() == 0 { "%F %R" } else { "%F %T%.f" };
                format!("{}{}", local.strftime(format), offset_text(offset))
            }
            None => self.length(time),
        }
    }

    /// A moment in ISO 8601, if the scale is a clock.
    pub fn iso(&self, time: impl Into<i128>) -> Option<String> {
        self.local(time.into()).map(|(local, offset)| format!("{local}{}", offset_text(offset)))
    }

    /// The time on the wall and its offset, if the scale is a clock and the calendar reaches that far.
    pub fn local(&self, time: i128) -> Option<(DateTime, Option<Offset>)> {
        let Kind::Clock { origin, zone } = &self.kind else { return None };
        let (seconds, fraction) =
            ((origin + time).div_euclid(self.one()), (origin + time).rem_euclid(self.one()));
        let instant =
            Timestamp::new(seconds.try_into().ok()?, (fraction * 1_000_000_000 / self.one()) as i32).ok()?;
        let offset = zone.as_ref().map(|zone| zone.to_offset(instant));
        Some((offset.unwrap_or(Offset::UTC).to_datetime(instant), offset))
    }

    /// Whether the wall shows this time twice, because the clocks go back.
    pub fn is_repeated(&self, time: i128) -> bool {
        self.zone()
            .zip(self.local(time))
            .is_some_and(|(zone, (local, _))| zone.to_ambiguous_timestamp(local).is_ambiguous())
    }

    /// What to add to a time to count from midnight of 1 January 1970 on the wall clock.
    pub fn wall_shift(&self, time: i128) -> i128 {
        let Kind::Clock { origin, .. } = self.kind else { return 0 };
        let offset = self.local(time).and_then(|(_, offset)| offset).map_or(0, Offset::seconds);
        origin + i128::from(offset) * self.one()
    }

    /// `from`, and then each time up to `to` at which the clocks change.
    pub fn clock_changes(&self, from: i64, to: i64) -> impl Iterator<Item = i64> {
        let changes = match (&self.kind, self.local(from.into())) {
            (Kind::Clock { origin, zone: Some(zone) }, Some((local, Some(offset)))) => {
                offset.to_timestamp(local).ok().map(|first| {
                    zone.following(first).map(move |change| {
                        (i128::from(change.timestamp().as_second()) * self.one() - origin) as i64
                    })
                })
            }
            _ => None,
        };
        [from].into_iter().chain(changes.into_iter().flatten().take_while(move |&change| change <= to))
    }

    fn fraction(&self, time: i128) -> String {
        let digits = format!(".{:0width$}", time.abs() % self.one(), width = self.decimals as usize);
        digits.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

fn offset_text(offset: Option<Offset>) -> String {
    offset.map_or_else(String::new, |offset| {
        let (sign, seconds) = (if offset.is_negative() { '-' } else { '+' }, offset.seconds().abs());
        format!("{sign}{:02}:{:02}", seconds / 3600, seconds / 60 % 60)
    })
}
