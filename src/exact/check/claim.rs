//! Whether a bound proves a total optimal.

use super::rules::ROUNDING;
use super::verified::Verified;
use crate::Space;
use crate::exact::dyadic::Dyadic;
use crate::exact::optimality::{
    Census, Standard, TOLERANCE, spacing, sum_and_magnitude, total, with_forfeits,
};

/// Proofs that were written before tiers counted allowed one part in so many of the most negative
/// weight, beside the magnitudes of the terms.
const FLOOR_ONE_IN: f64 = 1000.0;

/// Some allowed pairs, and the costs among which they are said to be the lightest.
pub(crate) struct Claim<'a> {
    pub(crate) weights: &'a [f64],
    /// What each pair that is lacking adds to the total.
    pub(crate) forfeit: Option<f64>,
    /// What the unpaired add instead, if each has its own cost.
    pub(crate) own_costs: &'a [f64],
    /// A weight of at most 0 that no allowed pair undercuts.
    pub(crate) floor: f64,
    pub(crate) among: Among<'a>,
}

/// What the standard needs to know about the rest of the input.
pub(crate) enum Among<'a> {
    Distances(&'a Space<'a>),
    Costs(Census),
}

impl Claim<'_> {
    /// The share by which duals may exceed a weight. Among both signs, a share of two weights that
    /// cancel could hide anything. Such costs are listed, and no platform rounds them.
    pub(crate) fn rounding(&self) -> f64 {
        if matches!(&self.among, Among::Costs(it) if it.has_both_signs()) { 0.0 } else { ROUNDING }
    }

    /// What follows from a bound on the total with the forfeits up to `quota` pairs.
    pub(crate) fn under_bound(&self, quota: usize, bound: f64) -> Verified {
        let terms = self.terms(quota);
        let forfeits: f64 = terms[self.weights.len()..].iter().sum();
        let (sum, magnitude) = sum_and_magnitude(&terms);
        let is_optimal = self.standard(&terms).is_met_by(&terms, bound);
        let is_close = sum - bound <= TOLERANCE * (magnitude - self.floor / FLOOR_ONE_IN);
        Verified { is_close, ..self.verified(bound - forfeits, is_optimal) }
    }

    /// The same for a bound without rounding.
    pub(crate) fn under_exact_bound(&self, quota: usize, bound: Dyadic) -> Verified {
        let terms = self.terms(quota);
        let bound = bound - Dyadic::total(&terms[self.weights.len()..]);
        let (is_optimal, bound) = self.standard(&terms).judge(Dyadic::total(self.weights), bound);
        self.verified(bound, is_optimal)
    }

    fn terms(&self, quota: usize) -> Vec<f64> {
        let lacking = quota.saturating_sub(self.weights.len());
        let mut terms = with_forfeits(self.weights, self.forfeit, lacking);
        terms.extend(self.own_costs);
        terms
    }

    fn standard(&self, terms: &[f64]) -> Standard {
        match &self.among {
            Among::Distances(space) => {
                Standard::of_distances(terms, self.weights.len(), || spacing(space))
            }
            Among::Costs(census) => Standard::of_costs(terms, census),
        }
    }

    fn verified(&self, bound: f64, is_optimal: bool) -> Verified {
        let (weight, trivial) = (total(self.weights), self.weights.len() as f64 * self.floor);
        let (lower_bound, magnitude) =
            (bound.max(trivial).max(f64::MIN).min(weight), sum_and_magnitude(self.weights).1);
        Verified {
            weight,
            lower_bound,
            upper_bound: weight,
            is_optimal,
            is_close: false,
            magnitude,
            own_costs: self.own_costs.iter().sum(),
        }
    }
}
