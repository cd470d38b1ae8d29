//! Running every algorithm on one input.

use std::io::{self, Write};

use serde::Serialize;

use super::answer::{Answer, Keepsake, Value};
use super::failure::Result;
use super::front_end::{FrontEnd, Work};
use super::outputs::{Outputs, fill};
use super::request::Request;
use crate::Matcher;
use crate::approx::Algorithm;
use crate::data::dataset::Items;
use crate::data::message::readable;
use crate::data::options::{Command, Format, MetricName, RunOptions};
use crate::data::solve::Comparison;
use crate::io::read::read_one;
use crate::io::report::{Said, optional_number, push_text, write_json};

/// Beyond this many rows, Vaidya's sparse graph may fit its memory budget and still take minutes,
/// unless they are points in the plane.
const VAIDYA_QUICK_ROWS: usize = 2000;

#[derive(Debug, Serialize)]
struct Figures<'a> {
    #[serde(flatten)]
    comparison: &'a Comparison,
    #[serde(flatten)]
    said: Said,
}

/// Lists each algorithm's weight, gap, guarantee and time. The answer has the lightest matching.
pub(super) fn compare(request: Request, outputs: &Outputs, user: &dyn FrontEnd) -> Result<Answer> {
    let (run, algorithms) = (&request.run, request.run.algorithms(Command::Compare));
    let matchers = matchers(run, user);
    let dataset =
        user.announce(request.command, read_one(request.input.open()?, &request.reading)?);
    let is_quick = dataset.len() <= VAIDYA_QUICK_ROWS
        || match dataset.items() {
            Some(Items::Points(rows, MetricName::Lp(_) | MetricName::Haversine)) => rows.width <= 2,
            items => matches!(items, Some(Items::Graph { .. } | Items::PartialMatrix(_))),
        };
    let outcome = dataset.compare(&matchers, |name, matcher| {
        user.work(None);
        if !is_quick
            && matches!(matcher.algorithm, Algorithm::Vaidya(_) | Algorithm::VaidyaHypergreedy)
        {
            let option = user.spell("algorithm", None);
            let note = format!(
                "running {name}, which can take many minutes on this many rows; \
                 to skip it, name the others with {option}"
            );
            user.tell_slow(note);
        }
        user.work(Some(Work::plain(name)));
    });
    user.work(None);
    let (comparison, mut best) = outcome?;
    let is_exact = |it: &Algorithm| *it == Algorithm::Exact;
    if run.polish && algorithms.iter().all(is_exact) {
        best.notices.no_effect("polish", "on the exact algorithm");
    }
    if run.time_limit.is_some() && !algorithms.iter().any(is_exact) {
        best.notices.no_effect("time_limit", "on an approximation");
    }
    dataset.check_strictly(best.notices())?;
    user.tell_all(best.notices());
    let said = Said::new([dataset.notices(), best.notices()], &user.spelling());
    let figures = Figures { comparison: &comparison, said };
    fill(&outputs.result, |mut out| match outputs.format {
        Format::Json => write_json(&figures, &mut out),
        _ if request.wanted.alignment => comparison.write_aligned(&mut out),
        _ => comparison.write_csv(&mut out),
    })?;
    fill(&outputs.svg, |out| best.write_svg(out))?;
    let base = if comparison.optimal { "the optimum" } else { "the best lower bound" };
    user.say(&format!("gaps are from {base}, {}", readable(comparison.lower_bound)));
    let mut kept = Keepsake::new(best, request.wanted);
    kept.fields.extend(request.wanted.result.then(|| ("figures", Value::json(&figures))));
    Ok(kept.with(dataset))
}

/// Under `polish`, each approximation runs both without and with it.
fn matchers<'u>(run: &RunOptions, user: &'u dyn FrontEnd) -> Vec<(String, Matcher<'u>)> {
    let mut matchers = Vec::new();
    for algorithm in run.algorithms(Command::Compare) {
        let mut matcher = Matcher::new().algorithm(algorithm).on_progress(|it| user.advance(it));
        if let (Algorithm::Exact, Some(limit)) = (algorithm, run.time_limit()) {
            matcher = matcher.time_limit(limit);
        }
        matchers.push((algorithm.name().into(), matcher.clone()));
        if run.polish && algorithm != Algorithm::Exact {
            matchers.push((format!("{}+polish", algorithm.name()), matcher.polish(true)));
        }
    }
    matchers
}

impl Comparison {
    fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "algorithm,weight,gap,guarantee,seconds,note")?;
        for run in &self.algorithms {
            let numbers = [run.weight, run.gap, run.guarantee].map(optional_number).join(",");
            let mut line = format!("{},{numbers},{:.4},", run.algorithm, run.seconds).into_bytes();
            push_text(run.note.as_deref().unwrap_or_default(), &mut line);
            line.push(b'\n');
            out.write_all(&line)?;
        }
        Ok(())
    }

    fn write_aligned(&self, out: &mut impl Write) -> io::Result<()> {
        let mut line = |[name, weight, gap, guarantee, seconds]: [&str; 5]| {
            writeln!(out, "{name:<25}{weight:>16}{gap:>10}{guarantee:>12}{seconds:>10}")
        };
        line(["algorithm", "weight", "gap", "guarantee", "seconds"])?;
        let shown = |value: Option<f64>, show: fn(f64) -> String| value.map_or("-".into(), show);
        for run in &self.algorithms {
            line([
                &run.algorithm,
                &shown(run.weight, readable),
                &shown(run.gap, |gap| format!("{:.2}%", 100.0 * gap)),
                &shown(run.guarantee, |factor| format!("{factor:.2}")),
                &format!("{:.3}", run.seconds),
            ])?;
        }
        let mut refusals =
            self.algorithms.iter().filter_map(|it| Some((&it.algorithm, it.note.as_ref()?)));
        refusals.try_for_each(|(name, note)| writeln!(out, "{name} did not run: {note}"))
    }
}
