//! The costs, read in place and eight at a time.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

/// The costs that are read at once.
pub(super) const LANES: usize = 8;

pub(super) type Lanes = [f64; LANES];

/// A table of costs, with their signs turned if the greatest total is wanted.
pub(super) struct Table<'a> {
    cells: &'a [f64],
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) sign: f64,
    /// The cells from `tail_start` on, with padding: the rows whose last lanes would overrun `cells`.
    tail: Vec<f64>,
    tail_start: usize,
}

impl<'a> Table<'a> {
    /// `None` unless the cells make at least one row, and no more rows than columns.
    pub(super) fn new(cells: &'a [f64], columns: usize, maximize: bool) -> Option<Self> {
        let rows = cells.len().checked_div(columns)?;
        if rows * columns != cells.len() || !(1..=columns).contains(&rows) {
            return None;
        }
        let overrun = columns.next_multiple_of(LANES) - columns;
        let tail_start = rows.saturating_sub(overrun.div_ceil(columns)) * columns;
        let tail = [&cells[tail_start..], &[0.0; LANES][..overrun]].concat();
        let sign = if maximize { -1.0 } else { 1.0 };
        Some(Self { cells, rows, columns, sign, tail, tail_start })
    }

    #[inline(always)]
    pub(super) fn cost(&self, row: usize, column: usize) -> f64 {
        self.sign * self.cells[row * self.columns + column]
    }

    /// A row, without its sign turned. Lanes beyond its end hold the next row's cells, or zeros.
    #[inline(always)]
    pub(super) fn lanes(&self, row: usize) -> &[Lanes] {
        let start = row * self.columns;
        let cells = match start.checked_sub(self.tail_start) {
            Some(start) => &self.tail[start..],
            None => &self.cells[start..],
        };
        &cells.as_chunks().0[..self.columns.div_ceil(LANES)]
    }
}

/// An exact, increasing map from the given costs to those that are solved, with the same optima.
pub(super) trait Reading: Copy {
    fn one(self, cost: f64) -> f64;

    fn many<S: Simd>(self, simd: S, costs: f64x8<S>) -> f64x8<S>;

    /// A bound on the magnitudes under the map, from that on the given ones.
    fn greatest(self, magnitude: f64) -> f64;

    /// A total that is within this of the least under the map is just as near in the given costs.
    fn margin(self) -> f64;

    /// The costs of some cells, with their columns' prices added.
    #[inline(always)]
    fn priced<S: Simd>(self, simd: S, cells: &Lanes, sign: f64, prices: &Lanes) -> f64x8<S> {
        let costs = f64x8::load_array_ref(simd, cells) * sign;
        self.many(simd, costs) + f64x8::load_array_ref(simd, prices)
    }
}

#[derive(Clone, Copy)]
pub(super) struct AsGiven;

impl Reading for AsGiven {
    #[inline(always)]
    fn one(self, cost: f64) -> f64 {
        cost
    }

    #[inline(always)]
    fn many<S: Simd>(self, _: S, costs: f64x8<S>) -> f64x8<S> {
        costs
    }

    fn greatest(self, magnitude: f64) -> f64 {
        magnitude
    }

    fn margin(self) -> f64 {
        f64::MAX
    }
}
