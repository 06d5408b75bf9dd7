//! Picks the rows that are jobs. Any other is set aside for a reason, and with a warning unless it is plain.

use super::columns::{Column, Layout};
use super::header::is_rule;
use super::totals::{self, Finding};
use crate::error::{Error, Result};
use crate::memory::{BYTES_PER_JOB, ensure_room};
use crate::model::account::{Account, RowAside};
use crate::read::options::{ReadOptions, RowRole};
use crate::read::table::{Making, Separator, Table};
use crate::read::wording::words;
use crate::text::{is_among, listed, quoted, shortened};

const REMARK_OPENINGS: &str = "note notes nb remark remarks source prepared printed created exported generated updated approved \
     signed page legend hinweis uwaga uwagi";

/// The columns by which a row is judged.
pub struct Telling<'a> {
    /// Those of times. Every job has a value in the first.
    pub times: Vec<&'a Column>,
    pub name: Option<&'a Column>,
    /// Whether a name is certainly a job's, whatever its row looks like.
    pub is_known: &'a dyn Fn(&str) -> bool,
    /// Whether its times are of a kind that people add up.
    pub has_totals: bool,
}

pub struct Sorter<'a> {
    pub table: &'a Table,
    pub layout: &'a Layout,
    pub options: &'a ReadOptions,
    pub account: &'a mut Account,
}

impl Sorter<'_> {
    /// The jobs among all the rows under the header.
    pub fn all_jobs(&mut self, telling: &Telling) -> Result<Vec<usize>> {
        let table = self.table;
        ensure_room(table.row_count() * BYTES_PER_JOB + 40 * table.cell_count() + 2 * table.text_length())?;
        self.set_aside_titles(telling);
        let rows = self.jobs(self.layout.first_row..table.row_count(), telling);
        if rows.is_empty() && self.account.faults.is_empty() {
            return Err(Error::new("there are no jobs under the header"));
        }
        Ok(rows)
    }

    pub fn jobs(
        &mut self,
        rows: impl DoubleEndedIterator<Item = usize> + Clone,
        telling: &Telling,
    ) -> Vec<usize> {
        let table = self.table;
        let has_time = |row: usize| {
            telling.times.iter().any(|column| {
                table
                    .cell(row, column.index)
                    .is_some_and(|cell| cell.is_value() && cell.making != Making::MergedAcross)
            })
        };
        let name = |row: usize| telling.name.and_then(|column| table.text(row, column.index));
        let is_caption = |row: usize| name(row).is_some_and(|name| name.ends_with(':'));
        let last_job = rows.clone().rfind(|&row| has_time(row) && !is_caption(row));
        let (mut jobs, mut is_past_gap) = (Vec::with_capacity(rows.size_hint().0), false);
        for row in rows.filter(|row| !self.layout.header.contains(row)) {
            let is_trailing = last_job.is_some_and(|last| row > last);
            is_past_gap |= is_trailing && table.follows_gap(row);
            let finding = match self.choice(row) {
                Some(RowRole::Job) => None,
                Some(_) => Some(Finding::Plain("--row leaves it out")),
                None if name(row).is_some_and(telling.is_known) => None,
                None if has_time(row) && !is_trailing => self.decoration(row, telling),
                None => self
                    .decoration(row, telling)
                    .or_else(|| self.remark(row, telling, is_trailing, is_past_gap)),
            };
            match finding {
                Some(finding) => self.enter(row, finding),
                None => jobs.push(row),
            }
        }
        let is_free = |row: usize| {
            telling.has_totals && self.choice(row).is_none() && !name(row).is_some_and(telling.is_known)
        };
        let found = totals::find(table, &jobs, &telling.times, telling.name, self.options, is_free);
        found.iter().for_each(|&(row, finding)| self.enter(row, finding));
        let mut totals = found.iter().filter(|(_, finding)| !matches!(finding, Finding::Kept(_))).peekable();
        jobs.retain(|&row| totals.next_if(|total| total.0 == row).is_none() && self.is_whole(row));
        self.warn_of_hidden(&jobs);
        jobs
    }

    fn choice(&self, row: usize) -> Option<RowRole> {
        if self.options.rows.is_empty() {
            return None;
        }
        self.options.row_role(self.table.row_number(row), self.table.is_row_hidden(row))
    }

    fn enter(&mut self, row: usize, finding: Finding) {
        let (table, number) = (self.table, self.table.row_number(row));
        let cells = table.row(row).filter(|cell| cell.making != Making::MergedAcross);
        let text = cells.take(12).map(|cell| shortened(cell.text, 80)).collect::<Vec<_>>().join("  ");
        let shown = quoted(&text);
        let (reason, warning) = match finding {
            Finding::Plain(reason) => (Some(reason), None),
            Finding::Likely(reason) => (
                Some(reason),
                Some(format!(
                    "{shown} was set aside as {reason}; confirm that with --row ignore={number}, or \
                     use --row job={number}"
                )),
            ),
            Finding::Kept(doubt) => (
                None,
                Some(format!(
                    "{shown} was read as a job, but {doubt}; confirm that with --row job={number}, or \
                     use --row ignore={number}"
                )),
            ),
        };
        warning.into_iter().for_each(|warning| self.account.warn(table.row_spot(row), warning));
        self.account.set_aside.extend(reason.map(|reason| RowAside {
            number,
            reason,
            text,
            cells: table.row(row).len(),
        }));
    }

    /// What stands above the header is a title, unless it looks like a table of jobs itself.
    fn set_aside_titles(&mut self, telling: &Telling) {
        let (table, first) =
            (self.table, self.layout.header.first().copied().unwrap_or(self.layout.first_row));
        let is_like_job = |&row: &usize| {
            self.choice(row).is_none()
                && 2 * table.row(row).len() > self.layout.columns.len()
                && table.row(row).next().is_some_and(|cell| !cell.text.ends_with(':'))
                && telling
                    .times
                    .first()
                    .and_then(|column| table.cell(row, column.index))
                    .is_some_and(|cell| cell.is_value())
        };
        let like_jobs: Vec<usize> = (0..first).filter(is_like_job).collect();
        if let [top, .., bottom] = like_jobs[..] {
            let range = format!("{}-{}", table.row_number(top), table.row_number(bottom));
            let text = format!(
                "this and the rows below it look like jobs, but stand above the header on {}; confirm \
                 that they are none with --row ignore={range}, or name another header with --row \
                 header=NUMBER",
                table.row_place(first)
            );
            self.account.warn(table.row_spot(top), text);
        }
        (0..first).for_each(|row| self.enter(row, Finding::Plain("above the header")));
    }

    /// A rule, a comment, the header again, or the lower part of a job's merged cells.
    fn decoration(&self, row: usize, telling: &Telling) -> Option<Finding> {
        let (table, mut cells) = (self.table, self.table.row(row));
        let first = cells.next()?.text;
        let is_comment = (first.starts_with("# ") || first == "#")
            && (table.is_spaced() || cells.all(|cell| !cell.is_value()));
        let is_same = |&header: &usize| {
            table.row(header).map(|cell| cell.text).eq(table.row(row).map(|cell| cell.text))
        };
        let is_continued = |column: &Column| {
            table.cell(row, column.index).is_none_or(|cell| cell.making == Making::MergedDown)
        };
        let is_merged = |column: &Column| is_continued(column) && table.cell(row, column.index).is_some();
        let reason = match () {
            () if self.layout.header.iter().any(is_same) => "the header again",
            () if is_comment => "a comment",
            () if is_rule(table, row) && table.facts.separator.is_some() | (table.row(row).len() > 1) => {
                "a rule"
            }
            () if telling.name.is_some_and(is_merged)
                && telling.times.iter().all(|column| is_continued(column)) =>
            {
                "merged with the job above"
            }
            () => return None,
        };
        Some(Finding::Plain(reason))
    }

    /// A row with no time, or a caption after the last job. Among the jobs a mere name is a job that lacks
    /// its duration.
    fn remark(&self, row: usize, telling: &Telling, is_trailing: bool, is_past_gap: bool) -> Option<Finding> {
        let (table, cells) = (self.table, self.table.row(row));
        let is_in_table = |index: usize| self.layout.place_of(index).is_some();
        let is_banner =
            cells.len() > 1 && cells.clone().skip(1).all(|cell| cell.making == Making::MergedAcross);
        let text = cells.clone().take(20).map(|cell| cell.text).collect::<Vec<_>>().join(" ");
        let said = words(&text);
        let is_marked = text.starts_with(['*', '†', '(', '¹', '²', '³'])
            || (said.len() > 1 && is_among(&said[0], REMARK_OPENINGS));
        let is_sentence = (cells.len() == 1 || table.is_spaced() || text.ends_with('.')) && said.len() >= 4;
        let is_captioned = text.contains(": ") || text.ends_with(':');
        let has_no_name = telling.name.is_some_and(|column| table.cell(row, column.index).is_none());
        let has_no_time = telling.times.iter().all(|column| table.cell(row, column.index).is_none());
        Some(match () {
            () if !cells.clone().any(|cell| is_in_table(cell.column)) && table.facts.separator.is_none() => {
                Finding::Plain("outside the table")
            }
            () if table.facts.is_json => return None,
            () if is_banner => Finding::Plain("a heading across the table"),
            () if is_marked || (is_past_gap && (is_sentence || is_captioned)) => Finding::Plain("a note"),
            () if has_no_name && has_no_time && cells.len() == 1 => Finding::Plain("a note"),
            () if totals::is_labelled(table, row, telling.name) => return None,
            () if is_past_gap || (is_trailing && (is_sentence || is_captioned)) => Finding::Likely("a note"),
            () => return None,
        })
    }

    /// In text, a cell too many or too few may have shifted the others.
    fn is_whole(&mut self, row: usize) -> bool {
        let table = self.table;
        let width = self.layout.columns.last().map_or(0, |column| column.index + 1);
        let last = table.row(row).next_back().map_or(0, |cell| cell.column + 1);
        // A printed plan ends with a mark that most rows lack.
        let least = width
            - usize::from(
                self.layout.columns.last().is_some_and(|column| is_among(&column.heading, "critical note")),
            );
        let is_ragged =
            (last > width && table.facts.separator.is_some()) || (last < least && table.is_spaced());
        if is_ragged {
            let is_comma = last > width && table.facts.separator == Some(Separator::Character(b','));
            let hint = if is_comma { "; a cell that holds a comma must be in quotes" } else { "" };
            self.account
                .fault(table.row_spot(row), format!("there are {last} cells, but {width} columns{hint}"));
            self.enter(row, Finding::Plain("its cells do not match the columns"));
        }
        !is_ragged
    }

    fn warn_of_hidden(&mut self, jobs: &[usize]) {
        let table = self.table;
        let hidden: Vec<usize> = jobs
            .iter()
            .copied()
            .filter(|&row| table.is_row_hidden(row) && self.choice(row).is_none())
            .collect();
        if let Some((&first, others)) = hidden.split_first() {
            let numbers = listed(others.iter().map(|&row| table.row_number(row).to_string()));
            let also = if others.is_empty() { String::new() } else { format!(", like {numbers}") };
            let text = format!(
                "it is hidden or filtered out{also}, but was read as a job; confirm that with --row \
                 job=hidden, or use --row ignore=hidden"
            );
            self.account.warn(table.row_spot(first), text);
        }
    }
}
