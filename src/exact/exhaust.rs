//! What it would cost to leave out each vertex of a graph, from one search that is never cut short.

use super::blossom::{Arcs, CostEdge, MAX_CEILING, PassLimits, Solver};

/// For each vertex, how much more a matching of all others in its component costs than the best
/// such matching of that component.
///
/// Every component must be odd, with a matching of all its vertices but one. Costs must be even, at
/// least 0, and add up to at most a quarter of the ceiling. The figure for a vertex that cannot be
/// left out is higher than any other.
///
/// The last tree of a component grows until it has reached all that it can. Each of its even vertices
/// then ends a tight path from the root, so leaving it out costs a constant less its dual.
pub(crate) fn costs_of_leaving_out(
    len: usize,
    edges: impl Iterator<Item = CostEdge> + Clone,
) -> Vec<i64> {
    let mut solver = Solver::new(Arcs::from_edges(len, edges), &vec![0; len], MAX_CEILING, false);
    while solver.active_count() > 0 {
        solver.pass(&PassLimits::none());
    }
    solver.duals().totals.iter().map(|total| MAX_CEILING - total).collect()
}
