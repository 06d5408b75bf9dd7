//! What a matrix and a list of changeovers share: the families' names, and the reading of a time.

use std::collections::HashMap;

use crate::error::Result;
use crate::model::account::{Account, Spot};
use crate::model::instance::Instance;
use crate::model::unit::Unit;
use crate::read::options::ReadOptions;
use crate::read::records::columns::Column;
use crate::read::records::faults::Faults;
use crate::read::records::times::TimeReader;
use crate::read::table::Table;
use crate::read::values::parser::{ColumnStyle, Parser, Value};
use crate::text::{folded, is_among, listed, quoted};

/// The entry that gives a pair's time; with none it is 0.
pub type Pair = Option<usize>;

#[derive(Default)]
pub struct Entries {
    /// `None` is "never".
    pub values: Vec<Option<Value>>,
    /// From each family to each, and then from the start to each.
    pub pairs: Vec<Pair>,
    /// The unit that the table's headings name.
    pub unit: Option<Unit>,
}

/// The jobs' families, or with none the jobs.
pub struct Known {
    pub names: Vec<String>,
    pub are_jobs: bool,
    exact: HashMap<String, usize>,
    loose: HashMap<String, usize>,
}

impl Known {
    pub fn of(instance: &Instance) -> Self {
        let names: Vec<String> = match &instance.plant.families {
            Some(families) => {
                (0..families.count).map(|family| families.names.get(family).into_owned()).collect()
            }
            None => {
                (0..instance.problem.job_count()).map(|job| instance.job_name(job).into_owned()).collect()
            }
        };
        let index = |spelling: fn(&str) -> String| {
            names.iter().enumerate().map(|(family, name)| (spelling(name), family)).collect()
        };
        Self {
            exact: index(str::to_owned),
            loose: index(folded),
            are_jobs: instance.plant.families.is_none(),
            names,
        }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.exact.get(name).or_else(|| self.loose.get(&folded(name))).copied()
    }

    /// As `find`, with the machine's start as one more, after the families.
    pub fn find_source(&self, name: &str) -> Option<usize> {
        self.find(name).or(name.eq_ignore_ascii_case("start").then_some(self.count()))
    }

    /// Enters a fault that names the families of which this is said.
    pub fn report_lacking(&self, is_lacking: impl Fn(usize) -> bool, what: &str, account: &mut Account) {
        let lacking: Vec<&String> = (0..self.count())
            .filter(|&family| is_lacking(family))
            .map(|family| &self.names[family])
            .collect();
        if lacking.iter().any(|name| name.is_empty()) {
            account.fault(Spot::default(), "a job has no family, so its changeovers are not known");
        } else if !lacking.is_empty() {
            let (noun, hint) = if self.are_jobs {
                ("job", "; if they are between families, name that column with --column family=HEADING")
            } else {
                ("family", "")
            };
            account.fault(
                Spot::default(),
                format!(
                    "there is no {what} for the {noun} {}{hint}",
                    listed(lacking.iter().map(|name| quoted(name)))
                ),
            );
        }
    }
}

pub struct CellReader<'a> {
    table: &'a Table,
    parser: Parser,
    pub faults: Faults<'a>,
    pub entries: Entries,
}

impl<'a> CellReader<'a> {
    pub fn new(
        table: &'a Table,
        rows: &[usize],
        columns: &[&Column],
        options: &ReadOptions,
        account: &mut Account,
    ) -> Result<Self> {
        let parser = TimeReader { table, rows, options }.parser(columns, account)?;
        Ok(Self { table, parser, faults: Faults::new(table), entries: Entries::default() })
    }

    /// Adds a cell's time to the entries. An empty cell is no time, and unless `may_be_empty` a fault.
    pub fn read(&mut self, row: usize, column: &'a Column, may_be_empty: bool) -> Pair {
        let is_blank = |text: &str| may_be_empty && is_among(text, "- – — x X");
        let Some(cell) = self.table.cell(row, column.index).filter(|cell| !is_blank(cell.text)) else {
            if !may_be_empty {
                self.faults.at(row, column, "the changeover is missing; write 0, a time or never");
            }
            return None;
        };
        let style = ColumnStyle {
            unit: column.wording.unit,
            heading_unit: column.wording.unit,
            ..ColumnStyle::default()
        };
        let value = match self.parser.value(cell, style) {
            _ if is_among(&cell.text.to_lowercase(), "never inf") => Ok(None),
            Ok(Value::Clock(_)) => Err("is a date, where a length of time belongs"),
            Ok(Value::Bare(number)) if number.digits < 0 => Err("is negative"),
            Ok(Value::Length(length)) if length.amount.digits < 0 => Err("is negative"),
            Ok(value) => Ok(Some(value)),
            Err(cause) if cause.starts_with("is not a number") => {
                Err("is neither a length of time nor never")
            }
            Err(cause) => Err(cause),
        };
        self.entries.values.push(value.inspect_err(|cause| self.faults.of_text(row, column, cause)).ok()?);
        Some(self.entries.values.len() - 1)
    }
}
