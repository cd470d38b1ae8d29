//! The pairs of a dataset.

use std::borrow::Cow;
use std::fmt;

use super::conditions::Conditions;
use super::dataset::Dataset;
use super::metric::MetricName;
use super::notice::{Notice, Notices};
use super::phrases::{counted, readable};
use super::unpaired::Stranded;
use crate::graph::Pair;
use crate::intersection::MaximumMatching;
use crate::{Matching, Objective};

/// The result of [`Dataset::solve`] or [`Dataset::overlap`]. Its `Display` is a line on what is proved.
#[derive(Debug)]
pub struct Pairing<'d> {
    pub(crate) dataset: &'d Dataset,
    pub(crate) algorithm: &'static str,
    pub(crate) outcome: Outcome,
    pub(crate) notices: Notices,
    pub(crate) stranded: Vec<Stranded>,
    /// The pairs, each with its treated row first.
    pub(crate) arms: Option<Vec<Pair>>,
}

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a pairing has just one")]
pub(crate) enum Outcome {
    Lightest(Matching, Conditions),
    /// `within` and the distances are for points, and not for shapes.
    Largest {
        matching: MaximumMatching,
        within: Option<f64>,
        distances: Option<Vec<f64>>,
    },
}

impl<'d> Pairing<'d> {
    pub(crate) fn new(
        dataset: &'d Dataset,
        algorithm: &'static str,
        outcome: Outcome,
        notices: Notices,
    ) -> Self {
        Self { dataset, algorithm, outcome, notices, stranded: Vec::new(), arms: None }
    }

    /// Adds the arms of a paired trial to what is written, as [`Matching::arms`] draws them. An
    /// overlap gets none.
    #[must_use]
    pub fn with_arms(self, seed: u64) -> Self {
        Self { arms: self.matching().map(|it| it.arms(seed)), ..self }
    }

    /// Why a row is unpaired, if a condition or a missing value leaves it no partner at all.
    pub fn obstacle(&self, row: usize) -> Option<&str> {
        self.stranded.iter().find(|it| it.rows.binary_search(&row).is_ok()).map(|it| &*it.cause)
    }

    /// The pairs by id, or by row number from 0 if the input has no ids.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = (Cow<'d, str>, Cow<'d, str>)> {
        self.pairs().iter().map(|&(a, b)| (self.dataset.name(a), self.dataset.name(b)))
    }

    /// The pairs by row. Each has its lower row first, and they are sorted.
    pub fn pairs(&self) -> &[Pair] {
        match &self.outcome {
            Outcome::Lightest(matching, _) => matching.pairs(),
            Outcome::Largest { matching, .. } => matching.pairs(),
        }
    }

    /// The distance of each pair. Shapes have none.
    pub fn distances(&self) -> Option<&[f64]> {
        match &self.outcome {
            Outcome::Lightest(matching, _) => Some(matching.distances()),
            Outcome::Largest { distances, .. } => distances.as_deref(),
        }
    }

    /// The rows that are in no pair, in order.
    pub fn unmatched(&self) -> &[usize] {
        match &self.outcome {
            Outcome::Lightest(matching, _) => matching.unmatched(),
            Outcome::Largest { matching, .. } => matching.unmatched(),
        }
    }

    /// The total and its bounds, if this is a result of [`Dataset::solve`].
    pub fn matching(&self) -> Option<&Matching> {
        match &self.outcome {
            Outcome::Lightest(matching, _) => Some(matching),
            Outcome::Largest { .. } => None,
        }
    }

    /// What came up in solving. Those of the reading are [the dataset's](Dataset::notices).
    pub fn notices(&self) -> &[Notice] {
        &self.notices.0
    }
}

impl fmt::Display for Pairing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match &self.outcome {
            Outcome::Lightest(matching, conditions) => headline(matching, self.dataset, conditions),
            Outcome::Largest { matching, within, .. } => {
                overlap_headline(matching.pairs().len(), *within)
            }
        })
    }
}

pub(crate) fn headline(matching: &Matching, dataset: &Dataset, conditions: &Conditions) -> String {
    let is_in_km =
        dataset.items.metric() == Some(MetricName::Haversine) && dataset.read_as.power.is_none();
    let unit = if is_in_km { " km" } else { "" };
    let longest = match conditions.objective {
        Objective::Total => String::new(),
        Objective::Bottleneck if conditions.maximize => {
            format!(", shortest {}{unit}", readable(matching.lower_bound()))
        }
        Objective::Bottleneck => format!(", longest {}{unit}", readable(matching.longest())),
    };
    let (pairs, total) = (counted(matching.pairs().len(), "pair"), readable(matching.weight()));
    let status = if matching.is_optimal() { "proved optimal" } else { "not proved optimal" };
    format!("{pairs}{longest}, total {total}{unit}, {status}")
}

pub(crate) fn overlap_headline(pairs: usize, within: Option<f64>) -> String {
    let relation =
        within.map_or("of touching shapes".into(), |it| format!("within {}", readable(it)));
    format!("{} {relation}, proved the most possible", counted(pairs, "pair"))
}
