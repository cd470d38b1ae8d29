//! `generate`: random and worst-case points.

use std::io::{self, Write};

use crate::generate::{clustered, uniform, worst_case, worst_case_forced};
use clap::{Args, ValueEnum, value_parser};

use super::outputs::OutputOptions;
use crate::data::items::Items;
use crate::data::limits::{COLUMNS, ROWS};
use crate::data::phrases::counted;
use crate::data::rows::Rows;
use crate::data::{Dataset, Format, InputKind, MetricName, ReadOptions};
use crate::io::report::push_number;
use crate::io::svg;
use crate::job::{Failure, FrontEnd, Result, fill};

const EXAMPLES: &str = "\
Examples:
  metric-matching generate uniform --count 100000 --dimension 3 --seed 7 -o points.csv
  metric-matching generate worst-case --depth 4 --forced | metric-matching compare -";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Generate {
    /// The kind of point set
    family: PointSetKind,
    /// How many random points [default: 1000]
    #[arg(long, short = 'n', value_name = "N", value_parser = value_parser!(u64).range(..=ROWS.most))]
    count: Option<u64>,
    /// How many coordinates a random point has [default: 2]
    #[arg(long, short, value_name = "D", value_parser = value_parser!(u64).range(1..=COLUMNS.most))]
    dimension: Option<u64>,
    /// The same seed always gives the same points [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// worst-case: 2 * 7^I points, whose optimum is 7^I [default: 3]
    #[arg(long, value_name = "I")]
    depth: Option<u32>,
    /// worst-case: nudge the ties, so that node reduction meets its bad case
    #[arg(long)]
    forced: bool,
    #[command(flatten)]
    output: OutputOptions,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum PointSetKind {
    /// Drawn evenly from the unit cube
    Uniform,
    /// Gaussian blobs of about 100 points
    Clustered,
    /// Hougardy and Tammemaa's bad case for node reduction
    WorstCase,
}

type Points = Box<dyn ExactSizeIterator<Item = Vec<f64>>>;

impl Generate {
    pub fn run(self, user: &dyn FrontEnd) -> Result<()> {
        let points = self.points()?;
        let title = counted(points.len(), "point");
        let paths = self.output.paths();
        paths.refuse_maps()?;
        let outputs = paths.open(&[])?;
        fill(&outputs.result, |mut out| write(points, outputs.format, &mut out))?;
        let again = self.points()?;
        fill(&outputs.svg, |mut out| {
            let rows = Rows::new(again.flatten().collect(), self.dimension.unwrap_or(2) as usize);
            let dataset = Dataset::new(
                &ReadOptions::new(),
                InputKind::Table,
                Items::Points(rows, MetricName::L2),
                "",
            );
            svg::draw_items(&dataset, &title, &mut out)
        })?;
        user.say(&format!("generated {title}"));
        Ok(())
    }

    fn points(&self) -> Result<Points> {
        let sets_random = self.count.or(self.dimension).or(self.seed).is_some();
        let (count, dimension) =
            (self.count.unwrap_or(1000) as usize, self.dimension.unwrap_or(2) as usize);
        let (seed, depth) = (self.seed.unwrap_or(1), self.depth.unwrap_or(3));
        let refuse = |reason: &str| Err(Failure::usage(reason));
        let out_of_range = |error| Failure::usage(format!("--{error}"));
        Ok(match self.family {
            PointSetKind::WorstCase if sets_random => {
                return refuse("worst-case takes only --depth and --forced");
            }
            PointSetKind::WorstCase if self.forced => {
                Box::new(worst_case_forced(depth).map_err(out_of_range)?)
            }
            PointSetKind::WorstCase => Box::new(worst_case(depth).map_err(out_of_range)?),
            _ if self.depth.is_some() || self.forced => {
                return refuse("--depth and --forced are for worst-case");
            }
            PointSetKind::Uniform => Box::new(uniform(count, dimension, seed)),
            PointSetKind::Clustered => Box::new(clustered(count, dimension, seed)),
        })
    }
}

/// CSV without a header, or a JSON array of arrays.
fn write(points: Points, format: Format, out: &mut impl Write) -> io::Result<()> {
    let (is_json, mut line) = (format == Format::Json, Vec::new());
    out.write_all(if is_json { b"[" } else { b"" })?;
    for (row, point) in points.enumerate() {
        line.clear();
        if is_json {
            line.extend(if row == 0 { "[" } else { ",[" }.as_bytes());
        }
        for value in point {
            push_number(value, &mut line);
            line.push(b',');
        }
        line.pop();
        line.push(if is_json { b']' } else { b'\n' });
        out.write_all(&line)?;
    }
    out.write_all(if is_json { b"]\n" } else { b"" })
}
