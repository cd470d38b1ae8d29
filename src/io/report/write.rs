//! Writes a pairing out.

use std::io::{self, Write};

use super::pairs::{Report, refusal, write_json};
use super::{map, study, svg};
use crate::data::message::{Spelling, plain_spelling};
use crate::data::options::Format;
use crate::data::solve::{Blocking, Pairing, Weighted};
use crate::io::certificate::{CertificateFile, Verdict};

/// Why a map cannot be made of a dataset without places.
pub(crate) const NO_PLACES: &str =
    "GeoJSON needs places, but the input has no latitudes and longitudes";

pub(crate) const NO_COVARIATES: &str = "there are not two sets or arms with columns to compare";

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

    /// Draws the items and their pairs, or the overlap of the propensity scores if there are any.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        if self.dataset.records.logits.is_some() {
            return self.with_weights(|it| svg::scores::draw(it, &mut out));
        }
        svg::draw(self.dataset, &self.sketch(), &mut out)
    }

    pub(crate) fn sketch(&self) -> svg::Sketch {
        svg::Sketch {
            pairs: self.pairs().into(),
            paths: self.paths.as_ref().map_or(Vec::new(), |it| it.0.clone()),
            amounts: self.transport().map_or(Vec::new(), |it| it.amounts().into()),
            title: self.to_string(),
        }
    }

    /// Writes as CSV the [balance](crate::study::Balance) of each column: between two sets before and after
    /// matching, or between the arms of one set whose [rows were kept](crate::data::ReadOptions::keep_rows).
    ///
    /// # Errors
    ///
    /// Those of the writer, or `InvalidInput` unless there are two such sets or arms.
    pub fn write_balance(&self, mut out: impl Write) -> io::Result<()> {
        self.with_weights(|it| study::write_balance(it, &mut out))
    }

    /// Plots the standardised differences.
    ///
    /// # Errors
    ///
    /// As [`write_balance`](Self::write_balance).
    pub fn write_balance_svg(&self, mut out: impl Write) -> io::Result<()> {
        self.with_weights(|it| svg::balance::draw(it, &mut out))
    }

    /// Writes as CSV the matched rows of two sets, with all their columns, any propensity score, `subclass`
    /// and [`weights`](crate::study::Weights). Give it a buffered writer.
    ///
    /// # Errors
    ///
    /// Those of the writer, or `InvalidInput` unless there are two sets whose
    /// [rows were kept](crate::data::ReadOptions::keep_rows).
    pub fn write_matched(&self, mut out: impl Write) -> io::Result<()> {
        self.with_weights(|it| study::write_matched(it, &mut out))
    }

    fn with_weights(&self, write: impl FnOnce(&Weighted<'_>) -> io::Result<()>) -> io::Result<()> {
        let has_columns =
            self.dataset.sets().is_some() || !self.dataset.records.covariates.is_empty();
        let study = self.study().filter(|_| has_columns).ok_or_else(|| refusal(NO_COVARIATES))?;
        write(&study.of(self.dataset).map_err(|it| refusal(&it.to_string()))?)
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
            None => {
                let (pairs, paths, amounts) = (
                    self.blocks().map_or_else(|| self.pairs().into(), Blocking::drawn_pairs),
                    self.paths().into(),
                    self.amounts(),
                );
                svg::draw(self.dataset(), &svg::Sketch { pairs, paths, amounts, title }, &mut out)
            }
        }
    }
}
