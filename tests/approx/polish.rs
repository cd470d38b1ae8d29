//! Polish never hurts, and comes close to the optimum.

use metric_matching::approx::{Algorithm, Hypergreedy, NodeReduction, polish};
use metric_matching::graph::Pair;
use metric_matching::oracle::Auto;
use metric_matching::{Error, Euclidean, Matcher, Space, generate};

use crate::instances::{for_each_space, points, solve};

#[test]
fn the_same_items_stay_paired_at_no_greater_weight() {
    for_each_space(&[0, 1, 2, 5, 20, 150], |space| {
        let weight = |pairs: &[Pair]| pairs.iter().map(|&(a, b)| space.distance(a, b)).sum::<f64>();
        let items = |pairs: &[Pair]| {
            let mut items: Vec<usize> = pairs.iter().flat_map(|&(a, b)| [a, b]).collect();
            items.sort_unstable();
            items
        };
        let partial: Vec<Pair> = (0..space.len() / 3).map(|it| (3 * it + 2, 3 * it)).collect();
        for before in [&partial, solve(space, Algorithm::Exact).pairs()] {
            let after = polish(space, before, Auto)?;
            assert_eq!(items(&after), items(before));
            assert!(weight(&after) <= weight(before) * (1.0 + 1e-12));
        }
        Ok(())
    });
}

#[test]
fn random_points_come_within_three_percent_and_keep_their_guarantee() {
    let starts: [Algorithm; 3] =
        [NodeReduction::new().into(), Hypergreedy::new().into(), Algorithm::EvenForest];
    for points in
        [points(5000, 2, 0), generate::clustered(5000, 2, 1).collect(), points(2000, 3, 0)]
    {
        let space = Space::new(&points, Euclidean).unwrap();
        let optimum = solve(&space, Algorithm::Exact).weight();
        for algorithm in starts {
            let polished =
                Matcher::new().algorithm(algorithm).polish(true).solve_space(&space).unwrap();
            assert!(
                polished.weight() < 1.03 * optimum,
                "{algorithm:?}: {}",
                polished.weight() / optimum
            );
            assert_eq!(polished.guarantee(), solve(&space, algorithm).guarantee());
        }
    }
}

#[test]
fn long_pairs_that_overlap_on_a_line_are_untangled() {
    let points = points(20_000, 1, 0);
    let space = Space::new(&points, Euclidean).unwrap();
    let optimum = solve(&space, Algorithm::EvenForest).weight();
    let before = solve(&space, Algorithm::NearestNeighbor);
    let after = polish(&space, before.pairs(), Auto).unwrap();
    let weight: f64 = after.iter().map(|&(a, b)| space.distance(a, b)).sum();
    assert!(before.weight() > 2.0 * optimum && weight < 1.05 * optimum, "{}", weight / optimum);
}

#[test]
fn pairs_that_are_no_matching_are_refused() {
    let points = points(4, 2, 0);
    let space = Space::new(&points, Euclidean).unwrap();
    for pairs in [[(0, 1), (1, 2)], [(0, 1), (2, 4)], [(0, 0), (1, 2)]] {
        assert!(matches!(polish(&space, &pairs, Auto), Err(Error::InvalidParameter { .. })));
    }
}
