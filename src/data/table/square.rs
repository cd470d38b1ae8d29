//! A square of cells that may be distances, wherever they are kept.

use super::frame::Table;
use super::rows::Rows;
use crate::data::message::{InputError, Result};

/// A cell in which nothing is written.
pub(crate) const BLANK: f64 = f64::NAN;
/// A cell such as `Inf` or `NA`, which says that the pair has no distance.
pub(crate) const GAP: f64 = f64::INFINITY;

/// The rows that the evidence on a square is taken from.
pub(crate) const TELLING_ROWS: usize = 200;
/// The share by which two computations of one distance differ in single precision.
const ROUNDING: f64 = 1e-6;
/// The same for a distance of 0, where a square root magnifies the noise.
const ROUNDING_AT_ZERO: f64 = 2e-3;

/// A square of cells.
pub(crate) trait Square {
    fn len(&self) -> usize;

    /// A number, [`BLANK`] or [`GAP`].
    fn cell(&self, row: usize, column: usize) -> f64;

    /// Where the user finds a cell.
    fn place(&self, row: usize, column: usize) -> String;

    fn fault(&self, row: usize, column: usize, cause: String) -> InputError {
        InputError::new(format!("{}: {cause}", self.place(row, column)))
    }
}

/// Whether mirrored cells are equal, up to the noise of computing them twice.
pub(crate) fn mirror_agrees(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.abs().min(b.abs())
}

/// Every `(a, b)` with `a < b`.
pub(crate) fn above_diagonal(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len).flat_map(|b| (0..b).map(move |a| (a, b)))
}

pub(crate) fn is_given(value: f64) -> bool {
    value.is_finite() && value != 0.0
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Diagonal {
    /// Zeros up to rounding, blanks or gaps.
    Zero,
    /// One value that no other cell exceeds: a ban on pairing a row with itself, or a similarity.
    Greatest(f64),
    Other,
}

/// The sizes of a square's first cells.
pub(crate) struct Scale {
    median: f64,
    pub(crate) greatest: f64,
}

impl Scale {
    pub(crate) fn of(square: &dyn Square) -> Self {
        let pairs = above_diagonal(square.len().min(TELLING_ROWS));
        let cells = pairs.flat_map(|(a, b)| [square.cell(a, b), square.cell(b, a)]);
        let mut sizes: Vec<f64> = cells.filter(|&it| is_given(it)).map(f64::abs).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        let size = |at: usize| sizes.get(at).copied().unwrap_or(0.0);
        // The lower quartile stands in where half the cells hold a large ban, such as 1e9.
        let median = size(sizes.len() / 2).min(10.0 * size(sizes.len() / 4));
        Self { median, greatest: size(sizes.len().saturating_sub(1)) }
    }

    pub(crate) fn is_zero(&self, value: f64) -> bool {
        !is_given(value) || (value.fract() != 0.0 && value.abs() <= ROUNDING_AT_ZERO * self.median)
    }

    /// Whether a value below 0 is so by rounding alone.
    pub(crate) fn is_noise(&self, value: f64) -> bool {
        -value <= ROUNDING * self.median && value > -1.0
    }

    /// Whole numbers carry no rounding noise.
    pub(crate) fn agrees(&self, a: f64, b: f64) -> bool {
        let noise = ROUNDING * self.median.max(a.abs().min(b.abs()));
        mirror_agrees(a, b) || ((a - b).abs() <= noise && (a.fract() != 0.0 || b.fract() != 0.0))
    }

    pub(crate) fn diagonal(&self, square: &dyn Square) -> Diagonal {
        let cells = || (0..square.len()).map(|at| square.cell(at, at));
        let first = cells().next().unwrap_or(0.0);
        if cells().all(|value| self.is_zero(value)) {
            Diagonal::Zero
        } else if first >= self.greatest && cells().all(|value| self.agrees(value, first)) {
            Diagonal::Greatest(first)
        } else {
            Diagonal::Other
        }
    }
}

/// Some columns of a table, one for each of its rows.
pub(crate) struct CrossTable<'t> {
    pub(crate) table: &'t Table,
    pub(crate) columns: Vec<usize>,
    /// The same cells, if they are a whole array.
    pub(crate) block: Option<Rows>,
}

impl<'t> CrossTable<'t> {
    pub(crate) fn new(table: &'t Table, columns: Vec<usize>) -> Self {
        Self { table, block: table.whole_block(&columns), columns }
    }
}

impl Square for CrossTable<'_> {
    fn len(&self) -> usize {
        self.columns.len()
    }

    fn cell(&self, row: usize, column: usize) -> f64 {
        let cells = || &self.table.columns[self.columns[column]];
        let in_block = self.block.as_ref().map(|it| it.values.value(row, column, it.width));
        match in_block.unwrap_or_else(|| cells().number(row)) {
            value if !value.is_nan() => value,
            _ if cells().as_written().is_some_and(|it| it.get(row).is_empty()) => BLANK,
            _ => GAP,
        }
    }

    fn place(&self, row: usize, column: usize) -> String {
        self.table.place(row, self.columns[column])
    }
}

/// The upper triangle in one run of numbers, as SciPy's `pdist` and R's `dist` keep it: one column of a
/// table, or the columns of its one row.
pub(crate) struct Condensed<'t> {
    table: &'t Table,
    columns: &'t [usize],
    len: usize,
}

impl<'t> Condensed<'t> {
    pub(crate) fn new(table: &'t Table, columns: &'t [usize]) -> Result<Self> {
        let count = table.len() * columns.len();
        let len = (2 * count).isqrt() + 1;
        match len * (len - 1) / 2 == count {
            true => Ok(Self { table, columns, len }),
            false => Err(InputError::new(format!("{count} values do not fill a triangle"))),
        }
    }

    /// The row and column of a pair's distance.
    fn find(&self, a: usize, b: usize) -> (usize, usize) {
        let (a, b) = (a.min(b), a.max(b));
        let at = (a * self.len + b).saturating_sub((a + 1) * (a + 2) / 2);
        (at / self.columns.len(), self.columns[at % self.columns.len()])
    }
}

impl Square for Condensed<'_> {
    fn len(&self) -> usize {
        self.len
    }

    fn cell(&self, a: usize, b: usize) -> f64 {
        let value = |(row, column): (usize, usize)| self.table.columns[column].number(row);
        if a < b {
            Some(value(self.find(a, b))).filter(|it| !it.is_nan()).unwrap_or(GAP)
        } else {
            BLANK
        }
    }

    fn place(&self, a: usize, b: usize) -> String {
        let (row, column) = self.find(a, b);
        self.table.place(row, column)
    }
}
