//! Distance matrices: the full square or one triangle.

mod crosstable;
mod grid;

use metric_matching::space::DistanceMatrix;

use self::grid::Grid;
use super::dataset::{Dataset, Items};
use super::error::{InputError, Result};
use super::limits::MATRIX_ROWS;
use super::options::{InputKind, ReadOptions};
use super::table::{Sheet, Table};

/// Whether mirrored cells are equal, up to the noise of computing them twice.
pub fn mirror_agrees(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs())
}

/// A square of cells, some of which may be blank.
pub trait Square {
    fn len(&self) -> usize;

    fn cell(&self, row: usize, column: usize) -> Option<f64>;

    /// Where the user finds a cell.
    fn place(&self, row: usize, column: usize) -> String;

    fn fault(&self, row: usize, column: usize, cause: String) -> InputError {
        InputError::new(format!("{}: {cause}", self.place(row, column)))
    }
}

/// Reads delimited text as distances, if the user says so or it evidently holds them.
pub fn read_sheet(
    sheet: &Sheet<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Option<Result<Dataset>> {
    let grid = match options.input {
        Some(_) => Some(Grid::new(sheet, options)),
        None => Grid::detect(sheet, options).map(Ok),
    };
    let mut grid_notes = Vec::new();
    let by_place = grid.map(|grid| grid?.into_dataset(&mut grid_notes));
    if !matches!(by_place, Some(Ok(_))) {
        let mut table_notes = Vec::new();
        let table = Table::new(sheet.clone(), options, &mut table_notes).ok();
        if let Some(by_name) = table.and_then(|it| crosstable::read(&it, &mut table_notes)) {
            notes.extend(table_notes);
            return Some(by_name);
        }
    }
    notes.extend(grid_notes);
    by_place
}

/// Every `(a, b)` with `a < b`.
fn above_diagonal(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len).flat_map(|b| (0..b).map(move |a| (a, b)))
}

/// Whether the numbers alone show distances rather than a few points in as many dimensions.
pub fn seems_distances(square: &impl Square) -> bool {
    let len = square.len();
    if len < 3 || (0..len).any(|at| square.cell(at, at).is_some_and(|value| value != 0.0)) {
        return false;
    }
    let (mut mirrored, mut upper, mut lower, mut pairs) = (0, 0, 0, 0);
    for (a, b) in above_diagonal(len.min(200)) {
        let [above, below] = [square.cell(a, b), square.cell(b, a)].map(|it| it.unwrap_or(0.0));
        mirrored += usize::from(above != 0.0 && mirror_agrees(above, below));
        upper += usize::from(above > 0.0);
        lower += usize::from(below > 0.0);
        pairs += 1;
    }
    let is_blank = |a, b| square.cell(a, b).is_none();
    let has_blank_half = above_diagonal(len).all(|(a, b)| is_blank(a, b))
        || above_diagonal(len).all(|(a, b)| is_blank(b, a));
    has_blank_half || mirrored * 2 >= pairs || (len > 3 && upper.max(lower) == pairs)
}

pub fn read(square: &impl Square, notes: &mut Vec<String>) -> Result<Dataset> {
    let len = square.len();
    MATRIX_ROWS.check(len)?;
    // `numpy.triu` and its like fill the unused half with zeros.
    let is_used = |a, b| square.cell(a, b).is_some_and(|value| value != 0.0);
    let uses_upper = above_diagonal(len).any(|(a, b)| is_used(a, b));
    let uses_lower = above_diagonal(len).any(|(a, b)| is_used(b, a));
    let is_upper = uses_upper || (!uses_lower && len > 1 && square.cell(0, 1).is_some());
    let is_full = uses_upper && uses_lower;
    let distance = |a: usize, b: usize| match square.cell(a, b) {
        Some(value) if value >= 0.0 => Ok(value),
        Some(value) => Err(square.fault(a, b, format!("the distance {value} is negative"))),
        None => Err(square.fault(a, b, "the distance is missing".into())),
    };
    let given = |a, b| if is_upper { distance(a, b) } else { distance(b, a) };
    for (a, b) in above_diagonal(len) {
        let value = given(a, b)?;
        let mirror = if is_full { distance(b, a)? } else { value };
        if !mirror_agrees(value, mirror) {
            let cause = format!(
                "it is {mirror}, but its mirror image at {} is {value}",
                square.place(a, b)
            );
            return Err(square.fault(b, a, cause).advise("a distance matrix must be symmetric"));
        }
    }
    if let Some(at) = (0..len).find(|&at| is_used(at, at)) {
        let name = square.place(at, at);
        notes
            .push(format!("the diagonal is ignored, but is not 0 at {name}: are these distances?"));
    }
    let matrix = DistanceMatrix::from_fn(len, |a, b| given(a, b).unwrap_or(f64::NAN))?;
    let part = match (uses_upper == uses_lower, is_upper) {
        (true, _) => "a distance matrix",
        (false, true) => "the upper triangle of a distance matrix",
        (false, false) => "the lower triangle of a distance matrix",
    };
    Ok(Dataset::new(InputKind::Matrix, Items::Matrix(matrix), part))
}
