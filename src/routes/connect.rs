//! Connects the parts of what must be walked, by a spanning tree of shortest paths (Mehlhorn, 1988).

use petgraph::unionfind::UnionFind;

use super::certificate::Potentials;
use super::network::Network;
use crate::Result;
use crate::exact::Units;
use crate::graph::{Bump, nearest_sources, take_way};

pub(super) struct Connection {
    /// The edges of the paths, each once. There are none if each piece of the network has one part.
    pub(super) edges: Vec<usize>,
    /// Each vertex's distance from the nearest part.
    distances: Vec<f64>,
}

impl Connection {
    /// The parts are made of these edges and vertices.
    pub(super) fn new(
        network: &Network,
        edges: impl Iterator<Item = usize>,
        vertices: &[usize],
    ) -> Result<Self> {
        let (mut parts, mut is_in_part) =
            (UnionFind::<u32>::new(network.len), vec![false; network.len]);
        vertices.iter().for_each(|&vertex| is_in_part[vertex] = true);
        for edge in edges.map(|number| network.edges[number]) {
            parts.union(edge.low, edge.high);
            (is_in_part[edge.low as usize], is_in_part[edge.high as usize]) = (true, true);
        }
        let arena = Bump::new();
        let (graph, numbers) = network.graph(&arena, |number| network.edges[number].length)?;
        let (ways, all) = (nearest_sources(graph, |vertex| is_in_part[vertex]), graph.edge_list());
        let ends = |edge: usize| [all[edge].low, all[edge].high].map(|end| ways[end as usize]);
        let is_bridge = |&edge: &usize| {
            ends(edge)[0].length.is_finite()
                && !parts.equiv(ends(edge)[0].source, ends(edge)[1].source)
        };
        let length = |edge: usize| ends(edge)[0].length + all[edge].length + ends(edge)[1].length;
        let mut bridges: Vec<usize> = (0..all.len()).filter(is_bridge).collect();
        bridges.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
        let (mut chosen, mut is_chosen) = (Vec::new(), vec![false; all.len()]);
        for bridge in
            bridges.into_iter().filter(|&it| parts.union(ends(it)[0].source, ends(it)[1].source))
        {
            chosen.push(bridge);
            for end in [all[bridge].low, all[bridge].high] {
                take_way(graph, &ways, end, &mut is_chosen, &mut chosen);
            }
        }
        let edges = chosen.into_iter().map(|edge| numbers[edge]).collect();
        Ok(Self { edges, distances: ways.iter().map(|it| it.length).collect() })
    }

    /// Heights at which each part lies in a valley of its own.
    pub(super) fn potentials(&self, network: &Network) -> Potentials {
        // All parts have met before the water is this high.
        let highest = network.length_of(self.edges.iter().copied());
        let units = Units::new(highest, 0.0);
        Potentials {
            exponent: units.exponent.unwrap_or(0),
            heights: self.distances.iter().map(|it| units.cost(it.min(highest))).collect(),
        }
    }
}
