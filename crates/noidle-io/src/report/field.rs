//! The values of a report's JSON form. Times stay integers until they are written on the report's scale.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use noidle::{Status, Stop, Time};
use serde::{Deserialize, Serialize};

use super::sheet::{Cell, Measure};
use crate::model::datum::Datum;
use crate::model::names::Names;
use crate::model::scale::Scale;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Field {
    Null,
    Flag(bool),
    Text(String),
    Time(Measure, Time),
    /// An exact number on no scale.
    Decimal(String),
    Microseconds(u64),
    List(Vec<Field>),
    Object(Vec<(String, Field)>),
    /// A list of names, by index.
    Names(Arc<Names>, Vec<u32>),
    /// Rows of the sheet, each as an object of these columns.
    Rows(Range<usize>, Vec<String>),
}

impl Field {
    /// Objectives and bounds are numbers even where moments are clock times.
    pub fn number(time: Time) -> Self {
        Self::Time(Measure::Length, time)
    }

    pub fn count(count: impl TryInto<Time>) -> Self {
        Self::Time(Measure::Count, count.try_into().unwrap_or(Time::MAX))
    }

    pub fn object<'a>(fields: impl IntoIterator<Item = (&'a str, Self)>) -> Self {
        Self::Object(fields.into_iter().map(|(name, field)| (name.to_owned(), field)).collect())
    }

    pub fn rows<'a>(rows: Range<usize>, columns: impl IntoIterator<Item = &'a str>) -> Self {
        Self::Rows(rows, columns.into_iter().map(str::to_owned).collect())
    }

    pub fn names(names: &Arc<Names>, indices: impl IntoIterator<Item = usize>) -> Self {
        Self::Names(Arc::clone(names), indices.into_iter().map(|index| index as u32).collect())
    }

    /// `None` for a list or an object.
    pub fn datum(&self, scale: &Scale) -> Option<Datum<'_>> {
        Some(match self {
            Self::Null => Datum::Empty,
            Self::Flag(flag) => Datum::Flag(*flag),
            Self::Text(text) => Datum::Text(text.into()),
            Self::Time(measure, time) => Cell::Time(*measure, *time).datum(scale),
            Self::Decimal(digits) => Datum::Decimal(digits.clone()),
            Self::Microseconds(count) => {
                Datum::Decimal(format!("{}.{:06}", count / 1_000_000, count % 1_000_000))
            }
            Self::List(_) | Self::Object(_) | Self::Names(..) | Self::Rows(..) => return None,
        })
    }
}

impl From<&str> for Field {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<bool> for Field {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<Duration> for Field {
    fn from(time: Duration) -> Self {
        Self::Microseconds(time.as_micros() as u64)
    }
}

impl From<Status> for Field {
    fn from(status: Status) -> Self {
        Self::from(match status {
            Status::Optimal => "optimal",
            Status::Feasible => "feasible",
            Status::Infeasible => "infeasible",
            Status::Unknown => "unknown",
        })
    }
}

impl From<Stop> for Field {
    fn from(stop: Stop) -> Self {
        Self::from(match stop {
            Stop::Completed => "completed",
            Stop::TimeLimit => "time_limit",
            Stop::NodeLimit => "node_limit",
            _ => "interrupted",
        })
    }
}

impl<T: Into<Self>> From<Option<T>> for Field {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
