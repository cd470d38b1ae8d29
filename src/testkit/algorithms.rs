//! The guarantees of whole algorithms.

use super::Violation;
use super::reference::{covers, optimum};
use super::violation::{Outcome, at_most, require};
use crate::approx::toolkit::Tools;
use crate::approx::{Algorithm, Level, NodeReduction, Toolkit, weight};
use crate::graph::{Components, Edge, Graph, Pair};
use crate::oracle::NeighborLists;
use crate::random::TieBreak;
use crate::{ExactSolver, NearestNeighborOracle, Space, SpanningForestOracle};

/// Checks that `pairs` hold every item once, or all but one, and weigh at most `factor` times the
/// optimum.
///
/// # Errors
///
/// Whichever of the two fails.
pub fn check_matching(space: &Space<'_>, pairs: &[Pair], factor: f64) -> Result<(), Violation> {
    within_factor(space, pairs, factor, optimum(space)?)
}

fn within_factor(space: &Space<'_>, pairs: &[Pair], factor: f64, optimum: f64) -> Outcome {
    covers(pairs, space.len(), space.len() / 2)?;
    at_most(
        format_args!("the weight is within {factor} times the optimum"),
        weight(space, pairs),
        factor * optimum,
    )
}

/// Runs an algorithm on a toolkit, and checks its guarantee and lower bound against the optimum.
/// It also checks the size and weight of each level against its paper. The parts are taken to be exact,
/// so one that is not breaks a claim here, where a run would only drop it.
///
/// # Errors
///
/// The first claim that fails, or [`Violation::Malformed`] if the space is no metric.
pub fn check_algorithm(
    space: &Space<'_>,
    algorithm: impl Into<Algorithm>,
    toolkit: &Toolkit<impl NearestNeighborOracle, impl SpanningForestOracle, impl ExactSolver>,
) -> Result<(), Violation> {
    let (algorithm, optimum) = (algorithm.into(), optimum(space)?);
    let parts = &AsExact(toolkit.tools());
    let found = algorithm.approximate(
        space,
        &Toolkit { neighbors: parts, forest: parts, exact: parts },
        false,
        TieBreak::USUAL,
    )?;
    require(
        found.guarantee.is_some(),
        "there is no guarantee to check, as the costs are no metric",
    )?;
    let guarantee = found.guarantee.unwrap_or_default();
    within_factor(space, &found.pairs, guarantee, optimum)?;

    match algorithm {
        Algorithm::NodeReduction(options) => reduction_levels(&found.levels, options, optimum),
        Algorithm::NearestNeighbor => {
            reduction_levels(&found.levels, NodeReduction::new().rounds(0), optimum)
        }
        Algorithm::Hypergreedy(_) => {
            let t = found.levels.iter().filter(|level| !level.is_exact).count();
            hypergreedy_levels(&found.levels, guarantee / (2 * t + 1) as f64 * optimum)
        }
        Algorithm::VaidyaHypergreedy => {
            // Each part has levels of its own, which begin with all its items.
            let mut parts = found.levels.chunk_by(|a, b| !a.is_exact && b.size <= third(a.size));
            parts.try_for_each(|levels| hypergreedy_levels(levels, 1.5 * optimum))
        }
        _ => Ok(()),
    }?;
    at_most("the lower bound is at most the optimum", found.lower_bound, optimum)
}

/// Parts that say they are exact.
struct AsExact<'a>(Tools<'a>);

impl NearestNeighborOracle for AsExact<'_> {
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> crate::Result<NeighborLists> {
        self.0.neighbors.nearest_neighbors(space, k)
    }

    fn is_exact(&self) -> bool {
        true
    }
}

impl SpanningForestOracle for AsExact<'_> {
    fn spanning_tree(&self, space: &Space<'_>) -> crate::Result<Vec<Edge>> {
        self.0.forest.spanning_tree(space)
    }

    fn edges_leaving_small_odd(
        &self,
        space: &Space<'_>,
        components: &Components,
        most_items: usize,
    ) -> crate::Result<Vec<Edge>> {
        self.0.forest.edges_leaving_small_odd(space, components, most_items)
    }

    fn is_exact(&self) -> bool {
        true
    }
}

impl ExactSolver for AsExact<'_> {
    fn solve(&self, space: &Space<'_>) -> crate::Result<Vec<Pair>> {
        self.0.exact.solve(space)
    }

    fn solve_odd(&self, space: &Space<'_>) -> crate::Result<Vec<Pair>> {
        self.0.exact.solve_odd(space)
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> crate::Result<Vec<Pair>> {
        self.0.exact.solve_graph(graph)
    }

    fn is_exact(&self) -> bool {
        true
    }
}

/// Hougardy and Tammemaa's inequalities (6), (7) and (10).
fn reduction_levels(levels: &[Level], options: NodeReduction, mut unit: f64) -> Outcome {
    let (thresholds, mut most_items) = (options.thresholds()?, f64::INFINITY);
    for (number, level) in (1..).zip(levels) {
        let factor = if level.is_exact { 1.0 } else { (2 * level.rounds + 2) as f64 };
        at_most(format_args!("Lemma 9(a), at level {number}"), level.size as f64, most_items)?;
        at_most(format_args!("Lemma 9(b), at level {number}"), level.weight, factor * unit)?;
        // Of an odd count, each round may pass one component over.
        let passed_over = (level.size % 2 * (level.rounds + 1)) as f64;
        most_items = level.size as f64 / thresholds[level.rounds] + passed_over;
        unit *= factor + 1.0;
    }
    Ok(())
}

/// Imielinska and Kalantari's Lemma 2.1, and their count of odd hypervertices in section 4.
fn hypergreedy_levels(levels: &[Level], unit: f64) -> Outcome {
    let mut most_odd = f64::INFINITY;
    for (number, level) in (1..).zip(levels) {
        let factor = if level.is_exact { 1.0 } else { 2.0 };
        at_most(format_args!("a third stay odd, at level {number}"), level.size as f64, most_odd)?;
        at_most(format_args!("Lemma 2.1, at level {number}"), level.weight, factor * unit)?;
        most_odd = third(level.size) as f64;
    }
    Ok(())
}

/// The most of these hypervertices that are odd after a level. Of an odd count, one may stay alone.
fn third(odd: usize) -> usize {
    (odd - odd % 2) / 3 + odd % 2
}
