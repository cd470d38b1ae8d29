//! `compare`: every algorithm on one input.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use metric_matching::{Error, Matcher, Matching};
use serde::Serialize;

use super::algorithm::{AlgorithmName, Tuning};
use super::console::Console;
use super::failure::Result;
use super::input::{blame, load};
use super::outputs::OutputOptions;
use super::progress::Spinner;
use super::solve::headline;
use super::source::{Source, check_triangles, with_source};
use super::values;
use crate::io::certificate::Objective;
use crate::io::options::ReadOptions;
use crate::io::report::{Format, Report, optional_number, push_text, readable, write_json};

const EXAMPLES: &str = "\
Examples:
  metric-matching compare towns.csv --polish
  metric-matching compare points.csv --algorithm exact,vaidya --epsilon 0.25 --format json

The gap is the share by which a weight exceeds the optimum. If no run proves the optimum, it is
taken from the best lower bound. The picture shows the lightest matching.";

/// Beyond this many rows, Vaidya's sparse graph may fit its memory budget and still take minutes.
const VAIDYA_QUICK_ROWS: usize = 2000;

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// Any input that `solve` reads; - for standard input
    file: PathBuf,
    /// Run only these [default: all]
    #[arg(long, short, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<AlgorithmName>,
    /// Stop the exact algorithm after about this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    read: ReadOptions,
    #[command(flatten)]
    output: OutputOptions,
}

#[derive(Debug, Serialize)]
struct Comparison {
    points: usize,
    metric: String,
    /// Whether a run proved the optimum, which the bound then is.
    optimal: bool,
    lower_bound: f64,
    algorithms: Vec<Run>,
}

#[derive(Debug, Default, Serialize)]
struct Run {
    algorithm: String,
    weight: Option<f64>,
    gap: Option<f64>,
    guarantee: Option<f64>,
    seconds: f64,
    /// Why there is no result.
    note: Option<String>,
}

impl Compare {
    pub fn run(mut self, console: Console) -> Result<()> {
        if self.algorithm.is_empty() {
            self.algorithm = AlgorithmName::value_variants().into();
        }
        self.tuning.refuse_unused(&self.algorithm)?;
        let outputs = self.output.open(&[&self.file], None)?;
        let mut dataset = load(&self.file, &self.read, console)?;
        check_triangles(&mut dataset, console);
        let figure = outputs.figure(&dataset);
        let mut comparison = Comparison {
            points: dataset.items.len(),
            metric: dataset.items.measure(),
            optimal: false,
            lower_bound: f64::MIN,
            algorithms: Vec::new(),
        };
        let best =
            with_source(&mut dataset, console, |it| self.run_all(it, &mut comparison, console))
                .map_err(|error| blame(error, &self.file, &dataset))?;
        comparison.measure_gaps(&best);

        let is_for_eyes = self.output.is_default() && io::stdout().is_terminal();
        outputs.result.write(|out| match outputs.format {
            Format::Json => write_json(&comparison, out),
            Format::Csv if is_for_eyes => comparison.write_aligned(out),
            Format::Csv => comparison.write_csv(out),
        })?;
        let (metric, total) = (&comparison.metric, Objective::Total);
        let report = Report::of_matching(&best, "compare", metric, total, dataset.ids.as_ref());
        outputs.draw(figure, &report, &headline(&best, metric, total))?;
        let base = if comparison.optimal { "the optimum" } else { "the best lower bound" };
        console.say(format_args!("gaps are from {base}, {}", readable(comparison.lower_bound)));
        Ok(())
    }

    /// Returns the lightest matching. It is an error if every algorithm refuses.
    fn run_all(
        &self,
        source: &Source<'_>,
        comparison: &mut Comparison,
        console: Console,
    ) -> metric_matching::Result<Matching> {
        let mut best = Err(Error::Unsupported("no algorithm was named".into()));
        let is_large = matches!(source, Source::Space(space) if space.len() > VAIDYA_QUICK_ROWS);
        for (name, algorithm, matcher) in self.matchers() {
            if is_large && matches!(name, AlgorithmName::Vaidya | AlgorithmName::VaidyaHypergreedy)
            {
                console.note(format_args!(
                    "running {algorithm}, which can take many minutes on this many rows; \
                     to skip it, name the others with --algorithm"
                ));
            }
            let _spinner = Spinner::start(console, &algorithm);
            let started = Instant::now();
            let outcome = source.solve(&matcher);
            let mut run =
                Run { algorithm, seconds: started.elapsed().as_secs_f64(), ..Run::default() };
            match outcome {
                Ok(matching) => {
                    (run.weight, run.guarantee) = (Some(matching.weight()), matching.guarantee());
                    comparison.optimal |= matching.is_optimal();
                    comparison.lower_bound = comparison.lower_bound.max(matching.lower_bound());
                    if !best.as_ref().is_ok_and(|it: &Matching| it.weight() <= matching.weight()) {
                        best = Ok(matching);
                    }
                }
                Err(refusal @ (Error::Unsupported(_) | Error::TooLarge { .. })) => {
                    run.note = Some(refusal.to_string());
                    best = best.map_err(|_| refusal);
                }
                Err(error) => return Err(error),
            }
            comparison.algorithms.push(run);
        }
        best
    }

    /// Under `--polish`, each approximation runs both without and with it.
    fn matchers(&self) -> Vec<(AlgorithmName, String, Matcher<'static>)> {
        let mut matchers = Vec::new();
        for &name in &self.algorithm {
            let algorithm = self.tuning.algorithm(name);
            let mut matcher = Matcher::new().algorithm(algorithm);
            if let (AlgorithmName::Exact, Some(limit)) = (name, self.time_limit) {
                matcher = matcher.time_limit(limit);
            }
            matchers.push((name, algorithm.name().into(), matcher.clone()));
            if self.tuning.polish && name != AlgorithmName::Exact {
                matchers.push((name, format!("{}+polish", algorithm.name()), matcher.polish(true)));
            }
        }
        matchers
    }
}

impl Comparison {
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

    fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "algorithm,weight,gap,guarantee,seconds,note")?;
        for run in &self.algorithms {
            let numbers = [run.weight, run.gap, run.guarantee].map(optional_number).join(",");
            let mut line = format!("{},{numbers},{:.4},", run.algorithm, run.seconds).into_bytes();
            push_text(run.note.as_deref().unwrap_or_default(), &mut line);
            line.push(b'\n');
            out.write_all(&line)?;
        }
        Ok(())
    }

    fn write_aligned(&self, out: &mut impl Write) -> io::Result<()> {
        let mut line = |[name, weight, gap, guarantee, seconds]: [&str; 5]| {
            writeln!(out, "{name:<25}{weight:>16}{gap:>10}{guarantee:>12}{seconds:>10}")
        };
        line(["algorithm", "weight", "gap", "guarantee", "seconds"])?;
        let shown = |value: Option<f64>, show: fn(f64) -> String| value.map_or("-".into(), show);
        for run in &self.algorithms {
            line([
                &run.algorithm,
                &shown(run.weight, readable),
                &shown(run.gap, |gap| format!("{:.2}%", 100.0 * gap)),
                &shown(run.guarantee, |factor| format!("{factor:.2}")),
                &format!("{:.3}", run.seconds),
            ])?;
        }
        let mut refusals =
            self.algorithms.iter().filter_map(|it| Some((&it.algorithm, it.note.as_ref()?)));
        refusals.try_for_each(|(name, note)| writeln!(out, "{name} did not run: {note}"))
    }
}
