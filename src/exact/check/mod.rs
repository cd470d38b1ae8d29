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

mod balls;
mod family;

use rayon::prelude::*;

use self::family::Family;
use super::certificate::{Certificate, DualSolution};
use super::meets_bound;
use crate::abandon::checkpoint;
use crate::graph::Pair;
use crate::problem::{Conditions, Rule, Source};
use crate::{Error, Result};

/// Platforms round `asin` and `powf` differently, and the solver lets violations of the size of
/// rounding pass. So duals may exceed a weight by this share, which is taken off the bound.
pub(crate) const ROUNDING: f64 = 1e-11;

/// What a certificate proves about a matching.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Verified {
    pub(crate) weight: f64,
    pub(crate) lower_bound: f64,
    pub(crate) upper_bound: f64,
    pub(crate) is_optimal: bool,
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

/// A caliper forgives the rounding of its two values.
pub(crate) fn is_within(width: f64, x: f64, y: f64) -> bool {
    (x - y).abs() <= width + f64::EPSILON * (x.abs() + y.abs())
}

/// The checkers' own copy of each rule.
pub(crate) fn obeys(rule: &Rule<'_>, (a, b): Pair, weight: f64) -> bool {
    match rule {
        Rule::MaxDistance(limit) => weight <= *limit,
        Rule::Forbidden(pairs) => !pairs.contains(&(a.min(b), a.max(b))),
        Rule::Groups(labels) => labels[a] == labels[b],
        Rule::Apart(labels) => labels[a] != labels[b],
        Rule::Caliper(it) => is_within(it.width, it.values[a], it.values[b]),
        Rule::Filter(allows) => allows(a.min(b), a.max(b)),
    }
}

pub(crate) fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::InvalidCertificate(complaint())) }
}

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
    let claim = Claim { source, conditions, limit: f64::INFINITY, set_aside: &[] };
    let mut weights = claim.weigh(pairs)?;
    let (count, wanted) = (pairs.len(), (source.len() - conditions.leave_out) / 2);
    require(count <= wanted, || format!("{count} pairs leave out too few rows"))?;
    let (quota, forfeits) = match conditions.unpaired_cost {
        Some(cost) => (wanted, 2.0 * cost * (wanted - count) as f64),
        None => (count, 0.0),
    };
    let has_most_pairs =
        quota == wanted || claim.rules_out(count + 1, certificate.most_pairs.as_ref())?;

    let longest = weights.iter().copied().reduce(f64::max).filter(|_| is_bottleneck);
    let within = Claim { limit: longest.unwrap_or(f64::INFINITY), ..claim };
    let least_total = within.least_total(quota, certificate)?;
    let (weight, least) = (weights.iter().sum::<f64>() + 0.0, claim.least_weight());
    weights.push(forfeits);
    let mut is_optimal = has_most_pairs && meets_bound(&weights, least_total, least);
    let mut lower_bound = (least_total - forfeits).max(count as f64 * least).min(weight);
    if let Some(longest) = longest {
        lower_bound = claim.least_longest(count, certificate)?.min(longest);
        is_optimal &= longest - lower_bound <= ROUNDING * longest.abs();
    }
    source.check()?;
    Ok(Verified { weight, lower_bound, upper_bound: longest.unwrap_or(weight), is_optimal })
}

/// The pairs that a dual solution must hold for.
#[derive(Clone, Copy)]
struct Claim<'a> {
    source: Source<'a>,
    conditions: &'a Conditions<'a>,
    limit: f64,
    set_aside: &'a [Pair],
}

impl Claim<'_> {
    fn limit(&self) -> f64 {
        self.limit.min(self.conditions.max_distance().unwrap_or(f64::INFINITY))
    }

    fn allows(&self, (a, b): Pair, weight: f64) -> bool {
        weight.is_finite()
            && weight <= self.limit
            && self.conditions.rules.iter().all(|rule| obeys(rule, (a, b), weight))
    }

    /// The weights of pairs that are allowed and disjoint.
    fn weigh(&self, pairs: &[Pair]) -> Result<Vec<f64>> {
        self.distinct_rows(pairs.iter().flat_map(|&(a, b)| [a, b]))?;
        let weigh = |&pair: &Pair| {
            let weight = self.source.weight(pair);
            require(self.allows(pair, weight), || format!("the pair {pair:?} is not allowed"))?;
            Ok(weight)
        };
        pairs.iter().map(weigh).collect()
    }

    /// Counts rows that exist and are all different.
    fn distinct_rows(&self, rows: impl Iterator<Item = usize>) -> Result<usize> {
        let (mut is_seen, mut count) = (vec![false; self.source.len()], 0);
        for row in rows {
            require(is_seen.get(row) == Some(&false), || {
                format!("row {row} is missing or repeated")
            })?;
            (is_seen[row], count) = (true, count + 1);
        }
        Ok(count)
    }

    /// A weight of at most 0 that no allowed pair undercuts.
    fn least_weight(&self) -> f64 {
        let if_allowed = |pair, weight| if self.allows(pair, weight) { weight } else { 0.0 };
        match self.source {
            Source::Space(_) => 0.0,
            Source::Graph(graph) => graph
                .edge_list()
                .iter()
                .map(|it| if_allowed(it.ends(), it.length()))
                .fold(0.0, f64::min),
            Source::Negated { .. } => {
                let from = |b: usize| {
                    checkpoint();
                    (0..b)
                        .map(|a| if_allowed((a, b), self.source.weight((a, b))))
                        .fold(0.0, f64::min)
                };
                (0..self.source.len()).into_par_iter().map(from).reduce(|| 0.0, f64::min)
            }
        }
    }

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
        let Some(radius) = &certificate.least_longest else { return Ok(self.least_weight()) };
        let bound = f64::from_bits(radius.bits);
        let below = Self { limit: (bound - ROUNDING * bound.abs()).next_down(), ..*self };
        let holds = bound.is_finite() && below.rules_out(count, Some(&radius.too_few))?;
        require(holds, || format!("it does not rule out pairs shorter than {bound}"))?;
        Ok(bound)
    }

    fn least_total(&self, count: usize, certificate: &Certificate) -> Result<f64> {
        let trivial = count as f64 * self.least_weight();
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
        require(proof.exponent.unsigned_abs() <= 1200, || "its unit is out of range".into())?;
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
            .map(|cost| (cost / halves[0] / halves[1]).min(1e30) as i128);
        let is_capped =
            most.is_none_or(|most| proof.totals.iter().all(|&it| i128::from(it) <= most));
        require(is_capped, || "its duals exceed the cost of an unpaired row".into())?;
        let bound = Claim { set_aside, ..*self }.bound(proof, count - set_aside.len(), in_units)?;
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
        let family = Family::new(proof)?;
        // A float of 2⁵³ or more is a whole number, so rounding it down loses nothing.
        let cost = |weight: f64| in_units(weight).clamp(-1e30, 1e30).floor() as i128;
        let violation = match self.source {
            Source::Space(space) => balls::find_violation(space, self, &family, &cost),
            Source::Negated { .. } => {
                let ends = |a: usize, b: usize| (proof.rows[a] as usize, proof.rows[b] as usize);
                let violates = |a: usize, b: usize| {
                    let weight = self.source.weight(ends(a, b));
                    family.total(a) + family.total(b) > cost(weight)
                        && family.demand(a, b) > cost(weight)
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
                let mut allowed = edges.filter(|&(pair, weight)| self.allows(pair, weight));
                let violates = |&((a, b), weight): &(Pair, f64)| {
                    family.demand(place[a], place[b]) > cost(weight)
                };
                allowed.find(violates).map(|(pair, _)| pair)
            }
        };
        if let Some((a, b)) = violation {
            require(false, || format!("its duals exceed the distance between rows {a} and {b}"))?;
        }
        let ceiling = proof.totals.iter().copied().max().unwrap_or(0);
        Ok(family.sum() - (proof.rows.len() - 2 * count) as i128 * i128::from(ceiling))
    }
}
