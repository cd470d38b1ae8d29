//! The pairs of a dataset.

use std::borrow::Cow;
use std::fmt;

use super::conditions::Conditions;
use super::study::{Counts, Study};
use super::unpaired::Stranded;
use crate::assignment::{Assignment, Transport};
use crate::data::dataset::Dataset;
use crate::data::message::{InputError, Notice, Notices, Result, counted, readable};
use crate::data::options::MetricName;
use crate::graph::Pair;
use crate::intersection::MaximumMatching;
use crate::study::{CrossMatch, Estimand};
use crate::{Matching, Objective, routes};

/// The result of [`Dataset::solve`] or [`Dataset::overlap`]. Its `Display` is a line on what is proved.
#[derive(Debug)]
pub struct Pairing<'d> {
    pub(crate) dataset: &'d Dataset,
    pub(crate) algorithm: &'static str,
    pub(crate) outcome: Outcome,
    pub(crate) notices: Notices,
    pub(crate) stranded: Vec<Stranded>,
    /// The seed of the tosses, and the pairs, each with its treated row first.
    pub(crate) arms: Option<(u64, Vec<Pair>)>,
    /// Along streets: the edges of each pair, and any proof.
    pub(crate) paths: Option<(Vec<Vec<usize>>, Option<routes::Certificate>)>,
    /// Once it is set, reports give the counts of a study.
    pub(crate) estimand: Option<Estimand>,
    pub(crate) cross_match: Option<CrossMatch>,
}

#[derive(Debug)]
pub(crate) enum Outcome {
    Lightest(Matching, Conditions),
    /// By the rows that results give.
    Assigned(Assignment, Conditions),
    /// Likewise, with the rows of each set that no mass leaves or reaches.
    Moved(Transport, Conditions, [Vec<usize>; 2]),
    /// `within` and the distances are for points, and not for shapes.
    Largest {
        matching: MaximumMatching,
        within: Option<f64>,
        distances: Option<Vec<f64>>,
    },
}

/// What is proved about a total, for one set or two.
#[derive(Clone, Copy)]
pub(crate) struct Figures<'p> {
    pub(crate) conditions: &'p Conditions,
    pub(crate) weight: f64,
    pub(crate) longest: f64,
    pub(crate) lower_bound: f64,
    pub(crate) upper_bound: f64,
    pub(crate) guarantee: Option<f64>,
    pub(crate) is_optimal: bool,
}

impl<'d> Pairing<'d> {
    pub(crate) fn new(
        dataset: &'d Dataset,
        algorithm: &'static str,
        outcome: Outcome,
        notices: Notices,
    ) -> Self {
        Self {
            dataset,
            algorithm,
            outcome,
            notices,
            stranded: Vec::new(),
            arms: None,
            paths: None,
            estimand: None,
            cross_match: None,
        }
    }

    /// Adds the two arms of a paired trial to what is written, as [`Matching::arms`] draws them. An
    /// overlap and two sets get a warning instead.
    #[must_use]
    pub fn with_arms(mut self, seed: u64) -> Self {
        self.arms = self.matching().map(|it| (seed, it.arms(seed)));
        if self.arms.is_none() {
            self.notices.no_effect("with_arms", "on an overlap or on two sets");
        }
        self
    }

    /// Of two sets, says whose effect the weights and the balance are for. By default it is the first set's.
    ///
    /// # Errors
    ///
    /// There is only one set, or the estimand needs subclasses and the design has none.
    pub fn with_estimand(self, estimand: Estimand) -> Result<Self> {
        let found = self
            .assignment()
            .ok_or_else(|| InputError::usage("`estimand` needs two sets".into()))?;
        estimand.check(found.has_subclasses)?;
        Ok(Self { estimand: Some(estimand), ..self })
    }

    /// The result of the test, if the reading [asked for one](crate::data::ReadOptions::cross_match).
    pub fn cross_match(&self) -> Option<CrossMatch> {
        self.cross_match
    }

    /// Of two sets, or of the arms of one.
    pub(crate) fn study(&self) -> Option<Study> {
        match (self.assignment(), &self.arms) {
            (Some(found), _) => Some(Study {
                pairs: found.pairs().into(),
                arms: None,
                estimand: self.estimand.unwrap_or_default(),
            }),
            (_, arms) => arms.as_ref().map(|it| Study {
                pairs: it.1.clone(),
                arms: None,
                estimand: Estimand::Ate,
            }),
        }
    }

    /// Of each set, once an estimand is set.
    pub(crate) fn counts(&self) -> Option<[Counts; 2]> {
        Some(self.estimand.and_then(|_| self.study())?.of(self.dataset).ok()?.counts())
    }

    /// Why a row is unpaired, if a condition or a missing value leaves it no partner at all.
    pub fn obstacle(&self, row: usize) -> Option<&str> {
        self.stranded.iter().find(|it| it.rows.binary_search(&row).is_ok()).map(|it| &*it.cause)
    }

    /// The pairs by id, or by row number from 0 if the input has no ids.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = (Cow<'d, str>, Cow<'d, str>)> {
        let other = |row: usize| {
            self.dataset
                .id(self.dataset.rows_of((0, row)).1)
                .map_or_else(|| row.to_string().into(), Cow::Borrowed)
        };
        self.pairs().iter().map(move |&(a, b)| (self.dataset.name(a), other(b)))
    }

    /// The pairs by row. They are sorted, and each has its lower row first. Of two sets, each has the
    /// first set's row first, and rows are counted within their own table.
    pub fn pairs(&self) -> &[Pair] {
        match &self.outcome {
            Outcome::Lightest(matching, _) => matching.pairs(),
            Outcome::Assigned(found, _) => found.pairs(),
            Outcome::Moved(found, ..) => found.pairs(),
            Outcome::Largest { matching, .. } => matching.pairs(),
        }
    }

    /// The distance of each pair. Shapes have none.
    pub fn distances(&self) -> Option<&[f64]> {
        match &self.outcome {
            Outcome::Lightest(matching, _) => Some(matching.distances()),
            Outcome::Assigned(found, _) => Some(found.distances()),
            Outcome::Moved(found, ..) => Some(found.distances()),
            Outcome::Largest { distances, .. } => distances.as_deref(),
        }
    }

    /// The rows that are in no pair, in order. Of two sets, those of the first.
    pub fn unmatched(&self) -> &[usize] {
        match &self.outcome {
            Outcome::Lightest(matching, _) => matching.unmatched(),
            Outcome::Assigned(found, _) => found.unmatched(),
            Outcome::Moved(.., unmatched) => &unmatched[0],
            Outcome::Largest { matching, .. } => matching.unmatched(),
        }
    }

    /// Only for two sets.
    pub(crate) fn unmatched_other(&self) -> Option<&[usize]> {
        let Outcome::Moved(.., unmatched) = &self.outcome else {
            return self.assignment().map(Assignment::unmatched_other);
        };
        Some(&unmatched[1])
    }

    /// The plan, if this is a result of [`Dataset::transport`].
    pub fn transport(&self) -> Option<&Transport> {
        if let Outcome::Moved(found, ..) = &self.outcome { Some(found) } else { None }
    }

    /// The total and its bounds, if this is a result of [`Dataset::solve`] for one set.
    pub fn matching(&self) -> Option<&Matching> {
        if let Outcome::Lightest(matching, _) = &self.outcome { Some(matching) } else { None }
    }

    /// The same for two sets, with the second's unpaired rows.
    pub fn assignment(&self) -> Option<&Assignment> {
        if let Outcome::Assigned(found, _) = &self.outcome { Some(found) } else { None }
    }

    pub(crate) fn figures(&self) -> Option<Figures<'_>> {
        macro_rules! of {
            ($found:ident, $conditions:ident) => {
                Figures {
                    conditions: $conditions,
                    weight: $found.weight(),
                    longest: $found.longest(),
                    lower_bound: $found.lower_bound(),
                    upper_bound: $found.upper_bound(),
                    guarantee: $found.guarantee(),
                    is_optimal: $found.is_optimal(),
                }
            };
        }
        match &self.outcome {
            Outcome::Lightest(found, conditions) => Some(of!(found, conditions)),
            Outcome::Assigned(found, conditions) => Some(of!(found, conditions)),
            Outcome::Moved(found, conditions, _) => Some(of!(found, conditions)),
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
        let within = if let Outcome::Largest { within, .. } = self.outcome { within } else { None };
        let count = self.pairs().len();
        f.write_str(&self.figures().map_or_else(
            || overlap_headline(count, within),
            |it| headline(count, it, self.dataset),
        ))
    }
}

impl Dataset {
    /// What follows a total of its distances, if their unit is known.
    pub(super) fn unit(&self) -> &'static str {
        let is_in_km =
            self.metric() == Some(MetricName::Haversine) && self.options().power.is_none();
        self.streets().map_or(if is_in_km { " km" } else { "" }, |it| it.unit())
    }
}

fn headline(pairs: usize, figures: Figures<'_>, dataset: &Dataset) -> String {
    let conditions = figures.conditions;
    let unit = dataset.unit();
    let longest = match conditions.objective {
        Objective::Total => String::new(),
        Objective::Bottleneck if conditions.maximize => {
            format!(", shortest {}{unit}", readable(figures.lower_bound))
        }
        Objective::Bottleneck => format!(", longest {}{unit}", readable(figures.longest)),
    };
    let (pairs, total) = (counted(pairs, "pair"), readable(figures.weight));
    let status = if figures.is_optimal { "proved optimal" } else { "not proved optimal" };
    format!("{pairs}{longest}, total {total}{unit}, {status}")
}

pub(crate) fn overlap_headline(pairs: usize, within: Option<f64>) -> String {
    let relation =
        within.map_or("of touching shapes".into(), |it| format!("within {}", readable(it)));
    format!("{} {relation}, proved the most possible", counted(pairs, "pair"))
}
