//! Vaidya's (1 + ε)-approximation, stage by stage.
//!
//! P. M. Vaidya, *Approximate Minimum Weight Matching on Points in k-Dimensional Space*,
//! Algorithmica 4, 1989.
//!
//! | section | stage | here |
//! | --- | --- | --- |
//! | 5.2 | an upper bound u from nearest neighbours | [`upper_bound`] |
//! | 5.1 | the partition by scale | [`partition`] |
//! | 4 | the sparse graph G | [`Spanner::from_boxes`] |
//! | 6 | its least odd-degree subgraph Γ | [`odd_degree_subgraph`], by [`Gadget`] |
//! | 3 | from Γ to a matching | [`even_component`] |

mod partition;

pub use partition::{Partition, partition};

use super::approximation::{renamed, weight};
use super::bounds::Moats;
pub use super::gadget::{Gadget, odd_degree_subgraph};
use super::toolkit::{Tools, require_even};
use super::{Approximation, Hypergreedy, NodeReduction, Toolkit, even_component};
use crate::graph::{Bump, Graph};
use crate::oracle::spanner::{Spanner, check_budget, stretch_of};
use crate::{NearestNeighborOracle, Result, Space};

/// About what one edge of the sparse graph costs in the gadget and the solver together.
const BYTES_PER_EDGE: u64 = 1500;

/// Vaidya's algorithm: within 1 + ε of the optimum, in any metric.
///
/// It solves exactly on a sparse graph whose paths are within 1 + ε of the distances. That graph
/// takes O(n / ε<sup>d</sup>) time and memory in d dimensions, with a large constant: the exact
/// algorithm of this crate is faster.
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
        Self { epsilon: 1.0, memory_budget: 4_000_000_000 }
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

    pub(super) fn run(&self, space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
        let check = |edges: usize| check_budget(edges as u64 * BYTES_PER_EDGE, self.memory_budget);
        check(space.len())?;
        self.on_each_part(space, tools, |part, spanner| {
            check(spanner.edges.len())?;
            let arena = Bump::new();
            let graph = Graph::new_in(&arena, part.len(), &spanner.edges)?;
            let pairs = even_component(part, &odd_degree_subgraph(&graph, tools.exact)?)?;
            Ok(Approximation {
                pairs,
                lower_bound: 0.0,
                guarantee: Some(spanner.stretch),
                levels: Vec::new(),
            })
        })
    }

    /// Section 2, with `solve` for its steps 2 and 3.
    fn on_each_part(
        &self,
        space: &Space<'_>,
        tools: &Tools<'_>,
        solve: impl Fn(&Space<'_>, Spanner) -> Result<Approximation>,
    ) -> Result<Approximation> {
        let stretch = stretch_of(self.epsilon)?;
        let upper_bound = upper_bound(space, tools.neighbors)?;
        let tree = tools.spanning_tree(space)?;
        let lower_bound = Moats::grow(space.len(), &tree).bound;
        let Partition { mut pairs, parts } =
            partition::along(&tree, space, upper_bound, self.epsilon, tools.forest)?;
        // M₀ adds at most `share` to the ratio, and as much to the optimum of the rest. The graph
        // makes up for both, so that the whole stays within 1 + ε.
        let share = partition::share(space.len(), self.epsilon);
        let epsilon = (self.epsilon - 2.0 * share) / (1.0 + share);
        let (mut guarantee, mut levels) = (stretch, Vec::new());
        for part in parts {
            let names: Vec<u32> = part.into_iter().map(|index| index as u32).collect();
            let part = space.select(&names);
            let spanner =
                Spanner { stretch, ..Spanner::from_boxes(&part, epsilon, self.memory_budget)? };
            let found = solve(&part, spanner)?;
            guarantee = found.guarantee.map_or(guarantee, |it| it.max(guarantee));
            pairs.extend(found.pairs.iter().map(|&pair| renamed(pair, &names)));
            levels.extend(found.levels);
        }
        Ok(Approximation { pairs, lower_bound, guarantee: Some(guarantee), levels })
    }
}

/// The heuristic at the end of section 2.
pub(super) fn with_hypergreedy(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    let solve = |part: &Space<'_>, spanner| Hypergreedy::new().run_on(part, spanner, tools);
    Vaidya::new().epsilon(0.5).on_each_part(space, tools, solve)
}

/// Section 5.2, which is node reduction with no rounds and no exact stage.
pub(super) fn nearest_neighbor(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    NodeReduction::new().rounds(0).cutoff(0).run(space, tools)
}

/// u: the weight of [`Algorithm::NearestNeighbor`](super::Algorithm::NearestNeighbor)'s matching.
/// It lies between the optimum and 9n times that.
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
