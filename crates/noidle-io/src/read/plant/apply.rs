//! Adds to instances what the options say of their machine. Each file is parsed once, however many they are.

use std::borrow::Cow;
use std::sync::Arc;

use super::options::Input;
use super::{changeovers, closed, old_plan, shifts};
use crate::error::{Error, Result, all_or_errors};
use crate::model::account::{Account, Spot};
use crate::model::instance::Instance;
use crate::read::conclusion::accounted;
use crate::read::content::Content;
use crate::read::formats::delimited;
use crate::read::formats::json::Search;
use crate::read::options::ReadOptions;
use crate::read::plan::{self, Plans};
use crate::read::records::header::{self, Fit};
use crate::read::sheets;
use crate::read::source::Source;
use crate::read::table::Table;
use crate::text::{listed, quoted};

/// A table beside the jobs', and what to call it in messages.
type Side<'a> = (Cow<'a, Table>, String);

/// The options with `--now` spelt out as a time, so that every use of it means the same moment.
pub fn resolved(options: &ReadOptions) -> Result<Cow<'_, ReadOptions>> {
    let now = closed::now_text(options)?;
    let mut options = Cow::Borrowed(options);
    if now != options.plant.now {
        options.to_mut().plant.now = now;
    }
    Ok(options)
}

/// Whether a sheet holds changeovers or closed times, and so no jobs; and the flag that would read it.
pub fn flag_for(sheet: &Table, options: &ReadOptions) -> Option<&'static str> {
    let options = options.for_another_file();
    let first_values =
        header::first_data_row(sheet).map_or(0, |row| sheet.row(row).filter(|cell| cell.is_value()).count());
    let is_closed = closed::fit(sheet, &options).is_some_and(|fit| fit.roles == 2) && first_values >= 2;
    match () {
        () if is_closed => Some("--closed"),
        () => changeovers::fit(sheet, &options).filter(|fit| fit.has_essential).map(|_| "--changeovers"),
    }
}

/// `workbook` is the jobs' file, whose sheets the options may name.
pub fn apply(
    instances: Vec<Instance>,
    workbook: Option<&Source>,
    options: &ReadOptions,
) -> Result<Vec<Instance>> {
    let (plant, other) = (&options.plant, &options.for_another_file());
    if plant.is_empty() {
        return Ok(instances);
    }
    if plant.keep.is_some()
        && plant.now.is_none()
        && instances.iter().any(|instance| instance.plant.now.is_none())
    {
        return Err(Error::new("--keep needs --now, which says what has already begun"));
    }
    let week = shifts::week(&plant.shifts)?;
    let matrix = plant
        .changeovers
        .as_ref()
        .map(|input| side(input, "--changeovers", workbook, other, changeovers::fit))
        .transpose()?;
    let tables = all_or_errors(
        plant.closed_tables.iter().map(|input| side(input, "--closed", workbook, other, closed::fit)),
    )?;
    let old = plant.keep.as_ref().map(|input| plan_tables(input, other)).transpose()?;
    let by_machine = instances.iter().any(|instance| instance.context.is_machine);
    let plans = old
        .as_ref()
        .map(|(tables, name)| {
            Plans::new(tables, None, by_machine, other)
                .map(|plans| (plans, name))
                .map_err(|error| error.within(name))
        })
        .transpose()?;

    let each = |mut instance: Instance| {
        let mut errors = Vec::new();
        let mut step = |instance: &mut Instance,
                        place: &str,
                        read: &dyn Fn(&mut Instance, &mut Account) -> Result<()>| {
            match accounted(Account::default(), options, |account| read(instance, account)) {
                Ok(((), account)) => instance.context.add_remarks(place, account),
                Err(error) => errors.push(error.within(place)),
            }
        };
        if let Some((table, name)) = &matrix {
            step(&mut instance, name, &|instance, account| {
                changeovers::read(instance, table, other, plant.changeover_unit.or(options.unit), account)
            });
        }
        for (table, name) in &tables {
            step(&mut instance, name, &|instance, account| {
                let intervals =
                    closed::from_table(table, &instance.context.scale, options.unit, other, account)?;
                closed::set_closed(instance, &intervals, account)
            });
        }
        step(&mut instance, "", &|instance, account| apply_flags(instance, &week, options, account));
        if let Some((plans, name)) = &plans {
            step(&mut instance, name, &|instance, account| {
                let plan = plans.old_plan_of(instance, account)?;
                old_plan::keep(instance, plan, account)
            });
        }
        errors.into_iter().reduce(Error::and).map_or(Ok(instance), Err)
    };
    instances.into_iter().map(each).collect()
}

fn apply_flags(
    instance: &mut Instance,
    week: &[(i64, i64)],
    options: &ReadOptions,
    account: &mut Account,
) -> Result<()> {
    let (given, scale) = (&options.plant, &instance.context.scale);
    if !given.shifts.is_empty() && !scale.is_clock() {
        return Err(Error::new(
            "--shifts needs clock times; give the jobs dates, or say when the plan begins with \
             --start or --now",
        ));
    }
    let intervals = all_or_errors(given.closed.iter().map(|text| closed::from_flag(text, scale, options)))?;
    closed::set_closed(instance, &intervals, account)?;
    given.now.iter().try_for_each(|now| closed::set_now(instance, now, options, account))?;
    let calendar = &mut Arc::make_mut(&mut instance.plant).calendar;
    calendar.rule = given.at_closing.unwrap_or(calendar.rule);
    if !given.shifts.is_empty() {
        calendar.shifts = week.to_vec();
    }
    let idle_flags = [
        ("--shifts", !given.shifts.is_empty() && week.is_empty(), "the shifts cover the whole week"),
        (
            "--at-closing",
            given.at_closing.is_some() && calendar.is_empty(),
            "the machine never closes; see --shifts and --closed",
        ),
        (
            "--unit changeovers",
            given.changeover_unit.is_some() && given.changeovers.is_none(),
            "there are no --changeovers",
        ),
    ];
    for (flag, _, reason) in idle_flags.into_iter().filter(|flag| flag.1) {
        account.warn(Spot::default(), format!("{flag} has no effect, since {reason}"));
    }
    Ok(())
}

fn plan_tables<'a>(input: &'a Input, options: &ReadOptions) -> Result<(Cow<'a, [Table]>, String)> {
    match input {
        Input::Table(table) => Ok((Cow::Borrowed(std::slice::from_ref(&**table)), "--keep".into())),
        Input::File(source) => Ok((
            plan::tables(source, None, options).map_err(|error| error.within(&source.name))?.into(),
            source.name.clone(),
        )),
        Input::Sheet(name) => Err(Error::at(format!("--keep {}", quoted(name)), "there is no such file")),
    }
}

fn side<'a>(
    input: &'a Input,
    flag: &str,
    workbook: Option<&Source>,
    options: &ReadOptions,
    fit: fn(&Table, &ReadOptions) -> Option<Fit>,
) -> Result<Side<'a>> {
    let (source, wanted) = match (input, workbook) {
        (Input::Table(table), _) => return Ok((Cow::Borrowed(&**table), flag.into())),
        (Input::File(source), _) => (&**source, None),
        (Input::Sheet(name), Some(source)) if source.is_workbook() => (source, Some(name)),
        (Input::Sheet(name), _) => {
            return Err(Error::at(
                format!("{flag} {}", quoted(name)),
                "there is no such file, and the jobs are in no workbook",
            ));
        }
    };
    let search =
        Search { keys: &[flag.trim_start_matches('-')], is_heading: &|name| ["from", "to"].contains(&name) };
    let table = source.content(options, search, &mut Account::default()).and_then(|content| match content {
        Content::Text(text) => delimited::read(&text, &delimited::sample(&text, |table| fit(table, options))),
        Content::Json(mut tables) => Ok(tables.swap_remove(0)),
        Content::Sheets(mut all) => {
            let rank = |sheet: &Table| {
                (flag_for(sheet, options) == Some(flag), fit(sheet, options), !sheet.facts.is_hidden)
            };
            let best = all.iter().map(rank).max();
            let fittest: Vec<usize> =
                (0..all.len()).filter(|&index| Some(rank(&all[index])) == best).collect();
            match (wanted, &fittest[..]) {
                (Some(name), _) => sheets::named(&all, name).map(|index| all.swap_remove(index)),
                (None, &[only]) => Ok(all.swap_remove(only)),
                (None, several) => {
                    let names = listed(several.iter().map(|&index| quoted(sheets::name(&all[index]))));
                    Err(Error::new(format!(
                        "the sheets {names} could each be meant by {flag}; put the one in the jobs' \
                         workbook and give its name"
                    )))
                }
            }
        }
    });
    let table = table.map_err(|error| error.within(&source.name))?;
    let sheet = table.facts.name.as_ref().map_or(String::new(), |name| format!(", sheet {}", quoted(name)));
    Ok((Cow::Owned(table), format!("{}{sheet}", source.name)))
}
