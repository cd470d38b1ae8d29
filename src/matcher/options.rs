//! A matcher and its builder methods.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use crate::approx::Algorithm;
use crate::graph::Pair;
use crate::oracle::{Auto, Boruvka};
use crate::problem::{Conditions, Observer, Progress, Rule};
use crate::random::TieBreak;
use crate::space::number_labels;
use crate::{ExactSolver, NearestNeighborOracle, SpanningForestOracle};

/// What to make least, among the matchings with the most pairs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of the pairs' distances.
    #[default]
    Total,
    /// The longest pair's distance, and then the sum.
    Bottleneck,
}

/// Chooses an algorithm, its parts and any side conditions, and then solves.
///
/// With no options it finds the most pairs possible at the least total distance, and proves it.
/// Side conditions, a gap, a time limit and certificates need the built-in exact solver; any other
/// choice refuses them. One matcher can solve any number of inputs, from any thread.
///
/// ```
/// use metric_matching::{Euclidean, Matcher};
///
/// let ages = [[31.0], [64.0], [29.0], [70.0], [33.0], [95.0]];
/// let matching = Matcher::new().max_distance(10.0).forbid([(0, 2)]).solve(&ages, Euclidean)?;
/// assert_eq!(matching.pairs(), [(0, 4), (1, 3)]);
/// assert_eq!(matching.unmatched(), [2, 5]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Matcher<'a> {
    pub(crate) algorithm: Algorithm,
    pub(crate) polish: bool,
    pub(super) neighbors: Arc<dyn NearestNeighborOracle + Send + 'a>,
    pub(super) forest: Arc<dyn SpanningForestOracle + Send + 'a>,
    /// `None` for the built-in solver.
    pub(crate) exact: Option<Arc<dyn ExactSolver + Send + 'a>>,
    pub(crate) conditions: Conditions<'a>,
    pub(crate) maximize: bool,
    pub(crate) objective: Objective,
    pub(super) gap: f64,
    pub(crate) time_limit: Option<Duration>,
    pub(super) observer: Observer<'a>,
    pub(crate) certify: bool,
    pub(crate) keeps_duals: bool,
    pub(super) start: Arc<[Pair]>,
}

impl<'a> Matcher<'a> {
    /// The exact solver, with no side conditions.
    pub fn new() -> Self {
        Self {
            algorithm: Algorithm::Exact,
            polish: false,
            neighbors: Arc::new(Auto),
            forest: Arc::new(Boruvka),
            exact: None,
            conditions: Conditions { ties: TieBreak::USUAL, ..Conditions::default() },
            maximize: false,
            objective: Objective::Total,
            gap: 0.0,
            time_limit: None,
            observer: Observer::default(),
            certify: false,
            keeps_duals: false,
            start: Arc::default(),
        }
    }

    /// Chooses the algorithm: an [`Algorithm`], or the options of one.
    pub fn algorithm(self, algorithm: impl Into<Algorithm>) -> Self {
        Self { algorithm: algorithm.into(), ..self }
    }

    /// Whether to [`polish`](crate::approx::polish) an approximation's result. An exact one needs none.
    pub fn polish(self, polish: bool) -> Self {
        Self { polish, ..self }
    }

    /// Swaps the neighbour oracle. An approximation builds on its lists. The exact solver asks it once,
    /// for all the items of a space, and takes the lists as pairs to [start from](Self::start_from).
    pub fn neighbors(self, oracle: impl NearestNeighborOracle + Send + 'a) -> Self {
        Self { neighbors: Arc::new(oracle), ..self }
    }

    /// Swaps the spanning forest oracle that the approximations ask.
    pub fn forest(self, oracle: impl SpanningForestOracle + Send + 'a) -> Self {
        Self { forest: Arc::new(oracle), ..self }
    }

    /// Swaps the exact solver: alone, or as the last stage of an approximation. Its answers are
    /// checked to be perfect matchings, and to be the lightest unless it [is exact](ExactSolver::is_exact).
    ///
    /// [`Blossom`](crate::exact::Blossom), also behind a reference or in a box, is the built-in
    /// solver, and so brings back the default with all its options.
    pub fn exact(self, solver: impl ExactSolver + Send + 'a) -> Self {
        let is_swapped = <dyn ExactSolver>::is_swapped(&solver);
        Self { exact: if is_swapped { Some(Arc::new(solver)) } else { None }, ..self }
    }

    /// Gives the exact solver pairs that are likely to be good: candidates of your own, or an earlier
    /// matching. They never change the optimum, and those that break a condition are passed over.
    ///
    /// Two or more for each item stand in for most of the search for its neighbours. A run that stops
    /// early does no worse than a matching among them that comes first and has as many pairs.
    ///
    /// Indexes count as for [`forbid`](Self::forbid). It replaces any earlier pairs, and needs a
    /// [`Space`](crate::Space).
    ///
    /// ```
    /// use metric_matching::{Euclidean, Matcher, generate, solve};
    ///
    /// let mut points: Vec<_> = generate::uniform(1000, 2, 7).collect();
    /// let earlier = solve(&points, Euclidean)?;
    /// points[0][0] += 1e-6;
    /// let hurried = Matcher::new().time_limit(std::time::Duration::ZERO);
    /// let again = hurried.start_from(earlier.pairs().iter().copied()).solve(&points, Euclidean)?;
    /// assert!(again.weight() <= earlier.weight() + 1e-6);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    pub fn start_from(self, pairs: impl IntoIterator<Item = Pair>) -> Self {
        Self { start: pairs.into_iter().collect(), ..self }
    }

    /// Leaves the best `count` items unpaired, and one more if an odd number remains.
    pub fn leave_out(mut self, count: usize) -> Self {
        self.conditions.leave_out = count;
        self
    }

    /// Allows only pairs at most this far apart. It replaces any earlier maximum.
    pub fn max_distance(mut self, distance: f64) -> Self {
        self.conditions.add(Rule::MaxDistance(distance));
        self
    }

    /// Allows only pairs at least this far apart. It replaces any earlier minimum.
    ///
    /// Under [`maximize`](Self::maximize) it is the least score that a pair must reach.
    pub fn min_distance(mut self, distance: f64) -> Self {
        self.conditions.add(Rule::MinDistance(distance));
        self
    }

    /// Adds pairs of indexes, in either order, that must not meet.
    ///
    /// Indexes count through the first of two sets and on through the second, although a result's pairs
    /// count within each. A pair within one of the two is refused.
    pub fn forbid(mut self, pairs: impl IntoIterator<Item = Pair>) -> Self {
        self.conditions.forbid(pairs);
        self
    }

    /// Pairs only items with equal labels. Give one label for each item.
    ///
    /// It replaces any earlier groups, so give tuples for several columns.
    pub fn groups<L: Ord>(mut self, labels: impl IntoIterator<Item = L>) -> Self {
        self.conditions.add(Rule::Groups(numbered(labels)));
        self
    }

    /// Pairs only items whose labels differ, such as those of different teams. Each call adds a condition.
    pub fn apart<L: Ord>(mut self, labels: impl IntoIterator<Item = L>) -> Self {
        self.conditions.add(Rule::Apart(numbered(labels)));
        self
    }

    /// Pairs only items whose values are at least `gap` apart. Each call adds a condition.
    ///
    /// Give one value for each item. Their rounding is forgiven, as under a [`caliper`](Self::caliper).
    pub fn apart_by(mut self, values: impl IntoIterator<Item = f64>, gap: f64) -> Self {
        self.conditions.add(Rule::separation(values.into_iter().collect(), gap));
        self
    }

    /// Pairs only items whose values are at most `width` apart. Each call adds a condition.
    ///
    /// Give one value for each item. Their rounding is forgiven, so 27.1 and 27.3 are within 0.2.
    pub fn caliper(mut self, values: impl IntoIterator<Item = f64>, width: f64) -> Self {
        self.conditions.add(Rule::caliper(values.into_iter().collect(), width));
        self
    }

    /// For two sets: pairs an item of the first only with one whose period holds its moment, as in
    /// risk-set matching. Each call adds a condition.
    ///
    /// Give a moment for each item of the first set, and a period for each of the second. A period
    /// holds its start but not its end, which may be infinite.
    pub fn during(
        mut self,
        moments: impl IntoIterator<Item = f64>,
        periods: impl IntoIterator<Item = Range<f64>>,
    ) -> Self {
        let periods = periods.into_iter().map(|it| (it.start, Some(it.end)));
        self.conditions.add(Rule::during(moments.into_iter().map(|it| (it, None)).chain(periods)));
        self
    }

    /// Pairs the items at indexes `a < b` only if `allows(a, b)`. It replaces any earlier filter.
    ///
    /// `allows` must always give the same answer for the same pair. No pairs are listed, but each
    /// refusal costs time, which is quadratic if most items have few partners or none. The other
    /// conditions rule out many pairs at once.
    pub fn filter(mut self, allows: impl Fn(usize, usize) -> bool + Send + Sync + 'a) -> Self {
        self.conditions.add(Rule::Filter(Arc::new(allows)));
        self
    }

    /// Makes the total plus `cost` for each unpaired item least, in place of the most pairs first.
    /// So no pair is longer than twice the cost, which must be at least 0.
    pub fn unpaired_cost(mut self, cost: f64) -> Self {
        (self.conditions.unpaired_cost, self.conditions.own_costs) = (Some(cost), None);
        self
    }

    /// The same with a cost for each item, such as a high one for a player who has had a bye. Either
    /// replaces the other.
    pub fn unpaired_costs(mut self, costs: impl IntoIterator<Item = f64>) -> Self {
        self.conditions.own_costs = Some(costs.into_iter().collect());
        self.conditions.unpaired_cost = None;
        self
    }

    /// Whether to make the objective greatest: the total, less any costs of unpaired items, or
    /// else the shortest pair. For a space, the time grows as n², though the memory stays linear.
    ///
    /// ```
    /// use metric_matching::Matcher;
    /// use metric_matching::graph::{Bump, Edge, Graph};
    ///
    /// let (arena, path) = (Bump::new(), [(0, 1.0), (1, 5.0), (2, 1.0)]);
    /// let graph = Graph::new_in(&arena, 4, &path.map(|(at, gain)| Edge::new(at, at + 1, gain)))?;
    /// let heaviest = Matcher::new().maximize(true);
    /// assert_eq!(heaviest.solve_graph(&graph)?.weight(), 2.0);
    /// assert_eq!(heaviest.unpaired_cost(0.0).solve_graph(&graph)?.weight(), 5.0);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    pub fn maximize(self, maximize: bool) -> Self {
        Self { maximize, ..self }
    }

    /// Chooses what to make least.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Chooses among equally good matchings. The default is 0.
    ///
    /// Which one comes out is unrelated to the order of the items: among repeated items, among equally
    /// near partners, and in who is left out. It is the same for an input and a seed at any number of
    /// threads, but may differ between releases. A solver that is [swapped](Self::exact) in for the
    /// whole problem gets the items in their order, and settles ties in its own way.
    pub fn seed(mut self, seed: u64) -> Self {
        self.conditions.ties = TieBreak::Seeded(seed);
        self
    }

    /// With a further seed. Either has its usual effect if the other is 0.
    #[cfg(feature = "io")]
    pub(crate) fn reseeded(self, seed: u64) -> Self {
        match self.conditions.ties {
            TieBreak::Seeded(own) => self.seed(own ^ seed),
            TieBreak::InOrder => self,
        }
    }

    /// Stops once the objective is proved within this fraction of the optimum: 0.01 for 1%.
    pub fn gap(self, fraction: f64) -> Self {
        Self { gap: fraction, ..self }
    }

    /// Stops after this long, with the best matching so far and a proved bound.
    ///
    /// The run ends within the limit plus the greater of half of it and one second, as long as
    /// measuring each item once or twice takes much less than that. The result has all its pairs, unless
    /// side conditions make them too slow to find: it then has no [`guarantee`](crate::Matching::guarantee).
    /// Where panics abort, a stage that has begun may run to its end. WebAssembly without a system has
    /// no clock, and refuses a limit.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops once `is_cancelled` returns true. It is called often, from any thread, and must stay
    /// true from then on.
    ///
    /// The built-in exact solver stops as at a time limit. An approximation has no matching before
    /// its end, and returns [`Error::Cancelled`](crate::Error::Cancelled). A swapped solver under
    /// [`Algorithm::Exact`] is never stopped.
    pub fn cancel_when(mut self, is_cancelled: impl Fn() -> bool + Send + Sync + 'a) -> Self {
        self.observer.is_cancelled = Arc::new(is_cancelled);
        self
    }

    /// Calls `report` as the built-in exact solver or an approximation advances.
    pub fn on_progress(mut self, report: impl Fn(&Progress) + Send + Sync + 'a) -> Self {
        self.observer.report = Arc::new(report);
        self
    }

    /// Whether to keep a [`Certificate`](crate::exact::Certificate) with the result.
    pub fn certify(self, certify: bool) -> Self {
        Self { certify, ..self }
    }

    /// Whether to keep the [`Duals`](crate::exact::Duals) of all items with the result, in a certificate.
    ///
    /// [`certify`](Self::certify) alone keeps them too, unless some items coincide: it pairs those off
    /// without duals.
    pub fn keep_duals(self, keeps_duals: bool) -> Self {
        Self { keeps_duals, ..self }
    }
}

fn numbered<L: Ord>(labels: impl IntoIterator<Item = L>) -> Arc<[u32]> {
    number_labels(labels.into_iter()).map(|number| number as u32).collect()
}

impl Default for Matcher<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Matcher<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher")
            .field("algorithm", &self.algorithm)
            .field("polish", &self.polish)
            .field("has_swapped_solver", &self.exact.is_some())
            .field("objective", &self.objective)
            .field("maximize", &self.maximize)
            .field("leave_out", &self.conditions.leave_out)
            .field("unpaired_cost", &self.conditions.unpaired_cost)
            .field("max_distance", &self.conditions.max_distance())
            .field("conditions", &self.conditions.rules)
            .field("ties", &self.conditions.ties)
            .field("gap", &self.gap)
            .field("time_limit", &self.time_limit)
            .field("certify", &self.certify)
            .field("keeps_duals", &self.keeps_duals)
            .field("pairs_to_start_from", &self.start.len())
            .finish_non_exhaustive()
    }
}
