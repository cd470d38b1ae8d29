//! A result in plain values, for a front end that hands it to a program.

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use serde::Serialize;

use super::request::Wanted;
use crate::Objective;
use crate::data::dataset::Dataset;
use crate::data::solve::{Pairing, Study};
use crate::graph::Pair;
use crate::io::report::study::{write_balance, write_matched};
use crate::io::report::{Ids, NO_COVARIATES, Report, svg};
use crate::study::{Estimand, Weights};

/// What a job has found. It has no fields unless [`Wanted::result`] asks for them.
#[derive(Debug)]
pub struct Answer {
    /// Named as in the JSON output. One that does not apply is left out.
    pub fields: Vec<(&'static str, Value)>,
    /// It keeps the input, to draw it on demand.
    pub picture: Picture,
    /// Only for two sets, or the arms of one.
    pub tables: Option<Tables>,
}

/// Keeps an input and its pairs, to write the tables of a study on demand.
#[derive(Debug)]
pub struct Tables(Arc<Dataset>, Study);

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

impl Tables {
    /// The CSV of the `balance`, or else of the matched rows, for the job's estimand or one that is named.
    ///
    /// # Errors
    ///
    /// Says why there is no such table.
    pub fn write(&self, name: &str, estimand: Option<&str>) -> Result<String, String> {
        let (Self(dataset, study), mut text) = (self, Vec::new());
        let study = Study {
            estimand: estimand.map_or(Ok(study.estimand), Estimand::named)?,
            ..study.clone()
        };
        let weighted = study.of(dataset).map_err(|it| it.to_string())?;
        let outcome = match name {
            "balance" if dataset.records.covariates.is_empty() => return Err(NO_COVARIATES.into()),
            "balance" => write_balance(&weighted, &mut text),
            _ => write_matched(&weighted, &mut text),
        };
        outcome.map(|()| String::from_utf8_lossy(&text).into()).map_err(|it| it.to_string())
    }
}

/// The weights of pairs between two sets of these lengths, which must hold them.
///
/// # Errors
///
/// Says why there are none for the estimand of this name.
pub fn weigh(
    pairs: &[Pair],
    lens: [usize; 2],
    has_subclasses: bool,
    estimand: &str,
) -> Result<Weights, String> {
    Weights::of_pairs(pairs, lens, has_subclasses, Estimand::named(estimand)?)
        .map_err(|it| it.to_string())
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
    sketch: svg::Sketch,
    study: Option<Study>,
}

impl Keepsake {
    pub(super) fn new(pairing: Pairing<'_>, wanted: Wanted) -> Self {
        if !wanted.result {
            return Self { fields: Vec::new(), sketch: svg::Sketch::default(), study: None };
        }
        let (mut fields, sketch) = (pairing_fields(&pairing, wanted), pairing.sketch());
        fields.push(("headline", Value::Text(sketch.title.clone())));
        Self { fields, sketch, study: pairing.study() }
    }

    pub(super) fn with(self, dataset: Dataset) -> Answer {
        let (Self { fields, sketch, study }, dataset) = (self, Arc::new(dataset));
        let scored = study.clone().filter(|_| dataset.records.logits.is_some());
        let tables = study.map(|it| Tables(Arc::clone(&dataset), it));
        let picture = Picture::new(move |mut out| {
            match scored.as_ref().and_then(|it| it.of(&dataset).ok()) {
                Some(weighted) => svg::scores::draw(&weighted, &mut out),
                None => svg::draw(&dataset, &sketch, &mut out),
            }
        });
        Answer { fields, picture, tables }
    }
}

impl Answer {
    pub(super) fn new(fields: Fields, picture: Picture) -> Self {
        Self { fields, picture, tables: None }
    }
}

fn pairing_fields(pairing: &Pairing<'_>, wanted: Wanted) -> Fields {
    use Value::{Count, Flag, Indexes, Number, Numbers, Text};
    let (report, dataset) = (Report::new(pairing, &|_, _| String::new()), pairing.dataset);
    let (figures, plan) = (pairing.figures(), report.plan.as_ref());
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
        ("amounts", plan.map(|it| Numbers(it.amounts.into()))),
        ("moved", plan.map(|it| Number(it.moved))),
        ("wasserstein", plan.map(|it| Number(it.wasserstein))),
        ("duals", plan.and_then(|it| Some(Numbers(it.duals?.into())))),
        ("duals_other", plan.and_then(|it| Some(Numbers(it.duals_other?.into())))),
        ("destinations", plan.and_then(|it| Some(Numbers(it.destinations.as_ref()?.concat())))),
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
        ("estimand", report.estimand.map(|it| Text(it.into()))),
        (
            "coefficients",
            (!report.coefficients.is_empty()).then(|| Value::json(&report.coefficients)),
        ),
        ("logit", dataset.logits().map(Numbers)),
        ("cross_match", report.cross_match.as_ref().map(Value::json)),
        ("_has_subclasses", dataset.sets().map(|_| Flag(dataset.options().has_subclasses()))),
        ("_offset", dataset.sets().map(|it| Count(it.offset))),
        ("_dropped", dataset.sets().map(|_| Indexes(dataset.kept.dropped.clone()))),
        ("certificate", wanted.certificate.then(certificate)),
    ])
}
