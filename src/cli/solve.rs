//! `solve`: pair everything at the least total distance.

use std::path::{Path, PathBuf};

use clap::Args;

use super::algorithm::{AlgorithmName, Tuning};
use super::console::Console;
use super::exact::ExactOptions;
use super::failure::Result;
use super::input::{announce, load, refuse_reading_stdin_twice};
use super::outputs::OutputOptions;
use super::reading::ReadFlags;
use crate::Matcher;
use crate::data::{Listed, ReadOptions};

const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --svg towns.svg
  metric-matching solve trial.csv --metric mahalanobis --id patient --group site --leave-out 4
  metric-matching solve trial.csv --metric gower --apart family --caliper age=5 --arms 2024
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

impl Solve {
    pub fn run(self, console: Console) -> Result<()> {
        let algorithm = self.tuning.algorithm(self.algorithm);
        self.tuning.refuse_unused(&[self.algorithm])?;
        if self.algorithm != AlgorithmName::Exact {
            self.exact.refuse_for(algorithm.name())?;
        }
        self.exact.check()?;
        if self.network.is_some() {
            self.exact.refuse_conditions("--network")?;
        }
        let inputs: Vec<&Path> = [&self.file]
            .into_iter()
            .chain(&self.network)
            .chain(&self.exact.forbid)
            .map(AsRef::as_ref)
            .collect();
        refuse_reading_stdin_twice(&inputs)?;
        let outputs = self.output.open(&inputs, self.exact.certificate.as_deref())?;

        let options = self.exact.reading(self.read.options());
        let mut dataset = match &self.network {
            Some(path) => {
                // For shortest paths it does not matter how often a street is listed.
                let own = ReadOptions {
                    encoding: options.encoding.clone(),
                    symmetrize: options.symmetrize,
                    metric: options.metric,
                    ..ReadOptions::new()
                };
                let streets = crate::io::read_streets(
                    path,
                    &own.listed(Listed::Twice).columns(&self.network_columns),
                )?;
                announce(crate::io::read_stops(&self.file, &options, streets)?, console)
            }
            None => load(&self.file, &options, console)?,
        };
        outputs.check(&dataset)?;
        self.exact.read_forbidden(&mut dataset, options.encoding, console)?;
        let matcher = Matcher::new().algorithm(algorithm).polish(self.tuning.polish);
        let (mut pairing, seconds) = self.exact.solve(matcher, &dataset, console)?;
        if let Some(seed) = self.arms {
            pairing = pairing.with_arms(seed);
        }
        outputs.write(&pairing)?;
        console.report(&pairing, seconds);
        Ok(())
    }
}
