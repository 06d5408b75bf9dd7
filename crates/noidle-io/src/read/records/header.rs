//! Finds a table's header: one row or two, perhaps with a row of units under it, or running down the side.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::read::options::{Direction, ReadOptions, RowRole};
use crate::read::roles::{self, Rank, Role, Tier};
use crate::read::table::{Cell, Making, Separator, Table};
use crate::read::wording::Wording;

/// A header is looked for in this many rows, and in as many cells of each.
pub const SEARCHED: usize = 100;

/// What a table is read for.
#[derive(Clone, Copy)]
pub struct Subject {
    pub roles: &'static [Role],
    /// The column that it cannot do without.
    pub essential: Role,
}

pub const JOBS: Subject = Subject { roles: Role::OF_JOBS, essential: Role::Duration };
pub const PLANS: Subject = Subject { roles: Role::OF_PLANS, essential: Role::Start };
pub const INTERVALS: Subject = Subject { roles: &[Role::From, Role::To], essential: Role::From };
pub const SUCCESSIONS: Subject = Subject { roles: Role::OF_SUCCESSIONS, essential: Role::From };

#[derive(Clone, Debug)]
pub struct Header {
    pub rows: Range<usize>,
    pub fit: Fit,
    /// The headings run down the first column, from the first of `rows` on.
    pub is_vertical: bool,
}

/// The greater, the likelier a header.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fit {
    pub has_essential: bool,
    /// How many roles the headings name.
    pub roles: usize,
}

/// A column's heading, from the header's upper and lower row. A header of one row has only the lower.
#[derive(Clone, Copy, Debug, Default)]
pub struct Heading<'a> {
    pub upper: &'a str,
    pub lower: &'a str,
}

impl Heading<'_> {
    pub fn text(self) -> String {
        if self.upper == self.lower {
            self.upper.into()
        } else {
            [self.upper, self.lower].join(" ").trim().into()
        }
    }

    /// "Due" over "date" is one heading; "Times" over "Release" is the lower, and "Duration" over "approx."
    /// the upper.
    pub fn role(self, roles: &[Role]) -> Option<(Role, Rank)> {
        let whole = roles::recognise(&self.text(), roles);
        if self.upper.is_empty() || whole.is_some_and(|(_, rank)| rank.tier == Tier::Sure) {
            return whole;
        }
        let [lower, upper] = [self.lower, self.upper].map(|part| roles::recognise(part, roles));
        // "Setup" over "time" is not the duration.
        let stands_alone = |&(role, rank): &(Role, Rank)| rank.tier == Tier::Sure || role != Role::Duration;
        let names_column = |&(role, _): &(Role, Rank)| role != Role::Job;
        lower.filter(stands_alone).or(whole).or(upper.filter(names_column))
    }
}

/// The headings by column. An upper one reaches to the right over those that have none.
pub fn headings(table: &Table, rows: Range<usize>, most: usize) -> BTreeMap<usize, Heading<'_>> {
    let lower =
        table.row(rows.end - 1).take(most).map(|cell| (cell.column, Heading { upper: "", lower: cell.text }));
    let mut headings: BTreeMap<_, _> = lower.collect();
    if rows.len() == 2 {
        let is_merged = table.row(rows.start).any(|cell| cell.is_merged());
        table
            .row(rows.start)
            .take(most)
            .for_each(|cell| headings.entry(cell.column).or_default().upper = cell.text);
        let mut group = "";
        for heading in headings.values_mut().filter(|_| !is_merged) {
            if heading.upper.is_empty() {
                heading.upper = group;
            } else {
                let is_own = heading.lower.is_empty() || Wording::is_unit_alone(heading.upper);
                let is_column = roles::recognise(heading.upper, Role::OF_JOBS)
                    .is_some_and(|(_, rank)| rank.tier == Tier::Sure);
                group = if is_own || is_column { "" } else { heading.upper };
            }
        }
    }
    headings
}

fn fit<'a>(headings: impl Iterator<Item = Heading<'a>>, subject: Subject, options: &ReadOptions) -> Fit {
    let role = |heading: Heading| {
        let chosen = options.column_choice(&heading.text()).filter(|_| !Cell::text(heading.lower).is_value());
        let suggested =
            || heading.role(subject.roles).map(|(role, _)| role).filter(|role| !role.is_optional());
        chosen.map_or_else(suggested, |choice| choice.role)
    };
    let found: u32 = headings.filter_map(role).fold(0, |found, role| found | 1 << role as u32);
    Fit { has_essential: found >> subject.essential as u32 & 1 == 1, roles: found.count_ones() as usize }
}

fn has_value(table: &Table, row: usize) -> bool {
    table.row(row).any(|cell| cell.is_value())
}

/// A rule of dashes.
pub fn is_rule(table: &Table, row: usize) -> bool {
    let is_stroke = |next: char| {
        "-=_:+|~*. ".contains(next) || matches!(next, '\u{2010}'..='\u{2015}' | '\u{2500}'..='\u{257F}')
    };
    table.row(row).all(|cell| cell.text.chars().all(is_stroke))
}

pub fn is_unit_row(table: &Table, row: usize) -> bool {
    !has_value(table, row) && table.row(row).take(SEARCHED).any(|cell| Wording::is_unit_alone(cell.text))
}

/// Whether this row and the next could be one header, and whether their shape says that they are.
fn stacking(table: &Table, upper: usize) -> Option<bool> {
    let lower = upper + 1;
    let is_words = |row: usize| !has_value(table, row) && !is_rule(table, row);
    if lower + 1 >= table.row_count()
        || table.follows_gap(lower)
        || table.is_spaced()
        || !is_words(upper)
        || !is_words(lower)
    {
        return None;
    }
    let [above, below] = [upper, lower].map(|row| table.row(row).take(SEARCHED));
    let [left_above, left_below] = [&above, &below].map(|row| row.clone().next().map(|cell| cell.column));
    let is_title = above.clone().filter(|cell| !cell.is_merged()).count() == 1 && left_above <= left_below;
    let is_section = below.clone().filter(|cell| cell.making != Making::MergedAcross).count() == 1
        && left_below <= left_above;
    let is_repeated = |cell: Cell| below.clone().filter(|other| other.text == cell.text).count() > 1;
    let has_unit = |cell: Cell| Wording::of(cell.text).unit.is_some();
    let is_evident = left_below > left_above
        || above.clone().chain(below.clone()).any(|cell| cell.is_merged())
        || (left_above > left_below && above.clone().any(has_unit))
        || below.clone().any(is_repeated);
    (!is_title && !is_section).then_some(is_evident)
}

/// The header that names the most roles. One role is enough only if it is the essential one.
pub fn find(table: &Table, subject: Subject, options: &ReadOptions) -> Option<Header> {
    let header = |rows: Range<usize>| {
        let fit = fit(headings(table, rows.clone(), SEARCHED).into_values(), subject, options);
        Header { rows, fit, is_vertical: false }
    };
    let role_of = |row: usize| options.row_role(table.row_number(row), false);
    if options.jobs_in != Some(Direction::Columns)
        && options.rows.iter().any(|choice| choice.role == RowRole::Header)
    {
        let first = (0..table.row_count()).find(|&row| role_of(row) == Some(RowRole::Header))?;
        let is_double = first + 1 < table.row_count() && role_of(first + 1) == Some(RowRole::Header);
        return Some(header(first..first + 1 + usize::from(is_double)));
    }
    let rows = 0..table.row_count().min(SEARCHED);
    let singles: Vec<Header> = rows.clone().map(|row| header(row..row + 1)).collect();
    let doubles = rows.clone().filter(|&upper| upper + 1 < rows.end).filter_map(|upper| {
        let (is_evident, both) = (stacking(table, upper)?, header(upper..upper + 2));
        let alone = singles[upper].fit.max(singles[upper + 1].fit);
        let is_unit_row = is_unit_row(table, upper + 1) && both.fit <= singles[upper].fit;
        (!is_unit_row && (both.fit > alone || (both.fit == alone && is_evident))).then_some(both)
    });
    let is_header = |header: &Header| {
        let row = header.rows.end - 1;
        // A lone word is a heading only at the top of a single column; elsewhere it is a title or a job's
        // name.
        let is_single_column = || {
            (row..rows.end).all(|below| table.row(below).len() == 1)
                && (row + 1 == rows.end || (row + 1..rows.end).any(|below| has_value(table, below)))
        };
        let is_as_wide = row + 1 == table.row_count() || table.row(row + 1).len() > 1;
        let stands = if table.row(header.rows.start).len() == 1 {
            is_single_column()
        } else {
            !table.is_spaced() || is_even(table, row)
        };
        (header.fit.roles >= 2 && (is_as_wide || !table.is_spaced() || is_rule(table, row + 1)))
            || (header.fit.has_essential && stands && !has_value(table, row))
    };
    let candidates = doubles
        .chain(singles.iter().cloned())
        .filter(is_header)
        .filter(|header| role_of(header.rows.start).is_none());
    let across = candidates.max_by_key(|header| {
        (header.fit, Reverse(header.rows.end - header.rows.len() / 2), header.rows.len())
    });
    match options.jobs_in {
        Some(Direction::Rows) => across,
        Some(Direction::Columns) => down(table, subject, options),
        _ if across
            .as_ref()
            .is_some_and(|across| across.fit.has_essential && table.row(across.rows.start).len() > 1) =>
        {
            across
        }
        _ => down(table, subject, options).or(across),
    }
}

/// Whether the next row is as wide, and cells are two spaces apart.
fn is_even(table: &Table, row: usize) -> bool {
    table.facts.separator == Some(Separator::WideSpace)
        && row + 1 < table.row_count()
        && table.row(row + 1).len() == table.row(row).len()
}

/// Headings down the first column. A list of steps such as "Firing" and "Cooling" is not one.
fn down(table: &Table, subject: Subject, options: &ReadOptions) -> Option<Header> {
    let rows: Vec<usize> =
        (0..table.row_count().min(SEARCHED)).filter(|&row| table.row(row).len() > 1).collect();
    let labels = || {
        rows.iter()
            .filter_map(|&row| table.row(row).next())
            .map(|cell| Heading { upper: "", lower: cell.text })
    };
    let fit = fit(labels(), subject, options);
    let is_sure = |heading: Heading| {
        options.column_choice(heading.lower).is_some()
            || heading.role(subject.roles).is_some_and(|(role, rank)| {
                rank.tier == Tier::Sure && !matches!(role, Role::Job | Role::Delivery)
            })
    };
    let is_evident = fit.has_essential && fit.roles >= 2 && labels().any(is_sure);
    let first = *rows.first()?;
    (is_evident || options.jobs_in.is_some()).then_some(Header {
        rows: first..first + 1,
        fit,
        is_vertical: true,
    })
}

/// The first row that could be a job, if the table has no known header.
pub fn first_data_row(table: &Table) -> Option<usize> {
    let is_data = |&row: &usize| table.row(row).skip(1).any(|cell| cell.is_value());
    (0..table.row_count().min(SEARCHED)).find(is_data)
}

/// The header of unknown words just above a row, past any rule or row of units.
pub fn above(table: &Table, row: usize) -> Option<Range<usize>> {
    let is_heading = |&above: &usize| !is_rule(table, above) && (above == 0 || !is_unit_row(table, above));
    let last = (0..row).rfind(is_heading).filter(|&last| table.row(last).len() >= 2)?;
    let is_double = last > 0 && stacking(table, last - 1) == Some(true);
    Some(last - usize::from(is_double)..last + 1)
}
