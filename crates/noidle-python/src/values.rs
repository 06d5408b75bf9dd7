//! Values, tables, options and errors, between Python's forms and those of `noidle-io`.

use std::collections::HashMap;
use std::fmt::Display;
use std::io;
use std::sync::Arc;

use noidle::Mode;
use noidle_io::{CellKind, Datum, Error, ReadOptions};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyString};
use pyo3::{IntoPyObjectExt, intern};

pub fn value_error(cause: impl Display) -> PyErr {
    PyValueError::new_err(cause.to_string())
}

/// A file that cannot be opened is an `OSError`, and all else a `ValueError`.
pub fn raised(error: Error) -> PyErr {
    error.io_kind().map_or_else(|| value_error(&error), |kind| io::Error::new(kind, error.to_string()).into())
}

pub fn mode(allow_idle: bool) -> Mode {
    if allow_idle { Mode::AllowIdle } else { Mode::NoIdle }
}

pub fn to_python(py: Python, datum: Datum) -> PyResult<Py<PyAny>> {
    match datum {
        Datum::Text(text) => text.into_py_any(py),
        Datum::Integer(number) => number.into_py_any(py),
        Datum::Decimal(digits) => digits.parse::<f64>()?.into_py_any(py),
        Datum::Flag(flag) => flag.into_py_any(py),
        Datum::Clock(iso) => {
            let parse = py.import(intern!(py, "noidle._values"))?.getattr(intern!(py, "parse_moment"))?;
            Ok(parse.call1((iso,))?.unbind())
        }
        _ => Ok(py.None()),
    }
}

/// The reading options by their Python names, each with its values as on the command line.
pub type Flags = HashMap<String, Vec<String>>;

pub fn read_options(flags: Flags) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    for (name, value) in
        flags.iter().flat_map(|(name, values)| values.iter().map(move |value| (name.as_str(), value)))
    {
        match name {
            "columns" => options.columns.push(value.parse().map_err(raised)?),
            "sheet" => options.sheet = Some(value.clone()),
            "encoding" => options.encoding = Some(value.clone()),
            "unit" => options.add_unit(value).map_err(raised)?,
            "rows" => options.rows.push(value.parse().map_err(raised)?),
            "jobs_in" => options.jobs_in = Some(value.parse().map_err(raised)?),
            "bare_date" => options.bare_date = Some(value.parse().map_err(raised)?),
            "strict" => options.strict = value == "True",
            "time_zone" => options.time_zone = Some(value.clone()),
            "date_order" => options.date_order = Some(value.parse().map_err(raised)?),
            "decimal_mark" => options.decimal_mark = Some(value.parse().map_err(raised)?),
            "start" => options.start = Some(value.clone()),
            _ => return Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
        }
    }
    Ok(options)
}

#[pyclass(frozen, module = "noidle._native")]
pub struct Table(pub Arc<noidle_io::Table>);

#[pymethods]
impl Table {
    /// `simplify` turns any other cell into `None`, an `int`, a `float`, a `str` or `(kind, text, zone)`.
    /// Wholly empty rows are an error, unless the rows are a frame's, which keeps those of its sheet.
    #[new]
    fn new(
        headings: Vec<String>,
        rows: &Bound<PyAny>,
        allows_missing: bool,
        simplify: &Bound<PyAny>,
        is_frame: bool,
    ) -> PyResult<Self> {
        let mut table = noidle_io::Table::new("row");
        for (column, heading) in headings.iter().enumerate() {
            table.push(0, column, CellKind::Text, heading).map_err(raised)?;
        }
        for (cells, row) in rows.try_iter()?.zip(1..) {
            let mut is_empty = true;
            for (column, cell) in cells?.try_iter()?.enumerate() {
                let mut cell = cell?;
                if !(cell.is_exact_instance_of::<PyInt>()
                    || cell.is_instance_of::<PyFloat>()
                    || cell.is_instance_of::<PyString>())
                {
                    cell = simplify.call1((cell, row))?;
                }
                let is_present = push(&mut table, row, column, &cell)?;
                if !is_present && !allows_missing {
                    return Err(value_error(format!(
                        "row {row}, column {}: the value is missing",
                        column + 1
                    )));
                }
                is_empty &= !is_present;
            }
            if is_empty && !(is_frame && headings.len() > 1) {
                return Err(value_error(format!("row {row}: every value is missing")));
            }
        }
        Ok(Self(table.into()))
    }
}

/// Returns whether the cell holds anything.
fn push(table: &mut noidle_io::Table, row: usize, column: usize, cell: &Bound<PyAny>) -> PyResult<bool> {
    let pushed = if cell.is_none() {
        return Ok(false);
    } else if let Ok(number) = cell.cast::<PyFloat>() {
        if number.value().is_nan() {
            return Ok(false);
        }
        table.push_float(row, column, number.value())
    } else if cell.is_instance_of::<PyInt>() {
        table.push(row, column, CellKind::Number, cell.str()?.to_str()?)
    } else if let Ok(text) = cell.cast::<PyString>() {
        if text.to_str()?.trim().is_empty() {
            return Ok(false);
        }
        table.push(row, column, CellKind::Text, text.to_str()?)
    } else {
        let (kind, text, zone): (String, String, Option<String>) = cell.extract()?;
        zone.iter().for_each(|zone| table.set_time_zone(zone));
        let kind = match kind.as_str() {
            "seconds" => CellKind::Seconds,
            "timestamp" => CellKind::Timestamp,
            "number" => CellKind::Number,
            _ => CellKind::Text,
        };
        table.push(row, column, kind, &text)
    };
    pushed.map(|()| true).map_err(raised)
}
