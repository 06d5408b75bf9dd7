//! JSON, one object to a line. Decimals are written digit for digit, never through a float.

use std::io::{self, Write};
use std::ops::Range;

use noidle::{Branch, CutReason, Side, TreeNode};

use crate::model::datum::Datum;
use crate::model::names::Names;
use crate::report::content::{Content, Report};
use crate::report::field::Field;
use crate::report::reason::critical_path_field;
use crate::report::sheet::Cell;
use crate::text::is_unsafe;

/// Strings go through `serde_json`. The brackets are written here, since a row's keys can then be
/// escaped once and not a million times.
struct Writer<'a, W> {
    out: W,
    report: &'a Content,
    has_rows: bool,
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
    Writer { out: &mut *out, report, has_rows }.object(fields)?;
    out.write_all(b"\n")
}

impl Report {
    /// The report as JSON, with `null` in place of its schedules, which may be long.
    pub fn summary_json(&self) -> io::Result<Vec<u8>> {
        let mut json = Vec::new();
        write_fields(&self.0.fields, &self.0, false, &mut json).map(|()| json)
    }
}

impl<W: Write> Writer<'_, W> {
    #[inline]
    fn list<T>(
        &mut self,
        &[open, close]: &[u8; 2],
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.out.write_all(&[open])?;
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.out.write_all(b",")?;
            }
            write(self, item)?;
        }
        self.out.write_all(&[close])
    }

    fn object(&mut self, fields: &[(String, Field)]) -> io::Result<()> {
        self.list(b"{}", fields, |writer, (name, field)| {
            writer.string(name)?;
            writer.out.write_all(b":")?;
            writer.field(field)
        })
    }

    fn field(&mut self, field: &Field) -> io::Result<()> {
        match field {
            Field::List(items) => self.list(b"[]", items, Self::field),
            Field::Object(fields) => self.object(fields),
            Field::Names(names, indices) => {
                self.list(b"[]", indices, |writer, &index| writer.name(names, index as usize))
            }
            Field::Rows(rows, columns) if self.has_rows => self.rows(rows.clone(), columns),
            single => self.datum(single.datum(&self.report.context.scale).unwrap_or(Datum::Empty)),
        }
    }

    fn rows(&mut self, rows: Range<usize>, names: &[String]) -> io::Result<()> {
        let report = self.report;
        let columns = names.iter().filter_map(|name| report.sheet.column(name));
        let columns: Vec<_> =
            columns.map(|column| (format!("{}:", serde_json::json!(column.name)), column)).collect();
        self.list(b"[]", rows, |writer, row| {
            writer.list(b"{}", &columns, |writer, (key, column)| {
                writer.out.write_all(key.as_bytes())?;
                match column.cell(row) {
                    Cell::Name(names, index) => writer.name(names, index),
                    Cell::Time(_, time) if report.context.scale.is_integral() => writer.integer(time),
                    cell => writer.datum(cell.datum(&report.context.scale)),
                }
            })
        })
    }

    fn name(&mut self, names: &Names, index: usize) -> io::Result<()> {
        self.string(names.given(index).unwrap_or(itoa::Buffer::new().format(index + 1)))
    }

    fn datum(&mut self, datum: Datum) -> io::Result<()> {
        match datum {
            Datum::Empty => self.out.write_all(b"null"),
            Datum::Text(text) => self.string(&text),
            Datum::Clock(text) => self.string(&text),
            Datum::Integer(number) => self.integer(number),
            Datum::Decimal(digits) => self.out.write_all(digits.as_bytes()),
            Datum::Flag(flag) => write!(self.out, "{flag}"),
        }
    }

    fn integer(&mut self, number: i64) -> io::Result<()> {
        self.out.write_all(itoa::Buffer::new().format(number).as_bytes())
    }

    fn string(&mut self, text: &str) -> io::Result<()> {
        if text.bytes().all(|byte| byte < 0x7F) {
            return Ok(serde_json::to_writer(&mut self.out, text)?);
        }
        // JSON allows some characters that a terminal would obey.
        serde_json::to_string(text)?.chars().try_for_each(|character| match is_unsafe(character) {
            true => write!(self.out, "\\u{:04x}", u32::from(character)),
            false => write!(self.out, "{character}"),
        })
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
            ("lower_bound", node.lower_bound.map(Field::number).into()),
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
