//! One set in which each item has its own cost for staying unpaired.

use metric_matching::graph::{Edge, Pair};
use metric_matching::{Euclidean, Matcher, Matching, Space};

use crate::conditions::Terms;
use crate::support::*;

/// The least total with at most `most` pairs. `None` bans a pair.
fn least_total(costs: &[f64], most: usize, weight: impl Fn(Pair) -> Option<f64>) -> f64 {
    let len = costs.len();
    let net = |a: usize, b: usize| Some(weight((a, b))? - costs[a] - costs[b]);
    brute_force(len, net, SUM).into_iter().take(most + 1).fold(0.0, f64::min)
        + costs.iter().sum::<f64>()
}

fn assert_best(
    found: &Matching,
    terms: &Terms,
    (costs, sign): (&[f64], f64),
    weights: impl Fn(Pair) -> Vec<f64>,
) {
    let allowed = |(a, b): Pair| {
        weights((a, b))
            .into_iter()
            .filter(|&it| terms.allows(a, b, it))
            .map(|it| sign * it)
            .reduce(f64::min)
    };
    let least = least_total(costs, (costs.len() - terms.leave_out) / 2, allowed);
    let total = sign * found.weight() + found.unmatched().iter().map(|&it| costs[it]).sum::<f64>();
    let size = found.weight().abs() + costs.iter().sum::<f64>();
    assert!((total - least).abs() <= 1e-9 * size, "{total} is not {least}: {costs:?} {terms:?}");
}

#[test]
fn own_costs_in_spaces_agree_with_brute_force() {
    for seed in seeds(2000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (1 + random.below(12), 1 + random.below(3));
        let points = random.points(len, dimension);
        let space = under_metric(&points, seed);
        let distance = |it: &mut Random| space.distance(it.below(len), it.below(len));
        let (terms, scale) =
            (Terms::random(&mut random, len, distance), [0.2, 0.5, 1.0, 10.0][random.below(4)]);
        let costs: Vec<f64> = (0..len).map(|_| scale * distance(&mut random)).collect();
        let sign = [1.0, 1.0, -1.0][random.below(3)];
        let matcher = terms.matcher().maximize(sign < 0.0).unpaired_costs(costs.clone());
        let found = matcher.clone().certify(true).solve_space(&space).unwrap();
        let verified = matcher.verify_space(&space, found.pairs(), found.certificate().unwrap());
        assert!(verified.unwrap().is_optimal() || !found.is_optimal());
        assert_best(&found, &terms, (&costs, sign), |(a, b)| vec![space.distance(a, b)]);
        // Own costs have no refinement, so a total in tiers, or one that nearly cancels, may fall short of the standard.
        let sizes = || {
            (0..len * len)
                .map(|it| space.distance(it / len, it % len))
                .chain(costs.clone())
                .filter(|&it| it > 0.0)
        };
        let is_tiered = sizes().fold(0.0, f64::max) > 1e4 * sizes().fold(f64::MAX, f64::min);
        let left: f64 = found.unmatched().iter().map(|&it| costs[it]).sum();
        let cancels = (sign * found.weight() + left).abs() < 0.1 * (found.weight() + left);
        assert!(found.is_optimal() || is_tiered || cancels);
    }
}

#[test]
fn own_costs_in_graphs_agree_with_brute_force() {
    for seed in seeds(2000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, range) = (2 + random.below(11), 1 << random.below(8));
        let shift = (random.below(2) * random.below(range)) as f64;
        let weight = |random: &mut Random| (random.below(range) as f64 - shift) / 4.0;
        let edge = |random: &mut Random| {
            let a = random.below(len);
            Edge::new(a, (a + 1 + random.below(len - 1)) % len, weight(random))
        };
        let edges: Vec<Edge> = (0..random.below(4 * len)).map(|_| edge(&mut random)).collect();
        let (terms, sign) = (Terms::random(&mut random, len, weight), [1.0, -1.0][random.below(2)]);
        let costs: Vec<f64> = (0..len).map(|_| weight(&mut random).abs()).collect();
        let found = solve_graph_proved(
            &terms.matcher().maximize(sign < 0.0).unpaired_costs(costs.clone()),
            len,
            &edges,
        );
        assert_best(&found, &terms, (&costs, sign), |pair| {
            edges.iter().filter(|it| it.ends() == pair).map(Edge::length).collect()
        });
    }
}

#[test]
fn large_inputs_are_proved_under_own_costs() {
    for seed in seeds(16) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (1000 + random.below(3000), [2, 3, 20][random.below(3)]);
        let points = random.uniform(len, dimension);
        let scale = [0.01, 0.1, 1.0, 100.0][random.below(4)];
        let matcher = Matcher::new().unpaired_costs((0..len).map(|_| scale * random.unit()));
        solve_proved(&matcher, &Space::new(&points, Euclidean).unwrap());
    }
}

#[test]
fn the_bye_goes_to_a_player_who_has_had_none() {
    let ratings =
        Space::new(&[[1500.0], [1510.5], [1800.0], [1820.0], [2400.0]], Euclidean).unwrap();
    assert_eq!(solve_proved(&Matcher::new(), &ratings).unmatched(), [4]);
    let matcher = Matcher::new().unpaired_costs([1e9, 1e9, 1e9, 2e9, 2e9]).certify(true);
    let found = solve_proved(&matcher, &ratings);
    assert_eq!(found.unmatched(), [2]);
    let other = matcher.verify_space(&ratings, &[(0, 1), (2, 3)], found.certificate().unwrap());
    assert!(!other.unwrap().is_optimal());
}
