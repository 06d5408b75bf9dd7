//! A report's table, held by column so that a million rows are a few plain vectors.

use std::borrow::Cow;
use std::sync::Arc;

use noidle::Time;
use serde::{Deserialize, Serialize};

use crate::model::datum::Datum;
use crate::model::names::Names;
use crate::model::scale::Scale;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Sheet {
    pub rows: usize,
    pub columns: Vec<Column>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Column {
    pub name: String,
    pub data: Data,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Data {
    /// An index into the names for each row.
    Names(Arc<Names>, Vec<u32>),
    /// Times that every row has.
    Times(Measure, Vec<Time>),
    /// Times that rows may lack; empty if all do.
    OptionalTimes(Measure, Vec<Option<Time>>),
    Flags(Vec<bool>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Measure {
    Moment,
    Length,
    /// A number of things, on no scale.
    Count,
}

pub(crate) enum Cell<'a> {
    Empty,
    Name(&'a Names, usize),
    Time(Measure, Time),
    Flag(bool),
}

impl Sheet {
    pub fn new(rows: usize, columns: impl IntoIterator<Item = (&'static str, Data)>) -> Self {
        Self {
            rows,
            columns: columns.into_iter().map(|(name, data)| Column { name: name.into(), data }).collect(),
        }
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// The columns that hold something, for formats that people read.
    pub fn filled_columns(&self) -> impl Iterator<Item = &Column> + Clone {
        self.columns
            .iter()
            .filter(|column| !matches!(&column.data, Data::OptionalTimes(_, times) if times.is_empty()))
    }
}

impl Data {
    pub fn texts(texts: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let mut count = 0;
        let names: Names = texts.into_iter().inspect(|_| count += 1).collect();
        Self::Names(names.into(), (0..count).collect())
    }
}

impl Column {
    #[inline]
    pub fn cell(&self, row: usize) -> Cell<'_> {
        match &self.data {
            Data::Names(names, indices) => Cell::Name(names, indices[row] as usize),
            Data::Times(measure, times) => Cell::Time(*measure, times[row]),
            Data::OptionalTimes(measure, times) => {
                times.get(row).copied().flatten().map_or(Cell::Empty, |time| Cell::Time(*measure, time))
            }
            Data::Flags(flags) => Cell::Flag(flags[row]),
        }
    }

    pub fn is_text(&self) -> bool {
        matches!(self.data, Data::Names(..) | Data::Flags(_))
    }
}

impl<'a> Cell<'a> {
    #[inline]
    pub fn datum(&self, scale: &Scale) -> Datum<'a> {
        match *self {
            Self::Empty => Datum::Empty,
            Self::Name(names, index) => Datum::Text(names.get(index)),
            Self::Flag(flag) => Datum::Flag(flag),
            Self::Time(Measure::Count, count) => Datum::Integer(count),
            Self::Time(Measure::Moment, time) => scale.moment_datum(time),
            Self::Time(Measure::Length, time) => scale.datum(time),
        }
    }

    /// As people read it.
    pub fn text(&self, scale: &Scale) -> Cow<'a, str> {
        match *self {
            Self::Empty => "-".into(),
            Self::Name(names, index) => names.get(index),
            Self::Flag(flag) => if flag { "*" } else { "" }.into(),
            Self::Time(Measure::Moment, time) => scale.spoken(time).into(),
            Self::Time(Measure::Length, time) => scale.length(time).into(),
            Self::Time(Measure::Count, count) => count.to_string().into(),
        }
    }

    pub fn time(&self) -> Option<Time> {
        if let Self::Time(_, time) = *self { Some(time) } else { None }
    }
}
