//! The trusted answers that checks compare with.

use super::violation::{Outcome, equal, require};
use crate::approx::weight;
use crate::exact::{SubsetDp, solve_with};
use crate::graph::{Edge, Graph, Pair, ends, first_misfit};
use crate::oracle::Exhaustive;
use crate::problem::Source;
use crate::{ExactSolver, Space};

/// Up to this many items, the simplest solver is quick enough.
const TINY: usize = 12;

/// Neither shares anything with the default solver.
fn solver(len: usize) -> &'static dyn ExactSolver {
    if len <= TINY { &SubsetDp } else { &Exhaustive }
}

/// The least weight of as many pairs as the space has room for.
pub(super) fn optimum(space: &Space<'_>) -> Outcome<f64> {
    Ok(weight(space, &solve_with(solver(space.len()), Source::Space(space))?))
}

pub(super) fn graph_optimum(graph: &Graph<'_>) -> Outcome<f64> {
    graph_weight(graph, &solver(graph.vertex_count()).solve_graph(graph)?)
}

/// The weight of `pairs`, which must be a perfect matching along the graph's edges.
pub(super) fn graph_weight(graph: &Graph<'_>, pairs: &[Pair]) -> Outcome<f64> {
    covers(pairs, graph.vertex_count(), graph.vertex_count() / 2)?;
    let total: Option<f64> = pairs.iter().map(|&(a, b)| graph.weight_between(a, b)).sum();
    require(total.is_some(), "a pair is no edge of the graph")?;
    Ok(total.unwrap_or_default())
}

/// Checks that there are `count` pairs, with no index repeated or beyond `len`.
pub(super) fn covers(pairs: &[Pair], len: usize, count: usize) -> Outcome {
    if let Some(index) = first_misfit(ends(pairs), len) {
        require(
            false,
            format_args!("index {index} is paired twice or is not among the {len} items"),
        )?;
    }
    require(pairs.len() == count, format_args!("there are {} pairs, not {count}", pairs.len()))
}

/// Checks that each edge joins two items and has their distance for its length.
pub(super) fn true_lengths(space: &Space<'_>, edges: &[Edge]) -> Outcome {
    edges.iter().try_for_each(|edge| {
        let (a, b) = edge.ends();
        require(a != b && b < space.len(), format_args!("({a}, {b}) does not join two items"))?;
        equal(
            format_args!("the edge ({a}, {b}) has its true length"),
            edge.length,
            space.distance(a, b),
        )
    })
}

/// The length of a shortest path from `from` to each vertex, or infinity.
pub(super) fn path_lengths(graph: &Graph<'_>, from: usize) -> Vec<f64> {
    use petgraph::visit::EdgeRef;
    let reached = petgraph::algo::dijkstra(*graph, from, None, |edge| *edge.weight());
    (0..graph.vertex_count()).map(|to| reached.get(&to).copied().unwrap_or(f64::INFINITY)).collect()
}
