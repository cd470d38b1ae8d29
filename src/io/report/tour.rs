//! Writes a route out.

use std::io::{self, Write};

use geojson::JsonObject;
use serde::Serialize;
use serde_json::json;

use super::pairs::refusal;
use super::pairs::{Ids, Said, push_number, push_text, write_json};
use super::write::NO_PLACES;
use super::{map, svg};
use crate::data::dataset::Geometry;
use crate::data::message::{Spelling, plain_spelling};
use crate::data::options::Format;
use crate::data::solve::Tour;
use crate::io::certificate::CertificateFile;
use crate::routes::Step;

/// The first columns of the CSV, and the first properties in GeoJSON.
const KEYS: [&str; 7] = ["walk", "step", "from", "to", "length", "edge", "repeat"];

/// Its fields are those of the JSON object.
#[derive(Serialize)]
pub(crate) struct Walk<'a> {
    pub(crate) length: f64,
    pub(crate) repeated: f64,
    pub(crate) optimal: bool,
    pub(crate) lower_bound: f64,
    pub(crate) steps: Vec<[usize; 3]>,
    /// The steps that are repeats, and those that begin a walk.
    pub(crate) repeats: Vec<usize>,
    pub(crate) walks: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) ids: Option<Ids<'a>>,
    #[serde(flatten)]
    said: Said,
}

impl Tour<'_> {
    /// Writes the steps in order. Give it a buffered writer.
    ///
    /// # Errors
    ///
    /// Those of the writer, or `InvalidInput` for GeoJSON of streets that have no places.
    pub fn write(&self, format: Format, mut out: impl Write) -> io::Result<()> {
        self.write_spelled(format, &plain_spelling, &mut out)
    }

    pub(crate) fn write_spelled(
        &self,
        format: Format,
        spell: Spelling<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match format {
            Format::Csv => self.write_csv(out),
            Format::GeoJson => self.write_map(out),
            Format::Json => write_json(&self.report(spell), out),
        }
    }

    pub(crate) fn report(&self, spell: Spelling<'_>) -> Walk<'_> {
        let (route, steps) = (&self.route, self.route.steps());
        Walk {
            length: route.length(),
            repeated: route.repeated(),
            optimal: route.is_optimal(),
            lower_bound: route.lower_bound(),
            steps: steps.iter().map(|it| [it.from, it.to, self.row(it)]).collect(),
            repeats: (0..steps.len()).filter(|&it| steps[it].is_repeat).collect(),
            walks: route
                .walks()
                .scan(0, |first, walk| Some(std::mem::replace(first, *first + walk.len())))
                .collect(),
            ids: self.streets.names.as_deref().map(|it| Ids(it, 0..it.len())),
            said: Said::new([self.dataset.notices(), self.notices()], spell),
        }
    }

    /// Writes a GPX track for each walk.
    ///
    /// # Errors
    ///
    /// Those of the writer, or `InvalidInput` if the streets have no latitudes and longitudes.
    pub fn write_gpx(&self, mut out: impl Write) -> io::Result<()> {
        let geometry = self.on_earth()?;
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(
            out,
            r#"<gpx version="1.1" creator="metric-matching" xmlns="http://www.topografix.com/GPX/1/1">"#
        )?;
        for walk in self.route.walks() {
            let [from, to] = [walk[0].from, walk[walk.len() - 1].to]
                .map(|it| svg::escaped(&self.streets.name(it)));
            writeln!(out, "<trk><name>from {from} to {to}</name><trkseg>")?;
            let lines = walk.iter().flat_map(|it| {
                geometry.line(&self.streets.streets, it.edge, it.from).into_iter().skip(1)
            });
            for [lat, lon] in [geometry.places[walk[0].from]].into_iter().chain(lines) {
                writeln!(
                    out,
                    r#"<trkpt lat="{lat}" lon="{}"/>"#,
                    if lon >= 180.0 { lon - 360.0 } else { lon }
                )?;
            }
            writeln!(out, "</trkseg></trk>")?;
        }
        writeln!(out, "</gpx>")
    }

    /// Draws the streets, and which of them are walked again.
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_svg(&self, mut out: impl Write) -> io::Result<()> {
        svg::streets::draw_route(self.streets, &self.route, &self.to_string(), &mut out)
    }

    /// Finds the proof, which takes one more run of the solver, and writes it for
    /// [`verify`](crate::io::verify).
    ///
    /// # Errors
    ///
    /// Those of the writer.
    pub fn write_certificate(&self, mut out: impl Write) -> io::Result<()> {
        write_json(&CertificateFile::of_tour(self).map_err(io::Error::other)?, &mut out)
    }

    pub(crate) fn on_earth(&self) -> io::Result<&Geometry> {
        self.streets.geometry.as_ref().filter(|it| it.is_on_earth).ok_or_else(|| refusal(NO_PLACES))
    }

    fn row(&self, step: &Step) -> usize {
        self.streets.streets[step.edge].row as usize
    }

    /// Each step with the number of its walk and its own, from 1.
    fn numbered(&self) -> impl Iterator<Item = (usize, usize, &Step)> {
        self.route.walks().zip(1..).flat_map(|(steps, walk)| {
            steps.iter().zip(1..).map(move |(step, number)| (walk, number, step))
        })
    }

    /// The names of the user's columns. One that is taken gets a prefix.
    fn column_names(&self) -> Vec<String> {
        let own = |name: &String| {
            if KEYS.iter().any(|it| name.eq_ignore_ascii_case(it)) {
                format!("edge_{name}")
            } else {
                name.clone()
            }
        };
        self.streets.columns.iter().map(|it| own(&it.0)).collect()
    }

    fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let (mut text, mut digits) = (KEYS.join(",").into_bytes(), itoa::Buffer::new());
        let add_text = |cell: &str, text: &mut Vec<u8>| {
            text.push(b',');
            push_text(cell, text);
        };
        self.column_names().iter().for_each(|name| add_text(name, &mut text));
        for (walk, number, step) in self.numbered() {
            write!(text, "\n{walk},{number}")?;
            [step.from, step.to]
                .into_iter()
                .for_each(|it| add_text(&self.streets.name(it), &mut text));
            text.push(b',');
            push_number(self.streets.streets[step.edge].length, &mut text);
            add_text(digits.format(self.row(step)), &mut text);
            add_text(if step.is_repeat { "true" } else { "false" }, &mut text);
            self.streets
                .columns
                .iter()
                .for_each(|it| add_text(&it.1.label(self.row(step)), &mut text));
            out.write_all(&text)?;
            text.clear();
        }
        text.push(b'\n');
        out.write_all(&text)
    }

    fn write_map(&self, out: &mut impl Write) -> io::Result<()> {
        let (geometry, names) = (self.on_earth()?, self.column_names());
        let feature = |(walk, number, step): (usize, usize, &Step)| {
            let [from, to] = [step.from, step.to].map(|it| self.streets.name(it));
            let values = [
                json!(walk),
                json!(number),
                json!(from),
                json!(to),
                json!(self.streets.streets[step.edge].length),
                json!(self.row(step)),
                json!(step.is_repeat),
            ];
            let mut properties: JsonObject =
                KEYS.map(String::from).into_iter().zip(values).collect();
            properties.extend(
                names
                    .iter()
                    .cloned()
                    .zip(self.streets.columns.iter().map(|it| json!(it.1.label(self.row(step))))),
            );
            (
                Some(map::line(&geometry.line(&self.streets.streets, step.edge, step.from))),
                properties,
            )
        };
        map::write_features(self.numbered().map(feature), out)
    }
}
