//! `overlap`: as many pairs as possible among things that touch.

use std::path::PathBuf;

use clap::builder::PossibleValue;
use clap::{ArgGroup, Args, ValueEnum};

use super::outputs::OutputOptions;
use super::reading::{ReadFlags, choice};
use super::values;
use crate::data::{ReadOptions, ShapeKind};
use crate::intersection::Solver;
use crate::job::{self, Answer, FrontEnd, Input, OutputPaths, Request, Result};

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
    #[arg(value_parser = choice::<ShapeKind>([
        PossibleValue::new("ball").help("The centre, then the radius"),
        PossibleValue::new("box").help("The low corner, then the high corner"),
        PossibleValue::new("polygon").help("Convex: its corners x1, y1, x2, y2, … or its well-known text"),
    ]))]
    shape: Option<ShapeKind>,
    /// How to find the pairs; both give a maximum matching
    #[arg(long, short, default_value = "combinatorial")]
    algorithm: SolverName,
    /// Also write a proof, which `verify` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    read: ReadFlags,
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
    pub fn run(self, user: &dyn FrontEnd) -> Result<Answer> {
        let solver = match self.algorithm {
            SolverName::Combinatorial => Solver::Combinatorial,
            SolverName::Algebraic => Solver::Algebraic,
        };
        let request = Request {
            reading: ReadOptions { shape: self.shape, ..self.read.options() },
            within: self.within,
            solver,
            outputs: OutputPaths { certificate: self.certificate, ..self.output.paths() },
            ..Request::new(Input::Path(self.file))
        };
        job::overlap(request, user)
    }
}
