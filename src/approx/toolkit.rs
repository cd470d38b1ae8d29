//! The oracles and the solver that an algorithm works with, and the checks on their answers.

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use crate::exact::{Blossom, solve_with};
use crate::graph::{Edge, Pair};
use crate::oracle::{Auto, Boruvka, NeighborLists};
use crate::problem::Source;
use crate::sealed::Token;
use crate::{Error, ExactSolver, NearestNeighborOracle, Result, Space, SpanningForestOracle};

/// A neighbour oracle, a spanning-forest oracle and an exact solver, for the papers' stages and the
/// [`testkit`](crate::testkit). A [`Matcher`](crate::Matcher) takes the same three by the same names.
///
/// A single stage, such as [`NodeReduction::step`](super::NodeReduction::step), takes its parts as they
/// are: what its paper proves of it holds only if they are exact. Whatever returns a bound or a factor checks them.
///
/// ```
/// use metric_matching::{approx::Toolkit, oracle::Exhaustive};
///
/// let toolkit = Toolkit::new().neighbors(Exhaustive);
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[must_use]
pub struct Toolkit<N = Auto, F = Boruvka, X = Blossom> {
    pub(crate) neighbors: N,
    pub(crate) forest: F,
    pub(crate) exact: X,
}

/// Any toolkit. Each call asks about a whole space, so dispatch costs nothing, and the algorithms
/// are compiled once.
pub(crate) type Tools<'a> =
    Toolkit<&'a dyn NearestNeighborOracle, &'a dyn SpanningForestOracle, &'a dyn ExactSolver>;

impl Toolkit {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<N: NearestNeighborOracle, F: SpanningForestOracle, X: ExactSolver> Toolkit<N, F, X> {
    /// Swaps the neighbour oracle.
    pub fn neighbors<O: NearestNeighborOracle>(self, neighbors: O) -> Toolkit<O, F, X> {
        Toolkit { neighbors, forest: self.forest, exact: self.exact }
    }

    /// Swaps the spanning-forest oracle.
    pub fn forest<O: SpanningForestOracle>(self, forest: O) -> Toolkit<N, O, X> {
        Toolkit { neighbors: self.neighbors, forest, exact: self.exact }
    }

    /// Swaps the exact solver.
    pub fn exact<S: ExactSolver>(self, exact: S) -> Toolkit<N, F, S> {
        Toolkit { neighbors: self.neighbors, forest: self.forest, exact }
    }

    pub(crate) fn tools(&self) -> Tools<'_> {
        Toolkit { neighbors: &self.neighbors, forest: &self.forest, exact: &self.exact }
    }
}

impl Tools<'_> {
    pub(super) fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        spanning_tree(self.forest, space)
    }

    /// The lightest matching of all items, or of all but one.
    pub(super) fn best_matching(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        solve_with(self.exact, Source::Space(space))
    }
}

/// The oracle's lists, if they have the shape asked for.
pub(crate) fn neighbor_lists(
    oracle: &dyn NearestNeighborOracle,
    space: &Space<'_>,
    k: usize,
) -> Result<NeighborLists> {
    let (len, k) = (space.len(), k.min(space.len().saturating_sub(1)));
    let lists = oracle.nearest_neighbors(space, k)?;
    space.check()?;
    if (lists.len(), lists.k()) == (len, k) {
        return Ok(lists);
    }
    Err(Error::Oracle(format!("the neighbour oracle did not return {len} lists of {k}")))
}

/// The oracle's tree in Kruskal's order, if it spans the space.
pub(crate) fn spanning_tree(
    oracle: &dyn SpanningForestOracle,
    space: &Space<'_>,
) -> Result<Vec<Edge>> {
    let (len, mut tree) = (space.len(), oracle.spanning_tree(space)?);
    let mut sets = UnionFind::new(len);
    let joins = |edge: &Edge| {
        (edge.high as usize) < len && edge.length >= 0.0 && sets.union(edge.low, edge.high)
    };
    if tree.len() != len.saturating_sub(1) || !tree.iter().all(joins) {
        return Err(Error::Oracle(format!(
            "the forest oracle did not span {len} items with a tree"
        )));
    }
    tree.par_sort_unstable();
    Ok(tree)
}

/// An oracle whose lists have their true distances, nearest first.
pub(super) struct Remeasured<'a>(pub(super) &'a dyn NearestNeighborOracle);

impl NearestNeighborOracle for Remeasured<'_> {
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let mut lists = neighbor_lists(self.0, space, k)?;
        if !self.0.is_built_in(Token) {
            lists.remeasure(space);
        }
        Ok(lists)
    }
}

/// The oracle's tree in Kruskal's order, with its true lengths.
pub(super) fn measured_tree(
    oracle: &dyn SpanningForestOracle,
    space: &Space<'_>,
) -> Result<Vec<Edge>> {
    let mut tree = spanning_tree(oracle, space)?;
    if !oracle.is_built_in(Token) {
        remeasure(&mut tree, space);
        tree.sort_unstable();
    }
    Ok(tree)
}

pub(super) fn remeasure(edges: &mut [Edge], space: &Space<'_>) {
    edges.iter_mut().for_each(|it| it.length = space.distance(it.ends().0, it.ends().1));
}

/// Refuses an odd count, for the stages that the papers define only on even ones.
pub(super) fn require_even(len: usize) -> Result<()> {
    if len.is_multiple_of(2) { Ok(()) } else { Err(Error::NoPerfectMatching { unmatched: 1 }) }
}
