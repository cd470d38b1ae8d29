//! Pairs the two sets of a dataset with each other, and checks such pairs.

use std::time::Instant;

use super::conditions::Conditions;
use super::lineup::Lineup;
use super::pairing::{Outcome, Pairing};
use super::unpaired::Stranded;
use crate::Matcher;
use crate::assignment::{Assignment, Certificate};
use crate::data::dataset::{Dataset, Kind, Pool, Sets};
use crate::data::message::{Code, Notices, Result, counted};
use crate::exact::Verified;
use crate::graph::{Bump, Edge, Graph, Pair};
use crate::problem::{Rule, Source};

impl Dataset {
    pub(crate) fn assign(
        &self,
        sets: &Sets,
        matcher: &Matcher<'_>,
        conditions: Conditions,
        started: Instant,
    ) -> Result<Pairing<'_>> {
        let (lineup, by_item, mut notices) = (
            Lineup::new(self, sets),
            conditions.impose(matcher.clone(), self)?,
            Notices::default(),
        );
        sets.check_forbidden(matcher.conditions.forbidden(), &mut notices)?;
        let outcome = self.with_sides(sets, &lineup, &mut notices, |sides, source| {
            let found = lineup.arrange(by_item.since(started)).assign(sides)?;
            let lonely: Vec<usize> = found
                .unmatched()
                .iter()
                .filter(|&&it| sides.capacity(it) > 0 && sides.lens[1] > 0)
                .map(|&it| lineup.items[it] as usize)
                .collect();
            let stranded = self.stranded_of_first_set(
                sets,
                source,
                &conditions,
                &by_item.since(started),
                lonely,
            )?;
            let could_have = match self.may_starve(&found, &conditions, &stranded) {
                true => lineup.arrange(by_item.since(started)).most_with_partner(sides)?,
                false => 0,
            };
            let wanted = (sides.most_possible() - conditions.leave_out)
                .min(sides.most_pairs.unwrap_or(usize::MAX));
            Ok((found, stranded, could_have, wanted))
        });
        let (found, stranded, could_have, wanted) =
            outcome.map_err(|it| it.after(notices.clone()))?;
        if !self.options().full {
            self.tell_shortfall(
                wanted - found.pairs().len(),
                found.has_most_pairs,
                &conditions,
                &mut notices,
            );
        }
        if let count @ 1.. = could_have.saturating_sub(lineup.first_len - found.unmatched().len()) {
            let text = format!(
                "{} more of the first set could have had a partner, while others have several",
                counted(count, "row")
            );
            notices
                .warn(Code::LeftEmpty, text)
                .advise("`min_ratio 1` serves everyone first, and `min_ratio 0` keeps this answer");
        }
        self.tell_stranded(&stranded, &mut notices);
        for (name, len) in sets.names.iter().zip(sets.lens(&self.kept)).filter(|_| !self.is_empty())
        {
            (len == 0).then(|| notices.warn(Code::Empty, format!("one set is empty ({name})")));
        }
        let row = |place: usize| self.kept.row(lineup.items[place] as usize);
        let pairs: Vec<Pair> =
            found.pairs().iter().map(|&(a, b)| (row(a), row(lineup.first_len + b))).collect();
        let items: Vec<Pair> = pairs.iter().filter_map(|&it| self.kept.items_of(it)).collect();
        self.doubt_blind_pairs(&items, &mut notices);
        let outcome = Outcome::Assigned(by_rows(found, pairs, sets), conditions);
        Ok(Pairing { stranded, ..Pairing::new(self, "exact", outcome, notices) })
    }

    /// Whether a ratio alone has left some row with no partner, for no cause that is known yet.
    fn may_starve(
        &self,
        found: &Assignment,
        conditions: &Conditions,
        stranded: &[Stranded],
    ) -> bool {
        let (options, is_item) = (self.options(), |row: &&usize| self.kept.item(**row).is_some());
        let is_alone =
            options.min_ratio.is_none() && !options.full && !conditions.prices_unpaired(self);
        is_alone
            && options.ratio > Some(1)
            && found.unmatched().len()
                > stranded.iter().flat_map(|it| &it.rows).filter(is_item).count()
    }

    /// The rows that were set aside, and those of `lonely` that could have no partner.
    fn stranded_of_first_set(
        &self,
        sets: &Sets,
        source: Option<Source<'_>>,
        conditions: &Conditions,
        matcher: &Matcher<'_>,
        mut lonely: Vec<usize>,
    ) -> crate::Result<Vec<Stranded>> {
        let (arena, mut edges, rules) = (Bump::new(), Vec::new(), &matcher.conditions.rules);
        if let Kind::TwoSets(Pool::Costs(costs), _) = &self.kind {
            let of_row = |a: usize| {
                costs
                    .row(a)
                    .iter()
                    .zip(costs.len()..)
                    .filter(|it| it.0.is_finite())
                    .map(move |(&cost, b)| Edge::new(a, b, self.raised(cost)))
            };
            lonely.retain(|&a| {
                !of_row(a)
                    .any(|edge| rules.iter().all(|it| it.allows(a, edge.ends().1, edge.length)))
            });
            edges.extend(lonely.iter().flat_map(|&a| of_row(a)));
        } else if rules.is_empty() && matches!(source, Some(Source::Space(_))) {
            lonely.clear();
        }
        let source = match source {
            Some(source) => source,
            None => Source::Graph(Graph::new_in(&arena, self.kind.len(), &edges)?),
        };
        let across = Rule::Apart(
            (0..self.kind.len()).map(|it| sets.is_first[self.kept.row(it)].into()).collect(),
        );
        let mut found = self.find_stranded(
            source,
            &conditions.restrictions(self),
            matcher,
            Some(across),
            &lonely,
        );
        found.iter_mut().for_each(|it| it.rows.retain(|&row| sets.is_first[row]));
        found.retain(|it| !it.rows.is_empty());
        Ok(found)
    }

    /// Checks the pairs of a result against its proof. Also returns how many places stay empty.
    pub(crate) fn check_assignment(
        &self,
        conditions: &Conditions,
        pairs: &[Pair],
        proof: &Certificate,
    ) -> Result<(Verified, usize)> {
        let (sets, lineup, pairs, matcher) = self.line_up(conditions, pairs)?;
        self.with_sides(sets, &lineup, &mut Notices::default(), |sides, _| {
            Ok((
                matcher.verify_assignment(sides, &pairs, proof)?,
                sides.places().into_iter().fold(0, usize::saturating_add) - 2 * pairs.len(),
            ))
        })
    }
}

/// The same assignment with these pairs of the dataset's rows, counted as results count them.
fn by_rows(found: Assignment, pairs: Vec<Pair>, sets: &Sets) -> Assignment {
    let mut is_paired = vec![false; sets.is_first.len()];
    pairs.iter().for_each(|&(a, b)| (is_paired[a], is_paired[b]) = (true, true));
    let unpaired = |is_first: bool| {
        (0..is_paired.len())
            .filter(|&row| !is_paired[row] && sets.is_first[row] == is_first)
            .collect::<Vec<_>>()
    };
    let unmatched = [unpaired(true), unpaired(false).iter().map(|row| row - sets.offset).collect()];
    Assignment {
        pairs: pairs.into_iter().map(|(a, b)| (a, b - sets.offset)).collect(),
        unmatched,
        ..found
    }
}
