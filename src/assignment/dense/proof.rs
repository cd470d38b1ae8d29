//! Checks a full pairing against its prices, with a sound bound on rounding.
//!
//! A row's *regret* is how far its own cost plus price lies above its least. By weak duality, the total
//! is within the sum of the regrets of the optimum. With columns to spare, that needs the free columns
//! to have the lowest prices, as if each belonged to a *spare row* whose costs are all 0.

use std::collections::VecDeque;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::pairing::{NONE, Pairing};
use super::table::{LANES, Reading, Table};
use crate::abandon::checkpoint;

/// Polishing gives up after so many scans for each row. It needs about two or three if the pairs are
/// optimal, and would never end if they are not.
const MOST_SCANS: usize = 16;

/// Whether no pairing has a total that is less by more than `tolerance`.
#[inline(always)]
pub(super) fn holds<S: Simd>(
    simd: S,
    table: &Table<'_>,
    reading: impl Reading,
    row_minima: &[f64],
    pairing: &Pairing,
    tolerance: f64,
) -> bool {
    let prices = &pairing.prices.as_flattened()[..table.columns];
    let lowest_price = prices.iter().copied().fold(f64::INFINITY, f64::min);
    let (mut regrets, mut doubtful) = (0.0, VecDeque::with_capacity(table.rows));
    for (row, column) in pairing.pairs() {
        let cost = table.cost(row, column);
        if cost == row_minima[row] && prices[column] == lowest_price {
            continue;
        }
        let mut minima = f64x8::splat(simd, f64::INFINITY);
        for (cells, prices) in table.lanes(row).iter().zip(&pairing.prices) {
            minima = minima.min(reading.priced(simd, cells, table.sign, prices));
        }
        let (own, least) = (reading.one(cost) + prices[column], minima.reduce_min());
        regrets += own - least + f64::EPSILON * (own.abs() + least.abs());
        doubtful.push_back(row);
    }
    regrets <= tolerance || polish(simd, table, reading, pairing, doubtful, tolerance)
}

/// Adds small corrections to the prices, in twice the precision, until no row has more than its share
/// of the tolerance for a regret. This is Bellman and Ford's method on the pairs that nearly tie.
#[inline(always)]
fn polish<S: Simd>(
    simd: S,
    table: &Table<'_>,
    reading: impl Reading,
    pairing: &Pairing,
    mut queue: VecDeque<usize>,
    tolerance: f64,
) -> bool {
    // Two pairings differ in no more spare rows than there are rows.
    let share = tolerance / (2 * table.rows) as f64;
    let mut corrections = vec![0.0; table.columns];
    // One spare row stands for all: that of the free column with the greatest correction.
    let (spare, mut spare_column) = (table.rows, NONE);
    let (zeros, mut is_queued) = (vec![[0.0; LANES]; pairing.prices.len()], vec![false; spare + 1]);
    queue.iter().for_each(|&row| is_queued[row] = true);
    for _ in 0..MOST_SCANS * (table.rows + 1) {
        let Some(row) = queue.pop_front() else { return true };
        checkpoint();
        is_queued[row] = false;
        let (lanes, own) = match pairing.column_of.get(row) {
            Some(&column) => (table.lanes(row), column),
            None => (&zeros[..], spare_column),
        };
        let priced = |column: usize| {
            two_sum(reading.one(table.sign * lanes.as_flattened()[column]), pairing.price(column))
        };
        let ((own_sum, own_error), own_correction) = (priced(own), corrections[own]);
        // Corrections are never negative, so no sum above this is a rival.
        let reach = own_sum + 4.0 * (f64::EPSILON * own_sum.abs() + own_correction);
        for (at, (cells, prices)) in lanes.iter().zip(&pairing.prices).enumerate() {
            let mut rivals =
                reading.priced(simd, cells, table.sign, prices).simd_le(reach).to_bitmask();
            while rivals != 0 {
                let column = at * LANES + rivals.trailing_zeros() as usize;
                rivals &= rivals - 1;
                let ((sum, error), correction) = (priced(column), corrections[column]);
                let parts = [own_sum - sum, own_error - error, own_correction - correction];
                let rounding = 2.0 * f64::EPSILON * parts.iter().map(|it| it.abs()).sum::<f64>();
                let regret = parts.iter().sum::<f64>();
                if regret + rounding <= share {
                    continue;
                }
                corrections[column] += regret.max(0.0);
                let mut holder = pairing.row_of[column];
                if holder == NONE {
                    holder = spare;
                    if spare_column == NONE || corrections[column] > corrections[spare_column] {
                        spare_column = column;
                    }
                }
                // What is left of the regret is the rounding of the correction.
                if rounding + f64::EPSILON * corrections[column] > share {
                    return false;
                }
                if !std::mem::replace(&mut is_queued[holder], true) {
                    queue.push_back(holder);
                }
            }
        }
    }
    false
}

/// The rounded sum, and exactly what it lacks (Knuth).
#[inline(always)]
fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}
