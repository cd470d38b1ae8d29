//! Whole-number costs. Floating-point duals would let rounding stall the solver.

use super::blossom::MAX_CEILING;

/// A cost that is never paid, since leaving both ends unpaired is cheaper.
pub(crate) const PROHIBITIVE: i64 = 2 * MAX_CEILING + 2;

/// Turns weights into even costs of at least 0, rounding down so that duals stay true bounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Units {
    /// One unit of cost is 2 to this power. With `None`, every edge is free.
    pub(crate) exponent: Option<i32>,
    /// Their product is half the units in a weight of 1, which may be too large for one float.
    pub(crate) factors: [f64; 2],
    /// Half of what is taken off every cost to make it at least 0.
    pub(crate) half_shift: i64,
}

impl Units {
    /// For finding the most pairs, whatever they weigh.
    pub(crate) const FREE: Self = Self { exponent: None, factors: [0.0; 2], half_shift: 0 };

    /// The finest units in which `span` costs less than leaving one vertex unpaired, so that a far
    /// outlier's dual can pay for its whole pair. No weight is below `weight_floor`, which is at most 0
    /// and at least −`span`.
    pub(crate) fn new(span: f64, weight_floor: f64) -> Self {
        // 2 to this power is over twice the span, and at most four times it unless it is subnormal.
        let stored_exponent = (span.to_bits() >> (f64::MANTISSA_DIGITS - 1)) as i32;
        let above_span = f64::MIN_EXP + if span.is_normal() { stored_exponent } else { 0 };
        let scale = MAX_CEILING.ilog2() as i32 - above_span;
        let factors = [scale / 2, scale - scale / 2].map(|part| 2f64.powi(part));
        let unshifted = Self { exponent: Some(-scale - 1), factors, half_shift: 0 };
        Self { half_shift: unshifted.half_cost(weight_floor), ..unshifted }
    }

    /// Rounded down, even where a negative weight underflows.
    fn half_cost(self, weight: f64) -> i64 {
        let half = (weight * self.factors[0] * self.factors[1]).floor() as i64;
        if weight < 0.0 && self.exponent.is_some() { half.min(-1) } else { half }
    }

    /// The cost of a weight that is at least 0, under units with no shift.
    #[inline(always)]
    pub(crate) fn cost(self, distance: f64) -> i64 {
        2 * ((distance * self.factors[0] * self.factors[1]) as i64).min(PROHIBITIVE / 2)
    }

    /// The cost of any weight.
    fn signed_cost(self, weight: f64) -> i64 {
        2 * self.half_cost(weight).saturating_sub(self.half_shift).min(PROHIBITIVE / 2)
    }

    /// [`signed_cost`](Self::signed_cost), quicker for a weight of at least 0. A weight below the
    /// floor costs 0.
    #[inline(always)]
    pub(crate) fn any_cost(self, weight: f64) -> i64 {
        match weight >= 0.0 {
            true => (self.cost(weight) - 2 * self.half_shift).min(PROHIBITIVE),
            false => self.signed_cost(weight.max(self.weight(2.0 * self.half_shift as f64))).max(0),
        }
    }

    /// [`signed_cost`](Self::signed_cost) of minus a distance, without its slow rounding. Where a
    /// cost is whole already, this may be one step lower, which keeps it a true bound.
    #[inline(always)]
    pub(crate) fn negated_cost(self, distance: f64) -> i64 {
        let half = self.cost(distance) / 2 + i64::from(distance > 0.0 && !self.is_free());
        2 * (-half - self.half_shift)
    }

    /// The ceiling at which an unpaired vertex costs `weight`, or the highest there is.
    pub(crate) fn ceiling(self, weight: f64) -> i64 {
        self.half_cost(2.0 * weight).saturating_sub(self.half_shift).min(MAX_CEILING)
    }

    #[inline(always)]
    pub(crate) fn is_free(self) -> bool {
        self.exponent.is_none()
    }

    /// The units in a weight, also where a single one weighs less than the least float.
    pub(crate) fn count(self, weight: f64) -> f64 {
        2.0 * (weight * self.factors[0] * self.factors[1])
    }

    /// The weight of this many units; infinite if every edge is free.
    #[inline(always)]
    pub(crate) fn weight(self, units: f64) -> f64 {
        units / 2.0 / self.factors[0] / self.factors[1]
    }
}
