//! A graph of streets.

use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};

use super::join::{least_join, odd_pieces};
use crate::exact::{Dyadic, Stage, Standard, has_tiers};
use crate::graph::{Bump, Components, Edge, Graph};
use crate::random::TieBreak;
use crate::space::{MAX_DISTANCE, Watch, check_item_count};
use crate::{Error, Result};

/// Two-way streets between the vertices `0..vertex_count`.
///
/// Lengths are at least 0. Edges may be parallel and, unlike those of a [`Graph`], may be loops. Results
/// name an edge by its number: its place in the list.
#[derive(Debug, Clone, PartialEq)]
pub struct Network {
    pub(crate) len: usize,
    pub(crate) edges: Vec<Edge>,
}

impl Network {
    /// A network of these edges. For a [`Graph`], give its count and its `edge_list`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidEdge`] for a missing vertex, a length that is negative or not finite, or the
    /// edge at which the lengths add up to more than 1e295.
    pub fn new(vertex_count: usize, edges: impl Into<Vec<Edge>>) -> Result<Self> {
        check_item_count(vertex_count)?;
        let (edges, mut total): (Vec<Edge>, _) = (edges.into(), 0.0);
        for (number, edge) in edges.iter().enumerate() {
            total += edge.length;
            let reason = if edge.high as usize >= vertex_count {
                format!("vertex {} is not among the {vertex_count} vertices", edge.high)
            } else if !(edge.length >= 0.0 && total <= MAX_DISTANCE) {
                format!(
                    "its length {:?} is negative or not finite, or takes the total past 1e295",
                    edge.length
                )
            } else {
                continue;
            };
            return Err(Error::InvalidEdge { edge: number, reason });
        }
        Ok(Self { len: vertex_count, edges })
    }

    /// Copies a petgraph graph, keeping its node indexes and the order of its edges. Directions are
    /// ignored.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn from_petgraph<G: IntoEdgeReferences + NodeIndexable>(
        graph: G,
        mut length: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        let edges = graph.edge_references().map(|it| {
            Edge::new(graph.to_index(it.source()), graph.to_index(it.target()), length(it))
        });
        Self::new(graph.node_bound(), edges.collect::<Vec<_>>())
    }

    /// A minimum T-join: the numbers of the lightest edges in which just these vertices have odd
    /// degree. A vertex that is named twice counts as not named.
    ///
    /// The [module](crate::routes) gives the guarantee, cost and source.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] for a missing vertex; [`Error::NoPerfectMatching`] if some connected
    /// pieces hold an odd number of them.
    pub fn join(&self, vertices: &[usize]) -> Result<Vec<usize>> {
        let is_odd = self.parities(vertices)?;
        match odd_pieces(&self.pieces(), &is_odd).iter().filter(|&&it| it).count() {
            0 => self.join_or_spare(&is_odd, TieBreak::InOrder),
            unmatched => Err(Error::NoPerfectMatching { unmatched }),
        }
    }

    /// In a piece with an odd number of odd vertices, the best one is let off.
    pub(super) fn join_or_spare(&self, is_odd: &[bool], ties: TieBreak) -> Result<Vec<usize>> {
        let arena = Bump::new();
        let (graph, numbers) = self.graph(&arena, |number| self.edges[number].length)?;
        let minds_tiers = has_tiers(&self.edges.iter().map(Edge::length).collect::<Vec<_>>());
        let solver = Stage { watch: Watch::NONE, ties, minds_tiers };
        Ok(least_join(graph, is_odd, &solver, minds_tiers)?
            .into_iter()
            .map(|it| numbers[it])
            .collect())
    }

    /// Whether each vertex is named an odd number of times.
    pub(super) fn parities(&self, vertices: &[usize]) -> Result<Vec<bool>> {
        let mut is_odd = vec![false; self.len];
        for &vertex in vertices {
            self.check_vertex("vertices", vertex)?;
            is_odd[vertex] ^= true;
        }
        Ok(is_odd)
    }

    pub(super) fn check_vertex(&self, name: &'static str, vertex: usize) -> Result<()> {
        let refusal =
            || Error::parameter(name, format!("{vertex} is not among the {} vertices", self.len));
        (vertex < self.len).then_some(()).ok_or_else(refusal)
    }

    pub(crate) fn pieces(&self) -> Components {
        Components::new(self.len, &self.edges)
    }

    /// The graph of all but the loops under these lengths, and the number of each of its edges here.
    pub(crate) fn graph<'a>(
        &self,
        arena: &'a Bump,
        length: impl Fn(usize) -> f64,
    ) -> Result<(Graph<'a>, Vec<usize>)> {
        let numbers: Vec<usize> =
            (0..self.edges.len()).filter(|&it| self.edges[it].low != self.edges[it].high).collect();
        let edges: Vec<Edge> =
            numbers.iter().map(|&it| Edge { length: length(it) + 0.0, ..self.edges[it] }).collect();
        Ok((Graph::new_in(arena, self.len, &edges)?, numbers))
    }

    pub(super) fn lengths(&self, numbers: &[usize]) -> Vec<f64> {
        numbers.iter().map(|&it| self.edges[it].length).collect()
    }

    /// Whether some edges are optimal, given others whose total is a lower bound; and that bound.
    pub(super) fn compare(&self, numbers: &[usize], least: &[usize]) -> (bool, f64) {
        let [lengths, least] = [numbers, least].map(|it| self.lengths(it));
        Standard::of_lengths(&lengths).judge(Dyadic::total(&lengths), Dyadic::total(&least))
    }

    pub(super) fn length_of(&self, numbers: impl IntoIterator<Item = usize>) -> f64 {
        numbers.into_iter().map(|it| self.edges[it].length).sum::<f64>() + 0.0
    }
}

/// Some of a network's edges, each of which can be taken once from either end.
pub(super) struct Trails<'n> {
    network: &'n Network,
    /// The edges, of which the same may come several times.
    numbers: Vec<usize>,
    /// Entry 2i + end is that end of edge i. For each vertex its first entry, and for each entry the next.
    firsts: Vec<usize>,
    nexts: Vec<usize>,
    is_taken: Vec<bool>,
}

impl<'n> Trails<'n> {
    pub(super) fn new(network: &'n Network, numbers: Vec<usize>) -> Self {
        let (mut firsts, mut nexts) =
            (vec![usize::MAX; network.len], vec![usize::MAX; 2 * numbers.len()]);
        for entry in (0..nexts.len()).rev() {
            let vertex = <[usize; 2]>::from(network.edges[numbers[entry / 2]].ends())[entry % 2];
            nexts[entry] = std::mem::replace(&mut firsts[vertex], entry);
        }
        Self { network, is_taken: vec![false; numbers.len()], numbers, firsts, nexts }
    }

    /// Takes an edge from a vertex, and returns its number and its other end.
    pub(super) fn take(&mut self, vertex: usize) -> Option<(usize, usize)> {
        loop {
            let entry = self.firsts[vertex];
            self.firsts[vertex] = *self.nexts.get(entry)?;
            if !std::mem::replace(&mut self.is_taken[entry / 2], true) {
                let (number, (a, b)) =
                    (self.numbers[entry / 2], self.network.edges[self.numbers[entry / 2]].ends());
                return Some((number, a ^ b ^ vertex));
            }
        }
    }
}
