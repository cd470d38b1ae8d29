//! The conditions and controls of the exact solvers, which `solve` and `assign` share.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::console::Console;
use super::failure::{Failure, Result};
use super::progress::{Spinner, catch_interrupt, is_interrupted};
use super::values;
use crate::Matcher;
use crate::approx::Algorithm;
use crate::data::conditions::Conditions;
use crate::data::items::Items;
use crate::data::{Dataset, Pairing, ReadOptions};

/// Up to this many rows, quadratic time is a few seconds at most.
const MAXIMIZE_QUICK_ROWS: usize = 2000;

#[derive(Debug, Args)]
#[command(next_help_heading = "Exact algorithm")]
pub struct ExactOptions {
    /// Leave the best K rows unpaired; of two sets, make K fewer pairs
    #[arg(long, value_name = "K", default_value_t = 0, hide_default_value = true)]
    leave_out: usize,
    /// Allow only pairs within R: as many as possible, and of those the least total
    #[arg(long, value_name = "R", value_parser = values::non_negative, allow_negative_numbers = true)]
    max_distance: Option<f64>,
    /// Pairs that must not meet: a history, an earlier result, or two ids a line
    /// (row numbers from 0 if there are no ids)
    #[arg(long, value_name = "FILE")]
    pub forbid: Vec<PathBuf>,
    /// The two columns of a --forbid file that hold ids [default: detected]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "forbid")]
    forbid_columns: Vec<String>,
    /// Pair only rows that agree in these columns
    #[arg(long, value_name = "A,B")]
    group: Vec<String>,
    /// Pair only rows that differ in this column; repeatable
    #[arg(long, value_name = "COLUMN")]
    apart: Vec<String>,
    /// Pair only rows whose numbers in this column are at most R apart; repeatable
    #[arg(long, value_name = "COLUMN=R", value_delimiter = ',', value_parser = values::column_and_number)]
    caliper: Vec<(String, f64)>,
    /// Add C to the total for each unpaired row, instead of making the most pairs
    #[arg(long, value_name = "C", value_parser = values::non_negative, allow_negative_numbers = true)]
    unpaired_cost: Option<f64>,
    /// Make the objective greatest; except on an edge list, the time grows as n²
    #[arg(long)]
    maximize: bool,
    /// What to make least
    #[arg(long, default_value = "total")]
    objective: Objective,
    /// Stop once proved within this fraction of the optimum: 0.01 for 1%
    #[arg(long, value_name = "FRACTION", value_parser = values::non_negative, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Stop solving after about this long, with a proved bound
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Also write a proof, which `verify` checks
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Objective {
    /// The sum of the pairs' distances
    Total,
    /// The longest pair, and then the sum
    Bottleneck,
}

impl ExactOptions {
    /// The first of these flags that is given. The last is `--certificate`.
    fn first_given(&self) -> Option<&'static str> {
        let options = [
            ("--leave-out", self.leave_out > 0),
            ("--max-distance", self.max_distance.is_some()),
            ("--forbid", !self.forbid.is_empty()),
            ("--group", !self.group.is_empty()),
            ("--apart", !self.apart.is_empty()),
            ("--caliper", !self.caliper.is_empty()),
            ("--unpaired-cost", self.unpaired_cost.is_some()),
            ("--maximize", self.maximize),
            ("--objective bottleneck", self.objective != Objective::Total),
            ("--gap", self.gap.is_some()),
            ("--time-limit", self.time_limit.is_some()),
            ("--certificate", self.certificate.is_some()),
        ];
        options.iter().find(|it| it.1).map(|it| it.0)
    }

    pub fn refuse_for(&self, algorithm: &str) -> Result<()> {
        self.first_given().map_or(Ok(()), |flag| {
            Err(Failure::Usage(format!("{algorithm} cannot honour {flag}; --algorithm exact can")))
        })
    }

    pub fn refuse_conditions(&self, cause: &str) -> Result<()> {
        let given = self.first_given().filter(|&it| it != "--certificate");
        given.map_or(Ok(()), |flag| Err(Failure::Usage(format!("{cause} cannot go with {flag}"))))
    }

    pub fn check(&self) -> Result<()> {
        if self.unpaired_cost.is_some() && self.objective == Objective::Bottleneck {
            return Err(Failure::Usage(
                "--unpaired-cost adds to the total, so it cannot go with --objective bottleneck"
                    .into(),
            ));
        }
        Ok(())
    }

    /// Adds the conditions that are read from columns.
    pub fn reading(&self, options: ReadOptions) -> ReadOptions {
        let options =
            ReadOptions { apart: self.apart.clone(), calipers: self.caliper.clone(), ..options };
        self.group.iter().fold(options, ReadOptions::group)
    }

    pub fn read_forbidden(
        &self,
        dataset: &mut Dataset,
        encoding: Option<String>,
        console: Console,
    ) -> Result<()> {
        let history = ReadOptions { encoding, ..ReadOptions::new() }.columns(&self.forbid_columns);
        for path in &self.forbid {
            let told = dataset.notices().len();
            crate::io::read_forbidden(path, &history, dataset)?;
            console.tell(&dataset.notices()[told..]);
        }
        Ok(())
    }

    fn impose<'a>(&self, matcher: Matcher<'a>) -> Matcher<'a> {
        let objective = match self.objective {
            Objective::Total => crate::Objective::Total,
            Objective::Bottleneck => crate::Objective::Bottleneck,
        };
        let mut matcher = matcher
            .objective(objective)
            .leave_out(self.leave_out)
            .maximize(self.maximize)
            .gap(self.gap.unwrap_or(0.0))
            .certify(self.certificate.is_some());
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
    pub fn solve<'d>(
        &self,
        matcher: Matcher<'_>,
        dataset: &'d Dataset,
        console: Console,
    ) -> Result<(Pairing<'d>, f64)> {
        let matcher = self.impose(matcher);
        if let Some(text) = Conditions::new(&matcher, dataset).describe(dataset) {
            console.say(format_args!("conditions: {text}"));
        }
        if self.maximize
            && dataset.len() > MAXIMIZE_QUICK_ROWS
            && !matches!(dataset.items, Items::Graph { .. } | Items::Costs(_))
        {
            console.note("--maximize examines all pairs many times, so its time grows as n²");
        }
        let (spinner, started) = (Spinner::start(console, "solving"), Instant::now());
        let matcher = if matcher.algorithm == Algorithm::Exact {
            catch_interrupt();
            matcher.cancel_when(is_interrupted).on_progress(|it| spinner.show_rounds(it))
        } else {
            matcher.on_progress(|it| spinner.show_pairs(it))
        };
        let mut pairing = dataset.solve(&matcher)?;
        if (is_interrupted() || self.time_limit.is_some())
            && pairing.figures().is_some_and(|it| !it.is_optimal)
        {
            let cause = if is_interrupted() { "interrupted" } else { "stopped early" };
            pairing.notices.warn(format!("{cause}: this is the best matching so far"));
        }
        Ok((pairing, started.elapsed().as_secs_f64()))
    }
}
