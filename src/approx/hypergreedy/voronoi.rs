//! The generalised Voronoi diagram of the odd hypervertices: Lemmas 4.1 and 4.2.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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
    pub(super) fn paths(&self, graph: Graph<'_>) -> Vec<usize> {
        let edges = graph.edge_list();
        let (mut chosen, mut is_chosen) = (Vec::new(), vec![false; edges.len()]);
        let mut choose = |edge: u32| {
            let is_new = edge != NONE && !std::mem::replace(&mut is_chosen[edge as usize], true);
            chosen.extend(is_new.then_some(edge as usize));
            is_new.then(|| edges[edge as usize])
        };
        for &(_, crossing) in self.nearest.iter().flatten() {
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
fn grow_regions(graph: Graph<'_>, is_odd: impl Fn(usize) -> bool) -> Vec<Route> {
    let start = |vertex: usize| {
        let length = if is_odd(vertex) { 0.0 } else { f64::INFINITY };
        Route { length, region: vertex as u32, edge: NONE }
    };
    let mut routes: Vec<Route> = (0..graph.vertex_count()).map(start).collect();
    let mut sources = (0..graph.vertex_count()).filter(|&vertex| is_odd(vertex));
    // Lengths are never negative, so their bits order as they do.
    let mut queue: BinaryHeap<Reverse<(u64, u32)>> = BinaryHeap::new();
    loop {
        let from = match sources.next() {
            Some(source) => source,
            None => match queue.pop() {
                Some(Reverse((bits, it))) if bits == routes[it as usize].length.to_bits() => {
                    it as usize
                }
                Some(_) => continue,
                None => return routes,
            },
        };
        let Route { length: so_far, region, .. } = routes[from];
        for arc in graph.arcs(from) {
            let length = so_far + graph.edge_list()[arc.edge as usize].length;
            if length < routes[arc.to as usize].length {
                routes[arc.to as usize] = Route { length, region, edge: arc.edge };
                queue.push(Reverse((length.to_bits(), arc.to)));
            }
        }
    }
}
