//! Checking a certificate against its input, or a metric against its axioms.

use std::io::Write;

use serde::Serialize;

use super::answer::{Answer, Picture, Value};
use super::failure::{Failure, Result};
use super::front_end::{FrontEnd, Work};
use super::input::Input;
use super::outputs::{Outputs, fill};
use super::request::Request;
use crate::data::dataset::Items;
use crate::data::message::{ErrorKind, InputError, Notices};
use crate::data::options::{Format, MetricName, ReadOptions};
use crate::io::read::read_one;
use crate::io::report::{Said, optional_number, write_json};
use crate::io::{certificate, masses};
use crate::testkit::{self, Violation};

/// The fields of the output.
#[derive(Debug, Serialize)]
struct Figures {
    verified: bool,
    optimal: bool,
    points: usize,
    pair_count: usize,
    weight: Option<f64>,
    lower_bound: Option<f64>,
    /// Only for a certificate of `maximize`.
    #[serde(skip_serializing_if = "Option::is_none")]
    upper_bound: Option<f64>,
    read_as: String,
    #[serde(flatten)]
    said: Said,
}

/// Checks a certificate, without solving. Of the reading options, only an id, columns and a measure
/// are used.
pub(super) fn verify(request: Request, outputs: &Outputs, user: &dyn FrontEnd) -> Result<Answer> {
    if request.other.is_some() && request.network.is_some() {
        return Err(Failure::usage("`network` cannot go with a second input"));
    }
    let (verdict, _) = user.timed(Work::plain("verifying"), || {
        let (proof, first) = (
            request
                .proof
                .ok_or_else(|| InputError::usage("there is no certificate".into()))?
                .open()?,
            request.input.open()?,
        );
        let second = request.other.or(request.network).map(Input::open).transpose()?;
        certificate::verify(&first, second.as_ref(), proof, &request.reading)
    });
    let mut verdict = verdict?;
    let lists =
        request.masses.into_iter().map(Input::open).collect::<std::result::Result<_, _>>()?;
    if masses::read(lists, &mut verdict.dataset)?.is_some_and(|it| verdict.masses() != Some(&it)) {
        return Err(InputError::new("it is for other masses").of_kind(ErrorKind::Rejected).into());
    }
    let (dataset, verified) = (verdict.dataset(), verdict.verified());
    let figures = Figures {
        verified: true,
        optimal: verdict.is_optimal(),
        points: dataset.len(),
        pair_count: verdict.pairs().len(),
        weight: verified.map(|it| it.weight()),
        lower_bound: verified.map(|it| it.lower_bound()).filter(|it| it.is_finite()),
        upper_bound: verified.filter(|_| verdict.is_maximum()).map(|it| it.upper_bound()),
        read_as: verdict.reading(user.spelling()),
        said: Said::new([dataset.notices(), &[]], &user.spelling()),
    };
    user.say(&format!("{dataset}\nread as: {}", figures.read_as));
    user.tell_all(dataset.notices());
    if verified.is_some() {
        user.say(&format!("conditions: {}", verdict.conditions().as_deref().unwrap_or("none")));
    }
    fill(&outputs.result, |out| figures.write(outputs.format, out))?;
    fill(&outputs.svg, |out| verdict.write_svg(out))?;
    user.say(&format!("verified: {verdict}"));
    let mut fields = Vec::new();
    if request.wanted.result {
        fields.push(("headline", Value::Text(verdict.to_string())));
        fields.push(("figures", Value::json(&figures)));
        fields.push(("pairs", Value::pairs(verdict.pairs())));
    }
    Ok(Answer::new(fields, Picture::new(move |out| verdict.write_svg(out))))
}

impl Figures {
    fn write(&self, format: Format, mut out: &mut dyn Write) -> std::io::Result<()> {
        if format == Format::Json {
            return write_json(self, &mut out);
        }
        let Self { verified, optimal, points, pair_count, .. } = self;
        let [weight, bound] = [self.weight, self.lower_bound].map(optional_number);
        writeln!(out, "verified,optimal,points,pair_count,weight,lower_bound")?;
        writeln!(out, "{verified},{optimal},{points},{pair_count},{weight},{bound}")
    }
}

/// Runs [`testkit::check_metric`] on the distances of an input.
pub(super) fn check_metric(request: Request, user: &dyn FrontEnd) -> Result<()> {
    let ReadOptions { seed, metric, measure, .. } = &request.reading;
    if seed.is_some() && (*metric != Some(MetricName::Random) || measure.is_some()) {
        return Err(Failure::usage(
            "there are no ties to break here, so `seed` needs `metric random`",
        ));
    }

    let dataset =
        user.announce(request.command, read_one(request.input.open()?, &request.reading)?);
    let items: Vec<usize> = (0..dataset.kind.len()).collect();
    let outcome = match dataset.items() {
        // A space would ask for one direction only, and never for an item and itself.
        Some(Items::Measured(_, measure)) => {
            let distance = |a: usize, b: usize| (measure.distance)(a, b);
            testkit::check_metric(&items, |&a: &usize, &b: &usize| {
                dataset.raised(distance(dataset.kept.row(a), dataset.kept.row(b)))
            })
        }
        _ => {
            let outcome = dataset.with_source(false, &mut Notices::default(), |source| {
                let weight =
                    |&a: &usize, &b: &usize| if a == b { 0.0 } else { source.weight((a, b)) };
                Ok(testkit::check_metric(&items, weight))
            });
            outcome.map_err(|error| dataset.locate(error))?
        }
    };
    let by_row = |mut violation| {
        let items = match &mut violation {
            Violation::Distance { a, b, .. } | Violation::Symmetry { a, b, .. } => vec![a, b],
            Violation::Triangle { a, via, b, .. } => vec![a, via, b],
            _ => Vec::new(),
        };
        items.into_iter().for_each(|item| *item = dataset.kept.row(*item));
        InputError::new(format!("this is no metric: {violation}")).into()
    };
    outcome.map_err(by_row)
}
