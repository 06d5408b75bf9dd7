//! The columns of the jobs' table that only a real machine has: family, set-up, weight and the rule at
//! closing.
//!
//! Files had such columns before they meant anything, so one that cannot be read is passed over with a
//! warning, unless `--column` names it.

use noidle::MAX_TIME;

use crate::model::account::Account;
use crate::model::calendar::Closing;
use crate::model::plant::{Families, Plant, Weights};
use crate::read::options::ReadOptions;
use crate::read::records::columns::{Column, Layout};
use crate::read::records::faults::Faults;
use crate::read::records::times::TimeReader;
use crate::read::roles::{Role, Tier};
use crate::read::table::Table;
use crate::read::values::decimal::Decimal;
use crate::read::values::parser::{ColumnStyle, Value};
use crate::read::values::scaling::Meaning;

/// Weights are rounded to this many decimals, which leaves room for their products with times.
const MOST_WEIGHT_DECIMALS: u32 = 6;

/// Takes the role from a column of set-ups or rules that has a fault. `times` are the roles of all columns of
/// times.
pub fn drop_unreadable(
    table: &Table,
    rows: &[usize],
    layout: &mut Layout,
    times: &[(Role, Meaning)],
    options: &ReadOptions,
    account: &mut Account,
) {
    for role in [Role::Setup, Role::AtClosing, Role::Family] {
        let Some(column) = layout.column(role).filter(|column| !column.is_chosen) else { continue };
        let (mut faults, mut trial) = (Faults::new(table), Account::default());
        match role {
            Role::Setup => {
                let present: Vec<_> = times
                    .iter()
                    .filter_map(|&(role, meaning)| Some((layout.column(role)?, meaning)))
                    .collect();
                let _ = TimeReader { table, rows, options }.read(&present, MAX_TIME, &mut faults, &mut trial);
            }
            Role::AtClosing => drop(rules(rows, column, &mut faults)),
            _ => drop(families(rows, column, &mut faults)),
        }
        let Some(fault) = faults.first_in(column) else { continue };
        let (name, index) = (column.flag_name(table), column.index);
        let text =
            format!("{}, so the column was ignored; confirm that with --column ignore={name}", fault.text);
        // "Setup by" over people's names was never meant as a time.
        let has_digit = |&row: &usize| table.text(row, index).is_some_and(|text| text.contains(char::is_numeric));
        if column.suggestion.is_some_and(|(_, rank)| rank.tier == Tier::Sure) || rows.iter().any(has_digit) {
            account.warn(fault.spot, text);
        }
        for column in layout.columns.iter_mut().filter(|column| column.index == index) {
            (column.role, column.reason, column.is_explained) = (None, Some("it cannot be read"), true);
        }
    }
}

fn rules<'a>(rows: &[usize], column: &'a Column, faults: &mut Faults<'a>) -> Vec<Option<Closing>> {
    let rule = |&row: &usize| {
        let text = faults.text(row, column).filter(|text| *text != "-")?;
        text.parse().inspect_err(|_| faults.of_text(row, column, "is not finish, resume or continue")).ok()
    };
    rows.iter().map(rule).collect()
}

fn families<'a>(rows: &[usize], column: &'a Column, faults: &mut Faults<'a>) -> Families {
    Families::of(rows.iter().map(|&row| faults.text(row, column).unwrap_or("")))
}

/// All but the set-ups, which are read with the other times.
pub fn read<'a>(
    reader: &TimeReader<'a>,
    layout: &'a Layout,
    faults: &mut Faults<'a>,
    account: &mut Account,
) -> Plant {
    let (table, rows) = (reader.table, reader.rows);
    for column in
        [Role::Family, Role::Setup, Role::AtClosing].into_iter().filter_map(|role| layout.column(role))
    {
        if let Some(role) = column.role.filter(|_| !column.is_chosen) {
            let name = column.flag_name(table);
            account.notes.push(format!(
                "Column {name} is read as {}; --column ignore={name} leaves it out.",
                role.name()
            ));
        }
    }
    let is_offered = |column: &&Column| {
        column.role.is_none() && !column.is_chosen && column.heading.eq_ignore_ascii_case("weight")
    };
    let weight = layout.column(Role::Weight).or_else(|| layout.columns.iter().find(is_offered));
    Plant {
        families: layout.column(Role::Family).map(|column| families(rows, column, faults)),
        own_rules: layout
            .column(Role::AtClosing)
            .map(|column| rules(rows, column, faults))
            .unwrap_or_default(),
        weights: weight.map(|column| match column.is_chosen {
            true => weights(reader, column, faults, account),
            false => {
                let mut faults = Faults::new(table);
                let weights = weights(reader, column, &mut faults, &mut Account::default());
                let fault =
                    faults.first_in(column).map(|fault| format!("{}: {}", fault.spot.words, fault.text));
                Weights { values: fault.map_or(weights.values, Err), ..weights }
            }
        }),
        ..Plant::default()
    }
}

fn weights<'a>(
    reader: &TimeReader<'a>,
    column: &'a Column,
    faults: &mut Faults<'a>,
    account: &mut Account,
) -> Weights {
    let parser = reader.parser(&[column], account).ok();
    let weight = |&row: &usize| {
        let value = reader
            .table
            .cell(row, column.index)
            .zip(parser.as_ref())
            .map(|(cell, parser)| parser.value(cell, ColumnStyle::default()));
        match value {
            Some(Ok(Value::Bare(number))) if (0.0..1e11).contains(&number.float()) => return number,
            Some(_) => faults.of_text(row, column, "is no weight, which is a number from 0 to 10^11"),
            None => {}
        }
        Decimal::whole(1)
    };
    let numbers: Vec<Decimal> = reader.rows.iter().map(weight).collect();
    let decimals = numbers.iter().map(|number| number.decimals).max().unwrap_or(0);
    if decimals > MOST_WEIGHT_DECIMALS {
        account.notes.push(format!("Weights were rounded to {MOST_WEIGHT_DECIMALS} decimals."));
    }
    let decimals = decimals.min(MOST_WEIGHT_DECIMALS);
    let values = Ok(numbers.iter().map(|number| number.scaled(decimals) as i64).collect());
    Weights { heading: column.heading.clone(), is_chosen: column.is_chosen, values, decimals }
}
