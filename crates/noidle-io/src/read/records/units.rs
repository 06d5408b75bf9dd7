//! Gives bare numbers their unit, and warns where the file leaves it in doubt.

use super::columns::stated_unit;
use super::series::Series;
use crate::model::account::{Account, Spot};
use crate::model::unit::Unit;
use crate::read::options::ReadOptions;
use crate::read::table::{CellKind, Table};
use crate::read::values::length::Length;
use crate::read::values::parser::Value;
use crate::read::values::scaling::Meaning;
use crate::text::quoted;

/// Lengths that differ by this factor are likely to be in different units.
const UNLIKELY_RATIO: f64 = 10.0;

/// Returns each column's unit, or `date`.
pub fn settle(
    table: &Table,
    rows: &[usize],
    all: &mut [Series],
    options: &ReadOptions,
    account: &mut Account,
) -> Vec<Option<&'static str>> {
    let takes_unit =
        |series: &Series| series.column.wording.unit.is_none() && series.bare_numbers().next().is_some();
    if options.unit.is_some()
        && options.plant.is_empty()
        && options.start.is_none()
        && !all.iter().any(takes_unit)
    {
        account.warn(Spot::default(), "--unit has no effect, since every time has a unit of its own");
    }
    for series in all.iter_mut() {
        warn_of_heading(table, rows, series, account);
        let Some(unit) = stated_unit(series.column, options).filter(|_| !series.has_dates()) else {
            continue;
        };
        for value in series.values.iter_mut().flatten() {
            if let Value::Bare(number) = *value {
                *value = Value::Length(Length::new(number, unit));
            }
        }
    }
    let own: Vec<Option<Unit>> =
        all.iter().map(|series| lengths(series).map(|length| length.unit).min()).collect();
    let named = own.iter().flatten().copied().min();
    let is_lent = all.iter().all(|series| {
        !series.has_dates() && lengths(series).all(|length| Some(length.unit) == named && !length.has_colon)
    });
    let remarks = |series: &Series| series.column.wording.unknown_remark.as_deref().map(str::to_lowercase);
    let differ = named.is_some()
        || all.iter().filter_map(remarks).any(|remark| Some(remark) != all.iter().find_map(remarks));
    let reference = all
        .iter()
        .zip(&own)
        .filter(|(series, _)| !series.meaning.is_moment())
        .find_map(|(series, unit)| unit.and(median(series)));
    let work = all.iter().find(|series| series.meaning == Meaning::Work).and_then(median);
    for series in all.iter().filter(|series| !series.column.has_chosen_unit && !series.has_dates()) {
        let (column, name) = (series.column, series.column.flag_name(table));
        let is_bare = series.bare_numbers().any(|number| number.digits != 0);
        let remedy = format!("give its unit with --unit {name}=UNIT");
        match (&column.wording.unknown_remark, named.filter(|_| is_lent && is_bare)) {
            (Some(remark), _)
                if differ && (is_bare || remark.contains(char::is_numeric)) && all.len() > 1 =>
            {
                account.warn(
                    column.spot(table, None),
                    format!("{} is no unit that is known, and was passed over; {remedy}", quoted(remark)),
                );
            }
            (_, Some(unit)) => {
                let is_unlikely = match (series.meaning, median(series)) {
                    (Meaning::Limit, Some(own)) => work.is_some_and(|work| own < work),
                    (Meaning::Work | Meaning::Length, Some(own)) => {
                        reference.is_some_and(|other| own.max(other) >= UNLIKELY_RATIO * own.min(other))
                    }
                    _ => false,
                };
                if is_unlikely {
                    let text = format!(
                        "it has no unit, and was read in {} like the other times, which fits its \
                         numbers badly; {remedy}",
                        unit.symbol()
                    );
                    account.warn(column.spot(table, None), text);
                } else {
                    account.notes.push(format!(
                        "Bare numbers under {name} were read in {}, like the other times.",
                        unit.symbol()
                    ));
                }
            }
            _ => {}
        }
    }
    let shown = |(series, own): (&Series, Option<Unit>)| match lengths(series).next() {
        _ if series.has_dates() => Some("date"),
        Some(Length { has_colon: true, .. }) => Some("h:mm"),
        _ => stated_unit(series.column, options).or(own).or(named.filter(|_| is_lent)).map(Unit::symbol),
    };
    all.iter().zip(own).map(shown).collect()
}

fn lengths<'a>(series: &'a Series) -> impl Iterator<Item = Length> + 'a {
    series
        .values
        .iter()
        .flatten()
        .filter_map(|value| if let Value::Length(length) = value { Some(*length) } else { None })
}

/// Of the first numbers above zero, whatever their unit.
fn median(series: &Series) -> Option<f64> {
    let numbers =
        series.bare_numbers().chain(lengths(series).map(|length| length.amount)).map(|number| number.float());
    let mut numbers: Vec<f64> = numbers.filter(|&number| number > 0.0).take(1000).collect();
    numbers.sort_by(f64::total_cmp);
    numbers.get(numbers.len() / 2).copied()
}

fn warn_of_heading(table: &Table, rows: &[usize], series: &mut Series, account: &mut Account) {
    let (column, name) = (series.column, series.column.flag_name(table));
    if column.wording.is_per_piece && !column.is_chosen {
        let role = column.role.map_or("machine", |role| role.name());
        let text = format!(
            "it gives a time for each piece, which was read as that of the whole job; multiply it \
             out, or confirm it with --column {role}={name}"
        );
        account.warn(column.spot(table, None), text);
    }
    let Some(unit) = column.wording.unit else { return };
    for (value, &row) in series.values.iter_mut().zip(rows) {
        let Some(Value::Length(length)) = value else { continue };
        if length.unit == unit
            || table.cell(row, column.index).is_none_or(|cell| cell.kind != CellKind::Amount)
        {
            continue;
        }
        if !column.has_chosen_unit {
            let (shown, headed) = (length.unit.symbol(), unit.symbol());
            let text = format!(
                "the cell's format says {shown}, as it was read, but the heading says {headed}; say \
                 which with --unit {name}=UNIT"
            );
            return account.warn(column.spot(table, Some(row)), text);
        }
        length.unit = unit;
    }
}
