//! `compare`: every algorithm on one input.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use serde::Serialize;

use super::algorithm::{AlgorithmName, Tuning};
use super::console::{Console, as_flag};
use super::failure::Result;
use super::input::load;
use super::outputs::OutputOptions;
use super::progress::Spinner;
use super::reading::ReadFlags;
use super::values;
use crate::Matcher;
use crate::approx::Algorithm;
use crate::data::Format;
use crate::data::MetricName;
use crate::data::comparison::Comparison;
use crate::data::items::Items;
use crate::data::phrases::readable;
use crate::io::report::{optional_number, push_text, warnings, write_json};

const EXAMPLES: &str = "\
Examples:
  metric-matching compare towns.csv --polish
  metric-matching compare points.csv --algorithm exact,vaidya --epsilon 0.25 --format json

The gap is the share by which a weight exceeds the optimum. If no run proves the optimum, it is
taken from the best lower bound. The picture shows the lightest matching.";

/// Beyond this many rows, Vaidya's sparse graph may fit its memory budget and still take minutes,
/// unless they are points in the plane.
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
    read: ReadFlags,
    #[command(flatten)]
    output: OutputOptions,
}

#[derive(Debug, Serialize)]
struct Fields<'a> {
    #[serde(flatten)]
    comparison: &'a Comparison,
    warnings: Vec<String>,
}

impl Compare {
    pub fn run(mut self, console: Console) -> Result<()> {
        if self.algorithm.is_empty() {
            self.algorithm = AlgorithmName::value_variants().into();
        }
        self.tuning.refuse_unused(&self.algorithm)?;
        let outputs = self.output.open_for_figures(&[&self.file])?;
        let dataset = load(&self.file, &self.read.options(), console)?;
        let is_graph = matches!(dataset.items, Items::Graph { .. } | Items::PartialMatrix(_));
        let is_planar = matches!(&dataset.items, Items::Points(rows, MetricName::Lp(_) | MetricName::Haversine) if rows.width <= 2);
        let (comparison, best) = dataset.compare(&self.matchers(), |name, matcher| {
            let is_slow =
                matches!(matcher.algorithm, Algorithm::Vaidya(_) | Algorithm::VaidyaHypergreedy);
            if is_slow && !is_graph && !is_planar && dataset.len() > VAIDYA_QUICK_ROWS {
                console.note(format_args!(
                    "running {name}, which can take many minutes on this many rows; \
                     to skip it, name the others with --algorithm"
                ));
            }
            Spinner::start(console, name)
        })?;
        console.tell(best.notices());

        let is_for_eyes = self.output.is_default() && io::stdout().is_terminal();
        let warnings = warnings([dataset.notices(), best.notices()], &as_flag);
        outputs.result.write(|out| match outputs.format {
            Format::Json => write_json(&Fields { comparison: &comparison, warnings }, out),
            _ if is_for_eyes => comparison.write_aligned(out),
            _ => comparison.write_csv(out),
        })?;
        outputs.draw(|out| best.write_svg(out))?;
        let base = if comparison.optimal { "the optimum" } else { "the best lower bound" };
        console.say(format_args!("gaps are from {base}, {}", readable(comparison.lower_bound)));
        Ok(())
    }

    /// Under `--polish`, each approximation runs both without and with it.
    fn matchers(&self) -> Vec<(String, Matcher<'static>)> {
        let mut matchers = Vec::new();
        for &name in &self.algorithm {
            let algorithm = self.tuning.algorithm(name);
            let mut matcher = Matcher::new().algorithm(algorithm);
            if let (AlgorithmName::Exact, Some(limit)) = (name, self.time_limit) {
                matcher = matcher.time_limit(limit);
            }
            matchers.push((algorithm.name().into(), matcher.clone()));
            if self.tuning.polish && name != AlgorithmName::Exact {
                matchers.push((format!("{}+polish", algorithm.name()), matcher.polish(true)));
            }
        }
        matchers
    }
}

impl Comparison {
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
