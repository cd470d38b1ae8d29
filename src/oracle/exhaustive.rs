//! The oracles that look at every pair.

use rayon::prelude::*;

use super::{NearestNeighborOracle, NeighborLists, SpanningForestOracle};
use crate::graph::Edge;
use crate::sealed::Token;
use crate::{Result, Space};

/// The fewest lists that are worth a thread.
const LISTS_PER_TASK: usize = 64;
/// The same for single distances.
const DISTANCES_PER_TASK: usize = 4096;

/// Looks at every pair and assumes nothing about the distances.
///
/// It is a [`NearestNeighborOracle`], a [`SpanningForestOracle`] (Prim's algorithm) and an
/// [`ExactSolver`](crate::ExactSolver) (Edmonds' algorithm in its textbook form). The oracles take
/// Θ(n²) distance calls and the solver about n³ at worst, all in linear memory. It is the reference
/// that the others are tested against, and shares no code with them.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Exhaustive;

impl NearestNeighborOracle for Exhaustive {
    fn is_built_in(&self, _: Token) -> bool {
        true
    }

    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let nearest = |from: usize| -> Vec<usize> {
            let others =
                (0..if space.is_cancelled() { 0 } else { space.len() }).filter(|&to| to != from);
            let mut edges: Vec<Edge> =
                others.map(|to| Edge::new(from, to, space.distance(from, to))).collect();
            if k < edges.len() {
                edges.select_nth_unstable(k);
                edges.truncate(k);
            }
            edges.sort_unstable();
            edges.iter().map(|edge| (edge.low ^ edge.high) as usize ^ from).collect()
        };
        let lists: Vec<_> =
            (0..space.len()).into_par_iter().with_min_len(LISTS_PER_TASK).map(nearest).collect();
        NeighborLists::from_fn(space, k, |from| lists[from].iter().copied())
    }
}

impl SpanningForestOracle for Exhaustive {
    fn is_built_in(&self, _: Token) -> bool {
        true
    }

    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        let edge = |a, b| Edge::new(a, b, space.distance(a, b));
        let mut outside: Vec<(Edge, usize)> = (1..space.len()).map(|v| (edge(0, v), v)).collect();
        let mut tree = Vec::with_capacity(outside.len());
        while let Some(nearest) = (0..outside.len()).min_by_key(|&at| outside[at].0) {
            let (link, joined) = outside.swap_remove(nearest);
            space.check()?;
            tree.push(link);
            outside.par_iter_mut().with_min_len(DISTANCES_PER_TASK).for_each(|(link, vertex)| {
                *link = edge(joined, *vertex).min(*link);
            });
        }
        tree.sort_unstable();
        space.check().map(|()| tree)
    }
}
