//! The generalised Voronoi diagram of the odd hypervertices: Lemmas 4.1 and 4.2.

use crate::graph::{Graph, Way, nearest_sources, take_way};

pub(super) struct Voronoi {
    pub(super) ways: Vec<Way>,
    /// For each odd hypervertex, the length of the shortest path to another, and the edge by which
    /// that path leaves its region.
    pub(super) nearest: Vec<Option<(f64, u32)>>,
}

impl Voronoi {
    pub(super) fn new(graph: Graph<'_>, is_odd: impl Fn(usize) -> bool) -> Self {
        let ways = nearest_sources(graph, is_odd);
        let mut nearest: Vec<Option<(f64, u32)>> = vec![None; ways.len()];
        for (number, edge) in (0..).zip(graph.edge_list()) {
            let (a, b) = (ways[edge.low as usize], ways[edge.high as usize]);
            if a.source != b.source {
                let length = a.length + edge.length + b.length;
                for region in [a.source, b.source] {
                    let best = &mut nearest[region as usize];
                    if best.is_none_or(|(known, _)| length < known) {
                        *best = Some((length, number));
                    }
                }
            }
        }
        Self { ways, nearest }
    }

    /// The edges of the path from each odd hypervertex to its nearest, each edge once.
    ///
    /// Of an odd number of them the optimum pays for all paths but one, so the longest is left out.
    /// Of three, the shortest alone is the exact last stage.
    pub(super) fn paths(&self, graph: Graph<'_>) -> Vec<usize> {
        let edges = graph.edge_list();
        let (mut chosen, mut is_chosen) = (Vec::new(), vec![false; edges.len()]);
        let mut paths: Vec<(f64, u32)> = self.nearest.iter().flatten().copied().collect();
        for _ in 0..if paths.len() == 3 { 2 } else { paths.len() % 2 } {
            let longest = (0..paths.len()).max_by(|&a, &b| paths[a].0.total_cmp(&paths[b].0));
            paths.remove(longest.unwrap_or(0));
        }
        for crossing in paths.into_iter().map(|it| it.1 as usize) {
            if !std::mem::replace(&mut is_chosen[crossing], true) {
                chosen.push(crossing);
                for end in [edges[crossing].low, edges[crossing].high] {
                    take_way(graph, &self.ways, end, &mut is_chosen, &mut chosen);
                }
            }
        }
        chosen
    }
}
