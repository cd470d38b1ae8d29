//! Which pairs a matching may have.

use rayon::prelude::*;

use super::rules::{obeys, require};
use crate::Result;
use crate::graph::Pair;
use crate::problem::{Conditions, Source};

/// The pairs that a dual solution must hold for.
#[derive(Clone, Copy)]
pub(super) struct AllowedPairs<'a> {
    pub(super) source: Source<'a>,
    pub(super) conditions: &'a Conditions<'a>,
    pub(super) limit: f64,
    pub(super) set_aside: &'a [Pair],
}

impl AllowedPairs<'_> {
    pub(super) fn limit(&self) -> f64 {
        self.limit.min(self.conditions.max_distance().unwrap_or(f64::INFINITY))
    }

    pub(super) fn allows(&self, (a, b): Pair, weight: f64) -> bool {
        weight.is_finite()
            && weight <= self.limit
            && self.conditions.rules.iter().all(|rule| obeys(rule, (a, b), weight))
    }

    /// The weights of pairs that are allowed and disjoint.
    pub(super) fn weigh(&self, pairs: &[Pair]) -> Result<Vec<f64>> {
        self.distinct_rows(pairs.iter().flat_map(|&(a, b)| [a, b]))?;
        let weigh = |&pair: &Pair| {
            let weight = self.source.weight(pair);
            require(self.allows(pair, weight), || format!("the pair {pair:?} is not allowed"))?;
            Ok(weight)
        };
        pairs.iter().map(weigh).collect()
    }

    /// Counts rows that exist and are all different.
    pub(super) fn distinct_rows(&self, rows: impl Iterator<Item = usize>) -> Result<usize> {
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
    pub(super) fn weight_floor(&self) -> f64 {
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
                    (0..b)
                        .map(|a| if_allowed((a, b), self.source.weight((a, b))))
                        .fold(0.0, f64::min)
                };
                (0..self.source.len()).into_par_iter().map(from).reduce(|| 0.0, f64::min)
            }
        }
    }
}
