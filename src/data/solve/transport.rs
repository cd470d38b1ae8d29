//! Moves the masses of a dataset's first set onto its second, and checks such a plan.

use std::time::Instant;

use super::conditions::Conditions;
use super::lineup::Lineup;
use super::pairing::{Outcome, Pairing};
use crate::Matcher;
use crate::assignment::{Certificate, Masses, Transport};
use crate::data::dataset::{Dataset, Items};
use crate::data::message::{Code, InputError, Notices, Result, readable};
use crate::data::options::MetricName;
use crate::exact::Verified;
use crate::graph::Pair;

/// Totals that differ by less than this share get a warning, and others a note.
const NEARLY_EQUAL: f64 = 1e-3;

impl Dataset {
    /// Moves the mass of the first of two sets onto the second, as [`Matcher::transport`] does.
    ///
    /// The masses come from the [column](crate::data::ReadOptions::mass) or the grids that were read, or
    /// else from `masses`, with one for each row.
    ///
    /// # Errors
    ///
    /// As [`solve`](Self::solve), or names a mass that is not valid. The sets must come from two tables or
    /// from one of costs.
    pub fn transport(&self, matcher: &Matcher<'_>, masses: &Masses) -> Result<Pairing<'_>> {
        let sets = self.sets().filter(|_| self.options().sides.is_none());
        let sets = sets.ok_or_else(|| {
            InputError::usage("a transport takes two tables, or one of costs".into())
        })?;
        let (conditions, started) = (
            Conditions { masses: Some(masses.clone()), ..Conditions::new(matcher, self) },
            Instant::now(),
        );
        let (lineup, by_item, mut notices) =
            (Lineup::new(self, sets), self.masses_by_item(masses)?, Notices::default());
        sets.check_forbidden(matcher.conditions.forbidden(), &mut notices)?;
        let matcher = lineup.arrange(conditions.impose(self.adopt(matcher)?, self)?);
        let mut found = self.with_sides(sets, &lineup, &mut notices, |sides, _| {
            matcher.since(started).transport(sides, &by_item)
        })?;
        if !found.weight.is_finite() {
            return Err(InputError::new("the best plan weighs more in all than a number can hold"));
        }
        self.explain_unmoved(&found, &by_item, &conditions, &mut notices);
        let items: Vec<Pair> =
            found.pairs.iter().map(|&(a, b)| (a, lineup.first_len + b)).collect();
        self.doubt_blind_pairs(&items, &mut notices);
        found.pairs = items
            .into_iter()
            .map(|(a, b)| (self.kept.row(a), self.kept.row(b) - sets.offset))
            .collect();
        found.duals = found.duals.map(|duals| {
            let duals = duals.concat();
            [0..sets.offset, sets.offset..self.len()].map(|rows| {
                rows.map(|row| self.kept.item(row).map_or(f64::NAN, |it| duals[it])).collect()
            })
        });
        let mut is_paired = [vec![false; sets.offset], vec![false; self.len() - sets.offset]];
        found.pairs.iter().for_each(|&(a, b)| (is_paired[0][a], is_paired[1][b]) = (true, true));
        let unmatched = is_paired.map(|it| (0..it.len()).filter(|&row| !it[row]).collect());
        let pairing =
            Pairing::new(self, "exact", Outcome::Moved(found, conditions, unmatched), notices);
        self.check_strictly(pairing.notices()).map(|()| pairing)
    }

    fn masses_by_item(&self, masses: &Masses) -> Result<Masses> {
        let (offset, lens) = (self.offset(), [self.offset(), self.len() - self.offset()]);
        let first_len = offset - self.kept.dropped.partition_point(|&row| row < offset);
        let kept = |set: usize, list: &[f64]| {
            (set * offset..)
                .zip(list)
                .filter(|it| self.kept.item(it.0).is_some())
                .map(|it| *it.1)
                .collect()
        };
        let given = match (&self.masses, &masses.given) {
            (Some(_), Some(_)) => {
                return Err(InputError::usage(
                    "`masses` cannot go with a grid or a column of masses".into(),
                ));
            }
            (Some(all), None) => Some([all[..first_len].into(), all[first_len..].into()]),
            (None, Some(lists)) if lists.each_ref().map(Vec::len) != lens => {
                let ([a, b], [c, d]) = (lists.each_ref().map(Vec::len), lens);
                return Err(InputError::of_option(
                    "masses",
                    format!(": there are {a} and {b}, for sets of {c} and {d}"),
                ));
            }
            (None, lists) => lists.as_ref().map(|it| [0, 1].map(|set| kept(set, &it[set]))),
        };
        Ok(Masses { given, ..*masses })
    }

    fn explain_unmoved(
        &self,
        found: &Transport,
        masses: &Masses,
        conditions: &Conditions,
        notices: &mut Notices,
    ) {
        let (totals, is_priced) = (masses.totals(), conditions.prices_unpaired(self));
        if masses.amount.is_none() && !is_priced && !Masses::are_equal(totals) {
            let [a, b] = totals.map(readable);
            // Totals that nearly agree were probably meant to.
            let is_near = (totals[0] - totals[1]).abs() < NEARLY_EQUAL * totals[0];
            notices
                .add(
                    Code::Masses,
                    is_near,
                    format!("the totals are {a} and {b}, so only the smaller moves"),
                )
                .advise("`normalize` scales both to 1");
        }
        if let (short @ f64::MIN_POSITIVE.., is_proved) = found.shortfall
            && !is_priced
        {
            let cause = if is_proved {
                "the allowed pairs carry no more"
            } else {
                "the run was stopped, and more may be possible"
            };
            notices.warn(
                Code::Unpaired,
                format!("a mass of {} does not move: {cause}", readable(short)),
            );
        }
    }

    /// Checks the pairs of a transport against its proof.
    pub(crate) fn check_transport(
        &self,
        conditions: &Conditions,
        pairs: &[Pair],
        proof: &Certificate,
    ) -> Result<Verified> {
        let (sets, lineup, pairs, matcher) = self.line_up(conditions, pairs)?;
        let masses = self.masses_by_item(&conditions.masses.clone().unwrap_or_default())?;
        self.with_sides(sets, &lineup, &mut Notices::default(), |sides, _| {
            matcher.verify_transport(sides, &masses, &pairs, proof)
        })
    }

    /// For each row of the first set, the mean place that its mass goes to, if the rows are plain numbers.
    pub(crate) fn destinations(&self, found: &Transport) -> Option<Vec<Vec<f64>>> {
        let Items::Points(rows, metric) = self.items()? else { return None };
        (self.variables.categories.is_empty()
            && !matches!(metric, MetricName::Random | MetricName::Hamming))
        .then_some(())?;
        let place = |row: usize| {
            self.kept.item(row).map_or_else(
                || vec![f64::NAN; rows.width],
                |it| (0..rows.width).map(|axis| rows.values.value(it, axis, rows.width)).collect(),
            )
        };
        let places = (self.offset()..self.len()).map(place);
        if *metric != MetricName::Haversine {
            return Some(found.destinations(self.offset(), &places.collect::<Vec<Vec<f64>>>()));
        }
        // Places on the Earth have their mean in space.
        let in_space = |place: Vec<f64>| {
            let [(north, level), (east, ahead)] =
                [0, 1].map(|axis| place[axis].to_radians().sin_cos());
            [level * ahead, level * east, north]
        };
        let on_earth = |it: Vec<f64>| {
            vec![it[2].atan2(it[0].hypot(it[1])).to_degrees(), it[1].atan2(it[0]).to_degrees()]
        };
        Some(
            found
                .destinations(self.offset(), &places.map(in_space).collect::<Vec<_>>())
                .into_iter()
                .filter(|it| it.len() == 3)
                .map(on_earth)
                .collect(),
        )
    }
}
