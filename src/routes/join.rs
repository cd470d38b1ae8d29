//! The lightest T-join, and the potentials that prove it.

use super::gadget::{Rings, join_in_forest, matched_edges, weighed};
use super::reduce::{Length, Reduction};
use crate::exact::{costs_of_leaving_out, solve_with};
use crate::graph::{Bump, Components, Edge, Graph, NONE, by_regions};
use crate::problem::Source;
use crate::random::TieBreak;
use crate::{ExactSolver, Result};

/// Up to this size, joining all places of a ring takes no more edges than copying each edge four times.
const SMALL_RING: usize = 6;

/// The numbers of the lightest edges that give just the odd vertices odd degrees. In a connected piece
/// with an odd number of those, one is let off: the one that makes the edges lightest. No length may
/// be negative. If `is_lossless`, no sum of lengths is rounded on the way to the solver.
pub(crate) fn least_join(
    graph: Graph<'_>,
    is_odd: &[bool],
    solver: &dyn ExactSolver,
    is_lossless: bool,
) -> Result<Vec<usize>> {
    let arena = Bump::new();
    let core = Core::new(
        &arena,
        graph,
        graph.edge_list().iter().map(Edge::length).collect(),
        is_odd,
        is_lossless,
        |it| it,
    )?;
    let Rings { owners, len, links } = Rings::new(core.graph, &core.is_odd, SMALL_RING, true);
    let links = weighed(core.graph, links);
    let rings = Graph::borrowing(&arena, len, &links)?;
    let mut pairs = solve_with(solver, Source::Graph(rings))?;
    pairs.retain(|&(a, b)| a.max(b) < owners.len());
    let mut is_chosen = vec![false; graph.edge_list().len()];
    matched_edges(core.graph, &owners, &pairs)
        .into_iter()
        .for_each(|it| is_chosen[core.edges[it] as usize] = true);
    core.reduction.restore_join(&mut is_chosen);
    Ok((0..is_chosen.len()).filter(|&it| is_chosen[it]).collect())
}

/// For each vertex, what the lightest join would cost if its parity were turned, up to a constant for
/// each connected piece. In a piece that is even, one fixed vertex is turned as well.
///
/// The costs are as [`costs_of_leaving_out`] needs them, even if each is counted four times.
pub(super) fn potentials(graph: Graph<'_>, costs: Vec<i64>, is_odd: &[bool]) -> Result<Vec<i64>> {
    let arena = Bump::new();
    let mut core = Core::new(&arena, graph, costs, is_odd, false, |_| 0.0)?;
    let pieces = Components::new(core.vertices.len(), core.graph.edge_list());
    let mut is_piece_odd = odd_pieces(&pieces, &core.is_odd);
    for (vertex, is_odd) in core.is_odd.iter_mut().enumerate() {
        *is_odd ^= !std::mem::replace(&mut is_piece_odd[pieces.of(vertex)], true);
    }
    let rings = Rings::new(core.graph, &core.is_odd, SMALL_RING, false);
    let cost = |edge: u32| {
        core.edges.get(edge as usize).map_or(0, |&it| core.reduction.lengths[it as usize])
    };
    let by_place =
        costs_of_leaving_out(rings.len, rings.links.iter().map(|&(a, b, edge)| (a, b, cost(edge))));
    let mut potentials = vec![0; graph.vertex_count()];
    core.vertices.iter().for_each(|&vertex| potentials[vertex as usize] = i64::MAX);
    for (&owner, cost) in rings.owners.iter().zip(by_place) {
        let potential = &mut potentials[core.vertices[owner as usize] as usize];
        *potential = cost.min(*potential);
    }
    core.reduction.restore_potentials(&mut potentials);
    Ok(potentials)
}

/// Whether each piece holds an odd number of odd vertices.
pub(super) fn odd_pieces(pieces: &Components, is_odd: &[bool]) -> Vec<bool> {
    let mut odd = vec![false; pieces.count()];
    is_odd.iter().enumerate().for_each(|(vertex, &it)| odd[pieces.of(vertex)] ^= it);
    odd
}

/// A graph without its dead ends and chains, numbered afresh by regions.
struct Core<'a, L> {
    reduction: Reduction<L>,
    graph: Graph<'a>,
    is_odd: Vec<bool>,
    /// The number that each vertex and edge has in the whole graph.
    vertices: Vec<u32>,
    edges: Vec<u32>,
}

impl<'a, L: Length> Core<'a, L> {
    fn new(
        arena: &'a Bump,
        whole: Graph<'_>,
        lengths: Vec<L>,
        is_odd: &[bool],
        is_lossless: bool,
        as_float: fn(L) -> f64,
    ) -> Result<Self> {
        let reduction = Reduction::new(
            whole,
            lengths,
            is_odd.to_vec(),
            join_in_forest(whole, is_odd).2 > 0,
            is_lossless,
        );
        let mut edges: Vec<u32> =
            (0..).zip(&reduction.ends).filter(|it| it.1[0] != NONE).map(|it| it.0).collect();
        let mut is_left = reduction.is_odd.clone();
        edges
            .iter()
            .flat_map(|&it| reduction.ends[it as usize])
            .for_each(|end| is_left[end as usize] = true);
        let mut vertices: Vec<u32> = (0..).zip(is_left).filter(|it| it.1).map(|it| it.0).collect();
        let mut renumbered = |vertices: &[u32]| {
            let mut numbers = vec![0; whole.vertex_count()];
            vertices
                .iter()
                .enumerate()
                .for_each(|(number, &vertex)| numbers[vertex as usize] = number);
            let edge = |&number: &u32| {
                let [a, b] = reduction.ends[number as usize].map(|it| numbers[it as usize]);
                (Edge::new(a, b, as_float(reduction.lengths[number as usize])), number)
            };
            let mut listed: Vec<(Edge, u32)> = edges.iter().map(edge).collect();
            listed.sort_by_key(|it| it.0.low);
            let ordered: Vec<Edge>;
            (ordered, edges) = listed.into_iter().unzip();
            ordered
        };
        // The first numbering has its own arena, so that the solver can have that memory again.
        let order = by_regions(
            Graph::borrowing(&Bump::new(), vertices.len(), &renumbered(&vertices))?,
            TieBreak::InOrder,
        );
        vertices = order.iter().map(|&it| vertices[it as usize]).collect();
        let graph = Graph::new_in(arena, vertices.len(), &renumbered(&vertices))?;
        let is_odd = vertices.iter().map(|&it| reduction.is_odd[it as usize]).collect();
        Ok(Self { reduction, graph, is_odd, vertices, edges })
    }
}
