//! What the user may say to settle each of the readers' guesses.

use std::str::FromStr;

use super::roles::Role;
use crate::Unit;
use crate::error::{Error, Result};
use crate::text::quoted;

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
}

/// Parsed from `ROLE=COLUMN`: a column's heading or number from 1, and what to read it as, or `ignore`.
#[derive(Clone, Debug)]
pub struct ColumnChoice {
    pub(crate) role: Option<Role>,
    pub(crate) column: String,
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

impl FromStr for ColumnChoice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (name, column) = text
            .split_once('=')
            .ok_or_else(|| Error::new("write it as ROLE=COLUMN, such as duration=Hours"))?;
        let role = Role::ALL.into_iter().find(|role| role.name() == name.trim());
        if role.is_none() && name.trim() != "ignore" {
            let roles = Role::ALL.map(Role::name).join(", ");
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
