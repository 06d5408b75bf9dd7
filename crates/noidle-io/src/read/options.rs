//! What the user may say to settle each of the readers' guesses.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::plant::options::PlantOptions;
use super::roles::{Role, recognise};
use crate::error::{Error, Result};
use crate::model::unit::Unit;
use crate::text::{key, quoted};

/// Overrides for the readers' guesses. By default everything is told from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Columns to read as something, or to ignore.
    pub columns: Vec<ColumnChoice>,
    /// A workbook's sheet, by name or by number from 1.
    pub sheet: Option<String>,
    /// A text file's encoding, such as `windows-1250`.
    pub encoding: Option<String>,
    /// The unit of bare numbers.
    pub unit: Option<Unit>,
    /// The zone of clock times, such as `Europe/Warsaw`.
    pub time_zone: Option<String>,
    /// Whether day or month comes first in a date.
    pub date_order: Option<DateOrder>,
    /// Which of `1,234` and `1.234` is a decimal.
    pub decimal_mark: Option<DecimalMark>,
    /// The release of jobs that have none.
    pub start: Option<String>,
    /// Rows to read as jobs or as the header, or to ignore.
    pub rows: Vec<RowChoice>,
    /// The units of single columns.
    pub column_units: Vec<ColumnUnit>,
    /// Whether each job is a row or a column.
    pub jobs_in: Option<Direction>,
    /// What a due date or deadline means if it has no time of day, or may have none.
    pub bare_date: Option<DayEdge>,
    /// Makes every warning an error.
    pub strict: bool,
    /// The machine's changeovers and closed times, and what has already run.
    pub plant: PlantOptions,
}

/// Parsed from `ROLE=COLUMN`: a column's heading or number from 1, and what to read it as, or `ignore`.
#[derive(Clone, Debug)]
pub struct ColumnChoice {
    pub(crate) role: Option<Role>,
    pub(crate) column: String,
}

/// Parsed from `job=ROWS`, `ignore=ROWS` or `header=ROWS`, where rows are `7`, `7-9`, `7,12` or `hidden`.
#[derive(Clone, Debug)]
pub struct RowChoice {
    pub(crate) role: RowRole,
    pub(crate) numbers: Vec<RangeInclusive<usize>>,
    pub(crate) means_hidden: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RowRole {
    Job,
    Header,
    Ignore,
}

/// Parsed from `COLUMN=UNIT`, or from `COLUMN=date` for a spreadsheet's serial numbers.
#[derive(Clone, Debug)]
pub struct ColumnUnit {
    pub(crate) column: String,
    /// `None` for dates.
    pub(crate) unit: Option<Unit>,
}

/// Parsed from `rows` or `columns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Each job is a row.
    Rows,
    /// Each job is a column.
    Columns,
}

/// Parsed from `start` or `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DayEdge {
    /// The midnight that begins the day.
    Start,
    /// The midnight that ends it.
    End,
}

/// Parsed from `dmy` or `mdy`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 03/04 is the third of April.
    DayFirst,
    /// 03/04 is the fourth of March.
    MonthFirst,
}

/// Parsed from `point` or `comma`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl ReadOptions {
    /// Takes a unit as `--unit` does: `UNIT` for every bare number, `COLUMN=UNIT`, or `changeovers=UNIT`.
    pub fn add_unit(&mut self, text: &str) -> Result<()> {
        match text.split_once('=') {
            Some(("changeovers", unit)) => self.plant.changeover_unit = Some(unit.parse()?),
            Some(_) => self.column_units.push(text.parse()?),
            None => self.unit = Some(text.parse()?),
        }
        Ok(())
    }

    /// What a job's column with this heading would be read as, by the role's name.
    pub fn role_of(&self, heading: &str) -> Option<&'static str> {
        let suggested = || recognise(heading, Role::OF_JOBS).map(|(role, _)| role);
        self.column_choice(heading).map_or_else(suggested, |choice| choice.role).map(Role::name)
    }

    /// What `--row` says of a row. A number wins over `hidden`.
    pub(crate) fn row_role(&self, number: usize, is_hidden: bool) -> Option<RowRole> {
        let numbered =
            self.rows.iter().find(|choice| choice.numbers.iter().any(|range| range.contains(&number)));
        numbered
            .or_else(|| self.rows.iter().find(|choice| is_hidden && choice.means_hidden))
            .map(|choice| choice.role)
    }

    /// What `--column` says of a heading.
    pub(crate) fn column_choice(&self, heading: &str) -> Option<&ColumnChoice> {
        let is_same =
            |column: &str| column == heading || (!key(column).is_empty() && key(column) == key(heading));
        self.columns.iter().find(|choice| is_same(&choice.column))
    }

    /// For a file other than the jobs': the options that name parts of that one are left out.
    pub(crate) fn for_another_file(&self) -> Self {
        let (time_zone, date_order) = (self.time_zone.clone(), self.date_order);
        Self { time_zone, date_order, strict: self.strict, ..Self::default() }
    }
}

impl FromStr for RowChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || Error::new("write it as ignore=7, ignore=7-9, ignore=hidden, job=7 or header=2");
        let (role, rows) = text.split_once('=').ok_or_else(malformed)?;
        let role = match role.trim() {
            "job" => RowRole::Job,
            "header" => RowRole::Header,
            "ignore" => RowRole::Ignore,
            _ => return Err(malformed()),
        };
        let range = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            Some(first.trim().parse().ok()?..=last.trim().parse().ok()?).filter(|range| !range.is_empty())
        };
        let is_hidden = |text: &&str| text.trim() == "hidden" && role != RowRole::Header;
        let numbers = rows.split(',').filter(|text| !is_hidden(text)).map(range).collect::<Option<_>>();
        Ok(Self {
            role,
            numbers: numbers.ok_or_else(malformed)?,
            means_hidden: rows.split(',').any(|text| is_hidden(&text)),
        })
    }
}

impl FromStr for ColumnUnit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (column, unit) =
            text.rsplit_once('=').ok_or_else(|| Error::new("write it as COLUMN=UNIT, such as Cooling=h"))?;
        let unit = (unit.trim() != "date").then(|| unit.trim().parse()).transpose()?;
        Ok(Self { column: column.trim().to_owned(), unit })
    }
}

impl FromStr for Direction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "rows" => Ok(Self::Rows),
            "columns" => Ok(Self::Columns),
            _ => Err(Error::new(format!("the jobs are in rows or columns, not {}", quoted(text)))),
        }
    }
}

impl FromStr for DayEdge {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "start" => Ok(Self::Start),
            "end" => Ok(Self::End),
            _ => Err(Error::new(format!("a bare date means its day's start or end, not {}", quoted(text)))),
        }
    }
}

impl FromStr for ColumnChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, column) = text
            .split_once('=')
            .ok_or_else(|| Error::new("write it as ROLE=COLUMN, such as duration=Hours"))?;
        let role = Role::OF_JOBS.iter().copied().find(|role| key(role.name()) == key(name));
        if role.is_none() && name.trim() != "ignore" {
            let roles = Role::OF_JOBS.iter().map(|role| role.name()).collect::<Vec<_>>().join(", ");
            return Err(Error::new(format!("{} is not one of {roles} and ignore", quoted(name))));
        }
        Ok(Self { role, column: column.trim().to_owned() })
    }
}

impl FromStr for DateOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            _ => Err(Error::new(format!("the date order is dmy or mdy, not {}", quoted(text)))),
        }
    }
}

impl FromStr for DecimalMark {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(Error::new(format!("the decimal mark is point or comma, not {}", quoted(text)))),
        }
    }
}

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
