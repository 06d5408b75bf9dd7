//! xlsx, cell by cell. The values come from calamine; what it does not give is read from the sheet's XML.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Xlsx};

use super::archive::{Archive, Node, damaged};
use super::number_format::{Shown, position, sums_its_column};
use super::sheet::{Allowance, Formula, Merge, Sheet};
use crate::error::Result;
use crate::read::table::Table;
use crate::text::quoted;

/// A sheet's formulas in reading order.
type Formulas = Vec<((u32, u32), Formula)>;

#[derive(Default)]
struct Contents {
    /// The part that holds each sheet.
    parts: HashMap<String, String>,
    /// Programs that write formulas without calculating them set this, and store 0 for each.
    asks_for_calculation: bool,
}

pub fn read(bytes: &[u8], archive: &mut Archive) -> Result<Vec<Table>> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (contents, mut allowance) = (contents(archive)?, Allowance::default());
    let sheets: Vec<_> =
        book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned().collect();
    let mut seen = HashSet::new();
    let mut table = |name: &str, is_hidden: bool| {
        let part = contents.parts.get(name).filter(|&part| seen.insert(part));
        let part = part.ok_or_else(|| damaged("the sheet has no part of its own"))?;
        let mut sheet = Sheet::new(name, is_hidden, allowance)?;
        let formulas = read_layout(archive, part, contents.asks_for_calculation, &mut sheet)?;
        let mut cells = book.worksheet_cells_reader(name).map_err(damaged)?;
        let mut formats = HashMap::new();
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let formula = formulas.binary_search_by_key(&(row + 1, column), |&(place, _)| place).ok();
            let shown =
                cells.styles().get(style).and_then(|style| style.number_format.as_ref()).map(|format| {
                    *formats.entry(style).or_insert_with(|| Shown::by_code(&format.format_code))
                });
            let (place, value) = ((row as usize + 1, column as usize), Data::from(cell.get_value().clone()));
            sheet.push(place, &value, shown.unwrap_or_default(), formula.map(|index| formulas[index].1))?;
        }
        let table;
        (table, allowance) = sheet.finish()?;
        Result::<Table>::Ok(table)
    };
    let tables = sheets.iter().map(|sheet| {
        table(&sheet.name, sheet.visible != SheetVisible::Visible)
            .map_err(|error| error.within(format!("sheet {}", quoted(&sheet.name))))
    });
    tables.collect()
}

fn contents(archive: &mut Archive) -> Result<Contents> {
    let package = targets(archive, "", ".rels").unwrap_or_default();
    let main = package.into_values().find(|(kind, _)| kind.ends_with("/officeDocument"));
    let main = main.map_or("xl/workbook.xml".into(), |(_, part)| part);
    let (folder, file) = main.split_at(main.rfind('/').map_or(0, |slash| slash + 1));
    let (parts, mut contents) = (targets(archive, folder, &format!("{file}.rels"))?, Contents::default());
    archive.walk(&main, |node| {
        match node {
            Node::Open("calcPr", attributes) => {
                contents.asks_for_calculation = attributes.is_set("fullCalcOnLoad")
            }
            Node::Open("sheet", attributes) => {
                let part = attributes.get("id").and_then(|id| Some(parts.get(&*id)?.1.clone()));
                contents.parts.extend(attributes.get("name").map(Into::into).zip(part));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(contents)
}

/// Each relationship's type and part, by its id.
fn targets(archive: &mut Archive, folder: &str, file: &str) -> Result<HashMap<String, (String, String)>> {
    let mut targets = HashMap::new();
    archive.walk(&format!("{folder}_rels/{file}"), |node| {
        if let Node::Open("Relationship", attributes) = node
            && let [Some(id), Some(kind), Some(target)] =
                ["Id", "Type", "Target"].map(|name| attributes.get(name))
        {
            let is_whole = target.starts_with('/') || target.starts_with(folder);
            let part = if is_whole {
                target.trim_start_matches('/').to_owned()
            } else {
                format!("{folder}{target}")
            };
            targets.insert(id.into_owned(), (kind.into_owned(), part));
        }
        Ok(())
    })?;
    Ok(targets)
}

/// Hands the sheet its hidden rows and columns and its merges, and finds its formulas.
fn read_layout(
    archive: &mut Archive,
    part: &str,
    asks_for_calculation: bool,
    sheet: &mut Sheet,
) -> Result<Formulas> {
    let (mut row, mut column, mut next_column, mut is_text) = (0, 0, 0, false);
    let (mut element, mut formula, mut value) = (' ', None::<String>, None::<String>);
    let (mut formulas, mut zeros, mut calculated) = (Formulas::new(), Vec::new(), HashSet::new());
    archive.walk(part, |node| {
        match node {
            Node::Open("col", attributes) if attributes.is_set("hidden") => {
                let [first, last] = ["min", "max"].map(|name| attributes.number(name).unwrap_or(1));
                sheet.hide_columns(first.saturating_sub(1)..last);
            }
            Node::Open("row", attributes) => {
                (row, next_column) = (attributes.number("r").unwrap_or(row + 1), 0);
                if attributes.is_set("hidden") || attributes.get("ht").is_some_and(|height| height == "0") {
                    sheet.hide_rows(row..row + 1);
                }
            }
            Node::Open("c", attributes) => {
                (row, column) =
                    attributes.get("r").and_then(|name| position(&name)).unwrap_or((row, next_column));
                is_text = attributes.get("t").is_some_and(|kind| kind == "str" || kind == "inlineStr");
                (next_column, formula, value) = (column + 1, None, None);
            }
            Node::Open("f", _) => (element, formula) = ('f', Some(String::new())),
            Node::Open("v" | "is", _) if formula.is_some() => (element, value) = ('v', Some(String::new())),
            Node::Text(text) if element != ' ' => {
                let held = if element == 'f' { &mut formula } else { &mut value };
                held.iter_mut().filter(|held| held.len() < 100).for_each(|held| held.push_str(text));
            }
            Node::Close("f" | "v" | "is") => element = ' ',
            Node::Close("c") => {
                let Some(formula) = formula.take() else { return Ok(()) };
                sheet.allowance.check(formulas.len() + 1, 0)?;
                let kind = match value.as_deref() {
                    None => Formula::Uncalculated,
                    Some("") if !is_text => Formula::Uncalculated,
                    _ if sums_its_column(&formula, column) => Formula::ColumnSum,
                    _ => Formula::Other,
                };
                match value.as_deref() {
                    Some("0") => zeros.push(formulas.len()),
                    None | Some("") => {}
                    Some(_) => drop(calculated.insert(column as u32)),
                }
                formulas.push(((row as u32, column as u32), kind));
            }
            Node::Open("mergeCell", attributes) => {
                let corners = |range: &str| {
                    range.split_once(':').and_then(|(from, to)| position(from).zip(position(to)))
                };
                if let Some(((top, left), (bottom, right))) =
                    attributes.get("ref").and_then(|range| corners(&range))
                {
                    sheet.merge(Merge { rows: top..bottom.saturating_add(1), columns: left..right + 1 })?;
                }
            }
            _ => {}
        }
        Ok(())
    })?;
    for index in zeros.into_iter().filter(|_| asks_for_calculation) {
        let ((_, column), kind) = &mut formulas[index];
        if !calculated.contains(column) {
            *kind = Formula::Uncalculated;
        }
    }
    Ok(formulas)
}
