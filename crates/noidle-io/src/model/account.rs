//! The account of a file: what became of every cell that holds something, and every guess and fault.

use serde::{Deserialize, Serialize};

use crate::text::{listed, quoted};

/// No more warnings or faults than this are kept, of either kind.
const MOST_REMARKS: usize = 50;

#[derive(Clone, Debug, Default)]
pub struct Account {
    /// Each sheet of a workbook, and why it was not read.
    pub sheets: Vec<(String, Option<String>)>,
    /// What rows are called in this file.
    pub row_word: &'static str,
    /// Each job is a column of the file, so `columns` are its rows and `set_aside` its columns.
    pub is_transposed: bool,
    pub header_rows: Vec<usize>,
    pub columns: Vec<ColumnUse>,
    pub set_aside: Vec<RowAside>,
    pub cells: CellCounts,
    /// What the file itself settled.
    pub notes: Vec<String>,
    /// Guesses that could change the answer.
    pub warnings: Vec<Remark>,
    pub faults: Vec<Remark>,
}

#[derive(Clone, Debug)]
pub struct ColumnUse {
    pub number: usize,
    pub heading: String,
    /// What it was read as, or why it was not.
    pub role: Result<String, String>,
    pub unit: Option<&'static str>,
    /// Its filled cells in the jobs' rows.
    pub cells: usize,
}

#[derive(Clone, Debug)]
pub struct RowAside {
    pub number: usize,
    pub reason: &'static str,
    /// Its beginning.
    pub text: String,
    pub cells: usize,
}

/// The filled cells that no column or row accounts for, and all of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct CellCounts {
    pub headings: usize,
    /// Those above a table that was turned on its side.
    pub titles: usize,
    pub on_other_sheets: usize,
    pub filled: usize,
}

/// A place in a file: in numbers from 1, and in words.
#[derive(Clone, Debug, Default)]
pub struct Spot {
    pub row: Option<usize>,
    pub column: Option<usize>,
    pub words: String,
}

#[derive(Clone, Debug)]
pub struct Remark {
    pub spot: Spot,
    pub text: String,
}

impl Spot {
    pub fn named(words: impl Into<String>) -> Self {
        Self { words: words.into(), ..Self::default() }
    }

    pub fn line(number: usize) -> Self {
        Self { row: Some(number), column: None, words: format!("line {number}") }
    }
}

impl Remark {
    pub fn sentence(&self) -> String {
        let text = if self.spot.words.is_empty() {
            self.text.clone()
        } else {
            format!("{}: {}", self.spot.words, self.text)
        };
        let first = text.chars().next().map_or(0, char::len_utf8);
        format!("{}{}.", text[..first].to_uppercase(), &text[first..])
    }
}

impl Account {
    pub fn warn(&mut self, spot: Spot, text: impl Into<String>) {
        remark(&mut self.warnings, spot, text.into(), "warnings");
    }

    pub fn fault(&mut self, spot: Spot, text: impl Into<String>) {
        remark(&mut self.faults, spot, text.into(), "problems");
    }

    pub fn set_line_aside(&mut self, number: usize, reason: &'static str, text: &str) {
        let cells = text.split_whitespace().count();
        self.cells.filled += cells;
        self.set_aside.push(RowAside { number, reason, text: text.chars().take(80).collect(), cells });
    }

    /// What a result keeps of it.
    pub fn reading(&self) -> Reading {
        let read = self
            .columns
            .iter()
            .filter_map(|column| Some((column.role.clone().ok()?, column.heading.clone())));
        let ignored = self.columns.iter().filter(|column| column.role.is_err());
        Reading {
            columns: read.collect(),
            ignored: ignored.map(|column| column.heading.clone()).collect(),
            notes: self.notes.clone(),
            warnings: self.warnings.iter().map(Remark::sentence).collect(),
        }
    }
}

fn remark(remarks: &mut Vec<Remark>, spot: Spot, text: String, kind: &str) {
    match remarks.len() {
        ..MOST_REMARKS => remarks.push(Remark { spot, text }),
        MOST_REMARKS => {
            remarks.push(Remark { spot: Spot::default(), text: format!("there are more {kind} than these") })
        }
        _ => {}
    }
}

/// The summary of an account that goes with every result, so that a wrong guess is noticed.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Reading {
    /// `(what it was read as, its heading)`.
    pub columns: Vec<(String, String)>,
    pub ignored: Vec<String>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Reading {
    pub fn sentences(&self) -> Vec<String> {
        let read_as = |(role, heading): &(String, String)| match heading.eq_ignore_ascii_case(role) {
            true => heading.clone(),
            false => format!("{} as {role}", quoted(heading)),
        };
        let columns = self.columns.iter().map(read_as).collect::<Vec<_>>().join(", ");
        let ignored = listed(self.ignored.iter().map(|heading| quoted(heading)));
        let lists = [("Columns read", columns), ("Columns ignored", ignored)]
            .into_iter()
            .filter(|(_, list)| !list.is_empty());
        lists
            .map(|(title, list)| format!("{title}: {list}."))
            .chain(self.notes.iter().cloned())
            .chain(self.warnings.iter().map(|warning| format!("Warning: {warning}")))
            .collect()
    }
}
