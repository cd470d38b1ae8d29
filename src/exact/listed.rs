//! A graph as a problem: all its edges are candidates, so nothing is left to price.

use rayon::prelude::*;

use super::blossom::Arcs;
use super::problem::{Candidates, PriceRequest, Prices, Problem};
use super::units::{PROHIBITIVE, Units};
use crate::graph::{Edge, Graph, NONE, Pair, by_regions};
use crate::problem::Conditions;

pub(super) struct Listed {
    indexes: Vec<u32>,
    edges: Vec<Edge>,
    least_weight: f64,
}

impl Listed {
    pub(super) fn new(
        graph: Graph<'_>,
        conditions: &Conditions<'_>,
        mut indexes: Vec<u32>,
    ) -> Self {
        if indexes.len() == graph.vertex_count() {
            indexes = by_regions(graph);
        }
        let mut vertex_of = vec![NONE; graph.vertex_count()];
        (0..).zip(&indexes).for_each(|(vertex, &index)| vertex_of[index as usize] = vertex);
        let renumber = |edge: &Edge| {
            let (a, b) = edge.ends();
            (vertex_of[a].max(vertex_of[b]) != NONE && conditions.allows(a, b, edge.length))
                .then(|| Edge::new(vertex_of[a] as usize, vertex_of[b] as usize, edge.length))
        };
        // An edge that is not allowed stands as a loop until all are renumbered.
        let all = graph.edge_list().par_iter().with_min_len(1 << 14);
        let mut edges: Vec<Edge> =
            all.map(|it| renumber(it).unwrap_or(Edge::new(0, 0, 0.0))).collect();
        edges.retain(|edge| edge.low != edge.high);
        let least_weight = edges.iter().map(Edge::length).fold(0.0, f64::min);
        Self { edges, indexes, least_weight }
    }
}

impl Problem for Listed {
    fn indexes(&self) -> &[u32] {
        &self.indexes
    }

    fn least_weight(&self) -> f64 {
        self.least_weight
    }

    fn least_total(&self) -> f64 {
        if self.least_weight == 0.0 {
            return 0.0;
        }
        let mut lightest = vec![0.0f64; self.indexes.len()];
        for (end, weight) in
            self.edges.iter().flat_map(|it| [(it.low, it.length), (it.high, it.length)])
        {
            lightest[end as usize] = lightest[end as usize].min(weight);
        }
        lightest.iter().sum::<f64>() / 2.0
    }

    fn leeway(&self) -> f64 {
        0.0
    }

    fn has_shortcuts(&self) -> bool {
        false
    }

    /// The edges taken greedily in their order, if that leaves at most one vertex over.
    fn obvious_pairs(&self) -> Option<Vec<Pair>> {
        let (mut is_free, mut pairs) = (vec![true; self.indexes.len()], Vec::new());
        for (u, v) in self.edges.iter().map(Edge::ends) {
            if is_free[u] && is_free[v] {
                (is_free[u], is_free[v]) = (false, false);
                pairs.push((self.indexes[u] as usize, self.indexes[v] as usize));
            }
        }
        (pairs.len() == self.indexes.len() / 2).then_some(pairs)
    }

    fn listed_total(&self) -> Option<f64> {
        let share = (self.indexes.len() / 2) as f64 / self.edges.len().max(1) as f64;
        Some(self.edges.iter().map(|it| (it.length - self.least_weight) * share).sum())
    }

    fn candidates(&self, units: Units, _: &[(u32, u32)]) -> Candidates {
        let priced = |edge: &Edge| (edge.low, edge.high, units.signed_cost(edge.length));
        let arcs = Arcs::from_edges(self.indexes.len(), self.edges.iter().map(priced));
        Candidates { arcs, complete_below: vec![PROHIBITIVE; self.indexes.len()], start: None }
    }

    fn price(&self, _: &PriceRequest<'_>) -> Option<Prices> {
        Some(Prices::default())
    }
}
