//! The jobs' names, and the names by which they wait for each other.

use std::collections::{HashMap, HashSet};

use super::columns::{Column, Layout};
use super::faults::Faults;
use super::times::says_none;
use crate::model::account::Account;
use crate::model::names::Names;
use crate::read::roles::Role;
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

/// Finds jobs by what one column calls them. The name of an order stands for all its lines.
pub struct Lookup<'a> {
    jobs: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Lookup<'a> {
    pub fn new(table: &'a Table, rows: &[usize], column: Option<&Column>, names: &'a [String]) -> Self {
        let mut jobs: HashMap<_, Vec<usize>> = HashMap::new();
        for (job, &row) in rows.iter().enumerate() {
            let (cell, own) =
                (column.and_then(|column| table.text(row, column.index)), names.get(job).map(String::as_str));
            cell.into_iter()
                .chain(own.filter(|&own| Some(own) != cell))
                .for_each(|name| jobs.entry(name).or_default().push(job));
        }
        Self { jobs }
    }

    /// The jobs that a cell names, or the first piece of it that names none.
    pub fn resolve<'t>(&self, text: &'t str) -> Result<Vec<usize>, &'t str> {
        // A name may itself hold a separator, so the longest pieces are tried first.
        let (mut pieces, mut jobs) = (vec![(text, 0)], Vec::new());
        // A frame with gaps keeps whole numbers as fractions.
        let find = |name: &str| self.jobs.get(name).or_else(|| self.jobs.get(name.strip_suffix(".0")?));
        while let Some((piece, level)) = pieces.pop() {
            match (find(piece), ['\n', ';', ',', '|'].get(level)) {
                (Some(found), _) => jobs.extend(found),
                (None, _) if says_none(piece) => {}
                (None, Some(&separator)) => {
                    pieces.extend(piece.rsplit(separator).map(|piece| (piece.trim(), level + 1)))
                }
                (None, None) => {
                    let spaced: Option<Vec<_>> = piece.split_whitespace().map(find).collect();
                    jobs.extend(spaced.ok_or(piece)?.into_iter().flatten());
                }
            }
        }
        Ok(jobs)
    }
}

/// The most pairs that orders of many lines may make by waiting for each other.
const MOST_PAIRS: usize = 20_000_000;

/// The `(earlier, later)` pairs, and the index of the column of ids that they were read by, if not by the
/// names.
pub fn precedences<'a>(
    table: &'a Table,
    rows: &[usize],
    layout: &'a Layout,
    names: &Names,
    faults: &mut Faults<'a>,
    account: &mut Account,
) -> (Vec<(usize, usize)>, Option<usize>) {
    let Some(after) = layout.column(Role::After) else { return Default::default() };
    let cells: Vec<(usize, &str)> =
        (0..rows.len()).filter_map(|job| Some((job, faults.text(rows[job], after)?))).collect();
    if cells.is_empty() {
        return Default::default();
    }
    let own: Vec<String> = (0..rows.len()).map(|job| names.get(job).into_owned()).collect();
    let by_name = Lookup::new(table, rows, layout.column(Role::Job), &own);
    let pairs = |lookup: &Lookup| -> Option<Vec<(usize, usize)>> {
        let mut pairs = Vec::new();
        for &(job, text) in &cells {
            pairs.extend(
                lookup
                    .resolve(text)
                    .ok()
                    .filter(|_| pairs.len() < MOST_PAIRS)?
                    .into_iter()
                    .map(|earlier| (earlier, job)),
            );
        }
        Some(pairs)
    };
    let is_id = |column: &&Column| {
        column.role.is_none()
            && !column.is_chosen
            && column.suggestion.is_some_and(|(role, _)| role == Role::Job)
    };
    let mut ids = layout.columns.iter().filter(is_id).take(8);
    let by_id = ids.find_map(|column| Some((column, pairs(&Lookup::new(table, rows, Some(column), &[]))?)));
    match (pairs(&by_name), by_id) {
        (Some(pairs), Some((column, others)))
            if pairs != others && !layout.column(Role::Job).is_some_and(|job| job.is_chosen) =>
        {
            let text = format!(
                "it was read as naming jobs, but could mean those of {0}; if so, use --column \
                 job={0}, and if not, --column ignore={0}",
                column.flag_name(table)
            );
            account.warn(after.spot(table, None), text);
            (pairs, None)
        }
        (Some(pairs), _) => (pairs, None),
        (None, Some((column, pairs))) => (pairs, Some(column.index)),
        (None, None) => {
            let unknown: Vec<_> = cells
                .iter()
                .filter_map(|&(job, text)| Some((job, by_name.resolve(text).err()?)))
                .take(20)
                .collect();
            for &(job, piece) in &unknown {
                let similar = own.iter().find(|name| key(name) == key(piece));
                let hint = similar.map(|name| format!("; is it {}?", quoted(name))).unwrap_or_default();
                faults.at(rows[job], after, &format!("there is no job named {}{hint}", quoted(piece)));
            }
            if unknown.is_empty() {
                faults.at(
                    rows[cells[0].0],
                    after,
                    "the jobs wait for each other in more than the limit of 20 million pairs",
                );
            }
            Default::default()
        }
    }
}
