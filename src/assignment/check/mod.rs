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
//! [`plan`] extends both arguments to general bounds, and [`design`] to aims that come in stages.

mod allowed;
mod design;
mod plan;
mod transport;
mod tree;

use rayon::prelude::*;

pub(crate) use self::allowed::AllowedPairs;
use self::allowed::DualTest;
use super::Costs;
use super::certificate::{Certificate, Duals};
use crate::Result;
use crate::abandon::checkpoint;
use crate::exact::check::{Among, Claim, Layers, ROUNDING, in_units, require, unit_of};
use crate::exact::{Census, DualSolution, Verified};
use crate::graph::Pair;
use crate::space::Watch;

/// `pairs` are counted within each set. At most `wanted` are asked for.
pub(crate) fn verify(
    allowed: AllowedPairs<'_>,
    wanted: usize,
    is_bottleneck: bool,
    pairs: &[Pair],
    certificate: &Certificate,
) -> Result<Verified> {
    let version = certificate.version;
    require((1..=Certificate::LATEST_VERSION).contains(&version), || {
        format!("version {version} is not known here")
    })?;
    let (pairs, weights): (Vec<Pair>, Vec<f64>) = allowed.weigh(pairs)?.into_iter().unzip();
    let count = pairs.len();
    require(count <= wanted, || format!("{count} pairs leave out too few rows"))?;
    if allowed.sides.is_design(allowed.conditions) {
        return allowed.verify_design((pairs, weights), wanted, certificate);
    }
    let most = if count == wanted {
        count
    } else {
        allowed.most_pairs(&certificate.cover, &[])?.min(wanted)
    };
    let (quota, forfeit) =
        allowed.conditions.unpaired_cost.map_or((count, None), |cost| (most, Some(2.0 * cost)));

    let (sides, floor, is_layered) =
        (allowed.sides, allowed.least_weight(), !certificate.layers.is_empty());
    let among = match sides.geometric() {
        Some(space) => Among::Distances(space),
        None if floor < 0.0 || is_layered => {
            Among::Costs(sides.census(allowed.negated_up_to.is_some(), forfeit, Watch::NONE))
        }
        None => Among::Costs(Census::default()),
    };
    let claim = Claim { weights: &weights, forfeit, own_costs: &[], floor, among };
    let longest = weights.iter().copied().reduce(f64::max).filter(|_| is_bottleneck);
    let within = AllowedPairs { limit: longest.unwrap_or(f64::INFINITY), ..allowed };
    let verified = if is_layered {
        let layers = within.check_layers(&certificate.layers, [&pairs, &[]])?;
        claim.under_exact_bound(
            quota,
            layers.bound((quota, forfeit), sides.lens[0], |it| sides.capacity(it)),
        )
    } else {
        let mut least_total = quota as f64 * floor;
        if let Some(duals) = &certificate.duals {
            let [none, all] = within.least_totals(duals, quota, &pairs, claim.rounding())?;
            // The bound is linear in the number of pairs, so it is least at one end.
            let bound = forfeit.map_or(all, |it| all.min(none + it * quota as f64));
            least_total = least_total.max(bound - claim.rounding() * bound.abs());
        }
        claim.under_bound(quota, least_total)
    };
    let verified = verified.provided(quota == most);
    Ok(match longest {
        Some(longest) => verified
            .of_longest(longest, allowed.least_longest(count, certificate)?.unwrap_or(floor)),
        None => verified,
    })
}

impl AllowedPairs<'_> {
    /// The number of pairs that a cover rules out exceeding. The `exempt` pairs, in order, carry at most 1
    /// each, and need not be covered.
    fn most_pairs(&self, cover: &[u32], exempt: &[Pair]) -> Result<usize> {
        let mut is_covered = vec![false; self.sides.len()];
        for &item in cover {
            require(is_covered.get(item as usize) == Some(&false), || {
                format!("item {item} of its cover is missing or repeated")
            })?;
            is_covered[item as usize] = true;
        }
        // Any allowed pair of the other items fails this test.
        let test = DualTest {
            items: self.items(|it| !is_covered[it]),
            dual: &|_| 1,
            in_units: &|_| 0.0,
            pairs: &[],
            exempt,
            layers: None,
        };
        self.apply(&test, "its cover misses")?;
        let uncovered = exempt.iter().filter(|&&(a, b)| !is_covered[a] && !is_covered[b]).count();
        Ok(cover
            .iter()
            .fold(uncovered, |sum, &item| sum.saturating_add(self.sides.capacity(item as usize))))
    }

    fn least_longest(&self, count: usize, certificate: &Certificate) -> Result<Option<f64>> {
        let Some((bits, cover)) = &certificate.least_longest else { return Ok(None) };
        let bound = f64::from_bits(*bits);
        let below = Self { limit: (bound - ROUNDING * bound.abs()).next_down(), ..*self };
        let holds = bound.is_finite() && below.most_pairs(cover, &[])? < count;
        require(holds, || format!("it does not rule out pairs shorter than {bound}"))
            .map(|()| Some(bound))
    }

    /// Checks that the duals demand no more of any allowed pair than its weight, but for the `exempt`.
    /// Returns two factors whose product is their unit. Any `pairs` that are tight make it faster.
    fn check_duals(
        &self,
        Duals { exponent, values, .. }: &Duals,
        [pairs, exempt]: [&[Pair]; 2],
        rounding: f64,
    ) -> Result<[f64; 2]> {
        require(values.len() == self.sides.len(), || "it is for another number of rows".into())?;
        let unit = unit_of(*exponent)?;
        let test = DualTest {
            items: self.items(|_| true),
            dual: &|item| values[item],
            in_units: &|weight| in_units(weight, rounding, unit),
            pairs,
            exempt,
            layers: None,
        };
        self.apply(&test, "its duals exceed the cost of").map(|()| unit)
    }

    /// Checks the duals, and returns their bounds for no pairs and for `count`.
    fn least_totals(
        &self,
        duals: &Duals,
        count: usize,
        pairs: &[Pair],
        rounding: f64,
    ) -> Result<[f64; 2]> {
        let ([coarse, fine], values) =
            (self.check_duals(duals, [pairs, &[]], rounding)?, &duals.values);
        let (mut shortfall, mut worth) = (0, 0);
        for items in &self.items(|_| true) {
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

    /// Checks that some layers together demand no more of any allowed pair than its weight, but for
    /// the `exempt`. Any `pairs` that are tight make that faster.
    fn check_layers<'p>(
        &self,
        proofs: &'p [DualSolution],
        [pairs, exempt]: [&[Pair]; 2],
    ) -> Result<Layers<'p>> {
        require(proofs.iter().all(|it| it.blossoms.is_empty()), || {
            "two sets have no blossoms".into()
        })?;
        let layers = Layers::new(proofs, self.sides.len(), |item| self.sides.capacity(item) > 0)?;
        let test = DualTest {
            items: self.items(|_| true),
            dual: &|item| layers.last_total(item),
            in_units: &|weight| layers.in_units(weight),
            pairs,
            exempt,
            layers: Some(&layers),
        };
        self.apply(&test, "its duals exceed the cost of")?;
        Ok(layers)
    }

    fn apply(&self, test: &DualTest<'_>, complaint: &str) -> Result<()> {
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
}
