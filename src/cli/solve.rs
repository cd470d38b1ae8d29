//! `solve`: pair everything at the least total distance.

use std::path::PathBuf;

use clap::Args;

use super::algorithm::{AlgorithmName, TuningFlags};
use super::exact::ExactOptions;
use super::outputs::OutputOptions;
use super::reading::ReadFlags;
use crate::job::{self, Answer, Arms, FrontEnd, Input, Request, Result};

const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --svg towns.svg
  metric-matching solve trial.csv --metric mahalanobis --id patient --group site --leave-out 4
  metric-matching solve trial.csv --metric gower --apart family --caliper age=5 --arms random
  metric-matching solve staff.csv --forbid last-round.csv -o this-round.csv
  metric-matching solve stops.csv --network streets.csv
  metric-matching solve words.txt --metric levenshtein --format json
  metric-matching solve points.npy --algorithm node-reduction --polish

Ctrl-C stops the exact algorithm and writes its best matching so far.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    /// A table, workbook, distance matrix, edge list, GeoJSON, TSPLIB or .npy file; - for stdin
    file: PathBuf,
    /// How to find the pairs
    #[arg(long, short, default_value = "exact")]
    algorithm: AlgorithmName,
    /// Pair along these streets, by shortest path; FILE then lists vertices or places
    #[arg(long, value_name = "EDGES")]
    network: Option<PathBuf>,
    /// The two ends and the length in the --network file [default: detected]
    #[arg(long, value_name = "A,B,LENGTH", value_delimiter = ',', requires = "network")]
    network_columns: Vec<String>,
    /// For a paired trial: toss a coin in each pair, to make two arms. A number is the seed of the
    /// tosses; `random` draws one that nobody could foresee, and prints it
    #[arg(long, value_name = "SEED|random")]
    arms: Option<Arms>,
    #[command(flatten)]
    exact: ExactOptions,
    #[command(flatten)]
    tuning: TuningFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    output: OutputOptions,
}

impl Solve {
    pub fn run(self, user: &dyn FrontEnd) -> Result<Answer> {
        let request = Request {
            network: self.network.map(Input::Path),
            network_columns: self.network_columns,
            reading: self.read.options(),
            algorithms: vec![self.algorithm.into()],
            tuning: self.tuning.tuning(),
            arms: self.arms,
            outputs: self.output.paths(),
            ..Request::new(Input::Path(self.file))
        };
        job::solve(self.exact.add_to(request), user)
    }
}
