//! `solve`: pair everything at the least total distance.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use super::algorithm::{AlgorithmName, Tuning};
use super::console::Console;
use super::failure::{Failure, Result};
use super::input::{load, refuse_reading_stdin_twice};
use super::outputs::OutputOptions;
use super::progress::{Spinner, catch_interrupt, is_interrupted};
use super::reading::ReadFlags;
use super::values;
use crate::data::conditions::Conditions;
use crate::data::items::Items;
use crate::data::phrases::{counted, listed, readable};
use crate::data::{Dataset, Pairing, ReadOptions};
use crate::{Matcher, Matching};

const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --svg towns.svg
  metric-matching solve trial.csv --metric mahalanobis --id patient --group site --leave-out 4
  metric-matching solve trial.csv --metric gower --apart family --caliper age=5 --arms 2024
  metric-matching solve staff.csv --forbid last-round.csv -o this-round.csv
  metric-matching solve words.txt --metric levenshtein --format json
  metric-matching solve points.npy --algorithm node-reduction --polish

Ctrl-C stops the exact algorithm and writes its best matching so far.";

/// Up to this many rows, quadratic time is a few seconds at most.
const MAXIMIZE_QUICK_ROWS: usize = 2000;

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    /// A table, workbook, distance matrix, edge list, GeoJSON, TSPLIB or .npy file; - for stdin
    file: PathBuf,
    /// How to find the pairs
    #[arg(long, short, default_value = "exact")]
    algorithm: AlgorithmName,
    /// For a paired trial: add a column that puts each pair's rows in two arms at random
    #[arg(long, value_name = "SEED")]
    arms: Option<u64>,
    #[command(flatten)]
    exact: ExactOptions,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    output: OutputOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Exact algorithm")]
struct ExactOptions {
    /// Leave the best K rows unpaired
    #[arg(long, value_name = "K", default_value_t = 0, hide_default_value = true)]
    leave_out: usize,
    /// Allow only pairs within R: as many as possible, and of those the least total
    #[arg(long, value_name = "R", value_parser = values::non_negative, allow_negative_numbers = true)]
    max_distance: Option<f64>,
    /// Pairs that must not meet: a history, an earlier result, or two ids a line
    /// (row numbers from 0 if there are no ids)
    #[arg(long, value_name = "FILE")]
    forbid: Vec<PathBuf>,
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
    certificate: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Objective {
    /// The sum of the pairs' distances
    Total,
    /// The longest pair, and then the sum
    Bottleneck,
}

impl ExactOptions {
    fn refuse_for(&self, algorithm: &str) -> Result<()> {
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
        options.iter().find(|(_, is_set)| *is_set).map_or(Ok(()), |(flag, _)| {
            Err(Failure::Usage(format!("{algorithm} cannot honour {flag}; --algorithm exact can")))
        })
    }
}

impl Solve {
    pub fn run(self, console: Console) -> Result<()> {
        let algorithm = self.tuning.algorithm(self.algorithm);
        self.tuning.refuse_unused(&[self.algorithm])?;
        if self.algorithm != AlgorithmName::Exact {
            self.exact.refuse_for(algorithm.name())?;
        }
        if self.exact.unpaired_cost.is_some() && self.exact.objective == Objective::Bottleneck {
            return Err(Failure::Usage(
                "--unpaired-cost adds to the total, so it cannot go with --objective bottleneck"
                    .into(),
            ));
        }
        let inputs: Vec<&Path> =
            [&self.file].into_iter().chain(&self.exact.forbid).map(AsRef::as_ref).collect();
        refuse_reading_stdin_twice(&inputs)?;
        let outputs = self.output.open(&inputs, self.exact.certificate.as_deref())?;

        let (apart, calipers) = (self.exact.apart.clone(), self.exact.caliper.clone());
        let options = ReadOptions { apart, calipers, ..self.read.options() };
        let options = self.exact.group.iter().fold(options, ReadOptions::group);
        let mut dataset = load(&self.file, &options, console)?;
        outputs.check(&dataset)?;
        let history = ReadOptions { encoding: options.encoding, ..ReadOptions::new() }
            .columns(&self.exact.forbid_columns);
        for path in &self.exact.forbid {
            let told = dataset.notices().len();
            crate::io::read_forbidden(path, &history, &mut dataset)?;
            console.tell(&dataset.notices()[told..]);
        }
        let started = Instant::now();
        let mut pairing = self.solve(&dataset, console)?;
        let seconds = started.elapsed().as_secs_f64();
        if let Some(seed) = self.arms {
            pairing = pairing.with_arms(seed);
        }
        let is_stopped = is_interrupted() || self.exact.time_limit.is_some();
        if is_stopped && pairing.matching().is_some_and(|it| !it.is_optimal()) {
            let cause = if is_interrupted() { "interrupted" } else { "stopped early" };
            pairing.notices.warn(format!("{cause}: this is the best matching so far"));
        }

        outputs.write(&pairing)?;
        console.say(format_args!("{}: {pairing} ({seconds:.2} s)", algorithm.name()));
        pairing
            .matching()
            .into_iter()
            .for_each(|matching| explain(matching, self.exact.maximize, console));
        console.list_unpaired(&pairing);
        console.tell(pairing.notices());
        Ok(())
    }

    fn matcher<'a>(&self) -> Matcher<'a> {
        let objective = match self.exact.objective {
            Objective::Total => crate::Objective::Total,
            Objective::Bottleneck => crate::Objective::Bottleneck,
        };
        let mut matcher = Matcher::new()
            .algorithm(self.tuning.algorithm(self.algorithm))
            .polish(self.tuning.polish)
            .objective(objective)
            .leave_out(self.exact.leave_out)
            .maximize(self.exact.maximize)
            .gap(self.exact.gap.unwrap_or(0.0))
            .certify(self.exact.certificate.is_some());
        if let Some(distance) = self.exact.max_distance {
            matcher = matcher.max_distance(distance);
        }
        if let Some(cost) = self.exact.unpaired_cost {
            matcher = matcher.unpaired_cost(cost);
        }
        match self.exact.time_limit {
            Some(limit) => matcher.time_limit(limit),
            None => matcher,
        }
    }

    fn solve<'d>(&self, dataset: &'d Dataset, console: Console) -> Result<Pairing<'d>> {
        if let Some(text) = Conditions::new(&self.matcher(), dataset).describe(dataset) {
            console.say(format_args!("conditions: {text}"));
        }
        if self.exact.maximize
            && dataset.len() > MAXIMIZE_QUICK_ROWS
            && !matches!(dataset.items, Items::Graph { .. })
        {
            console.note("--maximize examines all pairs many times, so its time grows as n²");
        }
        let spinner = Spinner::start(console, "solving");
        let matcher = if self.algorithm == AlgorithmName::Exact {
            catch_interrupt();
            self.matcher().cancel_when(is_interrupted).on_progress(|it| spinner.show_rounds(it))
        } else {
            self.matcher().on_progress(|it| spinner.show_pairs(it))
        };
        Ok(dataset.solve(&matcher)?)
    }
}

fn explain(matching: &Matching, is_maximum: bool, console: Console) {
    if !matching.is_optimal() {
        let factor = matching.guarantee().map_or("no factor is guaranteed".into(), |factor| {
            format!("guaranteed within {} times the optimum", readable(factor))
        });
        let (side, bound) = if is_maximum {
            ("upper", matching.upper_bound())
        } else {
            ("lower", matching.lower_bound())
        };
        console.say(format_args!("{side} bound {}; {factor}", readable(bound)));
    }
    if !matching.levels().is_empty() {
        let sizes = matching.levels().iter().map(|level| match (level.is_exact, level.rounds) {
            (true, _) => format!("{} exactly", level.size),
            (false, 0) => level.size.to_string(),
            (false, rounds) => format!("{} in {}", level.size, counted(rounds, "round")),
        });
        console.say(format_args!("levels: {}", listed(sizes)));
    }
}
