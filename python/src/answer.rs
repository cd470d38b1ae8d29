//! A job's answer as Python values.

use metric_matching::job::{self, Answer, Value};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray2, ToPyArray};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::threads::{self, Plan};

/// Keeps an input and its result, to draw them on demand.
#[pyclass(frozen, module = "metric_matching._native")]
pub struct Picture(job::Picture, Plan);

#[pymethods]
impl Picture {
    /// The text of an SVG file.
    fn draw(&self, py: Python<'_>) -> PyResult<String> {
        threads::run(py, self.1, |py| py.check_signals(), || self.0.draw())
    }
}

/// The same, to write the tables of a study.
#[pyclass(frozen, module = "metric_matching._native")]
pub struct Tables(job::Tables, Plan);

#[pymethods]
impl Tables {
    /// The text of a CSV file.
    fn write(&self, py: Python<'_>, name: &str, estimand: Option<&str>) -> PyResult<String> {
        threads::run(py, self.1, |py| py.check_signals(), || self.0.write(name, estimand))?
            .map_err(PyValueError::new_err)
    }
}

/// The weights of each set, and the subclass of each pair if there are subclasses.
#[pyfunction]
pub fn weigh<'py>(
    pairs: PyReadonlyArray2<'py, isize>,
    lens: [usize; 2],
    has_subclasses: bool,
    estimand: &str,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, rows) = (pairs.py(), pairs.as_array());
    let pair = |row: numpy::ndarray::ArrayView1<'_, isize>| {
        let end = |set: usize| usize::try_from(*row.get(set)?).ok().filter(|&it| it < lens[set]);
        end(0)
            .zip(end(1))
            .ok_or_else(|| PyValueError::new_err("the pairs are no longer those that were found"))
    };
    let pairs = rows.outer_iter().map(pair).collect::<PyResult<Vec<_>>>()?;
    let found =
        job::weigh(&pairs, lens, has_subclasses, estimand).map_err(PyValueError::new_err)?;
    let subclasses = found.subclasses().map(|it| indexes(py, it.iter().copied()));
    (found.first().to_pyarray(py), found.second().to_pyarray(py), subclasses).into_bound_py_any(py)
}

pub fn to_dict(py: Python<'_>, answer: Option<Answer>, plan: Plan) -> PyResult<Bound<'_, PyDict>> {
    let dict = PyDict::new(py);
    if let Some(Answer { fields, picture, tables }) = answer {
        fields
            .into_iter()
            .try_for_each(|(name, value)| dict.set_item(name, to_python(py, value)?))?;
        let plan = Plan { calls_python: false, ..plan };
        dict.set_item("_picture", Picture(picture, plan))?;
        tables.map_or(Ok(()), |it| dict.set_item("_tables", Tables(it, plan)))?;
    }
    Ok(dict)
}

fn to_python(py: Python<'_>, value: Value) -> PyResult<Bound<'_, PyAny>> {
    match value {
        Value::Flag(flag) => flag.into_bound_py_any(py),
        Value::Count(count) => count.into_bound_py_any(py),
        Value::Number(number) => number.into_bound_py_any(py),
        Value::Text(text) => text.into_bound_py_any(py),
        Value::Texts(texts) => texts.into_bound_py_any(py),
        Value::Numbers(numbers) => Ok(numbers.into_pyarray(py).into_any()),
        Value::Indexes(all) => Ok(indexes(py, all).into_any()),
        Value::Rows(all, width) => {
            let shape = [all.len() / width, width];
            Ok(indexes(py, all).reshape(shape)?.into_any())
        }
        Value::Json(text) => py.import("json")?.call_method1("loads", (text,)),
    }
}

/// Signed, as NumPy's own indexes are.
pub fn indexes(py: Python<'_>, all: impl IntoIterator<Item = usize>) -> Bound<'_, PyArray1<isize>> {
    all.into_iter().map(|index| index as isize).collect::<Vec<_>>().into_pyarray(py)
}
