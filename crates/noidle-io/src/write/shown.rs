//! A report's table as people see it, on a terminal or a page.

use std::borrow::Cow;

use crate::model::scale::Scale;
use crate::report::content::Content;
use crate::report::sheet::{Cell, Column, Data, Sheet};

/// Dropped in this order when a table is too wide. The user's own columns are only on pages.
const LEAST_NEEDED: [&str; 11] = [
    "changeover start",
    "deadline",
    "release",
    "delivered",
    "family",
    "changeover",
    "due",
    "critical",
    "lateness",
    "end",
    "note",
];

pub struct Shown<'a> {
    pub heading: Cow<'a, str>,
    pub is_text: bool,
    pub cell: Box<dyn Fn(usize) -> Cow<'a, str> + 'a>,
}

impl<'a> Shown<'a> {
    fn of(column: &'a Column, scale: &'a Scale) -> Self {
        let cell = move |row: usize| match column.cell(row).text(scale) {
            text if text.is_empty() && column.name == "family" => "-".into(),
            text => text,
        };
        Self {
            heading: column.name.replace('_', " ").into(),
            is_text: column.is_text(),
            cell: Box::new(cell),
        }
    }

    /// The lower, the sooner it goes; `None` if it never does.
    pub fn need(&self) -> Option<usize> {
        LEAST_NEEDED.iter().position(|name| *name == self.heading)
    }
}

pub fn of_sheet<'a>(sheet: &'a Sheet, scale: &'a Scale) -> Vec<Shown<'a>> {
    sheet.filled_columns().map(|column| Shown::of(column, scale)).collect()
}

pub fn is_late(sheet: &Sheet, row: usize) -> bool {
    sheet.column("lateness").and_then(|column| column.cell(row).time()).is_some_and(|lateness| lateness > 0)
}

/// For planners, a plan's flags are words in one last column.
pub fn of_report(report: &Content) -> Vec<Shown<'_>> {
    let (sheet, scale) = (&report.sheet, &report.context.scale);
    if !report.is_for_planners {
        return of_sheet(sheet, scale);
    }
    let is_telling = |column: &&Column| match &column.data {
        Data::Flags(_) => false,
        Data::Times(_, times) if column.name == "changeover" => times.iter().any(|&time| time > 0),
        _ => true,
    };
    let mut shown: Vec<_> =
        sheet.filled_columns().filter(is_telling).map(|column| Shown::of(column, scale)).collect();
    let flags = [("kept", "kept"), ("after_pause", "after a pause"), ("critical", "bottleneck")];
    let flags: Vec<_> =
        flags.into_iter().filter_map(|(name, word)| Some((sheet.column(name)?, word))).collect();
    let note = move |row: usize| {
        let set = flags
            .iter()
            .filter(|(column, _)| matches!(column.cell(row), Cell::Flag(true)))
            .map(|&(_, word)| word);
        is_late(sheet, row).then_some("LATE").into_iter().chain(set).collect::<Vec<_>>().join(", ").into()
    };
    shown.push(Shown { heading: "note".into(), is_text: true, cell: Box::new(note) });
    shown
}

/// The user's own columns.
pub fn own_columns(report: &Content) -> impl Iterator<Item = Shown<'_>> {
    report.own_columns().iter().map(move |column| Shown {
        heading: column.heading.as_str().into(),
        is_text: !column.is_numeric,
        cell: Box::new(move |row| column.text(report.source_row(row)).unwrap_or("").into()),
    })
}
