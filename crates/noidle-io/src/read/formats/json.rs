//! JSON as a table: a list of objects or of rows, an object of columns, one object to a line,
//! jobs keyed by name, or any of the ways in which pandas writes a frame.
//!
//! Numbers are taken as they are written, never through a float.

use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::memory::{BYTES_PER_INSTANCE, ensure_room};
use crate::model::plan::Claim;
use crate::read::table::{CellKind, Table};
use crate::text::{counted, quoted};

const LABELS: [&str; 2] = ["instance", "label"];
/// What a value costs while its rows are gathered.
const BYTES_PER_VALUE: usize = 120;

/// An object's members in order, repeated keys included.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect;
        impl<'de> Visitor<'de> for Collect {
            type Value = Members<'de>;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("an object")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Members)
            }
        }
        deserializer.deserialize_map(Collect)
    }
}

impl<'a> Members<'a> {
    fn get(&self, key: &str) -> Option<&'a RawValue> {
        self.0.iter().find(|(name, _)| name.eq_ignore_ascii_case(key)).map(|&(_, value)| value)
    }

    /// Each member that is neither among these nor a label, and whether it holds several values.
    fn other_than(&self, used: &[&str]) -> impl Iterator<Item = (String, bool)> {
        let is_used = |name: &str| used.iter().chain(&LABELS).any(|key| name.eq_ignore_ascii_case(key));
        let others = self.0.iter().filter(move |(name, _)| !is_used(name));
        others
            .map(|(name, value)| (name.clone(), value.get().starts_with(['[', '{']) && value.get().len() > 2))
    }
}

fn parse<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Option<T> {
    serde_json::from_str(value.get()).ok()
}

/// A title such as `[draft]` above a table is not JSON.
pub fn is_json(text: &str) -> bool {
    match text.trim_start().split_at_checked(1) {
        Some(("{", rest)) => rest.trim_start().starts_with(['"', '}', '\'']) || rest.trim().is_empty(),
        Some(("[", rest)) => rest.trim_start().starts_with(['{', '[', ']', '"']) || rest.trim().is_empty(),
        _ => false,
    }
}

/// What to look for in a document.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    /// The members along which the rows may lie.
    pub keys: &'a [&'a str],
    /// Whether a member's name is a known heading.
    pub is_heading: &'a dyn Fn(&str) -> bool,
}

/// A table for each value that holds rows under the keys, or else one table of all the values.
pub fn read(text: &str, search: Search) -> Result<Vec<Table>> {
    ensure_room(BYTES_PER_VALUE * memchr::memchr2_iter(b',', b'\n', text.as_bytes()).count())?;
    let values: Result<Vec<&RawValue>, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
    let values = values.map_err(|error| Error::new(format!("the JSON is not valid: {error}")))?;
    let is_document = |value: &RawValue| {
        parse::<Members>(value)
            .is_some_and(|members| search.keys.iter().any(|key| members.get(key).is_some()))
    };
    let values = match values.as_slice() {
        [only] => match parse::<Vec<&RawValue>>(only) {
            Some(items) => items,
            None => return Ok(vec![document(only, search)?]),
        },
        _ => values,
    };
    if values.first().is_some_and(|first| is_document(first)) {
        ensure_room(values.len() * BYTES_PER_INSTANCE)?;
        return values.iter().map(|value| document(value, search)).collect();
    }
    Ok(vec![rows(&values, &[])?])
}

fn document(mut value: &RawValue, search: Search) -> Result<Table> {
    let (mut name, mut objective, mut others) = (None, None, Vec::new());
    for key in search.keys {
        let Some(members) = parse::<Members>(value) else { break };
        name = name.or_else(|| LABELS.iter().find_map(|key| parse::<String>(members.get(key)?)));
        let number =
            members.get("objective").map(|number| number.get().to_owned()).filter(|number| number != "null");
        objective =
            number.map(|number| Claim { kind: members.get("objective_kind").and_then(parse), number });
        if let Some(inner) = members.get(key) {
            others.extend(members.other_than(&[key]));
            value = inner;
        }
    }
    let mut table = match (parse::<Vec<&RawValue>>(value), parse::<Members>(value)) {
        (Some(items), _) => rows(&items, &[])?,
        (_, Some(members)) => from_object(value, &members, search)?,
        _ if value.get() == "null" => Table::new("item"),
        _ => {
            let key = quoted(search.keys.last().unwrap_or(&""));
            return Err(Error::new(format!("{key} holds no list of jobs")));
        }
    };
    (table.facts.name, table.facts.claim) = (name, objective);
    table.facts.other_members.append(&mut others);
    Ok(table)
}

/// An object whose only list of objects is the rows, whose members are the columns or the jobs, or a single
/// row.
fn from_object(value: &RawValue, members: &Members, search: Search) -> Result<Table> {
    let list = |key: &str| parse::<Vec<&RawValue>>(members.get(key)?);
    if let (Some(headings), Some(data)) = (list("columns"), list("data")) {
        return split_frame(&headings, &list("index").unwrap_or_default(), &data);
    }
    let lists: Vec<_> =
        members.0.iter().filter_map(|(key, value)| Some((key, parse::<Vec<&RawValue>>(value)?))).collect();
    let holds_objects = |items: &[&RawValue]| items.first().is_some_and(|first| first.get().starts_with('{'));
    if let [(key, items)] = lists.iter().filter(|(_, items)| holds_objects(items)).collect::<Vec<_>>()[..] {
        let mut table = rows(items, &[])?;
        table.facts.other_members = members.other_than(&[key, "schema"]).collect();
        return Ok(table);
    }
    let known = |members: &Members| members.0.iter().filter(|(key, _)| (search.is_heading)(key)).count();
    let (names, values): (Vec<&str>, Vec<&RawValue>) =
        members.0.iter().map(|(key, value)| (&**key, *value)).unzip();
    let inner: Option<Vec<Members>> = values.iter().map(|value| parse(value)).collect();
    match inner.filter(|inner| !inner.is_empty()) {
        // A share, not a count: among many jobs some may be called "p" or "d".
        Some(inner) if known(members) * inner[0].0.len() > known(&inner[0]) * inner.len() => {
            keyed_columns(&names, &inner)
        }
        Some(_) => rows(&values, &names),
        None if lists.len() < names.len() || lists.is_empty() => rows(&[value], &[]),
        None => listed_columns(&lists),
    }
}

/// `{"duration": [3, 4]}`
fn listed_columns(lists: &[(&String, Vec<&RawValue>)]) -> Result<Table> {
    let (mut table, (first_key, first)) = (new_table(), &lists[0]);
    for (column, (key, items)) in lists.iter().enumerate() {
        if items.len() != first.len() {
            let (key, first_key) = (quoted(key), quoted(first_key));
            return Err(Error::new(format!(
                "{key} has {} items, but {first_key} has {}",
                items.len(),
                first.len()
            )));
        }
        table.push(0, column, CellKind::Text, key)?;
    }
    for row in 0..first.len() {
        for (column, (_, items)) in lists.iter().enumerate() {
            push(&mut table, row + 1, column, items[row])?;
        }
    }
    Ok(table)
}

/// `{"duration": {"0": 3, "1": 4}}`, as pandas writes by default.
fn keyed_columns(headings: &[&str], columns: &[Members]) -> Result<Table> {
    let (mut places, mut names, mut cells) = (HashMap::new(), Vec::new(), Vec::new());
    for (column, Members(members)) in columns.iter().enumerate() {
        for (key, value) in members {
            let row = *places.entry(key).or_insert(names.len());
            if row == names.len() {
                names.push(key.as_str());
                cells.push(Vec::new());
            }
            cells[row].push((column, *value));
        }
    }
    assembled(headings, &names, &cells)
}

/// `{"columns": ["duration"], "index": [0, 1], "data": [[3], [4]]}`
fn split_frame<'a>(headings: &[&RawValue], index: &[&RawValue], data: &[&'a RawValue]) -> Result<Table> {
    let [headings, names] =
        [headings, index].map(|values| values.iter().map(|value| as_text(value)).collect::<Vec<_>>());
    let row = |(item, number): (&&'a RawValue, usize)| match parse::<Vec<&RawValue>>(item) {
        Some(cells) if cells.len() == headings.len() => Ok(cells.into_iter().enumerate().collect()),
        _ => Err(Error::at(
            format!("item {number}"),
            format!("it is not a list of {}", counted(headings.len(), "value")),
        )),
    };
    assembled(&headings, &names, &data.iter().zip(1..).map(row).collect::<Result<Vec<_>>>()?)
}

/// `names` are the keys that the items stood under, if any.
fn rows(items: &[&RawValue], names: &[&str]) -> Result<Table> {
    let (mut places, mut headings) = (HashMap::new(), Vec::new());
    let mut all_cells = Vec::with_capacity(items.len());
    for (item, row) in items.iter().zip(1..) {
        let mut cells: Vec<(usize, &RawValue)> = Vec::new();
        if let Some(Members(members)) = parse(item) {
            for (key, value) in members {
                let column = *places.entry(key).or_insert_with_key(|key| {
                    headings.push(key.clone());
                    headings.len() - 1
                });
                cells.push((column, value));
            }
            cells.sort_by_key(|&(column, _)| column);
        } else {
            let list: Vec<&RawValue> = parse(item)
                .ok_or_else(|| Error::at(format!("item {row}"), "a job is an object or a list"))?;
            cells.extend(list.into_iter().enumerate());
        }
        all_cells.push(cells);
    }
    assembled(&headings, names, &all_cells)
}

/// The rows' keys are a last column, unless they only count the rows as a frame's index does.
fn assembled(
    headings: &[impl AsRef<str>],
    names: &[impl AsRef<str>],
    all_cells: &[Vec<(usize, &RawValue)>],
) -> Result<Table> {
    let mut table = new_table();
    let counts_rows = names.iter().zip(0usize..).all(|(name, index)| name.as_ref().parse() == Ok(index));
    let all_headings = headings.iter().map(AsRef::as_ref).chain((!counts_rows).then_some("key"));
    all_headings
        .enumerate()
        .try_for_each(|(column, heading)| table.push(0, column, CellKind::Text, heading))?;
    for (cells, row) in all_cells.iter().zip(1..) {
        if cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::at(format!("item {row}"), "a key is given twice"));
        }
        // A frame keeps the empty rows of the sheet that it was read from.
        if cells.len() < 2 && cells.iter().all(|(_, value)| value.get() == "null") {
            return Err(Error::at(format!("item {row}"), "the job has no duration"));
        }
        cells.iter().try_for_each(|&(column, value)| push(&mut table, row, column, value))?;
        if let Some(name) = names
            .get(row - 1)
            .filter(|_| !counts_rows && cells.iter().any(|(_, value)| value.get() != "null"))
        {
            table.push(row, headings.len(), CellKind::Text, name.as_ref())?;
        }
    }
    Ok(table)
}

fn new_table() -> Table {
    let mut table = Table::new("item");
    table.facts.is_json = true;
    table
}

fn as_text(value: &RawValue) -> String {
    parse::<String>(value).unwrap_or_else(|| value.get().to_owned())
}

fn push(table: &mut Table, row: usize, column: usize, value: &RawValue) -> Result<()> {
    match value.get().as_bytes()[0] {
        b'n' => Ok(()),
        b'-' | b'0'..=b'9' => table.push(row, column, CellKind::Number, value.get()),
        b'[' => {
            let items: Vec<String> =
                parse::<Vec<&RawValue>>(value).into_iter().flatten().map(as_text).collect();
            table.push(row, column, CellKind::Text, &items.join("\n"))
        }
        // This is how pandas writes a date alone.
        _ if value.get().ends_with("T00:00:00.000\"") => {
            table.push(row, column, CellKind::Timestamp, &as_text(value))
        }
        _ => table.push(row, column, CellKind::Text, &as_text(value)),
    }
}
