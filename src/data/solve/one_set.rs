//! Pairs a dataset at the least total distance.

use std::time::Instant;

use super::conditions::Conditions;
use super::pairing::{Figures, Outcome, Pairing};
use crate::Matcher;
use crate::approx::Algorithm;
use crate::data::dataset::{Dataset, Items, Kind};
use crate::data::message::{Code, ErrorKind, InputError, Notices, Result, counted};
use crate::problem::Rule;
use crate::study::cross_match;

impl Dataset {
    /// Pairs the items as `matcher` says, under the dataset's own conditions and without its
    /// forbidden pairs. Two sets are paired with each other, as by [`Matcher::assign`].
    ///
    /// # Errors
    ///
    /// Names the line and column of an item that the metric refuses, or the option that is out of
    /// range or that the algorithm cannot honour. Groups, labels to keep apart and calipers must
    /// come from [`ReadOptions`](crate::data::ReadOptions), since a certificate finds them in the input.
    /// For that reason a filter cannot go with a certificate.
    pub fn solve(&self, matcher: &Matcher<'_>) -> Result<Pairing<'_>> {
        if self.masses.is_some() {
            return Err(InputError::usage("`mass` and grids are for a transport".into()));
        }
        let (conditions, started) = (Conditions::new(matcher, self), Instant::now());
        let matcher = &self.adopt(matcher)?;
        let mut pairing = match &self.kind {
            Kind::TwoSets(_, sets) => self.assign(sets, matcher, conditions, started),
            Kind::Streets(streets) => self.pair_stops(streets, matcher, conditions),
            Kind::OneSet(_) | Kind::Shapes(_) => self.pair_one_set(matcher, conditions, started),
        }?;
        if matcher.polish && matcher.algorithm == Algorithm::Exact {
            pairing.notices.no_effect("polish", "on the exact algorithm");
        }
        let Some(Figures { weight, is_optimal, .. }) = pairing.figures() else {
            return Ok(pairing);
        };
        if !weight.is_finite() {
            let error = InputError::new("the best pairs weigh more in all than a number can hold");
            return Err(error
                .in_file(self.file.as_deref())
                .advise("write Inf for a pair that is forbidden"));
        }
        if !is_optimal && matcher.since(started).must_be_optimal() {
            pairing
                .notices
                .warn(Code::NotProved, "the distances lie in tiers too far apart to prove, among so many rows, that the short pairs are the best")
                .advise("look for outliers, or leave them unpaired by `max_distance`");
        }
        self.check_strictly(pairing.notices()).map(|()| pairing)
    }

    /// A matcher under the dataset's seed, unless it has an option that a dataset cannot take.
    pub(super) fn adopt<'a>(&self, matcher: &Matcher<'a>) -> Result<Matcher<'a>> {
        matcher
            .conditions
            .rules
            .iter()
            .try_for_each(|rule| refuse_unrecorded(rule, matcher.certify))?;
        if matcher.conditions.own_costs.is_some() {
            let error =
                InputError::new("a dataset can price its rows one by one only from a column");
            return Err(error
                .advise("pass `unpaired_cost_column` when reading it")
                .of_kind(ErrorKind::Usage));
        }
        matcher.refuse_start("a dataset")?;
        if matcher.keeps_duals {
            return Err(crate::Error::Unsupported(
                "`keep_duals` needs a space or a graph, not a dataset".into(),
            )
            .into());
        }
        Ok(matcher.clone().reseeded(self.options().seed.unwrap_or(0)))
    }

    fn pair_one_set(
        &self,
        matcher: &Matcher<'_>,
        conditions: Conditions,
        started: Instant,
    ) -> Result<Pairing<'_>> {
        if conditions.leave_out > self.kind.len() {
            let cause = format!(
                "cannot leave out {} of {}",
                conditions.leave_out,
                counted(self.kind.len(), "row")
            );
            return Err(InputError::new(cause).in_file(self.file.as_deref()));
        }
        let (matcher, mut notices) =
            (conditions.impose(matcher.clone(), self)?, Notices::default());
        let is_exact = matches!(matcher.algorithm, Algorithm::Exact);
        if let (false, Some(Items::PartialMatrix(_))) = (is_exact, self.items()) {
            let cause = format!(
                "{} needs all distances, but some pairs have none",
                matcher.algorithm.name()
            );
            return Err(InputError::new(cause).of_kind(ErrorKind::Usage));
        }
        let outcome = self.with_source(!is_exact, &mut notices, |source| {
            let (matching, restrictions) =
                (matcher.since(started).run(source)?, conditions.restrictions(self));
            let stranded = self.find_stranded(
                source,
                &restrictions,
                &matcher.since(started),
                None,
                matching.unmatched(),
            );
            Ok((matching, stranded))
        });
        let (matching, stranded) = match outcome {
            Ok(found) => found,
            Err(error) => return Err(self.locate(error).after(notices)),
        };
        self.doubt_blind_pairs(matching.pairs(), &mut notices);
        self.explain_unpaired(&matching, &conditions, &stranded, &mut notices);
        let cross_match = self
            .records
            .samples
            .as_ref()
            .map(|it| cross_match(matching.pairs(), it))
            .transpose()?;
        let outcome = Outcome::Lightest(self.kept.spread(matching), conditions);
        Ok(Pairing {
            stranded,
            cross_match,
            ..Pairing::new(self, matcher.algorithm.name(), outcome, notices)
        })
    }
}

fn refuse_unrecorded(rule: &Rule<'_>, certify: bool) -> Result<()> {
    let error = match (rule, rule.column()) {
        (Rule::Filter(_), _) if certify => {
            InputError::new("a certificate file cannot state a filter")
        }
        (_, Some((option, ..))) => {
            InputError::new(format!("a dataset can {} only from a column", rule.demand()))
                .advise(format!("pass `{option}` when reading it"))
        }
        (_, None) => return Ok(()),
    };
    Err(error.of_kind(ErrorKind::Usage))
}
