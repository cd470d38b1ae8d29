//! The entry point: options, and the order in which the stages run.

use std::fmt;
use std::sync::Arc;

use super::matching::Solution;
use super::scene::{Scene, Subgraph};
use super::sparsify::Subfamily;
use super::{MaximumMatching, Shape, algebraic, combinatorial, verify};
use crate::graph::Pair;
use crate::problem::{Observer, Progress};
use crate::random::TieBreak;
use crate::space::number_labels;
use crate::{Result, Space};

/// How a maximum matching is found. Both ways give the same number of pairs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Edmonds' search for augmenting paths, from all unpaired items at once.
    ///
    /// It takes memory linear in the number of items however many of them touch, and in practice
    /// near-linear time.
    ///
    /// The worst case is polynomial. The search is from *Paths, Trees, and Flowers* (1965), with
    /// Gabow's labels (1976).
    #[default]
    Combinatorial,
    /// Nested dissection of a random Tutte matrix: section 3 of Bonnet, Cabello and Mulzer.
    ///
    /// It takes O(n<sup>3/2</sup>) time given separators of size O(√n), as shapes of low density
    /// in the plane have, and refuses input whose separators are too large. The seed is fixed, and
    /// the answer is checked.
    Algebraic,
}

impl Solver {
    /// The solver's name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Combinatorial => "combinatorial",
            Self::Algebraic => "algebraic",
        }
    }
}

/// Finds as many pairs as possible among things that touch, and verifies such answers.
///
/// The number of pairs is always the maximum, and comes with a proof. Each [`Solver`] gives its
/// cost and source.
///
/// ```
/// use metric_matching::intersection::Overlap;
/// use metric_matching::{Euclidean, Space};
///
/// let points = [[0.0, 0.0], [1.0, 0.0], [1.5, 0.0], [2.5, 0.0], [9.0, 9.0]];
/// let space = Space::new(&points, Euclidean)?;
/// let matching = Overlap::new().within(&space, 1.0)?;
/// assert_eq!(matching.pairs(), [(0, 1), (2, 3)]);
/// Overlap::new().verify_within(&space, 1.0, matching.pairs(), matching.barrier())?;
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Overlap<'a> {
    pub(crate) solver: Solver,
    sides: Option<Vec<u32>>,
    filter: Option<Arc<dyn Fn(usize, usize) -> bool + Send + Sync + 'a>>,
    pub(crate) seed: u64,
    observer: Observer<'a>,
}

impl<'a> Overlap<'a> {
    /// The combinatorial solver, with every pair that touches allowed.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the solver.
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Gives each item a label, and pairs only items whose labels differ. Two labels make the
    /// problem bipartite.
    ///
    /// ```
    /// use metric_matching::intersection::{Aabb, Overlap};
    ///
    /// let hours = [(8, 12), (9, 17), (11, 13), (16, 18)].map(|(a, b)| Aabb::new([a], [b]));
    /// let matching = Overlap::new().sides(["host", "host", "guest", "guest"]).shapes(&hours)?;
    /// assert_eq!(matching.pairs(), [(0, 2), (1, 3)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    pub fn sides<L: Ord>(self, labels: impl IntoIterator<Item = L>) -> Self {
        Self {
            sides: Some(number_labels(labels.into_iter()).map(|side| side as u32).collect()),
            ..self
        }
    }

    /// Pairs the items at indexes `a < b` only if they touch and `allows(a, b)`.
    ///
    /// `allows` must always give the same answer for the same pair. It replaces any earlier
    /// filter. Each refused pair costs time, which those that [`sides`](Self::sides) rules out
    /// do not.
    ///
    /// ```
    /// use metric_matching::intersection::{Ball, Overlap};
    ///
    /// let stack = [Ball::new([0.0, 0.0], 1.0); 4];
    /// let matching = Overlap::new().filter(|a, b| a + b == 3).shapes(&stack)?;
    /// assert_eq!(matching.pairs(), [(0, 3), (1, 2)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    pub fn filter(self, allows: impl Fn(usize, usize) -> bool + Send + Sync + 'a) -> Self {
        Self { filter: Some(Arc::new(allows)), ..self }
    }

    /// Chooses among the maximum matchings, as [`Matcher::seed`](crate::Matcher::seed) does.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Gives up with [`Error::Cancelled`](crate::Error::Cancelled) once `is_cancelled` returns
    /// true. It is called often, from any thread, and must stay true from then on.
    pub fn cancel_when(mut self, is_cancelled: impl Fn() -> bool + Send + Sync + 'a) -> Self {
        self.observer.is_cancelled = Arc::new(is_cancelled);
        self
    }

    /// Calls `report` with the number of items paired, after each pass of the search.
    pub fn on_progress(mut self, report: impl Fn(&Progress) + Send + Sync + 'a) -> Self {
        self.observer.report = Arc::new(report);
        self
    }

    /// A maximum matching among `shapes`. Two may pair if they share a point.
    ///
    /// # Errors
    ///
    /// Names the first row that is no valid shape or differs in dimension.
    /// [`InvalidParameter`](crate::Error::InvalidParameter) unless there is one side for each
    /// shape; [`TooLarge`](crate::Error::TooLarge) if [`Solver::Algebraic`] refuses the input.
    pub fn shapes<S: Shape>(&self, shapes: &[S]) -> Result<MaximumMatching> {
        self.solve(Scene::of_shapes(&shapes, self.subgraph())?)
    }

    /// A maximum matching among the items of `space`. Two may pair if they are at most `distance`
    /// apart. A space that is no metric is solved too, by examining all pairs.
    ///
    /// # Errors
    ///
    /// [`InvalidParameter`](crate::Error::InvalidParameter) if `distance` is negative or NaN, or
    /// unless there is one side for each item; an invalid distance from the metric;
    /// [`TooLarge`](crate::Error::TooLarge) if [`Solver::Algebraic`] refuses the input.
    pub fn within(&self, space: &Space<'_>, distance: f64) -> Result<MaximumMatching> {
        let matching = self.solve(Scene::of_points(space, distance, self.subgraph())?);
        space.check().and(matching)
    }

    /// Checks that `pairs` is a matching among `shapes`, and that `barrier` proves it maximum.
    ///
    /// It runs no solver and lists no edges. Sides and the filter apply as in solving.
    ///
    /// ```
    /// use metric_matching::intersection::{Ball, Overlap};
    ///
    /// let chain = [0.0, 2.0, 4.0, 6.0].map(|x| Ball::new([x, 0.0], 1.0));
    /// assert!(Overlap::new().verify_shapes(&chain, &[(0, 1), (2, 3)], &[]).is_ok());
    /// assert!(Overlap::new().verify_shapes(&chain, &[(1, 2)], &[]).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// [`InvalidCertificate`](crate::Error::InvalidCertificate) with the first fault found, or
    /// bad input as in [`shapes`](Self::shapes).
    pub fn verify_shapes<S: Shape>(
        &self,
        shapes: &[S],
        pairs: &[Pair],
        barrier: &[usize],
    ) -> Result<()> {
        verify::verify(&Scene::of_shapes(&shapes, self.subgraph())?, pairs, barrier)
    }

    /// [`verify_shapes`](Self::verify_shapes), for an answer of [`within`](Self::within).
    ///
    /// # Errors
    ///
    /// [`InvalidCertificate`](crate::Error::InvalidCertificate) with the first fault found, or
    /// bad input as in [`within`](Self::within).
    pub fn verify_within(
        &self,
        space: &Space<'_>,
        distance: f64,
        pairs: &[Pair],
        barrier: &[usize],
    ) -> Result<()> {
        let scene = Scene::of_points(space, distance, self.subgraph())?;
        let verdict = verify::verify(&scene, pairs, barrier);
        space.check().and(verdict)
    }

    /// Whether sides or a filter rule out some of the pairs that touch.
    #[cfg(feature = "io")]
    pub(crate) fn is_restricted(&self) -> bool {
        self.sides.is_some() || self.filter.is_some()
    }

    fn subgraph(&self) -> Subgraph<'_> {
        Subgraph {
            sides: self.sides.as_deref(),
            filter: self.filter.as_deref(),
            ties: TieBreak::Seeded(self.seed),
        }
    }

    fn solve(&self, scene: Scene<'_>) -> Result<MaximumMatching> {
        self.observer.watching(scene.len(), |watch| {
            let outcome = self.run_stages(&scene.watched(watch));
            // What a cancelled run has found is a matching of only some of the edges.
            watch.check().and(outcome)
        })
    }

    fn run_stages(&self, scene: &Scene<'_>) -> Result<MaximumMatching> {
        scene.report(scene.len());
        let subfamily = match self.solver {
            Solver::Combinatorial => Subfamily::if_dense(scene),
            Solver::Algebraic => Subfamily::thorough(scene),
        };
        scene.watch().check()?;
        let solution = match subfamily {
            None => self.run_solver(scene)?,
            Some(subfamily) => {
                let part = scene.select(subfamily.kept());
                let lifted = subfamily.lift(scene, &part, &self.run_solver(&part)?);
                scene.watch().check()?;
                // Sparsification keeps the maximum, but not always the barrier.
                if verify::is_tight(scene, &lifted) {
                    lifted
                } else {
                    combinatorial::prove(scene, lifted.mates)
                }
            }
        };
        let matching = MaximumMatching::new(scene.order(), &solution);
        scene.report(matching.unmatched().len());
        Ok(matching)
    }

    fn run_solver(&self, scene: &Scene<'_>) -> Result<Solution> {
        Ok(match self.solver {
            Solver::Combinatorial => combinatorial::solve(scene),
            // The search for a barrier would also find any pair that unlucky values had hidden.
            Solver::Algebraic => combinatorial::prove(scene, algebraic::solve(scene)?),
        })
    }
}

impl fmt::Debug for Overlap<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Overlap")
            .field("solver", &self.solver)
            .field("has_sides", &self.sides.is_some())
            .field("has_filter", &self.filter.is_some())
            .field("seed", &self.seed)
            .finish()
    }
}
