//! What a check finds.

use super::rules::ROUNDING;

/// What a certificate proves about a matching.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Verified {
    pub(crate) weight: f64,
    pub(crate) lower_bound: f64,
    pub(crate) upper_bound: f64,
    pub(crate) is_optimal: bool,
    /// Whether the bound is close enough if tiers do not count, as in the first releases.
    pub(crate) is_close: bool,
    /// The sum of the magnitudes of the pairs' distances.
    pub(crate) magnitude: f64,
    /// The sum of the costs of the unpaired, if each has its own.
    pub(crate) own_costs: f64,
}

impl Verified {
    /// The sum of the pairs' distances.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The optimum of the objective with as many pairs is no lower than this.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The optimum of the objective with as many pairs is no higher than this. It is the bound that
    /// is proved under [`Matcher::maximize`](crate::Matcher::maximize), and else the pairs' own.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// How far the bounds lie apart.
    pub(crate) fn gap(self) -> f64 {
        self.upper_bound - self.lower_bound
    }

    /// The same if optimality also needs this to hold.
    pub(crate) fn provided(self, holds: bool) -> Self {
        Self { is_optimal: self.is_optimal && holds, is_close: self.is_close && holds, ..self }
    }

    /// The same for the bottleneck objective, given the longest pair and a bound on it.
    pub(crate) fn of_longest(self, longest: f64, bound: f64) -> Self {
        let lower_bound = bound.min(longest);
        Self { lower_bound, upper_bound: longest, ..self }
            .provided(longest - lower_bound <= ROUNDING * longest.abs())
    }

    /// What it proves about the weights with their signs turned.
    pub(crate) fn negated(self) -> Self {
        let [weight, lower_bound, upper_bound] =
            [self.weight, self.upper_bound, self.lower_bound].map(|it| 0.0 - it);
        Self { weight, lower_bound, upper_bound, ..self }
    }

    /// Whether no more pairs are possible and the bound meets the objective. A valid certificate
    /// proves less if the solver was stopped early, or if the pairs have been made worse.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }
}
