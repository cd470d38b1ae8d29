//! The `ExactSolver` trait and the blossom solver's place in it.

use crate::graph::{Graph, Pair};
use crate::oracle::Exhaustive;
use crate::{Result, Space};

/// Finds a perfect matching of least total weight.
pub trait ExactSolver: Sync {
    /// Pairs all the indexes of `space`, whose number is even, at the least total distance.
    ///
    /// # Errors
    ///
    /// [`Error::NoPerfectMatching`](crate::Error::NoPerfectMatching) for an odd count, whatever
    /// [`Space::check`] reports, or a failure of the solver's own.
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>>;

    /// Pairs all the vertices of `graph` along its edges, at the least total weight.
    ///
    /// Hypergreedy and Vaidya's algorithm ask this. The default hands it to [`Blossom`].
    ///
    /// # Errors
    ///
    /// [`Error::NoPerfectMatching`](crate::Error::NoPerfectMatching) if there is none.
    fn solve_graph(&self, graph: Graph<'_>) -> Result<Vec<Pair>> {
        super::SubsetDp.solve_graph(graph)
    }
}

impl<X: ExactSolver + ?Sized> ExactSolver for &X {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        (**self).solve(space)
    }

    fn solve_graph(&self, graph: Graph<'_>) -> Result<Vec<Pair>> {
        (**self).solve_graph(graph)
    }
}

/// The default exact solver.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Blossom;

impl ExactSolver for Blossom {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        super::SubsetDp.solve(space)
    }
}

impl ExactSolver for Exhaustive {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        let pairs = Blossom.solve(&space.without_structure())?;
        space.check().map(|()| pairs)
    }
}
