//! Vaidya's (1 + ε)-approximation, stage by stage.
//!
//! P. M. Vaidya, *Approximate Minimum Weight Matching on Points in k-Dimensional Space*,
//! Algorithmica 4, 1989.
//!
//! | section | stage | here |
//! | --- | --- | --- |
//! | 5.2 | an upper bound u from nearest neighbours | [`upper_bound`] |
//! | 5.1 | the partition by scale | [`partition()`] |
//! | 4 | the sparse graph G | [`Spanner::from_boxes`] |
//! | 6 | its least odd-degree subgraph Γ | [`odd_degree_subgraph`], by [`Gadget`] |
//! | 3 | from Γ to a matching | [`even_component`](super::even_component()) |

mod partition;
mod paths;

pub use partition::{Partition, partition};

use super::approximation::{renamed, weight};
use super::audit::audited;
use super::bounds::moats;
use super::even_component::pair_components;
pub use super::gadget::{Gadget, odd_degree_subgraph};
use super::toolkit::{Tools, neighbor_lists, require_even};
use super::{Approximation, Hypergreedy, NodeReduction, Toolkit};
use crate::graph::{Bump, Edge, Graph};
use crate::oracle::spanner::{Budget, Spanner, stretch_of};
use crate::routes::join::least_join;
use crate::{ExactSolver, NearestNeighborOracle, Result, Space, SpanningForestOracle};

/// About what one edge of the sparse graph costs in the gadget and the solver together.
const BYTES_PER_EDGE: u64 = 1500;
/// A small ε in many dimensions asks for nearly all pairs, and is refused before it fills the
/// memory.
const DEFAULT_MEMORY_BUDGET: u64 = 4_000_000_000;
/// The ε of the graph under hypergreedy. A smaller one gives a better factor, and more edges.
const HEURISTIC_EPSILON: f64 = 0.5;

/// Vaidya's algorithm: within 1 + ε of the optimum, in any metric.
///
/// It solves exactly on a sparse graph whose paths are within 1 + ε of the distances; see
/// [`Spanner::from_boxes`] for its cost. The exact algorithm of this crate is faster.
///
/// The graph's least odd-degree subgraph comes from the paper's gadget. For a large graph on points,
/// the built-in solver finds that same subgraph from the shortest paths of near pairs, and prices the rest.
///
/// ```
/// use metric_matching::{Euclidean, Matcher, approx::Vaidya, generate};
///
/// let points: Vec<_> = generate::uniform(200, 2, 7).collect();
/// let matching = Matcher::new().algorithm(Vaidya::new().epsilon(0.5)).solve(&points, Euclidean)?;
/// assert_eq!(matching.guarantee(), Some(1.5));
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vaidya {
    epsilon: f64,
    memory_budget: u64,
}

impl Default for Vaidya {
    fn default() -> Self {
        Self::new()
    }
}

impl Vaidya {
    /// ε = 1, in a budget of 4 GB.
    pub const fn new() -> Self {
        Self { epsilon: 1.0, memory_budget: DEFAULT_MEMORY_BUDGET }
    }

    /// Sets ε, a positive number.
    #[must_use]
    pub const fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Refuses, with [`Error::TooLarge`](crate::Error::TooLarge), input whose graphs would need
    /// more than about this many bytes.
    #[must_use]
    pub const fn memory_budget(self, bytes: u64) -> Self {
        Self { memory_budget: bytes, ..self }
    }

    /// Runs on the edges of `spanner`, for a factor of its stretch. ε plays no part.
    ///
    /// ```
    /// use metric_matching::approx::{Toolkit, Vaidya};
    /// use metric_matching::{Euclidean, Space, oracle::spanner::Spanner};
    ///
    /// let space = Space::new(&[[0.0], [1.0], [3.0], [7.0], [8.0]], Euclidean)?;
    /// let path = Spanner::new(&space, [(0, 1), (1, 2), (2, 3), (3, 4)], 1.0)?;
    /// let found = Vaidya::new().on_spanner(&space, path, &Toolkit::new())?;
    /// assert_eq!((found.pairs(), found.guarantee()), (&[(0, 1), (3, 4)][..], Some(1.0)));
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`](crate::Error::InvalidParameter) if the spanner is of another
    /// space, [`Error::TooLarge`](crate::Error::TooLarge) beyond the budget, and those of the solver.
    pub fn on_spanner(
        &self,
        space: &Space<'_>,
        spanner: Spanner,
        toolkit: &Toolkit<impl NearestNeighborOracle, impl SpanningForestOracle, impl ExactSolver>,
    ) -> Result<Approximation> {
        spanner.check_len(space)?;
        self.budget(BYTES_PER_EDGE).check_edges(spanner.edges.len())?;
        let found =
            audited(space, &toolkit.tools(), |space, tools| solve_on(space, &spanner, tools))?;
        Ok(found.settled(space))
    }

    pub(super) fn run(&self, space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
        let budget = self.budget(BYTES_PER_EDGE);
        budget.check_edges(space.len())?;
        self.on_each_part(space, tools, budget, |part, spanner| solve_on(part, &spanner, tools))
    }

    fn budget(&self, bytes_per_edge: u64) -> Budget {
        Budget { bytes: self.memory_budget, bytes_per_edge }
    }

    /// Section 2, with `solve` for its steps 2 and 3.
    fn on_each_part(
        &self,
        space: &Space<'_>,
        tools: &Tools<'_>,
        budget: Budget,
        solve: impl Fn(&Space<'_>, Spanner) -> Result<Approximation>,
    ) -> Result<Approximation> {
        let stretch = stretch_of(self.epsilon)?;
        let (watch, space) = (space.watch(), &space.watched(space.watch().silent()));
        let upper_bound = weight(space, &nearest_neighbor(space, tools)?.pairs);
        let tree = tools.spanning_tree(space)?;
        let lower_bound = moats(space.len(), &tree);
        (watch.report)(space.len(), lower_bound);
        let Partition { mut pairs, parts } =
            partition::along(&tree, space, upper_bound, self.epsilon, tools.forest)?;
        // M₀ adds at most `share` to the ratio, and as much to the optimum of the rest. The graph
        // makes up for both, so that the whole stays within 1 + ε.
        let share = partition::share(space.len(), self.epsilon);
        let epsilon = (self.epsilon - 2.0 * share) / (1.0 + share);
        let (mut guarantee, mut levels) = (stretch, Vec::new());
        for part in parts {
            let names: Vec<u32> = part.into_iter().map(|index| index as u32).collect();
            let part =
                if names.len() == space.len() { space.clone() } else { space.select(&names) };
            let lists = |space: &Space<'_>, k| neighbor_lists(tools.neighbors, space, k);
            let spanner =
                Spanner { stretch, ..Spanner::around_neighbors(&part, epsilon, budget, lists)? };
            let found = solve(&part, spanner)?;
            guarantee = found.guarantee.map_or(guarantee, |it| it.max(guarantee));
            pairs.extend(found.pairs.iter().map(|&pair| renamed(pair, &names)));
            levels.extend(found.levels);
            (watch.report)(space.len() - 2 * pairs.len(), lower_bound);
        }
        Ok(Approximation { pairs, lower_bound, guarantee: Some(guarantee), levels })
    }
}

/// Steps 2 and 3 of section 2.
fn solve_on(space: &Space<'_>, spanner: &Spanner, tools: &Tools<'_>) -> Result<Approximation> {
    let arena = Bump::new();
    let graph = Graph::new_in(&arena, space.len(), &spanner.edges)?;
    let by_paths =
        paths::suited(space, graph, tools).map(|it| paths::least_join(space, it, graph, tools));
    let numbers = match by_paths.transpose()?.flatten() {
        Some(numbers) => numbers,
        None => least_join(graph, &vec![true; space.len()], tools.exact, false)?,
    };
    let subgraph: Vec<Edge> = numbers.into_iter().map(|number| graph.edge_list()[number]).collect();
    let pairs = pair_components(&arena, space, &subgraph)?;
    Ok(Approximation {
        pairs,
        lower_bound: 0.0,
        guarantee: Some(spanner.stretch),
        levels: Vec::new(),
    })
}

/// The heuristic at the end of section 2.
pub(super) fn with_hypergreedy(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    let solve = |part: &Space<'_>, spanner| Hypergreedy::new().run_on(part, spanner, tools);
    let options = Vaidya::new().epsilon(HEURISTIC_EPSILON);
    options.on_each_part(space, tools, options.budget(size_of::<Edge>() as u64), solve)
}

/// Section 5.2, which is node reduction with no rounds and no exact stage.
pub(super) fn nearest_neighbor(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    NodeReduction::new().rounds(0).cutoff(0).run(space, tools)
}

/// u: the weight of [`Algorithm::NearestNeighbor`](super::Algorithm::NearestNeighbor)'s matching.
/// It lies between the optimum and 9n times that.
///
/// This is section 5.2. It takes O(n log n) time in a fixed dimension.
///
/// # Errors
///
/// [`Error::NoPerfectMatching`](crate::Error::NoPerfectMatching) for an odd count, and those of the
/// oracle.
pub fn upper_bound(space: &Space<'_>, oracle: impl NearestNeighborOracle) -> Result<f64> {
    require_even(space.len())?;
    let found = nearest_neighbor(space, &Toolkit::new().neighbors(oracle).tools())?;
    Ok(weight(space, &found.pairs))
}
