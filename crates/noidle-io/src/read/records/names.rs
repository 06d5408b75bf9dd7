//! The jobs' names.

use std::collections::{HashMap, HashSet};

use super::columns::Column;
use super::faults::Faults;
use crate::model::account::Account;
use crate::model::names::Names;
use crate::read::table::{Making, Table};
use crate::text::{is_among, key, quoted};

/// Each job's name: its cell, or else its number. The lines of one order become `A17/1`, `A17/2` and so on.
pub fn job_names<'a>(
    table: &'a Table,
    rows: &[usize],
    column: Option<&'a Column>,
    machine_of: &dyn Fn(usize) -> usize,
    faults: &mut Faults<'a>,
    account: &mut Account,
) -> Names {
    let (Some(column), mut buffer) = (column, itoa::Buffer::new()) else { return Names::default() };
    let is_own_number = |(&row, number): (&usize, usize)| {
        table.text(row, column.index).is_none_or(|name| name == buffer.format(number))
    };
    if rows.iter().zip(1..).all(is_own_number) {
        return Names::default();
    }
    let mut names = Names::default();
    for (&row, number) in rows.iter().zip(1usize..) {
        names.push(faults.text(row, column).unwrap_or_else(|| buffer.format(number)));
    }
    if names.first_duplicate().is_none() {
        return names;
    }
    let name = |job: usize| names.given(job).unwrap_or("");
    let mut lines: HashMap<(usize, &str), Vec<usize>> = HashMap::new();
    (0..rows.len()).for_each(|job| lines.entry((machine_of(job), name(job))).or_default().push(job));
    // These headings promise a name for each job; any other may be that of an order with several lines.
    let must_differ = !column.is_chosen && is_among(&key(&column.heading), "job name id task key");
    let (mut told_apart, mut taken, mut example) = (Names::default(), HashSet::new(), None);
    for (job, &row) in rows.iter().enumerate() {
        let twins = &lines[&(machine_of(job), name(job))];
        let place = twins.partition_point(|&twin| twin < job);
        if let Some(&earlier) = twins.get(place.wrapping_sub(1)) {
            let is_merged =
                table.cell(row, column.index).is_some_and(|cell| cell.making == Making::MergedDown);
            let (earlier, flag) = (rows[earlier], column.flag_name(table));
            if must_differ && !is_merged {
                let (name, earlier) = (quoted(name(job)), table.row_place(earlier));
                let cause = format!(
                    "the name {name} is a duplicate of that on {earlier}; if these are lines of one \
                     order, say so with --column job={flag}"
                );
                faults.at(row, column, &cause);
            } else if !column.is_chosen
                && table.row(row).map(|cell| cell.text).eq(table.row(earlier).map(|cell| cell.text))
            {
                let text = format!(
                    "it is the same as {}, and both were read as jobs; confirm that with --column \
                     job={flag}, or use --row ignore={}",
                    table.row_place(earlier),
                    table.row_number(row)
                );
                account.warn(table.row_spot(row), text);
            }
        }
        let mut own =
            if twins.len() == 1 { name(job).to_owned() } else { format!("{}/{}", name(job), place + 1) };
        while twins.len() > 1
            && (lines.contains_key(&(machine_of(job), own.as_str()))
                || !taken.insert((machine_of(job), own.clone())))
        {
            own.push('+');
        }
        example = example.or_else(|| (twins.len() > 1).then(|| quoted(&own)));
        told_apart.push(&own);
    }
    account.notes.extend(
        example.map(|name| format!("Rows with the same name are separate jobs, numbered as in {name}.")),
    );
    told_apart
}
