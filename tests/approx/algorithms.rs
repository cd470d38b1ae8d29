//! What all the approximations promise.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::approx::{
    Algorithm, Hypergreedy, NodeReduction, Toolkit, Vaidya, moat_bound, nearest_neighbor_bound,
};
use metric_matching::exact::SubsetDp;
use metric_matching::oracle::{Auto, Boruvka, Exhaustive};
use metric_matching::space::NonMetric;
use metric_matching::testkit::check_algorithm;
use metric_matching::{Error, Euclidean, Matcher, Space, generate};

use crate::instances::{approximations, assert_close, for_each_space, on_a_line, points, solve};

#[test]
fn every_algorithm_keeps_its_bounds() {
    for_each_space(&[0, 1, 2, 3, 4, 6, 9, 12, 26, 41, 70], |space| {
        approximations().into_iter().try_for_each(|it| check_algorithm(space, it, &Toolkit::new()))
    });
}

#[test]
fn every_algorithm_runs_on_swapped_oracles() {
    let toolkit = Toolkit::new().neighbors(Exhaustive).forest(Exhaustive).exact(Exhaustive);
    for_each_space(&[30], |space| {
        approximations().into_iter().try_for_each(|it| check_algorithm(space, it, &toolkit))
    });
}

#[test]
fn extreme_magnitudes_keep_the_bounds() {
    for scale in [1e-200, 1e200] {
        let scaled = |it: Vec<f64>| [it[0] * scale, it[1] * scale];
        let points: Vec<_> = generate::uniform(60, 2, 3).map(scaled).collect();
        for points in [[&points[..], &[[1.0, 1.0], [1.0, 2.0]]].concat(), points] {
            let space = Space::new(&points, Euclidean).unwrap();
            for algorithm in approximations() {
                check_algorithm(&space, algorithm, &Toolkit::new()).unwrap();
            }
        }
    }
}

#[test]
fn the_smallest_numbers_claim_no_more_than_is_true() {
    for seed in 0..200 {
        let tiny = |it: Vec<f64>| [it[0], it[1]].map(|x| (8.0 * x).floor() * 5e-324);
        let points: Vec<_> = generate::uniform(8, 2, seed).map(tiny).collect();
        let space = Space::new(&points, Euclidean).unwrap();
        let optimum = Matcher::new().exact(SubsetDp).solve_space(&space).unwrap().weight();
        for algorithm in approximations() {
            let found = solve(&space, algorithm);
            assert!(found.lower_bound() <= optimum, "seed {seed}: {algorithm:?}");
            assert!(!found.is_optimal() || found.weight() == optimum, "seed {seed}: {algorithm:?}");
            assert!(found.guarantee().is_none_or(|it| found.weight() <= it * optimum));
        }
    }
}

#[test]
fn any_positive_epsilon_works() {
    for_each_space(&[9, 10], |space| {
        let check = |it| check_algorithm(space, Vaidya::new().epsilon(it), &Toolkit::new());
        [1e-300, 1e-9, 1e3, 1e308].into_iter().try_for_each(check)
    });
}

#[test]
fn a_ring_around_a_clump_takes_far_fewer_distances_than_all_pairs() {
    // Every point of the clump is about as far from every point of the ring.
    let calls_for = |count: usize, algorithm: Algorithm| {
        let place = |(at, it): (usize, Vec<f64>)| match (at % 2, std::f64::consts::TAU * it[0]) {
            (0, _) => [1e-6 * it[0], 1e-6 * it[1]],
            (_, angle) => [angle.cos(), angle.sin()],
        };
        let points: Vec<_> = generate::uniform(count, 2, 1).enumerate().map(place).collect();
        let calls = AtomicUsize::new(0);
        let metric = |a: &[f64; 2], b: &[f64; 2]| {
            calls.fetch_add(1, Relaxed);
            (a[0] - b[0]).hypot(a[1] - b[1])
        };
        Matcher::new().algorithm(algorithm).solve(&points, metric).unwrap();
        calls.into_inner()
    };
    for algorithm in [NodeReduction::new().into(), Algorithm::EvenForest] {
        let [few, many] = [4002, 32_002].map(|count| calls_for(count, algorithm));
        assert!(many < 16 * few, "{algorithm:?}: {few}, then {many}");
    }
}

#[test]
fn costs_that_are_no_metric_get_pairs_and_a_bound_but_no_guarantee() {
    let wild = |a: &Vec<f64>, b: &Vec<f64>| (1e3 * (a[0] + b[0])).sin().powi(8);
    for (count, seed) in (30..36).zip(0..) {
        let points = points(count, 1, seed);
        let space = Space::new(&points, NonMetric(wild)).unwrap();
        let optimum = solve(&space, Algorithm::Exact).weight();
        for algorithm in approximations() {
            let matching = solve(&space, algorithm);
            assert_eq!((matching.pairs().len(), matching.guarantee()), (count / 2, None));
            assert!(matching.lower_bound() <= optimum * (1.0 + 1e-9), "{algorithm:?}");
        }
    }
}

#[test]
fn an_invalid_distance_is_reported_by_its_rows() {
    let items: Vec<u32> = (0..400).collect();
    let metric = |&a: &u32, &b: &u32| if a + b == 1 { f64::NAN } else { f64::from(a.abs_diff(b)) };
    for algorithm in approximations() {
        let outcome = Matcher::new().algorithm(algorithm).solve(&items, metric);
        assert!(matches!(outcome, Err(Error::InvalidDistance { a: 0, b: 1, .. })), "{algorithm:?}");
    }
}

#[test]
fn options_out_of_range_are_refused() {
    let refused: [Algorithm; 6] = [
        NodeReduction::new().rounds(100_001).into(),
        NodeReduction::new().neighbor_form(true).into(),
        Hypergreedy::new().levels(0).into(),
        Vaidya::new().epsilon(0.0).into(),
        Vaidya::new().epsilon(f64::NAN).into(),
        Vaidya::new().epsilon(f64::INFINITY).into(),
    ];
    for algorithm in refused {
        let outcome = Matcher::new().algorithm(algorithm).solve(&points(4, 2, 0), Euclidean);
        assert!(matches!(outcome, Err(Error::InvalidParameter { .. })), "{algorithm:?}");
    }
}

#[test]
fn threads_do_not_change_the_pairs() {
    let large: [Algorithm; 2] = [NodeReduction::new().into(), Hypergreedy::new().into()];
    let cases = [(70_000, 2, &large[..]), (3000, 3, &large[..]), (400, 2, &approximations()[..])];
    for (count, dimension, algorithms) in cases {
        let points: Vec<_> = generate::clustered(count, dimension, 5).collect();
        for &algorithm in algorithms {
            let [one, three] = [1, 3].map(|threads| {
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| {
                    Matcher::new().algorithm(algorithm).polish(true).solve(&points, Euclidean)
                })
            });
            assert!(one.unwrap() == three.unwrap(), "{algorithm:?}");
        }
    }
}

#[test]
fn the_bounds_are_ordered_below_the_optimum() {
    for_each_space(&[0, 1, 2, 5, 8, 11, 40, 41], |space| {
        let (nearest, moats) = (nearest_neighbor_bound(space, Auto)?, moat_bound(space, Boruvka)?);
        let optimum = solve(space, Algorithm::Exact).weight();
        assert!(nearest <= moats * (1.0 + 1e-9) && moats <= optimum * (1.0 + 1e-9));
        Ok(())
    });
}

#[test]
fn the_even_forest_is_optimal_on_a_line() {
    let points = on_a_line(&generate::uniform(100, 1, 9).flatten().collect::<Vec<_>>());
    let space = Space::new(&points, Euclidean).unwrap();
    assert_close(
        solve(&space, Algorithm::EvenForest).weight(),
        solve(&space, Algorithm::Exact).weight(),
    );
}

#[test]
fn generators_follow_their_seed_and_shape() {
    let clustered = |seed| generate::clustered(2000, 2, seed).collect::<Vec<_>>();
    let uniform: Vec<_> = generate::uniform(2000, 2, 1).collect();
    assert!(clustered(1) == clustered(1) && clustered(1) != clustered(2));
    assert!(uniform.iter().flatten().all(|x| (0.0..1.0).contains(x)));
    let spacing =
        |points| nearest_neighbor_bound(&Space::new(points, Euclidean).unwrap(), Auto).unwrap();
    assert!(spacing(&clustered(1)) < 0.6 * spacing(&uniform));
}
