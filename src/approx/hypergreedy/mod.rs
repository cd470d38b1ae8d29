//! The t-hypergreedy heuristic.
//!
//! C. Imielinska and B. Kalantari, *A Generalized Hypergreedy Algorithm for Weighted Perfect
//! Matching*, 1993. A *hypervertex* is a component of the edges chosen so far, and a path crosses
//! one for free.

mod basic_graph;
mod complete;
mod voronoi;

use self::basic_graph::BasicGraph;
use self::complete::CompleteGraph;
use super::audit::audited;
use super::toolkit::{Tools, neighbor_lists, require_even};
use super::{Approximation, Toolkit};
use crate::oracle::spanner::Spanner;
use crate::{Error, ExactSolver, NearestNeighborOracle, Result, Space, SpanningForestOracle};

/// Imielinska and Kalantari's t-hypergreedy: within 2t + 1 of the optimum in any metric, times the
/// stretch of the graph that its paths run on.
///
/// Level 1 is the nearest-neighbour graph. Each further level joins every odd component to the
/// nearest other odd one by a shortest path. After t levels, those still odd are paired exactly.
/// On a Delaunay triangulation a level takes O(n log n) time. The result's factor counts only the
/// levels that ran.
///
/// On all pairs, a level takes a few searches of an index from each item. [The module](self) names
/// the paper.
///
/// ```
/// use metric_matching::approx::{Hypergreedy, hypergreedy::Form};
/// use metric_matching::{Euclidean, Matcher, generate};
///
/// let points: Vec<_> = generate::uniform(500, 2, 7).collect();
/// let algorithm = Hypergreedy::new().levels(2).form(Form::Complete);
/// let matching = Matcher::new().algorithm(algorithm).solve(&points, Euclidean)?;
/// assert_eq!(matching.guarantee(), Some(5.0));
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hypergreedy {
    levels: Option<usize>,
    form: Form,
}

/// The graph that hypergreedy's paths run on. For any other, see [`Hypergreedy::on_spanner`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// [`Delaunay`](Self::Delaunay) where it applies, else [`Complete`](Self::Complete).
    ///
    /// Above 10,000 items, the latter's last stage keeps to the edges that the levels looked at. If
    /// its paths then outweigh the lower bound, their ratio replaces the 1 in 2t + 1.
    #[default]
    Auto,
    /// All pairs (section 2), for a factor of 2t + 1. The levels search an index; the last stage
    /// examines every pair if more than two components are still odd, which takes a small t.
    Complete,
    /// The Delaunay triangulation (section 3), for a factor of 2.42·(2t + 1) in the Euclidean plane.
    Delaunay,
}

impl Hypergreedy {
    /// As many levels as it takes, which is at most log₃ n.
    pub const fn new() -> Self {
        Self { levels: None, form: Form::Auto }
    }

    /// Sets t, at least 1. Fewer levels give a better factor and more work for the exact solver.
    #[must_use]
    pub const fn levels(self, levels: usize) -> Self {
        Self { levels: Some(levels), ..self }
    }

    /// Sets the graph that paths run on.
    #[must_use]
    pub const fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Runs on the edges of `spanner`, for a factor of its stretch times 2t + 1.
    ///
    /// # Errors
    ///
    /// [`Error::NoPerfectMatching`] for an odd count, [`Error::InvalidParameter`] if t is 0 or the
    /// spanner is of another space, and those of the toolkit.
    pub fn on_spanner(
        &self,
        space: &Space<'_>,
        spanner: Spanner,
        toolkit: &Toolkit<impl NearestNeighborOracle, impl SpanningForestOracle, impl ExactSolver>,
    ) -> Result<Approximation> {
        require_even(space.len())?;
        spanner.check_len(space)?;
        let found =
            audited(space, &toolkit.tools(), |space, tools| self.run_on(space, spanner, tools))?;
        Ok(found.settled(space))
    }

    pub(super) fn run(&self, space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
        match self.form {
            Form::Complete => self.run_complete(space, tools),
            Form::Delaunay => self.run_on(space, Spanner::delaunay(space)?, tools),
            Form::Auto => match Spanner::delaunay(space) {
                Ok(spanner) => self.run_on(space, spanner, tools),
                Err(_) => self.run_complete(space, tools),
            },
        }
    }

    /// Odd hypervertices at least triple with each level, so ⌊log₃ n⌋ levels leave at most two, or
    /// three of an odd count.
    fn most_levels(&self) -> Result<usize> {
        match self.levels {
            Some(0) => Err(Error::parameter("levels", "hypergreedy needs at least 1")),
            levels => Ok(levels.unwrap_or(usize::MAX)),
        }
    }

    pub(super) fn run_on(
        &self,
        space: &Space<'_>,
        spanner: Spanner,
        tools: &Tools<'_>,
    ) -> Result<Approximation> {
        let most_levels = self.most_levels()?;
        let mut basic = BasicGraph::new(&neighbor_lists(tools.neighbors, space, 1)?, spanner.edges);
        while basic.wants_level(most_levels) {
            basic.join_nearest(space.watch(), |_, _| Vec::new())?;
        }
        basic.join_exactly(tools.exact)?;
        basic.into_matching(space, spanner.stretch, 1.0)
    }

    fn run_complete(&self, space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
        /// The last stage over all pairs proves a better factor, but takes quadratic time.
        const MOST_FOR_ALL_PAIRS: usize = 10_000;
        let most_levels = self.most_levels()?;
        let (complete, mut basic) = CompleteGraph::start(space, tools)?;
        while basic.wants_level(most_levels) {
            basic.join_nearest(space.watch(), |hypervertices, voronoi| {
                complete.shortcuts(hypervertices, voronoi)
            })?;
        }
        if self.form == Form::Complete || space.len() <= MOST_FOR_ALL_PAIRS {
            basic.join_over_all_pairs(space, tools)?;
            return basic.into_matching(space, 1.0, 1.0);
        }
        let last_stage = basic.join_exactly(tools.exact)? / basic.lower_bound;
        basic.into_matching(space, 1.0, last_stage.max(1.0))
    }
}
