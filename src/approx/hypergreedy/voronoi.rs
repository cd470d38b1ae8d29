//! The generalised Voronoi diagram of the odd hypervertices: Lemmas 4.1 and 4.2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use crate::graph::{Graph, NONE};

/// A hypervertex's shortest path to an odd one.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub(super) length: f64,
    /// The odd hypervertex that it ends at.
    pub(super) region: u32,
    /// Its first edge.
    edge: u32,
}

pub(super) struct Voronoi {
    pub(super) routes: Vec<Route>,
    /// For each odd hypervertex, the length of the shortest path to another, and the edge by which
    /// that path leaves its region.
    pub(super) nearest: Vec<Option<(f64, u32)>>,
}

impl Voronoi {
    pub(super) fn new(graph: Graph<'_>, is_odd: impl Fn(usize) -> bool) -> Self {
        let routes = grow_regions(graph, is_odd);
        let mut nearest: Vec<Option<(f64, u32)>> = vec![None; routes.len()];
        for (number, edge) in (0..).zip(graph.edge_list()) {
            let (a, b) = (routes[edge.low as usize], routes[edge.high as usize]);
            if a.region != b.region {
                let length = a.length + edge.length + b.length;
                for region in [a.region, b.region] {
                    let best = &mut nearest[region as usize];
                    if best.is_none_or(|(known, _)| length < known) {
                        *best = Some((length, number));
                    }
                }
            }
        }
        Self { routes, nearest }
    }

    /// The edges of the path from each odd hypervertex to its nearest, each edge once.
    ///
    /// Of an odd number of them the optimum pays for all paths but one, so the longest is left out.
    /// Of three, the shortest alone is the exact last stage.
    pub(super) fn paths(&self, graph: Graph<'_>) -> Vec<usize> {
        let edges = graph.edge_list();
        let (mut chosen, mut is_chosen) = (Vec::new(), vec![false; edges.len()]);
        let mut choose = |edge: u32| {
            let is_new = edge != NONE && !std::mem::replace(&mut is_chosen[edge as usize], true);
            chosen.extend(is_new.then_some(edge as usize));
            is_new.then(|| edges[edge as usize])
        };
        let mut paths: Vec<(f64, u32)> = self.nearest.iter().flatten().copied().collect();
        for _ in 0..if paths.len() == 3 { 2 } else { paths.len() % 2 } {
            let longest = (0..paths.len()).max_by(|&a, &b| paths[a].0.total_cmp(&paths[b].0));
            paths.remove(longest.unwrap_or(0));
        }
        for (_, crossing) in paths {
            for mut at in choose(crossing).into_iter().flat_map(|edge| [edge.low, edge.high]) {
                while let Some(edge) = choose(self.routes[at as usize].edge) {
                    at ^= edge.low ^ edge.high;
                }
            }
        }
        chosen
    }
}

/// Dijkstra's algorithm from all odd vertices at once.
///
/// Where regions are small, most lie within a run of vertices. So runs grow theirs in parallel, and
/// the whole graph is searched only from the edges between runs.
fn grow_regions(graph: Graph<'_>, is_odd: impl Fn(usize) -> bool) -> Vec<Route> {
    /// The fewest vertices and odd vertices, on average, that make a run worth while.
    const LEAST_IN_RUN: (usize, usize) = (1 << 13, 8);
    let start = |vertex: usize| {
        let length = if is_odd(vertex) { 0.0 } else { f64::INFINITY };
        Route { length, region: vertex as u32, edge: NONE }
    };
    let mut routes: Vec<Route> = (0..graph.vertex_count()).map(start).collect();
    let odd = routes.iter().filter(|route| route.length == 0.0).count();
    let runs = 1 << (routes.len() / LEAST_IN_RUN.0).min(odd / LEAST_IN_RUN.1).max(1).ilog2();
    let run = routes.len().div_ceil(runs).max(1);
    routes.par_chunks_mut(run).enumerate().for_each(|(number, routes)| {
        let first = number * run;
        let sources = (0..routes.len()).filter(|&at| routes[at].length == 0.0).map(|at| first + at);
        let sources = sources.collect();
        spread(graph, first, routes, sources);
    });
    if runs > 1 {
        let run = run as u32;
        let between_runs = graph.edge_list().iter().filter(|it| it.low / run != it.high / run);
        let ends = between_runs.flat_map(|edge| [edge.low as usize, edge.high as usize]);
        spread(graph, 0, &mut routes, ends.collect());
    }
    routes
}

/// Shortens the routes of the vertices numbered from `first`, beginning at the edges of `sources`.
fn spread(graph: Graph<'_>, first: usize, routes: &mut [Route], mut sources: Vec<usize>) {
    // Lengths are never negative, so their bits order as they do.
    let mut queue: BinaryHeap<Reverse<u128>> = BinaryHeap::new();
    let entry = |length: f64, vertex: u32| u128::from(length.to_bits()) << 64 | u128::from(vertex);
    sources.sort_unstable();
    sources.dedup();
    loop {
        let from = match sources.pop() {
            Some(source) => source,
            None => {
                let Some(Reverse(least)) = queue.pop() else { return };
                let vertex = least as u32;
                if least != entry(routes[vertex as usize - first].length, vertex) {
                    continue;
                }
                vertex as usize
            }
        };
        let Route { length: so_far, region, .. } = routes[from - first];
        for arc in graph.arcs(from) {
            let Some(route) = routes.get_mut((arc.to as usize).wrapping_sub(first)) else {
                continue;
            };
            let length = so_far + graph.edge_list()[arc.edge as usize].length;
            // A route follows its first step into a new region even if rounding hides the gain.
            if length < route.length || (route.edge == arc.edge && route.region != region) {
                *route = Route { length, region, edge: arc.edge };
                queue.push(Reverse(entry(length, arc.to)));
            }
        }
    }
}
