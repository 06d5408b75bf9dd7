//! xls. The values come from calamine; the formats and hidden rows, which it does not give, from the file's
//! records.
//!
//! The records' layouts are those of Microsoft's [MS-XLS], section 2.4.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use calamine::{Data, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};

use super::archive::damaged;
use super::number_format::{Shown, sums_its_column};
use super::sheet::{Allowance, Formula, Merge, Sheet};
use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::read::table::Table;

/// calamine holds every cell up to the farthest one. This is a whole sheet and a little more.
const MOST_AREA: usize = 17_000_000;
const MOST_BYTES: usize = 64 << 20;

const FORMULA: u16 = 0x0006;
const END: u16 = 0x000A;
const COLUMN_INFO: u16 = 0x007D;
const SHEET: u16 = 0x0085;
const SEVERAL_NUMBERS: u16 = 0x00BD;
const STYLE: u16 = 0x00E0;
const SHARED_TEXT: u16 = 0x00FD;
const NUMBER: u16 = 0x0203;
const ROW: u16 = 0x0208;
const SHORT_NUMBER: u16 = 0x027E;
const FORMAT: u16 = 0x041E;
const BEGIN: u16 = 0x0809;
const EXCEL_97: usize = 0x0600;

/// Rows and columns from 0.
type Place = (usize, usize);

pub fn read(bytes: &[u8]) -> Result<Vec<Table>> {
    if bytes.len() > MOST_BYTES {
        return Err(Error::new(
            "the xls workbook is larger than the limit of 64 MiB; save it as xlsx or CSV",
        ));
    }
    let stream = stream(bytes).map_err(damaged)?;
    let (styles, offsets) = globals(&stream);
    let surveys: Vec<_> =
        offsets.iter().map(|&offset| Survey::of(stream.get(offset..).unwrap_or(&[]))).collect();
    let mut options = XlsOptions::default();
    options.max_cells = MOST_AREA;
    // Each sheet's cells are held twice, and each cell has its own copy of a text that the file shares.
    let area: usize = surveys.iter().map(|survey| (survey.farthest.0 + 1) * (survey.farthest.1 + 1)).sum();
    ensure_room(2 * size_of::<Data>() * area.min(MOST_AREA) + 12 * bytes.len())?;
    let mut book = Xls::new_with_options(Cursor::new(bytes), options).map_err(|fault| match fault {
        XlsError::CellLimitExceeded { .. } => Error::new(
            "the xls sheets span more than the limit of 17 million cells; delete far-off cells, or \
             save it as xlsx",
        ),
        other => damaged(other),
    })?;
    let (mut tables, mut allowance) = (Vec::new(), Allowance::default());
    for (about, survey) in book.sheets_metadata().to_vec().into_iter().zip(surveys) {
        if about.typ != SheetType::WorkSheet {
            continue;
        }
        let mut sheet = Sheet::new(&about.name, about.visible != SheetVisible::Visible, allowance)?;
        survey.hidden_rows.iter().for_each(|&row| sheet.hide_rows(row + 1..row + 2));
        survey.hidden_columns.iter().for_each(|&(first, last)| sheet.hide_columns(first..last + 1));
        for merge in book.merge_cells_by_sheet_name(&about.name).map_err(damaged)? {
            let ((top, left), (bottom, right)) = (merge.start, merge.end);
            sheet.merge(Merge {
                rows: top as usize + 1..bottom as usize + 2,
                columns: left as usize..right as usize + 1,
            })?;
        }
        let formulas = book.worksheet_formula(&about.name).map_err(damaged)?;
        let values = book.worksheet_range(&about.name).map_err(damaged)?;
        let (top, left) = values.start().unwrap_or_default();
        for (row, column, value) in values.used_cells() {
            let (row, column) = (top as usize + row, left as usize + column);
            let text = formulas.get_value((row as u32, column as u32)).filter(|text| !text.is_empty());
            let formula = text.map(|text| match value {
                // Programs that cannot calculate store an empty text for every formula.
                Data::String(result) if result.is_empty() && !survey.has_result && !text.contains("\"\"") => {
                    Formula::Uncalculated
                }
                _ if sums_its_column(text, column) => Formula::ColumnSum,
                _ => Formula::Other,
            });
            let shown = survey.styles.get(&(row, column)).and_then(|&style| styles.get(style));
            sheet.push((row + 1, column), value, shown.copied().unwrap_or_default(), formula)?;
        }
        let table;
        (table, allowance) = sheet.finish()?;
        tables.push(table);
    }
    Ok(tables)
}

fn stream(bytes: &[u8]) -> std::io::Result<Vec<u8>> {
    let (mut file, mut stream) = (cfb::CompoundFile::open(Cursor::new(bytes))?, Vec::new());
    let name = if file.is_stream("Workbook") { "Workbook" } else { "Book" };
    file.open_stream(name)?.take(MOST_BYTES as u64).read_to_end(&mut stream)?;
    Ok(stream)
}

/// The two bytes at an offset, or 0 past the end.
fn word(data: &[u8], at: usize) -> usize {
    data.get(at..at + 2).map_or(0, |pair| u16::from_le_bytes([pair[0], pair[1]]).into())
}

/// The records up to the end of a sheet or of the workbook's own part, without those of charts inside it.
fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    let mut depth = 0;
    let all = std::iter::from_fn(move || {
        let (kind, data);
        (kind, (data, stream)) =
            (word(stream, 0) as u16, stream.get(4..)?.split_at_checked(word(stream, 2))?);
        depth += i32::from(kind == BEGIN) - i32::from(kind == END);
        (depth > 0).then_some((depth, kind, data))
    });
    all.filter(|&(depth, ..)| depth == 1).map(|(_, kind, data)| (kind, data))
}

/// What each style shows, and where each sheet's records begin.
fn globals(stream: &[u8]) -> (Vec<Shown>, Vec<usize>) {
    let (mut formats, mut styles, mut offsets, mut version) =
        (HashMap::new(), Vec::new(), Vec::new(), EXCEL_97);
    for (kind, data) in records(stream) {
        match kind {
            BEGIN => version = word(data, 0),
            FORMAT => {
                let is_wide = version == EXCEL_97 && data.get(4).is_some_and(|flags| flags & 1 == 1);
                let text = data.get(if version == EXCEL_97 { 5 } else { 3 }..).unwrap_or(&[]);
                let encoding = if is_wide { encoding_rs::UTF_16LE } else { encoding_rs::WINDOWS_1252 };
                formats.insert(word(data, 0), Shown::by_code(&encoding.decode_without_bom_handling(text).0));
            }
            STYLE => styles.push(word(data, 2)),
            SHEET => offsets.push(word(data, 0) | word(data, 2) << 16),
            _ => {}
        }
    }
    let built_in = |format: usize| Shown { has_time: matches!(format, 18..=22 | 45..=47), unit: None };
    (
        styles
            .into_iter()
            .map(|format| formats.get(&format).copied().unwrap_or_else(|| built_in(format)))
            .collect(),
        offsets,
    )
}

#[derive(Default)]
struct Survey {
    styles: HashMap<Place, usize>,
    hidden_rows: Vec<usize>,
    hidden_columns: Vec<(usize, usize)>,
    farthest: Place,
    /// Whether any formula has a result other than an empty text.
    has_result: bool,
}

impl Survey {
    fn of(stream: &[u8]) -> Self {
        let mut survey = Self::default();
        for (kind, data) in records(stream) {
            let (row, column) = (word(data, 0), word(data, 2));
            match kind {
                ROW if word(data, 12) & 0x20 != 0 => survey.hidden_rows.push(row),
                COLUMN_INFO if word(data, 8) & 1 != 0 => survey.hidden_columns.push((row, column)),
                SEVERAL_NUMBERS => {
                    (0..data.len().saturating_sub(6) / 6)
                        .for_each(|step| survey.add((row, column + step), word(data, 4 + 6 * step)));
                }
                NUMBER | SHORT_NUMBER | SHARED_TEXT | FORMULA => survey.add((row, column), word(data, 4)),
                _ => {}
            }
            survey.has_result |= kind == FORMULA && (word(data, 6) & 0xFF, word(data, 12)) != (3, 0xFFFF);
        }
        survey.hidden_rows.sort_unstable();
        survey
    }

    fn add(&mut self, (row, column): Place, style: usize) {
        self.farthest = (self.farthest.0.max(row), self.farthest.1.max(column));
        self.styles.insert((row, column), style);
    }
}
