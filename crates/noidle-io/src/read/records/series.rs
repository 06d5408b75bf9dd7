//! A column's values, while it is still open what its bare numbers mean.

use super::columns::Column;
use crate::read::values::decimal::Decimal;
use crate::read::values::parser::{ColumnStyle, Value};
use crate::read::values::scaling::Meaning;

pub struct Series<'a> {
    pub column: &'a Column,
    pub meaning: Meaning,
    pub style: ColumnStyle,
    /// For each job.
    pub values: Vec<Option<Value>>,
}

impl Series<'_> {
    pub fn bare_numbers(&self) -> impl Iterator<Item = Decimal> + Clone {
        self.values
            .iter()
            .flatten()
            .filter_map(|value| if let Value::Bare(number) = value { Some(*number) } else { None })
    }

    pub fn has_dates(&self) -> bool {
        self.values.iter().flatten().any(|value| matches!(value, Value::Clock(_)))
    }

    /// Whether any of its numbers has decimals, and so may be one that lost digits.
    pub fn has_decimals(&self) -> bool {
        self.values.iter().flatten().any(|value| match value {
            Value::Bare(number) => number.decimals > 0,
            Value::Length(length) => length.amount.decimals > 0,
            Value::Clock(_) => false,
        })
    }
}
