//! Problems and shops, and the ways to make them.

use std::path::PathBuf;

use noidle::plan::BookKind;
use noidle::{Family, Problem, Time};
use noidle_io::{ReadOptions, ShopInstance, Source};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

use crate::plant::Plant;
use crate::report::Report;
use crate::values::{Flags, Table, mode, raised, read_options, to_python, value_error};

/// The label of whatever did not come from a file.
const LABEL: &str = "jobs";

#[pyclass(frozen, module = "noidle._native")]
pub struct Instance(pub noidle_io::Instance);

fn plain(jobs: impl Iterator<Item = (Time, Time, Time)>) -> Option<Instance> {
    Problem::new(jobs).ok().map(|problem| Instance(noidle_io::Instance::new(LABEL, problem)))
}

fn options_with(flags: Flags, plant: Option<&Plant>) -> PyResult<ReadOptions> {
    let mut options = read_options(flags)?;
    if let Some(Plant(plant)) = plant {
        let unit = std::mem::replace(&mut options.plant, plant.clone()).changeover_unit;
        options.plant.changeover_unit = unit;
    }
    Ok(options)
}

#[pymethods]
impl Instance {
    /// The quick way for rows of three integers. `None` for anything else, which a table can read or explain.
    #[staticmethod]
    fn from_integer_rows(rows: &Bound<PyList>) -> Option<Self> {
        let integer = |cell: &Bound<PyAny>| cell.cast_exact::<PyInt>().ok()?.extract().ok();
        let job = |row: Bound<PyAny>| {
            // A named tuple or a mapping is read by its names.
            (row.is_exact_instance_of::<PyTuple>() || row.is_exact_instance_of::<PyList>()).then_some(())?;
            let [release, duration, delivery]: [Bound<PyAny>; 3] = row.extract().ok()?;
            Some((integer(&release)?, integer(&duration)?, integer(&delivery)?))
        };
        plain(rows.iter().map(job).collect::<Option<Vec<_>>>()?.into_iter())
    }

    /// As `from_integer_rows`, for the bytes of an array of 64-bit integers.
    #[staticmethod]
    fn from_integer_bytes(py: Python, bytes: &[u8]) -> Option<Self> {
        let rows = bytes.as_chunks::<8>().0.as_chunks::<3>().0.iter();
        py.detach(|| plain(rows.map(|row| row.map(Time::from_ne_bytes).into())))
    }

    #[staticmethod]
    fn from_table(py: Python, table: &Table, flags: Flags, plant: Option<&Plant>) -> PyResult<Vec<Self>> {
        let options = options_with(flags, plant)?;
        Ok(py.detach(|| table.0.instances(LABEL, &options)).map_err(raised)?.into_iter().map(Self).collect())
    }

    #[staticmethod]
    fn from_file(py: Python, path: PathBuf, flags: Flags, plant: Option<&Plant>) -> PyResult<Vec<Self>> {
        let options = options_with(flags, plant)?;
        Ok(py
            .detach(|| Source::open(&path)?.instances(&options))
            .map_err(raised)?
            .into_iter()
            .map(Self)
            .collect())
    }

    #[staticmethod]
    fn generate(py: Python, family: &str, jobs: usize, seed: u64) -> PyResult<Self> {
        if let Some(kind) = BookKind::named(family) {
            let book = py.detach(|| kind.generate(jobs, seed)).map_err(value_error)?;
            return Ok(Self(noidle_io::Instance::from_book(family, &book)));
        }
        let unknown = || {
            value_error(format!(
                "there is no family '{family}'; choose among {:?} and {:?}",
                Family::ALL,
                BookKind::ALL
            ))
        };
        let family = Family::named(family).ok_or_else(unknown)?;
        let problem = py.detach(|| family.generate(jobs, seed)).map_err(value_error)?;
        Ok(Self(noidle_io::Instance::new(family.name(), problem)))
    }

    #[staticmethod]
    fn restore(text: &str) -> PyResult<Self> {
        noidle_io::Instance::restore(text).map(Self).map_err(raised)
    }

    fn with_plant(&self, py: Python, flags: Flags, plant: &Plant) -> PyResult<Self> {
        let options = options_with(flags, Some(plant))?;
        py.detach(|| self.0.clone().with_plant(&options)).map(Self).map_err(raised)
    }

    fn store(&self) -> PyResult<String> {
        self.0.store().map_err(raised)
    }

    fn label(&self) -> &str {
        self.0.label()
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    fn account(&self, jobs: usize) -> Report {
        Report(self.0.account(jobs))
    }

    fn job_count(&self) -> usize {
        self.0.problem().job_count()
    }

    /// A job's name, its predecessors' names, its release, duration, delivery, due date and deadline, and its
    /// family, set-up, weight and rule at closing.
    fn job(&self, py: Python, index: usize) -> PyResult<(String, Vec<String>, Vec<Py<PyAny>>)> {
        let (instance, job) = (&self.0, self.0.problem().job(index));
        let date = |time: Option<Time>| time.map_or(noidle_io::Datum::Empty, |time| instance.moment(time));
        let times = [
            instance.moment(job.release),
            instance.number(job.duration),
            instance.number(job.delivery),
            date(job.due),
            date(job.deadline),
        ];
        let after =
            instance.problem().predecessors(index).map(|earlier| instance.job_name(earlier).into_owned());
        let times = times
            .into_iter()
            .chain(instance.traits(index))
            .map(|datum| to_python(py, datum))
            .collect::<PyResult<_>>()?;
        Ok((instance.job_name(index).into_owned(), after.collect(), times))
    }

    fn preemptive_bound(&self, py: Python, allow_idle: bool) -> PyResult<Py<PyAny>> {
        to_python(py, py.detach(|| self.0.preemptive_bound(mode(allow_idle))))
    }
}

#[pyclass(frozen, module = "noidle._native")]
pub struct Shop(pub ShopInstance);

#[pymethods]
impl Shop {
    #[staticmethod]
    fn from_table(table: &Table, flags: Flags) -> PyResult<Self> {
        table.0.flow_shop(LABEL, &read_options(flags)?).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn from_file(py: Python, path: PathBuf, kind: &str, flags: Flags) -> PyResult<Vec<Self>> {
        let (kind, options) = (kind.parse().map_err(raised)?, read_options(flags)?);
        Ok(py
            .detach(|| Source::open(&path)?.shops(kind, &options))
            .map_err(raised)?
            .into_iter()
            .map(Self)
            .collect())
    }

    /// For each job and operation, its `(machine, time)` choices, with machines numbered from 1.
    #[staticmethod]
    fn from_routes(mut routes: Vec<Vec<Vec<(usize, Time)>>>) -> PyResult<Self> {
        let mut count = 0;
        for (machine, _) in routes.iter_mut().flatten().flatten() {
            count = count.max(*machine);
            *machine = machine.checked_sub(1).ok_or_else(|| value_error("machines are numbered from 1"))?;
        }
        Ok(Self(ShopInstance::new(LABEL, noidle::shop::Shop::new(count, routes).map_err(value_error)?)))
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }
}
