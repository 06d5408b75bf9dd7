//! Workbooks: xlsx cell by cell, so that a sheet's claimed size costs nothing, and xls and ods whole.

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use calamine::{Data, DataRef, ExcelDateTime, Ods, Reader, SheetType, SheetVisible, Xls, XlsOptions, Xlsx};

use crate::error::{Error, Result};
use crate::read::table::{CellKind, Table};
use crate::text::{listed, quoted};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";
const MOST_UNPACKED_BYTES: u64 = 1 << 30;

type Bytes<'a> = Cursor<&'a [u8]>;

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND_FILE)
}

fn damaged(cause: impl Display) -> Error {
    Error::new(format!("the workbook is damaged, or locked with a password ({cause})"))
}

/// Every worksheet, or the one that is named or numbered.
pub fn read(bytes: &[u8], sheet: Option<&str>) -> Result<Vec<Table>> {
    catching_panics(|| {
        if bytes.starts_with(COMPOUND_FILE) {
            let mut options = XlsOptions::default();
            options.max_cells = 1 << 24;
            let book = Xls::new_with_options(Cursor::new(bytes), options).map_err(damaged)?;
            each_sheet(book, sheet, whole_sheet)
        } else if is_open_document(bytes)? {
            let book = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
            each_sheet(book, sheet, whole_sheet)
        } else {
            let book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
            each_sheet(book, sheet, streamed_sheet)
        }
    })
}

/// A damaged file can trip an assertion in the parser. That is reported as damage, and not printed.
fn catching_panics<T>(action: impl FnOnce() -> Result<T>) -> Result<T> {
    thread_local!(static IS_CATCHING: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_CATCHING.get() {
                previous(info);
            }
        }));
    });
    IS_CATCHING.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(action));
    IS_CATCHING.set(false);
    result.unwrap_or_else(|_| Err(damaged("its structure is not valid")))
}

/// Also unpacks the archive once without keeping it, since its stated sizes may be false.
fn is_open_document(bytes: &[u8]) -> Result<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut left = MOST_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = if entry.size() > left {
            entry.size()
        } else {
            io::copy(&mut entry.take(left + 1), &mut io::sink()).map_err(damaged)?
        };
        left = left
            .checked_sub(size)
            .ok_or_else(|| Error::new("the workbook unpacks to more than the limit of 1 GiB"))?;
    }
    Ok(archive.index_for_name("content.xml").is_some())
}

fn each_sheet<'a, R: Reader<Bytes<'a>>>(
    mut book: R,
    wanted: Option<&str>,
    mut fill: impl FnMut(&mut R, &str, &mut Table) -> Result<()>,
) -> Result<Vec<Table>> {
    let mut sheets: Vec<_> =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    if let Some(wanted) = wanted {
        let by_name = sheets.iter().position(|sheet| sheet.name.to_lowercase() == wanted.to_lowercase());
        let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < sheets.len());
        let Some(index) = by_name.or_else(by_number) else {
            let names = listed(sheets.iter().map(|sheet| quoted(&sheet.name)));
            return Err(Error::new(format!("there is no sheet {}; the sheets are {names}", quoted(wanted))));
        };
        sheets = vec![sheets.swap_remove(index)];
    }
    let tables = sheets.into_iter().map(|sheet| {
        let mut table = Table::new("row");
        fill(&mut book, &sheet.name, &mut table)
            .map_err(|error| error.within(format!("sheet {}", quoted(&sheet.name))))?;
        (table.name, table.is_hidden) = (Some(sheet.name), sheet.visible != SheetVisible::Visible);
        Ok(table)
    });
    tables.collect()
}

fn whole_sheet<'a, R>(book: &mut R, name: &str, table: &mut Table) -> Result<()>
where
    R: Reader<Bytes<'a>, Error: Display>,
{
    let range = book.worksheet_range(name).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    // The cells' formats are not to be had here, so midnight is a time of day if its column has others.
    let has_time = |value: &Data| matches!(value, Data::DateTime(time) if time.as_f64().fract() != 0.0);
    let timed: HashSet<usize> =
        range.used_cells().filter(|cell| has_time(cell.2)).map(|cell| cell.1).collect();
    for (row, column, value) in range.used_cells() {
        push(table, (top as usize + row + 1, left as usize + column), value, timed.contains(&column))?;
    }
    Ok(())
}

fn streamed_sheet(book: &mut Xlsx<Bytes>, name: &str, table: &mut Table) -> Result<()> {
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    // The reader gives a cell's formula or its style, but not both in one pass.
    let mut uncalculated = Vec::new();
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        uncalculated.extend((cell.formula.is_some() && cell.value == DataRef::Empty).then_some(cell.pos));
    }
    drop(cells);
    let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if uncalculated.binary_search(&(row, column)).is_ok() {
            let cause = "the formula has no saved value; open the workbook in a spreadsheet and save it";
            table.push(row as usize + 1, column as usize, CellKind::Unreadable, cause)?;
        }
        let format = cells.styles().get(style).and_then(|style| style.number_format.as_ref());
        let shows_time = format.is_some_and(|format| format.format_code.contains(':'));
        let value = Data::from(cell.get_value().clone());
        push(table, (row as usize + 1, column as usize), &value, shows_time)?;
    }
    Ok(())
}

fn push(table: &mut Table, (row, column): (usize, usize), value: &Data, shows_time: bool) -> Result<()> {
    let (kind, text) = match value {
        Data::Float(number) => return table.push_float(row, column, *number),
        Data::Int(number) => (CellKind::Number, number.to_string()),
        Data::DateTime(time) => date_cell(time, shows_time),
        Data::Error(error) => (CellKind::Unreadable, format!("the cell holds the error {error}")),
        other => (CellKind::Text, other.to_string()),
    };
    table.push(row, column, kind, &text)
}

/// A spreadsheet keeps times as fractions of a day, good to the millisecond.
fn date_cell(time: &ExcelDateTime, shows_time: bool) -> (CellKind, String) {
    let days = time.as_f64();
    // No plan is dated 1900: that is a length of time in a date's format.
    if time.is_duration() || days < 366.0 {
        return (CellKind::Seconds, format!("{:.3}", days * 86_400.0));
    }
    if !(0.0..2_958_466.0).contains(&days) {
        return (CellKind::Unreadable, "the date is beyond the calendar".into());
    }
    let (year, month, day, hour, minute, second, millisecond) = time.to_ymd_hms_milli();
    let date = format!("{year:04}-{month:02}-{day:02}");
    if days.fract() == 0.0 && !shows_time {
        return (CellKind::Text, date);
    }
    let fraction = if millisecond == 0 { String::new() } else { format!(".{millisecond:03}") };
    (CellKind::Text, format!("{date} {hour:02}:{minute:02}:{second:02}{fraction}"))
}
