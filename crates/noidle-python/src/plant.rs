//! What the keywords say of the machine.

use std::path::PathBuf;

use noidle_io::{Input, PlantOptions};
use pyo3::prelude::*;

use crate::values::{Table, raised};

#[derive(FromPyObject)]
enum Side {
    Rows(Py<Table>),
    Named(PathBuf),
}

impl Side {
    fn open(self) -> PyResult<Input> {
        match self {
            Self::Rows(table) => Ok(Input::Table(table.get().0.clone())),
            Self::Named(path) => Input::open(&path).map_err(raised),
        }
    }
}

#[pyclass(frozen, module = "noidle._native")]
pub struct Plant(pub PlantOptions);

#[pymethods]
impl Plant {
    #[new]
    fn new(
        changeovers: Option<Side>,
        shifts: Vec<String>,
        closed: Vec<Side>,
        at_closing: Option<&str>,
        now: Option<String>,
        keep: Option<Side>,
    ) -> PyResult<Self> {
        let mut plant = PlantOptions::default();
        (plant.changeovers, plant.keep) =
            (changeovers.map(Side::open).transpose()?, keep.map(Side::open).transpose()?);
        (plant.shifts, plant.now) = (shifts, now);
        plant.at_closing = at_closing.map(str::parse).transpose().map_err(raised)?;
        for side in closed {
            match side {
                Side::Named(text) => _ = plant.add_closed(&text.to_string_lossy()).map_err(raised)?,
                rows => plant.closed_tables.push(rows.open()?),
            }
        }
        Ok(Self(plant))
    }
}
