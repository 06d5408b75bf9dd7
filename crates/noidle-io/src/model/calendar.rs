//! When the machine is closed: weekly shifts on the wall clock, and single intervals. The solver gets only
//! intervals.

use std::str::FromStr;

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{SignedDuration, ToSpan};
use noidle::{MAX_TIME, Time};
use serde::{Deserialize, Serialize};

use super::scale::Scale;
use crate::error::Error;
use crate::text::quoted;

pub const DAY: i64 = 86_400;
pub const WEEK: i64 = 7 * DAY;

/// What becomes of a job that meets a closed time. Parsed from `finish`, `resume` or `continue`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Closing {
    /// The changeover and the job lie wholly in open time.
    #[default]
    Finish,
    /// Work stops at closing and goes on at opening.
    Resume,
    /// The changeover and the job's start lie in open time, and the job runs on unattended.
    Continue,
}

impl Closing {
    pub(crate) fn name(self) -> &'static str {
        ["finish", "resume", "continue"][self as usize]
    }
}

impl FromStr for Closing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let rule = [Self::Finish, Self::Resume, Self::Continue]
            .into_iter()
            .find(|rule| rule.name().eq_ignore_ascii_case(text));
        rule.ok_or_else(|| {
            Error::new(format!("at closing a job may finish, resume or continue, not {}", quoted(text)))
        })
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Calendar {
    /// The open times, in seconds on the wall from Monday's midnight. They are in order and do not touch; the
    /// last may reach into the next week. With none, the machine is open.
    pub shifts: Vec<(i64, i64)>,
    /// In order, and not touching.
    pub closed: Vec<(Time, Time)>,
    pub rule: Closing,
}

/// The intervals in order, with those that overlap or touch made one, and the empty ones dropped.
pub fn merged(mut intervals: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    intervals.retain(|(from, to)| from < to);
    intervals.sort_unstable();
    intervals.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1;
        kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
        touches
    });
    intervals
}

impl Calendar {
    pub fn is_empty(&self) -> bool {
        self.shifts.is_empty() && self.closed.is_empty()
    }

    /// Each shift that ends after a time, until the calendar or the solver's integers end.
    pub fn shifts_from<'a>(
        &'a self,
        from: Time,
        scale: &'a Scale,
    ) -> impl Iterator<Item = (Time, Time)> + 'a {
        let (origin, zone) = (scale.origin(), scale.zone().cloned().unwrap_or(TimeZone::UTC));
        let today = scale.local(from.into()).map(|(wall, _)| wall.date()).filter(|_| !self.shifts.is_empty());
        let monday =
            today.and_then(|day| day.checked_sub((7 + day.weekday().to_monday_zero_offset()).days()).ok());
        let weeks = monday.into_iter().flat_map(|monday| monday.series(1.week()));
        let time = move |monday: Date, seconds: i64| {
            let wall = monday.at(0, 0, 0, 0).checked_add(SignedDuration::from_secs(seconds)).ok()?;
            let time = i128::from(zone.to_timestamp(wall).ok()?.as_second()) * scale.one() - origin;
            (time.abs() <= MAX_TIME.into()).then_some(time as Time)
        };
        let shifts = weeks.flat_map(|monday| self.shifts.iter().map(move |&shift| (monday, shift)));
        let shifts = shifts
            .map_while(move |(monday, (opens, closes))| Some((time(monday, opens)?, time(monday, closes)?)));
        shifts.filter(move |&(opens, closes)| closes > from && closes > opens)
    }

    /// Every single closed interval, and those between the shifts of this span.
    pub fn closed_between(&self, from: Time, to: Time, scale: &Scale) -> Vec<(Time, Time)> {
        let (mut closed, mut since) = (self.closed.clone(), from);
        for (opens, closes) in self.shifts_from(from, scale) {
            closed.push((since, opens));
            since = closes;
            if closes > to {
                break;
            }
        }
        merged(closed)
    }

    /// As `closed_between`, and on until this much open time has passed after the span.
    pub fn closed_for_work(&self, from: Time, to: Time, work: Time, scale: &Scale) -> Vec<(Time, Time)> {
        let (to, mut left) = (to.max(self.closed.last().map_or(to, |last| last.1)), work);
        let last = self.shifts_from(to, scale).find(|&(opens, closes)| {
            left -= closes - opens.max(to);
            left < 0
        });
        self.closed_between(from - scale.week(), last.map_or(to, |last| last.1), scale)
    }
}

/// Closed intervals in order, and the arithmetic of working time.
pub struct Closed<'a>(pub &'a [(Time, Time)]);

impl Closed<'_> {
    /// The intervals that reach into a span.
    pub fn within(&self, from: Time, to: Time) -> &[(Time, Time)] {
        let rest = &self.0[self.0.partition_point(|&(_, opens)| opens <= from)..];
        &rest[..if from < to { rest.partition_point(|&(closes, _)| closes < to) } else { 0 }]
    }

    /// The open parts of a span.
    pub fn open_parts(&self, from: Time, to: Time) -> impl Iterator<Item = (Time, Time)> {
        let within = self.within(from, to);
        let starts = [from].into_iter().chain(within.iter().map(|&(_, opens)| opens));
        starts.zip(within.iter().map(|&(closes, _)| closes).chain([to])).filter(|(from, to)| from < to)
    }

    /// When work that stops at closing ends.
    pub fn after(&self, start: Time, work: Time) -> Time {
        let later = self.0[self.0.partition_point(|&(_, opens)| opens <= start)..].iter();
        let mut end = start + work;
        for &(closes, opens) in later {
            if closes.max(start) >= end {
                break;
            }
            end += opens - closes.max(start);
        }
        end
    }

    /// When work that stops at closing must begin.
    pub fn before(&self, end: Time, work: Time) -> Time {
        let earlier = self.0[..self.0.partition_point(|&(closes, _)| closes < end)].iter().rev();
        let mut begin = end - work;
        for &(closes, opens) in earlier {
            if opens.min(end) <= begin {
                break;
            }
            begin -= opens.min(end) - closes;
        }
        begin
    }
}
