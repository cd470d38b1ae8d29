//! The first pass over a table: its validity, its range, and a first pair for each row that has no rival.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::pairing::{Pairing, Stop};
use super::table::{LANES, Table};

pub(super) struct Survey {
    pub(super) row_minima: Vec<f64>,
    pub(super) least: f64,
    /// The greatest magnitude of a finite cost.
    pub(super) magnitude: f64,
    /// The least magnitude of a negative cost, or infinity.
    pub(super) least_gain: f64,
}

impl Survey {
    /// Also gives each row the first free column at its least cost, while the row is in the cache.
    #[inline(always)]
    pub(super) fn of<S: Simd>(
        simd: S,
        table: &Table<'_>,
        pairing: &mut Pairing,
    ) -> Result<Self, Stop> {
        let (zero, infinity) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, f64::INFINITY));
        let (mut magnitudes, mut gains) = (zero, infinity);
        let mut are_valid = zero.simd_eq(zero);
        let mut row_minima = Vec::with_capacity(table.rows);
        for row in 0..table.rows {
            let mut minima = infinity;
            for (cells, prices) in table.lanes(row).iter().zip(&pairing.prices) {
                let costs = f64x8::load_array_ref(simd, cells) * table.sign;
                let sizes = costs.abs();
                are_valid &= costs.simd_gt(f64::NEG_INFINITY);
                magnitudes = magnitudes.max(sizes.simd_lt(infinity).select(sizes, zero));
                gains = gains.min(costs.simd_lt(zero).select(sizes, infinity));
                minima = minima.min(costs + f64x8::load_array_ref(simd, prices));
            }
            let least = minima.reduce_min();
            row_minima.push(least);
            if let Some(column) = first_free(simd, table, row, least * table.sign, &pairing.free) {
                pairing.pair(row, column);
            }
        }
        if !are_valid.all_true() {
            return Err(Stop::Declined);
        }
        if row_minima.contains(&f64::INFINITY) {
            return Err(Stop::Infeasible);
        }
        let least = row_minima.iter().copied().fold(f64::INFINITY, f64::min);
        let (magnitude, least_gain) = (magnitudes.reduce_max(), gains.reduce_min());
        Ok(Self { row_minima, least, magnitude, least_gain })
    }
}

/// The first free column whose cell in this row equals `cell`.
#[inline(always)]
fn first_free<S: Simd>(
    simd: S,
    table: &Table<'_>,
    row: usize,
    cell: f64,
    free: &[u8],
) -> Option<usize> {
    for (at, (cells, free)) in table.lanes(row).iter().zip(free).enumerate() {
        let hits = f64x8::load_array_ref(simd, cells).simd_eq(cell).to_bitmask() as u8 & free;
        if hits != 0 {
            return Some(at * LANES + hits.trailing_zeros() as usize);
        }
    }
    None
}
