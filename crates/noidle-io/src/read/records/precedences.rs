//! The names and ids by which jobs wait for each other.

use std::collections::HashMap;

use super::columns::{Column, Layout};
use super::faults::Faults;
use super::times::says_none;
use crate::model::account::Account;
use crate::model::names::Names;
use crate::read::roles::Role;
use crate::read::table::Table;
use crate::text::{key, quoted};

/// A name may itself hold one of these, so a text is split by each in turn only until it is a name.
const SEPARATORS: [char; 5] = ['\n', ';', ',', '|', ' '];

/// Finds jobs by what one column calls them. The name of an order stands for all its lines.
pub struct Lookup<'a> {
    jobs: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Lookup<'a> {
    /// It knows only the names that occur in `texts`, so that it costs little where they are few.
    pub fn new(
        table: &Table,
        rows: &[usize],
        column: Option<&Column>,
        names: Option<&Names>,
        texts: impl Iterator<Item = &'a str>,
    ) -> Self {
        let mut jobs: HashMap<_, Vec<usize>> = HashMap::new();
        for text in texts {
            let pieces =
                (0..=SEPARATORS.len()).flat_map(|level| text.split(&SEPARATORS[..level]).map(str::trim));
            jobs.extend(pieces.flat_map(|piece| [piece, whole(piece)]).map(|piece| (piece, Vec::new())));
        }
        for (job, &row) in rows.iter().enumerate() {
            let (cell, own) =
                (column.and_then(|column| table.text(row, column.index)), names.map(|names| names.get(job)));
            for name in cell.into_iter().chain(own.as_deref().filter(|&own| Some(own) != cell)) {
                jobs.get_mut(name).into_iter().for_each(|found| found.push(job));
            }
        }
        jobs.retain(|_, found| !found.is_empty());
        Self { jobs }
    }

    /// The jobs that a cell names, or the first piece of it that names none.
    pub fn resolve<'t>(&self, text: &'t str) -> Result<Vec<usize>, &'t str> {
        let (mut pieces, mut jobs) = (vec![(text, 0)], Vec::new());
        let find = |name: &str| self.jobs.get(name).or_else(|| self.jobs.get(whole(name)));
        while let Some((piece, level)) = pieces.pop() {
            match (find(piece), SEPARATORS[level]) {
                (Some(found), _) => jobs.extend(found),
                (None, _) if says_none(piece) => {}
                (None, ' ') => {
                    let spaced: Option<Vec<_>> =
                        piece.split(' ').filter(|word| !word.is_empty()).map(find).collect();
                    jobs.extend(spaced.ok_or(piece)?.into_iter().flatten());
                }
                (None, separator) => {
                    pieces.extend(piece.rsplit(separator).map(|piece| (piece.trim(), level + 1)))
                }
            }
        }
        Ok(jobs)
    }
}

/// A frame with gaps keeps whole numbers as fractions.
fn whole(name: &str) -> &str {
    name.strip_suffix(".0").unwrap_or(name)
}

/// The most pairs that orders of many lines may make by waiting for each other.
const MOST_PAIRS: usize = 10_000_000;

/// The `(earlier, later)` pairs, and the index of the column of ids that they were read by, if not by the
/// names.
pub fn read<'a>(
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
    let texts = || cells.iter().map(|&(_, text)| text);
    let by_name = Lookup::new(table, rows, layout.column(Role::Job), Some(names), texts());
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
    let by_id =
        ids.find_map(|column| Some((column, pairs(&Lookup::new(table, rows, Some(column), None, texts()))?)));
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
                let similar = (0..rows.len()).map(|job| names.get(job)).find(|name| key(name) == key(piece));
                let hint = similar.map(|name| format!("; is it {}?", quoted(&name))).unwrap_or_default();
                faults.at(rows[job], after, &format!("there is no job named {}{hint}", quoted(piece)));
            }
            if unknown.is_empty() {
                faults.at(
                    rows[cells[0].0],
                    after,
                    "the jobs wait for each other in more than the limit of 10 million pairs",
                );
            }
            Default::default()
        }
    }
}
