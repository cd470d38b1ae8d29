//! Minimum spanning trees by Borůvka's algorithm on the index.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::index::{BATCH, Index, Query};
use super::{Exhaustive, SpanningForestOracle};
use crate::graph::{Components, Edge, NONE};
use crate::{Result, Space};

/// Borůvka's algorithm (1926), with each component's shortest outgoing edge found on a tree.
///
/// It works in any dimension and metric, on all cores, in at most log₂ n rounds of
/// nearest-neighbour searches that skip the searcher's own component.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Boruvka;

impl SpanningForestOracle for Boruvka {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        if !space.is_metric() && space.layout().is_none() {
            return Exhaustive.spanning_tree(space);
        }
        let mut tree = connect(space, &mut UnionFind::new(space.len()));
        tree.par_sort_unstable();
        space.check().map(|()| tree)
    }

    fn edges_leaving_odd(&self, space: &Space<'_>, components: &Components) -> Result<Vec<Edge>> {
        let edges = Finder::new(space).least_leaving(components, |it| components.is_odd(it));
        space.check().map(|()| edges)
    }
}

/// Joins the sets into one, and returns the lightest edges that do so.
pub(crate) fn connect(space: &Space<'_>, sets: &mut UnionFind<u32>) -> Vec<Edge> {
    let (mut finder, mut links) = (None, Vec::new());
    loop {
        let components = Components::of_sets(sets);
        if components.count() <= 1 {
            return links;
        }
        let finder = finder.get_or_insert_with(|| Finder::new(space));
        let leaving = finder.least_leaving(&components, |_| true);
        links.extend(leaving.into_iter().filter(|edge| sets.union(edge.low, edge.high)));
    }
}

/// Finds outgoing edges, and remembers what stays true as components merge.
struct Finder<'a> {
    index: Index<'a>,
    lowest: Vec<u32>,
    /// For each position, its nearest position in another component and that one's key; or
    /// `NONE` and a lower bound on the key.
    nearest: Vec<(u32, f64)>,
}

/// What the searches of one round share.
struct Round<'a> {
    order: &'a [u32],
    lowest: &'a [u32],
    /// The component at each position.
    labels: &'a [u32],
    /// For each node, the component that holds all its items, or `NONE`.
    uniform: &'a [u32],
    /// The bits of each component's least key so far. It only prunes, so timing changes nothing.
    least: &'a [AtomicU64],
}

impl<'a> Finder<'a> {
    fn new(space: &Space<'a>) -> Self {
        let index = Index::new(space);
        Self { lowest: index.lowest_indexes(), index, nearest: vec![(NONE, 0.0); space.len()] }
    }

    fn least_leaving(
        &mut self,
        components: &Components,
        is_wanted: impl Fn(usize) -> bool + Sync,
    ) -> Vec<Edge> {
        let (index, order) = (&self.index, self.index.order());
        let labels: Vec<u32> = order.iter().map(|&at| components.labels[at as usize]).collect();
        let spans = index.shape().summarize(
            (NONE, 0),
            |position| (labels[position], labels[position]),
            |a, b| (a.0.min(b.0), a.1.max(b.1)),
        );
        let uniform: Vec<u32> = spans.iter().map(|&(a, b)| if a == b { a } else { NONE }).collect();
        let mut least = vec![f64::INFINITY; components.count()];
        for (&label, (other, key)) in labels.iter().zip(&mut self.nearest) {
            if *other == NONE || labels[*other as usize] == label {
                *other = NONE;
            } else {
                least[label as usize] = key.min(least[label as usize]);
            }
        }
        let least: Vec<AtomicU64> = least.into_iter().map(|key| key.to_bits().into()).collect();
        let round = Round {
            order,
            lowest: &self.lowest,
            labels: &labels,
            uniform: &uniform,
            least: &least,
        };
        self.nearest.par_chunks_mut(BATCH).enumerate().for_each(|(batch, nearest)| {
            let first = batch * BATCH;
            let mut queries: Vec<Foreign<'_>> = (first..first + nearest.len())
                .map(|origin| Foreign::new(&round, origin))
                .filter(|query| {
                    let (other, at_least) = nearest[query.origin - first];
                    other == NONE && at_least <= query.reach() && is_wanted(query.label as usize)
                })
                .collect();
            index.search_batch(&mut queries);
            for query in queries {
                // A find beyond the component's least key may not be this item's nearest.
                let reach = query.reach();
                let other = if query.key <= reach { query.found } else { NONE };
                nearest[query.origin - first] = (other, reach);
            }
        });
        let mut best: Vec<Option<(Edge, usize)>> = vec![None; components.count()];
        for (position, &(other, key)) in self.nearest.iter().enumerate() {
            if other != NONE {
                let edge = Edge::new(order[position] as usize, order[other as usize] as usize, key);
                let best = &mut best[labels[position] as usize];
                if best.is_none_or(|(known, _)| edge < known) {
                    *best = Some((edge, position));
                }
            }
        }
        let measured = |(edge, position): (Edge, usize)| {
            let (other, key) = self.nearest[position];
            Edge { length: index.distance(position, other as usize, key), ..edge }
        };
        best.into_iter().flatten().map(measured).collect()
    }
}

/// The search for an item's nearest item in another component.
struct Foreign<'a> {
    round: &'a Round<'a>,
    origin: usize,
    label: u32,
    found: u32,
    found_index: u32,
    key: f64,
}

impl<'a> Foreign<'a> {
    fn new(round: &'a Round<'a>, origin: usize) -> Self {
        let label = round.labels[origin];
        Self { round, origin, label, found: NONE, found_index: NONE, key: f64::INFINITY }
    }
}

impl Query for Foreign<'_> {
    #[inline]
    fn origin(&self) -> usize {
        self.origin
    }

    #[inline]
    fn reach(&self) -> f64 {
        f64::from_bits(self.round.least[self.label as usize].load(Relaxed))
    }

    #[inline]
    fn skips(&self, node: usize, least_key: f64) -> bool {
        self.round.uniform[node] == self.label
            || (least_key == self.key && self.round.lowest[node] >= self.found_index)
    }

    #[inline]
    fn visit(&mut self, position: usize, key: f64) {
        let index = self.round.order[position];
        if self.round.labels[position] != self.label && (key, index) < (self.key, self.found_index)
        {
            (self.found, self.found_index, self.key) = (position as u32, index, key);
            // Keys are never negative, so their bits order as they do.
            self.round.least[self.label as usize].fetch_min(key.abs().to_bits(), Relaxed);
        }
    }
}
