//! Subgraphs with given degree parities, as perfect matchings: section 6.1 of Vaidya.

use crate::exact::{Source, solve_with};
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
        Self::with_parities(arena, *graph, |_| true, false)
    }

    /// A vertex whose degree is to be even gets an even cycle, and the proof goes through unchanged.
    ///
    /// If `has_spare`, one last vertex of G′ has a free edge to all others. The cycle that it is
    /// matched into is the one whose parity is wrong. It never needs the same place as an edge,
    /// since that cycle has more places than chosen edges.
    fn with_parities(
        arena: &'a Bump,
        source: Graph<'a>,
        is_odd: impl Fn(usize) -> bool,
        has_spare: bool,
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
        let spare = owners.len();
        edges.extend((0..spare).filter(|_| has_spare).map(|vertex| Edge::new(vertex, spare, 0.0)));
        let graph = Graph::new_in(arena, spare + usize::from(has_spare), &edges)?;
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
    let numbers = join(*graph, |_| true, false, &solver)?;
    Ok(numbers.into_iter().map(|number| graph.edge_list()[number]).collect())
}

/// A minimum T-join: the numbers of the lightest edges that give just the odd vertices odd degrees.
/// If their number is odd, one vertex is let off: the one that makes the edges lightest.
pub(super) fn least_join(
    graph: Graph<'_>,
    is_odd: impl Fn(usize) -> bool,
    solver: &dyn ExactSolver,
) -> Result<Vec<usize>> {
    let has_spare = (0..graph.vertex_count()).filter(|&vertex| is_odd(vertex)).count() % 2 == 1;
    join(graph, is_odd, has_spare, solver)
}

fn join(
    graph: Graph<'_>,
    is_odd: impl Fn(usize) -> bool,
    has_spare: bool,
    solver: &dyn ExactSolver,
) -> Result<Vec<usize>> {
    let arena = Bump::new();
    let gadget = Gadget::with_parities(&arena, graph, is_odd, has_spare)?;
    let mut pairs = solve_with(solver, Source::Graph(gadget.graph))?;
    pairs.retain(|&(a, b)| a.max(b) < gadget.owners.len());
    Ok(gadget.edge_numbers(&pairs).collect())
}
