//! All the side conditions on a matching.

use std::collections::BTreeSet;
use std::mem::discriminant;
use std::sync::Arc;

use super::rule::{Pruning, Rule};
use crate::graph::Pair;
use crate::random::TieBreak;
use crate::space::MAX_DISTANCE;
use crate::{Error, Result};

#[derive(Debug, Clone, Default)]
pub(crate) struct Conditions<'a> {
    /// At least this many items stay unpaired.
    pub(crate) leave_out: usize,
    /// What each unpaired item adds to the total. Without it, the most pairs come first.
    pub(crate) unpaired_cost: Option<f64>,
    /// In its place: what each item adds, for each of its places that stays empty.
    pub(crate) own_costs: Option<Arc<[f64]>>,
    pub(crate) rules: Vec<Rule<'a>>,
    /// Which of the best matchings is wanted.
    pub(crate) ties: TieBreak,
}

impl<'a> Conditions<'a> {
    pub(crate) fn add(&mut self, rule: Rule<'a>) {
        self.rules.retain(|it| rule.is_repeatable() || discriminant(it) != discriminant(&rule));
        self.rules.push(rule);
    }

    /// The same with this maximum distance, in place of any other.
    pub(crate) fn within(&self, radius: f64) -> Self {
        let mut narrower = self.clone();
        narrower.add(Rule::MaxDistance(radius));
        narrower
    }

    pub(crate) fn forbid(&mut self, pairs: impl IntoIterator<Item = Pair>) {
        let mut pairs = pairs.into_iter().map(|(a, b)| (a.min(b), a.max(b))).peekable();
        for rule in &mut self.rules {
            if let Rule::Forbidden(earlier) = rule {
                return Arc::make_mut(earlier).extend(pairs);
            }
        }
        if pairs.peek().is_some() {
            self.rules.push(Rule::Forbidden(Arc::new(pairs.collect::<BTreeSet<_>>())));
        }
    }

    pub(crate) fn validate(&self, len: usize) -> Result<()> {
        if self.leave_out > len {
            let reason = format!("cannot leave out {} of {len} rows", self.leave_out);
            return Err(Error::parameter("leave_out", reason));
        }
        if let Some(cost) = self.unpaired_cost.filter(|it| !(0.0..=MAX_DISTANCE).contains(it)) {
            return Err(Error::parameter(
                "unpaired_cost",
                format!("{cost:?} is not from 0 to 1e295"),
            ));
        }
        if let Some(costs) = &self.own_costs {
            let misfit = costs.iter().position(|it| !(0.0..=MAX_DISTANCE).contains(it));
            let misfit =
                misfit.map(|row| format!("{:?} in row {row} is not from 0 to 1e295", costs[row]));
            let count =
                (costs.len() != len).then(|| format!("{} costs for {len} rows", costs.len()));
            count.or(misfit).map_or(Ok(()), |it| Err(Error::parameter("unpaired_costs", it)))?;
        }
        self.rules.iter().try_for_each(|rule| rule.validate(len))
    }

    pub(crate) fn allows(&self, a: usize, b: usize, distance: f64) -> bool {
        self.rules.iter().all(|rule| rule.allows(a, b, distance))
    }

    /// Whether some pairs within a group are ruled out. Metric shortcuts are then unsound.
    pub(crate) fn bans_pairs(&self) -> bool {
        self.rules.iter().any(|rule| !matches!(rule.pruning(), Pruning::Partition))
    }

    pub(crate) fn reads_distance(&self) -> bool {
        self.rules.iter().any(Rule::reads_distance)
    }

    /// Whether unpaired items have a cost, so that the most pairs do not come first.
    pub(crate) fn prices_unpaired(&self) -> bool {
        self.unpaired_cost.is_some() || self.own_costs.is_some()
    }

    /// That of one item, for each of its places that stays empty.
    pub(crate) fn cost_of_unpaired(&self, item: usize) -> f64 {
        self.own_costs.as_ref().map(|it| it[item]).or(self.unpaired_cost).unwrap_or(0.0)
    }

    pub(crate) fn min_distance(&self) -> Option<f64> {
        self.rules
            .iter()
            .find_map(|it| if let Rule::MinDistance(limit) = it { Some(*limit) } else { None })
    }

    pub(crate) fn max_distance(&self) -> Option<f64> {
        self.rules
            .iter()
            .find_map(|it| if let Rule::MaxDistance(limit) = it { Some(*limit) } else { None })
    }

    pub(crate) fn forbidden(&self) -> impl Iterator<Item = Pair> + Clone {
        let lists = self.rules.iter().filter_map(|rule| match rule {
            Rule::Forbidden(pairs) => Some(pairs.iter().copied()),
            _ => None,
        });
        lists.flatten()
    }

    pub(crate) fn groups(&self) -> Option<&[u32]> {
        self.rules
            .iter()
            .find_map(|it| if let Rule::Groups(labels) = it { Some(&**labels) } else { None })
    }

    /// The number of pairs wanted among `len` items, if that many are possible.
    pub(crate) fn wanted_pairs(&self, len: usize) -> usize {
        len.saturating_sub(self.leave_out) / 2
    }

    /// What one of the conditions asks of a solver, if there is any.
    pub(crate) fn first_demand(&self) -> Option<&'static str> {
        let leave_out = (self.leave_out > 0).then_some("leave rows out");
        let unpaired_cost = self.prices_unpaired().then_some("price unpaired rows");
        leave_out.or(unpaired_cost).or(self.rules.first().map(Rule::demand))
    }

    /// The first certificate format that knew them all.
    pub(crate) fn format_version(&self) -> u32 {
        let own = if self.own_costs.is_some() { 3 } else { 1 + u32::from(self.prices_unpaired()) };
        self.rules.iter().map(Rule::format_version).fold(own, u32::max)
    }
}

/// Such a pair bans nothing. It is likely a row and a column, each counted from 0.
pub(crate) fn refuse_bans_within_a_set(
    mut pairs: impl Iterator<Item = Pair>,
    first_len: usize,
) -> Result<()> {
    let Some((a, b)) = pairs.find(|&(a, b)| (a < first_len) == (b < first_len)) else {
        return Ok(());
    };
    let reason =
        format!("the pair ({a}, {b}) lies within one set; the second is numbered from {first_len}");
    Err(Error::parameter("forbid", reason))
}
