//! The `ExactSolver` trait and the blossom solver's place in it.

use super::optimize;
use super::task::Task;
use crate::graph::{Graph, Pair, ends, first_misfit};
use crate::problem::{Conditions, Control, Progress, Source};
use crate::random::TieBreak;
use crate::sealed::Token;
use crate::space::Watch;
use crate::{Error, Result, Space};

/// Finds a perfect matching of least total weight.
pub trait ExactSolver: Sync {
    /// Pairs all the indexes of `space`, whose number is even, at the least total distance.
    ///
    /// Under node reduction the space is a subset of the caller's items. Two other spaces may
    /// come, which have no coordinates, are no metric, and whose [`row`](Space::row)s are not the
    /// caller's: hypergreedy's last stage over all pairs, and that of the default
    /// [`solve_odd`](Self::solve_odd). Only [`Space::distance`] serves for all.
    ///
    /// # Errors
    ///
    /// [`Error::NoPerfectMatching`] for an odd count, whatever
    /// [`Space::check`] reports, or a failure of the solver's own.
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>>;

    /// Pairs all but one of the indexes of `space`, whose number is odd, at the least total distance.
    ///
    /// The default asks [`solve`](Self::solve), with an extra item at distance 0 from all. Its
    /// partner is the best one to leave out.
    ///
    /// # Errors
    ///
    /// As for `solve`.
    fn solve_odd(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        let len = space.len();
        let distance =
            |a: usize, b: usize| if a.max(b) == len { 0.0 } else { space.distance(a, b) };
        let mut pairs =
            self.solve(&Space::of_costs(len + 1, false, distance).watched(space.watch()))?;
        pairs.retain(|&(a, b)| a.max(b) != len);
        Ok(pairs)
    }

    /// Pairs all the vertices of `graph` along its edges, at the least total weight.
    ///
    /// Hypergreedy, Vaidya's algorithm and [`Matcher::solve_graph`](crate::Matcher::solve_graph)
    /// ask this. The default hands it to [`Blossom`].
    ///
    /// # Errors
    ///
    /// [`Error::no_perfect_matching`] if there is none.
    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        Stage::WHOLE.solve_graph(graph)
    }

    /// Whether its matchings are sure to be the lightest. Unless it says so, each problem is solved by
    /// [`Blossom`] as well, and only what that confirms is claimed.
    fn is_exact(&self) -> bool {
        false
    }

    /// Whether this is [`Blossom`], behind any pointers. A matcher then runs it with all its options.
    #[doc(hidden)]
    fn is_built_in_blossom(&self, _: Token) -> bool {
        false
    }
}

impl dyn ExactSolver + '_ {
    /// Whether a matcher that is given this solver has anything but its default.
    pub(crate) fn is_swapped(&self) -> bool {
        !self.is_built_in_blossom(Token)
    }
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<X: ExactSolver + ?Sized> ExactSolver for $pointer {
            fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
                (**self).solve(space)
            }

            fn solve_odd(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
                (**self).solve_odd(space)
            }

            fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
                (**self).solve_graph(graph)
            }

            fn is_exact(&self) -> bool {
                (**self).is_exact()
            }

            fn is_built_in_blossom(&self, token: Token) -> bool {
                (**self).is_built_in_blossom(token)
            }
        }
    };
}

forward!(&X);
forward!(Box<X>);

/// The default exact solver: a sparse blossom algorithm, with pricing over all pairs.
///
/// It solves on each item's few nearest neighbours, searches an index for pairs that violate the
/// duals, adds them, repairs the solution and repeats. The last duals prove the matching optimal
/// among all n²/2 pairs without listing them.
///
/// **Guarantee.** The optimum, for any symmetric cost. Distances are rounded down to whole units
/// of about 2⁻⁵⁹ of a first matching's weight, and solved again in finer units until the result is
/// [optimal](crate#what-optimal-means).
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
        Stage::WHOLE.solve(space)
    }

    fn solve_odd(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        Stage::WHOLE.solve_odd(space)
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn is_built_in_blossom(&self, _: Token) -> bool {
        true
    }
}

/// [`Blossom`] as a stage of another algorithm. A graph, unlike a space, carries no watch.
#[derive(Clone, Copy)]
pub(crate) struct Stage<'a> {
    pub(crate) watch: Watch<'a>,
    pub(crate) ties: TieBreak,
    /// Whether to get each tier of the weights right. The differences of floats that a gadget's edges
    /// weigh may form a tier that is only rounding.
    pub(crate) minds_tiers: bool,
}

impl<'a> Stage<'a> {
    const WHOLE: Stage<'static> =
        Stage { watch: Watch::NONE, ties: TieBreak::InOrder, minds_tiers: true };

    pub(crate) fn of_approximation(watch: Watch<'a>) -> Self {
        Self { watch, ties: TieBreak::InOrder, minds_tiers: false }
    }

    fn most_pairs(self, source: Source<'_>) -> Result<Vec<Pair>> {
        let report = |it: &Progress| (self.watch.report)(it.items.saturating_sub(it.paired), 0.0);
        let conditions = &Conditions { ties: self.ties, ..Conditions::default() };
        // A cancelled run has no use for its pairs, and is overdue at once.
        let solution = Control::with_stops(self.watch.is_cancelled, &|| true, |stops| {
            let control = &Control { report: &report, ..stops };
            match self.minds_tiers {
                true => optimize(source, conditions, control),
                false => Task { source, conditions, control }.optimize(),
            }
        })?;
        self.watch.check().map(|()| solution.pairs)
    }
}

impl ExactSolver for Stage<'_> {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        perfect(self.solve_odd(space)?, space.len())
    }

    fn solve_odd(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        // The solver stops in its own way, and its searches must never be cut short.
        let stage = Stage { watch: space.watch().silent(), ..*self };
        stage.most_pairs(Source::Space(&space.watched(Watch::NONE)))
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        perfect(self.most_pairs(Source::Graph(*graph))?, graph.vertex_count())
    }

    fn is_exact(&self) -> bool {
        true
    }

    fn is_built_in_blossom(&self, _: Token) -> bool {
        true
    }
}

/// Asks any solver for the most pairs, and checks that its answer is a matching of that size.
pub(crate) fn solve_with(solver: &dyn ExactSolver, source: Source<'_>) -> Result<Vec<Pair>> {
    let len = source.len();
    let (pairs, paired) = match source {
        Source::Graph(graph) => (solver.solve_graph(&graph)?, len),
        Source::Space(space) if len.is_multiple_of(2) => (solver.solve(space)?, len),
        Source::Space(space) => (solver.solve_odd(space)?, len - 1),
        Source::Negated { .. } => {
            return Err(Error::Unsupported("a swapped solver cannot maximize".into()));
        }
    };
    if 2 * pairs.len() != paired || first_misfit(ends(&pairs), len).is_some() {
        return Err(Error::Oracle(format!(
            "the exact solver did not return a perfect matching of {paired} items"
        )));
    }
    match pairs.iter().find(|&&pair| !source.weight(pair).is_finite()) {
        Some(pair) => Err(Error::Oracle(format!("the exact solver's pair {pair:?} is no edge"))),
        None => Ok(pairs),
    }
}

fn perfect(pairs: Vec<Pair>, len: usize) -> Result<Vec<Pair>> {
    match len - 2 * pairs.len() {
        0 => Ok(pairs),
        unmatched => Err(Error::NoPerfectMatching { unmatched }),
    }
}
