//! The conditions and controls of the exact solvers, which `solve` and `assign` share.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::values;
use crate::data::ReadOptions;
use crate::job::{Exact, Forbidden, Input, Request};

#[derive(Debug, Args)]
#[command(next_help_heading = "Exact algorithm")]
pub struct ExactOptions {
    /// Leave the best K rows unpaired; of two sets, make K fewer pairs
    #[arg(long, value_name = "K", default_value_t = 0, hide_default_value = true)]
    leave_out: usize,
    /// Allow only pairs within R: as many as possible, and of those the least total
    #[arg(long, value_name = "R", value_parser = values::non_negative, allow_negative_numbers = true)]
    max_distance: Option<f64>,
    /// Pairs that must not meet: a history, an earlier result, or two ids a line
    /// (row numbers from 0 if there are no ids)
    #[arg(long, value_name = "FILE")]
    forbid: Vec<PathBuf>,
    /// The two columns of a --forbid file that hold ids [default: detected]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "forbid")]
    forbid_columns: Vec<String>,
    /// Pair only rows that agree in these columns
    #[arg(long, value_name = "A,B")]
    group: Vec<String>,
    /// Pair only rows that differ in this column; repeatable
    #[arg(long, value_name = "COLUMN")]
    apart: Vec<String>,
    /// Pair only rows whose numbers in this column are at most R apart; repeatable
    #[arg(long, value_name = "COLUMN=R", value_delimiter = ',', value_parser = values::column_and_number)]
    caliper: Vec<(String, f64)>,
    /// Add C to the total for each unpaired row, instead of making the most pairs
    #[arg(long, value_name = "C", value_parser = values::non_negative, allow_negative_numbers = true)]
    unpaired_cost: Option<f64>,
    /// Make the objective greatest; except on an edge list, the time grows as n²
    #[arg(long)]
    maximize: bool,
    /// What to make least
    #[arg(long, default_value = "total")]
    objective: Objective,
    /// Stop once proved within this fraction of the optimum: 0.01 for 1%
    #[arg(long, value_name = "FRACTION", value_parser = values::non_negative, allow_negative_numbers = true)]
    gap: Option<f64>,
    /// Stop solving after this long, with a proved bound
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
    /// Also write a proof, which `verify` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Objective {
    /// The sum of the pairs' distances
    Total,
    /// The longest pair, and then the sum
    Bottleneck,
}

impl ExactOptions {
    pub fn add_to(self, mut request: Request) -> Request {
        let Self {
            leave_out,
            max_distance,
            forbid_columns,
            unpaired_cost,
            maximize,
            gap,
            time_limit,
            ..
        } = self;
        let forbid = self.forbid.into_iter().map(|it| Forbidden::File(Input::Path(it))).collect();
        let objective = match self.objective {
            Objective::Total => crate::Objective::Total,
            Objective::Bottleneck => crate::Objective::Bottleneck,
        };
        request.exact = Exact {
            leave_out,
            max_distance,
            forbid,
            forbid_columns,
            unpaired_cost,
            maximize,
            objective,
            gap,
            time_limit,
        };
        let reading = ReadOptions { apart: self.apart, calipers: self.caliper, ..request.reading };
        request.reading = self.group.iter().fold(reading, ReadOptions::group);
        request.outputs.certificate = self.certificate;
        request
    }
}
