//! The short way from a NumPy table to the dense solver, where a call may take only a microsecond.
//!
//! Each function returns the rows, in order, and the column of each; or `None` if it leaves the table
//! to a longer way.

use metric_matching::job::{Dense, DenseOutcome};
use numpy::prelude::*;
use numpy::{Element, PyArray1, PyArray2, PyReadonlyArray2, PyUntypedArray};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::answer::indexes;
use crate::threads::{self, Plan};

/// Up to so many costs, a solve is over within a millisecond, and so keeps the interpreter lock.
const SMALL_COSTS: usize = 10_000;
/// Up to so many readings of a cost, about a tenth of a second, Ctrl-C can wait for the end.
const BRIEF_READINGS: u64 = 400_000_000;
/// From so many rows on, the general solver is faster where searches are long. It gets a table once they
/// have read each cost so often, which takes about as long as it will.
const FEWEST_ROWS_WITH_BUDGET: usize = 2500;
const READINGS_PER_COST: u64 = 32;

type Assigned<'py> = Option<(Bound<'py, PyArray1<isize>>, Bound<'py, PyArray1<isize>>)>;

/// For whatever the user gave, if it is a small contiguous array of one of the usual types.
#[pyfunction]
pub fn assign_small<'py>(
    costs: &Bound<'py, PyAny>,
    maximize: &Bound<'py, PyAny>,
) -> PyResult<Assigned<'py>> {
    let Ok(array) = costs.cast::<PyUntypedArray>() else { return Ok(None) };
    let &[rows, columns] = array.shape() else { return Ok(None) };
    if !(1..=SMALL_COSTS).contains(&(rows * columns)) {
        return Ok(None);
    }
    let (shape, maximize) = (Shape::of(array), maximize.is_truthy()?);
    let solve = |cells: &[f64], is_whole| shape.dense(cells, maximize, is_whole).solve();
    let outcome = if let Ok(table) = costs.cast::<PyArray2<f64>>() {
        match table.try_readonly()?.as_slice() {
            Ok(cells) if shape.is_in_order => Some(solve(cells, false)),
            _ => shape.copy(table, |it| it).map(|cells| solve(&cells, false)),
        }
    } else if let Ok(table) = costs.cast::<PyArray2<f32>>() {
        shape.copy(table, f64::from).map(|cells| solve(&cells, false))
    } else if let Ok(table) = costs.cast::<PyArray2<i64>>() {
        shape.copy(table, |it| it as f64).map(|cells| solve(&cells, true))
    } else if let Ok(table) = costs.cast::<PyArray2<i32>>() {
        shape.copy(table, f64::from).map(|cells| solve(&cells, true))
    } else {
        None
    };
    shape.answer(costs.py(), outcome.unwrap_or(DenseOutcome::Declined))
}

/// For a table that is contiguous along its longer side, or by rows if it is square.
///
/// It is read in place and without the interpreter lock, so no other thread may hold it.
#[pyfunction]
pub fn assign_dense<'py>(
    py: Python<'py>,
    costs: PyReadonlyArray2<'py, f64>,
    maximize: bool,
    is_whole: bool,
) -> PyResult<Assigned<'py>> {
    let shape = Shape::of(costs.as_untyped());
    let (true, Ok(cells)) = (shape.is_in_order, costs.as_slice()) else { return Ok(None) };
    let dense = shape.dense(cells, maximize, is_whole);
    let most_readings = (cells.len() as u64).saturating_mul(shape.short as u64) / 2;
    let plan = Plan { is_small: most_readings <= BRIEF_READINGS, ..Plan::default() };
    shape.answer(py, threads::run(py, plan, |py| py.check_signals(), || dense.solve())?)
}

/// How a table maps to the solver's, whose rows are the shorter side.
struct Shape {
    short: usize,
    long: usize,
    is_tall: bool,
    /// Whether the cells lie in memory as the solver reads them.
    is_in_order: bool,
}

impl Shape {
    fn of(table: &Bound<'_, PyUntypedArray>) -> Self {
        let (rows, columns) = (table.shape()[0], table.shape()[1]);
        let is_tall = rows > columns;
        let is_in_order =
            if is_tall { table.is_fortran_contiguous() } else { table.is_c_contiguous() };
        Self { short: rows.min(columns), long: rows.max(columns), is_tall, is_in_order }
    }

    /// The cells as floats, in the solver's order, if they are contiguous in either order.
    fn copy<T: Element + Copy>(
        &self,
        table: &Bound<'_, PyArray2<T>>,
        float: impl Fn(T) -> f64,
    ) -> Option<Vec<f64>> {
        let table = table.try_readonly().ok()?;
        let cells = table.as_slice().ok()?;
        if self.is_in_order {
            return Some(cells.iter().map(|&it| float(it)).collect());
        }
        let mut copy = Vec::with_capacity(cells.len());
        for row in 0..self.short {
            copy.extend(cells.chunks_exact(self.short).map(|column| float(column[row])));
        }
        Some(copy)
    }

    fn dense<'a>(&self, costs: &'a [f64], maximize: bool, is_whole: bool) -> Dense<'a> {
        let is_large = self.short >= FEWEST_ROWS_WITH_BUDGET;
        let budget = if is_large { READINGS_PER_COST * costs.len() as u64 } else { u64::MAX };
        Dense { costs, columns: self.long, maximize, is_whole, budget }
    }

    fn answer<'py>(&self, py: Python<'py>, outcome: DenseOutcome) -> PyResult<Assigned<'py>> {
        match outcome {
            DenseOutcome::Optimal(rows) if self.is_tall => {
                let mut pairs: Vec<(usize, usize)> = rows.into_iter().zip(0..).collect();
                pairs.sort_unstable_by_key(|pair| pair.0);
                let (rows, columns) = (pairs.iter().map(|it| it.0), pairs.iter().map(|it| it.1));
                Ok(Some((indexes(py, rows), indexes(py, columns))))
            }
            DenseOutcome::Optimal(columns) => {
                Ok(Some((indexes(py, 0..self.short), indexes(py, columns))))
            }
            DenseOutcome::Infeasible => Err(PyValueError::new_err("cost matrix is infeasible")),
            DenseOutcome::Declined => Ok(None),
        }
    }
}
