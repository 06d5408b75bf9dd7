//! JSON as a table: a list of objects or of rows, an object of columns, or one object to a line.
//!
//! Numbers are taken as they are written, never through a float.

use std::collections::HashMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::read::table::{CellKind, Table};
use crate::text::quoted;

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

/// A table for each value that holds rows under `keys`, or else one table of all the values.
pub fn read(text: &str, keys: &[&str]) -> Result<Vec<Table>> {
    let values: Result<Vec<&RawValue>, _> = serde_json::Deserializer::from_str(text).into_iter().collect();
    let values = values.map_err(|error| Error::new(format!("the JSON is not valid: {error}")))?;
    let is_document = |value: &RawValue| {
        parse::<Members>(value).is_some_and(|members| keys.iter().any(|key| members.get(key).is_some()))
    };
    let values = match values.as_slice() {
        [only] => match parse::<Vec<&RawValue>>(only) {
            Some(items) => items,
            None => return Ok(vec![document(only, keys)?]),
        },
        _ => values,
    };
    if values.first().is_some_and(|first| is_document(first)) {
        return values.iter().map(|value| document(value, keys)).collect();
    }
    Ok(vec![rows(&values)?])
}

fn document(mut value: &RawValue, keys: &[&str]) -> Result<Table> {
    let (mut name, mut objective) = (None, None);
    for key in keys {
        let Some(members) = parse::<Members>(value) else { break };
        name =
            name.or_else(|| ["instance", "label"].iter().find_map(|key| parse::<String>(members.get(key)?)));
        objective =
            members.get("objective").map(|number| number.get().to_owned()).filter(|number| number != "null");
        value = members.get(key).unwrap_or(value);
    }
    let mut table = match (parse::<Vec<&RawValue>>(value), parse::<Members>(value)) {
        (Some(items), _) => rows(&items)?,
        (_, Some(members)) => from_object(value, &members)?,
        _ => return Err(Error::new(format!("{} holds no list of jobs", quoted(keys.last().unwrap_or(&""))))),
    };
    (table.name, table.claimed_objective) = (name, objective);
    Ok(table)
}

/// An object whose only list of objects is the rows, or whose lists are the columns, or a single row.
fn from_object(value: &RawValue, members: &Members) -> Result<Table> {
    let lists: Vec<_> =
        members.0.iter().filter_map(|(key, value)| Some((key, parse::<Vec<&RawValue>>(value)?))).collect();
    let holds_objects = |items: &[&RawValue]| items.first().is_some_and(|first| first.get().starts_with('{'));
    if let [(_, items)] = lists.iter().filter(|(_, items)| holds_objects(items)).collect::<Vec<_>>()[..] {
        return rows(items);
    }
    if lists.len() < members.0.len() || lists.is_empty() {
        return rows(&[value]);
    }
    let mut table = Table::new("item");
    for (column, (key, items)) in lists.iter().enumerate() {
        if items.len() != lists[0].1.len() {
            return Err(Error::new(format!(
                "{} has {} items, but {} has {}",
                quoted(key),
                items.len(),
                quoted(lists[0].0),
                lists[0].1.len()
            )));
        }
        table.push(0, column, CellKind::Text, key)?;
    }
    for row in 0..lists[0].1.len() {
        for (column, (_, items)) in lists.iter().enumerate() {
            push(&mut table, row + 1, column, items[row])?;
        }
    }
    Ok(table)
}

fn rows(items: &[&RawValue]) -> Result<Table> {
    let mut table = Table::new("item");
    let mut columns: HashMap<String, usize> = HashMap::new();
    let mut all_cells = Vec::with_capacity(items.len());
    for (item, row) in items.iter().zip(1..) {
        let place = || format!("item {row}");
        let mut cells: Vec<(usize, &RawValue)> = Vec::new();
        if let Some(Members(members)) = parse(item) {
            for (key, value) in members {
                let next = columns.len();
                if !columns.contains_key(&key) {
                    table.push(0, next, CellKind::Text, &key)?;
                }
                cells.push((*columns.entry(key).or_insert(next), value));
            }
            cells.sort_by_key(|&(column, _)| column);
        } else {
            let list: Vec<&RawValue> =
                parse(item).ok_or_else(|| Error::at(place(), "a job is an object or a list"))?;
            cells.extend(list.into_iter().enumerate());
        }
        if cells.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::at(place(), "a key is given twice"));
        }
        if cells.iter().all(|(_, value)| value.get() == "null") {
            return Err(Error::at(place(), "the job has no duration"));
        }
        all_cells.push(cells);
    }
    for (cells, row) in all_cells.iter().zip(1..) {
        cells.iter().try_for_each(|&(column, value)| push(&mut table, row, column, value))?;
    }
    Ok(table)
}

fn push(table: &mut Table, row: usize, column: usize, value: &RawValue) -> Result<()> {
    let as_text = |value: &RawValue| parse::<String>(value).unwrap_or_else(|| value.get().to_owned());
    match value.get().as_bytes()[0] {
        b'n' => Ok(()),
        b'-' | b'0'..=b'9' => table.push(row, column, CellKind::Number, value.get()),
        b'[' => {
            let items: Vec<String> =
                parse::<Vec<&RawValue>>(value).into_iter().flatten().map(as_text).collect();
            table.push(row, column, CellKind::Text, &items.join("\n"))
        }
        _ => table.push(row, column, CellKind::Text, &as_text(value)),
    }
}
