//! One level of node reduction.

use super::thresholds::Thresholds;
use crate::approx::bounds::half_nearest;
use crate::approx::even_component::even_component_in;
use crate::approx::forest::Forest;
use crate::approx::toolkit::{Tools, neighbor_lists};
use crate::graph::{Bump, Components, Edge, Pair};
use crate::oracle::NeighborLists;
use crate::{Error, NearestNeighborOracle, Result, Space};

/// What one level of node reduction returns. Lemma 9 bounds each part in terms of `rounds`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// M: a perfect matching of the other items, within 2q + 2 times the optimum of them all.
    pub pairs: Vec<Pair>,
    /// W: the items passed on, whose optimum is within 2q + 3 times that of them all.
    pub remaining: Vec<usize>,
    /// q: how many rounds of edges were added.
    pub rounds: usize,
    pub(super) lower_bound: f64,
}

/// Checked parameters.
pub(super) struct Plan {
    pub(super) thresholds: Thresholds,
    /// The length of the lists, in the neighbour form.
    pub(super) neighbors: Option<usize>,
}

impl Plan {
    /// Algorithm 2. Line 2's tree is not built ahead, since most inputs need no round.
    pub(super) fn step(&self, space: &Space<'_>, tools: &Tools<'_>, arena: &Bump) -> Result<Step> {
        let (mut forest, lower_bound) = nearest_forest(space, tools.neighbors)?;
        let (mut components, mut rounds, mut lists) = (forest.components(), 0, None);
        while self.thresholds.calls_for_round(rounds + 1, components.odd_count(), space.len()) {
            rounds += 1;
            if let (Some(k), None) = (self.neighbors, &lists) {
                lists = Some(neighbor_lists(tools.neighbors, space, k)?);
            }
            forest.extend(match &lists {
                Some(lists) => edges_from_neighbors(lists, &components),
                None => edges_from_tree(space, tools, &components)?,
            });
            components = forest.components();
        }
        let (leaves, even_trees) = forest.shed_leaves(&components, arena);
        let pairs = even_component_in(arena, space, &even_trees)?;
        let remaining = leaves.into_iter().map(|leaf| leaf as usize).collect();
        Ok(Step { pairs, remaining, rounds, lower_bound })
    }
}

/// NN(V): the forest of the edges from each item to its nearest neighbour. By Lemma 3 it weighs at
/// most twice the optimum.
///
/// # Errors
///
/// Those of the oracle.
pub fn nearest_neighbor_graph(
    space: &Space<'_>,
    oracle: impl NearestNeighborOracle,
) -> Result<Vec<Edge>> {
    Ok(nearest_forest(space, &oracle)?.0.edges)
}

/// The graph, and the lower bound that comes with it.
fn nearest_forest(space: &Space<'_>, oracle: &dyn NearestNeighborOracle) -> Result<(Forest, f64)> {
    let lists = neighbor_lists(oracle, space, 1)?;
    Ok((Forest::of_nearest(&lists), half_nearest(&lists)))
}

/// Algorithm 3.
fn edges_from_tree(
    space: &Space<'_>,
    tools: &Tools<'_>,
    components: &Components,
) -> Result<Vec<Edge>> {
    let edges = tools.forest.edges_leaving_odd(space, components)?;
    if edges.is_empty() || edges.iter().any(|edge| edge.high as usize >= space.len()) {
        return Err(Error::Oracle("the forest oracle gave no edge out of an odd component".into()));
    }
    Ok(edges)
}

/// Algorithm 6: the shortest edge out of each odd component that has at most k items, where k is
/// the length of the lists. Like those of Lemma 6, they weigh at most twice the optimum.
///
/// # Panics
///
/// If there are more lists than `components` has vertices.
pub fn edges_from_neighbors(lists: &NeighborLists, components: &Components) -> Vec<Edge> {
    let mut least: Vec<Option<Edge>> = vec![None; components.count()];
    for from in 0..lists.len() {
        let own = components.of(from);
        if components.is_odd(own)
            && components.size(own) <= lists.k()
            && let Some(to) = lists.of(from).find(|it| components.of(it.index) != own)
        {
            let edge = Edge::new(from, to.index, to.distance);
            least[own] = Some(least[own].map_or(edge, |known| known.min(edge)));
        }
    }
    least.into_iter().flatten().collect()
}
