//! The pairs so far, and the duals that go with them.

use super::table::{LANES, Lanes};

/// In place of the partner of a free row or column.
pub(super) const NONE: usize = usize::MAX;

/// Why a solve ends without an answer.
pub(super) enum Stop {
    Infeasible,
    Declined,
}

/// Up to rounding, each paired row has the column whose cost plus price is least.
pub(super) struct Pairing {
    pub(super) column_of: Vec<usize>,
    pub(super) row_of: Vec<usize>,
    /// A bit for each free column, in whole words of 64.
    pub(super) free: Vec<u8>,
    /// The columns' duals, negated. Lanes beyond the last column are infinite, and so never the least.
    /// If there are columns to spare, no price is negative and those of free columns are 0.
    pub(super) prices: Vec<Lanes>,
}

impl Pairing {
    pub(super) fn new(rows: usize, columns: usize) -> Self {
        let len = columns.div_ceil(LANES);
        let mut prices = vec![[0.0; LANES]; len];
        prices.as_flattened_mut()[columns..].fill(f64::INFINITY);
        let mut free = vec![0; len.next_multiple_of(size_of::<u64>())];
        free[..len].fill(u8::MAX);
        free[len - 1] >>= len * LANES - columns;
        Self { column_of: vec![NONE; rows], row_of: vec![NONE; columns], free, prices }
    }

    /// Any former partners of the two must be paired anew.
    #[inline(always)]
    pub(super) fn pair(&mut self, row: usize, column: usize) {
        (self.column_of[row], self.row_of[column]) = (column, row);
        self.free[column / LANES] &= !(1 << (column % LANES));
    }

    #[inline(always)]
    pub(super) fn price(&self, column: usize) -> f64 {
        self.prices.as_flattened()[column]
    }

    pub(super) fn is_full(&self) -> bool {
        !self.column_of.contains(&NONE)
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.column_of.iter().copied().enumerate()
    }
}
