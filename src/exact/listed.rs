//! A graph as a problem: all its edges are candidates, so nothing is left to price.

use super::blossom::Arcs;
use super::problem::{Candidates, PriceRequest, Prices, Problem};
use super::units::{PROHIBITIVE, Units};
use crate::graph::{Edge, Graph, NONE, Pair};
use crate::problem::Conditions;

pub(super) struct Listed {
    indexes: Vec<u32>,
    edges: Vec<Edge>,
}

impl Listed {
    pub(super) fn new(graph: Graph<'_>, conditions: &Conditions<'_>, indexes: Vec<u32>) -> Self {
        let mut vertex_of = vec![NONE; graph.vertex_count()];
        (0..).zip(&indexes).for_each(|(vertex, &index)| vertex_of[index as usize] = vertex);
        let renumber = |edge: &Edge| {
            let (a, b) = edge.ends();
            (vertex_of[a].max(vertex_of[b]) != NONE && conditions.allows(a, b, edge.length))
                .then(|| Edge::new(vertex_of[a] as usize, vertex_of[b] as usize, edge.length))
        };
        Self { edges: graph.edge_list().iter().filter_map(renumber).collect(), indexes }
    }
}

impl Problem for Listed {
    fn indexes(&self) -> &[u32] {
        &self.indexes
    }

    fn least_weight(&self) -> f64 {
        self.edges.iter().map(Edge::length).fold(0.0, f64::min)
    }

    fn least_total(&self) -> f64 {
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

    fn coincident_pairs(&self) -> Vec<Pair> {
        Vec::new()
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

    fn candidates(&self, units: Units, _: &[(u32, u32)]) -> Candidates {
        let priced = |edge: &Edge| (edge.low, edge.high, units.signed_cost(edge.length));
        let arcs = Arcs::from_edges(self.indexes.len(), self.edges.iter().map(priced));
        Candidates { arcs, complete_below: vec![PROHIBITIVE; self.indexes.len()], start: None }
    }

    fn price(&self, _: &PriceRequest<'_>) -> Option<Prices> {
        Some(Prices::default())
    }
}
