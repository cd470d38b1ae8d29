//! A job's answer as Python values.

use metric_matching::job::{self, Answer, Value};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::IntoPyObjectExt;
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

pub fn to_dict(py: Python<'_>, answer: Option<Answer>, plan: Plan) -> PyResult<Bound<'_, PyDict>> {
    let dict = PyDict::new(py);
    if let Some(Answer { fields, picture }) = answer {
        fields
            .into_iter()
            .try_for_each(|(name, value)| dict.set_item(name, to_python(py, value)?))?;
        dict.set_item("_picture", Picture(picture, Plan { calls_python: false, ..plan }))?;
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
