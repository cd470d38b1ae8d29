//! Writes a pairing out.

use std::io::{self, Write};

use super::pairs::{Report, push_number, push_text, write_json};
use super::{map, svg};
use crate::data::message::{Spelling, plain_spelling};
use crate::data::options::Format;
use crate::data::solve::Pairing;
use crate::io::certificate::{CertificateFile, Verdict};

/// Why a map cannot be made of a dataset without places.
pub(crate) const NO_PLACES: &str =
    "GeoJSON needs places, but the input has no latitudes and longitudes";

pub(crate) const NO_COVARIATES: &str = "there are not two sets with columns to compare";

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
                map::write(
                    &report,
                    &places,
                    &self.dataset.kept,
                    |pair| self.places_along(pair),
                    out,
                )
            }
        }
    }

    /// The places on the path of a pair of stops, unless they share a vertex.
    fn places_along(&self, pair: usize) -> Option<Vec<[f64; 2]>> {
        let ((paths, _), streets) = self.paths.as_ref().zip(self.dataset.streets())?;
        let (geometry, mut at) =
            (streets.geometry.as_ref()?, streets.stops.as_ref()?[self.pairs()[pair].0]);
        let mut places = vec![geometry.places[at]];
        for &edge in &paths[pair] {
            places.extend(geometry.line(&streets.streets, edge, at).into_iter().skip(1));
            at ^= (streets.streets[edge].ends[0] ^ streets.streets[edge].ends[1]) as usize;
        }
        Some(places).filter(|it| it.len() > 1)
    }

    /// Draws the items and their pairs.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        svg::draw(
            self.dataset,
            self.pairs(),
            self.paths.as_ref().map_or(&[], |it| &it.0),
            &self.to_string(),
            &mut out,
        )
    }

    /// For two sets, writes as CSV each column's means and their standardised difference, before and
    /// after matching. The unit is the deviation of the whole first set.
    ///
    /// # Errors
    ///
    /// Those of the writer, or `InvalidInput` unless there are two sets.
    pub fn write_balance(&self, mut out: impl Write) -> io::Result<()> {
        self.assignment().ok_or_else(|| refusal(NO_COVARIATES))?;
        let mut text = b"column,mean_first_before,mean_second_before,smd_before,mean_first_after,mean_second_after,smd_after,measured\n".to_vec();
        for row in self.balance() {
            push_text(&row.name, &mut text);
            for ([first, second], difference) in row.means.into_iter().zip(row.differences()) {
                for value in [Some(first), Some(second), difference] {
                    text.push(b',');
                    value
                        .filter(|it| it.is_finite())
                        .into_iter()
                        .for_each(|it| push_number(it, &mut text));
                }
            }
            writeln!(text, ",{}", row.is_measured)?;
        }
        out.write_all(&text)
    }

    /// Plots those differences.
    ///
    /// # Errors
    ///
    /// As [`write_balance`](Self::write_balance).
    pub fn write_balance_svg(&self, mut out: impl Write) -> io::Result<()> {
        let sets = self.dataset.sets().ok_or_else(|| refusal(NO_COVARIATES))?;
        svg::balance::draw(&self.balance(), &sets.names, &mut out)
    }

    /// Writes the proof, with how the input was read, for [`verify`](crate::io::verify).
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

pub(super) fn refusal(cause: &str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

impl Verdict {
    /// Draws the items and their pairs.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        let title = self.to_string();
        match self.route() {
            Some((streets, route)) => svg::streets::draw_route(streets, &route, &title, &mut out),
            None => svg::draw(self.dataset(), self.pairs(), self.paths(), &title, &mut out),
        }
    }
}
