//! Designs that take more than an upper bound for each item: minimum ratios, full matchings, partners
//! for both sets at once, and a cost of its own for each unused place.
//!
//! Their first aims are [stages](stage), each of which narrows the problem. What is left is one flow of
//! least cost under general [`Bounds`].
//!
//! A full matching may be any flow that reaches the right items, since no cost is negative: a pair whose
//! ends both have other partners can go. So its second stage, too, is settled without the first, as the
//! most items of each set can be reached at once (Mendelsohn and Dulmage, 1958).

mod refine;
mod stage;

use self::stage::{Narrowed, Stage};
use super::bounds::Bounds;
use super::optimize::{Solution, solve_once};
use super::weights::Weights;
use super::{Certificate, Sides};
use crate::abandon::attempt;
use crate::exact::check::ROUNDING;
use crate::exact::{Census, Standard, spacing, total};
use crate::graph::{Pair, ends};
use crate::problem::Control;
use crate::{Error, Result};

/// Refuses options that do not go together.
pub(crate) fn validate(weights: Weights<'_>, is_bottleneck: bool) -> Result<()> {
    let Weights { sides, conditions, negated_up_to, .. } = weights;
    let cost = if conditions.own_costs.is_some() { "unpaired_costs" } else { "unpaired_cost" };
    let limits = [(conditions.leave_out > 0, "leave_out"), (sides.most_pairs.is_some(), "pairs")];
    let limit = limits.into_iter().find(|it| it.0).map(|it| it.1);
    let (is_priced, has_min_ratio) = (conditions.prices_unpaired(), sides.min_ratio > 0);
    let is_endless = |item| sides.stated_capacity(item) == usize::MAX && sides.set_of(item) == 1;
    let (name, reason) = match limit {
        _ if sides.is_full && negated_up_to.is_some() => ("maximize", NO_FLOW),
        _ if sides.is_full && sides.has_negative_costs() => ("full", "it takes no negative costs"),
        _ if sides.is_full && is_priced => (cost, ALL_ROWS),
        _ if sides.is_full && has_min_ratio => ("min_ratio", ALL_ROWS),
        Some(limit) if sides.is_full => (limit, ALL_ROWS),
        Some(limit) if has_min_ratio && is_priced => {
            (limit, "it cannot go with both a minimum ratio and a cost for unpaired rows")
        }
        _ if is_bottleneck && sides.is_design(conditions) => (
            "objective",
            "the bottleneck cannot go with a minimum ratio, a full matching, or both a ratio and reuse",
        ),
        _ if is_priced
            && (0..sides.len())
                .any(|it| is_endless(it) && conditions.cost_of_unpaired(it) > 0.0) =>
        {
            (cost, "it is charged for each empty place, and reuse gives a row any number of those")
        }
        _ => return Ok(()),
    };
    Err(Error::parameter(name, reason))
}

const NO_FLOW: &str = "a full matching can only make its total least";
const ALL_ROWS: &str = "it cannot go with a full matching, which matches every row that it can";

/// How many items of the first set can have a partner at once. It may be too few once the run is overdue.
#[cfg(feature = "io")]
pub(crate) fn most_with_partner(weights: Weights<'_>, control: &Control<'_>) -> usize {
    Stage::solve(weights, (0, 1), control).pairs.len()
}

/// What the places that these pairs leave empty add to their total.
pub(crate) fn cost_of_empty_places(
    Weights { sides, conditions, .. }: Weights<'_>,
    pairs: &[Pair],
) -> f64 {
    let (partners, cost) = (partners(sides, pairs), |item| conditions.cost_of_unpaired(item));
    (0..sides.len()).map(|item| cost(item) * (sides.capacity(item) - partners[item]) as f64).sum()
}

/// The best design with at most `wanted` pairs.
pub(crate) fn optimize(weights: Weights<'_>, wanted: usize, control: &Control<'_>) -> Solution {
    let sides = weights.sides;
    let stages: Vec<Stage> =
        sides.stages().into_iter().map(|it| Stage::solve(weights, it, control)).collect();
    let narrowed = Narrowed::new(weights, &stages, wanted);
    let bounded = sides.bounded(&narrowed.bounds);
    let rest = Weights { sides: &bounded, conditions: &narrowed.conditions, ..weights };

    let mut solution = solve_once(rest, narrowed.limit, control);
    solution.pairs = tidied(sides, solution.pairs);
    let has_count = bounded.has_unused_costs() || solution.pairs.len() == solution.quota;
    let is_met =
        has_count && stages.iter().all(|it| it.is_proved) && narrowed.is_met_by(&solution.pairs);
    if is_met {
        narrowed.judge(rest, &mut solution, control);
        solution.pairs.extend(&narrowed.fixed);
    } else {
        let held = stages.iter().flat_map(|it| &it.pairs).chain(&solution.pairs);
        solution.pairs = tidied(sides, as_far_as_they_fit(sides, held, wanted));
        (solution.lower_bound, solution.has_most_pairs) = (f64::MIN, false);
        solution.certificate = Certificate::new((0..sides.lens[0] as u32).collect(), None);
    }
    solution.weights = weights.of_all(&solution.pairs);
    if !stages.is_empty() || !is_met {
        solution.least = weights.quick_floor();
    }
    solution.certificate.version = Certificate::LATEST_VERSION;
    solution.certificate.stages = stages.into_iter().map(|it| it.cover).collect();
    solution
}

impl Narrowed<'_> {
    /// Holds a solution of the `rest` to the standard, and refines it if it falls short. Its bound is
    /// then on the weight of its pairs and the fixed ones.
    fn judge(&self, rest: Weights<'_>, solution: &mut Solution, control: &Control<'_>) {
        let (sides, fixed) = (rest.sides, rest.of_all(&self.fixed));
        let census = || {
            let census = sides.census(rest.negated_up_to.is_some(), None, control.watch);
            census.with_unpaired(&self.bounds.unused_costs)
        };
        // The weights of all the pairs, and then the costs of the unused places.
        let terms_of = |pairs: &[Pair]| {
            let unused =
                sides.bounds.iter().flat_map(|it| it.costs_of_unused(&partners(sides, pairs)));
            [&fixed[..], &rest.of_all(pairs)]
                .concat()
                .into_iter()
                .chain(unused)
                .collect::<Vec<f64>>()
        };
        let standard = |terms: &[f64], paired: usize, census: &Census| match sides.geometric() {
            Some(space) => Standard::of_distances(terms, paired, || spacing(space)),
            None => Standard::of_costs(terms, census),
        };
        let (terms, paired) = (terms_of(&solution.pairs), fixed.len() + solution.pairs.len());
        let (sum, magnitude) = (total(&terms), terms.iter().map(|it| it.abs()).sum::<f64>());
        let bound = if solution.quota == 0 { sum } else { solution.lower_bound + total(&fixed) };
        let is_trivial = solution.quota == 0 || (magnitude == 0.0 && solution.least == 0.0);
        let is_met = |census: Census| {
            standard(&terms, paired, &census).is_met_by(&terms, bound - 2.0 * ROUNDING * magnitude)
        };
        let has_gains = sides.geometric().is_none()
            && (rest.negated_up_to.is_some() || sides.has_negative_costs());
        solution.is_lightest = is_trivial
            || (is_met(Census::default()) && (!has_gains || attempt(census).is_some_and(is_met)));
        solution.lower_bound = (bound - total(&terms[paired..])).max(f64::MIN);

        let is_within_gap = control.gap > 0.0 && sum - bound <= control.gap * bound.abs();
        if solution.is_lightest
            || is_within_gap
            || !solution.has_most_pairs
            || (control.should_stop)()
        {
            return;
        }
        attempt(|| {
            let census = if sides.geometric().is_some() { Census::default() } else { census() };
            let judge = |pairs: &[Pair]| {
                let (terms, paired) = (terms_of(pairs), fixed.len() + pairs.len());
                (standard(&terms, paired, &census), total(&terms[..paired]))
            };
            refine::refine(rest, solution, control, (&judge, &|it| tidied(sides, it)))
        });
    }

    fn is_met_by(&self, pairs: &[Pair]) -> bool {
        let mut lacking = self.required.clone();
        ends(pairs).for_each(|item| lacking[item] = lacking[item].saturating_sub(1));
        pairs.len() <= self.limit && lacking.iter().all(|&it| it == 0)
    }
}

impl Bounds {
    /// Those that are above 0, given each item's flow.
    fn costs_of_unused(&self, flows: &[usize]) -> Vec<f64> {
        let costs = self.unused_costs.iter().zip(&self.upper).zip(flows);
        costs
            .map(|((cost, upper), flow)| cost * (upper - flow) as f64)
            .filter(|&it| it > 0.0)
            .collect()
    }
}

/// How many each item has.
fn partners(sides: &Sides<'_>, pairs: &[Pair]) -> Vec<usize> {
    let mut counts = vec![0; sides.len()];
    ends(pairs).for_each(|item| counts[item] += 1);
    counts
}

/// Each pair once. A full matching also loses the pairs whose ends both have others.
fn tidied(sides: &Sides<'_>, mut pairs: Vec<Pair>) -> Vec<Pair> {
    if sides.is_full {
        let mut counts = partners(sides, &pairs);
        pairs.retain(|&(a, b)| {
            let is_needed = counts[a].min(counts[b]) == 1;
            [a, b].into_iter().for_each(|item| counts[item] -= usize::from(!is_needed));
            is_needed
        });
    }
    pairs
}

/// For a run that was stopped: up to `most` of these pairs, each once, within the capacities.
fn as_far_as_they_fit<'p>(
    sides: &Sides<'_>,
    pairs: impl Iterator<Item = &'p Pair>,
    most: usize,
) -> Vec<Pair> {
    let (mut counts, mut made) = (vec![0; sides.len()], std::collections::HashSet::new());
    let fits = |&(a, b): &Pair| {
        let is_taken =
            counts[a] < sides.capacity(a) && counts[b] < sides.capacity(b) && made.insert((a, b));
        [a, b].into_iter().for_each(|item| counts[item] += usize::from(is_taken));
        is_taken
    };
    pairs.copied().filter(fits).take(most).collect()
}
