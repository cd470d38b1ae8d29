//! Solving and verifying a transport under a matcher's options.

use super::{Matcher, Objective};
use crate::approx::Algorithm;
use crate::assignment::check::AllowedPairs;
use crate::assignment::transport::{Counted, optimize};
use crate::assignment::weights::Weights;
use crate::assignment::{Certificate, Costs, Masses, Sides, Transport};
use crate::exact::Verified;
use crate::graph::Pair;
use crate::{Error, Result};

impl Matcher<'_> {
    /// Moves the mass of one set onto that of another, at the least sum of amounts times costs.
    ///
    /// **Guarantee.** As much mass as the conditions allow, at a total that is proved within one part in
    /// 10⁹ of the optimum. The plan has fewer pairs than there are items.
    ///
    /// **Cost.** Memory is linear in the number of items. In the plane, four times the points take about
    /// ten times as long; on a line where all the mass moves, a sort.
    ///
    /// **Source.** The network simplex method (Dantzig, 1951; Cunningham, 1976) on candidates from a coarser
    /// problem (Mérigot, 2011), region by region.
    ///
    /// Side conditions are as for [`assign`](Self::assign). An unpaired cost is charged for each unit of mass
    /// of either set that stays.
    ///
    /// ```
    /// use metric_matching::{Matcher, assignment::{Masses, Sides}};
    ///
    /// // Two mills supply three bakeries.
    /// let costs = Sides::of_costs(&[1.0, 2.0, 6.0, 5.0, 3.0, 1.0], 2, 3)?;
    /// let plan = Matcher::new().transport(&costs, &Masses::new([5.0, 4.0], [2.0, 4.5, 2.5]))?;
    /// assert_eq!(plan.pairs(), [(0, 0), (0, 1), (1, 1), (1, 2)]);
    /// assert_eq!((plan.amounts(), plan.weight()), (&[2.0, 3.0, 1.5, 2.5][..], 15.0));
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`assign`](Self::assign), or a mass that is not valid. Options that count pairs are refused: a
    /// ratio, capacities or another design, rows to leave out, pairs to start from, and the bottleneck.
    pub fn transport(&self, sides: &Sides<'_>, masses: &Masses) -> Result<Transport> {
        self.with_masses(sides, masses, |weights, counted| {
            let (mut found, costs) =
                self.with_control(sides.len(), |it| optimize(weights, counted, it));
            if let Costs::Space(space) = &sides.costs {
                space.confirm(found.pairs.iter().map(|&(a, b)| (a, sides.lens[0] + b)))?;
            }
            let factor =
                self.factor(found.weight, found.bounds[0], costs).filter(|_| found.shortfall.1);
            found.guarantee = if found.is_optimal { Some(1.0) } else { factor };
            if self.maximize {
                found.bounds.reverse();
                let duals = found.duals.iter_mut().flatten().flatten();
                let all = found
                    .distances
                    .iter_mut()
                    .chain(duals)
                    .chain(&mut found.bounds)
                    .chain([&mut found.weight]);
                all.for_each(|it| *it = 0.0 - *it);
            }
            Ok(found)
        })
    }

    /// Checks the pairs of a transport against its certificate, which holds their amounts.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidCertificate`] if the plan breaks a condition or a mass, or the proof is false.
    pub fn verify_transport(
        &self,
        sides: &Sides<'_>,
        masses: &Masses,
        pairs: &[Pair],
        certificate: &Certificate,
    ) -> Result<Verified> {
        self.with_masses(
            sides,
            masses,
            |Weights { sides, conditions, negated_up_to, .. }, counted| {
                let allowed =
                    AllowedPairs { sides, conditions, negated_up_to, limit: f64::INFINITY };
                let verified = allowed.verify_transport(
                    pairs,
                    counted.limit,
                    &|it| counted.mass(it),
                    certificate,
                )?;
                Ok(if self.maximize { verified.negated() } else { verified })
            },
        )
    }

    fn with_masses<T>(
        &self,
        sides: &Sides<'_>,
        masses: &Masses,
        job: impl FnOnce(Weights<'_>, &Counted) -> Result<T>,
    ) -> Result<T> {
        let refused = [
            (self.algorithm != Algorithm::Exact || self.exact.is_some(), "algorithm"),
            (self.objective == Objective::Bottleneck, "objective"),
            (self.conditions.leave_out > 0, "leave_out"),
            (!self.start.is_empty(), "start_from"),
            (sides.has_design(), "sides"),
        ];
        if let Some((_, name)) = refused.into_iter().find(|it| it.0) {
            return Err(Error::parameter(
                name,
                "what it asks for is about single pairs, and does not apply to a transport",
            ));
        }
        self.with_weights(sides, |weights, _| {
            let counted = masses.count(sides, &self.conditions)?;
            job(weights.of_sides(&weights.sides.bounded(&counted.bounds)), &counted)
        })
    }
}
