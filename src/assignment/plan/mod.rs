//! For tests: the general problem that designs become, a flow of least cost under [`Bounds`] and a limit.

mod tests;

use super::bounds::Bounds;
use super::flow::Mass;
use super::level::Level;
use super::most::Most;
use super::optimize::solve_once;
use super::weights::Weights;
use super::{Certificate, Sides};
use crate::exact::TOLERANCE;
use crate::graph::Pair;
use crate::problem::Control;
use crate::{Error, Result};

#[derive(Debug, PartialEq)]
pub(crate) struct Plan {
    /// Between items, in order.
    pub(crate) flows: Vec<(Pair, Mass)>,
    /// With the costs of unused places.
    pub(crate) total: f64,
    pub(crate) lower_bound: f64,
    /// Whether the bound is within one part in 10⁹ of the sum of the sizes of the total's terms.
    pub(crate) is_optimal: bool,
    pub(crate) certificate: Certificate,
}

/// The greatest flow up to `limit`, and of those the cheapest. Under costs of unused places, the
/// cheapest of any size up to `limit`. The sides of `weights` must have bounds.
pub(crate) fn plan(weights: Weights<'_>, limit: Mass, control: &Control<'_>) -> Result<Plan> {
    let sides = weights.sides;
    let Some(bounds) = sides.bounds.filter(|_| weights.conditions.unpaired_cost.is_none()) else {
        return Err(Error::Unsupported("a plan takes bounds and unused costs row by row".into()));
    };
    require_feasible(weights, bounds, limit)?;
    let solution = solve_once(weights, limit, control);
    sides.check()?;

    let mut flows: Vec<(Pair, Mass)> = solution.pairs.into_iter().zip(solution.amounts).collect();
    let (mut unused, mut terms) = (bounds.upper.clone(), Vec::new());
    for (&((a, b), amount), weight) in flows.iter().zip(solution.weights) {
        (unused[a], unused[b]) = (unused[a] - amount, unused[b] - amount);
        terms.push(weight * amount as f64);
    }
    let is_short = |item: usize| bounds.upper[item] - unused[item] < sides.lower_bound(item);
    if (0..sides.len()).any(is_short) || flows.iter().map(|it| it.1).sum::<Mass>() > limit {
        return Err(Error::Unsupported("the run ended before all bounds were met".into()));
    }
    terms.extend(bounds.unused_costs.iter().zip(unused).map(|(cost, places)| cost * places as f64));
    let (total, size) = (terms.iter().sum::<f64>(), terms.iter().map(|it| it.abs()).sum::<f64>());
    let lower_bound = if solution.quota == 0 { total } else { solution.lower_bound.min(total) };
    let is_optimal = solution.has_most_pairs && total - lower_bound <= TOLERANCE * size;
    flows.sort_unstable();
    flows.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
    Ok(Plan { flows, total, lower_bound, is_optimal, certificate: solution.certificate })
}

/// The lower bounds of both sets can be met together if those of each can (Mendelsohn and Dulmage,
/// 1958). The least flow that does is their sum, less the most that can serve both sets at once.
fn require_feasible(weights: Weights<'_>, bounds: &Bounds, limit: Mass) -> Result<()> {
    if bounds.lower.is_empty() {
        return Ok(());
    }
    let first_len = weights.sides.lens[0];
    let greatest_flow = |[first, second]: [&[Mass]; 2]| {
        let upper = [&first[..first_len], &second[first_len..]].concat();
        let bounds = Bounds { upper, is_once_only: bounds.is_once_only, ..Bounds::default() };
        let sides = Sides::bounded(weights.sides, &bounds);
        Most::new(&Level::finest(Weights { sides: &sides, ..weights }), Vec::new()).count()
    };
    let (lower, upper) = (&bounds.lower[..], &bounds.upper[..]);
    let needed: [Mass; 2] = [&lower[..first_len], &lower[first_len..]].map(|it| it.iter().sum());
    for (set, masses, needed) in
        [("first", [lower, upper], needed[0]), ("second", [upper, lower], needed[1])]
    {
        let possible = greatest_flow(masses);
        if possible < needed {
            let reason = format!("the {set} set needs a flow of {needed}, and can have {possible}");
            return Err(Error::parameter("lower bounds", reason));
        }
    }
    let sum = needed[0] + needed[1];
    match (sum > limit).then(|| sum - greatest_flow([lower, lower])).filter(|&least| least > limit)
    {
        Some(least) => {
            Err(Error::parameter("limit", format!("the lower bounds need a flow of {least}")))
        }
        None => Ok(()),
    }
}
