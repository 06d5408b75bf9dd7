//! The report for people: the verdict and its reason, the table, and the chart.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::pictures::text_chart;
use super::style::{BOLD, DIM, MARKED, Style};
use crate::model::scale::Scale;
use crate::report::content::Content;
use crate::report::sheet::Sheet;
use crate::text::{padded, printable, shortened, wrapped};

/// A longer table shows only this many rows from each end.
const MOST_ROWS: usize = 60;
const END_ROWS: usize = 10;
/// A longer cell does not widen its column: it is cut, or if every row is asked for, sticks out.
const WIDEST_COLUMN: usize = 80;

pub fn write(report: &Content, style: Style, out: &mut impl Write) -> io::Result<()> {
    let scale = &report.context.scale;
    for (index, sentence) in report.sentences.iter().enumerate() {
        match index {
            0 => paragraph(BOLD, &format!("{}: {sentence}", report.context.label), style, out)?,
            _ => paragraph("", sentence, style, out)?,
        }
    }
    if let Some(caveat) = report.caveat() {
        paragraph(MARKED, caveat, style, out)?;
    }
    let asides = report.asides.iter().map(|(title, sheet)| (title, sheet));
    for (title, sheet) in
        asides.chain([(&report.sheet_title, &report.sheet)]).filter(|(_, sheet)| sheet.rows > 0)
    {
        writeln!(out)?;
        if !title.is_empty() {
            paragraph("", &format!("{title}:"), style, out)?;
        }
        if let Some(hidden) = table(sheet, scale, style, out)? {
            let others = if title.is_empty() { ", --format csv or --output plan.html" } else { "" };
            writeln!(out)?;
            paragraph(
                "",
                &format!("{hidden} rows are not shown. For all of them, use --all-rows{others}."),
                style,
                out,
            )?;
        }
    }
    let mut chart = String::new();
    text_chart::draw(report, style, &mut chart);
    let notes = report.context.reading.sentences();
    write!(out, "{chart}{}", if notes.is_empty() { "" } else { "\n" })?;
    notes.iter().try_for_each(|note| {
        paragraph(if note.starts_with("Warning:") { MARKED } else { DIM }, note, style, out)
    })
}

fn paragraph(code: &str, text: &str, style: Style, out: &mut impl Write) -> io::Result<()> {
    wrapped(text, style.width.max(20))
        .iter()
        .try_for_each(|line| writeln!(out, "{}", style.paint(code, line)))
}

/// Returns the number of rows left out, if any. Cells are two spaces apart, so that `check` can read it.
fn table(sheet: &Sheet, scale: &Scale, style: Style, out: &mut impl Write) -> io::Result<Option<usize>> {
    let hidden = (sheet.rows > MOST_ROWS && !style.shows_all_rows).then(|| END_ROWS..sheet.rows - END_ROWS);
    let skipped = hidden.clone().unwrap_or(sheet.rows..sheet.rows);
    let rows = (0..skipped.start).chain(skipped.end..sheet.rows);
    let columns: Vec<_> = sheet.filled_columns().collect();
    let cell = |column: usize, row: usize| {
        let text = columns[column].cell(row).text(scale);
        let is_cut = style.is_terminal && !style.shows_all_rows;
        if is_cut { shortened(&text, 2 * WIDEST_COLUMN).into() } else { printable(&text) }
            .replace("  ", " \u{A0}")
    };
    let width = |column: usize| {
        let widths =
            rows.clone().map(|row| cell(column, row).width()).filter(|&width| width <= WIDEST_COLUMN);
        widths.fold(columns[column].name.len(), usize::max)
    };
    let widths: Vec<usize> = (0..columns.len()).map(width).collect();
    let line = |cell: &dyn Fn(usize) -> String| {
        let cells: Vec<_> = (0..columns.len())
            .map(|column| padded(&cell(column), widths[column], columns[column].is_text()))
            .collect();
        cells.join("  ").trim_end().to_owned()
    };
    writeln!(out, "{}", style.paint(BOLD, &line(&|column| columns[column].name.clone())))?;
    for row in rows {
        writeln!(
            out,
            "{}{}",
            if row == skipped.end { "⋮\n" } else { "" },
            line(&|column| cell(column, row))
        )?;
    }
    Ok(hidden.map(|hidden| hidden.len()))
}
