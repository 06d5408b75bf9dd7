//! Decides what each column is.

use std::collections::HashSet;
use std::ops::Range;

use super::header::{self, Subject};
use crate::error::{Error, Result};
use crate::model::account::{Account, Spot};
use crate::model::unit::Unit;
use crate::read::options::ReadOptions;
use crate::read::roles::{Rank, Role, Tier};
use crate::read::table::{CellKind, Table};
use crate::read::wording::Wording;
use crate::text::{key, listed, quoted};

#[derive(Debug, Default)]
pub struct Column {
    pub index: usize,
    /// Its place, such as "column 3", if it has no heading.
    pub heading: String,
    pub is_headed: bool,
    pub wording: Wording,
    /// The role that its heading suggests.
    pub suggestion: Option<(Role, Rank)>,
    pub role: Option<Role>,
    /// Whether `--column` names it, so that nothing about it is a guess.
    pub is_chosen: bool,
    /// Whether `--unit` names it.
    pub has_chosen_unit: bool,
    pub holds_serial_dates: bool,
    /// Why it is not read, if there is more to say than that its heading is not known.
    pub reason: Option<&'static str>,
    /// Whether a warning already says why it is not read.
    pub is_explained: bool,
}

pub struct Layout {
    /// The rows of headings and of units.
    pub header: Vec<usize>,
    pub first_row: usize,
    /// In the order of their indices.
    pub columns: Vec<Column>,
}

impl Column {
    pub fn unheaded(table: &Table, index: usize) -> Self {
        Self { index, heading: table.column_place(index), ..Self::default() }
    }

    pub fn spot(&self, table: &Table, row: Option<usize>) -> Spot {
        table.spot(row, self.index, &self.heading)
    }

    /// What stands for it in a flag.
    pub fn flag_name(&self, table: &Table) -> String {
        if self.is_headed { quoted(&self.heading) } else { table.column_number(self.index).to_string() }
    }
}

impl Layout {
    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == Some(role))
    }

    pub fn place_of(&self, index: usize) -> Option<usize> {
        self.columns.binary_search_by_key(&index, |column| column.index).ok()
    }

    /// The columns under a header, as yet without roles.
    pub fn headed(table: &Table, rows: Range<usize>, roles: &[Role], account: &mut Account) -> Self {
        let column = |(index, heading): (usize, header::Heading)| {
            let text = heading.text();
            let (mut wording, own) = (Wording::of(&text), Wording::of(heading.lower));
            wording.unit = own.unit.or(wording.unit);
            let suggestion = heading.role(roles);
            Column { index, heading: text, is_headed: true, wording, suggestion, ..Column::default() }
        };
        let mut columns: Vec<_> =
            header::headings(table, rows.clone(), usize::MAX).into_iter().map(column).collect();
        for (row, cell) in rows.clone().flat_map(|row| table.row(row).map(move |cell| (row, cell))) {
            if cell.kind == CellKind::Unreadable {
                account.fault(
                    table.spot(Some(row), cell.column, ""),
                    format!("the heading cannot be read, since {}", cell.text),
                );
            }
        }
        let mut header: Vec<usize> = rows.clone().collect();
        let mut below =
            (rows.end..table.row_count().saturating_sub(1)).filter(|&row| !header::is_rule(table, row));
        if let Some(row) = below.next().filter(|&row| header::is_unit_row(table, row)) {
            for column in &mut columns {
                let said = Wording::of(&format!("({})", table.text(row, column.index).unwrap_or("")));
                column.wording.unit = said.unit.or(column.wording.unit);
                column.wording.counts_minutes_and_seconds |= said.counts_minutes_and_seconds;
                column.wording.unknown_remark = said.unknown_remark.or(column.wording.unknown_remark.take());
            }
            header.push(row);
        }
        Self { header, first_row: rows.end, columns }
    }

    /// The columns of a table with no header, as far as its first row reaches.
    pub fn unheaded(table: &Table, first_row: usize) -> Self {
        let firsts = (first_row..table.row_count()).filter_map(|row| table.row(row).next());
        let left = firsts.map(|cell| cell.column).min().unwrap_or(0);
        let indices: Vec<usize> = table.row(first_row).map(|cell| cell.column).collect();
        let right = indices.last().map_or(left, |&last| last.min(left + header::SEARCHED));
        let indices = (left..=right).chain(indices.into_iter().filter(|&index| index > right));
        Self {
            header: Vec::new(),
            first_row,
            columns: indices.map(|index| Column::unheaded(table, index)).collect(),
        }
    }

    /// Applies `--column` and `--unit`.
    pub fn apply_choices(&mut self, table: &Table, options: &ReadOptions, allows_twins: bool) -> Result<()> {
        for choice in &options.columns {
            let is_taken = !allows_twins && choice.role.is_some_and(|role| self.column(role).is_some());
            let column = self.named(table, &choice.column, "--column")?;
            if column.is_chosen || is_taken {
                return Err(Error::new(format!(
                    "--column names {} or its role twice",
                    quoted(&choice.column)
                )));
            }
            (column.role, column.is_chosen) = (choice.role, true);
        }
        for choice in &options.column_units {
            let column = self.named(table, &choice.column, "--unit")?;
            (column.wording.unit, column.holds_serial_dates, column.has_chosen_unit) =
                (choice.unit, choice.unit.is_none(), true);
        }
        Ok(())
    }

    /// The column with this heading, or else with this number.
    fn named(&mut self, table: &Table, name: &str, flag: &str) -> Result<&mut Column> {
        let (wanted, columns) = (key(name), || self.columns.iter());
        let by_heading = columns().find(|column| column.heading == name);
        let by_heading = by_heading.or_else(|| columns().find(|column| key(&column.heading) == wanted));
        let is_filled = |&index: &usize| (0..table.row_count()).any(|row| table.cell(row, index).is_some());
        let by_number = || name.parse::<usize>().ok()?.checked_sub(table.column_number(0)).filter(is_filled);
        let Some(index) = by_heading.map(|column| column.index).or_else(by_number) else {
            let headings = listed(columns().map(|column| quoted(&column.heading)));
            return Err(Error::new(format!("{flag} names {}, but the columns are {headings}", quoted(name))));
        };
        let place = self.columns.partition_point(|column| column.index < index);
        if self.place_of(index).is_none() {
            self.columns.insert(place, Column::unheaded(table, index));
        }
        Ok(&mut self.columns[place])
    }

    /// Gives each role that is still free to the column whose heading suggests it most surely.
    pub fn assign_roles(&mut self, table: &Table, subject: Subject, account: &mut Account) {
        for &role in subject.roles {
            let candidates = self.columns.iter().enumerate().filter(|(_, column)| !column.is_chosen);
            let ranked = candidates.filter_map(|(place, column)| {
                let (_, rank) = column.suggestion.filter(|found| found.0 == role)?;
                Some((table.is_column_hidden(column.index) && role != Role::Job, rank, place))
            });
            let mut ranked: Vec<_> = ranked.collect();
            ranked.sort_unstable();
            ranked
                .iter()
                .for_each(|&(.., place)| self.columns[place].reason = Some("another column has its role"));
            let Some(&(is_hidden, rank, first)) = ranked.first().filter(|_| self.column(role).is_none())
            else {
                continue;
            };
            let rivals = ranked.iter().take_while(|rival| (rival.0, rival.1.tier) == (is_hidden, rank.tier));
            let rivals: Vec<usize> = rivals.map(|&(.., place)| place).collect();
            let is_merged = |place: usize| {
                self.header.iter().all(|&row| {
                    table.cell(row, self.columns[place].index).is_some_and(|cell| cell.is_merged())
                })
            };
            // In a plan that noidle wrote, the user's own columns come after its own.
            let is_as_written =
                subject.essential == Role::Start && self.columns[first].heading == role.name();
            let chosen = if role == Role::Job {
                rivals
                    .iter()
                    .copied()
                    .take(8)
                    .find(|&place| self.tells_rows_apart(table, place, rivals.len()))
                    .unwrap_or(first)
            } else if is_as_written
                || rivals[1..].iter().all(|&place| is_merged(place) && self.is_copy(table, place))
            {
                first
            } else {
                let names = listed(rivals.iter().map(|&place| self.columns[place].spot(table, None).words));
                let text = format!(
                    "{names} could each be the {0}; choose one with --column {0}=HEADING or NUMBER",
                    role.name()
                );
                let spot = self.header.first().map_or_else(Spot::default, |&row| table.row_spot(row));
                rivals.iter().for_each(|&place| self.columns[place].is_explained = true);
                if role.is_optional() {
                    account.warn(spot, text);
                    continue;
                }
                account.fault(spot, text);
                first
            };
            self.columns[chosen].role = Some(role);
        }
    }

    fn tells_rows_apart(&self, table: &Table, place: usize, rivals: usize) -> bool {
        let mut seen = HashSet::new();
        let mut texts =
            (self.first_row..table.row_count()).filter_map(|row| table.text(row, self.columns[place].index));
        rivals == 1 || (texts.all(|text| seen.insert(text)) && seen.len() > 1)
    }

    /// Whether a column only widens the one before it, by merges in every row.
    fn is_copy(&self, table: &Table, place: usize) -> bool {
        (self.first_row..table.row_count())
            .filter_map(|row| table.cell(row, self.columns[place].index))
            .all(|cell| cell.is_merged())
    }

    /// Whether the column of this role has it only by a heading that could mean something else.
    pub fn is_guess(&self, role: Role) -> bool {
        self.column(role).is_some_and(|column| {
            !column.is_chosen && column.suggestion.is_some_and(|(_, rank)| rank.tier != Tier::Sure)
        })
    }

    /// Adds the columns that have cells in these rows but no heading.
    pub fn add_unheaded(&mut self, table: &Table, rows: &[usize]) {
        self.add_unheaded_to(table, rows.iter().copied(), usize::MAX);
    }

    /// As `add_unheaded`, but no further right than this index.
    pub fn add_unheaded_to(&mut self, table: &Table, rows: impl Iterator<Item = usize>, right: usize) {
        let is_dense = self.columns.iter().enumerate().all(|(place, column)| column.index == place);
        let is_covered = |row: usize| {
            is_dense && table.row(row).next_back().is_none_or(|last| last.column < self.columns.len())
        };
        let indices =
            rows.filter(|&row| !is_covered(row)).flat_map(|row| table.row(row)).map(|cell| cell.column);
        let new: HashSet<usize> =
            indices.filter(|&index| index <= right && self.place_of(index).is_none()).collect();
        self.columns.extend(new.into_iter().map(|index| Column::unheaded(table, index)));
        self.columns.sort_by_key(|column| column.index);
    }
}

/// The unit of a column's bare numbers, if its heading or a flag gives one.
pub fn stated_unit(column: &Column, options: &ReadOptions) -> Option<Unit> {
    column.wording.unit.or(options.unit).filter(|_| !column.holds_serial_dates)
}
