//! The conditions and controls of the exact solvers, which `solve` and `assign` share.

use std::time::Duration;

use super::failure::{Failure, Result};
use super::front_end::{FrontEnd, Work};
use super::input::Input;

use crate::approx::Algorithm;
use crate::data::conditions::Conditions;
use crate::data::items::Items;
use crate::data::{Dataset, Pairing, ReadOptions};
use crate::io::forbid;
use crate::{Matcher, Objective};

/// Up to this many rows, quadratic time is a few seconds at most.
const MAXIMIZE_QUICK_ROWS: usize = 2000;

/// Each is as the method of [`Matcher`] with its name. Conditions on columns are in [`ReadOptions`].
#[derive(Debug, Default)]
#[expect(missing_docs, reason = "the matcher's methods define them")]
pub struct Exact {
    pub leave_out: usize,
    pub max_distance: Option<f64>,
    pub forbid: Vec<Forbidden>,
    /// The two columns of a history that hold ids.
    pub forbid_columns: Vec<String>,
    pub unpaired_cost: Option<f64>,
    pub maximize: bool,
    pub objective: Objective,
    pub gap: Option<f64>,
    pub time_limit: Option<Duration>,
}

/// Pairs that must not meet.
#[derive(Debug)]
pub enum Forbidden {
    /// A history or an earlier result.
    File(Input),
    /// Pairs of ids, or of rows if the input has no ids.
    Ids(Vec<[String; 2]>),
    /// The same for whole numbers, which are also rows if no id is a number.
    Numbers(Vec<[i64; 2]>),
}

impl Forbidden {
    pub(super) fn input(&self) -> Option<&Input> {
        if let Self::File(input) = self { Some(input) } else { None }
    }
}

impl Exact {
    pub(super) fn check(&self) -> Result<()> {
        if self.unpaired_cost.is_some() && self.objective == Objective::Bottleneck {
            return Err(Failure::usage(
                "`unpaired_cost` adds to the total, so it cannot go with `objective bottleneck`",
            ));
        } else if !self.forbid_columns.is_empty() && self.forbid.is_empty() {
            return Err(Failure::usage("`forbid_columns` needs `forbid`"));
        }
        Ok(())
    }

    pub(super) fn read_forbidden(
        &mut self,
        dataset: &mut Dataset,
        reading: &ReadOptions,
        user: &dyn FrontEnd,
    ) -> Result<()> {
        for forbidden in self.forbid.drain(..) {
            let told = dataset.notices().len();
            match forbidden {
                Forbidden::File(input) => {
                    let encoding = input.path().and(reading.encoding.clone());
                    let history = ReadOptions { encoding, ..ReadOptions::new() };
                    forbid::read(input.open()?, &history.columns(&self.forbid_columns), dataset)?
                }
                Forbidden::Ids(pairs) => forbid::read_ids(&pairs, dataset)?,
                Forbidden::Numbers(pairs) => forbid::read_numbers(&pairs, dataset)?,
            }
            user.tell_all(&dataset.notices()[told..]);
        }
        Ok(())
    }

    fn impose<'a>(&self, matcher: Matcher<'a>) -> Matcher<'a> {
        let mut matcher = matcher
            .objective(self.objective)
            .leave_out(self.leave_out)
            .maximize(self.maximize)
            .gap(self.gap.unwrap_or(0.0));
        if let Some(distance) = self.max_distance {
            matcher = matcher.max_distance(distance);
        }
        if let Some(cost) = self.unpaired_cost {
            matcher = matcher.unpaired_cost(cost);
        }
        match self.time_limit {
            Some(limit) => matcher.time_limit(limit),
            None => matcher,
        }
    }

    /// The pairing, and the seconds that it took.
    pub(super) fn solve<'d>(
        &self,
        matcher: Matcher<'_>,
        dataset: &'d Dataset,
        user: &dyn FrontEnd,
    ) -> Result<(Pairing<'d>, f64)> {
        let mut matcher = self.impose(matcher).on_progress(|it| user.advance(it));
        if let Some(text) = Conditions::new(&matcher, dataset).describe(dataset) {
            user.say(&format!("conditions: {text}"));
        }
        if self.maximize
            && dataset.len() > MAXIMIZE_QUICK_ROWS
            && !matches!(dataset.items, Items::Graph { .. } | Items::Costs(_))
        {
            let option = user.spell("maximize", None);
            user.tell(
                &format!("{option} examines all pairs many times, so its time grows as n²"),
                false,
            );
        }
        // Pairs along a network have no best so far.
        let is_exact = matcher.algorithm == Algorithm::Exact && dataset.streets().is_none();
        if is_exact {
            matcher = matcher.cancel_when(|| user.is_interrupted());
        }
        let (pairing, seconds) =
            user.timed(Work { activity: "solving", is_exact }, || dataset.solve(&matcher));
        let mut pairing = pairing?;
        if (user.is_interrupted() || self.time_limit.is_some_and(|it| seconds >= it.as_secs_f64()))
            && pairing.figures().is_some_and(|it| !it.is_optimal)
        {
            let cause = if user.is_interrupted() { "interrupted" } else { "stopped early" };
            pairing.notices.warn(format!("{cause}: this is the best matching so far"));
        }
        Ok((pairing, seconds))
    }
}
