//! A space as a problem: near neighbours are the candidates, and an index prices the rest.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::blossom::{Arcs, CostEdge};
use super::problem::{Candidates, PriceRequest, Prices, Problem};
use super::units::{PROHIBITIVE, Units};
use super::{Conditions, pricing};
use crate::Space;
use crate::graph::{NONE, Pair};
use crate::oracle::index::{Index, Query};
use crate::oracle::{Ties, connect, nearest_positions};

pub(super) struct Geometric<'a> {
    pub(super) conditions: &'a Conditions,
    pub(super) strata: Vec<Stratum<'a>>,
    indexes: Vec<u32>,
}

/// One group. Its vertices are its index's positions, counted from `first`.
pub(super) struct Stratum<'a> {
    pub(super) first: usize,
    pub(super) index: Index<'a>,
}

impl Stratum<'_> {
    pub(super) fn len(&self) -> usize {
        self.index.space().len()
    }

    fn distance(&self, u: u32, v: u32) -> f64 {
        self.index.space().distance(u as usize - self.first, v as usize - self.first)
    }
}

impl<'a> Geometric<'a> {
    pub(super) fn new(
        space: &Space<'a>,
        conditions: &'a Conditions,
        mut indexes: Vec<u32>,
    ) -> Self {
        let group = |index: &u32| conditions.group(*index as usize);
        indexes.sort_by_key(group);
        let mut strata: Vec<Stratum<'a>> = Vec::new();
        for members in indexes.chunk_by_mut(|a, b| group(a) == group(b)) {
            let is_whole = members.len() == space.len() && members.is_sorted();
            let index =
                if is_whole { Index::new(space) } else { Index::new(&space.select(members)) };
            let sorted: Vec<u32> = index.order().iter().map(|&at| members[at as usize]).collect();
            members.copy_from_slice(&sorted);
            let first = strata.last().map_or(0, |last| last.first + last.len());
            strata.push(Stratum { first, index });
        }
        Self { conditions, strata, indexes }
    }

    #[inline]
    pub(super) fn allows(&self, u: usize, v: usize, distance: f64) -> bool {
        !self.conditions.bans_pairs()
            || self.conditions.allows(self.indexes[u] as usize, self.indexes[v] as usize, distance)
    }

    fn in_source(&self, stratum: &Stratum<'_>, (a, b): Pair) -> Pair {
        (self.indexes[stratum.first + a] as usize, self.indexes[stratum.first + b] as usize)
    }

    /// Each vertex's nearest neighbours, and the shortest links that connect the groups they form.
    /// Without such links, far-apart clusters would start from a very poor matching.
    fn near_edges(
        &self,
        stratum: &Stratum<'_>,
        units: Units,
        edges: &mut Vec<CostEdge>,
        complete_below: &mut Vec<i64>,
    ) {
        let (space, len, first) = (stratum.index.space(), stratum.len(), stratum.first);
        let k = neighbor_count(space).min(len - 1);
        if k == 0 {
            return complete_below.push(PROHIBITIVE);
        }
        let (mut nearest, mut distances) = (vec![0; len * k], vec![0.0; len * k]);
        nearest_positions(&stratum.index, k, Ties::FirstFound, &mut nearest, &mut distances);
        super::trace(format_args!("knn"));
        let limit = self.conditions.max_distance.unwrap_or(f64::INFINITY);
        complete_below.extend(distances.chunks_exact(k).map(|list| {
            if k == len - 1 || list[k - 1] > limit { PROHIBITIVE } else { units.cost(list[k - 1]) }
        }));
        let edge = |a: usize, b: usize, distance| {
            let (u, v) = (first + a, first + b);
            self.allows(u, v, distance).then(|| (u as u32, v as u32, units.cost(distance)))
        };
        let mut sets = UnionFind::new(len);
        edges.reserve(len * k * 3 / 4);
        for (a, (list, lengths)) in
            nearest.chunks_exact(k).zip(distances.chunks_exact(k)).enumerate()
        {
            for (&b, &distance) in list.iter().zip(lengths) {
                let listed_before = b < a as u32
                    && nearest[b as usize * k..][..k]
                        .iter()
                        .fold(false, |is, &it| is | (it == a as u32));
                if !listed_before {
                    sets.union(a as u32, b);
                    edges.extend(edge(a, b as usize, distance));
                }
            }
        }
        if space.is_metric() || space.layout().is_some() {
            let links = connect(space, &mut sets);
            edges.extend(links.iter().filter_map(|it| edge(it.ends().0, it.ends().1, it.length)));
        }
    }
}

/// More neighbours cost time in every search, and fewer cost rounds of pricing.
fn neighbor_count(space: &Space<'_>) -> usize {
    match space.layout().map(|layout| layout.dimension) {
        Some(..=4) => super::tune("K", 8) as usize,
        _ => super::tune("K", 12) as usize,
    }
}

impl Problem for Geometric<'_> {
    fn indexes(&self) -> &[u32] {
        &self.indexes
    }

    fn least_weight(&self) -> f64 {
        0.0
    }

    /// If a and b coincide, ab and xy weigh no more than ax and by, by the triangle inequality.
    fn coincident_pairs(&self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        let is_safe = |stratum: &&Stratum<'_>| {
            stratum.index.space().is_metric() && !self.conditions.bans_pairs()
        };
        for stratum in self.strata.iter().filter(is_safe) {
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
        let (mut edges, mut complete_below) = (Vec::new(), Vec::with_capacity(self.indexes.len()));
        for stratum in &self.strata {
            self.near_edges(stratum, units, &mut edges, &mut complete_below);
        }
        super::trace(format_args!("edges {}", edges.len()));
        for &(u, v) in seeds {
            let stratum =
                &self.strata[self.strata.partition_point(|it| it.first <= u as usize) - 1];
            let cost = units.cost(stratum.distance(u, v));
            if cost >= complete_below[u as usize].max(complete_below[v as usize]) {
                edges.push((u, v, cost));
            }
        }
        let arcs = Arcs::new(self.indexes.len(), || edges.iter().copied());
        Candidates { arcs, complete_below }
    }

    fn price(&self, request: &PriceRequest<'_>) -> Option<Prices> {
        pricing::price(self, request)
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
