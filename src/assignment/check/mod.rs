//! The certificate checker for two sets. It shares no code with the solver or its index.
//!
//! Suppose that every allowed pair weighs at least the duals y of its two items, and that U and V are
//! the greatest duals of the two sets. An item has no more partners than its capacity, so k pairs
//! weigh at least
//!
//! ```text
//! k·(U + V) − Σ capacity·(the greatest dual of the item's set − y).
//! ```
//!
//! If some items touch every allowed pair, there are no more pairs than their capacities add up to.

mod tree;

use rayon::prelude::*;

use super::certificate::Duals;
use super::{Certificate, Costs, Sides};
use crate::Result;
use crate::abandon::checkpoint;
use crate::exact::check::{ROUNDING, obeys, require};
use crate::exact::{Verified, meets_bound};
use crate::graph::Pair;
use crate::problem::Conditions;

/// The pairs that a proof must hold for.
#[derive(Clone, Copy)]
pub(crate) struct Claim<'a> {
    pub(crate) sides: &'a Sides<'a>,
    pub(crate) conditions: &'a Conditions<'a>,
    /// If given, a pair weighs minus its cost, and may cost no more than this.
    pub(crate) negated_up_to: Option<f64>,
    /// No pair may weigh more.
    pub(crate) limit: f64,
}

/// A test of all pairs among some items: their duals must not exceed their weight, in some unit.
struct Test<'a> {
    /// Of each set.
    items: [Vec<u32>; 2],
    dual: &'a (dyn Fn(usize) -> i64 + Sync),
    /// It never decreases.
    in_units: &'a (dyn Fn(f64) -> f64 + Sync),
    /// Tight pairs, which show how the duals slope.
    pairs: &'a [Pair],
}

/// `pairs` are counted within each set. At most `wanted` are asked for.
pub(crate) fn verify(
    claim: Claim<'_>,
    wanted: usize,
    is_bottleneck: bool,
    pairs: &[Pair],
    certificate: &Certificate,
) -> Result<Verified> {
    let version = certificate.version;
    require(version == Certificate::VERSION, || format!("version {version} is not known here"))?;
    let (pairs, mut weights): (Vec<Pair>, Vec<f64>) = claim.weigh(pairs)?.into_iter().unzip();
    let count = pairs.len();
    require(count <= wanted, || format!("{count} pairs leave out too few rows"))?;
    let most =
        if count == wanted { count } else { claim.most_pairs(&certificate.cover)?.min(wanted) };
    let (quota, forfeit) =
        claim.conditions.unpaired_cost.map_or((count, None), |cost| (most, Some(2.0 * cost)));

    let longest = weights.iter().copied().reduce(f64::max).filter(|_| is_bottleneck);
    let within = Claim { limit: longest.unwrap_or(f64::INFINITY), ..claim };
    let least = claim.least_weight();
    let mut least_total = quota as f64 * least;
    if let Some(duals) = &certificate.duals {
        let [none, all] = within.least_totals(duals, quota, &pairs)?;
        // The bound is linear in the number of pairs, so it is least at one end.
        let bound = forfeit.map_or(all, |it| all.min(none + it * quota as f64));
        least_total = least_total.max(bound - ROUNDING * bound.abs());
    }
    let (weight, forfeits) =
        (weights.iter().sum::<f64>() + 0.0, forfeit.unwrap_or(0.0) * (quota - count) as f64);
    weights.push(forfeits);
    let mut is_optimal = quota == most && meets_bound(&weights, least_total, least);
    let mut lower_bound = (least_total - forfeits).max(count as f64 * least).min(weight);
    if let Some(longest) = longest {
        lower_bound = claim.least_longest(count, certificate)?.unwrap_or(least).min(longest);
        is_optimal &= longest - lower_bound <= ROUNDING * longest.abs();
    }
    Ok(Verified { weight, lower_bound, upper_bound: longest.unwrap_or(weight), is_optimal })
}

impl Claim<'_> {
    /// The weight of a pair with this cost, if the pair is allowed.
    fn weight_at(&self, (a, b): Pair, cost: f64) -> Option<f64> {
        let weight =
            self.negated_up_to.map_or(Some(cost), |most| (cost <= most).then_some(0.0 - cost))?;
        let is_allowed = weight.is_finite()
            && weight <= self.limit
            && self.conditions.rules.iter().all(|rule| obeys(rule, (a, b), weight));
        is_allowed.then_some(weight)
    }

    fn cost(&self, (a, b): Pair) -> f64 {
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
    fn weigh(&self, pairs: &[Pair]) -> Result<Vec<(Pair, f64)>> {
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
    fn items(&self, wanted: impl Fn(usize) -> bool) -> [Vec<u32>; 2] {
        let sets = [0..self.sides.lens[0], self.sides.lens[0]..self.sides.len()];
        sets.map(|set| {
            set.filter(|&it| self.sides.capacity(it) > 0 && wanted(it))
                .map(|it| it as u32)
                .collect()
        })
    }

    /// A weight of at most 0 that no allowed pair undercuts.
    fn least_weight(&self) -> f64 {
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

    /// The number of pairs that a cover rules out exceeding.
    fn most_pairs(&self, cover: &[u32]) -> Result<usize> {
        let mut is_covered = vec![false; self.sides.len()];
        for &item in cover {
            require(is_covered.get(item as usize) == Some(&false), || {
                format!("item {item} of its cover is missing or repeated")
            })?;
            is_covered[item as usize] = true;
        }
        // Any allowed pair of the other items fails this test.
        let test = Test {
            items: self.items(|it| !is_covered[it]),
            dual: &|_| 1,
            in_units: &|_| 0.0,
            pairs: &[],
        };
        self.apply(&test, "its cover misses")?;
        Ok(cover.iter().map(|&item| self.sides.capacity(item as usize)).sum())
    }

    fn least_longest(&self, count: usize, certificate: &Certificate) -> Result<Option<f64>> {
        let Some((bits, cover)) = &certificate.least_longest else { return Ok(None) };
        let bound = f64::from_bits(*bits);
        let below = Self { limit: (bound - ROUNDING * bound.abs()).next_down(), ..*self };
        let holds = bound.is_finite() && below.most_pairs(cover)? < count;
        require(holds, || format!("it does not rule out pairs shorter than {bound}"))
            .map(|()| Some(bound))
    }

    /// Checks the duals, and returns their bounds for no pairs and for `count`.
    fn least_totals(
        &self,
        Duals { exponent, values }: &Duals,
        count: usize,
        pairs: &[Pair],
    ) -> Result<[f64; 2]> {
        require(values.len() == self.sides.len(), || "it is for another number of rows".into())?;
        require(exponent.unsigned_abs() <= 1200, || "its unit is out of range".into())?;
        let (coarse, fine) = (2f64.powi(exponent / 2), 2f64.powi(exponent - exponent / 2));
        let in_units = |weight: f64| {
            let units = (weight + ROUNDING * weight.abs()) / coarse / fine;
            // A negative weight must not underflow to 0.
            if weight < 0.0 { units.min(-1.0) } else { units }
        };
        let test = Test {
            items: self.items(|_| true),
            dual: &|item| values[item],
            in_units: &in_units,
            pairs,
        };
        self.apply(&test, "its duals exceed the cost of")?;
        let (mut shortfall, mut worth) = (0, 0);
        for items in &test.items {
            let dual = |&item: &u32| i128::from(values[item as usize]);
            let greatest = items.iter().map(dual).max().unwrap_or(0);
            shortfall += items
                .iter()
                .map(|it| (greatest - dual(it)) * self.sides.capacity(*it as usize) as i128)
                .sum::<i128>();
            worth += greatest;
        }
        let bounds =
            [0, count].map(|count| (count as i128 * worth - shortfall) as f64 * coarse * fine);
        Ok(bounds.map(|bound| if bound.is_finite() { bound } else { f64::MIN }))
    }

    fn apply(&self, test: &Test<'_>, complaint: &str) -> Result<()> {
        let [first, second] = &test.items;
        let failure = match &self.sides.costs {
            Costs::Graph(graph) => {
                let is_tested = |(a, b): Pair| {
                    first.binary_search(&(a as u32)).is_ok()
                        && second.binary_search(&(b as u32)).is_ok()
                };
                let edges = graph.edge_list().par_iter();
                edges
                    .find_first(|it| self.fails(test, it.ends(), it.length) && is_tested(it.ends()))
                    .map(|it| it.ends())
            }
            Costs::Space(space) if self.negated_up_to.is_none() => {
                tree::find_failure(space, self, test)
            }
            Costs::Space(_) | Costs::Table(_) => first.par_iter().find_map_first(|&a| {
                checkpoint();
                second
                    .iter()
                    .map(|&b| (a as usize, b as usize))
                    .find(|&pair| self.fails(test, pair, self.cost(pair)))
            }),
        };
        let (a, b) = failure.map(|(a, b)| (a, b - self.sides.lens[0])).unwrap_or_default();
        require(failure.is_none(), || format!("{complaint} the pair ({a}, {b})"))
    }

    #[inline]
    fn fails(&self, test: &Test<'_>, (a, b): Pair, cost: f64) -> bool {
        let demand = i128::from((test.dual)(a)) + i128::from((test.dual)(b));
        let units = (test.in_units)(if self.negated_up_to.is_some() { 0.0 - cost } else { cost });
        // A float of 2⁵³ or more is a whole number, so rounding it down loses nothing.
        demand > units.clamp(-1e30, 1e30).floor() as i128 && self.weight_at((a, b), cost).is_some()
    }
}
