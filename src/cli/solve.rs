//! `solve`: pair everything at the least total distance.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;
use metric_matching::Matching;

use super::algorithm::{AlgorithmName, Tuning};
use super::console::Console;
use super::failure::{Failure, Result};
use super::input::{blame, load, load_text, refuse_reading_stdin_twice};
use super::outputs::OutputOptions;
use super::progress::{Spinner, catch_interrupt, is_interrupted};
use super::source::{check_triangles, matcher, with_source};
use super::values;
use crate::io::certificate::{CertificateFile, Claim, Conditions, Input, Objective};
use crate::io::dataset::Dataset;
use crate::io::error::{InputError, counted, listed};
use crate::io::forbid;
use crate::io::options::ReadOptions;
use crate::io::report::{Report, readable};

const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --svg towns.svg
  metric-matching solve trial.csv --metric mahalanobis --id patient --group site --leave-out 4
  metric-matching solve staff.csv --forbid last-round.csv -o this-round.csv
  metric-matching solve words.txt --metric levenshtein --format json
  metric-matching solve points.npy --algorithm node-reduction --polish

Ctrl-C stops the exact algorithm and writes its best matching so far.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    /// A table, distance matrix, edge list, TSPLIB file, .npy array or list of texts; - for stdin
    file: PathBuf,
    /// How to find the pairs
    #[arg(long, short, default_value = "exact")]
    algorithm: AlgorithmName,
    #[command(flatten)]
    exact: ExactOptions,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    read: ReadOptions,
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
    /// Pairs that must not meet: two ids a line, or two row numbers from 0 if there are no ids
    #[arg(long, value_name = "FILE")]
    forbid: Vec<PathBuf>,
    /// Pair only rows that agree in this column
    #[arg(long, value_name = "COLUMN")]
    group: Option<String>,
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

impl ExactOptions {
    fn refuse_for(&self, algorithm: &str) -> Result<()> {
        let options = [
            ("--leave-out", self.leave_out > 0),
            ("--max-distance", self.max_distance.is_some()),
            ("--forbid", !self.forbid.is_empty()),
            ("--group", self.group.is_some()),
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
    pub fn run(mut self, console: Console) -> Result<()> {
        let algorithm = self.tuning.algorithm(self.algorithm);
        self.tuning.refuse_unused(&[self.algorithm])?;
        if self.algorithm != AlgorithmName::Exact {
            self.exact.refuse_for(algorithm.name())?;
        }
        self.read.group = self.exact.group.clone();
        let inputs: Vec<&Path> =
            [&self.file].into_iter().chain(&self.exact.forbid).map(AsRef::as_ref).collect();
        refuse_reading_stdin_twice(&inputs)?;
        let outputs = self.output.open(&inputs, self.exact.certificate.as_deref())?;

        let mut dataset = load(&self.file, &self.read, console)?;
        if self.algorithm != AlgorithmName::Exact {
            check_triangles(&mut dataset, console);
        }
        let conditions = self.conditions(&dataset, console)?;
        let (figure, metric) = (outputs.figure(&dataset), dataset.items.measure());
        let input = self.exact.certificate.as_ref().map(|_| Input::new(&dataset, &self.read));
        let started = Instant::now();
        let matching = self.solve(&mut dataset, &conditions, console)?;
        let seconds = started.elapsed().as_secs_f64();

        let ids = dataset.ids.as_ref();
        let report =
            Report::of_matching(&matching, algorithm.name(), &metric, conditions.objective, ids);
        let title = headline(&matching, &metric, conditions.objective);
        outputs.write_report(&report)?;
        outputs.draw(figure, &report, &title)?;
        outputs.write_certificate(input.zip(matching.certificate()).map(|(input, duals)| {
            let claim = Claim::Solve {
                conditions,
                weight: matching.weight(),
                lower_bound: matching.lower_bound(),
                optimal: matching.is_optimal(),
                duals: Box::new(duals.clone()),
            };
            CertificateFile::new(input, matching.pairs().into(), claim)
        }))?;
        console.say(format_args!("{}: {title} ({seconds:.2} s)", algorithm.name()));
        self.explain(&matching, &report, console);
        Ok(())
    }

    fn conditions(&self, dataset: &Dataset, console: Console) -> Result<Conditions> {
        let ExactOptions { objective, leave_out, max_distance, .. } = self.exact;
        if leave_out > dataset.items.len() {
            let rows = counted(dataset.items.len(), "row");
            let error = InputError::new(format!("cannot leave out {leave_out} of {rows}"));
            return Err(Failure::input(&self.file, error));
        }
        let mut conditions = Conditions { objective, leave_out, max_distance, forbid: Vec::new() };
        for path in &self.exact.forbid {
            let (text, mut notes) =
                (load_text(path, self.read.encoding.as_deref(), console)?, Vec::new());
            let pairs = forbid::read(&text, dataset, &mut notes);
            notes.iter().for_each(|note| console.note(note));
            conditions.forbid.extend(pairs.map_err(|error| Failure::input(path, error))?);
        }
        conditions.forbid.sort_unstable();
        conditions.forbid.dedup();
        if let Some(text) = conditions.describe(dataset) {
            console.say(format_args!("conditions: {text}"));
        }
        Ok(conditions)
    }

    fn solve(
        &self,
        dataset: &mut Dataset,
        conditions: &Conditions,
        console: Console,
    ) -> Result<Matching> {
        let matcher = matcher(conditions, dataset)
            .algorithm(self.tuning.algorithm(self.algorithm))
            .polish(self.tuning.polish)
            .gap(self.exact.gap.unwrap_or(0.0))
            .certify(self.exact.certificate.is_some());
        let outcome = with_source(dataset, console, |source| {
            let spinner = Spinner::start(console, "solving");
            let mut matcher = matcher.on_progress(|progress| spinner.show(progress));
            if let Some(limit) = self.exact.time_limit {
                matcher = matcher.time_limit(limit);
            }
            if self.algorithm == AlgorithmName::Exact {
                catch_interrupt();
                matcher = matcher.cancel_when(is_interrupted);
            }
            source.solve(&matcher)
        });
        outcome.map_err(|error| blame(error, &self.file, dataset))
    }

    fn explain(&self, matching: &Matching, report: &Report<'_>, console: Console) {
        if !matching.is_optimal() {
            let factor = matching.guarantee().map_or("no factor is guaranteed".into(), |factor| {
                format!("guaranteed within {} times the optimum", readable(factor))
            });
            console.say(format_args!("lower bound {}; {factor}", readable(matching.lower_bound())));
        }
        if !matching.levels().is_empty() {
            let sizes =
                matching.levels().iter().map(|level| match (level.is_exact, level.rounds) {
                    (true, _) => format!("{} exactly", level.size),
                    (false, 0) => level.size.to_string(),
                    (false, rounds) => format!("{} in {}", level.size, counted(rounds, "round")),
                });
            console.say(format_args!("levels: {}", listed(sizes)));
        }
        if let Some(unpaired) = report.describe_unpaired() {
            console.say(unpaired);
        }
        let kept = report.points - self.exact.leave_out;
        let missing = kept / 2 - matching.pairs().len();
        let is_cut_short =
            !matching.is_optimal() && (is_interrupted() || self.exact.time_limit.is_some());
        if missing > 0 {
            let cause = match matching.guarantee() {
                Some(_) => "the allowed pairs hold no more",
                None => "more may be possible",
            };
            console.warn(format_args!(
                "the pairing is {} short of complete: {cause}",
                counted(missing, "pair")
            ));
        } else if kept % 2 == 1 && self.exact.leave_out > 0 {
            let count = self.exact.leave_out;
            console.note(format_args!(
                "leaving out {count} leaves an odd count, so one more is unpaired"
            ));
        } else if kept % 2 == 1 {
            console.note("the count is odd, so one row is unpaired");
        }
        if is_cut_short {
            let cause = if is_interrupted() { "interrupted" } else { "stopped early" };
            console.warn(format_args!("{cause}: this is the best matching so far"));
        }
    }
}

/// One line on a result, for the summary and the picture.
pub fn headline(matching: &Matching, metric: &str, objective: Objective) -> String {
    let unit = if metric == "haversine" { " km" } else { "" };
    let longest = match objective {
        Objective::Total => String::new(),
        Objective::Bottleneck => format!(", longest {}{unit}", readable(matching.longest())),
    };
    let (pairs, total) = (counted(matching.pairs().len(), "pair"), readable(matching.weight()));
    let status = if matching.is_optimal() { "proved optimal" } else { "not proved optimal" };
    format!("{pairs}{longest}, total {total}{unit}, {status}")
}
