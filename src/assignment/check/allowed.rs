//! Which pairs are allowed, what they weigh, and the test that a proof puts to each.

use rayon::prelude::*;

use crate::Result;
use crate::abandon::checkpoint;
use crate::assignment::{Costs, Sides};
use crate::exact::check::{Layers, obeys, require};
use crate::graph::Pair;
use crate::problem::Conditions;

/// Beyond any sum of two duals, and within an `i128`.
const MOST_UNITS: f64 = 1e30;

/// The pairs that a proof must hold for.
#[derive(Clone, Copy)]
pub(crate) struct AllowedPairs<'a> {
    pub(crate) sides: &'a Sides<'a>,
    pub(crate) conditions: &'a Conditions<'a>,
    /// If given, a pair weighs minus its cost, and may cost no more than this.
    pub(crate) negated_up_to: Option<f64>,
    /// No pair may weigh more.
    pub(crate) limit: f64,
}

/// A test of all pairs among some items: their duals must not exceed their weight, in some unit.
pub(super) struct DualTest<'a> {
    /// Of each set.
    pub(super) items: [Vec<u32>; 2],
    pub(super) dual: &'a (dyn Fn(usize) -> i64 + Sync),
    /// It never decreases.
    pub(super) in_units: &'a (dyn Fn(f64) -> f64 + Sync),
    /// Tight pairs, which show how the duals slope.
    pub(super) pairs: &'a [Pair],
    /// In order: pairs that need not pass, since they are accounted for one by one.
    pub(super) exempt: &'a [Pair],
    /// If given, `dual` and `in_units` are those of their last, and the others demand their share too.
    pub(super) layers: Option<&'a Layers<'a>>,
}

impl AllowedPairs<'_> {
    /// The weight of a pair with this cost, if the pair is allowed.
    pub(super) fn weight_at(&self, (a, b): Pair, cost: f64) -> Option<f64> {
        let weight =
            self.negated_up_to.map_or(Some(cost), |most| (cost <= most).then_some(0.0 - cost))?;
        let is_allowed = weight.is_finite()
            && weight <= self.limit
            && self.conditions.rules.iter().all(|rule| obeys(rule, (a, b), weight));
        is_allowed.then_some(weight)
    }

    pub(super) fn cost(&self, (a, b): Pair) -> f64 {
        let [rows, columns] = self.sides.lens;
        match &self.sides.costs {
            Costs::Space(space) => space.distance(a, b),
            Costs::Table(costs) => costs[a * columns + b - rows],
            Costs::Graph(graph) => {
                let edges = graph.arcs(b).iter().map(|arc| graph.edge_list()[arc.edge as usize]);
                let allowed = edges
                    .filter(|it| it.ends() == (a, b))
                    .filter_map(|it| Some((self.weight_at((a, b), it.length)?, it.length)));
                allowed.min_by(|x, y| x.0.total_cmp(&y.0)).map_or(f64::INFINITY, |it| it.1)
            }
        }
    }

    /// Pairs that are allowed and within the capacities, by item, with their weights.
    pub(super) fn weigh(&self, pairs: &[Pair]) -> Result<Vec<(Pair, f64)>> {
        let ([rows, columns], mut partners) = (self.sides.lens, vec![0; self.sides.len()]);
        let weigh = |&(a, b): &Pair| {
            require(a < rows && b < columns, || {
                format!("the pair ({a}, {b}) is not among the rows")
            })?;
            for (item, row, set) in [(a, a, "first"), (rows + b, b, "second")] {
                partners[item] += 1;
                require(partners[item] <= self.sides.capacity(item), || {
                    format!("row {row} of the {set} set has too many partners")
                })?;
            }
            let weight = self.weight_at((a, rows + b), self.cost((a, rows + b)));
            require(weight.is_some(), || format!("the pair ({a}, {b}) is not allowed"))?;
            Ok(((a, rows + b), weight.unwrap_or_default()))
        };
        pairs.iter().map(weigh).collect()
    }

    /// Of each set, the items that can have a partner and are `wanted`.
    pub(super) fn items(&self, wanted: impl Fn(usize) -> bool) -> [Vec<u32>; 2] {
        [0, 1].map(|set| {
            self.sides
                .items_of(set)
                .filter(|&it| self.sides.capacity(it) > 0 && wanted(it))
                .map(|it| it as u32)
                .collect()
        })
    }

    /// A weight of at most 0 that no allowed pair undercuts.
    pub(super) fn least_weight(&self) -> f64 {
        let [rows, _] = self.sides.lens;
        let lower = |least: f64, (pair, cost): (Pair, f64)| {
            let is_lower = if self.negated_up_to.is_some() { -cost < least } else { cost < least };
            is_lower.then(|| self.weight_at(pair, cost)).flatten().unwrap_or(least)
        };
        match &self.sides.costs {
            Costs::Space(_) if self.negated_up_to.is_none() => 0.0,
            Costs::Graph(graph) => {
                graph.edge_list().iter().map(|it| (it.ends(), it.length)).fold(0.0, lower)
            }
            Costs::Space(_) | Costs::Table(_) => {
                let from = |a: usize| {
                    checkpoint();
                    (rows..self.sides.len()).map(|b| ((a, b), self.cost((a, b)))).fold(0.0, lower)
                };
                (0..rows).into_par_iter().map(from).reduce(|| 0.0, f64::min)
            }
        }
    }

    #[inline]
    pub(super) fn fails(&self, test: &DualTest<'_>, (a, b): Pair, cost: f64) -> bool {
        if let Some(layers) = test.layers {
            return self
                .weight_at((a, b), cost)
                .is_some_and(|weight| layers.exceed((a, b), weight))
                && test.exempt.binary_search(&(a, b)).is_err();
        }
        let demand = i128::from((test.dual)(a)) + i128::from((test.dual)(b));
        let units = (test.in_units)(if self.negated_up_to.is_some() { 0.0 - cost } else { cost });
        // A float of 2⁵³ or more is a whole number, so rounding it down loses nothing.
        demand > units.clamp(-MOST_UNITS, MOST_UNITS).floor() as i128
            && self.weight_at((a, b), cost).is_some()
            && test.exempt.binary_search(&(a, b)).is_err()
    }
}
