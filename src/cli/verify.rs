//! `verify`: check a certificate against its input, without solving.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use super::console::{Console, as_flag};
use super::failure::{Failure, Result};
use super::input::refuse_reading_stdin_twice;
use super::outputs::OutputOptions;
use super::progress::Spinner;
use crate::data::{Format, ReadOptions};
use crate::io::report::{optional_number, warnings, write_json};

const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --certificate proof.json
  metric-matching verify towns.csv proof.json
  metric-matching verify cases.csv controls.csv proof.json

The certificate records how the input was read and every side condition.
The exit status is 0 if it proves all that it claims, and 1 if not.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// The input that was solved; - for standard input
    file: PathBuf,
    /// What --certificate wrote; if `assign` read two files, the second comes before it
    #[arg(required = true, num_args = 1..=2, value_name = "CERTIFICATE")]
    rest: Vec<PathBuf>,
    /// The streets, if stops were paired along them
    #[arg(long, value_name = "EDGES")]
    network: Option<PathBuf>,
    /// The id column, if it has been renamed or moved since
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// The measured columns, if they have been renamed or moved since
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,
    #[command(flatten)]
    output: OutputOptions,
}

/// The fields of the output.
#[derive(Debug, Serialize)]
struct Fields {
    verified: bool,
    optimal: bool,
    points: usize,
    pair_count: usize,
    weight: Option<f64>,
    lower_bound: Option<f64>,
    /// Only for a certificate of `--maximize`.
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<f64>,
    read_as: String,
    warnings: Vec<String>,
}

impl Verify {
    pub fn run(self, console: Console) -> Result<()> {
        let inputs: Vec<&Path> = [&self.file]
            .into_iter()
            .chain(&self.network)
            .chain(&self.rest)
            .map(AsRef::as_ref)
            .collect();
        refuse_reading_stdin_twice(&inputs)?;
        let outputs = self.output.open_for_figures(&inputs)?;
        let renamed = ReadOptions { id: self.id, columns: self.columns, ..ReadOptions::new() };
        let spinner = Spinner::start(console, "verifying");
        let verdict = match inputs[..] {
            [file, certificate] => crate::io::verify(file, certificate, &renamed)?,
            [file, other, certificate] => crate::io::verify_both(file, other, certificate)?,
            _ => return Err(Failure::Usage("--network cannot go with a second input".into())),
        };
        drop(spinner);

        let dataset = verdict.dataset();
        let fields = Fields {
            verified: true,
            optimal: verdict.is_optimal(),
            points: dataset.len(),
            pair_count: verdict.pairs().len(),
            weight: verdict.verified().map(|it| it.weight()),
            lower_bound: verdict.verified().map(|it| it.lower_bound()),
            upper_bound: verdict
                .verified()
                .filter(|_| verdict.is_maximum())
                .map(|it| it.upper_bound()),
            read_as: verdict.reading(as_flag),
            warnings: warnings([dataset.notices(), &[]], &as_flag),
        };
        console.say(format_args!("{dataset}\nread as: {}", fields.read_as));
        console.tell(dataset.notices());
        if verdict.verified().is_some() {
            console.say(format_args!(
                "conditions: {}",
                verdict.conditions().as_deref().unwrap_or("none")
            ));
        }
        outputs.result.write(|out| fields.write(outputs.format, out))?;
        outputs.draw(|out| verdict.write_svg(out))?;
        console.say(format_args!("verified: {verdict}"));
        Ok(())
    }
}

impl Fields {
    fn write(&self, format: Format, out: &mut impl Write) -> std::io::Result<()> {
        if format == Format::Json {
            return write_json(self, out);
        }
        let Self { verified, optimal, points, pair_count, .. } = self;
        let [weight, bound] = [self.weight, self.lower_bound].map(optional_number);
        writeln!(out, "verified,optimal,points,pair_count,weight,lower_bound")?;
        writeln!(out, "{verified},{optimal},{points},{pair_count},{weight},{bound}")
    }
}
