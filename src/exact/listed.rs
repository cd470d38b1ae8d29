//! A graph as a problem: all its edges are candidates, so nothing is left to price.

use super::blossom::Arcs;
use super::problem::{Candidates, PriceRequest, Prices, Problem};
use super::units::{PROHIBITIVE, Units};
use crate::graph::{Edge, Graph, NONE, Pair, by_regions};
use crate::problem::Conditions;
use crate::random::TieBreak;

pub(super) struct Listed<'a> {
    graph: Graph<'a>,
    conditions: &'a Conditions<'a>,
    indexes: Vec<u32>,
    /// For each of the graph's vertices, its place in `indexes` or `NONE`.
    vertex_of: Vec<u32>,
    weight_floor: f64,
    /// See [`Problem::listed_total`].
    total: f64,
}

impl<'a> Listed<'a> {
    pub(super) fn new(
        graph: Graph<'a>,
        conditions: &'a Conditions<'a>,
        mut indexes: Vec<u32>,
    ) -> Self {
        if indexes.len() == graph.vertex_count() {
            indexes = by_regions(graph, conditions.ties);
        } else {
            conditions.ties.shuffle(&mut indexes);
        }
        let mut vertex_of = vec![NONE; graph.vertex_count()];
        (0..).zip(&indexes).for_each(|(vertex, &index)| vertex_of[index as usize] = vertex);
        let listed = Self { graph, conditions, indexes, vertex_of, weight_floor: 0.0, total: 0.0 };
        // Each weight is scaled first, so that the sum cannot overflow.
        let share = 1.0 / graph.edge_list().len().max(1) as f64;
        let (count, weight_floor, sum) =
            listed.edges().fold((0, 0.0, 0.0), |(count, least, sum), edge| {
                (count + 1, edge.length.min(least), sum + edge.length * share)
            });
        let mean = sum / (share * count.max(1) as f64);
        let total = (mean - weight_floor) * (listed.indexes.len() / 2) as f64;
        Self { weight_floor, total, ..listed }
    }

    #[inline]
    fn holds(&self, edge: &Edge) -> bool {
        let (a, b) = edge.ends();
        (self.indexes.len() == self.vertex_of.len()
            || self.vertex_of[a].max(self.vertex_of[b]) != NONE)
            && self.conditions.allows(a, b, edge.length)
    }

    /// The allowed ones, in the source's indexes.
    fn edges(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.graph.edge_list().iter().filter(|edge| self.holds(edge))
    }
}

impl Problem for Listed<'_> {
    fn indexes(&self) -> &[u32] {
        &self.indexes
    }

    fn weight_floor(&self) -> f64 {
        self.weight_floor
    }

    fn total_floor(&self) -> f64 {
        if self.weight_floor == 0.0 {
            return 0.0;
        }
        let mut lightest = vec![0.0f64; self.vertex_of.len()];
        for edge in self.edges().filter(|it| it.length < 0.0) {
            for end in [edge.low, edge.high] {
                lightest[end as usize] = lightest[end as usize].min(edge.length);
            }
        }
        lightest.iter().sum::<f64>() / 2.0
    }

    fn leeway(&self) -> f64 {
        0.0
    }

    fn has_shortcuts(&self) -> bool {
        false
    }

    /// The edges taken greedily in their order, if that leaves at most one vertex over. Pairs that
    /// weigh nothing would be the answer as they are, so that order must not have chosen them.
    fn obvious_pairs(&self) -> Option<Vec<Pair>> {
        let (mut is_free, mut pairs) = (vec![true; self.vertex_of.len()], Vec::new());
        let mut weightless = 0;
        for edge in self.edges() {
            let (a, b) = edge.ends();
            if is_free[a] && is_free[b] {
                (is_free[a], is_free[b]) = (false, false);
                pairs.push((a, b));
                weightless += usize::from(edge.length == 0.0);
            }
        }
        let is_whole = pairs.len() == self.indexes.len() / 2;
        let may_stand = self.conditions.ties == TieBreak::InOrder
            || weightless < self.conditions.wanted_pairs(self.indexes.len());
        (is_whole && may_stand).then_some(pairs)
    }

    fn listed_total(&self) -> Option<f64> {
        Some(self.total)
    }

    fn candidates(&self, units: Units, _: &[(u32, u32)]) -> Candidates {
        // To read the edges in order and scatter them misses the cache less than to gather them.
        let vertex = |index: u32| self.vertex_of[index as usize];
        let edges =
            self.edges().map(|it| (vertex(it.low), vertex(it.high), units.any_cost(it.length)));
        let mut arcs = Arcs::from_edges(self.indexes.len(), edges);
        if self.conditions.ties != TieBreak::InOrder {
            arcs.sort_lists();
        }
        Candidates { arcs, complete_below: vec![PROHIBITIVE; self.indexes.len()], start: None }
    }

    fn price(&self, _: &PriceRequest<'_>) -> Option<Prices> {
        Some(Prices::default())
    }
}
