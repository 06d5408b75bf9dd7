//! The formats, and which writer serves each.

use std::io::{self, Write};

use super::style::Style;
use super::{csv, html, json, pictures, terminal, xlsx};
use crate::report::content::Report;

/// A way to write reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people: the verdict, a table and a chart.
    Table,
    /// One object to a line.
    Json,
    /// The table, with a column that names the instance.
    Csv,
    /// A workbook with a sheet for each report.
    Xlsx,
    /// Gantt charts.
    Svg,
    /// A page that works offline.
    Html,
    /// The search tree, as JSON.
    TreeJson,
    /// The search tree, drawn.
    TreeSvg,
    /// The search tree, for Graphviz.
    TreeDot,
}

impl Format {
    /// Writes the reports as one document.
    pub fn write(self, reports: &[Report], style: Style, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Xlsx => xlsx::write(reports, out),
            Self::Svg => out.write_all(pictures::gantt::svg(reports).as_bytes()),
            Self::Html => html::write(reports, out),
            Self::TreeSvg => out.write_all(pictures::tree_svg::svg(reports).as_bytes()),
            _ => {
                let header = (self == Self::Csv).then(|| csv::header(reports.iter().map(|report| &report.0)));
                let mut printer = Printer { header, ..Printer::new(self, style) };
                reports.iter().try_for_each(|report| printer.print(report, out))
            }
        }
    }
}

/// Writes reports one at a time, as they are finished.
#[derive(Clone, Debug)]
pub struct Printer {
    format: Format,
    style: Style,
    is_first: bool,
    header: Option<Vec<csv::Heading>>,
}

impl Printer {
    /// In a format that cannot be continued, such as a workbook, each report is a document of its own. In
    /// CSV the first report decides the columns; [`Format::write`] gives those of them all.
    pub fn new(format: Format, style: Style) -> Self {
        Self { format, style, is_first: true, header: None }
    }

    /// Writes the next report.
    pub fn print(&mut self, report: &Report, out: &mut dyn Write) -> io::Result<()> {
        let is_first = std::mem::take(&mut self.is_first);
        let mut out = io::BufWriter::with_capacity(1 << 16, out);
        match self.format {
            Format::Table => {
                out.write_all(if is_first { b"" } else { b"\n" })?;
                terminal::write(&report.0, self.style, &mut out)?;
            }
            Format::Json => json::write(&report.0, &mut out)?,
            Format::Csv => {
                let header = self.header.get_or_insert_with(|| csv::header([&report.0].into_iter()));
                csv::write(&report.0, header, is_first, self.style, &mut out)?;
            }
            Format::TreeJson => json::write_tree(&report.0, &mut out)?,
            Format::TreeDot => out.write_all(pictures::tree_dot::dot(&report.0).as_bytes())?,
            whole => whole.write(std::slice::from_ref(report), self.style, &mut out)?,
        }
        out.flush()
    }
}
