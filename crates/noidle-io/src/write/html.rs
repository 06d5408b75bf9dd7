//! A report as one page that needs no network. The script only adds to what is readable without it.

use std::io::{self, Write};

use askama::Template;
use serde_json::json;

use super::pictures::bars::Bars;
use super::pictures::{gantt, history};
use crate::model::scale::Kind;
use crate::report::content::{Content, Report, Verdict};
use crate::text::printable;

/// A longer plan gets the summary chart, and only the first rows of its table.
const MOST_ROWS: usize = 50_000;
const FIRST_ROWS: usize = 1000;

#[derive(Template)]
#[template(path = "report.html")]
struct Page {
    title: String,
    sections: Vec<Section>,
}

struct Section {
    label: String,
    is_good: bool,
    sentences: Vec<String>,
    notes: Vec<String>,
    picture: Option<String>,
    history: Option<String>,
    /// What the script draws from; `None` if there is no chart or it is too large.
    data: Option<String>,
    /// Each with whether it holds text.
    headings: Vec<(String, bool)>,
    rows: Vec<Vec<String>>,
    row_count: usize,
}

pub fn write(reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
    let title = reports.iter().take(3).map(|report| printable(report.label())).collect::<Vec<_>>().join(", ");
    let page = Page { title, sections: reports.iter().map(|report| section(&report.0)).collect() };
    out.write_all(page.render().map_err(io::Error::other)?.as_bytes())
}

fn section(report: &Content) -> Section {
    let (sheet, scale, has_chart) = (&report.sheet, &report.context.scale, !report.charts.is_empty());
    let clean = |texts: &[String]| texts.iter().map(|text| printable(text).into_owned()).collect();
    let row = |row: usize| {
        sheet.filled_columns().map(|column| printable(&column.cell(row).text(scale)).into_owned()).collect()
    };
    Section {
        label: printable(&report.context.label).into_owned(),
        is_good: report.verdict == Verdict::Produced,
        sentences: clean(
            &report.sentences.iter().cloned().chain(report.caveat().map(Into::into)).collect::<Vec<_>>(),
        ),
        notes: clean(&report.context.reading.sentences()),
        picture: has_chart.then(|| gantt::charts_svg(report)),
        history: history::svg(report),
        data: (has_chart && sheet.rows <= MOST_ROWS).then(|| chart_data(report)),
        headings: sheet
            .filled_columns()
            .map(|column| (column.name.replace('_', " "), column.is_text()))
            .collect(),
        rows: (0..if sheet.rows <= MOST_ROWS { sheet.rows } else { FIRST_ROWS }).map(row).collect(),
        row_count: sheet.rows,
    }
}

/// Times count from the chart's left edge, so that floats keep their precision.
fn chart_data(report: &Content) -> String {
    let (bars, scale) = (Bars::new(report), &report.context.scale);
    let (from, to) = bars.extent();
    let time = |time: i64| scale.float(time - from);
    let rows = (0..report.sheet.rows).map(|row| bars.get(row));
    let values = rows.clone().map(|bar| {
        json!([
            time(bar.release),
            time(bar.start),
            time(bar.end),
            time(bar.delivered),
            bar.due.map(time),
            bar.deadline.map(time),
            bar.is_critical
        ])
    });
    // What to add to a time to get the axis's reading, from each clock change on.
    let shifts = scale
        .clock_changes(from, to)
        .map(|change| json!([time(change), scale.float(i128::from(from) + scale.wall_shift(change.into()))]));
    let charts = report.charts.iter().map(|chart| {
        let lanes: Vec<_> = chart
            .lanes
            .iter()
            .map(|(name, rows)| json!({"name": printable(name), "first": rows.start, "end": rows.end}))
            .collect();
        json!({"title": chart.title, "criticalName": chart.critical_name, "lanes": lanes})
    });
    let kind = match scale.kind {
        Kind::Plain(_) => "plain",
        Kind::Hours => "hours",
        Kind::Clock { .. } => "clock",
    };
    let data = json!({
        "kind": kind,
        "span": time(to),
        "finest": scale.float(1),
        "shifts": shifts.collect::<Vec<_>>(),
        "hasJobRows": bars.has_job_rows(),
        "charts": charts.collect::<Vec<_>>(),
        "bars": values.collect::<Vec<_>>(),
    });
    // No text in it may close the script element.
    data.to_string().replace('<', "\\u003c")
}
