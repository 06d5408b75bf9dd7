//! A workbook: a sheet for each plan, with real dates, and a last sheet for the verdicts.

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::{self, Write};
use std::sync::Arc;

use rust_xlsxwriter::{Format, FormatAlign, FormatBorder, Workbook, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

use super::shown;
use crate::model::origin::OtherColumn;
use crate::model::scale::{Kind, Scale};
use crate::report::content::{Content, Report};
use crate::report::sheet::{Cell, Column, Data, Measure};
use crate::text::{printable, shortened, wrapped};

const MOST_ROWS: usize = 1_048_575;
const MOST_OWN_COLUMNS: usize = 16_000;
/// It fits a page unscaled, since not every spreadsheet shrinks a single column.
const SUMMARY_WIDTH: usize = 100;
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

/// Landscape, one page wide, and numbered.
fn set_for_print(sheet: &mut Worksheet) {
    sheet
        .set_landscape()
        .set_print_fit_to_pages(1, 0)
        .set_margins(0.4, 0.4, 0.7, 0.6, 0.3, 0.3)
        .set_footer("&RPage &P of &N");
}

fn summary(sheet: &mut Worksheet, reports: &[Report], names: &[String]) -> Result<(), XlsxError> {
    let plain = Format::new().set_text_wrap().set_align(FormatAlign::Top);
    let (bold, mut row) = (plain.clone().set_bold(), 0);
    let mut line = |text: &str, format: &Format| {
        // Not every spreadsheet fits a row to its text when it opens a file.
        let text = shortened(text, MOST_CHARACTERS / 2);
        let lines = wrapped(&text, SUMMARY_WIDTH * 9 / 10).len().min(27);
        row += 1;
        sheet
            .set_row_height(row - 1, 15.0 * lines as f64)?
            .write_string_with_format(row - 1, 0, text, format)
            .map(drop)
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
            .try_for_each(|sentence| line(sentence, &plain))?;
        for (_, aside) in &report.asides {
            let columns = shown::of_sheet(aside, &report.context.scale);
            let cells = |row: usize| {
                columns
                    .iter()
                    .map(|column| format!("{}: {}", column.heading, (column.cell)(row)))
                    .collect::<Vec<_>>()
            };
            (0..aside.rows).try_for_each(|row| line(&cells(row).join("; "), &plain))?;
        }
        line("", &plain)?;
        // The machines of one file share the account of it.
        if reports
            .get(index + 1)
            .is_none_or(|next| !Arc::ptr_eq(&next.0.context.reading, &report.context.reading))
        {
            report.closing_notes().iter().try_for_each(|sentence| line(sentence, &plain))?;
            line("", &plain)?;
        }
    }
    set_for_print(sheet.set_column_width(0, SUMMARY_WIDTH as f64)?);
    Ok(())
}

/// A column of a plan's sheet.
enum Source<'a> {
    Fixed(&'a Column),
    Late,
    Instance,
    Own(&'a OtherColumn),
}

/// A column's heading, its width, and the format of its cells.
fn heading(source: &Source, report: &Content) -> (String, usize, Format) {
    let (scale, rows) = (&report.context.scale, report.sheet.rows);
    let column = match source {
        Source::Fixed(column) => column,
        Source::Late => return ("late".into(), 4, Format::new()),
        Source::Instance => return ("instance".into(), report.context.label.width(), Format::new()),
        Source::Own(column) => {
            let widest = (0..column.rows.len().min(1000)).map(|place| column.texts.get(place).width()).max();
            return (shortened(&column.heading, 255), widest.unwrap_or(0), Format::new());
        }
    };
    let (cells, has_hours) =
        (|| (0..rows).map(|row| column.cell(row)), !matches!(scale.kind, Kind::Plain(_)));
    let width = cells().take(1000).map(|cell| cell.text(scale).width()).max().unwrap_or(0);
    let name = if column.name == "critical" && report.is_for_planners {
        "bottleneck".into()
    } else {
        column.name.replace('_', " ")
    };
    match cells().find(|cell| !matches!(cell, Cell::Empty)) {
        Some(Cell::Time(Measure::Length, _)) if has_hours => (format!("{name} (min)"), width, Format::new()),
        Some(Cell::Time(Measure::Moment, _)) if has_hours => {
            let times = || cells().filter_map(|cell| cell.time());
            let has_seconds = times()
                .any(|time| (i128::from(time) + scale.wall_shift(time.into())) % (60 * scale.one()) != 0);
            let hours = match scale.is_clock() {
                true if times().all(|time| scale.is_near(time.into())) => "ddd d mmm hh",
                true => "ddd d mmm yyyy hh",
                false => "[h]",
            };
            (
                name,
                width,
                Format::new().set_num_format(format!("{hours}:mm{}", if has_seconds { ":ss" } else { "" })),
            )
        }
        _ => (name, width, Format::new()),
    }
}

fn plan(sheet: &mut Worksheet, report: &Content, names_instance: bool) -> Result<(), XlsxError> {
    let scale = &report.context.scale;
    let is_telling = |column: &&Column| !matches!(&column.data, Data::Flags(flags) if report.is_for_planners && !flags.contains(&true));
    let mut columns: Vec<Source> =
        report.sheet.filled_columns().filter(is_telling).map(Source::Fixed).collect();
    columns
        .extend((0..report.sheet.rows).any(|row| shown::is_late(&report.sheet, row)).then_some(Source::Late));
    columns.extend(names_instance.then_some(Source::Instance));
    columns.extend(report.own_columns().iter().take(MOST_OWN_COLUMNS).map(Source::Own));
    let (bold, mut formats) =
        (Format::new().set_bold().set_text_wrap().set_border_bottom(FormatBorder::Thin), Vec::new());
    for (column, index) in columns.iter().zip(0..) {
        let (heading, width, format) = heading(column, report);
        let longest_word = heading.split(' ').map(|word| word.width()).max().unwrap_or(0);
        let is_number = matches!(column, Source::Fixed(column) if !column.is_text())
            || matches!(column, Source::Own(column) if column.is_numeric);
        let (side, indent) =
            if is_number { (FormatAlign::Right, 0) } else { (FormatAlign::Left, u8::from(index > 0)) };
        let aligned = |format: Format| format.set_align(side).set_indent(indent);
        sheet.write_string_with_format(0, index, heading, &aligned(bold.clone()))?;
        sheet.set_column_width(index, width.max(longest_word).min(60) as f64 + 3.0)?;
        formats.push([
            aligned(format.clone()),
            aligned(format.set_bold().set_font_color(0xA33F00).set_background_color(0xFDF0E6)),
        ]);
    }
    sheet.set_row_height(0, 32)?;
    for row in 0..report.sheet.rows {
        let is_late = shown::is_late(&report.sheet, row);
        for ((column, formats), index) in columns.iter().zip(&formats).zip(0..) {
            let value = match column {
                Source::Fixed(column) => value(column.cell(row), scale),
                Source::Late => Err(if is_late { "LATE" } else { "" }.into()),
                Source::Instance => Err(report.context.label.as_str().into()),
                Source::Own(column) => {
                    let text = column.text(report.source_row(row)).unwrap_or("");
                    let cut =
                        text.char_indices().nth(MOST_CHARACTERS / 2).map_or(text, |(end, _)| &text[..end]);
                    text.parse().ok().filter(|_| column.is_numeric && text.len() <= 15).ok_or(cut.into())
                }
            };
            let (row, format) = (row as u32 + 1, &formats[usize::from(is_late)]);
            match value {
                Ok(number) => sheet.write_number_with_format(row, index, number, format)?,
                Err(text) if text.is_empty() && !is_late => continue,
                Err(text) => sheet.write_string_with_format(row, index, text, format)?,
            };
        }
    }
    let zone = scale.zone_name().map_or(String::new(), |zone| format!(" ({zone})"));
    let title = shortened(&format!("{}{zone}: {}", report.context.label, report.sentences[0]), 200);
    let title: String = title.replace('&', "and").chars().take(230).collect();
    set_for_print(sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_header(format!("&L {title}")));
    Ok(())
}

/// A cell's number, or else its text.
fn value<'a>(cell: Cell<'a>, scale: &Scale) -> Result<f64, Cow<'a, str>> {
    let has_hours = !matches!(scale.kind, Kind::Plain(_));
    match cell {
        Cell::Empty | Cell::Flag(false) => Err("".into()),
        Cell::Flag(true) => Err("yes".into()),
        Cell::Time(Measure::Count, count) => Ok(count as f64),
        Cell::Time(Measure::Length, time) if has_hours => Ok(scale.float(time) / 60.0),
        Cell::Time(_, time) if has_hours => serial(scale, time).ok_or_else(|| scale.moment(time).into()),
        Cell::Time(_, time) if time.abs() <= MOST_EXACT => Ok(scale.float(time)),
        _ => Err(cell.text(scale)),
    }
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
