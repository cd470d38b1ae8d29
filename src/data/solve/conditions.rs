//! The side conditions of a pairing, as results and certificates state them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::assignment::Masses;
use crate::data::dataset::{Dataset, Restriction};
use crate::data::message::{Result, counted};
use crate::data::options::InputKind;
use crate::graph::Pair;
use crate::problem::Rule;
use crate::{Error, Matcher, Objective};

/// Those that columns state are not among them, but part of the input.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Conditions {
    #[serde(with = "ObjectiveName")]
    pub(crate) objective: Objective,
    pub(crate) leave_out: usize,
    pub(crate) max_distance: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) min_distance: Option<f64>,
    pub(crate) forbid: Vec<Pair>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) unpaired_cost: Option<f64>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) maximize: bool,
    /// Of a transport. Any lists are by row.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) masses: Option<Masses>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Objective", rename_all = "kebab-case")]
pub(crate) enum ObjectiveName {
    Total,
    Bottleneck,
}

impl Conditions {
    /// Those of a matcher, with the dataset's forbidden pairs.
    pub(crate) fn new(matcher: &Matcher<'_>, dataset: &Dataset) -> Self {
        let stated = &matcher.conditions;
        let mut forbid = dataset.forbidden.clone();
        forbid.extend(stated.forbidden());
        forbid.sort_unstable();
        forbid.dedup();
        Self {
            objective: matcher.objective,
            leave_out: stated.leave_out,
            max_distance: stated.max_distance(),
            min_distance: stated.min_distance(),
            forbid,
            unpaired_cost: stated.unpaired_cost,
            maximize: matcher.maximize,
            masses: None,
        }
    }

    /// Puts a matcher under these conditions and the dataset's, on its items. Of the matcher's own
    /// rules only a filter stays. Solving and verifying both go through here.
    pub(crate) fn impose<'a>(
        &self,
        matcher: Matcher<'a>,
        dataset: &Dataset,
    ) -> Result<Matcher<'a>> {
        if let Some((a, b)) = self.forbid.iter().find(|(a, b)| *a.max(b) >= dataset.len()) {
            let reason = format!("the pair ({a}, {b}) is not among the {} rows", dataset.len());
            return Err(Error::parameter("forbid", reason).into());
        }
        if self.unpaired_cost.is_some() && dataset.unpaired_costs.is_some() {
            return Err(Error::parameter(
                "unpaired_cost",
                "it cannot go with a column of such costs",
            )
            .into());
        }
        let mut matcher =
            matcher.objective(self.objective).leave_out(self.leave_out).maximize(self.maximize);
        matcher.conditions.unpaired_cost = self.unpaired_cost;
        matcher.conditions.own_costs.clone_from(&dataset.unpaired_costs);
        let rules = &mut matcher.conditions.rules;
        rules.retain(|rule| matches!(rule, Rule::Filter(_)));
        if let Some(rows) = &dataset.kept.rows {
            rules.iter_mut().for_each(|rule| *rule = rule.select(rows));
        }
        rules.extend(self.restrictions(dataset).into_iter().map(|it| it.rule));
        Ok(matcher)
    }

    /// Whether rows are unpaired because that is cheaper.
    pub(super) fn prices_unpaired(&self, dataset: &Dataset) -> bool {
        self.unpaired_cost.is_some() || dataset.unpaired_costs.is_some()
    }

    /// Every rule on single pairs, by item.
    pub(crate) fn restrictions(&self, dataset: &Dataset) -> Vec<Restriction> {
        let limit = self.max_distance.map(|limit| Restriction {
            rule: Rule::MaxDistance(limit),
            words: format!("no pair longer than {limit}"),
        });
        let least = self.min_distance.map(|limit| Restriction {
            rule: Rule::MinDistance(limit),
            words: format!("no pair shorter than {limit}"),
        });
        let forbidden = (!self.forbid.is_empty()).then(|| {
            let pairs = self
                .forbid
                .iter()
                .filter_map(|&(a, b)| dataset.kept.items_of((a.min(b), a.max(b))));
            Restriction {
                rule: Rule::Forbidden(Arc::new(pairs.collect())),
                words: counted(self.forbid.len(), "forbidden pair"),
            }
        });
        limit
            .into_iter()
            .chain(least)
            .chain(forbidden)
            .chain(dataset.restrictions.iter().cloned())
            .collect()
    }

    /// The conditions in words, if there are any.
    pub(crate) fn describe(&self, dataset: &Dataset) -> Option<String> {
        let goal = match (self.objective, self.maximize) {
            (Objective::Total, false) => None,
            (Objective::Total, true) => Some("greatest total"),
            (Objective::Bottleneck, false) => Some("least longest pair"),
            (Objective::Bottleneck, true) => Some("greatest shortest pair"),
        };
        let options = dataset.options();
        let unused = if self.masses.is_some() { "unit that stays" } else { "unpaired row" };
        let parts = [
            goal.map(Into::into),
            self.masses.as_ref().map(|it| describe_masses(it, dataset)),
            options.full.then(|| "full matching".into()),
            options.capacity.as_ref().map(|it| format!("as many partners as column {it} says")),
            options.ratio.map(|it| format!("up to {} each", counted(it, "partner"))),
            options
                .min_ratio
                .filter(|&it| it > 0)
                .map(|it| format!("{it} each before any has more")),
            options.reuse.map(|it| match it.0 {
                usize::MAX => "any number of partners in the second set".into(),
                most => format!("up to {} each in the second set", counted(most, "partner")),
            }),
            options.pairs.map(|it| format!("at most {}", counted(it, "pair"))),
            options
                .unpaired_cost_column
                .as_ref()
                .map(|it| format!("each {unused} costs what column {it} says")),
            self.unpaired_cost.map(|cost| format!("each {unused} costs {cost}")),
            (self.leave_out > 0).then(|| format!("leave out {}", self.leave_out)),
        ];
        let rules = self.restrictions(dataset).into_iter().map(|it| it.words);
        parts.into_iter().flatten().chain(rules).reduce(|text, part| format!("{text}; {part}"))
    }
}

fn describe_masses(Masses { given, is_normalized, amount }: &Masses, dataset: &Dataset) -> String {
    let source = match (given, &dataset.options().mass) {
        _ if dataset.options().input == Some(InputKind::Grid) => "the cells are masses".into(),
        (Some(_), _) => "masses as listed".into(),
        (None, Some(column)) => format!("masses from column {column}"),
        (None, None) => "each set's rows share a mass of 1".into(),
    };
    let scaled = if *is_normalized { ", scaled to 1 in each set" } else { "" };
    format!("{source}{scaled}{}", amount.map_or(String::new(), |it| format!("; move {it}")))
}
