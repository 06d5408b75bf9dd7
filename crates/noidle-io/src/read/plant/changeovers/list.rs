//! Changeovers as rows of `from, to, time`, in which `*` stands for any family.

use std::collections::HashMap;
use std::ops::Range;

use super::cells::{CellReader, Entries, Known, Pair};
use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};
use crate::read::options::ReadOptions;
use crate::read::records::columns::{Column, Layout};
use crate::read::records::header::{self, SUCCESSIONS};
use crate::read::records::rows::{Sorter, Telling};
use crate::read::roles::Role;
use crate::read::table::Table;
use crate::text::{listed, quoted};

/// The header's rows, which are none if the list has no header.
pub fn find(table: &Table, options: &ReadOptions) -> Option<Range<usize>> {
    let names_both = |rows: &Range<usize>| {
        let headings = header::headings(table, rows.clone(), header::SEARCHED);
        let has = |role: Role| {
            headings
                .values()
                .any(|heading| heading.role(SUCCESSIONS.roles).is_some_and(|found| found.0 == role))
        };
        has(Role::From) && has(Role::To) && rows.len() == 1
    };
    let headed = header::find(table, SUCCESSIONS, options)
        .filter(|header| !header.is_vertical)
        .map(|header| header.rows);
    let is_entry =
        |row: usize| table.row(row).len() == 3 && table.row(row).nth(1).is_some_and(|to| !to.is_value());
    let begins_with_entry = table.row_count() > 0
        && table.row(0).next_back().is_some_and(|time| time.is_value() || time.text == "never");
    headed.filter(names_both).or((begins_with_entry && (0..table.row_count()).all(is_entry)).then_some(0..0))
}

fn layout(table: &Table, header: Range<usize>, account: &mut Account) -> Layout {
    let mut layout = if header.is_empty() {
        Layout::unheaded(table, 0)
    } else {
        Layout::headed(table, header, SUCCESSIONS.roles, account)
    };
    layout.assign_roles(table, SUCCESSIONS, account);
    // Three columns can only be these.
    let free: Vec<Role> =
        SUCCESSIONS.roles.iter().copied().filter(|&role| layout.column(role).is_none()).collect();
    if layout.columns.len() == 3 {
        layout
            .columns
            .iter_mut()
            .filter(|column| column.role.is_none())
            .zip(free)
            .for_each(|(column, role)| column.role = Some(role));
    }
    layout
}

pub fn read(
    table: &Table,
    header: Range<usize>,
    known: &Known,
    options: &ReadOptions,
    account: &mut Account,
) -> Result<Entries> {
    let layout = layout(table, header, account);
    let column = |role: Role| {
        layout
            .column(role)
            .ok_or_else(|| Error::new("a list of changeovers needs the columns from, to and time"))
    };
    let (from, to, time): (&Column, &Column, &Column) =
        (column(Role::From)?, column(Role::To)?, column(Role::Time)?);
    let is_known = |name: &str| name == "*" || known.find_source(name).is_some();
    let telling = Telling { times: vec![time], name: Some(from), is_known: &is_known, has_totals: false };
    let rows = Sorter { table, layout: &layout, options, account }
        .jobs(layout.first_row..table.row_count(), &telling);
    let mut reader = CellReader::new(table, &rows, &[time], options, account)?;
    // `None` stands for any family.
    let mut given: HashMap<(Option<usize>, Option<usize>), (Pair, usize)> = HashMap::new();
    let (mut is_named, mut strangers) = (vec![false; known.count() + 1], Vec::new());
    for &row in &rows {
        let names =
            [from, to].map(|column| reader.faults.required_text(row, column, "the family is missing"));
        let (pair, found) = (
            reader.read(row, time, names[0] == names[1] && names[0] != "*"),
            [known.find_source(names[0]), known.find(names[1])],
        );
        found.iter().flatten().for_each(|&family| is_named[family] = true);
        if let Some(stranger) = (0..2).find(|&side| found[side].is_none() && names[side] != "*") {
            strangers.push(names[stranger]);
        } else if let Some((_, earlier)) = given.insert((found[0], found[1]), (pair, row))
            && table.text(earlier, time.index) != table.text(row, time.index)
        {
            reader.faults.at(
                row,
                time,
                &format!("this pair has another time on {}", table.row_place(earlier)),
            );
        }
    }
    reader.faults.enter(account);
    let count = known.count();
    let mut missing = Vec::new();
    for (from, to) in (0..=count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        let keys = [(Some(from), Some(to)), (Some(from), None), (None, Some(to)), (None, None)];
        let keys = &keys[..if from == to {
            1
        } else if from == count {
            2
        } else {
            4
        }];
        let found = keys.iter().find_map(|key| given.get(key));
        missing.extend((found.is_none() && keys.len() == 4 && missing.len() < 100).then_some((from, to)));
        reader.entries.pairs.push(found.and_then(|&(pair, _)| pair));
    }
    let unnamed: Vec<usize> = (0..count).filter(|&family| !is_named[family]).collect();
    if missing.iter().any(|(from, to)| !is_named[*from] || !is_named[*to])
        || known.names.iter().any(String::is_empty)
    {
        known.report_lacking(|family| !is_named[family], "changeover", account);
    } else if !missing.is_empty() {
        let pairs =
            listed(missing.iter().map(|&(from, to)| {
                format!("{} to {}", quoted(&known.names[from]), quoted(&known.names[to]))
            }));
        account.fault(
            Spot::default(),
            format!("there is no changeover from {pairs}; add them, or a row *, * for every other pair"),
        );
    } else if let Some((stranger, &family)) = strangers.first().zip(unnamed.first()) {
        let (stranger, family) = (quoted(stranger), quoted(&known.names[family]));
        let text = format!(
            "{stranger} is none of the jobs', and {family} is not named, so it has only the times for \
             *; if they are the same, spell them alike"
        );
        account.warn(Spot::default(), text);
    }
    Ok(reader.entries)
}
