//! JSON, one object to a line. Decimals are written digit for digit, never through a float.

use std::io::{self, Write};

use noidle::{Branch, CutReason, Side, TreeNode};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use serde_json::value::RawValue;

use crate::Report;
use crate::model::names::Names;
use crate::model::scale::Scale;
use crate::report::field::Field;
use crate::report::sheet::{Cell, Column, Datum};
use crate::report::{Content, critical_path_field};

/// A part of a report, with what is needed to write it.
struct Part<'a, T> {
    value: T,
    report: &'a Content,
    has_rows: bool,
}

impl<'a, T> Part<'a, T> {
    fn with<U>(&self, value: U) -> Part<'a, U> {
        Part { value, report: self.report, has_rows: self.has_rows }
    }
}

pub fn write(report: &Content, out: &mut impl Write) -> io::Result<()> {
    write_fields(&report.fields, report, true, out)
}

fn write_fields(
    fields: &[(String, Field)],
    report: &Content,
    has_rows: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    serde_json::to_writer(&mut *out, &Part { value: fields, report, has_rows })?;
    out.write_all(b"\n")
}

impl Report {
    /// The report as JSON, with `null` in place of its schedules, which may be long.
    pub fn summary_json(&self) -> io::Result<Vec<u8>> {
        let mut json = Vec::new();
        write_fields(&self.0.fields, &self.0, false, &mut json).map(|()| json)
    }
}

impl Serialize for Part<'_, &[(String, Field)]> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.value.iter().map(|(name, field)| (name, self.with(field))))
    }
}

impl Serialize for Part<'_, &Field> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.value {
            Field::List(items) => serializer.collect_seq(items.iter().map(|item| self.with(item))),
            Field::Object(fields) => self.with(fields.as_slice()).serialize(serializer),
            Field::Names(names, indices) => {
                serializer.collect_seq(indices.iter().map(|&index| Name(names, index as usize)))
            }
            Field::Rows(rows, names) if self.has_rows => {
                let columns: Vec<&Column> =
                    names.iter().filter_map(|name| self.report.sheet.column(name)).collect();
                serializer.collect_seq(rows.clone().map(|row| Row(&columns, row, &self.report.context.scale)))
            }
            single => {
                Single(single.datum(&self.report.context.scale).unwrap_or(Datum::Empty)).serialize(serializer)
            }
        }
    }
}

struct Row<'a>(&'a [&'a Column], usize, &'a Scale);

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for column in self.0 {
            match column.cell(self.1) {
                Cell::Name(names, index) => map.serialize_entry(&column.name, &Name(names, index))?,
                cell => map.serialize_entry(&column.name, &Single(cell.datum(self.2)))?,
            }
        }
        map.end()
    }
}

/// Writes a numbered name without allocating for it.
struct Name<'a>(&'a Names, usize);

impl Serialize for Name<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut buffer = itoa::Buffer::new();
        serializer.serialize_str(self.0.given(self.1).unwrap_or_else(|| buffer.format(self.1 + 1)))
    }
}

struct Single<'a>(Datum<'a>);

impl Serialize for Single<'_> {
    #[inline]
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Datum::Empty => serializer.serialize_none(),
            Datum::Text(text) => serializer.serialize_str(text),
            Datum::Clock(text) => serializer.serialize_str(text),
            Datum::Integer(number) => serializer.serialize_i64(*number),
            Datum::Decimal(digits) => {
                serde_json::from_str::<&RawValue>(digits).map_err(S::Error::custom)?.serialize(serializer)
            }
            Datum::Flag(flag) => serializer.serialize_bool(*flag),
        }
    }
}

pub fn write_tree(report: &Content, out: &mut impl Write) -> io::Result<()> {
    let names = &report.context.jobs;
    let branch = |branch: Option<Branch>| {
        let side = branch.map(|branch| if branch.side == Side::Front { "front" } else { "back" });
        [("job", branch.map(|branch| Field::from(&*names.get(branch.job))).into()), ("side", side.into())]
    };
    let cut = |cut: &noidle::Cut| {
        let (reason, bound) = match cut.reason {
            CutReason::Release => ("release", None),
            CutReason::Delivery => ("delivery", None),
            CutReason::Bound(bound) => ("bound", Some(Field::number(bound))),
            _ => ("contradiction", None),
        };
        Field::object(
            branch(Some(cut.branch)).into_iter().chain([("reason", reason.into()), ("bound", bound.into())]),
        )
    };
    let node = |(index, node): (usize, &TreeNode)| {
        let place = [
            ("id", Field::count(index + 1)),
            ("parent", node.parent.map(|parent| Field::count(parent + 1)).into()),
            ("objective", Field::number(node.objective)),
        ];
        let detail = [
            ("order", Field::names(names, node.order.iter().copied())),
            ("critical_path", critical_path_field(node.critical_path)),
            ("cuts", Field::List(node.cuts.iter().map(cut).collect())),
        ];
        Field::object(place.into_iter().chain(branch(node.branch)).chain(detail))
    };
    let nodes = report.tree.iter().flat_map(|tree| tree.nodes()).enumerate().map(node);
    let is_truncated = report.tree.as_ref().is_some_and(noidle::Tree::is_truncated);
    let fields = [
        ("instance", report.context.label.as_str().into()),
        ("truncated", is_truncated.into()),
        ("nodes", Field::List(nodes.collect())),
    ];
    write_fields(&fields.map(|(name, field)| (name.to_owned(), field)), report, true, out)
}
