//! A space as a problem: near neighbours are the candidates, and an index prices the rest.

use rayon::prelude::*;

use super::candidates::candidates;
use super::pricing;
use super::problem::{Candidates, LEEWAY_BITS, PriceRequest, Prices, Problem};
use super::units::Units;
use crate::Space;
use crate::graph::{NONE, Pair};
use crate::oracle::index::{Index, Query};
use crate::problem::{Conditions, Stratum, stratify};

pub(super) struct Geometric<'a> {
    conditions: &'a Conditions<'a>,
    strata: Vec<Stratum<'a>>,
    indexes: Vec<u32>,
}

impl<'a> Geometric<'a> {
    pub(super) fn new(
        space: &Space<'a>,
        conditions: &'a Conditions<'a>,
        mut indexes: Vec<u32>,
    ) -> Self {
        let strata = stratify(space, conditions, &mut indexes);
        Self { conditions, strata, indexes }
    }

    fn in_source(&self, stratum: &Stratum<'_>, (a, b): Pair) -> Pair {
        (self.indexes[stratum.first + a] as usize, self.indexes[stratum.first + b] as usize)
    }
}

impl Problem for Geometric<'_> {
    fn indexes(&self) -> &[u32] {
        &self.indexes
    }

    fn least_weight(&self) -> f64 {
        0.0
    }

    fn least_total(&self) -> f64 {
        0.0
    }

    fn leeway(&self) -> f64 {
        0.5f64.powi(LEEWAY_BITS)
    }

    fn has_shortcuts(&self) -> bool {
        !self.conditions.bans_pairs() && self.strata.iter().all(|it| it.index.space().is_metric())
    }

    /// If a and b coincide, ab and xy weigh no more than ax and by, by the triangle inequality.
    fn coincident_pairs(&self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        if !self.has_shortcuts() {
            return pairs;
        }
        for stratum in &self.strata {
            let firsts = first_twins(&stratum.index);
            let mut waiting = vec![NONE; stratum.len()];
            for (position, &first) in firsts.iter().enumerate() {
                match std::mem::replace(&mut waiting[first as usize], position as u32) as usize {
                    twin if twin < position
                        && stratum.index.space().distance(twin, position) == 0.0 =>
                    {
                        pairs.push(self.in_source(stratum, (twin, position)));
                        waiting[first as usize] = NONE;
                    }
                    _ => {}
                }
            }
        }
        pairs
    }

    fn obvious_pairs(&self) -> Option<Vec<Pair>> {
        let pairs = self.strata.iter().flat_map(|stratum| {
            pairs_in_order(stratum.index.space()).map(|pair| self.in_source(stratum, pair))
        });
        (!self.conditions.bans_pairs()).then(|| pairs.collect())
    }

    fn candidates(&self, units: Units, seeds: &[(u32, u32)]) -> Candidates {
        candidates(&self.strata, self.conditions, units, seeds)
    }

    fn price(&self, request: &PriceRequest<'_>) -> Option<Prices> {
        pricing::price(&self.strata, request)
    }
}

/// Pairs each item with the next. Of an odd number, skips the one that leaves the least weight.
fn pairs_in_order(space: &Space<'_>) -> impl Iterator<Item = Pair> + use<> {
    let len = space.len();
    let mut skipped = len;
    if len % 2 == 1 {
        // `after[i]` pairs the items from 2i + 1 on. Sums alone keep an outlier from swamping it.
        let mut after = vec![0.0; len / 2 + 1];
        for i in (0..len / 2).rev() {
            after[i] = after[i + 1] + space.distance(2 * i + 1, 2 * i + 2);
        }
        let (mut before, mut least) = (0.0, after[0]);
        skipped = 0;
        for i in 0..len / 2 {
            let around = before + space.distance(2 * i, 2 * i + 2) + after[i + 1];
            before += space.distance(2 * i, 2 * i + 1);
            for (weight, item) in [(around, 2 * i + 1), (before + after[i + 1], 2 * i + 2)] {
                if weight < least {
                    (least, skipped) = (weight, item);
                }
            }
        }
    }
    let item = move |rank: usize| rank + usize::from(rank >= skipped);
    (0..len / 2).map(move |i| (item(2 * i), item(2 * i + 1)))
}

/// For each position, the first position at distance 0 from it.
fn first_twins(index: &Index<'_>) -> Vec<u32> {
    let mut twins: Vec<Twin<'_>> =
        (0..index.space().len()).map(|origin| Twin { index, origin, first: origin }).collect();
    twins.par_chunks_mut(4096).for_each(|twins| index.search_tree(twins));
    twins.iter().map(|twin| twin.first as u32).collect()
}

struct Twin<'a> {
    index: &'a Index<'a>,
    origin: usize,
    first: usize,
}

impl Query for Twin<'_> {
    fn origin(&self) -> usize {
        self.origin
    }

    fn reach(&self) -> f64 {
        0.0
    }

    fn skips(&self, node: usize, _: f64) -> bool {
        self.index.shape().positions(node).start >= self.first
    }

    fn visit(&mut self, position: usize, _: f64) {
        self.first = self.first.min(position);
    }
}
