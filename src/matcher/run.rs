//! Solving and verifying under a matcher's options.

use super::bottleneck::least_longest;
use super::limits::HAS_CLOCK;
use super::two_labels::optimize_two_labels;
use super::{Matcher, Objective};
use crate::approx::{Algorithm, Toolkit};
use crate::exact::{
    Certificate, Stage, Standard, Verified, optimize, solve_with, spacing, total, verify,
};
use crate::graph::{Bump, Edge, Graph, Pair};
use crate::problem::{Conditions, Control, Rule, Source};
use crate::{Error, ExactSolver, Matching, Metric, Result, Space};

impl Matcher<'_> {
    /// Pairs up `items` under `metric`.
    ///
    /// # Errors
    ///
    /// An item or distance that is not valid, named by its row; an option that is out of range;
    /// or [`Error::Unsupported`] for an option that the algorithm cannot honour.
    pub fn solve<T: Sync, M: Metric<T> + Send>(&self, items: &[T], metric: M) -> Result<Matching> {
        self.solve_space(&Space::new(items, metric)?)
    }

    /// Pairs up the items of a space. Use it for a distance matrix, or to check items only once.
    ///
    /// # Errors
    ///
    /// As [`solve`](Self::solve).
    pub fn solve_space(&self, space: &Space<'_>) -> Result<Matching> {
        self.run(Source::Space(space))
    }

    /// Pairs up the vertices of a graph along its edges: the most pairs, then the least weight.
    /// If there is no perfect matching, [`Matching::unmatched`] is not empty.
    ///
    /// ```
    /// use metric_matching::Matcher;
    /// use metric_matching::graph::{Bump, Graph};
    ///
    /// let roads = [(0, 1, 4.0), (1, 2, -1.0), (2, 3, 4.0), (3, 0, 2.0)];
    /// let roads = petgraph::graph::UnGraph::<(), f64>::from_edges(roads);
    /// let arena = Bump::new();
    /// let graph = Graph::from_petgraph(&arena, &roads, |edge| *edge.weight())?;
    /// assert_eq!(Matcher::new().solve_graph(&graph)?.pairs(), [(0, 3), (1, 2)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// An option that is out of range, or [`Error::Unsupported`] for an approximate algorithm.
    /// A swapped solver gives [`Error::NoPerfectMatching`] if there is none.
    pub fn solve_graph(&self, graph: &Graph<'_>) -> Result<Matching> {
        self.run(Source::Graph(*graph))
    }

    /// Checks what `certificate` proves about `pairs`, under this matcher's side conditions and
    /// objective. The checker shares no code with the solver.
    ///
    /// Nothing is solved, unless the costs lie in [tiers](crate#what-optimal-means) that these duals do
    /// not settle. Finer duals are then found, and checked in their place.
    ///
    /// ```
    /// use metric_matching::{Euclidean, Matcher, Space};
    ///
    /// let space = Space::new(&[[0.0], [1.0], [5.0], [7.0]], Euclidean)?;
    /// let matcher = Matcher::new().certify(true);
    /// let matching = matcher.solve_space(&space)?;
    /// let proof = matching.certificate().expect("it was asked for");
    /// assert!(matcher.verify_space(&space, matching.pairs(), proof)?.is_optimal());
    /// assert!(!matcher.verify_space(&space, &[(0, 2), (1, 3)], proof)?.is_optimal());
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCertificate`] if the pairs are not allowed or the duals do not hold.
    pub fn verify_space(
        &self,
        space: &Space<'_>,
        pairs: &[Pair],
        certificate: &Certificate,
    ) -> Result<Verified> {
        self.check(Source::Space(space), pairs, certificate)
    }

    /// [`verify_space`](Self::verify_space), for a graph.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCertificate`] if the pairs are not allowed or the duals do not hold.
    pub fn verify_graph(
        &self,
        graph: &Graph<'_>,
        pairs: &[Pair],
        certificate: &Certificate,
    ) -> Result<Verified> {
        self.check(Source::Graph(*graph), pairs, certificate)
    }

    pub(crate) fn check(
        &self,
        source: Source<'_>,
        pairs: &[Pair],
        proof: &Certificate,
    ) -> Result<Verified> {
        self.validate(source.len())?;
        let is_bottleneck = self.objective == Objective::Bottleneck;
        let check = |proof: &Certificate| {
            self.as_minimum(source, |source, conditions| {
                verify(source, conditions, is_bottleneck, pairs, proof)
            })
        };
        let is_fragile = source.geometric().is_some_and(|it| {
            !proof.layers.is_empty() || it.rounding().is_coarse() && proof.sets_pairs_aside()
        });
        let verified = self.rechecked((proof, is_fragile), check, |matcher| {
            Ok(matcher.run(source)?.certificate)
        })?;
        Ok(if self.maximize { verified.negated() } else { verified })
    }

    /// What `check` finds. In two cases the pairs get another chance, against the duals that `prove`
    /// finds now. A proof from before tiers counted may be too coarse for them. And one that
    /// `is_fragile`, since it holds to the last digit of distances, fails where those are rounded otherwise;
    /// so does one that sets coincident items aside under a metric that is now known to be rounded.
    pub(super) fn rechecked<C>(
        &self,
        (proof, is_fragile): (&C, bool),
        check: impl Fn(&C) -> Result<Verified>,
        prove: impl FnOnce(&Self) -> Result<Option<C>>,
    ) -> Result<Verified> {
        let first = check(proof);
        if first.as_ref().map_or(!is_fragile, |it| it.is_optimal || !it.is_close) {
            return first;
        }
        let Self { conditions, maximize, objective, .. } = self.clone();
        let finer = prove(&Self { conditions, maximize, objective, certify: true, ..Self::new() })?;
        let is_tighter =
            |it: &Verified| it.is_optimal || first.as_ref().is_ok_and(|old| it.gap() < old.gap());
        finer.and_then(|it| check(&it).ok()).filter(is_tighter).map_or(first, Ok)
    }

    pub(super) fn validate(&self, len: usize) -> Result<()> {
        if !(self.gap >= 0.0 && self.gap.is_finite()) {
            return Err(Error::parameter(
                "gap",
                format!("{} is not a finite number of at least 0", self.gap),
            ));
        }
        if self.conditions.prices_unpaired() && self.objective == Objective::Bottleneck {
            let reason = "a cost for unpaired rows adds to the total, so it cannot go with the bottleneck objective";
            return Err(Error::Unsupported(reason.into()));
        }
        if self.time_limit.is_some() && !HAS_CLOCK {
            let reason = "this platform has no clock for a time limit; use `cancel_when`";
            return Err(Error::Unsupported(reason.into()));
        }
        if let Some((a, b)) = self.start.iter().find(|&&(a, b)| a == b || a.max(b) >= len) {
            return Err(Error::parameter(
                "start_from",
                format!("({a}, {b}) is no pair of {len} items"),
            ));
        }
        self.conditions.validate(len)
    }

    /// The conditions on the weights that are to be least. If those are the distances with their
    /// signs turned, the minimum distance becomes their maximum, and the maximum comes second.
    pub(super) fn conditions_on_weights(&self) -> (Conditions<'_>, Option<f64>) {
        let mut conditions = self.conditions.clone();
        if self.maximize {
            conditions.rules.retain(|rule| !rule.reads_distance());
            conditions
                .rules
                .extend(self.conditions.min_distance().map(|it| Rule::MaxDistance(-it)));
        }
        (conditions, self.maximize.then(|| self.conditions.max_distance().unwrap_or(f64::INFINITY)))
    }

    /// Less its edges below any minimum distance. A pair weighs as much as its lightest edge, so one
    /// that is too light would hide another between the same vertices.
    pub(super) fn without_short_edges<'g>(
        &self,
        graph: Graph<'g>,
        arena: &'g Bump,
    ) -> Result<Graph<'g>> {
        let Some(least) = self.conditions.min_distance() else { return Ok(graph) };
        let edges: Vec<Edge> =
            graph.edge_list().iter().filter(|it| it.length >= least).copied().collect();
        Graph::new_in(arena, graph.vertex_count(), &edges)
    }

    /// Runs `job` on weights whose signs are turned if the objective is to be greatest.
    pub(super) fn as_minimum<T>(
        &self,
        source: Source<'_>,
        job: impl FnOnce(Source<'_>, &Conditions<'_>) -> Result<T>,
    ) -> Result<T> {
        if self.conditions.rules.iter().any(|it| matches!(it, Rule::Concurrent(_))) {
            return Err(Error::Unsupported("`during` needs two sets".into()));
        }
        let arena = Bump::new();
        let source = match source {
            Source::Graph(graph) => Source::Graph(self.without_short_edges(graph, &arena)?),
            other => other,
        };
        let (conditions, Some(max_distance)) = self.conditions_on_weights() else {
            return job(source, &self.conditions);
        };
        let negated = match source {
            Source::Space(space) | Source::Negated { space, .. } => {
                Source::Negated { space, max_distance }
            }
            Source::Graph(graph) => {
                let allowed = graph.edge_list().iter().filter(|edge| edge.length <= max_distance);
                let edges: Vec<Edge> =
                    allowed.map(|&it| Edge { length: 0.0 - it.length, ..it }).collect();
                Source::Graph(Graph::new_in(&arena, graph.vertex_count(), &edges)?)
            }
        };
        job(negated, &conditions)
    }

    pub(crate) fn run(&self, source: Source<'_>) -> Result<Matching> {
        self.validate(source.len())?;
        let matching = match (self.algorithm, &self.exact) {
            (Algorithm::Exact, None) => self.with_control(source.len(), |control| {
                let run = |source| {
                    self.as_minimum(source, |it, conditions| {
                        self.run_built_in(it, conditions, control)
                    })
                };
                match source {
                    Source::Space(space) => {
                        run(Source::Space(&self.with_suggestions(space, None, control)?))
                    }
                    _ => self.refuse_start("a graph").and_then(|()| run(source)),
                }
            }),
            (Algorithm::Exact, Some(solver)) => self.run_swapped(&**solver, source),
            _ => self.run_approximation(source),
        }?;
        match source {
            Source::Space(space) => {
                space.confirm(matching.pairs().iter().copied()).map(|()| matching)
            }
            _ => Ok(matching),
        }
    }

    fn run_swapped(&self, solver: &dyn ExactSolver, source: Source<'_>) -> Result<Matching> {
        self.refuse_exact_options("a swapped exact solver")?;
        if source.is_oversized() {
            return Err(Error::Unsupported(
                "a swapped exact solver takes no weight beyond 1e295".into(),
            ));
        }
        let mut matching = Matching::new(source, solve_with(solver, source)?);
        (matching.lower_bound, matching.is_optimal) = (matching.weight(), true);
        if !solver.is_exact() {
            let least = Matcher::new().run(source)?;
            let (found, negated) = (matching.distances(), least.distances().iter().map(|it| -it));
            let excess = total(&found.iter().copied().chain(negated).collect::<Vec<_>>());
            if !(least.is_optimal() && excess <= 0.0 || meets(source, found, least.lower_bound())) {
                (matching.lower_bound, matching.is_optimal) =
                    (least.lower_bound().min(matching.weight()), false);
            }
        }
        matching.guarantee = matching.is_optimal.then_some(1.0);
        source.check().map(|()| matching)
    }

    fn run_approximation(&self, source: Source<'_>) -> Result<Matching> {
        let name = self.algorithm.name();
        self.refuse_exact_options(name)?;
        let Source::Space(space) = source else {
            return Err(Error::Unsupported(format!("{name} needs all distances, not a graph")));
        };
        let found = self.observer.watching(space.len(), |watch| {
            let built_in = Stage::of_approximation(watch);
            let exact: &dyn ExactSolver = self.exact.as_deref().map_or(&built_in, |solver| solver);
            let toolkit = Toolkit { neighbors: &*self.neighbors, forest: &*self.forest, exact };
            self.algorithm.approximate(
                &space.watched(watch),
                &toolkit.tools(),
                self.polish,
                self.conditions.ties,
            )
        })?;
        let mut matching = Matching::new(source, found.pairs);
        matching.lower_bound = found.lower_bound.min(matching.weight());
        matching.is_optimal = meets(source, matching.distances(), found.lower_bound);
        (matching.guarantee, matching.levels) = (found.guarantee, found.levels);
        if space.len() % 2 == 1 {
            // Callers count on this ratio for an odd count, and it is a proof in its own right.
            let ratio = (matching.weight() / matching.lower_bound).max(1.0);
            matching.guarantee = matching.guarantee.map(|factor| factor.min(ratio));
        }
        Ok(matching)
    }

    /// Fails if an option is set that only the built-in exact solver honours.
    fn refuse_exact_options(&self, method: &str) -> Result<()> {
        let options = [
            (self.maximize, "maximize"),
            (self.objective != Objective::Total, "solve for the bottleneck"),
            (self.gap > 0.0, "stop at a gap"),
            (self.time_limit.is_some(), "stop at a time limit"),
            (self.certify, "give a certificate"),
            (self.keeps_duals, "give duals"),
            (!self.start.is_empty(), "start from given pairs"),
        ];
        let own = options.into_iter().find_map(|(is_set, option)| is_set.then_some(option));
        self.conditions.first_demand().or(own).map_or(Ok(()), |option| {
            Err(Error::Unsupported(format!(
                "{method} cannot {option}; the built-in exact algorithm can"
            )))
        })
    }

    /// The factor between an objective and its bound, both with their signs turned if it is to be
    /// greatest, once these `costs` of the unpaired are added.
    pub(super) fn factor(&self, value: f64, bound: f64, costs: f64) -> Option<f64> {
        let ratio = match (value + costs, bound + costs) {
            (value, bound) if self.maximize => (value < 0.0).then(|| bound / value),
            (value, bound) => (bound > 0.0).then(|| value / bound),
        };
        ratio.filter(|it| it.is_finite()).map(|it| it.max(1.0))
    }

    fn run_built_in(
        &self,
        source: Source<'_>,
        conditions: &Conditions<'_>,
        control: &Control<'_>,
    ) -> Result<Matching> {
        let (solution, least_longest) = match self.objective {
            Objective::Total => optimize_two_labels(source, conditions, control)
                .map_or_else(|| optimize(source, conditions, control), Ok)
                .map(|it| (it, None)),
            Objective::Bottleneck => {
                least_longest(source, conditions, control).map(|it| (it.0, Some(it.1)))
            }
        }?;
        let mut matching = Matching::new(source, solution.pairs);
        let (value, bound) = match least_longest {
            None => (matching.weight(), solution.lower_bound),
            Some(bound) => (matching.longest(), bound),
        };
        // Costs of unpaired items can take more off a bound than distances allow.
        let floor = if matches!(source, Source::Space(_)) { 0.0 } else { f64::MIN };
        (matching.lower_bound, matching.upper_bound) = (bound.max(floor).min(value), value);
        matching.is_optimal = solution.has_most_pairs
            && solution.is_lightest
            && least_longest.is_none_or(|bound| bound >= value);
        matching.guarantee = match matching.is_optimal {
            true => Some(1.0),
            false => {
                let costs = matching.unmatched().iter().map(|&it| conditions.cost_of_unpaired(it));
                self.factor(value, bound, costs.sum()).filter(|_| solution.has_most_pairs)
            }
        };
        matching.certificate = solution.certificate;
        if let Some(certificate) = &mut matching.certificate {
            certificate.version = match certificate.layers.is_empty() {
                true => self.conditions.format_version().max(1 + u32::from(self.maximize)),
                false => Certificate::LATEST_VERSION,
            };
        }
        if self.maximize {
            matching.negate();
        }
        source.check().map(|()| matching)
    }
}

/// Whether a bound proves pairs with these distances optimal.
fn meets(source: Source<'_>, distances: &[f64], bound: f64) -> bool {
    let standard = match source.geometric() {
        Some(space) => Standard::of_distances(distances, distances.len(), || spacing(space)),
        None => Standard::of_lowest_tier(distances),
    };
    standard.is_met_by(distances, bound)
}
