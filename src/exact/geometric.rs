//! A space as a problem: near neighbours are the candidates, and an index prices the rest.

use std::cell::RefCell;

use rayon::prelude::*;

use super::candidates::candidates;
use super::obvious::{allowed_pairs_in_order, pairs_in_order};
use super::pricing;
use super::problem::{Candidates, LEEWAY_BITS, PriceRequest, Prices, Problem};
use super::range_min::RangeMin;
use super::reserve::{Halt, Reserve};
use super::tuning::{FEWEST_TO_SAMPLE_TWINS, LIST_CHUNK, TWIN_SAMPLE_ONE_IN};
use super::units::Units;
use crate::Space;
use crate::abandon::attempt;
use crate::graph::Pair;
use crate::index::{Index, Query};
use crate::problem::{Conditions, Rule, Stratum, stratify};
use crate::space::Warp;

pub(super) struct Geometric<'a> {
    conditions: &'a Conditions<'a>,
    strata: Vec<Stratum<'a>>,
    indexes: Vec<u32>,
    /// For each stratum, what pricing has kept since the last candidates.
    reserves: RefCell<Vec<Option<Reserve>>>,
}

impl<'a> Geometric<'a> {
    pub(super) fn new(
        space: &Space<'a>,
        conditions: &'a Conditions<'a>,
        mut indexes: Vec<u32>,
    ) -> Self {
        let strata = stratify(space, conditions, &mut indexes);
        Self { conditions, strata, indexes, reserves: RefCell::default() }
    }

    fn in_source(&self, stratum: &Stratum<'_>, (a, b): Pair) -> Pair {
        (self.indexes[stratum.first + a] as usize, self.indexes[stratum.first + b] as usize)
    }
}

impl Problem for Geometric<'_> {
    fn indexes(&self) -> &[u32] {
        &self.indexes
    }

    fn weight_floor(&self) -> f64 {
        0.0
    }

    fn total_floor(&self) -> f64 {
        0.0
    }

    fn leeway(&self) -> f64 {
        0.5f64.powi(LEEWAY_BITS)
    }

    fn has_shortcuts(&self) -> bool {
        !self.conditions.bans_pairs()
            && self.strata.iter().all(|it| it.index.space().is_exact_metric())
    }

    fn stacks(&self, fewest: usize) -> Vec<Vec<usize>> {
        let mut stacks = Vec::new();
        for stratum in &self.strata {
            let Some(sorted) = attempt(|| by_first_twin(&stratum.index)) else { break };
            let index = |&(_, at): &(u32, usize)| self.indexes[stratum.first + at] as usize;
            let runs = sorted.chunk_by(|a, b| a.0 == b.0).filter(|it| it.len() >= fewest);
            stacks.extend(runs.map(|run| run.iter().map(index).collect()));
        }
        stacks
    }

    fn obvious_pairs(&self) -> Option<Vec<Pair>> {
        if !self.conditions.rules.iter().all(Rule::suits_quick_pairing) {
            return None;
        }
        let mut pairs = Vec::with_capacity(self.indexes.len() / 2);
        for stratum in &self.strata {
            let in_source = |pair| self.in_source(stratum, pair);
            match self.conditions.bans_pairs() {
                true => pairs.extend(allowed_pairs_in_order(stratum)?.into_iter().map(in_source)),
                false => {
                    pairs.extend(attempt(|| pairs_in_order(stratum.index.space()))?.map(in_source))
                }
            }
        }
        Some(pairs)
    }

    fn candidates(&self, units: Units, seeds: &[(u32, u32)]) -> Candidates {
        self.reserves.take();
        candidates(&self.strata, self.conditions, units, seeds)
    }

    fn price(&self, request: &PriceRequest<'_>) -> Option<Prices> {
        let (shared, mut prices) = (RangeMin::new(&request.duals.shared), Prices::default());
        let mut reserves = self.reserves.borrow_mut();
        if reserves.is_empty() {
            let start = |stratum| Reserve::if_faster(stratum, request);
            reserves.extend(self.strata.iter().map(start));
        }
        for (stratum, reserve) in self.strata.iter().zip(reserves.iter_mut()) {
            if reserve.is_some() && !request.is_origin.is_empty() {
                continue;
            }
            let batches = match reserve.as_mut().map(|it| it.price(stratum, request, &shared)) {
                Some(Ok(batches)) => batches,
                Some(Err(Halt::Stopped)) => return None,
                Some(Err(Halt::Overflowed)) | None => {
                    *reserve = None;
                    pricing::price(stratum, request, &shared)?
                }
            };
            batches.into_iter().for_each(|batch| prices.append(batch));
        }
        Some(prices)
    }
}

/// Each position after the first at its place, in that order. Nothing, if no items coincide.
fn by_first_twin(index: &Index<'_>) -> Vec<(u32, usize)> {
    if !has_twins(index) {
        return Vec::new();
    }
    let mut sorted: Vec<(u32, usize)> = first_twins(index, 1).zip(0..).collect();
    sorted.retain(|&(first, at)| index.space().distance(first as usize, at) == 0.0);
    sorted.sort();
    sorted
}

/// Whether some items coincide, and every other item is then as far from one as from the other.
fn has_twins(index: &Index<'_>) -> bool {
    let space = index.space();
    let stride = if space.len() < FEWEST_TO_SAMPLE_TWINS { 1 } else { TWIN_SAMPLE_ONE_IN };
    let is_placed = space.layout().is_some_and(|it| !matches!(it.warp, Warp::Monotone { .. }));
    (space.is_exact_metric() || is_placed)
        && first_twins(index, stride).enumerate().any(|(at, first)| (first as usize) < at * stride)
}

/// For every `stride`-th position, the first position at distance 0 from it.
fn first_twins(index: &Index<'_>, stride: usize) -> impl Iterator<Item = u32> {
    let origins = (0..index.space().len()).step_by(stride);
    let mut twins: Vec<Twin<'_>> =
        origins.map(|origin| Twin { index, origin, first: origin }).collect();
    twins.par_chunks_mut(LIST_CHUNK).for_each(|twins| index.search_tree(twins));
    twins.into_iter().map(|twin| twin.first as u32)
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
