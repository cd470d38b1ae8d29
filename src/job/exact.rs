//! What `solve`, `assign` and `transport` share: forbidden pairs, and a run under the conditions.

use super::failure::Result;
use super::front_end::{FrontEnd, Work};
use super::input::Forbidden;
use crate::approx::Algorithm;
use crate::assignment::Masses;
use crate::data::dataset::{Dataset, Items};
use crate::data::message::Code;
use crate::data::options::{Goal, ReadOptions, RunOptions};
use crate::data::solve::{Conditions, Pairing};
use crate::io::forbid;
use crate::{Matcher, Objective};

/// Up to this many rows, quadratic time is a few seconds at most.
const MAXIMIZE_QUICK_ROWS: usize = 2000;

pub(super) fn read_forbidden(
    all: Vec<Forbidden>,
    run: &RunOptions,
    dataset: &mut Dataset,
    user: &dyn FrontEnd,
) -> Result<()> {
    let name_here = |name: &str| match name {
        "columns" | "forbid_columns" => Some("forbid_columns"),
        _ => ["id", "encoding"].into_iter().find(|it| *it == name),
    };
    for forbidden in all {
        let told = dataset.notices().len();
        let outcome = match forbidden {
            Forbidden::File(input) => {
                let encoding = input.path().and(dataset.options().encoding.clone());
                let history =
                    ReadOptions { encoding, ..ReadOptions::new().columns(&run.forbid_columns) };
                forbid::read(input.open()?, &history, dataset)
            }
            Forbidden::Ids(pairs) => forbid::read_ids(&pairs, dataset),
            Forbidden::Numbers(pairs) => forbid::read_numbers(&pairs, dataset),
        };
        outcome.map_err(|it| it.adapted(&name_here))?;
        dataset.notices.0[told..].iter_mut().for_each(|it| it.adapt(&name_here));
        user.tell_all(&dataset.notices()[told..]);
    }
    Ok(())
}

/// A matcher under the options of a run. It tells the user the conditions.
pub(super) fn conditioned<'a>(
    matcher: Matcher<'a>,
    run: &RunOptions,
    (dataset, masses): (&Dataset, Option<&Masses>),
    user: &'a dyn FrontEnd,
) -> Matcher<'a> {
    let objective = if run.objective == Some(Goal::Bottleneck) {
        Objective::Bottleneck
    } else {
        Objective::Total
    };
    let mut matcher = matcher
        .objective(objective)
        .leave_out(run.leave_out.unwrap_or(0))
        .maximize(run.maximize)
        .gap(run.gap.unwrap_or(0.0))
        .on_progress(|it| user.advance(it));
    matcher = run.max_distance.into_iter().fold(matcher, Matcher::max_distance);
    matcher = run.min_distance.into_iter().fold(matcher, Matcher::min_distance);
    matcher = run.unpaired_cost.into_iter().fold(matcher, Matcher::unpaired_cost);
    matcher = run.time_limit().into_iter().fold(matcher, Matcher::time_limit);
    if let Some(text) =
        (Conditions { masses: masses.cloned(), ..Conditions::new(&matcher, dataset) })
            .describe(dataset)
    {
        user.say(&format!("conditions: {text}"));
    }
    matcher
}

/// The pairing, or with `masses` the transport, and the seconds that it took.
pub(super) fn pair<'d>(
    matcher: Matcher<'_>,
    run: &RunOptions,
    (dataset, masses): (&'d Dataset, Option<&Masses>),
    user: &dyn FrontEnd,
) -> Result<(Pairing<'d>, f64)> {
    let mut matcher = conditioned(matcher, run, (dataset, masses), user);
    if run.maximize
        && dataset.len() > MAXIMIZE_QUICK_ROWS
        && !matches!(dataset.items(), None | Some(Items::Graph { .. }))
    {
        user.tell_slow(format!(
            "{} examines all pairs many times, so its time grows as n²",
            user.spell("maximize", None)
        ));
    }
    // Pairs along a network have no best so far.
    let is_exact = matcher.algorithm == Algorithm::Exact && dataset.streets().is_none();
    if is_exact {
        matcher = matcher.cancel_when(|| user.is_interrupted());
    }
    let (pairing, seconds) = user.timed(Work { activity: "solving", is_exact }, || {
        masses.map_or_else(|| dataset.solve(&matcher), |it| dataset.transport(&matcher, it))
    });
    let mut pairing = pairing?;
    let is_stopped = user.is_interrupted() || run.time_limit.is_some_and(|it| seconds >= it);
    if is_stopped && pairing.figures().is_some_and(|it| !it.is_optimal) {
        let cause = if user.is_interrupted() { "interrupted" } else { "stopped early" };
        pairing.notices.warn(Code::NotProved, format!("{cause}: this is the best matching so far"));
    } else if run.gap.is_none_or(|it| it == 0.0)
        && pairing.transport().is_some_and(|it| !it.is_optimal())
    {
        let text = "the costs cancel, or lie too far apart, to prove the total to one part in 10⁹";
        pairing.notices.warn(Code::NotProved, text);
    }
    dataset.check_strictly(pairing.notices())?;
    Ok((pairing, seconds))
}
