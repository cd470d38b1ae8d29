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
mod duals;
mod rules;
mod verified;

use rayon::prelude::*;

use self::allowed::AllowedPairs;
use self::duals::NestedDuals;
pub(crate) use self::rules::{ROUNDING, is_within, obeys, require};
pub use self::verified::Verified;
use super::certificate::{Certificate, DualSolution};
use super::optimality::meets_bound;
use crate::Result;
use crate::abandon::checkpoint;
use crate::graph::Pair;
use crate::problem::{Conditions, Rule, Source};

/// A unit is 2 to a power within this range, which spans all floats and their 59 further bits.
const GREATEST_EXPONENT: u32 = 1200;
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
    let mut weights = allowed.weigh(pairs)?;
    let (count, wanted) = (pairs.len(), (source.len() - conditions.leave_out) / 2);
    require(count <= wanted, || format!("{count} pairs leave out too few rows"))?;
    let (quota, forfeits) = match conditions.unpaired_cost {
        Some(cost) => (wanted, 2.0 * cost * (wanted - count) as f64),
        None => (count, 0.0),
    };
    let has_most_pairs =
        quota == wanted || allowed.rules_out(count + 1, certificate.most_pairs.as_ref())?;

    let longest = weights.iter().copied().reduce(f64::max).filter(|_| is_bottleneck);
    let within = AllowedPairs { limit: longest.unwrap_or(f64::INFINITY), ..allowed };
    let least_total = within.least_total(quota, certificate)?;
    let (weight, weight_floor) = (weights.iter().sum::<f64>() + 0.0, allowed.weight_floor());
    weights.push(forfeits);
    let mut is_optimal = has_most_pairs && meets_bound(&weights, least_total, weight_floor);
    let mut lower_bound = (least_total - forfeits).max(count as f64 * weight_floor).min(weight);
    if let Some(longest) = longest {
        lower_bound = allowed.least_longest(count, certificate)?.min(longest);
        is_optimal &= longest - lower_bound <= ROUNDING * longest.abs();
    }
    source.check()?;
    Ok(Verified { weight, lower_bound, upper_bound: longest.unwrap_or(weight), is_optimal })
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
        proof.map_or(Ok(false), |proof| Ok(self.bound(proof, count, |_| 0.0)? > 0))
    }

    fn least_longest(&self, count: usize, certificate: &Certificate) -> Result<f64> {
        let Some(radius) = &certificate.least_longest else { return Ok(self.weight_floor()) };
        let bound = f64::from_bits(radius.bits);
        let below = Self { limit: (bound - ROUNDING * bound.abs()).next_down(), ..*self };
        let holds = bound.is_finite() && below.rules_out(count, Some(&radius.too_few))?;
        require(holds, || format!("it does not rule out pairs shorter than {bound}"))?;
        Ok(bound)
    }

    fn least_total(&self, count: usize, certificate: &Certificate) -> Result<f64> {
        let trivial = count as f64 * self.weight_floor();
        let Some(proof) = &certificate.least_total else { return Ok(trivial) };
        let set_aside = &certificate.coincident[..];
        // In a metric with no banned pairs, some optimal matching holds any pairs at distance 0.
        let may_set_aside = matches!(self.source, Source::Space(space) if space.is_metric())
            && self.limit() == f64::INFINITY
            && self
                .conditions
                .rules
                .iter()
                .all(|it| matches!(it, Rule::Groups(_) | Rule::MaxDistance(_)))
            && set_aside.len() <= count
            && self.weigh(set_aside)?.iter().all(|&weight| weight == 0.0);
        require(set_aside.is_empty() || may_set_aside, || "it sets pairs aside wrongly".into())?;
        require(proof.exponent.unsigned_abs() <= GREATEST_EXPONENT, || {
            "its unit is out of range".into()
        })?;
        let halves =
            [proof.exponent / 2, proof.exponent - proof.exponent / 2].map(|it| 2f64.powi(it));
        let in_units =
            |weight: f64| match (weight + ROUNDING * weight.abs()) / halves[0] / halves[1] {
                // A negative weight must not underflow to 0.
                units if weight < 0.0 => units.min(-1.0),
                units => units,
            };
        let most = self
            .conditions
            .unpaired_cost
            .map(|cost| (cost / halves[0] / halves[1]).min(GREATEST_COST) as i128);
        let is_capped =
            most.is_none_or(|most| proof.totals.iter().all(|&it| i128::from(it) <= most));
        require(is_capped, || "its duals exceed the cost of an unpaired row".into())?;
        let bound =
            AllowedPairs { set_aside, ..*self }.bound(proof, count - set_aside.len(), in_units)?;
        let bound = bound as f64 * halves[0] * halves[1];
        Ok(trivial.max(bound - ROUNDING * bound.abs()))
    }

    /// Checks the duals against every allowed pair, and returns their bound for `count` pairs.
    /// `in_units` must not decrease.
    fn bound(
        &self,
        proof: &DualSolution,
        count: usize,
        in_units: impl Fn(f64) -> f64 + Sync,
    ) -> Result<i128> {
        let rows = proof.rows.iter().map(|&row| row as usize);
        let covered =
            self.distinct_rows(rows.chain(self.set_aside.iter().flat_map(|&(a, b)| [a, b])))?;
        require(covered == self.source.len(), || "it is for another number of rows".into())?;
        let duals = NestedDuals::new(proof)?;
        // A float of 2⁵³ or more is a whole number, so rounding it down loses nothing.
        let cost =
            |weight: f64| in_units(weight).clamp(-GREATEST_COST, GREATEST_COST).floor() as i128;
        let violation = match self.source {
            Source::Space(space) => balls::find_violation(space, self, &duals, &cost),
            Source::Negated { .. } => {
                let ends = |a: usize, b: usize| (proof.rows[a] as usize, proof.rows[b] as usize);
                let violates = |a: usize, b: usize| {
                    let weight = self.source.weight(ends(a, b));
                    duals.total(a) + duals.total(b) > cost(weight)
                        && duals.demand(a, b) > cost(weight)
                        && self.allows(ends(a, b), weight)
                };
                let from = |b: usize| {
                    checkpoint();
                    (0..b).find(|&a| violates(a, b)).map(|a| ends(a, b))
                };
                (0..proof.rows.len()).into_par_iter().find_map_first(from)
            }
            Source::Graph(graph) => {
                let mut place = vec![0; graph.vertex_count()];
                proof.rows.iter().enumerate().for_each(|(at, &row)| place[row as usize] = at);
                let edges = graph.edge_list().iter().map(|edge| (edge.ends(), edge.length()));
                let mut edges = edges.filter(|&(pair, weight)| self.allows(pair, weight));
                let violates = |&((a, b), weight): &(Pair, f64)| {
                    duals.demand(place[a], place[b]) > cost(weight)
                };
                edges.find(violates).map(|(pair, _)| pair)
            }
        };
        if let Some((a, b)) = violation {
            require(false, || format!("its duals exceed the distance between rows {a} and {b}"))?;
        }
        let ceiling = proof.totals.iter().copied().max().unwrap_or(0);
        Ok(duals.sum() - (proof.rows.len() - 2 * count) as i128 * i128::from(ceiling))
    }
}
