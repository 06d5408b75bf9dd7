//! A report as one page that needs no network. The script only adds to what is readable without it.

use std::io::{self, Write};

use askama::Template;

use super::pictures::{chart_data, gantt, history};
use super::shown::{self, Shown};
use crate::report::content::{Content, Report, Verdict};
use crate::report::sheet::Sheet;
use crate::text::printable;

/// A longer plan gets the summary chart, and only the first rows of its table.
const MOST_ROWS: usize = 50_000;
const FIRST_ROWS: usize = 1000;
const MOST_OWN_COLUMNS: usize = 100;
/// On paper, a column of longer text may break into lines.
const LONGEST_UNBROKEN: usize = 16;

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    title: String,
    sections: Vec<Section>,
}

#[derive(Template)]
#[template(path = "section.html")]
pub struct Section {
    label: String,
    is_good: bool,
    sentences: Vec<String>,
    notes: Vec<String>,
    /// The charts as they are printed, and seen without the script.
    pictures: Vec<String>,
    trade_off: Option<String>,
    asides: Vec<(String, Grid)>,
    history: Option<String>,
    /// What the script draws from; `None` if there is no chart or it is too large.
    data: Option<String>,
    grid: Grid,
    row_count: usize,
}

struct Grid {
    /// Each with the classes of its column.
    headings: Vec<(String, &'static str)>,
    /// Each with its classes.
    rows: Vec<(&'static str, Vec<String>)>,
}

impl Grid {
    fn new(columns: &[Shown], rows: usize, classes: impl Fn(usize) -> &'static str) -> Self {
        let row = |row: usize| {
            (classes(row), columns.iter().map(|column| printable(&(column.cell)(row)).into_owned()).collect())
        };
        let kind = |column: &Shown| match column.is_text {
            true if (0..rows).any(|row| (column.cell)(row).len() > LONGEST_UNBROKEN) => "text long",
            true => "text",
            false => "",
        };
        let headings = columns.iter().map(|column| (printable(&column.heading).into_owned(), kind(column)));
        Self { headings: headings.collect(), rows: (0..rows).map(row).collect() }
    }
}

pub fn write(reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
    let title = reports.iter().take(3).map(|report| printable(report.label())).collect::<Vec<_>>().join(", ");
    let page = Page { title, sections: reports.iter().map(|report| section(&report.0, true)).collect() };
    out.write_all(page.render().map_err(io::Error::other)?.as_bytes())
}

/// Unless it `is_whole`, it has only what its live chart needs, which a browser shows several times sooner.
pub fn section(report: &Content, is_whole: bool) -> Section {
    let (sheet, scale, has_chart) = (&report.sheet, &report.context.scale, !report.charts.is_empty());
    let clean = |texts: &[String]| texts.iter().map(|text| printable(text).into_owned()).collect();
    let mut columns = shown::of_report(report);
    // On a narrow screen the right of a table is out of sight, so what matters most comes first.
    let order = ["plan", "job", "machine", "note", "start", "end", "due", "lateness", "family", "changeover"];
    columns.sort_by_key(|column| {
        order
            .iter()
            .position(|name| *name == column.heading)
            .filter(|_| report.is_for_planners)
            .unwrap_or(order.len())
    });
    columns.extend(shown::own_columns(report).take(MOST_OWN_COLUMNS));
    columns
        .retain(|column| is_whole || ["job", "note", "start", "end", "lateness"].contains(&&*column.heading));
    let day = |row: usize| Some(scale.local(sheet.column("start")?.cell(row).time()?.into())?.0.date());
    let classes = |row: usize| {
        ["", "late", "day", "late day"]
            [usize::from(shown::is_late(sheet, row)) + 2 * usize::from(row > 0 && day(row) != day(row - 1))]
    };
    let aside = |(title, sheet): &(String, Sheet)| {
        (title.clone(), Grid::new(&shown::of_sheet(sheet, scale), sheet.rows, |_| ""))
    };
    Section {
        label: printable(&report.context.label).into_owned(),
        is_good: report.verdict == Verdict::Produced,
        sentences: clean(
            &report.sentences.iter().cloned().chain(report.caveat().map(Into::into)).collect::<Vec<_>>(),
        ),
        notes: clean(&report.closing_notes()),
        pictures: if is_whole { gantt::charts_svg(report) } else { Vec::new() },
        trade_off: gantt::trade_off_svg(report),
        asides: report.asides.iter().map(aside).collect(),
        history: history::svg(report).filter(|_| is_whole),
        data: (has_chart && sheet.rows <= MOST_ROWS).then(|| chart_data::json(report)),
        grid: Grid::new(&columns, if sheet.rows <= MOST_ROWS { sheet.rows } else { FIRST_ROWS }, classes),
        row_count: sheet.rows,
    }
}
