//! Checks a matching in which each unpaired row has a cost of its own.
//!
//! With Y the total of a row's y and the z around it, any matching and its unpaired rows cost at least
//!
//! ```text
//! Σy + Σz + the sum of (cost − Y) over the unpaired rows.
//! ```
//!
//! That sum is least if the rows of least cost − Y stay unpaired: as many as must, and any more for
//! which it is negative.

use super::allowed::AllowedPairs;
use super::claim::{Among, Claim};
use super::duals::NestedDuals;
use super::rules::{ROUNDING, in_units, require, unit_of};
use super::{GREATEST_COST, Verified};
use crate::Result;
use crate::exact::certificate::Certificate;
use crate::exact::dyadic::Dyadic;
use crate::exact::optimality::{Census, most_weight};
use crate::graph::{Pair, ends};
use crate::problem::Source;
use crate::space::Watch;

impl AllowedPairs<'_> {
    /// The pairs must have been found to be allowed, with these weights.
    pub(super) fn under_own_costs(
        &self,
        costs: &[f64],
        (pairs, weights): (&[Pair], &[f64]),
        certificate: &Certificate,
    ) -> Result<Verified> {
        let mut unpaired: Vec<Option<f64>> = costs.iter().copied().map(Some).collect();
        ends(pairs).for_each(|row| unpaired[row] = None);
        let own_costs: Vec<f64> = unpaired.into_iter().flatten().collect();
        let among = self.source.geometric().map_or_else(
            || Among::Costs(Census::of(self.source, None, Watch::NONE).with_unpaired(costs)),
            Among::Distances,
        );
        let (floor, wanted) = (self.weight_floor(), (costs.len() - self.conditions.leave_out) / 2);
        let claim = Claim { weights, forfeit: None, own_costs: &own_costs, floor, among };
        let mut bound = if wanted == 0 { Dyadic::total(costs) } else { Dyadic::of(floor) * wanted };
        if let Some(proof) = &certificate.least_total {
            let covered = self.distinct_rows(proof.rows.iter().map(|&row| row as usize))?;
            require(covered == costs.len(), || "it is for another number of rows".into())?;
            let (duals, unit) = (NestedDuals::new(proof)?, unit_of(proof.exponent)?);
            let rounding = if matches!(self.source, Source::Graph(_)) { 0.0 } else { ROUNDING };
            self.check_pairs(&duals, None, |weight| in_units(weight, rounding, unit))?;

            let excess = |(place, &row): (usize, &u32)| {
                in_units(costs[row as usize], 0.0, unit).min(GREATEST_COST / costs.len() as f64)
                    as i128
                    - duals.total(place)
            };
            let mut excesses: Vec<i128> = proof.rows.iter().enumerate().map(excess).collect();
            excesses.sort_unstable();
            let spare = costs.len() - 2 * wanted;
            let count = spare.max(excesses.partition_point(|&it| it < 0));
            let sum = duals.sum() + excesses[..count].iter().sum::<i128>();
            let margin = rounding
                * most_weight((self.source, floor), &[weights, &own_costs].concat(), costs, spare);
            bound = bound.max(Dyadic::new(sum, proof.exponent) - Dyadic::of(margin));
        }
        Ok(claim.under_exact_bound(wanted, bound))
    }
}
