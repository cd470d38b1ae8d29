//! The contracts of the oracle and solver traits.

use super::reference::{graph_optimum, graph_weight, true_lengths};
use super::violation::{equal, require};
use super::{Violation, check_matching};
use crate::approx::node_reduction::nearest_neighbor_graph;
use crate::approx::toolkit::{neighbor_lists, spanning_tree};
use crate::graph::{Bump, Components, Edge, Graph};
use crate::oracle::Exhaustive;
use crate::{ExactSolver, NearestNeighborOracle, Space, SpanningForestOracle};

/// Checks that each list has `k` different items, at the distances that [`Exhaustive`] finds. Ties
/// may fall any way.
///
/// # Errors
///
/// The first list at fault.
pub fn check_neighbor_oracle(
    space: &Space<'_>,
    oracle: impl NearestNeighborOracle,
    k: usize,
) -> Result<(), Violation> {
    let (lists, truth) =
        (neighbor_lists(&oracle, space, k)?, Exhaustive.nearest_neighbors(space, k)?);
    true_lengths(space, &lists.edges().collect::<Vec<_>>())?;
    for item in 0..space.len() {
        for (rank, (found, expected)) in lists.of(item).zip(truth.of(item)).enumerate() {
            let is_new = lists.of(item).take(rank).all(|it| it.index != found.index);
            require(is_new, format_args!("the list of {item} has {} twice", found.index))?;
            let claim = format_args!("neighbour {rank} of item {item} is the next nearest");
            equal(claim, found.distance, expected.distance)?;
        }
    }
    Ok(())
}

/// Checks that the tree is a minimum spanning tree, and that the edges out of odd components are
/// shortest ones. The components tried are single items and those of the nearest-neighbour graph.
///
/// # Errors
///
/// The first edge or component at fault.
pub fn check_forest_oracle(
    space: &Space<'_>,
    oracle: impl SpanningForestOracle,
) -> Result<(), Violation> {
    let (tree, truth) = (spanning_tree(&oracle, space)?, Exhaustive.spanning_tree(space)?);
    true_lengths(space, &tree)?;
    // All minimum spanning trees have the same lengths.
    for (rank, (found, expected)) in tree.iter().zip(&truth).enumerate() {
        equal(
            format_args!("edge {rank} of the tree, by length, is least"),
            found.length,
            expected.length,
        )?;
    }
    for joined in [Vec::new(), nearest_neighbor_graph(space, Exhaustive)?] {
        let components = Components::new(space.len(), &joined);
        let leaving = oracle.edges_leaving_odd(space, &components)?;
        true_lengths(space, &leaving)?;
        let odd =
            (0..components.count()).filter(|&it| components.is_odd(it) && components.count() > 1);
        require(
            leaving.len() == odd.clone().count(),
            "there is not one edge for each odd component",
        )?;
        for (component, found) in odd.zip(&leaving) {
            let is_inside = |end: u32| components.of(end as usize) == component;
            let leaves = |edge: &&Edge| is_inside(edge.low) != is_inside(edge.high);
            require(
                leaves(&found),
                format_args!("{:?} does not leave component {component}", found.ends()),
            )?;
            let least = truth.iter().find(leaves).map_or(0.0, Edge::length);
            equal(
                format_args!("the edge out of component {component} is least"),
                found.length,
                least,
            )?;
        }
    }
    Ok(())
}

/// Checks that the solver finds the optimum of the space, whose count must be even, and of a sparse
/// graph on it.
///
/// # Errors
///
/// Pairs that are no perfect matching, or not a least one.
pub fn check_exact_solver(space: &Space<'_>, solver: impl ExactSolver) -> Result<(), Violation> {
    check_matching(space, &solver.solve(space)?, 1.0)?;
    let in_order = (1..space.len()).map(|b| Edge::new(b - 1, b, space.distance(b - 1, b)));
    let edges: Vec<Edge> =
        Exhaustive.nearest_neighbors(space, 2)?.edges().chain(in_order).collect();
    let arena = Bump::new();
    let graph = Graph::new_in(&arena, space.len(), &edges)?;
    let found = graph_weight(&graph, &solver.solve_graph(&graph)?)?;
    equal("the matching of a graph is least", found, graph_optimum(&graph)?)
}
