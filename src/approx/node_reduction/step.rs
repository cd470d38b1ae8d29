//! One level of node reduction.

use super::thresholds::Thresholds;
use crate::approx::bounds::half_nearest;
use crate::approx::even_component::pair_components;
use crate::approx::forest::Forest;
use crate::approx::toolkit::{Tools, neighbor_lists};
use crate::graph::{Bump, Components, Edge, Pair};
use crate::oracle::{NeighborLists, SMALL_COMPONENT};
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
        let nearest = neighbor_lists(tools.neighbors, space, 1)?;
        let (mut forest, lower_bound) = (Forest::of_nearest(&nearest), half_nearest(&nearest));
        drop(nearest);
        let (mut components, mut rounds, mut lists) = (forest.components(), 0, None);
        while self.thresholds.calls_for_round(rounds + 1, components.odd_count(), space.len()) {
            rounds += 1;
            if let (Some(k), None) = (self.neighbors, &lists) {
                lists = Some(neighbor_lists(tools.neighbors, space, k)?);
            }
            let mut edges = match &lists {
                Some(lists) => edges_from_neighbors(lists, &components),
                None => edges_from_tree(space, tools, &components, rounds)?,
            };
            // The optimum leaves all odd components but that of its spare item.
            if let Some(longest) = (0..edges.len() * (space.len() % 2)).max_by_key(|&at| edges[at])
            {
                edges.swap_remove(longest);
            }
            forest.extend(edges);
            components = forest.components();
        }
        let (leaves, even_trees) = forest.shed_leaves(&components, arena);
        let pairs = pair_components(arena, space, &even_trees)?;
        let remaining = leaves.into_iter().map(|leaf| leaf as usize).collect();
        Ok(Step { pairs, remaining, rounds, lower_bound })
    }
}

/// NN(V): the forest of the edges from each item to its nearest neighbour. By Lemma 3 it weighs at
/// most twice the optimum of an even count.
///
/// It takes one call of the oracle, and near-linear time besides.
///
/// # Errors
///
/// Those of the oracle.
pub fn nearest_neighbor_graph(
    space: &Space<'_>,
    oracle: impl NearestNeighborOracle,
) -> Result<Vec<Edge>> {
    Ok(Forest::of_nearest_but(&neighbor_lists(&oracle, space, 1)?, None).edges)
}

/// Algorithm 3, for the components that round i needs. As in the proof of Lemma 15, those of more
/// than 3<sup>i</sup> items can wait, and Lemma 9 still holds.
fn edges_from_tree(
    space: &Space<'_>,
    tools: &Tools<'_>,
    components: &Components,
    round: usize,
) -> Result<Vec<Edge>> {
    let most_items = 3_usize.saturating_pow(round as u32).max(SMALL_COMPONENT);
    let edges = tools.forest.edges_leaving_small_odd(space, components, most_items)?;
    let is_asked = (0..components.count())
        .any(|it| components.is_odd(it) && components.size(it) <= most_items);
    if (is_asked && edges.is_empty()) || edges.iter().any(|edge| edge.high as usize >= space.len())
    {
        return Err(Error::Oracle("the forest oracle gave no edge out of an odd component".into()));
    }
    space.check().map(|()| edges)
}

/// Algorithm 6: the shortest edge out of each odd component that has at most k items, where k is
/// the length of the lists. Like those of Lemma 6, they weigh at most twice the optimum.
///
/// It takes time linear in the size of the lists.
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
