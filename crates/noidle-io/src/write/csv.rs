//! CSV with fixed columns and then the user's own, in which no name can be taken for a formula.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use super::style::Style;
use crate::model::datum::Datum;
use crate::model::origin::OtherColumn;
use crate::model::scale::Kind;
use crate::report::content::Content;
use crate::report::sheet::{Cell, Column, Measure};
use crate::text::printable;

/// An apostrophe in front makes a spreadsheet keep the cell as text.
pub fn defused(text: &str) -> Cow<'_, str> {
    if text.starts_with(['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Keeps the kind of an I/O error, so that a closed pipe is still known as one.
pub fn io_error(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}

/// A column after `instance`. One of the user's is known by its heading and by how many with that heading
/// come before it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Heading {
    Fixed(String),
    Own(String, usize),
}

enum Source<'a> {
    Fixed(&'a Column),
    Own(&'a OtherColumn),
}

fn columns(report: &Content) -> impl Iterator<Item = (Heading, Source<'_>)> {
    let mut counts = HashMap::new();
    let own = report.own_columns().iter().map(move |column| {
        let count = counts.entry(&column.heading).and_modify(|count| *count += 1).or_insert(0);
        (Heading::Own(column.heading.clone(), *count), Source::Own(column))
    });
    report
        .sheet
        .columns
        .iter()
        .map(|column| (Heading::Fixed(column.name.clone()), Source::Fixed(column)))
        .chain(own)
}

/// Every column that any of the reports has, the user's own last.
pub fn header<'a>(reports: impl Iterator<Item = &'a Content>) -> Vec<Heading> {
    let mut seen = HashSet::new();
    let mut header: Vec<_> = reports
        .flat_map(columns)
        .map(|(heading, _)| heading)
        .filter(|heading| seen.insert(heading.clone()))
        .collect();
    header.sort_by_key(|heading| matches!(heading, Heading::Own(..)));
    header
}

pub fn write(
    report: &Content,
    header: &[Heading],
    is_first: bool,
    style: Style,
    out: &mut impl Write,
) -> io::Result<()> {
    let safe =
        |text: &str| defused(&if style.is_terminal { printable(text) } else { text.into() }).into_owned();
    let (scale, label, mut writer) =
        (&report.context.scale, safe(&report.context.label), csv::Writer::from_writer(out));
    if is_first {
        // A program that reads a column by its name must get noidle's, not the user's of the same name.
        let name = |heading: &Heading| match heading {
            Heading::Own(name, _) if name == "instance" || header.contains(&Heading::Fixed(name.clone())) => {
                format!("{name}_original")
            }
            Heading::Fixed(name) | Heading::Own(name, _) => safe(name),
        };
        writer
            .write_record(["instance".into()].into_iter().chain(header.iter().map(name)))
            .map_err(io_error)?;
    }
    let mut sources: HashMap<_, _> = columns(report).collect();
    let sources: Vec<Option<Source>> = header.iter().map(|heading| sources.remove(heading)).collect();
    let (mut record, mut digits) = (csv::ByteRecord::new(), itoa::Buffer::new());
    for row in 0..report.sheet.rows {
        record.clear();
        record.push_field(label.as_bytes());
        for source in &sources {
            let datum = match source {
                None => Datum::Empty,
                Some(Source::Own(column)) => column.datum(report.source_row(row)),
                Some(Source::Fixed(column)) => match column.cell(row) {
                    Cell::Time(Measure::Moment, time) if !matches!(scale.kind, Kind::Plain(_)) => {
                        Datum::Clock(scale.moment(time))
                    }
                    cell => cell.datum(scale),
                },
            };
            let text: Cow<str> = match datum {
                Datum::Empty => "".into(),
                Datum::Text(text) => safe(&text).into(),
                Datum::Integer(number) => digits.format(number).into(),
                Datum::Decimal(text) | Datum::Clock(text) => text.into(),
                Datum::Flag(flag) => if flag { "true" } else { "false" }.into(),
            };
            record.push_field(text.as_bytes());
        }
        writer.write_byte_record(&record).map_err(io_error)?;
    }
    writer.flush()
}
