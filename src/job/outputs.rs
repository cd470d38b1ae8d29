//! The files that a job writes.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::failure::{Failure, Result};
use super::front_end::FrontEnd;
use crate::data::dataset::Dataset;
use crate::data::message::{Code, Notices};
use crate::data::options::{Command, Format, RunOptions};
use crate::data::solve::Pairing;
use crate::io::report::study::{NO_ROWS, added_columns};
use crate::io::report::{NO_COVARIATES, NO_PLACES};

/// Destinations that have been checked.
pub(crate) struct Outputs {
    pub(crate) format: Format,
    pub(crate) result: Option<Destination>,
    pub(crate) svg: Option<Destination>,
    pub(super) certificate: Option<Destination>,
    /// The balance, or the track of a route.
    pub(super) extra: Option<Destination>,
    pub(super) is_extra_a_plot: bool,
    matched: Option<Destination>,
}

impl Outputs {
    /// The path `-` is standard output.
    pub(crate) fn open(run: &RunOptions, command: Command, inputs: &[&Path]) -> Result<Self> {
        if run.format == Some(Format::GeoJson)
            && matches!(command, Command::Compare | Command::Verify | Command::Generate)
        {
            return Err(Failure::usage(
                "`format geojson` is for solve, assign, transport, route and overlap",
            ));
        }
        let open = |path: Option<&PathBuf>| path.map(|it| Destination::new(it, inputs)).transpose();
        let by_name = || run.output.as_ref()?.extension()?.to_str()?.to_lowercase().parse().ok();
        let outputs = Self {
            format: run.format.or_else(by_name).unwrap_or(Format::Csv),
            result: open(run.output.as_ref())?,
            svg: open(run.svg.as_ref())?,
            certificate: open(run.certificate.as_ref())?,
            extra: open(run.balance.as_ref().or(run.gpx.as_ref()))?,
            is_extra_a_plot: run.balance.as_ref().is_some_and(|it| has_extension(it, "svg")),
            matched: open(run.matched.as_ref())?,
        };
        let all =
            [&outputs.result, &outputs.svg, &outputs.certificate, &outputs.extra, &outputs.matched];
        let is_exclusive =
            |it: &&Destination| !matches!(it, Destination::Stream(_) | Destination::Stderr);
        let all: Vec<_> = all.into_iter().flatten().filter(is_exclusive).collect();
        if (1..all.len()).any(|at| all[..at].contains(&all[at])) {
            return Err(Failure::usage("two outputs would go to the same place"));
        }
        Ok(outputs)
    }

    /// Warns of each table whose file's name promises a format that is not written.
    pub(super) fn doubt_names(&self, run: &RunOptions) -> Notices {
        const OTHER_FORMATS: [&str; 8] =
            ["parquet", "gz", "zip", "xlsx", "ods", "json", "png", "pdf"];
        let result =
            run.output.as_ref().filter(|_| run.format.is_none() && self.format == Format::Csv);
        let mut notices = Notices::default();
        for path in result.into_iter().chain(&run.balance).chain(&run.matched) {
            if OTHER_FORMATS.iter().any(|it| has_extension(path, it)) {
                let text = format!("{} is written as plain CSV, despite its name", path.display());
                notices.warn(Code::FileName, text);
            }
        }
        notices
    }

    /// Fails before any work is done if the result cannot be written in its format.
    pub(super) fn check(&self, dataset: &Dataset) -> Result<()> {
        match self.format == Format::GeoJson && dataset.places().is_none() {
            true => Err(Failure::usage(format!("{NO_PLACES}; pass `format csv` or json"))),
            false => Ok(()),
        }
    }

    /// The same for the tables of a study. It notes any columns that the matched rows must rename.
    pub(super) fn check_study(&self, dataset: &Dataset, user: &dyn FrontEnd) -> Result<Notices> {
        let mut notices = Notices::default();
        if self.extra.is_some() && !dataset.is_empty() && dataset.records.covariates.is_empty() {
            return Err(Failure::usage(format!("`balance`: {NO_COVARIATES}")));
        } else if self.matched.is_some() && added_columns(dataset, &mut notices).is_none() {
            return Err(Failure::usage(format!("`matched`: {NO_ROWS}")));
        }
        notices.0.retain(|it| !dataset.notices().contains(it));
        user.tell_all(&notices.0);
        Ok(notices)
    }

    pub(super) fn write(&self, pairing: &Pairing<'_>, user: &dyn FrontEnd) -> Result<()> {
        fill(&self.result, |mut out| {
            pairing.write_spelled(self.format, &user.spelling(), &mut out)
        })?;
        fill(&self.svg, |out| pairing.write_svg(out))?;
        fill(&self.extra, |out| {
            if self.is_extra_a_plot {
                pairing.write_balance_svg(out)
            } else {
                pairing.write_balance(out)
            }
        })?;
        fill(&self.matched, |out| pairing.write_matched(out))?;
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

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
}
