//! Optimal transport, against a linear programme.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::assignment::{Masses, Sides, Transport};
use metric_matching::graph::Pair;
use metric_matching::{Error, Euclidean, Matcher, Space};
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::conditions::Terms;
use crate::support::*;

/// Alike, small whole numbers with zeros, real, or over several orders of magnitude.
fn random_masses(random: &mut Random, lens: [usize; 2], orders: f64) -> [Vec<f64>; 2] {
    let kind = random.below(4);
    let mut mass = |item: usize| match kind {
        0 => 1.0,
        1 => (random.below(4) + usize::from(item == 0)) as f64,
        2 => random.unit(),
        _ => 10_f64.powf(-orders * random.unit()),
    };
    lens.map(|len| (0..len).map(&mut mass).collect())
}

fn of(masses: &[Vec<f64>; 2]) -> Masses {
    Masses::new(masses[0].clone(), masses[1].clone())
}

/// Solves, and checks the certificate.
fn solve(matcher: &Matcher<'_>, sides: &Sides<'_>, masses: &Masses) -> Transport {
    let found = matcher.clone().certify(true).transport(sides, masses).unwrap();
    assert!(found.is_optimal(), "{} is not {}", found.lower_bound(), found.upper_bound());
    let verified =
        matcher.verify_transport(sides, masses, found.pairs(), found.certificate().unwrap());
    assert!(verified.as_ref().unwrap().is_optimal(), "{verified:?}");
    found
}

/// The least sum over the listed pairs, whose amounts add up to a total within `moved`.
fn least_total(costs: &[(Pair, f64)], masses: &[Vec<f64>; 2], moved: [f64; 2]) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Minimize);
    let amounts: Vec<_> =
        costs.iter().map(|it| (problem.add_var(it.1, (0.0, f64::INFINITY)), 1.0)).collect();
    for (set, own) in masses.iter().enumerate() {
        for (item, &mass) in own.iter().enumerate() {
            let touching =
                amounts.iter().zip(costs).filter(|(_, (pair, _))| [pair.0, pair.1][set] == item);
            problem.add_constraint(
                touching.map(|it| *it.0).collect::<Vec<_>>(),
                ComparisonOp::Le,
                mass,
            );
        }
    }
    problem.add_constraint(&amounts, ComparisonOp::Ge, moved[0]);
    problem.add_constraint(&amounts, ComparisonOp::Le, moved[1]);
    problem.solve().unwrap().into_solution().unwrap().objective()
}

fn assert_agrees(
    random: &mut Random,
    sides: &Sides<'_>,
    lens @ [rows, columns]: [usize; 2],
    cost: impl Fn(Pair) -> f64,
) {
    let any_cost = |it: &mut Random| cost((it.below(rows), it.below(columns))).abs().min(50.0);
    let mut terms = Terms::random(random, rows + columns, any_cost);
    terms.leave_out = 0;
    terms.forbidden.retain(|&(a, b)| (a < rows) != (b < rows));
    let (masses, sign) = (random_masses(random, lens, 3.0), [1.0, 1.0, 1.0, -1.0][random.below(4)]);
    let totals = masses.each_ref().map(|it| it.iter().sum::<f64>());
    let limit = totals[0].min(totals[1]) * [1.0, 1.0, random.unit()][random.below(3)];
    let price = (random.below(4) == 0).then(|| any_cost(random));
    let matcher =
        price.into_iter().fold(terms.matcher().maximize(sign < 0.0), Matcher::unpaired_cost);
    let found = solve(&matcher, sides, &of(&masses).amount(limit));

    let all = (0..rows * columns).map(|at| (at / columns, at % columns));
    let allowed =
        all.filter(|&(a, b)| cost((a, b)).is_finite() && terms.allows(a, rows + b, cost((a, b))));
    let costs: Vec<_> =
        allowed.map(|pair| (pair, sign * cost(pair) - 2.0 * price.unwrap_or(0.0))).collect();
    let most = -least_total(
        &costs.iter().map(|it| (it.0, -1.0)).collect::<Vec<_>>(),
        &masses,
        [0.0, limit],
    );
    let least =
        least_total(&costs, &masses, [if price.is_some() { 0.0 } else { most - 1e-9 }, limit]);
    let total = sign * found.weight() - 2.0 * price.unwrap_or(0.0) * found.moved();
    assert!((total - least).abs() <= 1e-6 * (1.0 + least.abs()), "{total} is not {least}");
    assert!(price.is_some() || (found.moved() - most).abs() <= 1e-8);
    assert!(found.pairs().iter().all(|pair| costs.iter().any(|it| it.0 == *pair)));
}

#[test]
fn points_agree_with_a_linear_programme() {
    for seed in seeds(1000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (lens, dimension) = ([(); 2].map(|()| 1 + random.below(12)), 1 + random.below(3));
        let mut points = random.uniform(lens[0] + lens[1], dimension);
        if seed % 2 == 0 {
            points.iter_mut().flatten().for_each(|it| *it = (4.0 * *it).floor());
        }
        let space = under_metric(&points, seed / 2);
        assert_agrees(&mut random, &Sides::of_space(&space, lens[0]).unwrap(), lens, |(a, b)| {
            space.distance(a, lens[0] + b)
        });
    }
}

#[test]
fn tables_agree_with_a_linear_programme() {
    for seed in seeds(1000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (lens, range) = ([(); 2].map(|()| 1 + random.below(14)), 1 << random.below(8));
        let (shift, gaps) = (random.below(2) * random.below(range), random.below(3));
        let cost = |_| match random.below(4) < gaps {
            true => f64::INFINITY,
            false => (random.below(range) as f64 - shift as f64) / 4.0,
        };
        let costs: Vec<f64> = (0..lens[0] * lens[1]).map(cost).collect();
        assert_agrees(
            &mut random,
            &Sides::of_costs(&costs, lens[0], lens[1]).unwrap(),
            lens,
            |(a, b)| costs[a * lens[1] + b],
        );
    }
}

/// These have several levels and regions, and masses over twelve orders of magnitude.
#[test]
fn large_inputs_are_proved_and_their_duals_add_up() {
    for seed in seeds(40) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let lens = [(); 2].map(|()| 1 + [20, 900, 900][random.below(3)] + random.below(50));
        let dimension = [1, 2, 2, 3, 12][random.below(5)];
        let (points, masses) =
            (random.points(lens[0] + lens[1], dimension), random_masses(&mut random, lens, 12.0));
        let space = under_metric(&points, seed);
        let (sides, scaled) = (Sides::of_space(&space, lens[0]).unwrap(), of(&masses).normalize());
        let found = solve(&Matcher::new(), &sides, &scaled);
        let duals = found.duals().unwrap();
        let terms = |set: usize| {
            let total: f64 = masses[set].iter().sum();
            duals[set].iter().zip(&masses[set]).map(move |(dual, mass)| dual * mass / total)
        };
        let greatest =
            duals.iter().copied().flatten().fold(found.weight(), |most, it| most.max(it.abs()));
        assert!((terms(0).chain(terms(1)).sum::<f64>() - found.weight()).abs() <= 1e-8 * greatest);
        for (a, b) in (0..2000).map(|_| (random.below(lens[0]), random.below(lens[1]))) {
            assert!(duals[0][a] + duals[1][b] <= space.distance(a, lens[0] + b) + 1e-9 * greatest);
        }
        let radius = found.distances()[random.below(found.distances().len())];
        let near = solve(&Matcher::new().max_distance(radius), &sides, &scaled);
        assert!(near.distances().iter().all(|&it| it <= radius));
        assert!(
            solve(&Matcher::new(), &sides, &scaled.amount(0.5)).weight()
                <= found.weight() * 0.500_001
        );
    }
}

#[test]
fn a_stopped_transport_is_valid_and_its_bound_is_true() {
    for seed in seeds(100) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let lens = [(); 2].map(|()| 10 + random.below(300));
        let (points, masses) =
            (random.uniform(lens[0] + lens[1], 2), of(&random_masses(&mut random, lens, 3.0)));
        let space = Space::new(&points, Euclidean).unwrap();
        let sides = Sides::of_space(&space, lens[0]).unwrap();
        let matcher = if seed % 3 == 0 { Matcher::new().max_distance(0.2) } else { Matcher::new() };
        let (best, looks, patience) =
            (solve(&matcher, &sides, &masses), AtomicUsize::new(0), 1 << random.below(8));
        let hurried =
            matcher.clone().certify(true).cancel_when(|| looks.fetch_add(1, Relaxed) >= patience);
        let found = hurried.transport(&sides, &masses).unwrap();
        let verified = matcher
            .verify_transport(&sides, &masses, found.pairs(), found.certificate().unwrap())
            .unwrap();
        assert!(verified.is_optimal() || !found.is_optimal());
        assert!(found.lower_bound().max(verified.lower_bound()) <= best.weight() * (1.0 + 1e-9));
        assert!(seed % 3 == 0 || is_close(found.moved(), best.moved()));
    }
}

#[test]
fn a_worse_plan_is_not_verified_and_a_bad_mass_is_refused() {
    let (sides, masses) =
        (Sides::of_costs(&[1.0, 2.0, 2.0, 1.0], 2, 2).unwrap(), Masses::default());
    let found = solve(&Matcher::new(), &sides, &masses);
    let verify = |pairs: &[Pair]| {
        Matcher::new().verify_transport(&sides, &masses, pairs, found.certificate().unwrap())
    };
    assert!(!verify(&[(0, 1), (1, 0)]).unwrap().is_optimal());
    assert!(matches!(verify(&[(0, 0), (0, 1)]), Err(Error::InvalidCertificate(_))));
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let error =
            Matcher::new().transport(&sides, &Masses::new([1.0, 1.0], [1.0, bad])).unwrap_err();
        assert!(error.to_string().contains("in row 1"), "{error}");
    }
}
