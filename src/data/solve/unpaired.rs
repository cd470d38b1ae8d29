//! Says why rows are unpaired.

use super::conditions::Conditions;
use crate::abandon::attempt;
use crate::data::dataset::{Dataset, Items, Restriction};
use crate::data::message::{Code, Notices, counted, listed};
use crate::data::options::MetricName;
use crate::graph::Pair;
use crate::problem::stranded::stranded;
use crate::problem::{Rule, Source};
use crate::{Matcher, Matching};

/// Rows that could have no partner at all, and the one cause that they share.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Stranded {
    pub(crate) cause: String,
    pub(crate) rows: Vec<usize>,
}

impl Dataset {
    /// The rows that were set aside, and those unpaired items that the matcher's rules leave no partner. An
    /// item is put down to the first rule that does so alone. `restrictions` has the rules' words.
    /// `across` keeps two sets apart, and goes with every rule. Nothing is searched beyond the time limit.
    pub(crate) fn find_stranded(
        &self,
        source: Source<'_>,
        restrictions: &[Restriction],
        matcher: &Matcher<'_>,
        across: Option<Rule<'_>>,
        unmatched: &[usize],
    ) -> Vec<Stranded> {
        let rules = &matcher.conditions.rules;
        let searched = matcher.with_control(source.len(), |control| {
            let search = |rules: &[Rule<'_>], items: &[usize]| {
                stranded(source, &[rules, across.as_slice()].concat(), items, control.watch)
            };
            let is_wanted = source.len() > 1 && !unmatched.is_empty() && !(control.should_stop)();
            is_wanted.then(|| attempt(|| self.blame(search, restrictions, rules, unmatched)))?
        });
        let dropped = Stranded { cause: "a missing value".into(), rows: self.kept.dropped.clone() };
        [dropped]
            .into_iter()
            .chain(searched.into_iter().flatten())
            .filter(|it| !it.rows.is_empty())
            .collect()
    }

    /// `stranded` gives those of some items that some rules leave no partner.
    fn blame(
        &self,
        stranded: impl Fn(&[Rule<'_>], &[usize]) -> Vec<usize>,
        restrictions: &[Restriction],
        rules: &[Rule<'_>],
        unmatched: &[usize],
    ) -> Vec<Stranded> {
        let (mut found, mut left) = (Vec::new(), stranded(rules, unmatched));
        let mut blame = |cause: &str, rules: Option<&[Rule<'_>]>| {
            let items = rules.map_or_else(|| left.clone(), |rules| stranded(rules, &left));
            left.retain(|item| items.binary_search(item).is_err());
            found.push(Stranded {
                cause: cause.into(),
                rows: items.into_iter().map(|it| self.kept.row(it)).collect(),
            });
        };
        blame("no edge", Some(&[]));
        for Restriction { rule, words } in restrictions {
            // A rule that stands alone needs no second search.
            blame(words, (rules.len() > 1).then_some(std::slice::from_ref(rule)));
        }
        blame("the conditions together", None);
        found
    }

    pub(crate) fn explain_unpaired(
        &self,
        matching: &Matching,
        conditions: &Conditions,
        stranded: &[Stranded],
        notices: &mut Notices,
    ) {
        let (leave_out, kept) = (conditions.leave_out, self.kind.len() - conditions.leave_out);
        let missing = kept / 2 - matching.pairs().len();
        if missing > 0 || conditions.prices_unpaired(self) {
            self.tell_shortfall(missing, matching.guarantee().is_some(), conditions, notices);
        } else if kept % 2 == 1 && leave_out > 0 {
            notices.note(
                Code::Unpaired,
                format!("leaving out {leave_out} leaves an odd count, so one more is unpaired"),
            );
        } else if kept % 2 == 1 {
            notices.note(Code::Unpaired, "the count is odd, so one row is unpaired");
        }
        self.tell_stranded(stranded, notices);
    }

    /// Warns of pairs whose Gower distance rests on no column at all.
    pub(super) fn doubt_blind_pairs(&self, pairs: &[Pair], notices: &mut Notices) {
        let Some(Items::Points(rows, MetricName::Gower)) = self.items() else { return };
        let is_blind = |&&(a, b): &&(usize, usize)| {
            rows.row(a).iter().zip(rows.row(b)).all(|(x, y)| (x + y).is_nan())
        };
        let count = pairs.iter().filter(is_blind).count();
        if count > 0 && self.options().missing.is_none() {
            notices
                .warn(
                    Code::Missing,
                    format!(
                        "in {}, the two rows have no column in common and count as 1 apart",
                        counted(count, "pair")
                    ),
                )
                .advise("see `missing`");
        }
    }

    /// Says that so many pairs are `missing`, and whether it is proved that they must be.
    pub(super) fn tell_shortfall(
        &self,
        missing: usize,
        is_proved: bool,
        conditions: &Conditions,
        notices: &mut Notices,
    ) {
        // Under a cost, rows are unpaired because that is cheaper, which is what was asked.
        if missing > 0 && !conditions.prices_unpaired(self) {
            let cause = if is_proved {
                "the allowed pairs hold no more"
            } else {
                "the run was stopped, and more may be possible"
            };
            // Whoever sets a limit or groups expects some rows to be left over.
            let is_expected = is_proved
                && (conditions.max_distance.or(conditions.min_distance).is_some()
                    || !self.restrictions.is_empty());
            notices.add(
                Code::Unpaired,
                !is_expected,
                format!("the pairing is {} short of complete: {cause}", counted(missing, "pair")),
            );
        }
    }

    pub(super) fn tell_stranded(&self, stranded: &[Stranded], notices: &mut Notices) {
        let name = |&row: &usize| self.id(row).map_or_else(|| format!("row {row}"), Into::into);
        for Stranded { cause, rows } in stranded {
            let (count, names) = (counted(rows.len(), "row"), listed(rows.iter().map(name)));
            notices.note(
                Code::NoPartner,
                format!("no partner is possible for {count}, given {cause}: {names}"),
            );
        }
    }
}
