//! A workbook: a sheet for each plan, with real dates, and a last sheet for the verdicts.

use std::io::{self, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use crate::Report;
use crate::model::scale::{Kind, Scale};
use crate::report::Content;
use crate::report::sheet::{Cell, Measure};
use crate::text::shortened;

const MOST_ROWS: usize = 1_048_575;
const MOST_CHARACTERS: usize = 32_767;
/// A spreadsheet's number for 1 January 1970.
const EPOCH_DAY: f64 = 25_569.0;
/// A spreadsheet keeps 15 digits, so longer numbers are written as text.
const MOST_EXACT: i64 = 999_999_999_999_999;

pub fn write(reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
    if reports.iter().any(|report| report.0.sheet.rows > MOST_ROWS) {
        return Err(io::Error::other(format!("a sheet holds at most {MOST_ROWS} rows; use CSV")));
    }
    out.write_all(&workbook(reports).map_err(io::Error::other)?)
}

fn workbook(reports: &[Report]) -> Result<Vec<u8>, XlsxError> {
    let (mut workbook, mut summary) = (Workbook::new(), Worksheet::new());
    let (bold, wrapped, mut row) = (Format::new().set_bold(), Format::new().set_text_wrap(), 0);
    for (Report(report), number) in reports.iter().zip(1..) {
        let name = if reports.len() == 1 { "Plan".into() } else { format!("Plan {number}") };
        plan(workbook.add_worksheet().set_name(&name)?, report, reports.len() > 1)?;
        summary.write_string_with_format(
            row,
            0,
            format!("{name}: {}", shortened(&report.context.label, 200)),
            &bold,
        )?;
        for sentence in report.sentences.iter().chain(&report.context.reading.sentences()) {
            row += 1;
            summary.write_string_with_format(row, 0, shortened(sentence, MOST_CHARACTERS / 2), &wrapped)?;
        }
        row += 2;
    }
    summary.set_name("Summary")?.set_column_width(0, 120)?;
    workbook.push_worksheet(summary);
    workbook.save_to_buffer()
}

fn plan(sheet: &mut Worksheet, report: &Content, names_instance: bool) -> Result<(), XlsxError> {
    let (scale, rows, bold) = (&report.context.scale, report.sheet.rows, Format::new().set_bold());
    let has_hours = !matches!(scale.kind, Kind::Plain(_));
    let columns: Vec<_> = report.sheet.filled_columns().collect();
    for (column, index) in columns.iter().zip(0..) {
        let cells = || (0..rows).map(|row| column.cell(row));
        let is_in_minutes = has_hours && cells().any(|cell| matches!(cell, Cell::Time(Measure::Length, _)));
        let heading = format!("{}{}", column.name, if is_in_minutes { " (min)" } else { "" });
        let has_seconds = cells()
            .filter_map(|cell| cell.time())
            .any(|time| (i128::from(time) + scale.wall_shift(time.into())) % (60 * scale.one()) != 0);
        let pattern = format!(
            "{}:mm{}",
            if scale.is_clock() { "yyyy-mm-dd hh" } else { "[h]" },
            if has_seconds { ":ss" } else { "" }
        );
        let time_format = Format::new().set_num_format(pattern);
        let width = cells().take(1000).map(|cell| cell.text(scale).width()).fold(heading.len(), usize::max);
        sheet
            .write_string_with_format(0, index, heading, &bold)?
            .set_column_width(index, width.min(60) as f64 + 4.0)?;
        for (cell, row) in cells().zip(1..) {
            match cell {
                Cell::Empty | Cell::Flag(false) => continue,
                Cell::Flag(true) => sheet.write_string(row, index, "yes"),
                Cell::Time(Measure::Count, count) => sheet.write_number(row, index, count as f64),
                Cell::Time(Measure::Length, time) if has_hours => {
                    sheet.write_number(row, index, scale.float(time) / 60.0)
                }
                Cell::Time(_, time) if has_hours => match serial(scale, time) {
                    Some(days) => sheet.write_number_with_format(row, index, days, &time_format),
                    None => sheet.write_string(row, index, cell.text(scale)),
                },
                Cell::Time(_, time) if time.abs() <= MOST_EXACT => {
                    sheet.write_number(row, index, scale.float(time))
                }
                _ => sheet.write_string(row, index, cell.text(scale)),
            }?;
        }
    }
    if names_instance {
        sheet.write_string_with_format(0, columns.len() as u16, "instance", &bold)?;
        for row in 1..=rows as u32 {
            sheet.write_string(row, columns.len() as u16, &report.context.label)?;
        }
    }
    sheet.set_freeze_panes(1, 0).map(drop)
}

/// The time on the wall as a spreadsheet's count of days, if a date cell can hold it exactly.
fn serial(scale: &Scale, time: i64) -> Option<f64> {
    let wall = i128::from(time) + scale.wall_shift(time.into());
    let (days, least) = if scale.is_clock() {
        (scale.float(wall) / 86_400.0 + EPOCH_DAY, 366.0)
    } else {
        (scale.float(wall) / 86_400.0, 0.0)
    };
    (days >= least && scale.decimals <= 3 && !scale.is_repeated(time.into())).then_some(days)
}
