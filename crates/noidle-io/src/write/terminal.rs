//! The report for people: the verdict and its reason, the table, and the chart.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::Style;
use super::pictures::text_chart;
use crate::report::Content;
use crate::text::{printable, wrapped};

/// A longer table shows only this many rows from each end.
const MOST_ROWS: usize = 60;
const END_ROWS: usize = 10;

pub const BOLD: &str = "1";
pub const DIM: &str = "2";
pub const MARKED: &str = "33";

impl Style {
    pub(super) fn paint(self, code: &str, text: &str) -> String {
        if self.has_colour && !code.is_empty() {
            format!("\x1b[{code}m{text}\x1b[0m")
        } else {
            text.to_owned()
        }
    }
}

pub fn padded(text: &str, width: usize, is_left: bool) -> String {
    let padding = " ".repeat(width.saturating_sub(text.width()));
    if is_left { [text, &padding].concat() } else { [&padding, text].concat() }
}

pub fn text(report: &Content, style: Style) -> String {
    let mut out = String::new();
    let paragraph = |out: &mut String, code: &str, text: &str| {
        wrapped(text, style.width.max(20))
            .iter()
            .for_each(|line| out.extend([&style.paint(code, line), "\n"]));
    };
    for (index, sentence) in report.sentences.iter().enumerate() {
        match index {
            0 => paragraph(&mut out, BOLD, &format!("{}: {sentence}", report.context.label)),
            _ => paragraph(&mut out, "", sentence),
        }
    }
    if report.sheet.rows > 0 {
        out.push('\n');
        if let Some(hidden) = table(report, style, &mut out) {
            out.push('\n');
            paragraph(
                &mut out,
                "",
                &format!(
                    "{hidden} rows are not shown. For all of them, use --all-rows, --format csv or --output plan.html."
                ),
            );
        }
    }
    text_chart::draw(report, style, &mut out);
    let notes = report.context.reading.sentences();
    out.push_str(if notes.is_empty() { "" } else { "\n" });
    notes.iter().for_each(|note| paragraph(&mut out, DIM, note));
    out
}

/// Returns the number of rows left out, if any. Cells are two spaces apart, so that `check` can read it.
fn table(report: &Content, style: Style, out: &mut String) -> Option<usize> {
    let (sheet, scale) = (&report.sheet, &report.context.scale);
    let hidden = (sheet.rows > MOST_ROWS && !style.shows_all_rows).then(|| END_ROWS..sheet.rows - END_ROWS);
    let skipped = hidden.clone().unwrap_or(sheet.rows..sheet.rows);
    let rows = (0..skipped.start).chain(skipped.end..sheet.rows);
    let columns: Vec<_> = sheet.filled_columns().collect();
    let cell = |column: usize, row: usize| {
        printable(&columns[column].cell(row).text(scale)).replace("  ", " \u{A0}")
    };
    let widths: Vec<usize> = (0..columns.len())
        .map(|column| {
            rows.clone().map(|row| cell(column, row).width()).fold(columns[column].name.len(), usize::max)
        })
        .collect();
    let line = |cell: &dyn Fn(usize) -> String| {
        let cells: Vec<_> = (0..columns.len())
            .map(|column| padded(&cell(column), widths[column], columns[column].is_text()))
            .collect();
        cells.join("  ").trim_end().to_owned()
    };
    let _ = writeln!(out, "{}", style.paint(BOLD, &line(&|column| columns[column].name.clone())));
    for row in rows {
        out.push_str(if row == skipped.end { "⋮\n" } else { "" });
        let _ = writeln!(out, "{}", line(&|column| cell(column, row)));
    }
    hidden.map(|hidden| hidden.len())
}
