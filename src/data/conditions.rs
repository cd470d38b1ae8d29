//! The side conditions of a pairing, as results and certificates state them.

use serde::{Deserialize, Serialize};

use super::dataset::Dataset;
use super::phrases::counted;
use crate::graph::Pair;
use crate::{Matcher, Objective};

/// The groups are not among them, but part of the input.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Conditions {
    #[serde(with = "ObjectiveName")]
    pub(crate) objective: Objective,
    pub(crate) leave_out: usize,
    pub(crate) max_distance: Option<f64>,
    pub(crate) forbid: Vec<Pair>,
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
        let mut forbid: Vec<Pair> =
            stated.forbidden.iter().chain(&dataset.forbidden).copied().collect();
        forbid.sort_unstable();
        forbid.dedup();
        Self {
            objective: matcher.objective,
            leave_out: stated.leave_out,
            max_distance: stated.max_distance,
            forbid,
        }
    }

    /// Puts a matcher under these conditions. Solving and verifying both go through here.
    pub(crate) fn impose<'a>(&self, matcher: Matcher<'a>, dataset: &Dataset) -> Matcher<'a> {
        let mut matcher = matcher
            .objective(self.objective)
            .leave_out(self.leave_out)
            .forbid(self.forbid.iter().copied());
        if let Some(distance) = self.max_distance {
            matcher = matcher.max_distance(distance);
        }
        match &dataset.groups {
            Some(groups) => matcher.groups(groups),
            None => matcher,
        }
    }

    /// The conditions in words, if there are any.
    pub(crate) fn describe(&self, dataset: &Dataset) -> Option<String> {
        let groups = dataset.groups.iter().flatten().max();
        let parts = [
            (self.objective == Objective::Bottleneck).then(|| "least longest pair".into()),
            (self.leave_out > 0).then(|| format!("leave out {}", self.leave_out)),
            self.max_distance.map(|distance| format!("no pair longer than {distance}")),
            (!self.forbid.is_empty()).then(|| counted(self.forbid.len(), "forbidden pair")),
            groups.map(|last| format!("pairs within {}", counted(last + 1, "group"))),
        ];
        parts.into_iter().flatten().reduce(|text, part| format!("{text}; {part}"))
    }
}
