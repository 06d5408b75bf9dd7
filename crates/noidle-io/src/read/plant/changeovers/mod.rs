//! Changeovers, from a matrix or from a list of `from, to, time`.

mod cells;
mod list;
mod matrix;

use std::collections::HashSet;
use std::sync::Arc;

use noidle::Time;

use self::cells::{Entries, Known, Pair};
use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::model::account::{Account, Spot};
use crate::model::instance::Instance;
use crate::model::plant::{Families, Matrix};
use crate::model::scale::{Kind, Scale};
use crate::model::unit::Unit;
use crate::read::options::ReadOptions;
use crate::read::records::header::Fit;
use crate::read::rescale::{on_scale, refine, rescale};
use crate::read::table::Table;
use crate::read::values::decimal::Decimal;
use crate::read::values::length::Length;
use crate::read::values::parser::Value;
use crate::text::{folded, quoted};

const MOST_FAMILIES: usize = 4000;
/// Changeovers this many times as long as the jobs are likely to be in another unit.
const UNLIKELY_RATIO: f64 = 4.0;

/// Whether a sheet could hold changeovers, and whether it does so plainly.
pub fn fit(table: &Table, options: &ReadOptions) -> Option<Fit> {
    let is_plain = list::find(table, options).is_some() || matrix::is_square(table);
    (table.row_count() > 0).then_some(Fit { has_essential: is_plain, roles: 0 })
}

pub fn read(
    instance: &mut Instance,
    table: &Table,
    options: &ReadOptions,
    unit: Option<Unit>,
    account: &mut Account,
) -> Result<()> {
    adopt_families(instance, table, account);
    let known = Known::of(instance);
    if known.count() > MOST_FAMILIES {
        return Err(Error::new(format!(
            "changeovers between {} families or jobs are beyond the limit of {MOST_FAMILIES}; add a \
             family column",
            known.count()
        )));
    }
    ensure_room(80 * known.count().pow(2) + 100 * table.cell_count())?;
    let entries = match list::find(table, options) {
        Some(header) => list::read(table, header, &known, options, account)?,
        None => matrix::read(table, &known, options, account)?,
    };
    let count = known.count();
    if !account.faults.is_empty() {
        return Ok(());
    }
    let amounts = amounts(instance, &entries, unit, account)?;
    refine(instance, amounts.iter().flatten().copied(), false, account)?;
    let times = amounts
        .into_iter()
        .map(|amount| amount.map(|amount| on_scale(amount, false, &instance.context.scale)).transpose());
    let times: Vec<Option<Time>> = times.collect::<Result<_>>()?;
    let time = |pair: &Pair| pair.map_or(Some(0), |entry| times[entry]);
    let (between, first) = entries.pairs.split_at(count * count);
    let matrix =
        Matrix { times: between.iter().map(time).collect(), first: first.iter().map(time).collect() };
    Arc::make_mut(&mut instance.plant).matrix = Some(matrix);
    Ok(())
}

/// With no family column, a column such as "Alloy" is it if the changeovers name all its values but not the
/// jobs.
fn adopt_families(instance: &mut Instance, table: &Table, account: &mut Account) {
    let cells = (0..table.row_count())
        .flat_map(|row| table.row(row))
        .filter(|cell| !cell.is_value() || cell.column < 2);
    let named: HashSet<String> = cells.map(|cell| folded(cell.text)).collect();
    let (jobs, origin) = (0..instance.problem.job_count(), instance.context.origin.clone());
    let names_a_job = || {
        jobs.clone()
            .map(|job| instance.job_name(job))
            .any(|name| name.parse::<f64>().is_err() && named.contains(&folded(&name)))
    };
    if instance.plant.families.is_some() || names_a_job() {
        return;
    }
    let is_wild = named.contains("*");
    let mut fitting = origin.columns.iter().filter(|column| {
        let is_named =
            |job: usize| column.text(origin.row(job)).is_some_and(|text| named.contains(&folded(text)));
        !column.is_numeric && if is_wild { jobs.clone().any(is_named) } else { jobs.clone().all(is_named) }
    });
    if let (Some(column), None) = (fitting.next(), fitting.next()) {
        let families = Families::of(jobs.clone().map(|job| column.text(origin.row(job)).unwrap_or("")));
        account.notes.push(format!(
            "Column {} was read as the family, since the changeovers name its values.",
            quoted(&column.heading)
        ));
        instance.context.adopt_column("family", &column.heading);
        Arc::make_mut(&mut instance.plant).families = Some(families);
    }
}

/// Each entry in the instance's unit, which becomes the smallest that either file uses. `None` is "never".
fn amounts(
    instance: &mut Instance,
    entries: &Entries,
    given: Option<Unit>,
    account: &mut Account,
) -> Result<Vec<Option<Decimal>>> {
    let values = || entries.values.iter().flatten();
    let mut bare: Vec<f64> = values()
        .filter_map(|value| if let Value::Bare(number) = value { Some(number.float()) } else { None })
        .collect();
    bare.retain(|&number| number > 0.0);
    let written = values()
        .filter_map(|value| if let Value::Length(length) = value { Some(length.unit) } else { None })
        .min();
    let scale = instance.context.scale.clone();
    let own = if let Kind::Plain(unit) = scale.kind { unit } else { None };
    let lent = instance.plant.duration_unit.or(own);
    let bare_unit = given.or(entries.unit).or(lent);
    let settle = "give their unit with --unit changeovers=min";
    if let (Some(&middle), None) = (bare.get(bare.len() / 2), given.or(entries.unit)) {
        let mean = scale.float(instance.problem.total_work()) / instance.problem.job_count() as f64;
        match (lent, scale.unit()) {
            (None, None) if written.is_none() => {}
            (None, _) => return Err(Error::new(format!("the changeovers have no unit; {settle}"))),
            (Some(unit), whole) => {
                let text = format!("bare changeovers were read in {}, like the durations", unit.symbol());
                let ratio =
                    middle * unit.milliseconds() as f64 / whole.unwrap_or(unit).milliseconds() as f64 / mean;
                if written.is_some_and(|written| written != unit) || ratio >= UNLIKELY_RATIO {
                    account
                        .warn(Spot::default(), format!("{text}, which fits their numbers badly; {settle}"));
                } else {
                    account.notes.push(format!("The {text}."));
                }
            }
        }
    }
    let least = written.into_iter().chain(bare_unit.filter(|_| !bare.is_empty())).min();
    match (&scale.kind, least) {
        (Kind::Plain(None), Some(unit)) => {
            let text = format!(
                "the jobs' times have no unit, and were read in {} like the changeovers; give theirs \
                 with --unit",
                unit.symbol()
            );
            account.warn(Spot::default(), text);
            rescale(instance, Scale { kind: Kind::Plain(Some(unit)), ..scale }, 1)?;
        }
        (&Kind::Plain(Some(coarse)), Some(unit)) if unit < coarse => {
            instance.context.restate_unit(coarse, unit);
            rescale(
                instance,
                Scale { kind: Kind::Plain(Some(unit)), ..scale },
                (coarse.milliseconds() / unit.milliseconds()).into(),
            )?;
        }
        _ => {}
    }
    let target = instance.context.scale.unit();
    let amount = |value: Value| match (value, bare_unit, target) {
        (Value::Bare(number), Some(unit), Some(target))
        | (Value::Length(Length { amount: number, unit, .. }), _, Some(target)) => number
            .converted(unit, target)
            .map_err(|fault| Error::new(format!("a changeover {}", fault.cause()))),
        (Value::Bare(number), ..) => Ok(number),
        _ => Err(Error::new("a changeover is no length of time")),
    };
    entries.values.iter().map(|value| value.map(amount).transpose()).collect()
}
