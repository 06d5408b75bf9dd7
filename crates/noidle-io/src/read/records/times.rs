//! Reads a table's columns of times onto one scale.

use noidle::Time;

use super::columns::Column;
use super::faults::Faults;
use super::series::Series;
use super::{dates, units};
use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};
use crate::model::scale::{Kind, Scale};
use crate::read::options::{DayEdge, ReadOptions};
use crate::read::table::{Cell, CellKind, Table};
use crate::read::values::decimal::Decimal;
use crate::read::values::parser::{ColumnStyle, Parser, Value, time_zone};
use crate::read::values::precision::{Precision, is_coarsened};
use crate::read::values::scaling::{Meaning, Survey, on_scale};

use crate::text::{is_among, key, quoted};

pub struct Times {
    pub scale: Scale,
    /// For each column and row. A cell with a fault has no time.
    pub columns: Vec<Vec<Option<Time>>>,
    /// For each column, the unit in which its bare numbers were read.
    pub units: Vec<Option<&'static str>>,
    /// `--start`, the release of jobs that have none.
    pub start: Option<Time>,
}

/// Which cells to read, and how.
pub struct TimeReader<'a> {
    pub table: &'a Table,
    pub rows: &'a [usize],
    pub options: &'a ReadOptions,
}

/// A dash or a word that stands for an empty cell.
pub fn says_none(text: &str) -> bool {
    text.len() <= 4
        && (key(text).is_empty() || is_among(&key(text), "na nan nat none null"))
        && !text.contains(['?', '"', '#'])
}

impl<'a> TimeReader<'a> {
    /// Settles how numbers and dates are written, from these columns and `--start`.
    pub fn parser(&self, columns: &[&Column], account: &mut Account) -> Result<Parser> {
        let Self { table, rows, options } = *self;
        let cells = || {
            rows.iter().flat_map(|&row| {
                columns.iter().filter_map(move |column| Some((row, column, table.cell(row, column.index)?)))
            })
        };
        let all = cells().map(|(.., cell)| cell).chain(options.start.as_deref().map(Cell::text));
        let parser = Parser::new(all, table.facts.separator, options)?;
        if let Some((number, warning)) = &parser.guess {
            let place = cells().find(|(.., cell)| cell.text.contains(number));
            account.warn(
                place.map_or_else(Spot::default, |(row, column, _)| column.spot(table, Some(row))),
                warning,
            );
        }
        Ok(parser)
    }

    pub fn series(
        &self,
        column: &'a Column,
        meaning: Meaning,
        parser: &Parser,
        faults: &mut Faults<'a>,
    ) -> Series<'a> {
        let style = ColumnStyle {
            unit: None,
            counts_minutes_and_seconds: column.wording.counts_minutes_and_seconds,
            heading_unit: column.wording.unit,
            ends_day: meaning == Meaning::Limit && self.options.bare_date != Some(DayEdge::Start),
        };
        let values = self.rows.iter().map(|&row| {
            let cell = self.table.cell(row, column.index)?;
            let is_blank = || {
                cell.kind != CellKind::Unreadable
                    && (cell.text == "-" || (meaning == Meaning::Limit && says_none(cell.text)))
            };
            parser
                .value(cell, style)
                .inspect_err(|cause| {
                    if !is_blank() {
                        faults.of_text(row, column, cause)
                    }
                })
                .ok()
        });
        Series { column, meaning, style, values: values.collect() }
    }

    /// `capacity` is the most that the solver allows for a time, and for all the work.
    pub fn read(
        &self,
        columns: &[(&'a Column, Meaning)],
        capacity: Time,
        faults: &mut Faults<'a>,
        account: &mut Account,
    ) -> Result<Times> {
        let Self { table, rows, options } = *self;
        let parser = self.parser(&columns.iter().map(|pair| pair.0).collect::<Vec<_>>(), account)?;
        let start_error = |cause: &str| {
            Error::at("--start", format!("{} {cause}", quoted(options.start.as_deref().unwrap_or(""))))
        };
        let start_style = ColumnStyle { unit: options.unit, ..ColumnStyle::default() };
        let start = options.start.as_deref().map(|text| parser.value(Cell::text(text), start_style));
        let start = start.transpose().map_err(start_error)?;
        let mut all: Vec<Series> =
            columns.iter().map(|&(column, meaning)| self.series(column, meaning, &parser, faults)).collect();
        // With no release, a clock counts from `--now`.
        let has_release = all
            .iter()
            .any(|series| series.meaning == Meaning::Release && series.values.iter().any(Option::is_some));
        let now = options
            .plant
            .now
            .as_deref()
            .filter(|_| !has_release)
            .and_then(|text| parser.value(Cell::text(text), start_style).ok());
        let start = start.or(now.filter(|now| matches!(now, Value::Clock(_))));
        dates::settle(table, rows, &mut all, start, &parser, options, account);
        let units = units::settle(table, rows, &mut all, options, account);

        let mut survey = Survey::default();
        start.iter().for_each(|value| survey.add(value, Meaning::Release));
        all.iter().for_each(|series| {
            series.values.iter().flatten().for_each(|value| survey.add(value, series.meaning))
        });
        let has_zone = parser.zone.is_some();
        let start = start
            .map(|value| survey.amount(&value, Meaning::Release, has_zone))
            .transpose()
            .map_err(start_error)?;
        let origin = survey.earliest_release.map_or(0.0, |release| release.seconds.float());
        let mut precision = Precision::default();
        precision.is_rounded = table.facts.has_rounded && all.iter().any(Series::has_decimals);
        start.iter().for_each(|&start| precision.add(start, origin, false));
        let amounts = all.into_iter().map(|Series { column, meaning, values, .. }| {
            let amount = |(value, &row): (Option<Value>, _)| {
                let amount = survey
                    .amount(&value?, meaning, has_zone)
                    .inspect_err(|cause| faults.of_text(row, column, cause))
                    .ok()?;
                precision.add(
                    amount,
                    if meaning.is_moment() { origin } else { 0.0 },
                    meaning == Meaning::Work,
                );
                Some(amount)
            };
            values.into_iter().zip(rows).map(amount).collect()
        });
        let amounts: Vec<Vec<Option<Decimal>>> = amounts.collect();

        let decimals = precision.decimals(capacity as f64, survey.counts_seconds());
        let zone = parser.zone.or_else(|| time_zone(table.facts.zone.as_deref()?).ok());
        let scale = survey.scale(decimals, zone).ok_or_else(|| {
            Error::new(
                "there are dates, but no job has a release to count from; add a release column, or \
                 use --start",
            )
        })?;
        let mut coarsened = None;
        let times = amounts.into_iter().zip(columns).map(|(amounts, &(column, meaning))| {
            let time = |(amount, &row): (Option<Decimal>, _)| {
                coarsened = coarsened.or(is_coarsened(amount?, decimals).then_some((row, column)));
                on_scale(amount?, meaning, &scale)
                    .inspect_err(|cause| faults.of_text(row, column, cause))
                    .ok()
            };
            amounts.into_iter().zip(rows).map(time).collect()
        });
        let times = times.collect();
        let start =
            start.map(|start| on_scale(start, Meaning::Release, &scale)).transpose().map_err(start_error)?;
        let start = start.filter(|_| options.start.is_some());
        if let Some((row, column)) = coarsened {
            let text = format!(
                "it was rounded to the nearest {}, since other times are so large; check those",
                scale.number(1)
            );
            account.warn(column.spot(table, Some(row)), text);
        }
        account.notes.extend(precision.note(&scale));
        if let Kind::Plain(Some(unit)) = scale.kind {
            account.notes.push(unit.note());
        }
        Ok(Times { scale, columns: times, units, start })
    }
}
