//! The one form of every answer. The writers know only this.

use std::ops::Range;

use noidle::{Time, Tree};
use serde::{Deserialize, Serialize};

use super::field::Field;
use super::sheet::{Cell, Sheet};
use crate::model::datum::Datum;
use crate::model::instance::Context;
use crate::model::origin::OtherColumn;
use crate::model::scale::Scale;
use crate::run::history::Improvement;

/// How a command came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Verdict {
    /// There is a result, whether or not it is proved optimal.
    Produced,
    /// No schedule exists, or the given one breaks a rule.
    Rejected,
    /// The search stopped before it found a schedule.
    Undecided,
}

/// An answer in the user's names and times, ready to be written in any [`Format`](crate::Format).
#[derive(Clone, Debug)]
pub struct Report(pub(crate) Content);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Content {
    pub context: Context,
    pub verdict: Verdict,
    /// The verdict first, then its reasons.
    pub sentences: Vec<String>,
    pub fields: Vec<(String, Field)>,
    pub sheet: Sheet,
    #[serde(default)]
    pub sheet_title: String,
    /// Small tables that come before the sheet, each with its title.
    #[serde(default)]
    pub asides: Vec<(String, Sheet)>,
    pub charts: Vec<Chart>,
    #[serde(default)]
    pub marks: Marks,
    /// The title and the bars of a picture of what each pause buys.
    #[serde(default)]
    pub trade_off: Option<(String, Vec<Step>)>,
    /// Whether the sheet is a plan to be shown in plain words, and not in the paper's.
    #[serde(default)]
    pub is_for_planners: bool,
    pub history: Vec<Improvement>,
    /// That of the history's values, if it is not the context's.
    #[serde(default)]
    pub history_scale: Option<Scale>,
    #[serde(skip)]
    pub tree: Option<Tree>,
}

/// Rows of the sheet to draw as a Gantt chart.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Chart {
    pub title: String,
    /// What the marked jobs are.
    pub critical_name: String,
    /// Each machine's name and rows, in running order.
    pub lanes: Vec<(String, Range<usize>)>,
}

/// What charts show besides the sheet.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Marks {
    pub closed: Vec<(Time, Time)>,
    pub now: Option<Time>,
    /// For each row, whether its work stops while the machine is closed; or empty.
    pub resumes: Vec<bool>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Step {
    pub label: String,
    pub value: Option<f64>,
    pub text: String,
}

impl Content {
    pub fn new(context: &Context, verdict: Verdict, sentences: Vec<String>, sheet: Sheet) -> Self {
        let fields = vec![("instance".into(), context.label.as_str().into())];
        Self {
            context: context.clone(),
            verdict,
            sentences,
            fields,
            sheet,
            sheet_title: String::new(),
            asides: Vec::new(),
            charts: Vec::new(),
            marks: Marks::default(),
            trade_off: None,
            is_for_planners: false,
            history: Vec::new(),
            history_scale: None,
            tree: None,
        }
    }

    pub fn with_search(self, history: Vec<Improvement>, tree: Option<Tree>) -> Self {
        Self { history, tree, ..self }
    }

    /// The year and the zone, which the times of a table leave out, and how the file was read.
    pub fn closing_notes(&self) -> Vec<String> {
        let scale = &self.context.scale;
        let zone = scale.zone_name().map_or(String::new(), |zone| format!(", in the time zone {zone}"));
        let clock = scale
            .local(0)
            .map(|(origin, _)| format!("Dates are from {} on{zone}.", origin.strftime("%B %Y")));
        clock.into_iter().chain(self.context.reading.sentences()).collect()
    }

    /// The user's columns that go with a plan.
    pub fn own_columns(&self) -> &[OtherColumn] {
        if self.sheet.column("start").is_some() { &self.context.origin.columns } else { &[] }
    }

    /// The number of the row that a plan's row was read from.
    pub fn source_row(&self, row: usize) -> usize {
        let job = self.sheet.column("job").map(|column| column.cell(row));
        self.context.origin.row(if let Some(Cell::Name(_, job)) = job { job } else { row })
    }

    /// What must be said beside a verdict that rests on a guess.
    pub fn caveat(&self) -> Option<&'static str> {
        let is_account = self.fields.iter().any(|(name, _)| name == "column_roles");
        (!self.context.reading.warnings.is_empty() && !is_account)
            .then_some("Before you rely on this, see the warnings at the end.")
    }

    /// Ends the fields with those that say how the file was read.
    pub fn with_fields(mut self, fields: Vec<(&str, Field)>) -> Self {
        let (reading, scale) = (&self.context.reading, &self.context.scale);
        let texts = |texts: &mut dyn Iterator<Item = &String>| {
            Field::List(texts.map(|text| text.as_str().into()).collect())
        };
        let columns = reading.columns.iter().map(|(role, heading)| (role.clone(), heading.as_str().into()));
        let common = [
            ("unit", scale.unit().map(|unit| unit.symbol()).into()),
            ("time_zone", scale.zone_name().as_deref().into()),
            ("columns", Field::Object(columns.collect())),
            ("ignored_columns", texts(&mut reading.ignored.iter())),
            ("notes", texts(&mut reading.notes.iter().chain(&reading.warnings))),
        ];
        self.fields.extend(fields.into_iter().chain(common).map(|(name, field)| (name.to_owned(), field)));
        self
    }
}

impl Report {
    /// The instance's label.
    pub fn label(&self) -> &str {
        &self.0.context.label
    }

    /// How the command came out.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// The verdict in words, then its reasons.
    pub fn sentences(&self) -> &[String] {
        &self.0.sentences
    }

    /// What the readers think may be a mistake in the files.
    pub fn warnings(&self) -> &[String] {
        &self.0.context.reading.warnings
    }

    /// For each row of the table, the number of the row that its job was read from.
    pub fn source_rows(&self) -> Vec<usize> {
        (0..self.0.sheet.column("start").map_or(0, |_| self.0.sheet.rows))
            .map(|row| self.0.source_row(row))
            .collect()
    }

    /// The input's columns that were not read, each with its heading and a cell for each of
    /// [`Report::source_rows`].
    pub fn other_columns(&self) -> Vec<(&str, Vec<Datum<'_>>)> {
        let (rows, columns) = (self.source_rows(), &self.0.context.origin.columns);
        columns
            .iter()
            .map(|column| (column.heading.as_str(), rows.iter().map(|&row| column.datum(row)).collect()))
            .collect()
    }

    /// Whether it holds a search tree.
    pub fn has_tree(&self) -> bool {
        self.0.tree.is_some()
    }

    /// A top-level JSON field by name, if it is a single value.
    pub fn value(&self, name: &str) -> Option<Datum<'_>> {
        self.0.fields.iter().find(|(field, _)| field == name)?.1.datum(&self.0.context.scale)
    }

    /// The names of the table's columns, as in CSV.
    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.0.sheet.columns.iter().map(|column| column.name.as_str())
    }

    /// The cells of a column of the table; none if there is no such column.
    pub fn column(&self, name: &str) -> impl Iterator<Item = Datum<'_>> {
        let (sheet, scale) = (&self.0.sheet, &self.0.context.scale);
        sheet
            .column(name)
            .into_iter()
            .flat_map(move |column| (0..sheet.rows).map(move |row| column.cell(row).datum(scale)))
    }
}
