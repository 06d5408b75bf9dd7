//! CSV with fixed columns, in which no name can be taken for a formula.

use std::borrow::Cow;
use std::io::{self, Write};

use super::style::Style;
use crate::model::datum::Datum;
use crate::model::scale::Kind;
use crate::report::content::Content;
use crate::report::sheet::{Cell, Measure};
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

pub fn write(report: &Content, has_header: bool, style: Style, out: &mut impl Write) -> io::Result<()> {
    let safe =
        |text: &str| defused(&if style.is_terminal { printable(text) } else { text.into() }).into_owned();
    let (sheet, scale, label) = (&report.sheet, &report.context.scale, safe(&report.context.label));
    let mut writer = csv::Writer::from_writer(out);
    if has_header {
        let names = sheet.columns.iter().map(|column| column.name.as_str());
        writer.write_record(["instance"].into_iter().chain(names)).map_err(io_error)?;
    }
    let (mut record, mut digits) = (csv::ByteRecord::new(), itoa::Buffer::new());
    for row in 0..sheet.rows {
        record.clear();
        record.push_field(label.as_bytes());
        for cell in sheet.columns.iter().map(|column| column.cell(row)) {
            let text: Cow<str> = match cell {
                Cell::Time(Measure::Moment, time) if !matches!(scale.kind, Kind::Plain(_)) => {
                    scale.moment(time).into()
                }
                _ => match cell.datum(scale) {
                    Datum::Empty => "".into(),
                    Datum::Text(text) => safe(&text).into(),
                    Datum::Integer(number) => digits.format(number).into(),
                    Datum::Decimal(text) | Datum::Clock(text) => text.into(),
                    Datum::Flag(flag) => if flag { "true" } else { "false" }.into(),
                },
            };
            record.push_field(text.as_bytes());
        }
        writer.write_byte_record(&record).map_err(io_error)?;
    }
    writer.flush()
}
