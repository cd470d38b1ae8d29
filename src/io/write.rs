//! Writes a pairing out.

use std::io::{self, Write};

use super::certificate::CertificateFile;
use super::map_report;
use super::report::{Report, write_json};
use super::svg;
use crate::data::notice::{Spelling, plain_spelling};
use crate::data::{Format, Pairing};

/// Why a map cannot be made of a dataset without places.
pub(crate) const NO_PLACES: &str =
    "GeoJSON needs places, but the input has no latitudes and longitudes";

impl Pairing<'_> {
    /// Writes the pairs and the unpaired rows. Give it a buffered writer.
    ///
    /// # Errors
    ///
    /// Those of the writer, or `InvalidInput` for GeoJSON of rows that are not places.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        self.write_spelled(format, &plain_spelling, &mut out)
    }

    pub(crate) fn write_spelled(
        &self,
        format: Format,
        spell: Spelling<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let report = Report::new(self, spell);
        match format {
            Format::Csv => report.write_csv(out),
            Format::Json => write_json(&report, out),
            Format::GeoJson => {
                let places = self.dataset.places().ok_or_else(|| refusal(NO_PLACES))?;
                map_report::write(&report, &places, &self.dataset.kept, out)
            }
        }
    }

    /// Draws the items and their pairs.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        svg::draw(self.dataset, &Report::new(self, &plain_spelling), &self.to_string(), &mut out)
    }

    /// Writes the proof, with how the input was read, for [`verify`](super::verify).
    ///
    /// # Errors
    ///
    /// Those of the writer, or `InvalidInput` if the matcher was not told to
    /// [`certify`](crate::Matcher::certify).
    pub fn write_certificate(&self, mut out: impl Write) -> io::Result<()> {
        let file = CertificateFile::new(self)
            .ok_or_else(|| refusal("the matcher was not told to certify"))?;
        write_json(&file, &mut out)
    }
}

fn refusal(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}
