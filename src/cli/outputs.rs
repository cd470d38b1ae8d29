//! The options that say where results go.

use std::path::{Path, PathBuf};

use clap::Args;

use super::failure::{Failure, Result};
use crate::io::certificate::CertificateFile;
use crate::io::dataset::Dataset;
use crate::io::output::Destination;
use crate::io::report::{Format, Report, write_json};
use crate::io::svg::Figure;

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// How to write the result [default: csv, or json if the output file ends in .json]
    #[arg(long)]
    format: Option<Format>,
    /// Write the result to this file and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also draw a picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// Destinations that have been checked.
pub struct Outputs {
    pub format: Format,
    pub result: Destination,
    svg: Option<Destination>,
    certificate: Option<Destination>,
}

impl OutputOptions {
    /// Whether nothing was said about the form or place of the result.
    pub fn is_default(&self) -> bool {
        self.format.is_none() && self.output.is_none()
    }

    pub fn open(&self, inputs: &[&Path], certificate: Option<&Path>) -> Result<Outputs> {
        let open = |path: &Path| Destination::new(path, inputs);
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let is_json = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("json"));
        let outputs = Outputs {
            format: self.format.unwrap_or(if is_json { Format::Json } else { Format::Csv }),
            result: open(path)?,
            svg: self.svg.as_deref().map(open).transpose()?,
            certificate: certificate.map(open).transpose()?,
        };
        let all = [Some(&outputs.result), outputs.svg.as_ref(), outputs.certificate.as_ref()];
        let is_exclusive = |it: &&Destination| !matches!(it, Destination::Stream(_));
        let all: Vec<_> = all.into_iter().flatten().filter(is_exclusive).collect();
        if (1..all.len()).any(|at| all[..at].contains(&all[at])) {
            return Err(Failure::Usage("two outputs would go to the same place".into()));
        }
        Ok(outputs)
    }
}

impl Outputs {
    pub fn wants_picture(&self) -> bool {
        self.svg.is_some()
    }

    /// Places the items, if a picture is wanted.
    pub fn figure(&self, dataset: &Dataset) -> Option<Figure> {
        self.wants_picture().then(|| Figure::new(dataset))
    }

    pub fn write_report(&self, report: &Report<'_>) -> Result<()> {
        Ok(self.result.write(|out| report.write(self.format, out))?)
    }

    pub fn draw(&self, figure: Option<Figure>, report: &Report<'_>, title: &str) -> Result<()> {
        let Some((destination, figure)) = self.svg.as_ref().zip(figure) else { return Ok(()) };
        Ok(destination.write(|out| figure.draw(report, title, out))?)
    }

    pub fn write_certificate(&self, file: Option<CertificateFile>) -> Result<()> {
        let Some((destination, file)) = self.certificate.as_ref().zip(file) else { return Ok(()) };
        Ok(destination.write(|out| write_json(&file, out))?)
    }
}
