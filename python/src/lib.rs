//! The module `metric_matching._native`: glue between Python's values and the library's jobs.
//!
//! The package's Python code turns a user's objects into the few plain forms that `inputs` takes.
//! What they mean is decided by the library, as for a file.

mod answer;
mod caller;
mod drop_in;
mod inputs;
mod options;
mod threads;

use std::ffi::OsString;
use std::sync::Arc;

use metric_matching::data::ErrorKind;
use metric_matching::job::{self, Failure, FrontEnd};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::caller::Caller;
use crate::options::Call;

/// Runs the job of this name, and returns the fields of its answer.
#[pyfunction]
fn run<'py>(name: &str, options: &Bound<'py, PyDict>) -> PyResult<Bound<'py, PyDict>> {
    let py = options.py();
    let caller = Arc::new(Caller::new(options)?);
    let Call { request, proof, plan } = Call::new(name, options, &caller)?;
    let user: &dyn FrontEnd = &*caller;
    let work = || match (name, proof) {
        ("solve", _) => job::solve(request, user).map(Some),
        ("assign", _) => job::assign(request, user).map(Some),
        ("route", _) => job::route(request, user).map(Some),
        ("overlap", _) => job::overlap(request, user).map(Some),
        ("compare", _) => job::compare(request, user).map(Some),
        (_, Some(proof)) => job::verify(request, proof, user).map(Some),
        (_, None) => job::check_metric(request, user).map(|()| None),
    };
    match threads::run(py, plan, |py| caller.poll(py), work)? {
        Ok(answer) => {
            let fields = answer::to_dict(py, answer, plan)?;
            fields.set_item("summary", caller.finish(py)?)?;
            Ok(fields)
        }
        Err(failure) => {
            let error = exception(&failure, user);
            // What was assumed on the way often explains an error, but must not replace it.
            let _ = caller.warn(py);
            Err(error)
        }
    }
}

fn exception(failure: &Failure, user: &dyn FrontEnd) -> PyErr {
    match failure {
        Failure::Output(error) => {
            std::io::Error::new(error.source.kind(), error.to_string()).into()
        }
        Failure::Input(error) => {
            user.tell_all(error.notices());
            let message = error.worded(|name, value| user.spell(name, value));
            match error.kind() {
                ErrorKind::Unreadable => PyOSError::new_err(message),
                _ => PyValueError::new_err(message),
            }
        }
    }
}

/// Runs the command line, and returns its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| metric_matching::cli::run_with(arguments))
}

// The interpreter lock keeps `fork` away from the list of idle thread pools.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<answer::Picture>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(drop_in::assign_costs, module)?)?;
    module.add_function(wrap_pyfunction!(drop_in::match_edges, module)?)
}
