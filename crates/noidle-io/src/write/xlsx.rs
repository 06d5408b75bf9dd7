//! A workbook: a sheet for each plan, with real dates, and a last sheet for the verdicts.

use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use crate::model::scale::{Kind, Scale};
use crate::report::content::{Content, Report};
use crate::report::sheet::{Cell, Measure};
use crate::text::{printable, shortened};

const MOST_ROWS: usize = 1_048_575;
const MOST_CHARACTERS: usize = 32_767;
/// A spreadsheet's number for 1 January 1970.
const EPOCH_DAY: f64 = 25_569.0;
/// A spreadsheet keeps 15 digits, so longer numbers are written as text.
const MOST_EXACT: i64 = 999_999_999_999_999;

/// A longer plan goes through a temporary file, row by row, so that it needs little memory.
const MOST_ROWS_IN_MEMORY: usize = 20_000;

pub fn check_room(rows: usize, longest_name: usize) -> Result<(), String> {
    match () {
        () if rows > MOST_ROWS => {
            Err(format!("the plan has {rows} rows, beyond a sheet's limit of {MOST_ROWS}; use CSV"))
        }
        () if longest_name > MOST_CHARACTERS => {
            Err(format!("a name is beyond a cell's limit of {MOST_CHARACTERS} characters; use CSV"))
        }
        () => Ok(()),
    }
}

pub fn write(reports: &[Report], out: &mut dyn Write) -> io::Result<()> {
    reports.iter().try_for_each(|report| check_room(report.0.sheet.rows, 0)).map_err(io::Error::other)?;
    out.write_all(&workbook(reports).map_err(io::Error::other)?)
}

fn workbook(reports: &[Report]) -> Result<Vec<u8>, XlsxError> {
    let (mut workbook, names) = (Workbook::new(), sheet_names(reports));
    for (Report(report), name) in reports.iter().zip(&names) {
        let is_long = report.sheet.rows > MOST_ROWS_IN_MEMORY;
        let sheet =
            if is_long { workbook.add_worksheet_with_constant_memory()? } else { workbook.add_worksheet() };
        plan(sheet.set_name(name)?, report, reports.len() > 1)?;
    }
    summary(workbook.add_worksheet().set_name("Summary")?, reports, &names)?;
    workbook.save_to_buffer()
}

/// A machine's sheet has its name, as far as a sheet's name can.
fn sheet_names(reports: &[Report]) -> Vec<String> {
    let mut taken: HashSet<String> = ["summary".into(), "history".into()].into();
    let name = |(Report(report), number): (&Report, usize)| {
        let label = printable(&report.context.label).replace(['[', ']', ':', '*', '?', '/', '\\', '\''], " ");
        let mut room = 22usize;
        let fitting = label
            .chars()
            .take_while(|next| room.checked_sub(next.len_utf16()).map(|left| room = left).is_some());
        let mut name = match fitting.collect::<String>().trim() {
            machine if report.context.is_machine && !machine.is_empty() => machine.to_owned(),
            _ if reports.len() == 1 => "Plan".into(),
            _ => format!("Plan {number}"),
        };
        while !taken.insert(name.to_lowercase()) {
            name = format!("{name} ({number})");
        }
        name
    };
    reports.iter().zip(1..).map(name).collect()
}

fn summary(sheet: &mut Worksheet, reports: &[Report], names: &[String]) -> Result<(), XlsxError> {
    let (bold, wrapped, mut row) = (Format::new().set_bold(), Format::new().set_text_wrap(), 0);
    let mut line = |text: &str, format: &Format| {
        row += 1;
        sheet.write_string_with_format(row - 1, 0, shortened(text, MOST_CHARACTERS / 2), format).map(drop)
    };
    for (index, (Report(report), name)) in reports.iter().zip(names).enumerate() {
        let label = &report.context.label;
        line(
            &if name == label { name.clone() } else { format!("{name}: {}", shortened(label, 200)) },
            &bold,
        )?;
        report
            .sentences
            .iter()
            .map(String::as_str)
            .chain(report.caveat())
            .try_for_each(|sentence| line(sentence, &wrapped))?;
        line("", &wrapped)?;
        // The machines of one file share the account of it.
        let reading = &report.context.reading;
        if reports.get(index + 1).is_none_or(|next| !Arc::ptr_eq(&next.0.context.reading, reading)) {
            reading.sentences().iter().try_for_each(|sentence| line(sentence, &wrapped))?;
            line("", &wrapped)?;
        }
    }
    sheet.set_column_width(0, 120).map(drop)
}

fn plan(sheet: &mut Worksheet, report: &Content, names_instance: bool) -> Result<(), XlsxError> {
    let (scale, rows, bold) = (&report.context.scale, report.sheet.rows, Format::new().set_bold());
    let has_hours = !matches!(scale.kind, Kind::Plain(_));
    let columns: Vec<_> = report.sheet.filled_columns().collect();
    let mut time_formats = Vec::new();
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
        time_formats.push(Format::new().set_num_format(pattern));
        let width = cells().take(1000).map(|cell| cell.text(scale).width()).fold(heading.len(), usize::max);
        sheet
            .write_string_with_format(0, index, heading, &bold)?
            .set_column_width(index, width.min(60) as f64 + 4.0)?;
    }
    if names_instance {
        sheet.write_string_with_format(0, columns.len() as u16, "instance", &bold)?;
    }
    for row in 1..=rows as u32 {
        for ((column, time_format), index) in columns.iter().zip(&time_formats).zip(0..) {
            let cell = column.cell(row as usize - 1);
            match cell {
                Cell::Empty | Cell::Flag(false) => continue,
                Cell::Flag(true) => sheet.write_string(row, index, "yes"),
                Cell::Time(Measure::Count, count) => sheet.write_number(row, index, count as f64),
                Cell::Time(Measure::Length, time) if has_hours => {
                    sheet.write_number(row, index, scale.float(time) / 60.0)
                }
                Cell::Time(_, time) if has_hours => match serial(scale, time) {
                    Some(days) => sheet.write_number_with_format(row, index, days, time_format),
                    None => sheet.write_string(row, index, cell.text(scale)),
                },
                Cell::Time(_, time) if time.abs() <= MOST_EXACT => {
                    sheet.write_number(row, index, scale.float(time))
                }
                _ => sheet.write_string(row, index, cell.text(scale)),
            }?;
        }
        if names_instance {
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
