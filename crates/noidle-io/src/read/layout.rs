//! Finds a table's header, and decides what each column is.

use super::formats::delimited::is_spaced;
use super::options::ReadOptions;
use super::roles::{self, Role, key};
use super::table::{Cell, Table};
use super::values::parser::ColumnStyle;
use crate::error::{Error, Result};
use crate::model::instance::Reading;
use crate::text::{listed, quoted};

/// A header is looked for in this many rows, and in as many cells of each.
const SEARCHED: usize = 100;

#[derive(Clone, Debug)]
pub struct Column {
    pub index: usize,
    pub heading: String,
    pub role: Option<Role>,
    pub style: ColumnStyle,
}

pub struct Layout {
    pub header: Option<usize>,
    pub first_row: usize,
    pub columns: Vec<Column>,
}

impl Layout {
    pub fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.role == Some(role))
    }
}

/// Where the headings are, and how many kinds of column they name.
#[derive(Clone, Copy)]
pub struct Header {
    pub score: usize,
    pub row: usize,
    /// The headings run down the first column, from `row` on.
    pub is_vertical: bool,
}

/// Whether a cell could be a time, by its first character.
pub fn looks_like_value(text: &str) -> bool {
    text.trim_start_matches(['-', '+', '.']).starts_with(|first: char| first.is_ascii_digit())
}

fn chosen_role(heading: &str, options: &ReadOptions) -> Option<Option<Role>> {
    let is_same =
        |column: &str| column == heading || (!key(column).is_empty() && key(column) == key(heading));
    options.columns.iter().find(|choice| is_same(&choice.column)).map(|choice| choice.role)
}

fn score<'a>(headings: impl Iterator<Item = Cell<'a>>, options: &ReadOptions) -> (usize, bool) {
    let role = |cell: Cell| {
        let chosen = chosen_role(cell.text, options).filter(|_| !looks_like_value(cell.text));
        chosen.unwrap_or_else(|| roles::recognise(cell.text).map(|(role, _)| role))
    };
    let found: u32 = headings.take(SEARCHED).filter_map(role).fold(0, |found, role| found | 1 << role as u32);
    (found.count_ones() as usize, found >> Role::Duration as u32 & 1 == 1)
}

/// The row, or the first column, that names the most kinds of column. One kind is enough only if it
/// is the duration.
pub fn find_header(table: &Table, options: &ReadOptions) -> Option<Header> {
    let rows = 0..table.row_count().min(SEARCHED);
    let across = rows.clone().rev().filter_map(|row| {
        let (score, has_duration) = score(table.row(row), options);
        // A lone word is a heading only at the top of a single column; elsewhere it is a title or a job's name.
        let is_single_column = || (row..table.row_count().min(SEARCHED)).all(|row| table.row(row).len() == 1);
        let stands = if table.row(row).len() == 1 { is_single_column() } else { !is_spaced(table) };
        let is_header =
            score >= 2 || (has_duration && stands && !table.row(row).any(|cell| looks_like_value(cell.text)));
        is_header.then_some((has_duration, Header { score, row, is_vertical: false }))
    });
    let across = across.max_by_key(|&(has_duration, header)| (has_duration, header.score));
    let labelled = rows.filter(|&row| table.row(row).len() > 1);
    let (score, has_duration) = score(labelled.clone().filter_map(|row| table.row(row).next()), options);
    let down = labelled.clone().next().filter(|_| has_duration && score >= 2).map(|row| Header {
        score,
        row,
        is_vertical: true,
    });
    match (across, down) {
        (Some((true, across)), _) if across.score >= 2 => Some(across),
        (across, down) => down.or(across.map(|(_, header)| header)),
    }
}

/// The columns under a header row, as yet without roles.
pub fn headed(table: &Table, header: usize) -> Layout {
    let column = |cell: Cell| Column {
        index: cell.column,
        heading: cell.text.to_owned(),
        role: None,
        style: roles::style(cell.text),
    };
    let mut layout = Layout {
        header: Some(header),
        first_row: header + 1,
        columns: table.row(header).map(column).collect(),
    };
    read_unit_row(table, &mut layout);
    layout
}

/// The columns under a header row, with their roles.
pub fn with_header(
    table: &Table,
    header: usize,
    options: &ReadOptions,
    reading: &mut Reading,
) -> Result<Layout> {
    let mut layout = headed(table, header);
    let chosen = apply_choices(table, &mut layout, options)?;
    for role in Role::ALL {
        if layout.column(role).is_some() {
            continue;
        }
        let free = layout.columns.iter().enumerate().filter(|(_, column)| !chosen.contains(&column.index));
        let ranked = free.filter_map(|(place, column)| {
            Some((roles::recognise(&column.heading).filter(|found| found.0 == role)?.1, place))
        });
        let mut ranked: Vec<_> = ranked.collect();
        ranked.sort_unstable();
        match ranked[..] {
            [(rank, first), (same, second), ..] if rank == same && role != Role::Job => {
                let [first, second] = [first, second].map(|place| {
                    format!(
                        "{} ({})",
                        table.column_place(layout.columns[place].index),
                        quoted(&layout.columns[place].heading)
                    )
                });
                let cause = format!(
                    "{first} and {second} could each be the {0}; choose one with --column {0}=HEADING or NUMBER",
                    role.name()
                );
                return Err(Error::at(table.row_place(header), cause));
            }
            [(_, place), ..] => layout.columns[place].role = Some(role),
            [] => {}
        }
    }
    for column in
        layout.columns.iter().filter(|column| column.role.is_none() && !chosen.contains(&column.index))
    {
        if let Some(role) = roles::resembled(&column.heading).filter(|&role| layout.column(role).is_none()) {
            let (heading, role) = (quoted(&column.heading), role.name());
            reading.warnings.push(format!(
                "Column {heading} was ignored. If it is the {role}, use --column {role}={heading}."
            ));
        }
    }
    Ok(layout)
}

/// A row under the header that holds nothing but units.
fn read_unit_row(table: &Table, layout: &mut Layout) {
    let row = layout.first_row;
    let unit = |cell: Cell| crate::Unit::named(cell.text.trim_matches(['(', ')', '[', ']']));
    if row + 1 < table.row_count()
        && table.row(row).all(|cell| unit(cell).is_some() && cell.column > layout.columns[0].index)
    {
        for column in &mut layout.columns {
            column.style.unit = table.cell(row, column.index).and_then(unit).or(column.style.unit);
        }
        layout.first_row += 1;
    }
}

/// Applies `--column`, and returns the indices of the columns that it names.
pub fn apply_choices(table: &Table, layout: &mut Layout, options: &ReadOptions) -> Result<Vec<usize>> {
    let mut chosen = Vec::new();
    for choice in &options.columns {
        let by_heading = layout.columns.iter().find(|column| column.heading == choice.column);
        let by_heading = by_heading
            .or_else(|| layout.columns.iter().find(|column| key(&column.heading) == key(&choice.column)));
        let index = by_heading
            .map(|column| column.index)
            .or_else(|| choice.column.parse::<usize>().ok()?.checked_sub(1));
        let is_filled = |&index: &usize| (0..table.row_count()).any(|row| table.cell(row, index).is_some());
        let Some(index) = index.filter(is_filled) else {
            let headings = listed(layout.columns.iter().map(|column| quoted(&column.heading)));
            return Err(Error::new(format!(
                "--column names {}, but the columns are {headings}",
                quoted(&choice.column)
            )));
        };
        if chosen.contains(&index) || choice.role.is_some_and(|role| layout.column(role).is_some()) {
            return Err(Error::new(format!("--column names {} or its role twice", quoted(&choice.column))));
        }
        if layout.columns.iter().all(|column| column.index != index) {
            layout.columns.push(unnamed(table, index));
        }
        layout
            .columns
            .iter_mut()
            .filter(|column| column.index == index)
            .for_each(|column| column.role = choice.role);
        chosen.push(index);
    }
    Ok(chosen)
}

/// Whether `--column` means this column by this heading or number.
pub fn is_chosen(column: &Column, name: &str) -> bool {
    key(&column.heading) == key(name) || name.parse() == Ok(column.index + 1)
}

pub fn unnamed(table: &Table, index: usize) -> Column {
    Column { index, heading: table.column_place(index), role: None, style: ColumnStyle::default() }
}

/// The first row that could be a job, if the table has no header.
pub fn first_data_row(table: &Table) -> Option<usize> {
    let is_data = |&row: &usize| {
        table.row(row).len() >= 2 && table.row(row).skip(1).any(|cell| looks_like_value(cell.text))
    };
    (0..table.row_count().min(SEARCHED)).find(is_data)
}

/// With no known header, columns are release, duration and delivery, after a name if there is one.
pub fn without_header(table: &Table, options: &ReadOptions) -> Result<Layout> {
    let first_row = first_data_row(table).ok_or_else(|| missing_duration(table, 0))?;
    let above = first_row.checked_sub(1).filter(|&row| table.row(row).len() >= 2);
    if !options.columns.is_empty() {
        if let Some(header) = above {
            return with_header(table, header, options, &mut Reading::default());
        }
    } else if let Some(header) = above {
        return Err(missing_duration(table, header));
    }
    let rows = first_row..table.row_count();
    let left =
        rows.clone().filter_map(|row| table.row(row).next()).map(|cell| cell.column).min().unwrap_or(0);
    let right = table.row(first_row).next_back().map_or(left, |cell| cell.column);
    let columns = (left..=right.min(left + SEARCHED)).map(|index| unnamed(table, index)).collect();
    let mut layout = Layout { header: None, first_row, columns };
    if options.columns.is_empty() {
        let has_names = table.text(first_row, left).is_some_and(|text| !looks_like_value(text));
        let roles: &[Role] = match (right - left + 1, has_names) {
            (2 | 3, false) => &[Role::Release, Role::Duration, Role::Delivery],
            (3 | 4, _) => &[Role::Job, Role::Release, Role::Duration, Role::Delivery],
            (count, _) => {
                let cause = format!(
                    "there are {count} columns and no header; add one, or name them as in --column duration=2"
                );
                return Err(Error::at(table.row_place(first_row), cause));
            }
        };
        layout.columns.iter_mut().zip(roles).for_each(|(column, &role)| column.role = Some(role));
    }
    apply_choices(table, &mut layout, options)?;
    Ok(layout)
}

pub fn missing_duration(table: &Table, header: usize) -> Error {
    if table.row_count() == 0 {
        return Error::new("there are no jobs");
    }
    let headings = listed(table.row(header).map(|cell| quoted(cell.text)));
    Error::at(
        table.row_place(header),
        format!("there is no duration among {headings}; name it with --column duration=HEADING"),
    )
}
