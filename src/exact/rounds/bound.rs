//! The lower bound that a round of pricing proves.

use crate::exact::blossom::Duals;

/// Duals that hold for all allowed pairs.
pub(in crate::exact) struct Bound {
    /// Kept only for a certificate.
    pub(in crate::exact) duals: Option<Duals>,
    /// They prove that no matching with the wanted number of pairs costs less than this.
    pub(in crate::exact) cost: i128,
}

impl Bound {
    pub(super) fn without_blossoms(totals: Vec<i64>, spare: usize, is_kept: bool) -> Self {
        let cost = proved_cost(totals.iter().copied().map(i128::from).sum(), &totals, spare);
        Self { cost, duals: is_kept.then(|| Duals::without_blossoms(totals)) }
    }

    pub(super) fn new(duals: Duals, spare: usize, is_kept: bool) -> Self {
        Self { cost: proved_cost(duals.sum, &duals.totals, spare), duals: is_kept.then_some(duals) }
    }
}

/// The duals also hold with the highest total as the ceiling. So a matching's cost, plus that much for
/// each of its `spare` unpaired vertices, is at least their sum.
fn proved_cost(sum: i128, totals: &[i64], spare: usize) -> i128 {
    sum - spare as i128 * i128::from(totals.iter().copied().max().unwrap_or(0))
}
