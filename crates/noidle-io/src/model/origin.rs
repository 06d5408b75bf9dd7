//! Where each job stood in its table, and what the columns that were not read say of it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::datum::Datum;
use super::names::Names;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Origin {
    /// Each job's row, by its number in the file. If empty, the rows count from 1.
    pub rows: Arc<Vec<u32>>,
    pub columns: Arc<Vec<OtherColumn>>,
}

/// Only the filled cells are held.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct OtherColumn {
    pub heading: String,
    /// In rising order.
    pub rows: Vec<u32>,
    pub texts: Names,
    /// Whether every cell is a plain number, with a point for its decimal mark.
    pub is_numeric: bool,
}

impl Origin {
    pub fn row(&self, job: usize) -> usize {
        self.rows.get(job).map_or(job + 1, |&row| row as usize)
    }
}

impl OtherColumn {
    pub fn text(&self, row: usize) -> Option<&str> {
        self.texts.given(self.rows.binary_search(&(row as u32)).ok()?)
    }

    pub fn datum(&self, row: usize) -> Datum<'_> {
        match self.text(row) {
            None => Datum::Empty,
            Some(text) if self.is_numeric => {
                text.parse().map_or_else(|_| Datum::Decimal(text.into()), Datum::Integer)
            }
            Some(text) => Datum::Text(text.into()),
        }
    }
}
