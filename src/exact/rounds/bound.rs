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
        let ceiling = totals.iter().copied().max().unwrap_or(0);
        let sum: i128 = totals.iter().copied().map(i128::from).sum();
        let duals = is_kept.then(|| Duals::without_blossoms(totals));
        Self { cost: sum - spare as i128 * i128::from(ceiling), duals }
    }

    pub(super) fn new(duals: Duals, spare: usize, is_kept: bool) -> Self {
        let ceiling = duals.totals.iter().copied().max().unwrap_or(0);
        Self {
            cost: duals.sum - spare as i128 * i128::from(ceiling),
            duals: is_kept.then_some(duals),
        }
    }
}
