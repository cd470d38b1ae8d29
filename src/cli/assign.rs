//! `assign`: pair the rows of one set with those of another.

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::exact::ExactOptions;
use super::failure::{Failure, Result};
use super::input::{announce, refuse_reading_stdin_twice};
use super::outputs::OutputOptions;
use super::reading::ReadFlags;
use crate::Matcher;
use crate::data::ReadOptions;
use crate::io::write::NO_COVARIATES;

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
    pub fn run(self, console: Console) -> Result<()> {
        if self.algorithm.as_ref().is_some_and(|it| it != "exact") {
            return Err(Failure::Usage(
                "--algorithm approximates within one set; for two, --gap stops early".into(),
            ));
        } else if self.arms.is_some() {
            return Err(Failure::Usage(
                "--arms divides one set at random, but here the two are given".into(),
            ));
        }
        self.exact.check()?;
        let inputs: Vec<&Path> = [&self.file]
            .into_iter()
            .chain(&self.other)
            .chain(&self.exact.forbid)
            .map(AsRef::as_ref)
            .collect();
        refuse_reading_stdin_twice(&inputs)?;
        let outputs = self
            .output
            .open(&inputs, self.exact.certificate.as_deref())?
            .with_extra(self.balance.as_deref(), &inputs)?;

        let (ratio, capacity) = (self.ratio.map(|it| it as usize), self.capacity.clone());
        let mut options =
            ReadOptions { ratio, capacity, ..self.exact.reading(self.read.options()) };
        if let Some(sides) = &self.sides {
            let (column, value) =
                sides.split_once('=').map_or((&**sides, None), |it| (it.0, Some(it.1)));
            options = options.sides(column, value);
        }
        let mut dataset =
            announce(crate::io::read_sets(&self.file, self.other.as_deref(), &options)?, console);
        outputs.check(&dataset)?;
        if self.balance.is_some()
            && !dataset.is_empty()
            && dataset.sets.iter().all(|it| it.covariates.is_empty())
        {
            return Err(Failure::Usage(format!("--balance: {NO_COVARIATES}")));
        }
        self.exact.read_forbidden(&mut dataset, options.encoding, console)?;
        let (pairing, seconds) = self.exact.solve(Matcher::new(), &dataset, console)?;
        outputs.write(&pairing)?;
        let is_plot = self
            .balance
            .iter()
            .filter_map(|it| it.extension())
            .any(|it| it.eq_ignore_ascii_case("svg"));
        outputs.extra.iter().try_for_each(|it| {
            it.write(|out| {
                if is_plot { pairing.write_balance_svg(out) } else { pairing.write_balance(out) }
            })
        })?;
        console.report(&pairing, seconds);
        Ok(())
    }
}
