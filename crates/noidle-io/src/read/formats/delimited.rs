//! Text with a separator between its cells, which is told from the first lines.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::read::table::{CellKind, Table};

const SAMPLE_LINES: usize = 200;
/// Stands for runs of two or more spaces, between cells that may hold single ones.
const WIDE_SPACE: u8 = 0;
/// On a tie the first wins, since a comma may be a decimal mark and a space part of a name.
const SEPARATORS: [u8; 6] = [b'\t', b';', b'|', b',', WIDE_SPACE, b' '];

pub fn is_spaced(table: &Table) -> bool {
    matches!(table.separator, Some(WIDE_SPACE | b' '))
}

/// The first lines, split at the separator that gives the best header or else the most even rows.
pub fn sample(text: &str, header_score: impl Fn(&Table) -> usize) -> Table {
    let end = memchr::memchr_iter(b'\n', text.as_bytes()).nth(SAMPLE_LINES).unwrap_or(text.len());
    let declared = declared_separator(text);
    let candidates = declared.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
    let tables = candidates.iter().rev().filter_map(|&separator| split(&text[..end], separator, false).ok());
    tables.max_by_key(|table| (header_score(table), evenness(table))).unwrap_or_else(|| Table::new("line"))
}

/// The whole text, split as its sample was.
pub fn read(text: &str, sample: &Table) -> Result<Table> {
    split(text, sample.separator.unwrap_or(b','), true)
}

/// Excel's `sep=;` line.
fn declared_separator(text: &str) -> Option<u8> {
    match text.lines().next()?.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
            Some(*separator)
        }
        _ => None,
    }
}

/// How many rows share the commonest width above one.
fn evenness(table: &Table) -> usize {
    let mut counts = HashMap::new();
    for last in
        (0..table.row_count()).filter_map(|row| table.row(row).next_back()).filter(|last| last.column > 0)
    {
        *counts.entry(last.column).or_insert(0) += 1;
    }
    counts.into_values().max().unwrap_or(0)
}

fn split(text: &str, separator: u8, checks_quotes: bool) -> Result<Table> {
    let mut table = Table::new("line");
    table.separator = Some(separator);
    if is_spaced(&table) {
        for (line, number) in text.lines().zip(1..) {
            let cells = line
                .split(if separator == WIDE_SPACE { "  " } else { " " })
                .flat_map(|cell| cell.split('\t'));
            for (column, cell) in cells.filter(|cell| !cell.trim().is_empty()).enumerate() {
                table.push(number, column, CellKind::Text, cell)?;
            }
        }
        return Ok(table);
    }
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut record, mut line, mut end) = (csv::StringRecord::new(), 1, 0);
    while reader.read_record(&mut record).map_err(|error| Error::at_line(line, error))? {
        // The reader's own line numbers do not count the empty lines that it skips.
        let raw = &text[end..reader.position().byte() as usize];
        let row = raw.trim_start_matches(['\r', '\n']);
        line += count_lines(&raw[..raw.len() - row.len()]);
        if checks_quotes && row.trim_end().contains('\n') && swallows_rows(row, &record, separator) {
            return Err(Error::at_line(
                line,
                "a quotation mark is not closed, and would swallow the lines after it",
            ));
        }
        for (column, cell) in record.iter().enumerate() {
            table.push(line, column, CellKind::Text, unwrapped(cell))?;
        }
        (line, end) = (line + count_lines(row), end + raw.len());
    }
    Ok(table)
}

fn count_lines(text: &str) -> usize {
    text.bytes().filter(|&byte| byte == b'\n').count()
}

/// A cell may hold line breaks, but not an unpaired quote, nor lines that look like whole rows.
fn swallows_rows(raw: &str, record: &csv::StringRecord, separator: u8) -> bool {
    let is_like_row = |line: &str| {
        let cells = line.split(char::from(separator));
        cells.clone().count() >= record.len().max(3)
            && cells.skip(1).any(|cell| cell.trim().parse::<f64>().is_ok())
    };
    raw.matches('"').count() % 2 == 1 || record.iter().any(|cell| cell.lines().skip(1).any(is_like_row))
}

/// Strips quotes that follow a space, and Excel's `="007"`, which keeps leading zeros.
fn unwrapped(cell: &str) -> &str {
    let inside = match cell.as_bytes() {
        [b' ', ..] => cell.trim(),
        [b'=', b'"', ..] => &cell[1..],
        _ => return cell,
    };
    inside
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|rest| !rest.contains('"'))
        .unwrap_or(cell)
}
