//! The options that say where results go.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::console::as_flag;
use super::destination::Destination;
use super::failure::{Failure, Result};
use super::reading::choice;
use crate::data::{Dataset, Format, Pairing};
use crate::io::write::NO_PLACES;

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// How to write the result [default: csv, or as the output file's name ends]
    #[arg(long, value_parser = choice::<Format>(["csv", "json", "geojson"]))]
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
    pub certificate: Option<Destination>,
    /// For what only one command writes.
    pub extra: Option<Destination>,
}

impl OutputOptions {
    /// Whether nothing was said about the form or place of the result.
    pub fn is_default(&self) -> bool {
        self.format.is_none() && self.output.is_none()
    }

    pub fn open(&self, inputs: &[&Path], certificate: Option<&Path>) -> Result<Outputs> {
        let open = |path: &Path| Destination::new(path, inputs);
        let path = self.output.as_deref().unwrap_or(Path::new("-"));
        let by_name =
            path.extension().and_then(|it| it.to_str()?.to_ascii_lowercase().parse().ok());
        let outputs = Outputs {
            format: self.format.or(by_name).unwrap_or(Format::Csv),
            result: open(path)?,
            svg: self.svg.as_deref().map(open).transpose()?,
            certificate: certificate.map(open).transpose()?,
            extra: None,
        };
        outputs.if_distinct()
    }

    /// [`open`](Self::open), for a command whose result is not a pairing.
    pub fn open_for_figures(&self, inputs: &[&Path]) -> Result<Outputs> {
        if self.format == Some(Format::GeoJson) {
            return Err(Failure::Usage(
                "--format geojson is for solve, assign, route and overlap".into(),
            ));
        }
        self.open(inputs, None)
    }
}

impl Outputs {
    pub fn with_extra(self, path: Option<&Path>, inputs: &[&Path]) -> Result<Self> {
        Self { extra: path.map(|it| Destination::new(it, inputs)).transpose()?, ..self }
            .if_distinct()
    }

    fn if_distinct(self) -> Result<Self> {
        let all =
            [Some(&self.result), self.svg.as_ref(), self.certificate.as_ref(), self.extra.as_ref()];
        let is_exclusive =
            |it: &&Destination| !matches!(it, Destination::Stream(_) | Destination::Stderr);
        let all: Vec<_> = all.into_iter().flatten().filter(is_exclusive).collect();
        if (1..all.len()).any(|at| all[..at].contains(&all[at])) {
            return Err(Failure::Usage("two outputs would go to the same place".into()));
        }
        Ok(self)
    }

    /// Fails before any work is done if the result cannot be written in its format.
    pub fn check(&self, dataset: &Dataset) -> Result<()> {
        match self.format == Format::GeoJson && dataset.places().is_none() {
            true => Err(Failure::Usage(format!("{NO_PLACES}; pass --format csv or json"))),
            false => Ok(()),
        }
    }

    pub fn write(&self, pairing: &Pairing<'_>) -> Result<()> {
        self.result.write(|out| pairing.write_spelled(self.format, &as_flag, out))?;
        self.draw(|out| pairing.write_svg(out))?;
        Ok(self
            .certificate
            .iter()
            .try_for_each(|it| it.write(|out| pairing.write_certificate(out)))?)
    }

    /// Calls `picture` if one is wanted.
    pub fn draw(&self, picture: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        Ok(self.svg.as_ref().map_or(Ok(()), |it| it.write(|out| picture(out)))?)
    }
}
