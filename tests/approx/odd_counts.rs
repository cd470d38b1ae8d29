//! An odd count keeps each paper's factor, against the optimum with the best item left out.

use metric_matching::approx::{Algorithm, NodeReduction, Toolkit, Vaidya};
use metric_matching::testkit::check_algorithm;
use metric_matching::{Euclidean, Matcher, Space};

use crate::instances::{approximations, for_each_space, on_a_line, points, solve};

#[test]
fn the_item_left_out_is_of_the_far_odd_cluster() {
    for far in [1, 3, 5] {
        let mut points = points(200, 2, 0);
        points.extend((0..far).map(|at| vec![1e9 + 1e-3 * f64::from(at * at), 0.0]));
        let space = Space::new(&points, Euclidean).unwrap();
        let optimum = solve(&space, Algorithm::Exact).weight();
        for algorithm in approximations() {
            let matching = solve(&space, algorithm);
            assert!(matching.unmatched()[0] >= 200 && matching.weight() < 2.0 * optimum);
        }
    }
}

#[test]
fn the_loneliest_item_is_not_always_the_one_to_leave_out() {
    // Two lone items are best paired, since an odd clump would otherwise have to reach them.
    for gap in [1e2, 1e4, 1e8] {
        let points =
            on_a_line(&[0.0, 1.0, gap, gap + 1e-3, gap + 2e-3, 2.0 * gap, 2.0 * gap + 0.5]);
        let space = Space::new(&points, Euclidean).unwrap();
        for algorithm in approximations() {
            check_algorithm(&space, algorithm, &Toolkit::new()).unwrap();
            assert!(solve(&space, algorithm).weight() < 1.6, "{algorithm:?}");
        }
    }
}

#[test]
fn a_small_epsilon_is_kept() {
    for seed in 0..120 {
        let points = points(21, 2, seed);
        let space = Space::new(&points, Euclidean).unwrap();
        let found = solve(&space, Vaidya::new().epsilon(0.01));
        assert!(found.guarantee().unwrap() <= 1.01);
        assert!(found.weight() <= 1.01 * solve(&space, Algorithm::Exact).weight(), "seed {seed}");
    }
}

#[test]
fn the_guarantee_is_the_weight_over_the_bound() {
    let points = points(201, 2, 0);
    let space = Space::new(&points, Euclidean).unwrap();
    for algorithm in approximations() {
        let found = solve(&space, algorithm);
        let ratio = found.weight() / found.lower_bound();
        assert!((found.guarantee().unwrap() - ratio).abs() < 1e-12, "{algorithm:?}");
    }
    let copies = on_a_line(&[3.0; 5]);
    let space = Space::new(&copies, Euclidean).unwrap();
    assert_eq!(solve(&space, Algorithm::EvenForest).guarantee(), Some(1.0));
}

#[test]
fn many_levels_keep_their_factor() {
    for_each_space(&[1001], |space| {
        let optimum = solve(space, Algorithm::Exact).weight() * (1.0 + 1e-9);
        let found = solve(space, NodeReduction::new().cutoff(0));
        assert!(found.lower_bound() <= optimum && found.unmatched().len() == 1);
        assert!(found.weight() <= found.guarantee().unwrap() * optimum);
        Ok(())
    });
}

#[test]
fn polish_moves_the_item_left_out() {
    let mut moves = 0;
    for seed in 0..40 {
        let points = points(5, 1, 6 * seed);
        let rough = Matcher::new().algorithm(Algorithm::NearestNeighbor);
        let [before, after] =
            [false, true].map(|it| rough.clone().polish(it).solve(&points, Euclidean).unwrap());
        assert!(after.weight() <= before.weight());
        moves += usize::from(before.unmatched() != after.unmatched());
    }
    assert!(moves > 0);
}
