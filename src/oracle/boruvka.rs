//! Minimum spanning trees by Borůvka's algorithm on the index.

use std::cell::Cell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::forest::least_leaving;
use super::spanner::delaunay_edges;
use super::{Exhaustive, SpanningForestOracle};
use crate::graph::{Components, Edge, NONE};
use crate::index::{BATCH, Index, Query};
use crate::sealed::Token;
use crate::{Result, Space};

/// Searching from every item of a larger component can take quadratic time, as from a tight cluster
/// to a ring around it.
pub(crate) const SMALL_COMPONENT: usize = 243;

/// All rounds together take about as long as so many searches from each item, for so many neighbours.
const SEARCHES: (usize, usize) = (3, 8);

/// Borůvka's algorithm (1926), with each component's shortest outgoing edge found on a tree.
///
/// It works in any dimension and metric, on all cores, in about log₂ n rounds of nearest-neighbour
/// searches that skip the searcher's own component. In the Euclidean plane the edges come from the
/// Delaunay triangulation instead, in O(n log n) time on any input (Shamos and Hoey, 1975).
///
/// The tree is exactly minimum. Costs that are no metric and have no coordinates take Θ(n²) calls.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Boruvka;

impl SpanningForestOracle for Boruvka {
    fn is_built_in(&self, _: Token) -> bool {
        true
    }

    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        if !space.is_metric() && space.layout().is_none() {
            return Exhaustive.spanning_tree(space);
        }
        let mut sets = UnionFind::new(space.len());
        let mut tree = planar_candidates(space)
            .unwrap_or_else(|| connect(space, &mut UnionFind::new(space.len())));
        tree.par_sort_unstable();
        tree.retain(|edge| sets.union(edge.low, edge.high));
        space.check().map(|()| tree)
    }

    fn edges_leaving_odd(&self, space: &Space<'_>, components: &Components) -> Result<Vec<Edge>> {
        self.edges_leaving_small_odd(space, components, usize::MAX)
    }

    fn edges_leaving_small_odd(
        &self,
        space: &Space<'_>,
        components: &Components,
        most_items: usize,
    ) -> Result<Vec<Edge>> {
        let is_wanted = |it| components.is_odd(it) && components.size(it) <= most_items;
        let has_large = (0..components.count())
            .any(|it| is_wanted(it) && components.size(it) > SMALL_COMPONENT);
        let edges = match has_large.then(|| planar_candidates(space)).flatten() {
            Some(candidates) => least_leaving(&candidates, components, is_wanted),
            None => Finder::new(space).least_leaving(components, is_wanted),
        };
        space.check().map(|()| edges)
    }
}

/// Edges among which the minimum spanning tree lies, if the space is the Euclidean plane.
fn planar_candidates(space: &Space<'_>) -> Option<Vec<Edge>> {
    let mut edges = delaunay_edges(space)?;
    // Identical points come first, in chains. The order on edges prefers a star from the lowest.
    for at in 1..edges.iter().take_while(|edge| edge.length == 0.0).count() {
        if edges[at].low == edges[at - 1].high {
            edges[at].low = edges[at - 1].low;
        }
    }
    Some(edges)
}

/// Joins the sets into one, and returns the lightest edges that do so.
pub(crate) fn connect(space: &Space<'_>, sets: &mut UnionFind<u32>) -> Vec<Edge> {
    let (mut finder, mut links) = (None, Vec::new());
    loop {
        let components = Components::of_sets(sets);
        if components.count() <= 1 || space.is_cancelled() {
            return links;
        }
        let finder = finder.get_or_insert_with(|| Finder::new(space));
        finder.index.expect_searches(SEARCHES, f64::INFINITY, |_, _| false);
        // One component may sit a round out, since the others still halve in number.
        let resting = finder.costliest(&components);
        let leaving = finder.least_leaving(&components, |it| Some(it) != resting);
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

    /// The large component whose searches would take longest, going by a few of them.
    fn costliest(&self, components: &Components) -> Option<usize> {
        /// Only the largest few are tried, since each trial reads all the labels.
        const TRIED_COMPONENTS: usize = 8;
        /// The searches from each. They need only tell a slow component from a quick one.
        const TRIED_ITEMS: usize = 4;
        let mut large: Vec<usize> =
            (0..components.count()).filter(|&it| components.size(it) > SMALL_COMPONENT).collect();
        large.sort_by_key(|&it| std::cmp::Reverse(components.size(it)));
        large.truncate(TRIED_COMPONENTS);
        let (labels, uniform) = (!large.is_empty()).then(|| self.labels(components))?;
        let least: Vec<_> =
            (0..components.count()).map(|_| AtomicU64::new(f64::INFINITY.to_bits())).collect();
        let round = Round {
            order: self.index.order(),
            lowest: &self.lowest,
            labels: &labels,
            uniform: &uniform,
            least: &least,
        };
        let cost = |&component: &usize| {
            let size = components.size(component);
            let members = (0..labels.len()).filter(|&at| labels[at] as usize == component);
            let search = |origin| {
                let mut query = Counted(Foreign::new(&round, origin), Cell::new(0));
                self.index.search(&mut query);
                query.1.get()
            };
            // The first search only sets the bound that later ones start from.
            size * members
                .step_by(size / (TRIED_ITEMS + 1))
                .map(search)
                .enumerate()
                .filter(|it| it.0 > 0)
                .map(|it| it.1)
                .sum::<usize>()
        };
        large.into_iter().max_by_key(cost)
    }

    /// The component at each position, and the one that holds all of each node or else `NONE`.
    fn labels(&self, components: &Components) -> (Vec<u32>, Vec<u32>) {
        let labels: Vec<u32> =
            self.index.order().iter().map(|&at| components.labels[at as usize]).collect();
        let uniform = self.index.shape().shared_labels(&labels);
        (labels, uniform)
    }

    fn least_leaving(
        &mut self,
        components: &Components,
        is_wanted: impl Fn(usize) -> bool + Sync,
    ) -> Vec<Edge> {
        let (index, order) = (&self.index, self.index.order());
        let (labels, uniform) = self.labels(components);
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
            if index.space().is_cancelled() {
                return;
            }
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
            if other != NONE && is_wanted(labels[position] as usize) {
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

    fn reach_to(&self, position: usize) -> f64 {
        if self.round.labels[position] == self.label { -1.0 } else { self.reach() }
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

/// A query that counts the nodes which it comes to.
struct Counted<Q>(Q, Cell<usize>);

impl<Q: Query> Query for Counted<Q> {
    fn origin(&self) -> usize {
        self.0.origin()
    }

    fn reach(&self) -> f64 {
        self.0.reach()
    }

    fn skips(&self, node: usize, least_key: f64) -> bool {
        self.1.set(self.1.get() + 1);
        self.0.skips(node, least_key)
    }

    fn visit(&mut self, position: usize, key: f64) {
        self.0.visit(position, key);
    }
}
