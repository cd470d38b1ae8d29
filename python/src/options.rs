//! A call's keywords as a request to the library.

use std::ffi::OsString;
use std::fmt::Display;
use std::panic::resume_unwind;
use std::path::PathBuf;
use std::sync::Arc;

use metric_matching::job::{
    Command, Declaration, MOST_THREADS, Measure, Request, Type, declarations, declared,
};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::caller::Caller;
use crate::inputs;
use crate::threads::Plan;

/// Up to so many values, every job takes a few hundredths of a second at most.
const SMALL_INPUT: usize = 500;

pub struct Call {
    pub request: Request,

    pub plan: Plan,
}

impl Call {
    pub fn new(
        command: Command,
        options: &Bound<'_, PyDict>,
        caller: &Arc<Caller>,
    ) -> PyResult<Self> {
        let request = Request::new(command, inputs::input(&options.as_any().get_item("data")?)?);
        let mut call = Self { request, plan: Plan::default() };
        call.request.wanted.result = true;
        for (name, value) in options {
            call.set(command, &Keyword { name: name.extract()?, value }, caller)?;
        }
        let Request { input, other, network, forbid, .. } = &call.request;
        let all = [input].into_iter().chain(other).chain(network);
        let size = all.map(inputs::size).fold(0, usize::saturating_add);
        call.plan.is_small = size <= SMALL_INPUT && forbid.is_empty();
        Ok(call)
    }

    /// Only what no flag could hold has an arm of its own.
    fn set(&mut self, command: Command, it: &Keyword<'_>, caller: &Arc<Caller>) -> PyResult<()> {
        let request = &mut self.request;
        match it.name {
            "data" | "warn" | "progress" => {}
            "other" => request.other = Some(inputs::input(&it.value)?),
            "network" => request.network = Some(inputs::input(&it.value)?),
            "masses" => {
                request.masses =
                    it.value.try_iter()?.map(|it| inputs::input(&it?)).collect::<PyResult<_>>()?
            }
            "proof" => request.proof = Some(inputs::input(&it.value)?),
            "forbid" => {
                request.forbid = it
                    .value
                    .try_iter()?
                    .map(|it| inputs::forbidden(&it?))
                    .collect::<PyResult<_>>()?
            }
            "threads" => {
                let count = usize::try_from(it.as_a::<i128>("a whole number")?)
                    .ok()
                    .filter(|it| (1..=MOST_THREADS).contains(it));
                self.plan.threads = count
                    .ok_or_else(|| it.refusal(format!("give a number from 1 to {MOST_THREADS}")))?;
            }
            "measure" => {
                self.plan.calls_python = true;
                request.measure_by(measure(&it.value, Arc::clone(caller))?);
            }
            "certificate" if it.flag().is_ok() => request.wanted.certificate = it.flag()?,
            "header" if !it.flag()? => it.pass(request, "no_header", [OsString::new()])?,
            "sides" => {
                let (column, value): (OsString, Option<OsString>) = it.value.extract()?;
                it.pass(request, "sides", [column])?;
                it.pass(request, "first_side", value)?;
            }
            name => {
                let name = name.trim_end_matches('_');
                // `verify` is given again what a certificate cannot hold.
                let option =
                    [command, Command::Assign, Command::Solve, Command::Route, Command::Transport]
                        .into_iter()
                        .find_map(|it| declared(it, name));
                let option = option
                    .ok_or_else(|| PyTypeError::new_err(format!("there is no option {name}")))?;
                request.wanted.certificate |= name == "certificate";
                it.pass(request, option.key, it.texts(option)?)?;
            }
        }
        Ok(())
    }
}

/// From a function, the items that it takes, and whether it obeys the triangle inequality.
///
/// An exception unwinds the whole job at once, so that nothing is solved on made-up distances.
fn measure(parts: &Bound<'_, PyAny>, caller: Arc<Caller>) -> PyResult<Measure> {
    let (function, items, is_metric): (Py<PyAny>, Vec<Py<PyAny>>, bool) = parts.extract()?;
    let ask = move |py: Python<'_>, a: usize, b: usize| {
        caller.poll(py)?;
        let value = function.bind(py).call1((&items[a], &items[b]))?;
        value.extract::<f64>().map_err(|_| {
            PyTypeError::new_err(format!(
                "the metric gave {value:?} for rows {a} and {b}, and not a number"
            ))
        })
    };
    let distance = move |a, b| {
        Python::attach(|py| ask(py, a, b)).unwrap_or_else(|it| resume_unwind(Box::new(it)))
    };
    Ok(Measure { distance: Arc::new(distance), is_metric })
}

struct Keyword<'py> {
    name: &'py str,
    value: Bound<'py, PyAny>,
}

impl<'py> Keyword<'py> {
    /// Its values as a flag would have them, if they are of the option's type.
    fn texts(&self, option: &Declaration) -> PyResult<Vec<OsString>> {
        let (value, is_list) =
            (&self.value, declarations().iter().any(|it| it.0.key == option.key && it.1));
        let number = |value| Keyword { name: self.name, value }.as_a::<f64>("a number");
        let texts: Vec<String> = match option.takes {
            Type::Path => return Ok(vec![self.as_a::<PathBuf>("a path")?.into()]),
            Type::Flag => self.flag()?.then(String::new).into_iter().collect(),
            Type::Count(..) => vec![self.as_a::<i128>("a whole number")?.to_string()],
            Type::Number | Type::Positive => vec![format!("{:?}", number(value.clone())?)],
            Type::Lines => value
                .extract::<Vec<(usize, usize)>>()?
                .iter()
                .map(|it| format!("{}-{}", it.0, it.1))
                .collect(),
            Type::ColumnNumbers => {
                let all = value.extract::<Vec<(String, Bound<'_, PyAny>)>>()?.into_iter();
                let text = |(column, value): (String, Bound<'py, PyAny>)| match value
                    .extract::<String>()
                {
                    Ok(width) if width.ends_with("sd") => Ok(format!("{column}={width}")),
                    _ => Ok(format!("{column}={:?}", number(value)?)),
                };
                all.map(text).collect::<PyResult<_>>()?
            }
            _ if is_list => value
                .try_iter()?
                .map(|it| Keyword { name: self.name, value: it? }.as_a("a string"))
                .collect::<PyResult<_>>()?,
            Type::Size | Type::TextOrCount => match value.extract::<f64>() {
                Ok(_) => vec![value.str()?.to_string()],
                Err(_) => vec![self.as_a("a string or a whole number")?],
            },
            Type::Text | Type::OneOf(_) | Type::Column | Type::Columns | Type::Period => {
                vec![self.as_a("a string")?]
            }
        };
        Ok(texts.into_iter().map(Into::into).collect())
    }

    fn pass(
        &self,
        request: &mut Request,
        key: &str,
        values: impl IntoIterator<Item = OsString>,
    ) -> PyResult<()> {
        values
            .into_iter()
            .try_for_each(|value| request.set(key, &value).map_err(|it| self.refusal(it)))
    }

    fn as_a<T: FromPyObjectOwned<'py>>(&self, kind: &str) -> PyResult<T> {
        let Self { name, value } = self;
        value
            .extract()
            .map_err(|_| PyTypeError::new_err(format!("{name} must be {kind}, not {value:?}")))
    }

    fn refusal(&self, reason: impl Display) -> PyErr {
        PyValueError::new_err(format!("{}={:?}: {reason}", self.name, self.value))
    }

    fn flag(&self) -> PyResult<bool> {
        self.as_a("True or False")
    }
}
