//! `solve`, where it makes blocks or rounds.

use std::io::Write;

use super::answer::{Answer, Picture, Value, present, written};
use super::exact::{conditioned, pair};
use super::failure::{Failure, Result};
use super::front_end::{FrontEnd, Work};
use super::outputs::{Outputs, fill};
use super::request::Wanted;
use crate::Matcher;
use crate::blocks::Design;
use crate::data::dataset::Dataset;
use crate::data::message::{Code, counted, listed, readable};
use crate::data::options::{Arms, RunOptions, Spare};
use crate::data::solve::Blocking;
use crate::io::certificate::CertificateFile;
use crate::io::report::{BlocksReport, svg, write_json};
use crate::random::fresh_seed;

impl RunOptions {
    /// Nothing, if plain pairs are wanted.
    pub(super) fn design(&self) -> Option<Design> {
        let design = Design::of_size(self.size.unwrap_or(2)).repeat(self.repeat.unwrap_or(1));
        let design = if self.spare == Some(Spare::Join) { design.join_spare() } else { design };
        (self.size.is_some() || self.spare.is_some() || self.repeat.is_some()).then_some(design)
    }
}

pub(super) fn blocks(
    matcher: Matcher<'_>,
    (run, design, wanted): (&RunOptions, Design, Wanted),
    dataset: Dataset,
    outputs: &Outputs,
    user: &dyn FrontEnd,
) -> Result<Answer> {
    let (mut blocking, seconds, proof) = search(matcher, (run, design), &dataset, user)?;
    let seed = run.arms.map(|Arms(seed)| seed.unwrap_or_else(fresh_seed));
    (blocking.has_rounds, blocking.arms) =
        (run.repeat.is_some(), seed.map(|it| (it, blocking.found.rounds()[0].arms(it))));
    let (sketch, certify) =
        (blocking.sketch(), |mut out: &mut dyn Write| write_json(&proof, &mut out));
    fill(&outputs.result, |mut out| blocking.write(outputs.format, &user.spelling(), &mut out))?;
    fill(&outputs.svg, |mut out| svg::draw(&dataset, &sketch, &mut out))?;
    fill(&outputs.extra, |mut out| {
        if outputs.is_extra_a_plot {
            blocking.write_balance_svg(&mut out)
        } else {
            blocking.write_balance(&mut out)
        }
    })?;
    fill(&outputs.certificate, certify)?;
    report(&blocking, seconds, user);
    let has_balance = seed.is_some() && !dataset.records.covariates.is_empty();
    let fields = wanted.result.then(|| {
        present([
            ("headline", Some(Value::Text(blocking.to_string()))),
            ("metric", Some(Value::Text(dataset.kind.measure()))),
            ("figures", Some(Value::json(&BlocksReport::new(&blocking, &|_, _| String::new())))),
            (
                "ids",
                dataset.ids.as_ref().map(|it| Value::Texts(it.iter().map(Into::into).collect())),
            ),
            ("id_column", dataset.options().id.clone().map(Value::Text)),
            (
                "_balance",
                has_balance.then(|| Value::Text(written(|out| blocking.write_balance(out)))),
            ),
            ("certificate", wanted.certificate.then(|| Value::Text(written(|out| certify(out))))),
        ])
    });
    Ok(Answer::new(
        fields.unwrap_or_default(),
        Picture::new(move |mut out| svg::draw(&dataset, &sketch, &mut out)),
    ))
}

/// The blocks, the seconds that they took, and a certificate if the matcher wants one.
fn search<'d>(
    matcher: Matcher<'_>,
    (run, design): (&RunOptions, Design),
    dataset: &'d Dataset,
    user: &dyn FrontEnd,
) -> Result<(Blocking<'d>, f64, Option<CertificateFile>)> {
    let certifies = matcher.certify;
    if design == Design::of_size(2)
        && dataset.streets().is_none()
        && dataset.records.samples.is_none()
    {
        let (pairing, seconds) = pair(matcher, run, (dataset, None), user)?;
        let blocking =
            Blocking::of_pairs(&pairing).ok_or_else(|| Failure::usage("blocks are of one set"))?;
        return Ok((
            blocking,
            seconds,
            certifies.then(|| CertificateFile::new(&pairing)).flatten(),
        ));
    }
    let matcher = conditioned(matcher.certify(false), run, (dataset, None), user)
        .cancel_when(|| user.is_interrupted());
    let (blocking, seconds) = user
        .timed(Work { activity: "solving", is_exact: true }, || dataset.blocks(&matcher, design));
    let mut blocking = blocking?;
    if user.is_interrupted() && !blocking.found.is_optimal() {
        blocking.notices.warn(Code::NotProved, "interrupted: these are the best blocks so far");
    }
    dataset.check_strictly(&blocking.notices.0)?;
    let proof = certifies.then(|| CertificateFile::of_blocks(&blocking));
    Ok((blocking, seconds, proof))
}

fn report(blocking: &Blocking<'_>, seconds: f64, user: &dyn FrontEnd) {
    let Blocking { dataset, found, .. } = blocking;
    user.say(&format!("{blocking} ({seconds:.2} s)"));
    if !found.is_optimal() {
        let (side, bound) = if blocking.conditions.maximize {
            ("upper", found.upper_bound())
        } else {
            ("lower", found.lower_bound())
        };
        user.say(&format!("{side} bound {}", readable(bound)));
    }
    if let Some((seed, _)) = blocking.arms {
        user.say(&format!(
            "{} arms, drawn within each block; the seed of the draw is {seed}",
            blocking.design.size
        ));
    }
    let name = |&row: &usize| dataset.id(row).map_or_else(|| format!("row {row}"), Into::into);
    let left = found.rounds().iter().flat_map(|it| it.unmatched());
    match (left.clone().count(), found.rounds().len()) {
        (0, _) => {}
        (count, 1) => user.say(&format!("{count} in no block: {}", listed(left.map(name)))),
        (count, _) => user.say(&format!(
            "{}, round by round: {}",
            counted(count, "bye"),
            listed(left.map(name))
        )),
    }
    user.tell_all(&blocking.notices.0);
}
