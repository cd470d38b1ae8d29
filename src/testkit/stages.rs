//! The lemmas about single stages.

use super::Violation;
use super::reference::{covers, graph_optimum, graph_weight, optimum, path_lengths, true_lengths};
use super::violation::{Outcome, at_most, equal, require};
use crate::approx::node_reduction::Step;
use crate::approx::vaidya::{Gadget, Partition};
use crate::approx::{NodeReduction, length, weight};
use crate::graph::{Bump, Components, Edge, Graph, Pair};
use crate::oracle::spanner::Spanner;
use crate::{ExactSolver, Space};

/// Checks that `edges` weigh at most twice the optimum of an even count. Lemma 3 says so of the
/// nearest-neighbour graph, and Lemma 6 of the shortest edges out of odd components.
///
/// ```
/// use metric_matching::approx::node_reduction::nearest_neighbor_graph;
/// use metric_matching::{Euclidean, Space, generate, oracle::Auto, testkit};
///
/// let points: Vec<_> = generate::clustered(100, 3, 1).collect();
/// let space = Space::new(&points, Euclidean)?;
/// testkit::check_edge_bound(&space, &nearest_neighbor_graph(&space, Auto)?)?;
/// # Ok::<(), testkit::Violation>(())
/// ```
///
/// # Errors
///
/// An edge with a false length, or the excess.
pub fn check_edge_bound(space: &Space<'_>, edges: &[Edge]) -> Result<(), Violation> {
    true_lengths(space, edges)?;
    at_most("the edges weigh at most twice the optimum", length(edges), 2.0 * optimum(space)?)
}

/// Lemma 4: checks that `pairs` pair up each component of `edges`, and weigh no more than they do.
///
/// # Errors
///
/// Whichever of the two fails.
pub fn check_even_component(
    space: &Space<'_>,
    edges: &[Edge],
    pairs: &[Pair],
) -> Result<(), Violation> {
    true_lengths(space, edges)?;
    let components = Components::new(space.len(), edges);
    let joined = (0..space.len()).filter(|&it| components.size(components.of(it)) > 1).count();
    covers(pairs, space.len(), joined.div_ceil(2))?;
    let stay_inside = pairs.iter().all(|&(a, b)| components.of(a) == components.of(b));
    require(stay_inside, "a pair joins two components")?;
    at_most("the pairs weigh no more than the edges", weight(space, pairs), length(edges))
}

/// Lemma 9: checks the size of W, the weight of M and the optimum of W, after a step that `options`
/// made.
///
/// # Errors
///
/// The first part that fails.
pub fn check_reduction_step(
    space: &Space<'_>,
    options: NodeReduction,
    step: &Step,
) -> Result<(), Violation> {
    splits(space, &step.pairs, std::slice::from_ref(&step.remaining))?;
    let (thresholds, optimum_of_all) = (options.thresholds()?, optimum(space)?);
    require(step.rounds < thresholds.len(), "there were more than r rounds")?;
    let factor = (2 * step.rounds + 2) as f64;
    at_most(
        "Lemma 9(a)",
        step.remaining.len() as f64,
        space.len() as f64 / thresholds[step.rounds],
    )?;
    at_most("Lemma 9(b)", weight(space, &step.pairs), factor * optimum_of_all)?;
    let rest = space.subset(step.remaining.iter().copied());
    at_most("Lemma 9(c)", optimum(&rest)?, (factor + 1.0) * optimum_of_all)
}

/// Checks that a shortest path between any two items is within the spanner's stretch.
///
/// # Errors
///
/// The first pair at fault.
pub fn check_spanner(space: &Space<'_>, spanner: &Spanner) -> Result<(), Violation> {
    true_lengths(space, spanner.edges())?;
    let (arena, stretch) = (Bump::new(), spanner.stretch());
    let graph = Graph::new_in(&arena, space.len(), spanner.edges())?;
    for a in 0..space.len() {
        for (b, path) in path_lengths(&graph, a).into_iter().enumerate() {
            let claim =
                format_args!("the path from {a} to {b} is within {stretch} times their distance");
            at_most(claim, path, stretch * space.distance(a, b))?;
        }
    }
    Ok(())
}

/// Section 5 of Vaidya: checks that M₀ weighs at most 1/n of the optimum, that solving the parts
/// apart loses nothing, and that none has a spread above 36·n⁴ / min(`epsilon`, 1).
///
/// # Errors
///
/// The first property that fails.
pub fn check_partition(
    space: &Space<'_>,
    epsilon: f64,
    partition: &Partition,
) -> Result<(), Violation> {
    splits(space, &partition.pairs, &partition.parts)?;
    let n = space.len() as f64;
    at_most("M₀ is negligible", n * weight(space, &partition.pairs), optimum(space)?)?;
    let mut apart = 0.0;
    for part in partition.parts.iter().map(|part| space.subset(part.iter().copied())) {
        let pairs = (0..part.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let distances = pairs.map(|(a, b)| part.distance(a, b));
        let (least, most) = distances.fold((f64::MAX, 0.0f64), |(a, b), it| (a.min(it), b.max(it)));
        at_most("a part's spread is bounded", most / least, 36.0 * n.powi(4) / epsilon.min(1.0))?;
        apart += optimum(&part)?;
    }
    equal("the parts can be solved apart", apart, optimum(&space.subset(partition.parts.concat()))?)
}

/// Checks that each item is in one pair or one part, and that the parts are even.
fn splits(space: &Space<'_>, pairs: &[Pair], parts: &[Vec<usize>]) -> Outcome {
    require(
        parts.iter().all(|part| part.len().is_multiple_of(2)),
        "an odd number of items remain",
    )?;
    let in_parts = parts.iter().flat_map(|part| part.chunks_exact(2)).map(|it| (it[0], it[1]));
    covers(
        &in_parts.chain(pairs.iter().copied()).collect::<Vec<_>>(),
        space.len(),
        space.len().div_ceil(2),
    )
}

/// Section 6.1 of Vaidya: has `solver` match the [`Gadget`] of a graph whose components are even,
/// and checks that the matching and its subgraph weigh as much as a least odd-degree subgraph.
///
/// That weight is found without the gadget, as the optimum under shortest-path distances.
///
/// # Errors
///
/// A vertex of even degree, or a weight that differs.
pub fn check_gadget(graph: &Graph<'_>, solver: impl ExactSolver) -> Result<(), Violation> {
    let (arena, len) = (Bump::new(), graph.vertex_count());
    let gadget = Gadget::new_in(&arena, graph)?;
    let mut paths = Vec::new();
    for b in 0..len {
        let lengths = path_lengths(graph, b).into_iter().take(b).enumerate();
        paths.extend(lengths.filter(|it| it.1.is_finite()).map(|(a, path)| Edge::new(a, b, path)));
    }
    let least = graph_optimum(&Graph::new_in(&arena, len, &paths)?)?;
    let matching = solver.solve_graph(gadget.graph())?;
    equal("the gadget's matching is least", graph_weight(gadget.graph(), &matching)?, least)?;
    let subgraph = Graph::new_in(&arena, len, &gadget.subgraph(&matching))?;
    require(
        (0..len).all(|vertex| subgraph.degree(vertex) % 2 == 1),
        "a vertex has an even degree",
    )?;
    equal("the odd-degree subgraph is least", length(subgraph.edge_list()), least)
}
