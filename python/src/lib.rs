//! The module `metric_matching._native`: glue between Python's values and the library's jobs.
//!
//! The package's Python code turns a user's objects into the few plain forms that `inputs` takes.
//! What they mean is decided by the library, as for a file.

mod answer;
mod caller;
mod dense;
mod drop_in;
mod inputs;
mod options;
mod threads;

use std::ffi::OsString;
use std::sync::Arc;

use metric_matching::data::ErrorKind;
use metric_matching::job::{self, Command, Failure, FrontEnd, Type};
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
    let Call { request, plan } = Call::new(command_named(name)?, options, &caller)?;
    let user: &dyn FrontEnd = &*caller;
    let work = || job::run(request, user);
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

fn command_named(name: &str) -> PyResult<Command> {
    Ok(match name {
        "solve" => Command::Solve,
        "assign" => Command::Assign,
        "transport" => Command::Transport,
        "route" => Command::Route,
        "overlap" => Command::Overlap,
        "compare" => Command::Compare,
        "verify" => Command::Verify,
        "check_metric" => Command::CheckMetric,
        _ => return Err(PyValueError::new_err(format!("there is no job {name}"))),
    })
}

/// An option's name, the name of its type, any choices, and its help.
type Declared = (&'static str, String, Vec<&'static str>, &'static str);

/// The options of a job.
#[pyfunction]
fn declared(name: &str) -> PyResult<Vec<Declared>> {
    let command = command_named(name)?;
    let own = job::declarations().iter().map(|it| it.0).filter(|it| it.commands.contains(&command));
    let describe = |option: &job::Declaration| {
        let kind = format!("{:?}", option.takes).split('(').take(1).collect();
        let choices = if let Type::OneOf(all) = option.takes { all } else { &[] };
        (option.name, kind, choices.iter().map(|it| it.0).collect(), option.wording(command).1)
    };
    Ok(own.map(describe).collect())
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
    module.add("CODES", job::CODES)?;
    module.add_class::<answer::Picture>()?;
    module.add_class::<answer::Tables>()?;
    module.add_function(wrap_pyfunction!(answer::weigh, module)?)?;
    module.add_function(wrap_pyfunction!(declared, module)?)?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)?;
    module.add_function(wrap_pyfunction!(dense::assign_small, module)?)?;
    module.add_function(wrap_pyfunction!(dense::assign_dense, module)?)?;
    module.add_function(wrap_pyfunction!(drop_in::assign_costs, module)?)?;
    module.add_function(wrap_pyfunction!(drop_in::transport_costs, module)?)?;
    module.add_function(wrap_pyfunction!(drop_in::assign_edges, module)?)?;
    module.add_function(wrap_pyfunction!(drop_in::match_edges, module)?)
}
