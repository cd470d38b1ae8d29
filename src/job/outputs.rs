//! The files that a job writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::failure::{Failure, Result};
use super::front_end::FrontEnd;
use crate::data::{Dataset, Format, Pairing};
use crate::io::write::NO_PLACES;

/// Where results go. The path `-` is standard output.
#[derive(Debug, Default)]
pub struct OutputPaths {
    /// That of the result. By default it is CSV, or as the file's name ends.
    pub format: Option<Format>,
    /// The pairs, steps or figures.
    pub result: Option<PathBuf>,
    /// Whether figures are for people to read, and not for programs.
    pub is_aligned: bool,
    /// A picture.
    pub svg: Option<PathBuf>,
    /// The proof.
    pub certificate: Option<PathBuf>,
    /// What only one job writes: the balance of two sets, or the track of a route.
    pub extra: Option<PathBuf>,
    /// Whether the [`Answer`](super::Answer) is to hold the result.
    pub keeps_result: bool,
    /// Whether it is to hold the proof too.
    pub keeps_certificate: bool,
}

/// Destinations that have been checked.
pub(crate) struct Outputs {
    pub(crate) format: Format,
    pub(crate) result: Option<Destination>,
    pub(crate) svg: Option<Destination>,
    pub(super) certificate: Option<Destination>,
    pub(super) extra: Option<Destination>,
}

impl OutputPaths {
    pub(super) fn certifies(&self) -> bool {
        self.keeps_certificate || self.certificate.is_some()
    }

    pub(crate) fn open(&self, inputs: &[&Path]) -> Result<Outputs> {
        let open = |path: &Option<PathBuf>| path.as_ref().map(|it| Destination::new(it, inputs));
        let by_name = || self.result.as_ref()?.extension()?.to_str()?.to_lowercase().parse().ok();
        let outputs = Outputs {
            format: self.format.or_else(by_name).unwrap_or(Format::Csv),
            result: open(&self.result).transpose()?,
            svg: open(&self.svg).transpose()?,
            certificate: open(&self.certificate).transpose()?,
            extra: open(&self.extra).transpose()?,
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

    /// For a job whose result is figures, and nothing on a map.
    pub(crate) fn refuse_maps(&self) -> Result<()> {
        match self.format {
            Some(Format::GeoJson) => {
                Err(Failure::usage("`format geojson` is for solve, assign, route and overlap"))
            }
            _ => Ok(()),
        }
    }
}

impl Outputs {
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
