//! Warns of a column that is not read, but holds what could change the answer: dates, lengths of time,
//! names of other jobs, or several machines.

use std::cell::LazyCell;

use super::columns::{Column, Layout};
use super::precedences::Lookup;
use super::times::says_none;
use crate::model::account::Account;
use crate::model::names::Names;
use crate::model::unit::Unit;
use crate::read::options::DecimalMark;
use crate::read::roles::{self, Role};
use crate::read::table::{Cell, CellKind, Table};
use crate::read::values::{clock, length};
use crate::read::wording::words;
use crate::text::{is_among, key};

/// A column is judged by this many of its cells.
const SAMPLE: usize = 200;

const MACHINES: &str = "machine machines press line resource workcenter workcentre center centre workstation station kiln \
     oven furnace equipment cnc mill lathe printer rig maschine anlage arbeitsplatz maszyna";
const RELEASE_WORDS: &str =
    "ready avail available release arrival arrives arrive earliest start begin material";
const DUE_WORDS: &str = "due need needed required wanted promise promised by until date deliver ship latest target finish end \
     deadline limit expires termin";
const LENGTH_WORDS: &str = "time times duration setup changeover cool cooling dry drying cure curing wait waiting lead transport \
     transit zeit dauer czas";
/// Dates that only record the past.
const RECORD_WORDS: &str =
    "created creation entered modified updated changed ordered order placed received invoice booked";
/// Numbers that are no times and no names.
pub const QUANTITY_WORDS: &str = "qty quantity quantities pieces pcs count amount weight mass kg priority prio rank cost price value \
     temp temperature size length width height thickness volume profit penalty menge gewicht waga ilość";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Dates,
    Lengths,
    Numbers,
    Words,
}

pub fn mentions(column: &Column, list: &str) -> bool {
    column.is_headed && words(&column.heading).iter().any(|word| is_among(word, list))
}

/// What most of a column's cells are.
pub fn content(table: &Table, column: &Column, filled: &[usize]) -> Content {
    let kind = |cell: Cell| match cell.kind {
        CellKind::Number => Content::Numbers,
        CellKind::Seconds | CellKind::Amount => Content::Lengths,
        _ if clock::split(cell.text).is_some() => Content::Dates,
        _ if !cell.is_value() => Content::Words,
        _ if cell.text.chars().all(|next| next.is_numeric() || "+-.,' eE".contains(next)) => Content::Numbers,
        // "5 m" is likelier to be metres, and "3D" a process.
        _ if cell.text.ends_with(['m', 'M', 'D', 'W', 'S']) && !cell.text.contains(['h', ':']) => {
            Content::Words
        }
        _ if clock::twelve_hour_time(cell.text).is_some() => Content::Lengths,
        _ => length::parse(cell.text, Some(DecimalMark::Point), Unit::Hour)
            .map_or(Content::Words, |_| Content::Lengths),
    };
    let cells = filled.iter().take(SAMPLE).filter_map(|&row| table.cell(row, column.index));
    let kinds: Vec<Content> =
        cells.filter(|cell| !says_none(cell.text) && cell.kind != CellKind::Unreadable).map(kind).collect();
    let is_common = |content: &Content| {
        !kinds.is_empty() && 2 * kinds.iter().filter(|kind| *kind == content).count() >= kinds.len()
    };
    [Content::Dates, Content::Lengths, Content::Numbers].into_iter().find(is_common).unwrap_or(Content::Words)
}

pub fn warn(
    table: &Table,
    rows: &[usize],
    layout: &Layout,
    filled: &[Vec<usize>],
    names: &Names,
    account: &mut Account,
) {
    let lookups = LazyCell::new(|| {
        let samples = layout.columns.iter().zip(filled).flat_map(|(column, filled)| {
            filled.iter().take(SAMPLE).filter_map(|&row| table.text(row, column.index))
        });
        let is_id = |column: &&Column| {
            column.role.is_none() && column.suggestion.is_some_and(|(role, _)| role == Role::Job)
        };
        let ids = layout.columns.iter().filter(is_id).take(2).map(|column| (Some(column), None));
        let all = ids.chain([(layout.column(Role::Job), Some(names))]);
        all.map(|(column, names)| Lookup::new(table, rows, column, names, samples.clone()))
            .collect::<Vec<_>>()
    });
    let is_free = |role: &Role| layout.column(*role).is_none();
    let free = |roles: &[Role]| roles.iter().copied().filter(is_free).take(2).collect::<Vec<_>>();
    let (lacks_machine, lacks_after, has_release) =
        (is_free(&Role::Machine), is_free(&Role::After), !is_free(&Role::Release));
    for (column, filled) in layout
        .columns
        .iter()
        .zip(filled)
        .filter(|(column, filled)| !column.is_chosen && !column.is_explained && !filled.is_empty())
    {
        if account.warnings.len() > SAMPLE / 4 {
            return;
        }
        let (content, resembled) = (
            content(table, column, filled),
            column.is_headed.then(|| roles::resembled(&column.heading)).flatten(),
        );
        let suggested =
            column.suggestion.map(|(role, _)| role).filter(|&role| role != Role::Job).or(resembled);
        let moments = match () {
            () if mentions(column, DUE_WORDS) && !mentions(column, RELEASE_WORDS) => {
                [Role::Due, Role::Deadline, Role::Release]
            }
            () => [Role::Release, Role::Due, Role::Deadline],
        };
        let has_time_unit = column.wording.unit.is_some() && !column.heading.ends_with("(m)");
        let is_quantity = mentions(column, QUANTITY_WORDS) && !has_time_unit;
        let names_others =
            || lookups.iter().any(|lookup| names_other_jobs(table, rows, column, filled, content, lookup));
        let (holds, mut roles) = match content {
            _ if lacks_machine && holds_machines(table, column, filled) => {
                let name = column.flag_name(table);
                let text = format!(
                    "it names several machines, but the jobs were planned as if on one; plan each \
                     with --column machine={name}, or use --column ignore={name}"
                );
                account.warn(column.spot(table, None), text);
                continue;
            }
            Content::Dates if has_release && mentions(column, RECORD_WORDS) && suggested.is_none() => {
                continue;
            }
            Content::Dates => ("holds dates", free(&moments)),
            Content::Lengths => ("holds lengths of time", free(&[Role::Delivery, Role::Release])),
            Content::Numbers if suggested.is_some() && !is_quantity => ("may hold times", Vec::new()),
            Content::Numbers if !is_quantity && (has_time_unit || mentions(column, LENGTH_WORDS)) => {
                ("holds lengths of time", free(&[Role::Delivery]))
            }
            Content::Numbers
                if !is_quantity && (mentions(column, DUE_WORDS) || mentions(column, RELEASE_WORDS)) =>
            {
                ("may hold times", free(&moments))
            }
            _ if lacks_after && !is_quantity && column.suggestion.is_none() && names_others() => {
                ("holds names of other jobs", vec![Role::After])
            }
            _ if resembled.is_some_and(|role| is_free(&role))
                && (content == Content::Numbers || resembled == Some(Role::After)) =>
            {
                ("has a heading like a known one", Vec::new())
            }
            _ => continue,
        };
        roles = suggested
            .filter(|role| content != Content::Dates || role.is_moment())
            .map_or(roles, |role| vec![role]);
        let name = column.flag_name(table);
        let flags: Vec<String> =
            roles.iter().map(|role| format!("--column {}={name}", role.name())).collect();
        let remedy = if flags.is_empty() { "--column ROLE=HEADING".into() } else { flags.join(" or ") };
        let text = format!(
            "it {holds}, but was ignored; read it with {remedy}, or confirm that with --column ignore={name}"
        );
        account.warn(column.spot(table, None), text);
    }
}

pub fn is_headed_as_machines(column: &Column) -> bool {
    let is_telling =
        |word: &String| !is_among(word, "work no nr number id name code assigned planned production");
    mentions(column, MACHINES)
        && words(&column.heading).into_iter().filter(is_telling).all(|word| is_among(&word, MACHINES))
}

/// Several values, under a heading such as "Work centre", or all such as "Press 2".
fn holds_machines(table: &Table, column: &Column, filled: &[usize]) -> bool {
    let texts = || filled.iter().filter_map(|&row| table.text(row, column.index));
    // "Line" beside an order's number counts its lines.
    let counts_lines =
        key(&column.heading).starts_with("line") && texts().all(|text| text.parse::<u32>().is_ok());
    let is_headed_so = is_headed_as_machines(column) && !counts_lines;
    let is_named_so = |text: &str| {
        let stem = text.trim_end_matches(|last: char| !last.is_alphabetic());
        stem.len() < text.len() && is_among(&key(stem), MACHINES)
    };
    let is_repeated = || texts().skip(1).any(|text| Some(text) == texts().next());
    let first = texts().next();
    (is_headed_so || (texts().take(SAMPLE).all(is_named_so) && column.suggestion.is_none() && is_repeated()))
        && texts().any(|text| Some(text) != first)
}

/// Small numbers match numbered jobs by chance, so they count only with gaps, as a first job has.
fn names_other_jobs(
    table: &Table,
    rows: &[usize],
    column: &Column,
    filled: &[usize],
    content: Content,
    lookup: &Lookup,
) -> bool {
    let cells = filled
        .iter()
        .take(SAMPLE)
        .filter_map(|&row| Some((row, table.text(row, column.index).filter(|text| !says_none(text))?)));
    let verdicts: Vec<bool> = cells
        .map(|(row, text)| lookup.resolve(text).is_ok_and(|jobs| jobs.iter().all(|&job| rows[job] != row)))
        .collect();
    let hits = verdicts.iter().filter(|&&hit| hit).count();
    match content {
        Content::Numbers => {
            hits > 0
                && hits == verdicts.len()
                && (filled.len() < rows.len() || hits < filled.len().min(SAMPLE))
        }
        _ => 2 * hits > verdicts.len(),
    }
}
