//! The theorems on the test kit's own awkward point sets.

use metric_matching::approx::Toolkit;
use metric_matching::testkit::strategies::{awkward, lattice};
use metric_matching::testkit::{check_algorithm, check_metric};
use metric_matching::{Minkowski, Space};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestError, TestRng, TestRunner};

use crate::instances::approximations;

fn runner(cases: u32) -> TestRunner {
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

#[test]
fn every_algorithm_keeps_its_bounds_on_awkward_points() {
    for dimension in [1, 2, 3, 8] {
        let p = prop::sample::select(vec![1.0, 2.0, 2.5, f64::INFINITY]);
        let outcome = runner(80).run(&(awkward(dimension, 0..30), p), |(points, p)| {
            let metric = Minkowski::new(p)?;
            check_metric(&points, metric)?;
            let space = Space::new(&points, metric)?;
            Ok(approximations()
                .into_iter()
                .try_for_each(|it| check_algorithm(&space, it, &Toolkit::new()))?)
        });
        outcome.unwrap();
    }
}

#[test]
fn a_false_metric_shrinks_to_three_points() {
    let squared = |a: &Vec<f64>, b: &Vec<f64>| (a[0] - b[0]).powi(2);
    let outcome = runner(50).run(&lattice(1, 0..20), |points| Ok(check_metric(&points, squared)?));
    assert!(matches!(outcome, Err(TestError::Fail(_, points)) if points.len() == 3));
}
