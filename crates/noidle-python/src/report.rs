//! A report's values and formats.

use std::path::PathBuf;
use std::slice;

use noidle_io::{Datum, Format, OutputFile, Style};
use pyo3::prelude::*;

use crate::values::{raised, to_python, value_error};

type Cells = Vec<Py<PyAny>>;

#[pyclass(frozen, module = "noidle._native")]
pub struct Report(pub noidle_io::Report);

#[pymethods]
impl Report {
    #[staticmethod]
    fn restore(text: &str) -> PyResult<Self> {
        noidle_io::Report::restore(text).map(Self).map_err(raised)
    }

    fn store(&self) -> PyResult<String> {
        self.0.store().map_err(raised)
    }

    fn sentences(&self) -> &[String] {
        self.0.sentences()
    }

    fn value(&self, py: Python, name: &str) -> PyResult<Py<PyAny>> {
        to_python(py, self.0.value(name).unwrap_or(Datum::Empty))
    }

    fn summary_json(&self) -> PyResult<String> {
        String::from_utf8(self.0.summary_json()?).map_err(value_error)
    }

    fn column_names(&self) -> Vec<&str> {
        self.0.column_names().collect()
    }

    fn column(&self, py: Python, name: &str) -> PyResult<Cells> {
        self.0.column(name).map(|datum| to_python(py, datum)).collect()
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    fn source_rows(&self) -> Vec<usize> {
        self.0.source_rows()
    }

    fn other_columns(&self, py: Python) -> PyResult<Vec<(&str, Cells)>> {
        let cells =
            |cells: Vec<Datum>| cells.into_iter().map(|datum| to_python(py, datum)).collect::<PyResult<_>>();
        self.0.other_columns().into_iter().map(|(heading, column)| Ok((heading, cells(column)?))).collect()
    }

    fn text(&self, py: Python, format: &str) -> PyResult<String> {
        let format = match format {
            "json" => Format::Json,
            "svg" => Format::Svg,
            _ => Format::Table,
        };
        let mut bytes = Vec::new();
        py.detach(|| format.write(slice::from_ref(&self.0), Style::default(), &mut bytes))?;
        String::from_utf8(bytes).map_err(value_error)
    }

    fn save(&self, py: Python, path: PathBuf, inputs: Vec<PathBuf>, is_tree: bool) -> PyResult<()> {
        if is_tree && !self.0.has_tree() {
            return Err(value_error(
                "there is no search tree; solve with tree=True, and save it before pickling",
            ));
        }
        let file = if is_tree {
            OutputFile::for_trees(&path, &inputs)
        } else {
            OutputFile::for_plans(&path, &inputs)
        };
        py.detach(|| file?.save(slice::from_ref(&self.0))).map_err(raised)
    }
}
