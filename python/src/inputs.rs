//! The plain forms in which the package's Python code hands over an input.
//!
//! Each is a tuple that starts with its kind. Arrays are aligned and in C order, which the Python code
//! sees to: `as_slice` would take one in Fortran order too, and give it column by column.

use metric_matching::job::{Cells, Forbidden, GraphData, Input};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;

pub fn input(form: &Bound<'_, PyAny>) -> PyResult<Input> {
    let content = form.get_item(1)?;
    Ok(match form.get_item(0)?.extract()? {
        "path" => Input::Path(content.extract()?),
        "bytes" => Input::Bytes(content.extract::<&[u8]>()?.into()),
        "texts" => Input::Texts(content.extract()?),
        "array" => {
            let array: PyReadonlyArray2<'_, f64> = content.extract()?;
            Input::Array(copied(array.as_slice()?)?, array.shape()[1])
        }
        "grid" => Input::Grid(vector(&content)?, form.get_item(2)?.extract()?),
        "singles" => {
            let array: PyReadonlyArray2<'_, f32> = content.extract()?;
            Input::Singles(copied(array.as_slice()?)?, array.shape()[1])
        }
        "frame" => {
            let column =
                |it: Bound<'_, PyAny>| Ok((it.get_item(0)?.extract()?, cells(&it.get_item(1)?)?));
            Input::Frame(content.try_iter()?.map(|it| column(it?)).collect::<PyResult<_>>()?)
        }
        "graph" => Input::Graph(graph(&content)?),
        other => return Err(unknown(other)),
    })
}

pub fn forbidden(form: &Bound<'_, PyAny>) -> PyResult<Forbidden> {
    Ok(match form.get_item(0)?.extract()? {
        "ids" => Forbidden::Ids(form.get_item(1)?.extract()?),
        "numbers" => Forbidden::Numbers(form.get_item(1)?.extract()?),
        _ => Forbidden::File(input(form)?),
    })
}

/// Roughly how many values an input has, and so how much work it is.
pub fn size(input: &Input) -> usize {
    let of_texts = |texts: &[String]| texts.iter().map(|it| it.len() + 1).sum();
    let of_cells = |cells: &Cells| match cells {
        Cells::Numbers(values) => values.len(),
        Cells::Written(texts) | Cells::Labels(texts) => of_texts(texts),
        Cells::Categories(_, codes) => codes.len(),
    };
    match input {
        Input::Path(_) => usize::MAX,
        Input::Bytes(bytes) => bytes.len(),
        Input::Frame(columns) => columns.iter().map(|it| of_cells(&it.1)).sum(),
        Input::Array(values, _) | Input::Grid(values, _) => values.len(),
        Input::Singles(values, _) => values.len(),
        Input::Texts(texts) => of_texts(texts),
        Input::Graph(graph) => graph.vertices + graph.ends.len(),
    }
}

fn cells(form: &Bound<'_, PyAny>) -> PyResult<Cells> {
    let content = form.get_item(1)?;
    Ok(match form.get_item(0)?.extract()? {
        "numbers" => Cells::Numbers(vector(&content)?),
        "written" => Cells::Written(content.extract()?),
        "labels" => Cells::Labels(content.extract()?),
        "categories" => Cells::Categories(content.extract()?, vector(&form.get_item(2)?)?),
        other => return Err(unknown(other)),
    })
}

fn graph(parts: &Bound<'_, PyAny>) -> PyResult<GraphData> {
    let ends: PyReadonlyArray2<'_, isize> = parts.getattr("ends")?.extract()?;
    let (ends, _) = ends.as_slice()?.as_chunks();
    Ok(GraphData {
        vertices: parts.getattr("vertices")?.extract()?,
        names: parts.getattr("names")?.extract()?,
        ends: ends.iter().map(|&[a, b]| (a as usize, b as usize)).collect(),
        weights: vector(&parts.getattr("weights")?)?,
        is_directed: parts.getattr("is_directed")?.extract()?,
        first_len: parts.getattr("first_len")?.extract()?,
        capacities: parts.getattr("capacities")?.extract()?,
        required: parts.getattr("required")?.extract()?,
        places: parts.getattr("places")?.extract()?,
        bends: parts.getattr("bends")?.extract()?,
        is_on_earth: parts.getattr("is_on_earth")?.extract()?,
    })
}

fn vector<T: numpy::Element + Copy>(array: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    copied(array.extract::<PyReadonlyArray1<'_, T>>()?.as_slice()?)
}

/// The job keeps its own copy, which no other Python thread can change under it.
fn copied<T: Copy>(values: &[T]) -> PyResult<Vec<T>> {
    let mut copy = Vec::new();
    copy.try_reserve_exact(values.len()).map_err(|it| PyMemoryError::new_err(it.to_string()))?;
    copy.extend_from_slice(values);
    Ok(copy)
}

fn unknown(kind: &str) -> PyErr {
    PyValueError::new_err(format!("no input has the kind {kind:?}"))
}
