//! `verify`: check a certificate against its input, without solving.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use metric_matching::exact::Verified;
use serde::Serialize;

use super::console::Console;
use super::failure::{Failure, Result};
use super::input::{blame, load, load_text, refuse_reading_stdin_twice};
use super::outputs::OutputOptions;
use super::overlap::{self, Check, run_on};
use super::progress::Spinner;
use super::source::{matcher, with_source};
use crate::io::certificate::{CertificateFile, Claim, Input, Objective};
use crate::io::dataset::Dataset;
use crate::io::error::counted;
use crate::io::report::{Format, Report, optional_number, readable, write_json};

const EXAMPLES: &str = "\
Example:
  metric-matching solve towns.csv --max-distance 100 --certificate proof.json
  metric-matching verify towns.csv proof.json

The certificate records how the input was read and every side condition.
The exit status is 0 if it proves all that it claims, and 1 if not.";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Verify {
    /// The input that was solved; - for standard input
    file: PathBuf,
    /// What `solve` or `overlap` wrote under --certificate
    certificate: PathBuf,
    /// The id column, if it has been renamed or moved since
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// The measured columns, if they have been renamed or moved since
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,
    #[command(flatten)]
    output: OutputOptions,
}

/// What a valid certificate proves.
#[derive(Debug, Serialize)]
struct Verdict {
    verified: bool,
    optimal: bool,
    points: usize,
    pair_count: usize,
    weight: Option<f64>,
    lower_bound: Option<f64>,
}

impl Verify {
    pub fn run(self, console: Console) -> Result<()> {
        let inputs = [self.file.as_path(), &self.certificate];
        refuse_reading_stdin_twice(&inputs)?;
        let outputs = self.output.open(&inputs, None)?;
        let file = CertificateFile::parse(&load_text(&self.certificate, None, console)?)
            .map_err(|error| Failure::input(&self.certificate, error))?;
        let mut dataset = self.load_same_input(&file.input, console)?;
        let figure = outputs.figure(&dataset);
        // Whatever is wrong with the options here is wrong in the certificate.
        let (verified, title) =
            self.check(&file, &mut dataset, console).map_err(|it| match it {
                Failure::Usage(reason) => Failure::Rejected(reason),
                other => other,
            })?;
        require(file.is_intact(), || "its pairs or proof differ from its checksum".into())?;

        let verdict = Verdict {
            verified: true,
            optimal: verified.is_none_or(|it| it.is_optimal()),
            points: file.input.rows,
            pair_count: file.pairs.len(),
            weight: verified.map(|it| it.weight()),
            lower_bound: verified.map(|it| it.lower_bound()),
        };
        outputs.result.write(|out| verdict.write(outputs.format, out))?;
        let mut is_paired = vec![false; verdict.points];
        file.pairs.iter().for_each(|&(a, b)| (is_paired[a], is_paired[b]) = (true, true));
        let unmatched: Vec<usize> = (0..verdict.points).filter(|&row| !is_paired[row]).collect();
        let report = Report {
            points: verdict.points,
            algorithm: "verify",
            optimal: verdict.optimal,
            weighed: None,
            pairs: &file.pairs,
            distances: None,
            unmatched: &unmatched,
            ids: dataset.ids.as_ref(),
        };
        outputs.draw(figure, &report, &title)?;
        console.say(format_args!("verified: {title}"));
        Ok(())
    }

    fn load_same_input(&self, stated: &Input, console: Console) -> Result<Dataset> {
        let mut options = stated.read_as.clone();
        options.id = self.id.clone().or(options.id);
        if !self.columns.is_empty() {
            options.columns = self.columns.clone();
        }
        let dataset = load(&self.file, &options, console)?;
        let Input { rows, fingerprint, .. } = Input::new(&dataset, &options);
        require(rows == stated.rows, || format!("it is for {} rows, not {rows}", stated.rows))?;
        require(fingerprint == stated.fingerprint, || {
            "it is for another input: a value, id, group or the metric has changed".into()
        })?;
        Ok(dataset)
    }

    /// Returns the weight and bound, if the claim has them, and a line on what is proved.
    fn check(
        &self,
        file: &CertificateFile,
        dataset: &mut Dataset,
        console: Console,
    ) -> Result<(Option<Verified>, String)> {
        let pairs = &file.pairs[..];
        match &file.claim {
            Claim::Overlap { within, barrier } => {
                run_on(dataset, *within, console, Check { pairs, barrier })
                    .map_err(|error| blame(error, &self.file, dataset))?;
                Ok((None, overlap::headline(pairs.len(), *within)))
            }
            Claim::Solve { conditions, weight, lower_bound, optimal, duals } => {
                let stated = conditions.describe(dataset);
                console.say(format_args!("conditions: {}", stated.as_deref().unwrap_or("none")));
                let matcher = matcher(conditions, dataset);
                let outcome = with_source(dataset, console, |source| {
                    let _spinner = Spinner::start(console, "verifying");
                    source.verify(&matcher, pairs, duals)
                });
                let verified = outcome.map_err(|error| blame(error, &self.file, dataset))?;
                let (total, bound) =
                    (readable(verified.weight()), readable(verified.lower_bound()));
                let slack = |claimed: f64| 1e-8 * claimed.abs();
                require((verified.weight() - weight).abs() <= slack(*weight), || {
                    format!("its pairs weigh {total}, not {}", readable(*weight))
                })?;
                require(verified.is_optimal() || !optimal, || {
                    format!(
                        "its duals prove a bound of {bound}, but not that the pairs are optimal"
                    )
                })?;
                // Weights that cancel out leave no room for a share of the bound to cover rounding.
                let is_least_total =
                    verified.is_optimal() && conditions.objective == Objective::Total;
                let proved =
                    if is_least_total { verified.weight() } else { verified.lower_bound() };
                require(proved >= lower_bound - slack(*lower_bound), || {
                    format!("its duals prove a bound of {bound}, not {}", readable(*lower_bound))
                })?;
                let status = match verified.is_optimal() {
                    true => "proved optimal".into(),
                    false => format!("lower bound {bound}, not proved optimal"),
                };
                Ok((
                    Some(verified),
                    format!("{}, total {total}, {status}", counted(pairs.len(), "pair")),
                ))
            }
        }
    }
}

impl Verdict {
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

fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Failure::Rejected(complaint())) }
}
