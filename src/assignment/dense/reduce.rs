//! First prices for a square table. With columns to spare there are none, as free columns must stay at 0.
//!
//! They only save time: the searches reach the optimum from any prices.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::pairing::{NONE, Pairing, Stop};
use super::table::{LANES, Reading, Table};

/// If under one row in so many has a first pair, the rows share their tastes, and sorting is worth a try.
/// In a random table, two in three have one.
const CROWDED: usize = 3;

#[inline(always)]
pub(super) fn set_prices<S: Simd>(
    simd: S,
    table: &Table<'_>,
    reading: impl Reading,
    row_minima: &[f64],
    pairing: &mut Pairing,
) -> Result<(), Stop> {
    let is_crowded = CROWDED * pairing.pairs().filter(|it| it.1 != NONE).count() < table.rows;
    let cost = |row, column| reading.one(table.cost(row, column));
    if is_crowded && let Some(prices) = monge_prices(table.rows, cost) {
        *pairing = Pairing::new(table.rows, table.columns);
        pairing.prices.as_flattened_mut()[..table.columns].copy_from_slice(&prices);
        return Ok(());
    }
    // Each price falls until some row would take the column. The first pairs stay as good as they were.
    let mut minima = vec![[f64::INFINITY; LANES]; pairing.prices.len()];
    for (row, &least) in row_minima.iter().enumerate() {
        let least = reading.one(least);
        for ((cells, prices), known) in
            table.lanes(row).iter().zip(&pairing.prices).zip(&mut minima)
        {
            let reduced = reading.priced(simd, cells, table.sign, prices) - least;
            *known = reduced.min(f64x8::load_array_ref(simd, known)).to_array();
        }
    }
    let minima = &minima.as_flattened()[..table.columns];
    for (price, least) in pairing.prices.as_flattened_mut().iter_mut().zip(minima) {
        *price -= least;
    }
    if minima.contains(&f64::INFINITY) { Err(Stop::Infeasible) } else { Ok(()) }
}

/// The optimal prices if the table is a shuffled Monge array, like the products `i * j`, on which every
/// search would otherwise scan every paired row.
///
/// The difference of two rows puts the columns of such a table in order, and that of the outer columns
/// the rows. The diagonal is then optimal. `None` if two neighbours on it would gain by a swap.
fn monge_prices(len: usize, cost: impl Fn(usize, usize) -> f64) -> Option<Vec<f64>> {
    let columns = sorted_by(len, |column| cost(0, column) - cost(len - 1, column));
    let rows = sorted_by(len, |row| cost(row, columns[0].1) - cost(row, columns[len - 1].1));
    let mut prices = vec![0.0; len];
    for at in 1..len {
        let (before, column) = (columns[at - 1].1, columns[at].1);
        // The step in price must keep each of the two rows from the other's column.
        let [least, most] =
            [at - 1, at].map(|it| cost(rows[it].1, before) - cost(rows[it].1, column));
        if !(least <= most && (least + most).is_finite()) {
            return None;
        }
        prices[column] = prices[before] + (least + most) / 2.0;
    }
    Some(prices)
}

/// The numbers below `len`, each after its key.
fn sorted_by(len: usize, key: impl Fn(usize) -> f64) -> Vec<(f64, usize)> {
    let mut keyed: Vec<_> = (0..len).map(|it| (key(it), it)).collect();
    keyed.sort_by(|a, b| a.0.total_cmp(&b.0));
    keyed
}
