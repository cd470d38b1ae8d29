//! Shortest paths in the complete graph, without listing its edges.
//!
//! The Voronoi diagram is built on a few short edges. The index then finds, for each item, the
//! missing edge that would most shorten its way or its region's path out. Once there is none, the
//! paths are shortest over all pairs.

use rayon::prelude::*;

use super::basic_graph::BasicGraph;
use super::voronoi::Voronoi;
use crate::approx::bounds::moats;
use crate::approx::toolkit::{Tools, neighbor_lists};
use crate::graph::{Components, Edge, NONE, Way};
use crate::index::{BATCH, Index, Query};
use crate::{Result, Space};

/// The neighbours that each item is linked to at first. More slow every Voronoi diagram, and leave
/// fewer edges for the index to find.
const NEIGHBORS: usize = 8;
/// A smaller gain than this share could be rounding.
const MARGIN: f64 = 1e-12;

pub(super) struct CompleteGraph<'a> {
    index: Index<'a>,
    /// For each item, a length below which all its edges were links from the start.
    known_within: Vec<f64>,
}

impl<'a> CompleteGraph<'a> {
    /// The index, and BG₁ with near neighbours and a spanning tree for links.
    pub(super) fn start(space: &Space<'a>, tools: &Tools<'_>) -> Result<(Self, BasicGraph)> {
        let lists = neighbor_lists(tools.neighbors, space, NEIGHBORS)?;
        let mut links = tools.spanning_tree(space)?;
        let lower_bound = moats(space.len(), &links);
        links.extend(lists.edges());
        let mut basic = BasicGraph::new(&lists, links);
        basic.lower_bound = lower_bound;
        let farthest = |item| lists.of(item).last().map_or(0.0, |it| it.distance);
        let known_within = (0..space.len()).map(farthest).collect();
        Ok((Self { index: Index::new(space), known_within }, basic))
    }

    pub(super) fn shortcuts(&self, hypervertices: &Components, voronoi: &Voronoi) -> Vec<Edge> {
        let (index, order) = (&self.index, self.index.order());
        let way = |&item: &u32| voronoi.ways[hypervertices.of(item as usize)];
        let ways: Vec<Way> = order.iter().map(way).collect();
        let nodes = index.shape().summarize(
            WaysUnderNode { least: f64::INFINITY, regions: (NONE, 0) },
            |at| WaysUnderNode {
                least: ways[at].length,
                regions: (ways[at].source, ways[at].source),
            },
            WaysUnderNode::merged,
        );
        // Each item on a shortest path out is within half its length of one of its ends, so longer
        // ways need not be exact.
        let half = |path: &Option<(f64, u32)>| path.map_or(0.0, |it| it.0 * (0.5 + MARGIN));
        let horizon = voronoi.nearest.iter().map(half).fold(0.0, f64::max);
        let start = |origin: usize| {
            let Way { length, source: region, .. } = ways[origin];
            let path = &voronoi.nearest[region as usize];
            let within = length.min(horizon);
            let way_out = path.filter(|_| length <= half(path)).map_or(0.0, |it| it.0 - length);
            let limits = [within, within.max(way_out)].map(|limit| limit * (1.0 - MARGIN));
            (limits[1] > self.known_within[order[origin] as usize]).then(|| {
                let (ways, nodes, reach) = (&ways[..], &nodes[..], index.greatest_key(limits[1]));
                Shortcut { index, ways, nodes, origin, region, limits, reach, found: None }
            })
        };
        let search = |batch: usize| {
            let origins = batch * BATCH..order.len().min((batch + 1) * BATCH);
            let mut queries: Vec<Shortcut<'_>> = origins.filter_map(start).collect();
            index.search_batch(&mut queries);
            queries.into_iter().filter_map(|query| query.found)
        };
        (0..order.len().div_ceil(BATCH))
            .into_par_iter()
            .filter(|_| !index.space().is_cancelled())
            .flat_map_iter(search)
            .collect()
    }
}

/// The ways of the items under a node.
#[derive(Clone, Copy)]
struct WaysUnderNode {
    least: f64,
    /// The lowest and highest region.
    regions: (u32, u32),
}

impl WaysUnderNode {
    fn merged(self, other: Self) -> Self {
        let regions = (self.regions.0.min(other.regions.0), self.regions.1.max(other.regions.1));
        Self { least: self.least.min(other.least), regions }
    }
}

/// The search for the edge that, with the way from its far end, is shortest.
struct Shortcut<'a> {
    index: &'a Index<'a>,
    ways: &'a [Way],
    nodes: &'a [WaysUnderNode],
    origin: usize,
    region: u32,
    /// The lengths to beat within the origin's region, and into another.
    limits: [f64; 2],
    reach: f64,
    found: Option<Edge>,
}

impl Query for Shortcut<'_> {
    #[inline]
    fn origin(&self) -> usize {
        self.origin
    }

    #[inline]
    fn reach(&self) -> f64 {
        self.reach
    }

    #[inline]
    fn skips(&self, node: usize, least_key: f64) -> bool {
        let WaysUnderNode { least, regions } = self.nodes[node];
        let limit = self.limits[usize::from(regions != (self.region, self.region))];
        self.index.least_distance(least_key) + least >= limit
    }

    #[inline]
    fn visit(&mut self, position: usize, key: f64) {
        let way = self.ways[position];
        let limit = self.limits[usize::from(way.source != self.region)];
        if way.length >= limit {
            return;
        }
        let distance = self.index.distance(self.origin, position, key);
        let length = distance + way.length;
        if length < limit {
            let [a, b] = [self.origin, position].map(|at| self.index.order()[at] as usize);
            self.found = Some(Edge::new(a, b, distance));
            self.limits = self.limits.map(|limit| limit.min(length));
            self.reach = self.index.greatest_key(length);
        }
    }
}
