//! The certificate checker. It shares no code with the solver or its index.
//!
//! Give each row a dual y and each odd set of rows (a blossom) a dual z ≥ 0. Suppose that every
//! allowed pair weighs at least its two y plus the z of the blossoms that it leaves. An odd set
//! has a pair leaving it or a row unpaired, so a matching with K rows unpaired weighs at least
//!
//! ```text
//! Σy + Σz − K·(the greatest total of a row's y and the z around it).
//! ```
//!
//! If each unpaired row costs at least that greatest total, then a matching that leaves more rows
//! unpaired gains nothing by it. So the bound for the least K holds for the total with those costs.

mod allowed;
mod balls;
mod claim;
mod duals;
mod layers;
mod own_costs;
mod rules;
mod sieve;
mod verified;

use rayon::prelude::*;

use self::allowed::AllowedPairs;
pub(crate) use self::claim::{Among, Claim};
use self::duals::NestedDuals;
pub(crate) use self::layers::{Extent, Layers};
pub(crate) use self::rules::{
    GREATEST_EXPONENT, ROUNDING, in_units, may_allow, obeys, require, unit_of,
};
pub(crate) use self::sieve::Sieve;
pub use self::verified::Verified;
use super::certificate::{Certificate, DualSolution};
use super::optimality::Census;
use crate::Result;
use crate::graph::{Edge, Pair, ends};
use crate::problem::{Conditions, Rule, Source};
use crate::space::Watch;

/// Costs are cut off at so many units: beyond any sum of two duals, and well within an `i128`.
const GREATEST_COST: f64 = 1e30;

pub(crate) fn verify(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    is_bottleneck: bool,
    pairs: &[Pair],
    certificate: &Certificate,
) -> Result<Verified> {
    let version = certificate.version;
    require((1..=Certificate::LATEST_VERSION).contains(&version), || {
        format!("version {version} is not known here")
    })?;
    let allowed = AllowedPairs { source, conditions, limit: f64::INFINITY, set_aside: &[] };
    let weights = &allowed.weigh(pairs)?;
    let (count, wanted) = (pairs.len(), (source.len() - conditions.leave_out) / 2);
    require(count <= wanted, || format!("{count} pairs leave out too few rows"))?;
    if let Some(costs) = &conditions.own_costs {
        let verified = allowed.under_own_costs(costs, (pairs, weights), certificate)?;
        return source.check().map(|()| verified);
    }
    let has_most_pairs =
        count == wanted || allowed.rules_out(count + 1, certificate.most_pairs.as_ref())?;

    let (forfeit, floor) = (conditions.unpaired_cost.map(|it| 2.0 * it), allowed.weight_floor());
    let among = match source.geometric() {
        Some(space) => Among::Distances(space),
        None if floor < 0.0 || !certificate.layers.is_empty() => {
            Among::Costs(Census::of(source, forfeit, Watch::NONE))
        }
        None => Among::Costs(Census::default()),
    };
    let claim = Claim { weights, forfeit, own_costs: &[], floor, among };
    let longest = weights.iter().copied().reduce(f64::max).filter(|_| is_bottleneck);
    let within = AllowedPairs { limit: longest.unwrap_or(f64::INFINITY), ..allowed };
    let for_quota = within.least_total(&claim, certificate)?;
    let mut verified = match forfeit.map(|_| for_quota(wanted)) {
        // No matching has more pairs, so those that all lack need not count.
        Some(all) if has_most_pairs && !all.is_optimal => {
            Some(for_quota(count)).filter(|it| it.is_optimal).unwrap_or(all)
        }
        Some(all) => all,
        None => for_quota(count).provided(has_most_pairs),
    };
    if let Some(longest) = longest {
        verified = verified.of_longest(longest, allowed.least_longest(count, certificate)?);
    }
    source.check().map(|()| verified)
}

impl AllowedPairs<'_> {
    /// Whether `count` allowed pairs are shown to be impossible.
    fn rules_out(&self, count: usize, proof: Option<&DualSolution>) -> Result<bool> {
        let mut labels =
            self.conditions.groups().map_or_else(|| vec![0; self.source.len()], Vec::from);
        labels.sort_unstable();
        if count > labels.chunk_by(u32::eq).map(|group| group.len() / 2).sum() {
            return Ok(true);
        }
        // If every pair were free, such a matching would weigh 0; a higher bound rules it out.
        proof.map_or(Ok(false), |proof| Ok(self.bound(proof, |_| 0.0)?(count) > 0))
    }

    fn least_longest(&self, count: usize, certificate: &Certificate) -> Result<f64> {
        let Some(radius) = &certificate.least_longest else { return Ok(self.weight_floor()) };
        let bound = f64::from_bits(radius.bits);
        let below = Self { limit: (bound - ROUNDING * bound.abs()).next_down(), ..*self };
        let holds = bound.is_finite() && below.rules_out(count, Some(&radius.too_few))?;
        require(holds, || format!("it does not rule out pairs shorter than {bound}"))?;
        Ok(bound)
    }

    /// Checks the duals, and returns what they prove for any quota of at least the claim's pairs.
    fn least_total<'c>(
        &self,
        claim: &'c Claim<'_>,
        certificate: &'c Certificate,
    ) -> Result<Box<dyn Fn(usize) -> Verified + 'c>> {
        let trivial = |quota: usize| quota as f64 * claim.floor;
        if certificate.least_total.is_none() && certificate.layers.is_empty() {
            return Ok(Box::new(move |quota| claim.under_bound(quota, trivial(quota))));
        }
        let set_aside = &certificate.coincident[..];
        // In a metric with no banned pairs, some optimal matching holds any pairs at distance 0.
        let may_set_aside = matches!(self.source, Source::Space(space) if space.is_exact_metric())
            && self.limit() == f64::INFINITY
            && self
                .conditions
                .rules
                .iter()
                .all(|it| matches!(it, Rule::Groups(_) | Rule::MaxDistance(_)))
            && set_aside.len() <= claim.weights.len()
            && self.weigh(set_aside)?.iter().all(|&weight| weight == 0.0);
        require(set_aside.is_empty() || may_set_aside, || "it sets pairs aside wrongly".into())?;
        let (rest, len) = (AllowedPairs { set_aside, ..*self }, self.source.len());
        let Some(proof) = &certificate.least_total else {
            let layers = rest.check_layers(&certificate.layers)?;
            return Ok(Box::new(move |quota| {
                claim.under_exact_bound(
                    quota,
                    layers.bound((quota - set_aside.len(), claim.forfeit), len, |_| 1),
                )
            }));
        };
        let (halves, rounding) = (unit_of(proof.exponent)?, claim.rounding());
        let in_units = |weight: f64| in_units(weight, rounding, halves);
        let most = self
            .conditions
            .unpaired_cost
            .map(|cost| (cost / halves[0] / halves[1]).min(GREATEST_COST) as i128);
        let is_capped =
            most.is_none_or(|most| proof.totals.iter().all(|&it| i128::from(it) <= most));
        require(is_capped, || "its duals exceed the cost of an unpaired row".into())?;
        let for_count = rest.bound(proof, in_units)?;
        Ok(Box::new(move |quota| {
            let bound = for_count(quota - set_aside.len()) as f64 * halves[0] * halves[1];
            let bound = if bound.is_finite() { bound - rounding * bound.abs() } else { f64::MIN };
            claim.under_bound(quota, trivial(quota).max(bound))
        }))
    }

    fn check_layers<'p>(&self, proofs: &'p [DualSolution]) -> Result<Layers<'p>> {
        let mut is_aside = vec![false; self.source.len()];
        ends(self.set_aside).for_each(|item| is_aside[item] = true);
        let layers = Layers::new(proofs, is_aside.len(), |item| !is_aside[item])?;
        self.check_pairs(layers.last(), Some(&layers), |weight| layers.in_units(weight))?;
        Ok(layers)
    }

    /// Checks the duals against every allowed pair, and returns their bound for any number of pairs.
    fn bound(
        &self,
        proof: &DualSolution,
        in_units: impl Fn(f64) -> f64 + Sync,
    ) -> Result<Box<dyn Fn(usize) -> i128>> {
        let rows = proof.rows.iter().map(|&row| row as usize);
        let covered = self.distinct_rows(rows.chain(ends(self.set_aside)))?;
        require(covered == self.source.len(), || "it is for another number of rows".into())?;
        let duals = NestedDuals::new(proof)?;
        self.check_pairs(&duals, None, in_units)?;
        let (sum, len) = (duals.sum(), proof.rows.len());
        let ceiling = i128::from(proof.totals.iter().copied().max().unwrap_or(0));
        Ok(Box::new(move |count| sum - (len - 2 * count) as i128 * ceiling))
    }

    /// If there are layers, `duals` is their last. `in_units` must not decrease.
    fn check_pairs(
        &self,
        duals: &NestedDuals<'_>,
        layers: Option<&Layers<'_>>,
        in_units: impl Fn(f64) -> f64 + Sync,
    ) -> Result<()> {
        let rows = &duals.proof.rows;
        // A float of 2⁵³ or more is a whole number, so rounding it down loses nothing.
        let cost = |weight: f64| match in_units(weight) {
            // The same, without two slow calls.
            units @ 0.0..9e18 => i128::from(units as i64),
            units => units.clamp(-GREATEST_COST, GREATEST_COST).floor() as i128,
        };
        let of_places = |a: usize, b: usize| (rows[a] as usize, rows[b] as usize);
        let violates = |a: usize, b: usize, weight: f64| {
            let is_exceeded = match layers {
                Some(layers) => layers.exceed(of_places(a, b), weight),
                None => {
                    duals.total(a) + duals.total(b) > cost(weight)
                        && duals.demand(a, b) > cost(weight)
                }
            };
            is_exceeded && self.allows(of_places(a, b), weight)
        };
        let violation = match self.source {
            Source::Space(space) => {
                balls::find_violation(space, self, (duals, layers), (&in_units, &cost), &violates)
            }
            Source::Negated { .. } => {
                let from = |b: usize| {
                    (0..b)
                        .find(|&a| violates(a, b, self.source.weight(of_places(a, b))))
                        .map(|a| of_places(a, b))
                };
                (0..rows.len()).into_par_iter().find_map_first(from)
            }
            Source::Graph(graph) => {
                let mut place = vec![0; graph.vertex_count()];
                rows.iter().enumerate().for_each(|(at, &row)| place[row as usize] = at);
                let is_violated = |edge: &&Edge| {
                    violates(place[edge.ends().0], place[edge.ends().1], edge.length())
                };
                graph.edge_list().iter().find(is_violated).map(Edge::ends)
            }
        };
        let (a, b) = violation.unwrap_or_default();
        require(violation.is_none(), || {
            format!("its duals exceed the distance between rows {a} and {b}")
        })
    }
}
