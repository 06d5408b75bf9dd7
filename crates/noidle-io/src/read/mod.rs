//! Reading: from bytes through a [`Table`] or a listing of numbers to instances.

mod formats;
mod jobs;
mod layout;
mod listing;
pub(crate) mod options;
pub(crate) mod plan;
mod roles;
mod rows;
mod shop_listing;
mod shop_table;
pub(crate) mod source;
pub(crate) mod table;
mod times;
mod values;

use std::str::FromStr;

use self::formats::delimited;
use self::options::ReadOptions;
use self::source::{Content, Source};
use self::table::Table;
use crate::error::{Error, Result};
use crate::model::instance::{Instance, Reading, ShopInstance};
use crate::text::{listed, quoted};

/// Which kind of shop a file describes. Parsed from `flow`, `job` or `flexible`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShopKind {
    /// Every job visits the machines in the same order.
    Flow,
    /// Each job has its own route.
    Job,
    /// Each operation has a choice of machines.
    Flexible,
}

impl FromStr for ShopKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "flow" => Ok(Self::Flow),
            "job" => Ok(Self::Job),
            "flexible" => Ok(Self::Flexible),
            _ => Err(Error::new(format!("the shop is flow, job or flexible, not {}", quoted(text)))),
        }
    }
}

impl Source {
    /// Every one-machine instance in the file, in order.
    pub fn instances(&self, options: &ReadOptions) -> Result<Vec<Instance>> {
        let mut reading = Reading::default();
        let instances = self.content(options, &["jobs"], &mut reading).and_then(|content| match content {
            Content::Sheets(sheets) => {
                let fitness =
                    |sheet: &Table| layout::find_header(sheet, options).map(|header| 1 + header.score.min(2));
                let fitness = |sheet: &Table| fitness(sheet).or(layout::first_data_row(sheet).map(|_| 1));
                from_sheet(&sheets, fitness, reading, |sheet, reading| {
                    jobs::read(sheet, &self.label, options, reading)
                })
            }
            Content::Json(tables) => from_each(&tables, &self.label, |table, label| {
                jobs::read(table, label, options, reading.clone())
            }),
            Content::Text(text) => {
                let sample = delimited::sample(&text, |table| {
                    layout::find_header(table, options).map_or(0, |header| header.score)
                });
                match listing_separator(&sample, options) {
                    Some(separator) => listing::read(&text, separator, &self.label, options, &reading),
                    None => Ok(vec![jobs::read(
                        &delimited::read(&text, &sample)?,
                        &self.label,
                        options,
                        reading,
                    )?]),
                }
            }
        });
        instances.map_err(|error| error.within(&self.name))
    }

    /// Every shop in the file, in order. A table can only be a flow shop.
    pub fn shops(&self, kind: ShopKind, options: &ReadOptions) -> Result<Vec<ShopInstance>> {
        let mut reading = Reading::default();
        let shops = self.content(options, &["jobs"], &mut reading).and_then(|content| match content {
            Content::Text(text) if kind != ShopKind::Flow || is_shop_listing(&text) => {
                shop_listing::read(&text, kind, &self.label)
            }
            _ if kind != ShopKind::Flow => {
                Err(Error::new("a table can only be a flow shop; use --shop flow"))
            }
            Content::Text(text) => {
                let table = delimited::read(&text, &delimited::sample(&text, |_| 0))?;
                Ok(vec![shop_table::read(&table, &self.label, options, reading)?])
            }
            Content::Sheets(sheets) => {
                let fitness = |sheet: &Table| layout::first_data_row(sheet).map(|_| 1);
                from_sheet(&sheets, fitness, reading, |sheet, reading| {
                    shop_table::read(sheet, &self.label, options, reading)
                })
            }
            Content::Json(tables) => from_each(&tables, &self.label, |table, label| {
                shop_table::read(table, label, options, reading.clone())
            }),
        });
        shops.map_err(|error| error.within(&self.name))
    }
}

impl Table {
    /// The one-machine instance that the table describes.
    pub fn instance(&self, label: &str, options: &ReadOptions) -> Result<Instance> {
        jobs::read(self, label, options, Reading::default())
    }

    /// The flow shop that the table describes, with a row for each job and a column for each machine.
    pub fn flow_shop(&self, label: &str, options: &ReadOptions) -> Result<ShopInstance> {
        shop_table::read(self, label, options, Reading::default())
    }
}

/// If the text is lines of numbers with no header, what separates them besides white space.
fn listing_separator(sample: &Table, options: &ReadOptions) -> Option<u8> {
    if layout::find_header(sample, options).is_some()
        || !options.columns.is_empty()
        || options.start.is_some()
    {
        return None;
    }
    let is_number = |text: &str| {
        text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,eE \t".contains(&byte))
            && layout::looks_like_value(text)
    };
    let rows = (0..sample.row_count()).map(|row| sample.row(row));
    let numeric = rows.clone().filter(|row| row.clone().all(|cell| is_number(cell.text))).count();
    let named = rows
        .clone()
        .filter(|row| row.len() >= 2 && row.clone().skip(1).all(|cell| layout::looks_like_value(cell.text)))
        .count();
    let has_spaced_cells = rows.flatten().any(|cell| is_number(cell.text) && cell.text.contains([' ', '\t']));
    let separator = sample.separator.filter(|separator| b",;|".contains(separator) && !has_spaced_cells);
    (2 * numeric >= named).then_some(separator.unwrap_or(b' '))
}

/// A listing's first line with a digit in front is `jobs machines`, and no header stands above it.
fn is_shop_listing(text: &str) -> bool {
    let mut lines = shop_listing::lines(text).map(|(_, line)| line).take(100).peekable();
    let mut above = "";
    while let Some(line) = lines.next_if(|line| !shop_listing::is_numeric(line)) {
        above = line;
    }
    let is_header_of =
        |line: &str| above.split('\t').count() > 1 && above.split('\t').count() == line.split('\t').count();
    lines.next().is_some_and(|line| {
        !is_header_of(line) && above.split_whitespace().next().is_none_or(|word| roles::key(word) != "job")
    })
}

/// Reads the one sheet that is fittest, visible sheets first.
fn from_sheet<T>(
    sheets: &[Table],
    fitness: impl Fn(&Table) -> Option<usize>,
    mut reading: Reading,
    read: impl FnOnce(&Table, Reading) -> Result<T>,
) -> Result<Vec<T>> {
    let rank = |sheet: &Table| (fitness(sheet), sheet.row_count() > 0, !sheet.is_hidden);
    let best = sheets.iter().map(rank).max().ok_or_else(|| Error::new("the workbook has no sheets"))?;
    let fittest: Vec<&Table> = sheets.iter().filter(|sheet| rank(sheet) == best).collect();
    let name = |sheet: &&Table| quoted(sheet.name.as_deref().unwrap_or(""));
    if fittest.len() > 1 && best.0.is_some() {
        return Err(Error::new(format!(
            "the sheets {} could each hold the jobs; choose one with --sheet",
            listed(fittest.iter().map(name))
        )));
    }
    if sheets.len() > 1 {
        reading.notes.push(format!("The jobs are from sheet {}.", name(&fittest[0])));
    }
    Ok(vec![read(fittest[0], reading).map_err(|error| error.within(format!("sheet {}", name(&fittest[0]))))?])
}

fn from_each<T>(
    tables: &[Table],
    file_label: &str,
    read: impl Fn(&Table, &str) -> Result<T>,
) -> Result<Vec<T>> {
    let each = tables.iter().zip(1..).map(|(table, number)| match (&table.name, tables.len()) {
        (label, 1) => read(table, label.as_deref().unwrap_or(file_label)),
        (label, _) => read(table, label.as_deref().unwrap_or(&format!("{file_label}#{number}")))
            .map_err(|error| error.within(format!("instance {number}"))),
    });
    each.collect()
}
