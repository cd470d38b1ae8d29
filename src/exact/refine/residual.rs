//! Each cost less what the layers demand of its pair, in a unit that suits floating point.

use std::sync::Arc;

use super::layer::Layer;
use super::narrowing::Narrowing;
use super::{CostKind, Program};
use crate::Space;
use crate::exact::dyadic::{Dyadic, scaled};
use crate::exact::problem::LEEWAY_BITS;
use crate::graph::{Edge, Pair};
use crate::problem::Conditions;

/// In the residual's unit the best matching so far costs less than 1, so a pair at this cost is useless.
const USELESS: f64 = 4.0;
/// A smaller cost counts as 0, so that none is rounded up as a subnormal number.
const NEGLIGIBLE: f64 = 1e-290;
/// A running sum with more bits than this is beyond all that later layers could demand.
const MOST_BITS: u32 = 122;
/// Costs are lowered by 2 to minus this power of themselves, which covers their own rounding.
const ROUNDING_BITS: i32 = 50;

pub(crate) struct Residual<'a> {
    layers: &'a [Layer],
    narrowing: &'a Narrowing,
    /// It is narrowed already.
    forfeit: Option<f64>,
    /// Its unit is 2 to this power.
    exponent: i32,
    /// The share by which each cost is understated, so that the duals of a solve hold exactly.
    margin: f64,
    /// If given, no cost is below both this and the pair's distance.
    reach: Option<f64>,
}

impl<'a> Residual<'a> {
    /// `total` is no less than what the best matching so far costs.
    pub(super) fn new(
        layers: &'a [Layer],
        program: &Program<'_>,
        narrowing: &'a Narrowing,
        total: &Dyadic,
        reach: Option<f64>,
    ) -> Self {
        let bits = if program.costs == CostKind::Listed { ROUNDING_BITS } else { LEEWAY_BITS - 1 };
        let exponent = total.order().unwrap_or(0);
        Self {
            layers,
            narrowing,
            forfeit: program.forfeit,
            exponent,
            margin: scaled(1.0, -bits),
            reach,
        }
    }

    pub(super) fn exponent(&self) -> i32 {
        self.exponent
    }

    /// The cost of a pair of this weight; infinite unless the conditions allow it.
    pub(crate) fn cost(&self, conditions: &Conditions<'_>, (a, b): Pair, weight: f64) -> f64 {
        match weight.is_finite() && conditions.allows(a, b, weight) {
            true => self.excess(self.narrowing.apply(weight), |layer| layer.demand((a, b))),
            false => f64::INFINITY,
        }
    }

    /// The conditions that go with these costs, which keep to any limits on the distance by themselves.
    pub(crate) fn conditions<'c>(&self, conditions: &Conditions<'c>) -> Conditions<'c> {
        let mut own = conditions.clone();
        own.rules.retain(|rule| !rule.reads_distance());
        own.unpaired_cost = self.forfeit.map(|it| self.excess(it, Layer::worth) / 2.0);
        own
    }

    /// The allowed ones of some edges, at their costs.
    pub(crate) fn edges(
        &self,
        conditions: &Conditions<'_>,
        edges: impl Iterator<Item = Edge>,
    ) -> Vec<Edge> {
        let costed =
            edges.map(|it| Edge { length: self.cost(conditions, it.ends(), it.length), ..it });
        costed.filter(|it| it.length.is_finite()).collect()
    }

    /// The items of `space` under these costs, given the weight of each pair.
    pub(crate) fn space<'s>(
        &'s self,
        space: &Space<'_>,
        conditions: &'s Conditions<'s>,
        weight: impl Fn(Pair) -> f64 + Send + Sync + 's,
    ) -> Space<'s> {
        let cost = move |a, b| self.cost(conditions, (a, b), weight((a, b))).min(USELESS);
        let Some((reach, layout)) = self.reach.zip(space.layout()) else {
            return Space::of_costs(space.len(), false, cost);
        };
        let (exponent, margin, warp) = (self.exponent, self.margin, layout.warp.clone());
        let floor = move |length: f64| {
            understated(scaled(warp.apply(length).min(reach), -exponent), 2.0 * margin)
        };
        Space::above(layout, Arc::new(floor), cost)
    }

    /// `weight` less the layers' demands, by Horner's rule in whole numbers. Only the end is rounded.
    #[inline]
    fn excess(&self, weight: f64, demand: impl Fn(&Layer) -> i128) -> f64 {
        // The sum so far is `whole` units of 2 to the power `unit`, plus `rest`: at most half a unit.
        let (mut whole, mut unit, mut rest) = (0, None, weight);
        for layer in self.layers {
            let (demand, exponent) = (demand(layer), layer.exponent());
            if demand == 0 {
                continue;
            }
            if unit.is_none_or(|it| exponent < it) {
                let units = scaled(rest, -exponent);
                let (taken, before) =
                    (units.round(), shifted(whole, unit.map_or(0, |it| it - exponent)));
                let Some(before) = before.filter(|_| taken.abs() < (1u128 << MOST_BITS) as f64)
                else {
                    return if whole > 0 || (whole == 0 && rest > 0.0) {
                        USELESS
                    } else {
                        f64::NAN
                    };
                };
                rest = if taken == 0.0 { rest } else { scaled(units - taken, exponent) };
                (whole, unit) = (before + taken as i128, Some(exponent));
            }
            let Some(demand) = shifted(demand, exponent - unit.unwrap_or(exponent)) else {
                return f64::NAN;
            };
            whole -= demand;
        }
        let sum =
            scaled(whole as f64, unit.unwrap_or(0) - self.exponent) + scaled(rest, -self.exponent);
        // Two parts that overflow may do so with different signs, and the whole units are the greater.
        understated(if sum.is_nan() && whole > 0 { USELESS } else { sum }, self.margin)
    }
}

fn understated(cost: f64, margin: f64) -> f64 {
    match cost {
        USELESS.. => USELESS,
        NEGLIGIBLE.. => cost * (1.0 - margin),
        0.0.. => 0.0,
        _ => f64::NAN,
    }
}

/// `number` times 2 to the power `bits`, unless that has too many.
fn shifted(number: i128, bits: i32) -> Option<i128> {
    match number.unsigned_abs().checked_ilog2() {
        None => Some(0),
        Some(own) => (own + (bits as u32) < MOST_BITS).then(|| number << bits),
    }
}
