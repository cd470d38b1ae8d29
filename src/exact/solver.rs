//! The `ExactSolver` trait and the blossom solver's place in it.

use super::{Conditions, Control, Source, optimize};
use crate::graph::{Graph, Pair, ends, first_misfit};
use crate::oracle::Exhaustive;
use crate::{Error, Result, Space};

/// Finds a perfect matching of least total weight.
pub trait ExactSolver: Sync {
    /// Pairs all the indexes of `space`, whose number is even, at the least total distance.
    ///
    /// Under node reduction the space is a subset of the caller's items. Two other spaces may
    /// come, which have no coordinates, are no metric, and whose [`row`](Space::row)s are not the
    /// caller's: hypergreedy's last stage over all pairs, and an odd count given to this solver
    /// alone, which gains an item at distance 0 from all. Only [`Space::distance`] serves for all.
    ///
    /// # Errors
    ///
    /// [`Error::NoPerfectMatching`](crate::Error::NoPerfectMatching) for an odd count, whatever
    /// [`Space::check`] reports, or a failure of the solver's own.
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>>;

    /// Pairs all the vertices of `graph` along its edges, at the least total weight.
    ///
    /// Hypergreedy, Vaidya's algorithm and [`Matcher::solve_graph`](crate::Matcher::solve_graph)
    /// ask this. The default hands it to [`Blossom`].
    ///
    /// # Errors
    ///
    /// [`Error::NoPerfectMatching`](crate::Error::NoPerfectMatching) if there is none.
    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        perfect(Source::Graph(*graph))
    }
}

impl<X: ExactSolver + ?Sized> ExactSolver for &X {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        (**self).solve(space)
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        (**self).solve_graph(graph)
    }
}

/// The default exact solver: a sparse blossom algorithm, with pricing over all pairs.
///
/// It solves on each item's few nearest neighbours, searches an index for pairs that violate the
/// duals, adds them, repairs the solution and repeats. The last duals prove the matching optimal
/// among all n²/2 pairs without listing them.
///
/// **Guarantee.** The optimum, for any symmetric cost. Distances are rounded down to whole units
/// of about 2⁻⁵⁹ of a first matching's weight, so the proof holds to within one part in 10⁹.
///
/// **Cost.** Memory linear in n. Time is polynomial, and close to n log n on low-dimensional
/// input. A cost that is no metric needs all pairs examined a few times.
///
/// **Source.** Edmonds, *Maximum matching and a polyhedron with 0,1-vertices* (1965), with
/// per-tree dual steps and price-and-repair after Cook and Rohe, *Computing minimum-weight
/// perfect matchings* (1999).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Blossom;

impl ExactSolver for Blossom {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        perfect(Source::Space(space))
    }
}

impl ExactSolver for Exhaustive {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        let pairs = Blossom.solve(&space.without_structure())?;
        space.check().map(|()| pairs)
    }
}

/// Asks any solver for the most pairs, and checks that its answer is a matching of that size.
pub(crate) fn solve_with(solver: &dyn ExactSolver, source: Source<'_>) -> Result<Vec<Pair>> {
    let len = source.len();
    let mut pairs = match source {
        Source::Graph(graph) => solver.solve_graph(&graph)?,
        Source::Space(space) if len.is_multiple_of(2) => solver.solve(space)?,
        // The partner of an extra item, at distance 0 from all, is the best one to leave out.
        Source::Space(space) => solver.solve(&Space::from_fn(len + 1, false, |a, b| {
            if a.max(b) == len { 0.0 } else { space.distance(a, b) }
        }))?,
    };
    let padded = len + len % 2;
    let is_perfect = 2 * pairs.len() == padded && first_misfit(ends(&pairs), padded).is_none();
    pairs.retain(|&(a, b)| a.max(b) != len);
    if is_perfect && pairs.iter().all(|&it| source.weight(it).is_finite()) {
        return Ok(pairs);
    }
    Err(Error::Oracle("the exact solver did not return a perfect matching".into()))
}

fn perfect(source: Source<'_>) -> Result<Vec<Pair>> {
    let solution = optimize(source, &Conditions::default(), &Control::default())?;
    match source.len() - 2 * solution.pairs.len() {
        0 => Ok(solution.pairs),
        unmatched => Err(Error::NoPerfectMatching { unmatched }),
    }
}
