//! A call's keywords as a request to the library.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::panic::resume_unwind;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use metric_matching::Objective;
use metric_matching::data::ReadOptions;
use metric_matching::intersection::Solver;
use metric_matching::job::{Arms, Input, MOST_THREADS, Measure, Request, parse_size};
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
    /// For `verify`.
    pub proof: Option<Input>,
    pub plan: Plan,
}

impl Call {
    pub fn new(job: &str, options: &Bound<'_, PyDict>, caller: &Arc<Caller>) -> PyResult<Self> {
        let request = Request::new(inputs::input(&options.as_any().get_item("data")?)?);
        let mut call = Self { request, proof: None, plan: Plan::default() };
        call.request.outputs.keeps_result = true;
        for (name, value) in options {
            call.set(job, &Keyword { name: name.extract()?, value }, caller)?;
        }
        let Request { input, other, network, exact, .. } = &call.request;
        let all = [input].into_iter().chain(other).chain(network);
        let size = all.map(inputs::size).fold(0, usize::saturating_add);
        call.plan.is_small = size <= SMALL_INPUT && exact.forbid.is_empty();
        Ok(call)
    }

    fn set(&mut self, job: &str, it: &Keyword<'_>, caller: &Arc<Caller>) -> PyResult<()> {
        let request = &mut self.request;
        let Request { exact, tuning, outputs, .. } = request;
        match it.name {
            "data" | "warn" | "progress" => {}
            "other" => request.other = Some(inputs::input(&it.value)?),
            "network" => request.network = Some(inputs::input(&it.value)?),
            "network_columns" => request.network_columns = it.value.extract()?,
            "proof" => self.proof = Some(inputs::input(&it.value)?),
            "threads" => self.plan.threads = it.count_within(1..=MOST_THREADS)?,
            "measure" => {
                self.plan.calls_python = true;
                request.measure_by(measure(&it.value, Arc::clone(caller))?);
            }
            "algorithm" if job == "overlap" => {
                let solvers = [Solver::Combinatorial, Solver::Algebraic];
                request.solver = it.among(solvers.map(|it| (it.name(), it)))?;
            }
            "algorithm" if job == "compare" => {
                let parse = |value| Keyword { name: it.name, value }.parsed();
                request.algorithms =
                    it.value.try_iter()?.map(|it| parse(it?)).collect::<PyResult<_>>()?;
            }
            "algorithm" => request.algorithms = vec![it.parsed()?],
            "arms" if it.text().is_ok_and(|it| it == "random") => request.arms = Some(Arms::Random),
            "arms" => request.arms = Some(Arms::Seeded(it.seed()?)),
            "within" => request.within = Some(it.non_negative()?),
            "from_" => request.ends[0] = Some(it.text()?),
            "to" => request.ends[1] = Some(it.text()?),

            "leave_out" => exact.leave_out = it.count()?,
            "max_distance" => exact.max_distance = Some(it.non_negative()?),
            "forbid" => {
                exact.forbid = it
                    .value
                    .try_iter()?
                    .map(|it| inputs::forbidden(&it?))
                    .collect::<PyResult<_>>()?;
            }
            "forbid_columns" => exact.forbid_columns = it.value.extract()?,
            "unpaired_cost" => exact.unpaired_cost = Some(it.non_negative()?),
            "maximize" => exact.maximize = it.flag()?,
            "objective" => {
                exact.objective =
                    it.among([("total", Objective::Total), ("bottleneck", Objective::Bottleneck)])?;
            }
            "gap" => exact.gap = Some(it.non_negative()?),
            "time_limit" => {
                exact.time_limit =
                    Some(Duration::try_from_secs_f64(it.non_negative()?).unwrap_or(Duration::MAX));
            }

            "polish" => tuning.polish = it.flag()?,
            "rounds" => tuning.rounds = Some(it.count()?),
            "preset" => tuning.preset = Some(it.count()?),
            "cutoff" => tuning.cutoff = Some(it.count()?),
            "neighbor_form" => tuning.neighbor_form = it.flag()?,
            "levels" => tuning.levels = Some(it.count()?),
            "epsilon" => tuning.epsilon = Some(it.non_negative()?),
            "memory_budget" => {
                let size = parse_size(it.value.str()?.to_str()?);
                tuning.memory_budget = Some(size.map_err(|reason| it.refusal(reason))?);
            }

            "format" => outputs.format = Some(it.parsed()?),
            "output" => outputs.result = Some(it.as_a("a path")?),
            "svg" => outputs.svg = Some(it.as_a("a path")?),
            "balance" | "gpx" => outputs.extra = Some(it.as_a("a path")?),
            "certificate" => match it.flag() {
                Ok(is_wanted) => outputs.keeps_certificate = is_wanted,
                Err(_) => {
                    (outputs.certificate, outputs.keeps_certificate) =
                        (Some(it.as_a("True or a path")?), true)
                }
            },
            _ => request.reading = with_reading(std::mem::take(&mut request.reading), it)?,
        }
        Ok(())
    }
}

/// Columns come as the names that the library knows them by.
fn with_reading(options: ReadOptions, it: &Keyword<'_>) -> PyResult<ReadOptions> {
    let names = || it.value.extract::<Vec<String>>();
    let numbered = || {
        let number =
            |(column, value)| Ok((column, Keyword { name: it.name, value }.non_negative()?));
        let all: Vec<(String, Bound<'_, PyAny>)> = it.value.extract()?;
        all.into_iter().map(number).collect::<PyResult<Vec<_>>>()
    };
    Ok(match it.name {
        "metric" => options.metric(it.parsed()?),
        "id" => options.id(it.text()?),
        "columns" => options.columns(names()?),
        "input" => options.input(it.parsed()?),
        "shape" => options.shape(it.parsed()?),
        "symmetrize" => options.symmetrize(it.parsed()?),
        "standardize" if it.flag()? => options.standardize(),
        "standardize" => options,
        "weights" => options.weights(numbered()?),
        "power" => options.power(it.as_a("a number")?),
        "missing" => options.missing(it.parsed()?),
        "seed" => options.seed(it.seed()?),
        "group" => names()?.into_iter().fold(options, ReadOptions::group),
        "apart" => names()?.into_iter().fold(options, ReadOptions::apart),
        "caliper" => numbered()?.into_iter().fold(options, |all, it| all.caliper(it.0, it.1)),
        "sides" => {
            let (column, value): (String, Option<String>) = it.value.extract()?;
            options.sides(column, value.as_deref())
        }
        "ratio" => options.ratio(it.count_within(1..=u32::MAX as usize)?),
        "capacity" => options.capacity(it.text()?),
        "required" => options.required(it.text()?),
        "listed" => options.listed(it.parsed()?),
        "sheet" => options.sheet(it.value.str()?.to_str()?),
        "header" if it.flag()? => options.header(),
        "header" => options.no_header(),
        "delimiter" => options.delimiter(it.parsed()?),
        "decimal" => options.decimal(it.parsed()?),
        "encoding" => options.encoding(it.text()?),
        "skip_lines" => {
            let runs: Vec<(usize, usize)> = it.value.extract()?;
            runs.into_iter().fold(options, |all, (first, last)| all.skip_lines(first..=last))
        }
        unknown => return Err(PyTypeError::new_err(format!("there is no option {unknown}"))),
    })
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

    fn text(&self) -> PyResult<String> {
        self.as_a("a string")
    }

    fn parsed<T: FromStr<Err: Display>>(&self) -> PyResult<T> {
        self.text()?.parse().map_err(|error: T::Err| {
            // The library's errors start with the option's name, and so does a refusal.
            let (reason, name) = (error.to_string(), format!("{}: ", self.name));
            self.refusal(reason.strip_prefix(&name).unwrap_or(&reason))
        })
    }

    fn among<T: Copy>(&self, choices: [(&str, T); 2]) -> PyResult<T> {
        let (text, [(first, _), (second, _)]) = (self.text()?, choices);
        let chosen = choices.iter().find(|it| it.0 == text).map(|it| it.1);
        chosen.ok_or_else(|| self.refusal(format!("choose {first} or {second}")))
    }

    fn non_negative(&self) -> PyResult<f64> {
        let number = Some(self.as_a::<f64>("a number")?).filter(|it| it.is_finite() && *it >= 0.0);
        number.ok_or_else(|| self.refusal("give a finite number of at least 0"))
    }

    fn seed(&self) -> PyResult<u64> {
        let number = u64::try_from(self.as_a::<i128>("a whole number")?);
        number.map_err(|_| self.refusal("give a whole number of at least 0, below 2**64"))
    }

    fn count(&self) -> PyResult<usize> {
        Ok(usize::try_from(self.seed()?).unwrap_or(usize::MAX))
    }

    fn count_within(&self, range: RangeInclusive<usize>) -> PyResult<usize> {
        let count = Some(self.count()?).filter(|it| range.contains(it));
        count.ok_or_else(|| {
            self.refusal(format!("give a number from {} to {}", range.start(), range.end()))
        })
    }
}
