//! `compare`: every algorithm on one input.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::algorithm::{AlgorithmName, TuningFlags};
use super::outputs::OutputOptions;
use super::reading::ReadFlags;
use super::values;
use crate::job::{self, Answer, Exact, FrontEnd, Input, Request, Result};

const EXAMPLES: &str = "\
Examples:
  metric-matching compare towns.csv --polish
  metric-matching compare points.csv --algorithm exact,vaidya --epsilon 0.25 --format json

The gap is the share by which a weight exceeds the optimum. If no run proves the optimum, it is
taken from the best lower bound. The picture shows the lightest matching.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Compare {
    /// Any input that `solve` reads; - for standard input
    file: PathBuf,
    /// Run only these [default: all]
    #[arg(long, short, value_name = "A,B", value_delimiter = ',')]
    algorithm: Vec<AlgorithmName>,
    /// Stop the exact algorithm after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    tuning: TuningFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    output: OutputOptions,
}

impl Compare {
    pub fn run(self, user: &dyn FrontEnd) -> Result<Answer> {
        let request = Request {
            reading: self.read.options(),
            algorithms: self.algorithm.into_iter().map(Into::into).collect(),
            tuning: self.tuning.tuning(),
            exact: Exact { time_limit: self.time_limit, ..Exact::default() },
            outputs: self.output.paths(),
            ..Request::new(Input::Path(self.file))
        };
        job::compare(request, user)
    }
}
