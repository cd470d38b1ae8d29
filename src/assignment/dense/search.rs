//! Shortest augmenting paths: Dijkstra's search over the columns, from one free row at a time.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::pairing::{NONE, Pairing, Stop};
use super::table::{LANES, Lanes, Reading, Table};
use crate::abandon::checkpoint;

/// A row that a search has scanned.
#[derive(Clone, Copy)]
struct Visit {
    row: usize,
    /// Its column, which is `NONE` for the root, and that column's price.
    column: usize,
    price: f64,
    /// The row's dual: its cost plus that price.
    dual: f64,
    distance: f64,
}

/// Pairs every free row, unless that takes more than `budget` readings of a cost.
#[inline(always)]
pub(super) fn complete<S: Simd>(
    simd: S,
    table: &Table<'_>,
    reading: impl Reading,
    row_minima: &[f64],
    pairing: &mut Pairing,
    mut budget: u64,
) -> Result<(), Stop> {
    let mut distances = vec![[f64::INFINITY; LANES]; pairing.prices.len()];
    let mut visits = Vec::with_capacity(table.rows);
    for (row, &least) in row_minima.iter().enumerate() {
        if pairing.column_of[row] != NONE {
            continue;
        }
        checkpoint();
        distances.fill([f64::INFINITY; LANES]);
        visits.clear();
        let mut visit =
            Visit { row, column: NONE, price: 0.0, dual: reading.one(least), distance: 0.0 };
        let (end, length) = loop {
            visits.push(visit);
            let distance = relax(simd, table, reading, &visit, &pairing.prices, &mut distances);
            if distance == f64::INFINITY {
                return Err(Stop::Infeasible);
            }
            let column =
                nearest(simd, &distances, distance, &pairing.free).ok_or(Stop::Declined)?;
            let row = pairing.row_of[column];
            if row == NONE {
                break (column, distance);
            }
            // Only a table that changes meanwhile could lead back to a row.
            if visits.len() == table.rows {
                return Err(Stop::Declined);
            }
            let price = pairing.price(column);
            let dual = reading.one(table.cost(row, column)) + price;
            visit = Visit { row, column, price, dual, distance };
            // An infinite price keeps the column out of the rest of this search.
            close(simd, &mut pairing.prices, column);
            close(simd, &mut distances, column);
        };
        augment(table, reading, &visits, end, length, pairing)?;
        let readings = (visits.len() * table.columns) as u64;
        budget = budget.checked_sub(readings).ok_or(Stop::Declined)?;
    }
    Ok(())
}

/// Shortens the distances by way of one row, and returns the least of them.
#[inline(always)]
fn relax<S: Simd>(
    simd: S,
    table: &Table<'_>,
    reading: impl Reading,
    visit: &Visit,
    prices: &[Lanes],
    distances: &mut [Lanes],
) -> f64 {
    let mut least = f64x8::splat(simd, f64::INFINITY);
    for ((cells, prices), known) in table.lanes(visit.row).iter().zip(prices).zip(distances) {
        // In this order, a cost that ties with the row's own gives exactly the row's distance.
        let offered = reading.priced(simd, cells, table.sign, prices) - visit.dual + visit.distance;
        let shorter = offered.min(f64x8::load_array_ref(simd, known));
        *known = shorter.to_array();
        least = least.min(shorter);
    }
    least.reduce_min()
}

/// A column at this distance. A free one is preferred, since it ends the search.
#[inline(always)]
fn nearest<S: Simd>(simd: S, distances: &[Lanes], distance: f64, free: &[u8]) -> Option<usize> {
    /// The runs of lanes whose marks fill a word, and so share one branch.
    const RUNS: usize = u64::BITS as usize / LANES;
    let mut found = None;
    for (word, (distances, free)) in distances.chunks(RUNS).zip(free.as_chunks().0).enumerate() {
        let mut hits = 0;
        for (at, run) in distances.iter().enumerate() {
            hits |= f64x8::load_array_ref(simd, run).simd_eq(distance).to_bitmask() << (at * LANES);
        }
        let first = |marks: u64| Some(word * RUNS * LANES + marks.trailing_zeros() as usize);
        let free_hits = hits & u64::from_le_bytes(*free);
        if free_hits != 0 {
            return first(free_hits);
        }
        if hits != 0 && found.is_none() {
            found = first(hits);
        }
    }
    found
}

/// Makes one value infinite. All its lanes are stored, as loading them would stall after a narrower store.
#[inline(always)]
fn close<S: Simd>(simd: S, values: &mut [Lanes], column: usize) {
    /// Each is infinite in one lane. A blend would compile to a masked store, which is slow on AMD's chips.
    static FLOORS: [Lanes; LANES] = {
        let (mut floors, mut lane) = ([[f64::NEG_INFINITY; LANES]; LANES], 0);
        while lane < LANES {
            floors[lane][lane] = f64::INFINITY;
            lane += 1;
        }
        floors
    };
    let (run, floor) = (&mut values[column / LANES], &FLOORS[column % LANES]);
    *run = f64x8::load_array_ref(simd, run).max(f64x8::load_array_ref(simd, floor)).to_array();
}

/// Moves each row on the path to `end` on by one column, and raises the prices of the scanned columns.
///
/// The search records no predecessors, which would double its stores. A column's predecessor is an
/// earlier visit that offers its very distance, so one walk back through the visits finds them all.
#[inline(always)]
fn augment(
    table: &Table<'_>,
    reading: impl Reading,
    visits: &[Visit],
    end: usize,
    length: f64,
    pairing: &mut Pairing,
) -> Result<(), Stop> {
    let (mut column, mut price, mut distance) = (end, pairing.price(end), length);
    for visit in visits.iter().rev() {
        let cost = reading.one(table.cost(visit.row, column));
        if cost + price - visit.dual + visit.distance == distance {
            pairing.pair(visit.row, column);
            (column, price, distance) = (visit.column, visit.price, visit.distance);
        }
        if visit.column != NONE {
            let rise = (length - visit.distance).max(0.0);
            pairing.prices.as_flattened_mut()[visit.column] = visit.price + rise;
        }
    }
    if column == NONE { Ok(()) } else { Err(Stop::Declined) }
}
