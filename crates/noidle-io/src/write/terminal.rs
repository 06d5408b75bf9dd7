//! The report for people: the verdict and its reason, the table, and the chart.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::pictures::{text_chart, trade_off};
use super::shown::{self, Shown};
use super::style::{BOLD, DIM, MARKED, Style};
use crate::report::content::Content;
use crate::text::{padded, printable, shortened, wrapped};

/// A longer table shows only some rows from each end, and the first late jobs between.
const MOST_ROWS: usize = 60;
const END_ROWS: usize = 10;
/// A longer cell does not widen its column, but sticks out of it.
const WIDEST_COLUMN: usize = 80;
/// Text is cut to this before a plan loses its end or its notes, and at the very least to the next.
const SHORT_TEXT: usize = 20;
const SHORTEST_TEXT: usize = 4;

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
    for (title, sheet) in &report.asides {
        table(title, sheet.rows, shown::of_sheet(sheet, scale), &|_| false, style, out)?;
    }
    // The trade-off stands for its many plans, unless every row is asked for.
    if report.sheet.rows > 0 && (report.trade_off.is_none() || style.shows_all_rows) {
        let is_late = |row: usize| shown::is_late(&report.sheet, row);
        table(&report.sheet_title, report.sheet.rows, shown::of_report(report), &is_late, style, out)?;
    }
    let mut chart = trade_off::text(report, style);
    text_chart::draw(report, style, &mut chart);
    let notes = report.closing_notes();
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

/// Cells are two spaces apart, so that `check` can read the table.
fn table(
    title: &str,
    count: usize,
    columns: Vec<Shown>,
    is_marked: &dyn Fn(usize) -> bool,
    style: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out)?;
    if !title.is_empty() {
        paragraph("", &format!("{title}:"), style, out)?;
    }
    let mut rows: Vec<usize> = (0..count.min(END_ROWS)).collect();
    match count > MOST_ROWS && !style.shows_all_rows {
        true => {
            let marked = (END_ROWS..count - END_ROWS).filter(|&row| is_marked(row)).take(MOST_ROWS - 2 * END_ROWS);
            rows.extend(marked.chain(count - END_ROWS..count));
        }
        false => rows.extend(END_ROWS..count),
    }
    let text = |column: &Shown, row: usize| printable(&(column.cell)(row)).replace("  ", " \u{A0}");
    let width = |column: &Shown| {
        let widths = rows.iter().map(|&row| text(column, row).width());
        widths
            .filter(|&width| width <= WIDEST_COLUMN || style.is_width_known)
            .max()
            .filter(|&width| width > 0 || column.heading != "note")
    };
    let mut columns: Vec<(usize, Shown)> = columns
        .into_iter()
        .filter_map(|column| {
            Some((
                width(&column).or((column.heading != "note").then_some(0))?.max(column.heading.width()),
                column,
            ))
        })
        .collect();
    if style.is_width_known || !style.shows_all_rows {
        fit(&mut columns, style);
    }
    let line = |cell: &dyn Fn(&Shown) -> String| {
        let cells = columns.iter().map(|(width, column)| {
            padded(
                &if style.is_width_known { shortened(&cell(column), *width) } else { cell(column) },
                *width,
                column.is_text,
            )
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    writeln!(out, "{}", style.paint(BOLD, &line(&|column| column.heading.to_string())))?;
    for (place, &row) in rows.iter().enumerate() {
        let (gap, code) =
            (if place > 0 && rows[place - 1] + 1 < row { "⋮\n" } else { "" }, if is_marked(row) { MARKED } else { "" });
        writeln!(out, "{gap}{}", style.paint(code, &line(&|column| text(column, row))))?;
    }
    if rows.len() < count {
        let others = if title.is_empty() { ", --format csv or --output plan.html" } else { "" };
        writeln!(out)?;
        paragraph(
            "",
            &format!("{} rows are not shown. For all of them, use --all-rows{others}.", count - rows.len()),
            style,
            out,
        )?;
    }
    Ok(())
}

/// Drops the columns that matter least, and if the width is known shortens text, until the table fits.
fn fit(columns: &mut Vec<(usize, Shown)>, style: Style) {
    let excess = |columns: &[(usize, Shown)]| {
        (columns.iter().map(|column| column.0 + 2).sum::<usize>() - 2).saturating_sub(style.width)
    };
    let shorten = |columns: &mut [(usize, Shown)], least: usize| {
        while excess(columns) > 0 && style.is_width_known {
            let over = excess(columns);
            let Some(widest) = columns
                .iter_mut()
                .filter(|column| column.1.is_text && column.0 > least)
                .max_by_key(|column| column.0)
            else {
                return;
            };
            widest.0 = widest.0.saturating_sub(over.div_ceil(2)).max(least);
        }
    };
    let is_plan = columns.iter().any(|column| column.1.heading == "start");
    while excess(columns) > 0 {
        let needs = columns
            .iter()
            .enumerate()
            .filter_map(|(place, column)| Some((column.1.need().filter(|_| is_plan)?, place)));
        let least_needed = needs.min().map(|(_, place)| place);
        if least_needed
            .is_none_or(|place| ["due", "lateness", "end", "note"].contains(&&*columns[place].1.heading))
        {
            shorten(columns, SHORT_TEXT);
        }
        // Other tables lose their last columns, and only where a line that is too long would wrap.
        let last = (!is_plan && style.is_width_known && columns.len() > 4).then(|| columns.len() - 1);
        match least_needed.or(last).filter(|_| excess(columns) > 0) {
            Some(place) if style.is_width_known || !["end", "note"].contains(&&*columns[place].1.heading) => {
                drop(columns.remove(place))
            }
            _ => break,
        }
    }
    shorten(columns, SHORTEST_TEXT);
}
