//! Solving and verifying two sets under a matcher's options.

use std::borrow::Cow;

use super::{Matcher, Objective};
use crate::approx::Algorithm;
use crate::assignment::bottleneck::least_longest;
use crate::assignment::check::{AllowedPairs, verify};
use crate::assignment::weights::Weights;
use crate::assignment::{Assignment, Certificate, Costs, Sides, design, optimize};
use crate::exact::{Verified, total};
use crate::graph::{Bump, Pair};
use crate::problem::refuse_bans_within_a_set;
use crate::{Error, Result};

impl Matcher<'_> {
    /// Pairs items of one set with items of another: the most pairs, then the least total.
    ///
    /// Side conditions number the items together: the first set, then the second. So to
    /// [`forbid`](Self::forbid) the pair `(a, b)` of a result, give `(a, first_len + b)`.
    /// [`leave_out`](Self::leave_out) makes so many fewer pairs than the smaller set has places for.
    /// [`unpaired_cost`](Self::unpaired_cost) is charged for each place of either set that stays empty.
    ///
    /// ```
    /// use metric_matching::{Euclidean, Matcher, Space, assignment::Sides};
    ///
    /// // Two treated subjects, then four controls.
    /// let (ages, sites) = ([[30], [50], [31], [33], [49], [70]], ["a", "b", "b", "a", "b", "b"]);
    /// let sides = Sides::of_space(&Space::new(&ages, Euclidean)?, 2)?.ratio(2);
    /// let found = Matcher::new().groups(sites).max_distance(19.0).assign(&sides)?;
    /// assert_eq!(found.pairs(), [(0, 1), (1, 0), (1, 2)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A distance that is not valid; an option that is out of range; a forbidden pair within one
    /// set; or [`Error::Unsupported`] for an approximation, a swapped solver, or options that do not
    /// go together.
    pub fn assign(&self, sides: &Sides<'_>) -> Result<Assignment> {
        if self.algorithm != Algorithm::Exact || self.exact.is_some() {
            return Err(Error::Unsupported("two sets need the built-in exact algorithm".into()));
        }
        let is_design = sides.is_design(&self.conditions);
        self.with_weights(sides, |weights, wanted| {
            let sides = weights.sides;
            let (solution, least_longest) = self.with_control(sides.len(), |control| {
                let suggested = match &sides.costs {
                    Costs::Space(space) => Some(sides.with_space(self.with_suggestions(
                        space,
                        Some(sides.lens[0]),
                        control,
                    )?)),
                    _ => self.refuse_start("a table or a graph").map(|()| None)?,
                };
                let weights = weights.of_sides(suggested.as_ref().unwrap_or(sides));
                Ok::<_, Error>(match self.objective {
                    _ if is_design => (design::optimize(weights, wanted, control), None),
                    Objective::Total => (optimize(weights, wanted, control), None),
                    Objective::Bottleneck => {
                        let (solution, bound) = least_longest(weights, wanted, control);
                        (solution, Some(bound))
                    }
                })
            })?;
            if let Costs::Space(space) = &sides.costs {
                space.confirm(solution.pairs.iter().copied())?;
            }
            let total = total(&solution.weights);
            let longest = solution.weights.iter().copied().reduce(f64::max).unwrap_or(0.0);
            let (value, bound) =
                least_longest.map_or((total, solution.lower_bound), |it| (longest, it));
            let turned = |weight: f64| if self.maximize { 0.0 - weight } else { weight };
            let pairs = solution.pairs.iter().map(|&(a, b)| (a, b - sides.lens[0]));
            let mut found = Assignment::new(
                sides.lens,
                pairs.zip(solution.weights.iter().map(|&it| turned(it))).collect(),
            );
            let stated = least_longest.unwrap_or(solution.bound_on_weight()).min(value);
            found.bounds =
                if self.maximize { [value, stated] } else { [stated, value] }.map(turned);
            found.is_optimal = solution.has_most_pairs
                && solution.is_lightest
                && least_longest.is_none_or(|it| it >= value);
            found.guarantee = if found.is_optimal {
                Some(1.0)
            } else {
                let costs = design::cost_of_empty_places(weights, &solution.pairs);
                self.factor(value, bound, costs).filter(|_| solution.has_most_pairs)
            };
            (found.has_most_pairs, found.has_subclasses) =
                (solution.has_most_pairs, sides.has_subclasses());
            found.certificate = (self.certify || self.keeps_duals).then_some(solution.certificate);
            Ok(found)
        })
    }

    /// Checks pairs between two sets against a certificate, under this matcher's objective and side
    /// conditions, as [`verify_space`](Self::verify_space) does.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCertificate`] if the pairs break a condition or the proof is false.
    pub fn verify_assignment(
        &self,
        sides: &Sides<'_>,
        pairs: &[Pair],
        certificate: &Certificate,
    ) -> Result<Verified> {
        self.rechecked(
            (certificate, sides.geometric().is_some() && !certificate.layers.is_empty()),
            |certificate| self.check_assignment(sides, pairs, certificate),
            |matcher| Ok(matcher.assign(sides)?.certificate),
        )
    }

    fn check_assignment(
        &self,
        sides: &Sides<'_>,
        pairs: &[Pair],
        certificate: &Certificate,
    ) -> Result<Verified> {
        self.with_weights(sides, |Weights { sides, conditions, negated_up_to, .. }, wanted| {
            let allowed = AllowedPairs { sides, conditions, negated_up_to, limit: f64::INFINITY };
            let verified = verify(
                allowed,
                wanted,
                self.objective == Objective::Bottleneck,
                pairs,
                certificate,
            )?;
            Ok(if self.maximize { verified.negated() } else { verified })
        })
    }

    /// How many items of the first set could have a partner at once, if that is found in time.
    #[cfg(feature = "io")]
    pub(crate) fn most_with_partner(&self, sides: &Sides<'_>) -> Result<usize> {
        self.with_weights(sides, |weights, wanted| {
            Ok(self
                .with_control(sides.len(), |it| design::most_with_partner(weights, it))
                .min(wanted))
        })
    }

    /// Runs `job` on the weights that are to be least, and the number of pairs that are wanted.
    pub(super) fn with_weights<T>(
        &self,
        sides: &Sides<'_>,
        job: impl FnOnce(Weights<'_>, usize) -> Result<T>,
    ) -> Result<T> {
        sides.validate()?;
        let (possible, leave_out) = (sides.most_possible(), self.conditions.leave_out);
        let Some(wanted) = possible.checked_sub(leave_out) else {
            return Err(Error::parameter(
                "leave_out",
                format!("cannot leave out {leave_out} of {possible} pairs"),
            ));
        };
        self.validate(sides.len())?;
        refuse_bans_within_a_set(self.conditions.forbidden(), sides.lens[0])?;
        let (conditions, negated_up_to) = self.conditions_on_weights();
        let (arena, mut sides) = (Bump::new(), Cow::Borrowed(sides));
        if let (&Costs::Graph(graph), Some(_)) = (&sides.costs, self.conditions.min_distance()) {
            sides.to_mut().costs = Costs::Graph(self.without_short_edges(graph, &arena)?);
        }
        let weights = Weights::new(&sides, &conditions, negated_up_to);
        design::validate(weights, self.objective == Objective::Bottleneck)?;
        let outcome = job(weights, wanted.min(sides.most_pairs.unwrap_or(wanted)));
        sides.check().and(outcome)
    }
}
