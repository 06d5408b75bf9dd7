//! Units of time.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::error::Error;
use crate::text::quoted;

/// A unit of time. A day is always 24 hours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it")]
pub enum Unit {
    Millisecond,
    Second,
    Minute,
    Hour,
    Day,
    Week,
}

impl Unit {
    pub(crate) fn named(word: &str) -> Option<Self> {
        Some(match word.trim_end_matches('.').to_lowercase().as_str() {
            "ms" | "millisecond" | "milliseconds" => Self::Millisecond,
            "s" | "sec" | "secs" | "second" | "seconds" | "sek" | "sekunden" | "sekundy" => Self::Second,
            "m" | "min" | "mins" | "minute" | "minutes" | "minuten" | "minuty" | "minut" | "minutos" => {
                Self::Minute
            }
            "h" | "hr" | "hrs" | "hour" | "hours" | "std" | "stunden" | "godz" | "godziny" | "godzin"
            | "heures" | "horas" => Self::Hour,
            "d" | "day" | "days" | "tage" | "dni" | "jours" | "días" => Self::Day,
            "w" | "wk" | "wks" | "week" | "weeks" | "wochen" => Self::Week,
            _ => return None,
        })
    }

    pub(crate) fn symbol(self) -> &'static str {
        ["ms", "s", "min", "h", "d", "wk"][self as usize]
    }

    pub(crate) fn note(self) -> String {
        format!("Times are in {}.", self.symbol())
    }

    pub(crate) fn milliseconds(self) -> i64 {
        [1, 1000, 60_000, 3_600_000, 86_400_000, 604_800_000][self as usize]
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(word: &str) -> Result<Self, Error> {
        Self::named(word)
            .ok_or_else(|| Error::new(format!("{} is not a unit; use ms, s, min, h, d or wk", quoted(word))))
    }
}
