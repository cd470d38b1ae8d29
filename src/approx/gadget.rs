//! Subgraphs with given degree parities, as perfect matchings: section 6.1 of Vaidya.

use crate::exact::solve_with;
use crate::graph::{Bump, Edge, Graph, Pair};
use crate::problem::Source;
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
        let in_first_join = join_in_forest(source, &is_odd, has_spare);
        let (mut owners, mut free_edges) = (Vec::new(), Vec::new());
        // For each end of each edge, its position and the next one around the cycle. The one that
        // the first join uses comes first.
        let mut positions = vec![[[0; 2]; 2]; source.edge_list().len()];
        for vertex in 0..source.vertex_count() {
            let (first, degree) = (owners.len(), source.degree(vertex));
            let len = degree + usize::from((degree % 2 == 1) != is_odd(vertex));
            owners.resize(first + len, vertex as u32);
            let side = |place: usize| [first + place % len, first + (place + 1) % len];
            let mut after_taken = None;
            for (place, arc) in source.arcs(vertex).iter().enumerate() {
                let mut ends = side(place);
                if in_first_join[arc.edge as usize] {
                    // An even number of positions must stay free between two that are taken.
                    let shift = after_taken.map_or(0, |after| (place + after) % 2);
                    ends.rotate_left(shift);
                    after_taken = Some(place + shift + 1);
                }
                positions[arc.edge as usize][usize::from(vertex > arc.to as usize)] = ends;
            }
            let places = (after_taken.unwrap_or(0)..).take(if len > 2 { len } else { len / 2 });
            free_edges.extend(places.map(side).map(|[a, b]| Edge::new(a, b, 0.0)));
        }
        let spare = owners.len();
        free_edges
            .extend((0..spare).filter(|_| has_spare).map(|vertex| Edge::new(vertex, spare, 0.0)));
        // In this order the edges give a perfect matching greedily, which spares the solver a search.
        let copies = || source.edge_list().iter().zip(&positions).zip(&in_first_join);
        let mut edges = Vec::with_capacity(free_edges.len() + 4 * positions.len());
        for ((edge, [here, there]), _) in copies().filter(|it| *it.1) {
            edges.push(Edge::new(here[0], there[0], edge.length));
        }
        edges.extend(free_edges);
        for ((edge, [here, there]), &is_listed) in copies() {
            let count = |side: &[usize; 2]| if side[0] == side[1] { 1 } else { 2 };
            let copy =
                |&a| there[..count(there)].iter().map(move |&b| Edge::new(a, b, edge.length));
            edges.extend(here[..count(here)].iter().flat_map(copy).skip(usize::from(is_listed)));
        }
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

/// Whether each edge is in a T-join within a breadth-first forest. If `has_spare`, a leaf is let off.
fn join_in_forest(graph: Graph<'_>, is_odd: impl Fn(usize) -> bool, has_spare: bool) -> Vec<bool> {
    let len = graph.vertex_count();
    // Each vertex as it is reached, with its parent and their edge.
    let (mut reached, mut is_reached) = (Vec::with_capacity(len), vec![false; len]);
    for root in 0..len {
        let mut next = reached.len();
        if !std::mem::replace(&mut is_reached[root], true) {
            reached.push((root, None));
        }
        while let Some(&(vertex, _)) = reached.get(next) {
            for arc in graph.arcs(vertex) {
                if !std::mem::replace(&mut is_reached[arc.to as usize], true) {
                    reached.push((arc.to as usize, Some((vertex, arc.edge as usize))));
                }
            }
            next += 1;
        }
    }
    let mut needs_edge: Vec<bool> = (0..len).map(is_odd).collect();
    reached.last().into_iter().for_each(|&(leaf, _)| needs_edge[leaf] ^= has_spare);
    let mut is_chosen = vec![false; graph.edge_list().len()];
    for &(vertex, above) in reached.iter().rev() {
        if let Some((parent, edge)) = above.filter(|_| needs_edge[vertex]) {
            (is_chosen[edge], needs_edge[parent]) = (true, !needs_edge[parent]);
        }
    }
    is_chosen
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::SplitMix64;

    #[test]
    fn the_edges_in_their_order_give_a_perfect_matching() {
        for seed in 0..300 {
            let (mut random, arena) = (SplitMix64(seed), Bump::new());
            let len = 2 + random.below(12);
            let ends = (1..len).cycle().take(len - 1 + random.below(30));
            let edges: Vec<_> = ends.map(|b| Edge::new(random.below(b), b, 1.0)).collect();
            let is_odd: Vec<bool> = (0..len).map(|_| random.below(3) > 0).collect();
            let has_spare = is_odd.iter().filter(|&&it| it).count() % 2 == 1;
            let graph = Graph::new_in(&arena, len, &edges).unwrap();
            let gadget = Gadget::with_parities(&arena, graph, |it| is_odd[it], has_spare).unwrap();
            let mut is_free = vec![true; gadget.graph.vertex_count()];
            for (a, b) in gadget.graph.edge_list().iter().map(Edge::ends) {
                if is_free[a] && is_free[b] {
                    (is_free[a], is_free[b]) = (false, false);
                }
            }
            assert!(!is_free.contains(&true), "seed {seed}");
        }
    }
}
