//! `assign`: pair the rows of one set with those of another.

use std::path::PathBuf;

use clap::Args;

use super::exact::ExactOptions;
use super::outputs::OutputOptions;
use super::reading::ReadFlags;
use crate::data::ReadOptions;
use crate::job::{self, Answer, Failure, FrontEnd, Input, OutputPaths, Request, Result};

const EXAMPLES: &str = "\
Examples:
  metric-matching assign study.csv --sides treated --metric mahalanobis --balance balance.svg
  metric-matching assign cases.csv controls.csv --group sex --caliper age=2 --ratio 3
  metric-matching assign schools.csv pupils.csv --capacity places --svg map.svg
  metric-matching assign before.npy after.npy --power 2
  metric-matching assign costs.csv --maximize

Ctrl-C stops the search and writes the best pairs so far.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Assign {
    /// The first set; or both, with --sides; or else their costs, as a table or one pair a row
    file: PathBuf,
    /// The second set, whose columns are matched with the first's by name
    other: Option<PathBuf>,
    /// The column that divides one file: rows with VALUE are the first set
    /// [default VALUE: 1, true, yes or treated]
    #[arg(long, value_name = "COLUMN[=VALUE]", conflicts_with = "other")]
    sides: Option<String>,
    /// Give each row of the first set up to K partners [default: 1]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    ratio: Option<u32>,
    /// Give each row of the first set as many partners as this column says
    #[arg(long, value_name = "COLUMN", conflicts_with = "ratio")]
    capacity: Option<String>,
    /// Also compare the sets' columns before and after: as CSV, or as a plot if FILE ends in .svg
    #[arg(long, value_name = "FILE")]
    balance: Option<PathBuf>,
    #[arg(long, short, hide = true)]
    algorithm: Option<String>,
    #[arg(long, hide = true)]
    arms: Option<String>,
    #[command(flatten)]
    exact: ExactOptions,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    output: OutputOptions,
}

impl Assign {
    pub fn run(self, user: &dyn FrontEnd) -> Result<Answer> {
        if self.algorithm.is_some_and(|it| it != "exact") {
            return Err(Failure::usage(
                "`algorithm` approximates within one set; for two, `gap` stops early",
            ));
        } else if self.arms.is_some() {
            return Err(Failure::usage(
                "`arms` divides one set at random, but here the two are given",
            ));
        }
        let (ratio, capacity) = (self.ratio.map(|it| it as usize), self.capacity);
        let mut reading = ReadOptions { ratio, capacity, ..self.read.options() };
        if let Some(sides) = &self.sides {
            let (column, value) =
                sides.split_once('=').map_or((&**sides, None), |it| (it.0, Some(it.1)));
            reading = reading.sides(column, value);
        }
        let request = Request {
            other: self.other.map(Input::Path),
            reading,
            outputs: OutputPaths { extra: self.balance, ..self.output.paths() },
            ..Request::new(Input::Path(self.file))
        };
        job::assign(self.exact.add_to(request), user)
    }
}
