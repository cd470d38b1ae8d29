//! The files that a job writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::failure::{Failure, Result};
use super::front_end::FrontEnd;
use crate::data::dataset::Dataset;
use crate::data::options::{Command, Format, RunOptions};
use crate::data::solve::Pairing;
use crate::io::report::NO_PLACES;

/// Destinations that have been checked.
pub(crate) struct Outputs {
    pub(crate) format: Format,
    pub(crate) result: Option<Destination>,
    pub(crate) svg: Option<Destination>,
    pub(super) certificate: Option<Destination>,
    /// What only one job writes: the balance of two sets, or the track of a route.
    pub(super) extra: Option<Destination>,
}

impl Outputs {
    /// The path `-` is standard output.
    pub(crate) fn open(run: &RunOptions, command: Command, inputs: &[&Path]) -> Result<Self> {
        if run.format == Some(Format::GeoJson)
            && matches!(command, Command::Compare | Command::Verify | Command::Generate)
        {
            return Err(Failure::usage("`format geojson` is for solve, assign, route and overlap"));
        }
        let open = |path: Option<&PathBuf>| path.map(|it| Destination::new(it, inputs)).transpose();
        let by_name = || run.output.as_ref()?.extension()?.to_str()?.to_lowercase().parse().ok();
        let outputs = Self {
            format: run.format.or_else(by_name).unwrap_or(Format::Csv),
            result: open(run.output.as_ref())?,
            svg: open(run.svg.as_ref())?,
            certificate: open(run.certificate.as_ref())?,
            extra: open(run.balance.as_ref().or(run.gpx.as_ref()))?,
        };
        let all = [&outputs.result, &outputs.svg, &outputs.certificate, &outputs.extra];
        let is_exclusive =
            |it: &&Destination| !matches!(it, Destination::Stream(_) | Destination::Stderr);
        let all: Vec<_> = all.into_iter().flatten().filter(is_exclusive).collect();
        if (1..all.len()).any(|at| all[..at].contains(&all[at])) {
            return Err(Failure::usage("two outputs would go to the same place"));
        }
        Ok(outputs)
    }

    /// Fails before any work is done if the result cannot be written in its format.
    pub(super) fn check(&self, dataset: &Dataset) -> Result<()> {
        match self.format == Format::GeoJson && dataset.places().is_none() {
            true => Err(Failure::usage(format!("{NO_PLACES}; pass `format csv` or json"))),
            false => Ok(()),
        }
    }

    pub(super) fn write(&self, pairing: &Pairing<'_>, user: &dyn FrontEnd) -> Result<()> {
        fill(&self.result, |mut out| {
            pairing.write_spelled(self.format, &user.spelling(), &mut out)
        })?;
        fill(&self.svg, |out| pairing.write_svg(out))?;
        fill(&self.certificate, |out| pairing.write_certificate(out))
    }
}

/// Calls `content` if there is a place for it.
pub(crate) fn fill(
    destination: &Option<Destination>,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    Ok(destination.as_ref().map_or(Ok(()), |it| it.write(|out| content(out)))?)
}
