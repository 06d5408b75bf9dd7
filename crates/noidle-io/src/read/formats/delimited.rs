//! Text with a separator between its cells, which is told from the first lines.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::memory::ensure_room;
use crate::read::table::{CellKind, Separator, Table, looks_like_value};

const SAMPLE_LINES: usize = 200;
/// The sample is cut here too, since it is split six times.
const SAMPLE_BYTES: usize = 1 << 20;
/// On a tie the first wins, since a comma may be a decimal mark and a space part of a name.
const SEPARATORS: [Separator; 6] = [
    Separator::Character(b'\t'),
    Separator::Character(b';'),
    Separator::Character(b'|'),
    Separator::Character(b','),
    Separator::WideSpace,
    Separator::Space,
];

/// The first lines, split at the separator that gives the best header or else the most even rows.
pub fn sample<Score: Ord>(text: &str, header_score: impl Fn(&Table) -> Score) -> Table {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]).take(SAMPLE_LINES).enumerate();
    let end =
        ends.take_while(|&(line, end)| line < 3 || end <= SAMPLE_BYTES).last().map_or(0, |(_, end)| end);
    let declared = declared_separator(text).map(Separator::Character);
    let candidates = declared.as_ref().map_or(&SEPARATORS[..], std::slice::from_ref);
    let mut tables: Vec<Table> = Vec::new();
    for table in candidates.iter().filter_map(|&separator| split(&text[..end], separator, false).ok()) {
        if !(table.is_spaced() && tables.iter().any(is_plainly_a_table)) {
            tables.push(table);
        }
    }
    let best = tables.into_iter().rev().max_by_key(|table| (header_score(table), evenness(table)));
    best.unwrap_or_else(|| Table::new("line"))
}

/// The whole text, split as its sample was.
pub fn read(text: &str, sample: &Table) -> Result<Table> {
    split(text, sample.facts.separator.unwrap_or(Separator::Character(b',')), true)
}

/// Text whose cells are known to stand two spaces apart.
pub fn spaced(text: &str) -> Result<Table> {
    split(text, Separator::WideSpace, false)
}

/// A row of words over rows as wide, whose numbers each have a cell: any spaces are then inside the cells.
fn is_plainly_a_table(table: &Table) -> bool {
    let rows = 0..table.row_count();
    let is_heading = |&row: &usize| table.row(row).len() > 1 && !table.row(row).any(|cell| cell.is_value());
    let has_number = |&row: &usize| table.row(row).len() > 1 && table.row(row).any(|cell| cell.is_value());
    let runs_together = |text: &str| {
        text.contains(' ') && text.split_whitespace().filter(|word| word.parse::<f64>().is_ok()).count() > 1
    };
    let Some(first) = rows.clone().find(has_number) else { return false };
    let body = first..rows.end;
    let is_like_jobs = |row: usize| table.row(row).any(|cell| cell.text.split(' ').any(looks_like_value));
    (0..first).any(|row| is_heading(&row))
        && 2 * body.clone().filter(has_number).count() > rows.filter(|&row| is_like_jobs(row)).count()
        && !body.flat_map(|row| table.row(row)).any(|cell| runs_together(cell.text))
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

fn split(text: &str, separator: Separator, checks_quotes: bool) -> Result<Table> {
    let mut table = Table::new("line");
    table.facts.separator = Some(separator);
    let Separator::Character(separator) = separator else {
        let gap = if separator == Separator::WideSpace { "  " } else { " " };
        for (line, number) in text.lines().zip(1..) {
            let cells = line.split(gap).flat_map(|cell| cell.split('\t'));
            for (column, cell) in cells.filter(|cell| !cell.trim().is_empty()).enumerate() {
                table.push(number, column, CellKind::Text, cell)?;
            }
        }
        return Ok(table);
    };
    // The reader holds a whole line, with eight bytes for each cell of it, filled or not.
    let longest_line = text.split('\n').map(str::len).max().unwrap_or(0);
    ensure_room(20 * longest_line)?;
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
