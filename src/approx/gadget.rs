//! Subgraphs with given degree parities, as perfect matchings: section 6.1 of Vaidya.

use crate::graph::{Bump, Components, Edge, Graph, Pair};
use crate::routes::gadget::{Rings, matched_edges, weighed};
use crate::routes::join::least_join;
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
        refuse_negative(graph)?;
        let Rings { owners, len, links } =
            Rings::new(*graph, &vec![true; graph.vertex_count()], 0, false);
        let rings = Graph::new_in(arena, len, &weighed(*graph, links))?;
        Ok(Self { source: *graph, graph: rings, owners: arena.alloc_slice_copy(&owners) })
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
        matched_edges(self.source, self.owners, matching)
            .into_iter()
            .map(|it| self.source.edge_list()[it])
            .collect()
    }
}

fn refuse_negative(graph: &Graph<'_>) -> Result<()> {
    match graph.edge_list().iter().position(|edge| edge.length < 0.0) {
        Some(edge) => Err(Error::InvalidEdge { edge, reason: "its weight is negative".into() }),
        None => Ok(()),
    }
}

/// The lightest set of edges that gives every vertex an odd degree.
///
/// This is section 6 of Vaidya. It takes one run of `solver` on a graph whose size is linear in
/// that of `graph`.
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
    refuse_negative(graph)?;
    if let unmatched @ 1.. = Components::new(graph.vertex_count(), graph.edge_list()).odd_count() {
        return Err(Error::NoPerfectMatching { unmatched });
    }
    let numbers = least_join(*graph, &vec![true; graph.vertex_count()], &solver, false)?;
    Ok(numbers.into_iter().map(|number| graph.edge_list()[number]).collect())
}
