//! Subgraphs with given degree parities, as perfect matchings: section 6.1 of Vaidya.

use super::toolkit::graph_matching;
use crate::graph::{Bump, Edge, Graph, Pair};
use crate::{Error, ExactSolver, Result};

/// The graph G′ whose perfect matchings stand for the odd-degree subgraphs of a graph G.
///
/// Each vertex becomes an odd cycle of free edges, with a position for each of its edges. Each edge
/// is copied between its positions and the ones after them. A least perfect matching of G′ weighs
/// the same as a least odd-degree subgraph of G.
#[derive(Debug, Clone, Copy)]
pub struct Gadget<'a> {
    source: Graph<'a>,
    graph: Graph<'a>,
    /// The vertex of G whose cycle holds each vertex of G′.
    owners: &'a [u32],
}

impl<'a> Gadget<'a> {
    /// Builds G′ in linear time. It has at most 2|E| + |V| vertices and 6|E| + |V| edges.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidEdge`] for a negative weight; [`Error::TooLarge`] if G′ does not fit.
    pub fn new_in(arena: &'a Bump, graph: &Graph<'a>) -> Result<Self> {
        Self::with_parities(arena, *graph, |_| true)
    }

    /// A vertex whose degree is to be even gets an even cycle, and the proof goes through unchanged.
    fn with_parities(
        arena: &'a Bump,
        source: Graph<'a>,
        is_odd: impl Fn(usize) -> bool,
    ) -> Result<Self> {
        if let Some(edge) = source.edge_list().iter().position(|edge| edge.length < 0.0) {
            return Err(Error::InvalidEdge { edge, reason: "its weight is negative".into() });
        }
        let (mut owners, mut edges) = (Vec::new(), Vec::new());
        // For each end of each edge, its position and the next one around the cycle.
        let mut positions = vec![[[0; 2]; 2]; source.edge_list().len()];
        for vertex in 0..source.vertex_count() {
            let (first, degree) = (owners.len(), source.degree(vertex));
            let len = degree + usize::from((degree % 2 == 1) != is_odd(vertex));
            owners.resize(first + len, vertex as u32);
            let side = |place: usize| [first + place, first + (place + 1) % len];
            let sides = (0..if len > 2 { len } else { len / 2 }).map(side);
            edges.extend(sides.map(|[a, b]| Edge::new(a, b, 0.0)));
            for (place, arc) in source.arcs(vertex).iter().enumerate() {
                positions[arc.edge as usize][usize::from(vertex > arc.to as usize)] = side(place);
            }
        }
        for (edge, [here, there]) in source.edge_list().iter().zip(&positions) {
            let count = |side: &[usize; 2]| if side[0] == side[1] { 1 } else { 2 };
            for &a in &here[..count(here)] {
                edges.extend(there[..count(there)].iter().map(|&b| Edge::new(a, b, edge.length)));
            }
        }
        let graph = Graph::new_in(arena, owners.len(), &edges)?;
        Ok(Self { source, graph, owners: arena.alloc_slice_copy(&owners) })
    }

    /// G′.
    pub fn graph(&self) -> &Graph<'a> {
        &self.graph
    }

    /// The edges of G that have an odd number of their copies in `matching`. If that is a perfect
    /// matching of G′, they are an odd-degree subgraph that weighs no more.
    ///
    /// # Panics
    ///
    /// If a pair names a vertex that G′ does not have.
    pub fn subgraph(&self, matching: &[Pair]) -> Vec<Edge> {
        self.edge_numbers(matching).map(|number| self.source.edge_list()[number]).collect()
    }

    fn edge_numbers(&self, matching: &[Pair]) -> impl Iterator<Item = usize> + use<> {
        let edges = self.source.edge_list();
        let mut is_chosen = vec![false; edges.len()];
        for &(a, b) in matching {
            let (from, to) = (self.owners[a], self.owners[b]);
            if from != to {
                let joining = self.source.arcs(from as usize).iter().filter(|arc| arc.to == to);
                let numbers = joining.map(|arc| arc.edge as usize);
                if let Some(lightest) = numbers.min_by_key(|&number| edges[number]) {
                    is_chosen[lightest] ^= true;
                }
            }
        }
        (0..edges.len()).filter(move |&number| is_chosen[number])
    }
}

/// The lightest set of edges that gives every vertex an odd degree.
///
/// ```
/// use metric_matching::graph::{Bump, Edge, Graph};
/// use metric_matching::{approx::vaidya::odd_degree_subgraph, exact::Blossom};
///
/// // A star has no perfect matching, but all its degrees are odd.
/// let (arena, star) = (Bump::new(), [1, 2, 3].map(|leaf| Edge::new(0, leaf, 1.0)));
/// assert_eq!(odd_degree_subgraph(&Graph::new_in(&arena, 4, &star)?, Blossom)?, star);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NoPerfectMatching`] if a component is odd, and those of [`Gadget::new_in`] and the solver.
pub fn odd_degree_subgraph(graph: &Graph<'_>, solver: impl ExactSolver) -> Result<Vec<Edge>> {
    let numbers = least_join(*graph, |_| true, &solver)?;
    Ok(numbers.into_iter().map(|number| graph.edge_list()[number]).collect())
}

/// A minimum T-join: the numbers of the lightest edges that give just the odd vertices odd degrees.
pub(super) fn least_join(
    graph: Graph<'_>,
    is_odd: impl Fn(usize) -> bool,
    solver: &dyn ExactSolver,
) -> Result<Vec<usize>> {
    let arena = Bump::new();
    let gadget = Gadget::with_parities(&arena, graph, is_odd)?;
    Ok(gadget.edge_numbers(&graph_matching(solver, gadget.graph)?).collect())
}
