//! Everything that a user can ask of a job.

use std::path::Path;
use std::str::FromStr;

use super::exact::{Exact, Forbidden};
use super::failure::{Failure, Result};
use super::input::Input;
use super::outputs::{OutputPaths, Outputs};
use super::tuning::Tuning;
use crate::Objective;
use crate::approx::Algorithm;
use crate::data::ReadOptions;
use crate::data::measure::Measure;
use crate::intersection::Solver;
use crate::io::text::is_standard_stream;

/// The inputs and options of a job. Each job reads those that its command has.
#[derive(Debug)]
pub struct Request {
    /// What is to be paired or walked.
    pub input: Input,
    /// The second of two sets.
    pub other: Option<Input>,
    /// The streets, if the input lists stops.
    pub network: Option<Input>,
    /// Their two ends and their length.
    pub network_columns: Vec<String>,
    /// How to read the input.
    pub reading: ReadOptions,
    /// The one to solve by, or those to compare. If there is none, the exact one, or all.
    pub algorithms: Vec<Algorithm>,
    /// The options of the approximations.
    pub tuning: Tuning,
    /// The conditions and controls of the exact solvers.
    pub exact: Exact,
    /// How to divide each pair between two arms.
    pub arms: Option<Arms>,
    /// The reach of an overlap of points.
    pub within: Option<f64>,
    /// How to find an overlap.
    pub solver: Solver,
    /// The first and the last vertex of a route.
    pub ends: [Option<String>; 2],
    /// Where results go.
    pub outputs: OutputPaths,
}

/// The seed of the coin that is tossed in each pair.
#[derive(Debug, Clone, Copy)]
pub enum Arms {
    /// The user's own.
    Seeded(u64),
    /// One that nobody could foresee.
    Random,
}

impl FromStr for Arms {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text {
            "random" => Ok(Self::Random),
            _ => {
                text.parse().map(Self::Seeded).or(Err("give a whole number as the seed, or random"))
            }
        }
    }
}

impl Request {
    /// No option is set.
    pub fn new(input: Input) -> Self {
        Self {
            input,
            other: None,
            network: None,
            network_columns: Vec::new(),
            reading: ReadOptions::new(),
            algorithms: Vec::new(),
            tuning: Tuning::default(),
            exact: Exact::default(),
            arms: None,
            within: None,
            solver: Solver::default(),
            ends: [None, None],
            outputs: OutputPaths::default(),
        }
    }

    /// Takes the distances from the caller, so that columns serve only as ids and in conditions.
    pub fn measure_by(&mut self, measure: Measure) {
        self.reading.set_measure(measure);
    }

    /// Checks, before any work is done, that the files can be read together and no output replaces one.
    pub(super) fn open_outputs(&self, more: Option<&Input>) -> Result<Outputs> {
        let histories = self.exact.forbid.iter().filter_map(Forbidden::input);
        let inputs = [&self.input].into_iter().chain(&self.other).chain(&self.network);
        let paths: Vec<&Path> =
            inputs.chain(histories).chain(more).filter_map(Input::path).collect();
        if paths.iter().filter(|path| is_standard_stream(path)).count() > 1 {
            return Err(Failure::usage("only one file can be standard input"));
        }
        if let Some(option) = self.reading.file_options().next().filter(|_| paths.is_empty()) {
            return Err(Failure::usage(format!("`{option}` applies only to a file")));
        }
        self.outputs.open(&paths)
    }

    /// The first option given that only the exact solvers honour. The last is `certificate`.
    pub(super) fn first_exact_option(&self) -> Option<&'static str> {
        let Self { exact, reading, .. } = self;
        let options = [
            ("leave_out", exact.leave_out > 0),
            ("max_distance", exact.max_distance.is_some()),
            ("forbid", !exact.forbid.is_empty()),
            ("group", reading.group.is_some()),
            ("apart", !reading.apart.is_empty()),
            ("caliper", !reading.calipers.is_empty()),
            ("unpaired_cost", exact.unpaired_cost.is_some()),
            ("maximize", exact.maximize),
            ("objective bottleneck", exact.objective != Objective::Total),
            ("gap", exact.gap.is_some()),
            ("time_limit", exact.time_limit.is_some()),
            ("certificate", self.outputs.certifies()),
        ];
        options.iter().find(|it| it.1).map(|it| it.0)
    }
}
