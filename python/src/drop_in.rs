//! The solvers on bare costs, for the functions that stand in for SciPy's and NetworkX's.
//!
//! Those for pairs return the pairs, their total, and the bound that is proved on it.

use metric_matching::assignment::{Masses, Sides};
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::job::matcher_in_row_order;
use numpy::{
    PyArray2, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods, ToPyArray,
};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::indexes;
use crate::threads::{self, Plan};

/// Up to so many costs, a solve takes a few milliseconds.
const FEW_COSTS: usize = 5000;
const FEW_COSTS_OF_A_TRANSPORT: usize = 100_000;

type Solved<'py> = (Bound<'py, PyArray2<isize>>, f64, f64);

/// The most pairs of a row and a column, at the least total.
///
/// The table is read in place and without the interpreter lock, so no other thread may hold it.
#[pyfunction]
pub fn assign_costs<'py>(
    py: Python<'py>,
    costs: PyReadonlyArray2<'py, f64>,
) -> PyResult<Solved<'py>> {
    let (cells, rows, columns) = (costs.as_slice()?, costs.shape()[0], costs.shape()[1]);
    solve(py, cells.len(), || {
        let found = matcher_in_row_order().assign(&Sides::of_costs(cells, rows, columns)?)?;
        Ok((found.pairs().to_vec(), found.weight(), found.lower_bound()))
    })
}

/// The same, where only the pairs in `ends` are allowed: each is a row and a column.
#[pyfunction]
pub fn assign_edges<'py>(
    py: Python<'py>,
    rows: usize,
    columns: usize,
    ends: PyReadonlyArray2<'py, isize>,
    costs: PyReadonlyArray1<'py, f64>,
) -> PyResult<Solved<'py>> {
    let ends = ends.as_slice()?.as_chunks().0.iter().zip(costs.as_slice()?);
    let edge = |(&[a, b], &cost): (&[isize; 2], &f64)| {
        Edge::new(a as usize, rows.saturating_add(b as usize), cost)
    };
    let (edges, vertices): (Vec<Edge>, _) =
        (ends.map(edge).collect(), rows.saturating_add(columns));
    solve(py, vertices.saturating_add(edges.len()), || {
        let arena = Bump::new();
        let graph = Graph::new_in(&arena, vertices, &edges)?;
        let found = matcher_in_row_order().assign(&Sides::of_graph(&graph, rows)?)?;
        Ok((found.pairs().to_vec(), found.weight(), found.lower_bound()))
    })
}

/// The lightest matching of a graph without loops: among those with the most pairs, or of any size.
#[pyfunction]
pub fn match_edges<'py>(
    py: Python<'py>,
    vertices: usize,
    ends: PyReadonlyArray2<'py, isize>,
    weights: PyReadonlyArray1<'py, f64>,
    is_any_size: bool,
) -> PyResult<Solved<'py>> {
    let ends = ends.as_slice()?.as_chunks().0.iter().zip(weights.as_slice()?);
    let edges: Vec<Edge> =
        ends.map(|(&[a, b], &weight)| Edge::new(a as usize, b as usize, weight)).collect();
    solve(py, vertices + edges.len(), || {
        let (arena, matcher) = (Bump::new(), matcher_in_row_order());
        let matcher = if is_any_size { matcher.unpaired_cost(0.0) } else { matcher };
        let found = matcher.solve_graph(&Graph::new_in(&arena, vertices, &edges)?)?;
        Ok((found.pairs().to_vec(), found.weight(), found.lower_bound()))
    })
}

/// A transport over a table, which is read as by [`assign_costs`]: the cells that carry mass, their amounts,
/// the total, the duals of both sets, the mass that moves, and whether the total is proved least.
#[pyfunction]
pub fn transport_costs<'py>(
    costs: PyReadonlyArray2<'py, f64>,
    first: PyReadonlyArray1<'py, f64>,
    second: PyReadonlyArray1<'py, f64>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, cells, rows, columns) =
        (costs.py(), costs.as_slice()?, costs.shape()[0], costs.shape()[1]);
    let masses = Masses::new(first.as_slice()?.iter().copied(), second.as_slice()?.iter().copied());
    let work =
        || matcher_in_row_order().transport(&Sides::of_costs(cells, rows, columns)?, &masses);
    let plan = Plan { is_small: cells.len() <= FEW_COSTS_OF_A_TRANSPORT, ..Plan::default() };
    let found = threads::run(py, plan, |py| py.check_signals(), work)?
        .map_err(|it| PyValueError::new_err(it.to_string()))?;
    let used = indexes(py, found.pairs().iter().map(|&(a, b)| a * columns + b));
    let duals = found.duals().map(|it| it.map(|it| it.to_pyarray(py)));
    (used, found.amounts().to_pyarray(py), found.weight(), duals, found.moved(), found.is_optimal())
        .into_bound_py_any(py)
}

fn solve(
    py: Python<'_>,
    size: usize,
    work: impl FnOnce() -> metric_matching::Result<(Vec<(usize, usize)>, f64, f64)> + Send,
) -> PyResult<Solved<'_>> {
    let plan = Plan { is_small: size <= FEW_COSTS, ..Plan::default() };
    let outcome = threads::run(py, plan, |py| py.check_signals(), work)?;
    let (pairs, weight, bound) = outcome.map_err(|it| PyValueError::new_err(it.to_string()))?;
    let rows = indexes(py, pairs.iter().flat_map(|&(a, b)| [a, b]));
    Ok((rows.reshape([pairs.len(), 2])?, weight, bound))
}
