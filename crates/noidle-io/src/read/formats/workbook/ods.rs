//! ods, read as a stream. calamine would make a cell of every place up to the farthest one, and gives no
//! merges, hidden rows or formats.

use std::collections::HashSet;

use calamine::{CellErrorType, Data, ExcelDateTime, ExcelDateTimeType};
use jiff::{Span, SpanRelativeTo};

use super::archive::{Archive, Attributes, Node, damaged};
use super::number_format::{Shown, sums_its_column};
use super::sheet::{Allowance, Formula, Merge, Sheet};
use crate::error::Result;
use crate::read::table::Table;

/// Repeats and spans are capped here, far past any spreadsheet's size, so that no sum of them overflows.
const MOST_REPEATS: usize = 1 << 25;
/// A spreadsheet's own limit on a run of spaces is lower.
const MOST_SPACES: usize = 1 << 10;

/// A cell's element, which may stand for several equal cells side by side.
#[derive(Default)]
struct Run {
    column: usize,
    repeats: usize,
    span: (usize, usize),
    kind: String,
    /// The attribute that holds the value, if it is not the text.
    stored: Option<String>,
    formula: Option<String>,
    text: Option<String>,
}

/// Where the walk is in a sheet.
#[derive(Default)]
struct Cursor {
    row: usize,
    row_repeats: usize,
    column: usize,
    declared_columns: usize,
    cell: Option<Run>,
    runs: Vec<Run>,
    open_paragraphs: usize,
}

pub fn read(archive: &mut Archive) -> Result<Vec<Table>> {
    let (mut tables, mut allowance) = (Vec::new(), Allowance::default());
    let (mut style, mut hiding_styles) = (String::new(), HashSet::new());
    let (mut sheet, mut skipped_depth) = (None::<(Sheet, Cursor)>, 0);
    archive.walk("content.xml", |node| {
        match (node, &mut sheet) {
            (Node::Open(..), _) if skipped_depth > 0 => skipped_depth += 1,
            (Node::Close(_), _) if skipped_depth > 0 => skipped_depth -= 1,
            _ if skipped_depth > 0 => {}
            (Node::Open("style", attributes), None) => {
                style = attributes.get("name").unwrap_or_default().into()
            }
            (Node::Open("table-properties", attributes), None)
                if attributes.get("display").as_deref() == Some("false") =>
            {
                hiding_styles.insert(style.clone());
            }
            (Node::Open("table", attributes), None) => {
                let is_hidden =
                    attributes.get("style-name").is_some_and(|style| hiding_styles.contains(&*style));
                let name = attributes.get("name").unwrap_or_default();
                sheet = Some((Sheet::new(&name, is_hidden, allowance)?, Cursor::default()));
            }
            (Node::Close("table"), _) => {
                if let Some((sheet, _)) = sheet.take() {
                    let (table, left) = sheet.finish()?;
                    tables.push(table);
                    allowance = left;
                }
            }
            // Comments, drawings and the caches of links hold text and tables that are no cells.
            (Node::Open("dde-links" | "shapes" | "table" | "tracked-changes", _), _) => skipped_depth = 1,
            (Node::Open(name, _), Some((_, cursor)))
                if cursor.cell.is_some() && cursor.open_paragraphs == 0 && name != "p" =>
            {
                skipped_depth = 1;
            }
            (node, Some((sheet, cursor))) => cursor.visit(node, sheet)?,
            _ => {}
        }
        Ok(())
    })?;
    Ok(tables)
}

impl Cursor {
    fn visit(&mut self, node: Node, sheet: &mut Sheet) -> Result<()> {
        let repeats = |attributes: Attributes, name| attributes.number(name).unwrap_or(1).min(MOST_REPEATS);
        let is_hidden =
            |attributes: Attributes| attributes.get("visibility").is_some_and(|state| state != "visible");
        match node {
            Node::Open("table-column", attributes) => {
                let first = self.declared_columns;
                self.declared_columns += repeats(attributes, "number-columns-repeated");
                if is_hidden(attributes) {
                    sheet.hide_columns(first..self.declared_columns);
                }
            }
            Node::Open("table-row", attributes) => {
                (self.row_repeats, self.column) = (repeats(attributes, "number-rows-repeated"), 0);
                if is_hidden(attributes) {
                    sheet.hide_rows(self.row + 1..self.row + 1 + self.row_repeats);
                }
            }
            Node::Open("table-cell" | "covered-table-cell", attributes) => {
                let run = Run::new(self.column, attributes);
                (self.column, self.cell) = (self.column + run.repeats, Some(run));
            }
            Node::Open("p", _) => {
                self.open_paragraphs += 1;
                if let Some(cell) = &mut self.cell {
                    cell.text = Some(cell.text.take().map_or(String::new(), |above| above + "\n"));
                }
            }
            Node::Close("p") => self.open_paragraphs -= 1,
            Node::Open("s", attributes) => {
                self.write(&" ".repeat(repeats(attributes, "c").min(MOST_SPACES)), sheet)?
            }
            Node::Open("tab", _) => self.write("\t", sheet)?,
            Node::Open("line-break", _) => self.write("\n", sheet)?,
            Node::Text(text) if self.open_paragraphs > 0 => self.write(text, sheet)?,
            Node::Close("table-cell" | "covered-table-cell") => {
                let is_filled =
                    |run: &Run| run.stored.is_some() || run.text.is_some() || run.formula.is_some();
                self.runs.extend(self.cell.take().filter(is_filled));
                if self.row_repeats == 1 {
                    self.flush(sheet)?;
                } else if self.runs.len() > 1 << 14 {
                    return Err(damaged("a row has more cells than a sheet has columns"));
                }
            }
            Node::Close("table-row") => {
                self.flush(sheet)?;
                self.row += self.row_repeats;
            }
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, more: &str, sheet: &mut Sheet) -> Result<()> {
        let Some(text) = self.cell.as_mut().and_then(|cell| cell.text.as_mut()) else { return Ok(()) };
        text.push_str(more);
        sheet.allowance.check(0, text.len().saturating_mul(16))
    }

    fn flush(&mut self, sheet: &mut Sheet) -> Result<()> {
        let values = self.runs.iter().map(|run| Ok((run, run.value()?))).collect::<Result<Vec<_>>>()?;
        let is_blank = |value: &Data| matches!(value, Data::String(text) if text.trim().is_empty());
        let values: Vec<_> = values.into_iter().filter(|(_, value)| !is_blank(value)).collect();
        let width: usize = values.iter().map(|(run, _)| run.repeats).sum();
        sheet.allowance.check(width.saturating_mul(self.row_repeats), 0)?;
        for row in (self.row + 1..=self.row + self.row_repeats).take_while(|_| width > 0) {
            for (run, value) in &values {
                let shown = run.shown();
                for column in run.column..run.column + run.repeats {
                    sheet.push((row, column), value, shown, run.formula_at(column))?;
                    if run.span != (1, 1) {
                        sheet.merge(Merge {
                            rows: row..row + run.span.0,
                            columns: column..column + run.span.1,
                        })?;
                    }
                }
            }
        }
        self.runs.clear();
        Ok(())
    }
}

impl Run {
    fn new(column: usize, attributes: Attributes) -> Self {
        let mut run = Self { column, repeats: 1, span: (1, 1), ..Self::default() };
        for (name, value) in attributes.all() {
            let count = || value.parse().unwrap_or(1).min(MOST_REPEATS);
            match name {
                "number-columns-repeated" => run.repeats = count(),
                "number-rows-spanned" => run.span.0 = count(),
                "number-columns-spanned" => run.span.1 = count(),
                // LibreOffice gives a second type, which tells an error from text.
                "value-type" if run.kind.is_empty() || value == "error" => run.kind = value.into(),
                "value" | "date-value" | "time-value" | "boolean-value" | "string-value"
                    if !value.is_empty() =>
                {
                    run.stored = Some(value.into());
                }
                "formula" => run.formula = Some(value.into()),
                _ => {}
            }
        }
        run
    }

    fn value(&self) -> Result<Data> {
        let text = self.text.as_deref().unwrap_or("");
        let length = |seconds: f64| {
            Data::DateTime(ExcelDateTime::new(seconds / 86_400.0, ExcelDateTimeType::TimeDelta, false))
        };
        Ok(match (self.kind.as_str(), self.stored.as_deref()) {
            ("error", _) => Data::Error(CellErrorType::Other(text.to_owned())),
            ("", None) if self.text.is_none() => Data::Empty,
            ("float" | "percentage" | "currency", Some(number)) => {
                Data::Float(number.parse().map_err(damaged)?)
            }
            ("time", Some(iso)) => {
                let total =
                    |span: Span| span.total((jiff::Unit::Second, SpanRelativeTo::days_are_24_hours()));
                iso.parse().and_then(total).map_or_else(|_| Data::String(text.to_owned()), length)
            }
            ("date", Some(iso)) => {
                let since_day_zero =
                    |time: jiff::civil::DateTime| time.duration_since(jiff::civil::date(1899, 12, 30).into());
                // No plan is dated 1900: that is a length of time in a date's format.
                match iso.parse().map(since_day_zero) {
                    Ok(since) if since.as_hours() < 366 * 24 => length(since.as_secs_f64()),
                    _ => Data::DateTimeIso(iso.to_owned()),
                }
            }
            (_, stored) => Data::String(stored.unwrap_or(text).to_owned()),
        })
    }

    fn shown(&self) -> Shown {
        match &self.text {
            Some(text) if self.stored.is_some() => Shown::by_text(text),
            _ => Shown {
                has_time: self.stored.as_ref().is_some_and(|stored| stored.contains('T')),
                unit: None,
            },
        }
    }

    fn formula_at(&self, column: usize) -> Option<Formula> {
        Some(match self.formula.as_ref()? {
            _ if self.stored.is_none() && self.text.is_none() => Formula::Uncalculated,
            formula if sums_its_column(formula, column) => Formula::ColumnSum,
            _ => Formula::Other,
        })
    }
}
