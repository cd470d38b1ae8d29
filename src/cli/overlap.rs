//! `overlap`: as many pairs as possible among things that touch.

use std::path::PathBuf;
use std::time::Instant;

use clap::{ArgGroup, Args, ValueEnum};
use metric_matching::graph::Pair;
use metric_matching::intersection::{
    self, Aabb, Ball, ConvexPolygon, MaximumMatching, Shape, Solver,
};
use metric_matching::{Error, Space};

use super::console::Console;
use super::failure::Result;
use super::input::{blame, load};
use super::outputs::OutputOptions;
use super::progress::Spinner;
use super::source::{Source, with_source};
use super::values;
use crate::io::certificate::{CertificateFile, Claim, Input};
use crate::io::dataset::{Dataset, Items};
use crate::io::error::counted;
use crate::io::options::{ReadOptions, ShapeKind};
use crate::io::report::{Report, readable};

const EXAMPLES: &str = "\
Examples:
  metric-matching overlap towns.csv --within 50
  metric-matching overlap words.txt --within 1 --metric levenshtein
  metric-matching overlap disks.csv --shape ball --certificate proof.json --svg disks.svg

Shapes are closed: touching counts, and so does a distance of exactly R.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("relation").required(true))]
pub struct Overlap {
    /// One point or shape a row; - for standard input
    file: PathBuf,
    /// Pair points that are at most R apart
    #[arg(long, value_name = "R", group = "relation")]
    #[arg(value_parser = values::non_negative, allow_negative_numbers = true)]
    within: Option<f64>,
    /// Pair shapes of this kind that touch
    #[arg(long, group = "relation", conflicts_with = "metric")]
    shape: Option<ShapeKind>,
    /// How to find the pairs; both give a maximum matching
    #[arg(long, short, default_value = "combinatorial")]
    algorithm: SolverName,
    /// Also write a proof, which `verify` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    read: ReadOptions,
    #[command(flatten)]
    output: OutputOptions,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum SolverName {
    /// Augmenting paths
    Combinatorial,
    /// Bonnet, Cabello and Mulzer's elimination on the Tutte matrix
    Algebraic,
}

impl Overlap {
    pub fn run(mut self, console: Console) -> Result<()> {
        let solver = match self.algorithm {
            SolverName::Combinatorial => Solver::Combinatorial,
            SolverName::Algebraic => Solver::Algebraic,
        };
        self.read.shape = self.shape;
        let outputs = self.output.open(&[&self.file], self.certificate.as_deref())?;
        let mut dataset = load(&self.file, &self.read, console)?;
        let (figure, points) = (outputs.figure(&dataset), dataset.items.len());
        let input = self.certificate.as_ref().map(|_| Input::new(&dataset, &self.read));

        let started = Instant::now();
        let (matching, distances) =
            run_on(&mut dataset, self.within, console, Find { solver, console })
                .map_err(|error| blame(error, &self.file, &dataset))?;
        let seconds = started.elapsed().as_secs_f64();

        let report = Report {
            points,
            algorithm: solver.name(),
            optimal: true,
            weighed: None,
            pairs: matching.pairs(),
            distances: distances.as_deref(),
            unmatched: matching.unmatched(),
            ids: dataset.ids.as_ref(),
        };
        let title = headline(matching.pairs().len(), self.within);
        outputs.write_report(&report)?;
        outputs.draw(figure, &report, &title)?;
        outputs.write_certificate(input.map(|input| {
            let claim = Claim::Overlap { within: self.within, barrier: matching.barrier().into() };
            CertificateFile::new(input, matching.pairs().into(), claim)
        }))?;
        console.say(format_args!("{}: {title} ({seconds:.2} s)", solver.name()));
        report.describe_unpaired().into_iter().for_each(|line| console.say(line));
        Ok(())
    }
}

pub fn headline(pairs: usize, within: Option<f64>) -> String {
    let relation =
        within.map_or("of touching shapes".into(), |it| format!("within {}", readable(it)));
    format!("{} {relation}, proved the most possible", counted(pairs, "pair"))
}

/// Work that applies to close points and to every kind of shape.
pub trait Job {
    type Output;

    fn within(self, space: &Space<'_>, reach: f64) -> metric_matching::Result<Self::Output>;

    fn shapes(self, shapes: &[impl Shape]) -> metric_matching::Result<Self::Output>;
}

pub fn run_on<J: Job>(
    dataset: &mut Dataset,
    within: Option<f64>,
    console: Console,
    job: J,
) -> metric_matching::Result<J::Output> {
    if let Some(reach) = within {
        return with_source(dataset, console, |source| match source {
            Source::Space(space) => job.within(space, reach),
            Source::Graph(_) => {
                Err(Error::Unsupported("for an edge list, use solve --max-distance".into()))
            }
        });
    }
    match dataset.take_items() {
        Items::Balls(rows) => {
            let last = rows.width - 1;
            job.shapes(
                &rows.iter().map(|row| Ball::new(&row[..last], row[last])).collect::<Vec<_>>(),
            )
        }
        Items::Boxes(rows) => {
            let corners = rows.iter().map(|row| row.split_at(rows.width / 2));
            job.shapes(&corners.map(|(low, high)| Aabb::new(low, high)).collect::<Vec<_>>())
        }
        Items::Polygons(polygons) => {
            job.shapes(&polygons.into_iter().map(ConvexPolygon::new).collect::<Vec<_>>())
        }
        _ => Err(Error::Unsupported("points need --within".into())),
    }
}

struct Find {
    solver: Solver,
    console: Console,
}

impl Job for Find {
    /// The matching, and its distances if it is one of points.
    type Output = (MaximumMatching, Option<Vec<f64>>);

    fn within(self, space: &Space<'_>, reach: f64) -> metric_matching::Result<Self::Output> {
        let _spinner = Spinner::start(self.console, "solving");
        let matching = intersection::Overlap::new().solver(self.solver).within(space, reach)?;
        let distances = matching.pairs().iter().map(|&(a, b)| space.distance(a, b)).collect();
        Ok((matching, Some(distances)))
    }

    fn shapes(self, shapes: &[impl Shape]) -> metric_matching::Result<Self::Output> {
        let _spinner = Spinner::start(self.console, "solving");
        Ok((intersection::Overlap::new().solver(self.solver).shapes(shapes)?, None))
    }
}

/// Checks that a barrier proves these pairs the most possible.
pub struct Check<'a> {
    pub pairs: &'a [Pair],
    pub barrier: &'a [usize],
}

impl Job for Check<'_> {
    type Output = ();

    fn within(self, space: &Space<'_>, reach: f64) -> metric_matching::Result<()> {
        intersection::Overlap::new().verify_within(space, reach, self.pairs, self.barrier)
    }

    fn shapes(self, shapes: &[impl Shape]) -> metric_matching::Result<()> {
        intersection::Overlap::new().verify_shapes(shapes, self.pairs, self.barrier)
    }
}
