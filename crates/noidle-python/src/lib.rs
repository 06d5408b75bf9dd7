//! The native half of the Python package: it converts values, and calls what the command line calls.

mod instance;
mod plant;
mod report;
mod request;
mod values;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `noidle` command and returns its exit code.
#[pyfunction]
fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| noidle_cli::run(arguments))
}

/// What a job's column with each of these headings would be read as.
#[pyfunction]
fn roles(headings: Vec<String>, flags: values::Flags) -> PyResult<Vec<Option<&'static str>>> {
    let options = values::read_options(flags)?;
    Ok(headings.iter().map(|heading| options.role_of(heading)).collect())
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<instance::Shop>()?;
    module.add_class::<plant::Plant>()?;
    module.add_class::<report::Report>()?;
    module.add_class::<request::Request>()?;
    module.add_class::<values::Table>()?;
    module.add_function(wrap_pyfunction!(roles, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)
}
