//! Rounds on tables that are made to mislead the candidates.

use super::*;
use crate::assignment::Sides;
use crate::assignment::flow::{Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::weights::Weights;
use crate::exact::{MAX_CEILING, Units};
use crate::problem::Conditions;
use crate::random::SplitMix64;

const LEN: usize = 24;

/// Every row prefers the first columns, and the cheapest assignment is the reverse order.
fn products() -> Vec<f64> {
    (0..LEN * LEN).map(|cell| ((cell / LEN + 1) * (cell % LEN + 1)) as f64).collect()
}

/// Starts rounds from these `duals` of the sinks, as weights, with the narrowest lists.
fn with_rounds(costs: &[f64], duals: &[f64], test: impl FnOnce(&mut Rounds<'_>)) {
    let (sides, conditions) = (Sides::of_costs(costs, LEN, LEN).unwrap(), Conditions::default());
    let (level, units) =
        (Level::finest(Weights::new(&sides, &conditions, None)), Units::new(1e5, 0.0));
    let settings =
        Settings { units, tolerance: 2, breadth: 1, is_greatest: true, fills_scarce: true };
    let duals = duals.iter().map(|&it| units.count(it) as i64).collect();
    test(&mut Rounds::new(
        &level,
        level.masses(),
        settings,
        Start { duals, ceiling: MAX_CEILING, seeds: None },
    ));
}

/// Whether no pair, listed or not, undercuts these duals or limits by more than is tolerated.
fn hold_for(
    rounds: &Rounds<'_>,
    values: &[Vec<i64>; 2],
    is_exempt: impl Fn([u32; 2]) -> bool,
) -> bool {
    (0..LEN * LEN).map(|cell| [cell / LEN, cell % LEN]).all(|[source, sink]| {
        let ends = [source as u32, sink as u32];
        let cost =
            rounds.settings.units.cost(rounds.level.weight(ends)) + 2 * rounds.settings.tolerance;
        is_exempt(ends) || cost >= values[SOURCES][source].saturating_add(values[SINKS][sink])
    })
}

/// Runs to the end, and returns the total and how many duals pricing had to lower.
fn finish(rounds: &mut Rounds<'_>) -> (f64, usize) {
    let mut lowered = 0;
    loop {
        let (is_settled, undercut) = (rounds.settle(Mass::MAX, &|| false), rounds.price());
        let is_listed = |[source, sink]: [u32; 2]| {
            rounds.lists().of(source as usize).iter().any(|it| { it.head } == sink)
        };
        assert!(hold_for(rounds, &rounds.network.duals, |_| false));
        assert!(hold_for(rounds, &rounds.candidates.limits, is_listed));
        lowered += undercut;
        if is_settled && undercut == 0 {
            let flows = rounds.network.flows();
            return (flows.iter().map(|it| rounds.level.weight(it.ends)).sum(), lowered);
        }
    }
}

/// By the rearrangement inequality.
const LEAST_TOTAL: f64 = (LEN * (LEN + 1) * (LEN + 2) / 6) as f64;

#[test]
fn a_search_among_poor_candidates_is_held_back_and_the_stride_then_grows() {
    with_rounds(&products(), &[0.0; LEN], |rounds| {
        let stride = rounds.stride;
        assert!(!rounds.settle(Mass::MAX, &|| false));
        assert!(rounds.is_held_back && rounds.network.total < LEN);
        rounds.price();
        assert!(rounds.stride > stride);
    });
}

#[test]
fn pricing_repairs_what_poor_candidates_did_and_the_bound_meets_the_total() {
    with_rounds(&products(), &[0.0; LEN], |rounds| {
        let (total, lowered) = finish(rounds);
        assert!(total == LEAST_TOTAL && lowered > 0);
        let (base, worth) = rounds.bound();
        let bound = rounds.settings.units.weight((base + LEN as i128 * i128::from(worth)) as f64);
        assert!((total - 1e-6..=total).contains(&bound));
    });
}

#[test]
fn any_first_duals_lead_to_the_optimum() {
    for seed in 0..50 {
        let mut random = SplitMix64(seed);
        let duals: Vec<f64> = (0..LEN).map(|_| -(random.below(1000) as f64)).collect();
        with_rounds(&products(), &duals, |rounds| assert_eq!(finish(rounds).0, LEAST_TOTAL));
    }
}

#[test]
fn where_nobody_competes_one_round_is_enough() {
    let costs: Vec<f64> =
        (0..LEN * LEN).map(|cell| (cell / LEN).abs_diff(cell % LEN) as f64).collect();
    with_rounds(&costs, &[0.0; LEN], |rounds| {
        assert_eq!(finish(rounds), (0.0, 0));
        assert_eq!((rounds.network.total, &rounds.candidates.pricings[..]), (LEN, &[1; LEN][..]));
    });
}

#[test]
fn searches_end_at_a_limit_on_the_flow_or_when_told_to_stop() {
    with_rounds(&[1.0; LEN * LEN], &[0.0; LEN], |rounds| {
        assert!(!rounds.settle(Mass::MAX, &|| true));
        assert_eq!(rounds.network.total, 0);
        assert!(rounds.settle(3, &|| false));
        assert_eq!(rounds.network.total, 3);
    });
}
