//! Several algorithms on one dataset.

use std::time::Instant;

use serde::Serialize;

use super::conditions::Conditions;
use super::pairing::{Outcome, Pairing};
use crate::data::dataset::Dataset;
use crate::data::message::{Notices, Result};
use crate::problem::Source;
use crate::{Error, Matcher, Matching};

/// Its fields are those of the JSON object.
#[derive(Debug, Serialize)]
pub(crate) struct Comparison {
    points: usize,
    metric: String,
    /// Whether a run proved the optimum, which the bound then is.
    pub(crate) optimal: bool,
    pub(crate) lower_bound: f64,
    pub(crate) algorithms: Vec<Run>,
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct Run {
    pub(crate) algorithm: String,
    pub(crate) weight: Option<f64>,
    pub(crate) gap: Option<f64>,
    pub(crate) guarantee: Option<f64>,
    pub(crate) seconds: f64,
    /// Why there is no result.
    pub(crate) note: Option<String>,
}

impl Dataset {
    /// Runs each named matcher, and returns the lightest pairing too. It is an error if all refuse.
    ///
    /// `announce` is called before each run.
    pub(crate) fn compare(
        &self,
        matchers: &[(String, Matcher<'_>)],
        announce: impl Fn(&str, &Matcher<'_>),
    ) -> Result<(Comparison, Pairing<'_>)> {
        let mut comparison = Comparison {
            points: self.len(),
            metric: self.kind.measure(),
            optimal: false,
            lower_bound: f64::MIN,
            algorithms: Vec::new(),
        };
        let mut notices = Notices::default();
        let seed = self.options().seed.unwrap_or(0);
        let best = self
            .with_source(true, &mut notices, |it| comparison.run_all(it, matchers, seed, announce));
        let best = best.map_err(|error| self.locate(error))?;
        comparison.measure_gaps(&best);
        let outcome = Outcome::Lightest(self.kept.spread(best), Conditions::default());
        Ok((comparison, Pairing::new(self, "compare", outcome, notices)))
    }
}

impl Comparison {
    fn run_all(
        &mut self,
        source: Source<'_>,
        matchers: &[(String, Matcher<'_>)],
        seed: u64,
        announce: impl Fn(&str, &Matcher<'_>),
    ) -> crate::Result<Matching> {
        let mut best = Err(Error::Unsupported("no algorithm was named".into()));
        for (name, matcher) in matchers {
            announce(name, matcher);
            let started = Instant::now();
            let outcome = matcher.clone().reseeded(seed).run(source);
            let seconds = started.elapsed().as_secs_f64();
            let mut run = Run { algorithm: name.clone(), seconds, ..Run::default() };
            match outcome {
                Ok(matching) => {
                    (run.weight, run.guarantee) = (Some(matching.weight()), matching.guarantee());
                    self.optimal |= matching.is_optimal();
                    self.lower_bound = self.lower_bound.max(matching.lower_bound());
                    // Beside a huge pair, two totals may be one float although only one is optimal.
                    let rank = |it: &Matching| (it.weight(), !it.is_optimal());
                    if !best.as_ref().is_ok_and(|it| rank(it) <= rank(&matching)) {
                        best = Ok(matching);
                    }
                }
                Err(refusal @ (Error::Unsupported(_) | Error::TooLarge { .. })) => {
                    run.note = Some(refusal.to_string());
                    best = best.map_err(|_| refusal);
                }
                Err(error) => return Err(error),
            }
            self.algorithms.push(run);
        }
        best
    }

    fn measure_gaps(&mut self, best: &Matching) {
        if self.optimal {
            self.lower_bound = best.weight();
        }
        let base = self.lower_bound;
        let gap = |weight: f64| if weight <= base { 0.0 } else { (weight - base) / base.abs() };
        for run in &mut self.algorithms {
            run.gap = run.weight.map(gap).filter(|gap| gap.is_finite());
        }
    }
}
