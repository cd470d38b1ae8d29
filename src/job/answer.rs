//! A result in plain values, for a front end that hands it to a program.

use std::fmt;
use std::io::{self, Write};

use serde::Serialize;

use super::request::Wanted;
use crate::Objective;
use crate::data::dataset::Dataset;
use crate::data::solve::Pairing;
use crate::graph::Pair;
use crate::io::report::{Ids, Report, svg};

/// What a job has found. It has no fields unless [`Wanted::result`] asks for them.
#[derive(Debug)]
pub struct Answer {
    /// Named as in the JSON output. One that does not apply is left out.
    pub fields: Vec<(&'static str, Value)>,
    /// It keeps the input, to draw it on demand.
    pub picture: Picture,
}

/// One field of an [`Answer`].
#[derive(Debug)]
#[expect(missing_docs, reason = "the names say all")]
pub enum Value {
    Flag(bool),
    Count(usize),
    Number(f64),
    Text(String),
    Numbers(Vec<f64>),
    Indexes(Vec<usize>),
    /// Rows of so many indexes, one row after another.
    Rows(Vec<usize>, usize),
    Texts(Vec<String>),
    /// Anything nested.
    Json(String),
}

/// Draws a result as SVG.
pub struct Picture(Box<Draw>);

type Draw = dyn Fn(&mut dyn Write) -> io::Result<()> + Send + Sync;

pub(super) type Fields = Vec<(&'static str, Value)>;

impl Picture {
    pub(super) fn new(
        draw: impl Fn(&mut dyn Write) -> io::Result<()> + Send + Sync + 'static,
    ) -> Self {
        Self(Box::new(draw))
    }

    /// The text of the SVG file.
    pub fn draw(&self) -> String {
        written(|out| (self.0)(out))
    }
}

impl fmt::Debug for Picture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Picture")
    }
}

/// What a writer that cannot fail in memory writes.
pub(super) fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("every format is UTF-8")
}

impl Value {
    pub(super) fn pairs(pairs: &[Pair]) -> Self {
        Self::Rows(pairs.iter().flat_map(|&(a, b)| [a, b]).collect(), 2)
    }

    pub(super) fn ids(ids: &Ids<'_>) -> Self {
        Self::Texts(ids.iter().map(Into::into).collect())
    }

    pub(super) fn json(value: &impl Serialize) -> Self {
        Self::Json(written(|out| Ok(serde_json::to_writer(out, value)?)))
    }
}

/// Those of the fields that have a value.
pub(super) fn present(fields: impl IntoIterator<Item = (&'static str, Option<Value>)>) -> Fields {
    fields.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}

/// All that is kept of a pairing, free of its dataset.
pub(super) struct Keepsake {
    pub(super) fields: Fields,
    pairs: Vec<Pair>,
    paths: Vec<Vec<usize>>,
    title: String,
}

impl Keepsake {
    pub(super) fn new(pairing: Pairing<'_>, wanted: Wanted) -> Self {
        let (mut fields, mut pairs, title) = (Vec::new(), Vec::new(), pairing.to_string());
        if wanted.result {
            (fields, pairs) = (pairing_fields(&pairing, wanted), pairing.pairs().into());
            fields.push(("headline", Value::Text(title.clone())));
        }
        Self { fields, pairs, paths: pairing.paths.map_or(Vec::new(), |it| it.0), title }
    }

    pub(super) fn with(self, dataset: Dataset) -> Answer {
        let Self { fields, pairs, paths, title } = self;
        let picture =
            Picture::new(move |mut out| svg::draw(&dataset, &pairs, &paths, &title, &mut out));
        Answer { fields, picture }
    }
}

fn pairing_fields(pairing: &Pairing<'_>, wanted: Wanted) -> Fields {
    use Value::{Count, Flag, Indexes, Number, Numbers, Text};
    let (report, dataset) = (Report::new(pairing, &|_, _| String::new()), pairing.dataset);
    let figures = pairing.figures();
    let objective = figures.map(|it| match it.conditions.objective {
        Objective::Total => "total",
        Objective::Bottleneck => "bottleneck",
    });
    let levels = report.weighed.as_ref().map(|it| &it.levels).filter(|it| !it.is_empty());
    let other_reading = dataset.sets().and(dataset.other_plan.as_ref()).map(|it| &it.options);
    let certificate = || Text(written(|out| pairing.write_certificate(out)));
    present([
        ("points", Some(Count(report.points))),
        ("algorithm", Some(Text(report.algorithm.into()))),
        ("optimal", Some(Flag(report.optimal))),
        ("metric", Some(Text(dataset.kind.measure()))),
        ("objective", objective.map(|it| Text(it.into()))),
        ("weight", figures.map(|it| Number(it.weight))),
        ("longest", figures.map(|it| Number(it.longest))),
        ("lower_bound", figures.map(|it| Number(it.lower_bound))),
        ("upper_bound", figures.map(|it| Number(it.upper_bound))),
        ("guarantee", figures.and_then(|it| it.guarantee).map(Number)),
        ("levels", levels.map(Value::json)),
        ("pairs", Some(Value::pairs(report.pairs))),
        ("distances", report.distances.map(|it| Numbers(it.into()))),
        ("unmatched", Some(Indexes(report.unmatched.into()))),
        ("unmatched_other", report.unmatched_other.map(|it| Indexes(it.into()))),
        ("ids", report.ids.as_ref().map(Value::ids)),
        ("ids_other", report.ids_other.as_ref().map(Value::ids)),
        ("id_column", dataset.options().id.clone().map(Text)),
        ("id_column_other", other_reading.and_then(|it| it.id.clone()).map(Text)),
        ("paths", report.paths.as_ref().map(Value::json)),
        ("arms", report.arms.map(Value::pairs)),
        ("arms_seed", report.arms_seed.as_ref().map(Value::json)),
        ("no_partner", (!report.no_partner.is_empty()).then(|| Value::json(&report.no_partner))),
        ("certificate", wanted.certificate.then(certificate)),
    ])
}
