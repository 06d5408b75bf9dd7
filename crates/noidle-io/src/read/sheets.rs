//! Chooses the sheet of a workbook, and accounts for the others.

use super::options::ReadOptions;
use super::records::header::Fit;
use super::table::Table;
use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};
use crate::text::{listed, quoted};

pub fn name(sheet: &Table) -> &str {
    sheet.facts.name.as_deref().unwrap_or("")
}

/// The sheet with this name, or else with this number from 1.
pub fn named(sheets: &[Table], wanted: &str) -> Result<usize> {
    let by_name = sheets.iter().position(|sheet| name(sheet).to_lowercase() == wanted.to_lowercase());
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < sheets.len());
    by_name.or_else(by_number).ok_or_else(|| {
        let names = listed(sheets.iter().map(|sheet| quoted(name(sheet))));
        Error::new(format!("there is no sheet {}; the sheets are {names}", quoted(wanted)))
    })
}

/// The sheet that `--sheet` names, or else the one that fits best, visible sheets first. `flag_for` gives the
/// flag that would read a sheet which holds something else.
pub fn choose<'a>(
    sheets: &'a [Table],
    fit: impl Fn(&Table) -> Option<Fit>,
    flag_for: impl Fn(&Table) -> Option<&'static str>,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<&'a Table> {
    let mut fits: Vec<_> = sheets.iter().map(fit).collect();
    // "From" and "Time" could head jobs too, so only more than two roles outweigh the look of something else.
    let is_weak = |fit: Option<Fit>| sheets.len() > 1 && fit.is_none_or(|fit| fit.roles <= 2);
    let flags: Vec<_> = sheets
        .iter()
        .zip(&fits)
        .map(|(sheet, &fit)| is_weak(fit).then(|| flag_for(sheet)).flatten())
        .collect();
    fits.iter_mut().zip(&flags).filter(|(_, flag)| flag.is_some()).for_each(|(fit, _)| *fit = None);
    let could_serve = |index: usize| fits[index].is_some_and(|fit| fit.has_essential);
    let rank = |index: usize| {
        let (sheet, roles) = (&sheets[index], fits[index].map(|fit| fit.roles.min(2)));
        let is_visible = !sheet.facts.is_hidden;
        (
            could_serve(index) && is_visible,
            roles.is_some() && is_visible,
            could_serve(index),
            roles,
            sheet.row_count() > 0,
        )
    };
    let quoted_name = |index: &usize| quoted(name(&sheets[*index]));
    let chosen = match &options.sheet {
        Some(wanted) => named(sheets, wanted)?,
        None => {
            let best =
                (0..sheets.len()).map(rank).max().ok_or_else(|| Error::new("the workbook has no sheets"))?;
            let fittest: Vec<usize> = (0..sheets.len()).filter(|&index| rank(index) == best).collect();
            if fittest.len() > 1 && best.3.is_some() {
                let names = listed(fittest.iter().map(quoted_name));
                return Err(Error::new(format!(
                    "the sheets {names} could each hold the jobs; choose one with --sheet"
                )));
            }
            fittest[0]
        }
    };
    let flag = format!("--sheet {}", quoted_name(&chosen));
    for (index, sheet) in sheets.iter().enumerate() {
        let is_hidden = sheet.facts.is_hidden;
        let (reason, doubt) = match () {
            () if index == chosen => (None, is_hidden.then_some("it is hidden, but holds the only jobs")),
            () if flags[index] == Some("--changeovers") => (Some("it holds changeovers"), None),
            () if flags[index].is_some() => (Some("it holds closed times"), None),
            () if options.sheet.is_some() => (Some("--sheet names another"), None),
            () if is_hidden => (
                Some("it is hidden"),
                (could_serve(index) && !could_serve(chosen))
                    .then_some("it is hidden and was not read, but has a header of jobs"),
            ),
            () if could_serve(index) => {
                (Some("another sheet names more columns"), Some("it was not read, but may hold jobs too"))
            }
            () => (Some("it has no header of jobs"), None),
        };
        if let Some(doubt) = doubt.filter(|_| options.sheet.is_none()) {
            account.warn(
                Spot::named(format!("sheet {}", quoted_name(&index))),
                format!("{doubt}; confirm the choice with {flag}, or name another"),
            );
        }
        let is_given = |flag: &&str| {
            if *flag == "--closed" {
                !options.plant.closed_tables.is_empty()
            } else {
                options.plant.changeovers.is_some()
            }
        };
        if let Some((flag, reason)) =
            flags[index].filter(|flag| !is_given(flag) && !is_hidden && options.sheet.is_none()).zip(reason)
        {
            let (name, own) = (quoted_name(&index), quoted_name(&chosen));
            let text = format!(
                "{reason}, but was not read; read it with {flag} {name}, or confirm that with --sheet \
                 {own}"
            );
            account.warn(Spot::named(format!("sheet {name}")), text);
        }
        account.sheets.push((name(sheet).to_owned(), reason.map(str::to_owned)));
        let others = if index == chosen { 0 } else { sheet.cell_count() };
        account.cells.on_other_sheets += others;
        account.cells.filled += others;
    }
    if sheets.len() > 1 {
        account.notes.push(format!("The jobs are from sheet {}.", quoted_name(&chosen)));
    }
    Ok(&sheets[chosen])
}
