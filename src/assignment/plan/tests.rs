//! Every kind of bound, against brute force, a linear program and the checker.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::*;
use crate::assignment::check::AllowedPairs;
use crate::problem::{Conditions, Rule};
use crate::random::SplitMix64;
use crate::{Euclidean, Space};

/// `0..count`, or the range that `CAMPAIGN` gives as `FIRST..END`, for a long run.
fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var("CAMPAIGN") else { return 0..count };
    let (first, end) = range.split_once("..").expect("CAMPAIGN is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Solves, and holds the result to the checker.
fn proved(sides: &Sides<'_>, conditions: &Conditions<'_>, limit: Mass) -> Result<Plan> {
    let control = Control { certify: true, ..Control::default() };
    let found = plan(Weights::new(sides, conditions, None), limit, &control)?;
    let allowed = AllowedPairs { sides, conditions, negated_up_to: None, limit: f64::INFINITY };
    let checked = allowed.verify_plan(&found.flows, limit, &found.certificate).unwrap();
    // Where gains cancel costs, no share of the total can be proved.
    assert!(
        (found.is_optimal || sides.has_negatives) && checked.is_enough,
        "{} {checked:?}",
        found.lower_bound
    );
    assert_near(checked.lower_bound.floor(), found.total);
    Ok(found)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-8 * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

/// The simplex method stops within a tolerance of its own.
#[track_caller]
fn assert_roughly(found: f64, by_simplex: f64) {
    assert!(
        (found - by_simplex).abs() <= 1e-6 * by_simplex.abs().max(1.0),
        "{found} is not {by_simplex}"
    );
}

fn of_table(costs: &[f64], rows: usize, bounds: &Bounds, limit: Mass) -> Result<Plan> {
    proved(
        &Sides::of_costs(costs, rows, costs.len() / rows)?.bounded(bounds),
        &Conditions::default(),
        limit,
    )
}

fn upper(upper: &[Mass]) -> Bounds {
    Bounds { upper: upper.to_vec(), ..Bounds::default() }
}

fn flow_of(plan: &Plan) -> Mass {
    plan.flows.iter().map(|it| it.1).sum()
}

/// Each kind of bound is present or not by chance, and so is a limit.
fn random_bounds(random: &mut SplitMix64, len: usize, most: usize, scale: f64) -> (Bounds, Mass) {
    let mut bounds = upper(&(0..len).map(|_| random.below(most + 1)).collect::<Vec<_>>());
    if random.below(2) == 0 {
        let rarity = 1 + random.below(4);
        let lower = |&upper: &Mass| {
            if random.below(rarity) == 0 { random.below(upper.div_ceil(2) + 1) } else { 0 }
        };
        bounds.lower = bounds.upper.iter().map(lower).collect();
    }
    if random.below(2) == 0 {
        bounds.unused_costs = (0..len).map(|_| random.below(8) as f64 * scale).collect();
    }
    bounds.is_once_only = random.below(2) == 0;
    let limit = if random.below(3) == 0 { random.below(len * most / 4 + 1) } else { Mass::MAX };
    (bounds, limit)
}

/// The flow and total of the best plan, by trying every amount for every pair.
fn by_brute_force(costs: &[f64], rows: usize, bounds: &Bounds, limit: Mass) -> Option<(Mass, f64)> {
    let ends = |cell: usize| [cell / (costs.len() / rows), rows + cell % (costs.len() / rows)];
    let most = |cell: usize| match ends(cell).map(|it| bounds.upper[it]) {
        _ if costs[cell].is_infinite() => 0,
        [a, b] => a.min(b).min(if bounds.is_once_only { 1 } else { Mass::MAX }),
    };
    let outcome = |mut code: usize| {
        let (mut used, mut count, mut total) = (vec![0; bounds.upper.len()], 0, 0.0);
        for cell in (0..costs.len()).filter(|&it| most(it) > 0) {
            let amount = code % (most(cell) + 1);
            (code, count, total) =
                (code / (most(cell) + 1), count + amount, total + costs[cell] * amount as f64);
            ends(cell).into_iter().for_each(|it| used[it] += amount);
        }
        for (item, used) in used.into_iter().enumerate() {
            (used >= *bounds.lower.get(item).unwrap_or(&0)).then_some(())?;
            total += bounds.upper[item].checked_sub(used)? as f64
                * bounds.unused_costs.get(item).unwrap_or(&0.0);
        }
        (count <= limit).then_some((count, total))
    };
    let rank = |it: &(Mass, f64)| if bounds.unused_costs.is_empty() { it.0 } else { 0 };
    let codes = 0..(0..costs.len()).map(|cell| most(cell) + 1).product();
    codes.filter_map(outcome).min_by(|a, b| rank(b).cmp(&rank(a)).then(a.1.total_cmp(&b.1)))
}

/// The same by the simplex method.
fn by_linear_program(weights: Weights<'_>, limit: Mass) -> Option<(f64, f64)> {
    let sides = weights.sides;
    let pairs = (0..sides.lens[0]).flat_map(|a| (sides.lens[0]..sides.len()).map(move |b| (a, b)));
    let pairs: Vec<Pair> =
        pairs.filter(|&(a, b)| weights.allows(a, b, weights.between(a, b))).collect();
    // It is more than any path among these points can cost, so the flow is greatest.
    let reward = if sides.has_unused_costs() { 0.0 } else { 100.0 };
    let net_cost =
        |&(a, b): &Pair| weights.between(a, b) - sides.unused_cost(a) - sides.unused_cost(b);
    let mut program = Problem::new(OptimizationDirection::Minimize);
    let range = (0.0, if sides.is_once_only() { 1.0 } else { f64::INFINITY });
    let amounts: Vec<_> =
        pairs.iter().map(|it| (program.add_var(net_cost(it) - reward, range), 1.0)).collect();
    let mut sum_within = |terms: Vec<_>, bounds: [Mass; 2]| {
        let sum = program.add_var(0.0, bounds.map(|it| it as f64).into());
        program.add_constraint([terms, vec![(sum, -1.0)]].concat(), ComparisonOp::Eq, 0.0);
        sum
    };
    let mut all_unused = 0.0;
    for item in 0..sides.len() {
        let own = amounts.iter().zip(&pairs).filter(|(_, pair)| pair.0 == item || pair.1 == item);
        sum_within(own.map(|it| *it.0).collect(), [sides.lower_bound(item), sides.capacity(item)]);
        all_unused += sides.unused_cost(item) * sides.capacity(item) as f64;
    }
    let count = sum_within(amounts.clone(), [0, limit.min(sides.places()[0])]);
    let solution = match program.solve() {
        Err(microlp::Error::Infeasible) => return None,
        solved => solved.unwrap().into_solution().unwrap(),
    };
    let net_costs =
        amounts.iter().zip(&pairs).map(|(amount, pair)| solution[amount.0] * net_cost(pair));
    Some((solution[count], all_unused + net_costs.sum::<f64>()))
}

fn points(random: &mut SplitMix64, len: usize, steps: usize) -> Vec<[f64; 2]> {
    (0..len)
        .map(|_| [(); 2].map(|()| (random.below(steps) as f64 / steps as f64).powi(2)))
        .collect()
}

#[test]
fn a_pair_without_a_limit_carries_all_that_it_can() {
    let found = of_table(&[1.0, 5.0, 5.0, 1.0], 2, &upper(&[3, 1, 2, 2]), Mass::MAX).unwrap();
    assert_eq!(found.flows, [((0, 2), 2), ((0, 3), 1), ((1, 3), 1)]);
}

#[test]
fn a_once_only_pair_forces_dearer_ones() {
    let bounds = Bounds { is_once_only: true, ..upper(&[2, 2, 2, 2]) };
    assert_eq!(of_table(&[1.0, 5.0, 5.0, 1.0], 2, &bounds, Mass::MAX).unwrap().total, 12.0);
}

#[test]
fn a_lower_bound_takes_a_partner_from_a_nearer_row() {
    let bounds = Bounds { lower: vec![0, 1, 0, 0], ..upper(&[2, 2, 1, 1]) };
    let found = of_table(&[1.0, 1.0, 9.0, 7.0], 2, &bounds, Mass::MAX).unwrap();
    assert_eq!(found.flows, [((0, 2), 1), ((1, 3), 1)]);
}

#[test]
fn a_place_stays_unused_where_that_is_cheaper() {
    let bounds = Bounds { unused_costs: vec![1.0, 3.0, 0.5], ..upper(&[2, 1, 1]) };
    let found = of_table(&[3.0, 2.0], 1, &bounds, Mass::MAX).unwrap();
    assert_eq!((&found.flows[..], found.total), (&[((0, 1), 1)][..], 4.5));
}

#[test]
fn a_limit_keeps_the_cheapest_flow() {
    assert_eq!(
        of_table(&[1.0, 5.0, 5.0, 2.0], 2, &upper(&[3; 4]), 4).unwrap().flows,
        [((0, 2), 3), ((1, 3), 1)]
    );
}

#[test]
fn impossible_bounds_are_refused_with_their_cause() {
    let refusal = |costs: &[f64], lower: &[Mass], limit| {
        let bounds = Bounds { lower: lower.to_vec(), ..upper(&[1; 4]) };
        of_table(costs, 2, &bounds, limit).unwrap_err().to_string()
    };
    let gap = f64::INFINITY;
    assert!(
        refusal(&[1.0, gap, 1.0, gap], &[1, 1, 0, 0], 9)
            .contains("first set needs a flow of 2, and can have 1")
    );
    assert!(refusal(&[gap, 1.0, 1.0, 1.0], &[1, 0, 1, 0], 1).contains("need a flow of 2"));
}

#[test]
fn small_tables_agree_with_brute_force() {
    for seed in seeds(1500) {
        let mut random = SplitMix64(seed);
        let (rows, columns, lowest) =
            (1 + random.below(3), 1 + random.below(3), [0.0, -4.0][random.below(2)]);
        let mut cost = |_| {
            if random.below(6) == 0 {
                f64::INFINITY
            } else {
                lowest + random.below(24) as f64 / 2.0
            }
        };
        let costs: Vec<f64> = (0..rows * columns).map(&mut cost).collect();
        let (bounds, limit) =
            random_bounds(&mut random, rows + columns, if costs.len() > 6 { 2 } else { 3 }, 1.0);
        match (of_table(&costs, rows, &bounds, limit), by_brute_force(&costs, rows, &bounds, limit))
        {
            (Ok(found), Some((count, total))) => {
                assert_eq!(found.total, total, "seed {seed}");
                assert!(!bounds.unused_costs.is_empty() || flow_of(&found) == count, "seed {seed}");
            }
            (Err(Error::InvalidParameter { .. }), None) => {}
            (found, expected) => panic!("seed {seed}: {found:?} is not {expected:?}"),
        }
    }
}

#[test]
fn points_under_rules_agree_with_a_linear_program() {
    for seed in seeds(80) {
        let mut random = SplitMix64(seed);
        let (lens, steps) = ([(); 2].map(|()| 2 + random.below(45)), [5, 1000][random.below(2)]);
        let (len, mut conditions) = (lens[0] + lens[1], Conditions::default());
        let points = points(&mut random, len, steps);
        if random.below(2) == 0 {
            conditions.add(Rule::MaxDistance(0.4));
        }
        if random.below(3) == 0 {
            conditions.add(Rule::Groups((0..len).map(|_| random.below(2) as u32).collect()));
        }
        let (bounds, limit) = random_bounds(&mut random, len, 4, 0.03);
        let sides = Sides::of_space(&Space::new(&points, Euclidean).unwrap(), lens[0])
            .unwrap()
            .bounded(&bounds);
        match (
            proved(&sides, &conditions, limit),
            by_linear_program(Weights::new(&sides, &conditions, None), limit),
        ) {
            (Ok(found), Some((count, total))) => {
                assert_roughly(found.total, total);
                assert!(
                    sides.has_unused_costs() || flow_of(&found) == count.round() as Mass,
                    "seed {seed}"
                );
            }
            (Err(Error::InvalidParameter { .. }), None) => {}
            (found, expected) => panic!("seed {seed}: {found:?} is not {expected:?}"),
        }
    }
}

#[test]
fn plans_through_several_levels_are_proved_and_alike_on_any_threads() {
    let pools =
        [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for seed in seeds(12) {
        let mut random = SplitMix64(seed);
        let (points, conditions) = (points(&mut random, 1200, 10_000), Conditions::default());
        let (bounds, limit) = random_bounds(&mut random, points.len(), 4, 0.01);
        let sides = Sides::of_space(&Space::new(&points, Euclidean).unwrap(), 500)
            .unwrap()
            .bounded(&bounds);
        let limit = limit.max(bounds.lower.iter().sum());
        let [one, three] =
            pools.each_ref().map(|it| it.install(|| proved(&sides, &conditions, limit).unwrap()));
        assert_eq!(one, three, "seed {seed}");
    }
}

#[test]
fn the_checker_is_not_fooled_by_a_dearer_flow_or_by_higher_duals() {
    let (bounds, conditions) =
        (Bounds { is_once_only: true, ..upper(&[2, 1, 1, 1]) }, Conditions::default());
    let sides = Sides::of_costs(&[1.0, 2.0, 4.0], 1, 3).unwrap().bounded(&bounds);
    let mut certificate = proved(&sides, &conditions, 9).unwrap().certificate;
    let allowed = AllowedPairs {
        sides: &sides,
        conditions: &conditions,
        negated_up_to: None,
        limit: f64::INFINITY,
    };
    let dearer = [((0, 1), 1), ((0, 3), 1)];
    assert!(
        allowed
            .verify_plan(&dearer, 9, &certificate)
            .map_or(true, |it| it.lower_bound.floor() <= 3.0)
    );
    assert!(allowed.verify_plan(&dearer[..1], 9, &certificate).map_or(true, |it| !it.is_enough));
    assert!(allowed.verify_plan(&[((0, 1), 2)], 9, &certificate).is_err());
    certificate.duals.iter_mut().for_each(|it| it.values[0] = i64::MAX);
    assert!(allowed.verify_plan(&dearer, 9, &certificate).is_err());
}
