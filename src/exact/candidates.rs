//! The edges that a space's solve starts from.
//!
//! Any edges would give the same optimum. Good ones save rounds of pricing: each vertex's nearest
//! neighbours, and links between the clusters that those leave apart.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::blossom::{Arcs, CostEdge};
use super::links::links;
use super::parallel::join;
use super::problem::Candidates;
use super::tuning::{
    AMPLE_SEEDS_PER_VERTEX, ARCS_PER_ONE_WAY_ARC, FEW_DIMENSIONS, LIST_CHUNK,
    NEIGHBORS_BESIDE_SEEDS, NEIGHBORS_IN_FEW_DIMENSIONS, NEIGHBORS_OTHERWISE, SEARCHES_PER_VERTEX,
};
use super::units::{PROHIBITIVE, Units};
use crate::Space;
use crate::graph::{Components, Edge, NONE};
use crate::oracle::{Ties, nearest_positions};
use crate::problem::{Conditions, Stratum};

fn neighbor_count(space: &Space<'_>, is_seeded: bool) -> usize {
    match space.layout().map(|layout| layout.dimension) {
        _ if is_seeded && space.is_asked() => NEIGHBORS_BESIDE_SEEDS,
        Some(..=FEW_DIMENSIONS) => NEIGHBORS_IN_FEW_DIMENSIONS,
        _ => NEIGHBORS_OTHERWISE,
    }
}

pub(super) fn candidates(
    strata: &[Stratum<'_>],
    conditions: &Conditions<'_>,
    units: Units,
    seeds: &[(u32, u32)],
) -> Candidates {
    let len = strata.iter().map(Stratum::len).sum();
    let is_seeded = seeds.len() >= AMPLE_SEEDS_PER_VERTEX * len;
    let count = |stratum: &Stratum<'_>| {
        neighbor_count(stratum.index.space(), is_seeded).min(stratum.len() - 1)
    };
    let width = strata.iter().map(count).max().unwrap_or(0);
    let (mut heads, mut lengths) = (vec![0; len * width], vec![0.0; len * width]);
    let (mut complete_below, mut returns, mut links) =
        (Vec::with_capacity(len), Vec::new(), Vec::new());
    for stratum in strata {
        let (first, k) = (stratum.first, count(stratum));
        let rows = first * width..(first + stratum.len()) * width;
        let (heads, lengths) = (&mut heads[rows.clone()], &mut lengths[rows]);
        let found = k * stratum.len();
        let bans = |origin, node| stratum.screen.bans_node(origin, node);
        stratum.index.expect_searches(
            (SEARCHES_PER_VERTEX, NEIGHBORS_OTHERWISE),
            stratum.screen.max_distance,
            bans,
        );
        if stratum.screen.is_selective {
            stratum.nearest_allowed(k, |_| true, &mut heads[..found], &mut lengths[..found]);
            for (slot, head) in heads[..found].iter_mut().enumerate().filter(|it| *it.1 == NONE) {
                *head = (slot / k) as u32;
            }
        } else {
            let (heads, lengths) = (&mut heads[..found], &mut lengths[..found]);
            nearest_positions(&stratum.index, k, Ties::FirstFound, None, heads, lengths);
        }
        let edge = |a: usize, b: usize, distance| {
            let (u, v) = (first + a, first + b);
            (a != b && stratum.screen.allows(a, b, distance))
                .then(|| (u as u32, v as u32, units.cost(distance)))
        };
        if k == stratum.len() - 1 {
            complete_below.resize(first + stratum.len(), PROHIBITIVE);
        } else {
            let lists = Lists { k, heads, lengths };
            let limit = conditions.max_distance().unwrap_or(f64::MAX).min(f64::MAX);
            complete_below.extend((0..stratum.len()).map(|a| match lists.radius(a) {
                radius if radius > limit => PROHIBITIVE,
                radius => {
                    units.cost(stratum.index.least_beyond((a, lists.of(a)[k - 1] as usize), radius))
                }
            }));
            let linked = || if is_seeded { Vec::new() } else { lists.links(stratum.index.space()) };
            let (own_links, own_returns) = join(stratum.len(), linked, || lists.returns(edge));
            links.extend(
                own_links.iter().filter_map(|it| edge(it.ends().0, it.ends().1, it.length)),
            );
            returns.extend(own_returns);
        }
        if first > 0 || k < width || conditions.bans_pairs() {
            // Last row first, so that lists shorter than the table's rows can spread out in place.
            for (a, slot) in
                (0..stratum.len()).flat_map(|a| (0..width).map(move |slot| (a, slot))).rev()
            {
                let arc = (slot < k).then(|| (heads[a * k + slot] as usize, lengths[a * k + slot]));
                let (b, length) =
                    arc.filter(|it| edge(a, it.0, it.1).is_some()).unwrap_or((a, 0.0));
                (heads[a * width + slot], lengths[a * width + slot]) = ((first + b) as u32, length);
            }
        }
    }
    links.par_extend(seeds.par_iter().with_min_len(LIST_CHUNK).filter_map(|&(u, v)| {
        let stratum = &strata[strata.partition_point(|it| it.first <= u as usize) - 1];
        let [a, b] = [u, v].map(|end| end as usize - stratum.first);
        let cost = units.cost(stratum.index.space().distance(a, b));
        (cost >= complete_below[u as usize].max(complete_below[v as usize])).then_some((u, v, cost))
    }));
    let table = (heads, lengths.into_iter().map(|length| units.cost(length)).collect());
    let arcs = Arcs::new(len, table, returns.iter().flatten().copied(), links.iter().copied());
    Candidates { arcs, complete_below, start: None }
}

/// Each position's `k` nearest positions, nearest first. A list with fewer is padded with its own
/// position, infinitely far.
struct Lists<'a> {
    k: usize,
    heads: &'a [u32],
    lengths: &'a [f64],
}

impl Lists<'_> {
    fn of(&self, a: usize) -> &[u32] {
        &self.heads[a * self.k..][..self.k]
    }

    fn radius(&self, a: usize) -> f64 {
        self.lengths[(a + 1) * self.k - 1]
    }

    fn holds(&self, a: usize, b: usize) -> bool {
        self.of(a).iter().fold(false, |is_found, &head| is_found | (head as usize == b))
    }

    /// The reverse of each arc whose head does not list its tail.
    fn returns(
        &self,
        edge: impl Fn(usize, usize, f64) -> Option<CostEdge> + Sync,
    ) -> Vec<Vec<CostEdge>> {
        let chunk = |(number, heads): (usize, &[u32])| {
            let mut arcs = Vec::with_capacity(heads.len() / ARCS_PER_ONE_WAY_ARC);
            for (a, list) in (number * LIST_CHUNK..).zip(heads.chunks_exact(self.k)) {
                for (&b, &length) in list.iter().zip(&self.lengths[a * self.k..]) {
                    if !self.holds(b as usize, a) {
                        arcs.extend(edge(b as usize, a, length));
                    }
                }
            }
            arcs
        };
        self.heads.par_chunks(LIST_CHUNK * self.k).enumerate().map(chunk).collect()
    }

    fn links(&self, space: &Space<'_>) -> Vec<Edge> {
        if !space.is_metric() && space.layout().is_none() {
            return Vec::new();
        }
        let clusters = Components::of_sets(&mut self.clusters(space.len()));
        links(space, &clusters, |a| self.radius(a))
    }

    fn clusters(&self, len: usize) -> UnionFind<u32> {
        let mut sets = UnionFind::new(len);
        for a in 0..len {
            // Most neighbours are in the set already, and finding that out is cheaper than a union.
            let mut own = sets.find_mut(a as u32);
            for &b in self.of(a) {
                if sets.find_mut(b) != own {
                    sets.union(own, b);
                    own = sets.find_mut(b);
                }
            }
        }
        sets
    }
}
