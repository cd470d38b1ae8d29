//! Stopping early leaves a valid matching and a true bound.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use metric_matching::{Euclidean, Matcher, Matching, Objective, Space};

use crate::support::*;

fn assert_bounded(matcher: &Matcher<'_>, space: &Space<'_>, optimum: f64) -> Matching {
    let matching = matcher.clone().certify(true).solve_space(space).unwrap();
    assert_partition(&matching, space.len());
    let verified =
        matcher.verify_space(space, matching.pairs(), matching.certificate().unwrap()).unwrap();
    assert!(matching.lower_bound() <= optimum * (1.0 + 1e-12));
    assert!(is_close(verified.lower_bound(), matching.lower_bound()));
    matching
}

#[test]
fn a_gap_is_met_and_proved() {
    let points = Random::new(1).uniform(10_001, 2);
    let space = Space::new(&points, Euclidean).unwrap();
    let optimum = Matcher::new().solve_space(&space).unwrap().weight();
    for gap in [0.5, 0.02, 0.001] {
        let matching = assert_bounded(&Matcher::new().gap(gap), &space, optimum);
        assert_eq!(matching.unmatched().len(), 1);
        assert!(matching.weight() <= matching.lower_bound() * (1.0 + gap));
        assert!(matching.guarantee().unwrap() <= 1.0 + gap);
    }
}

/// Large enough for leftovers to be paired along paths.
#[test]
fn large_inputs_meet_any_gap() {
    for seed in seeds(24) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (2000 + random.below(6000), 1 + random.below(3));
        let points = random.points(len, dimension);
        let space = Space::new(&points, Euclidean).unwrap();
        let (gap, groups) = (0.005 * f64::from(1 << random.below(6)), 1 + random.below(3) / 2);
        let matcher = Matcher::new().groups((0..len).map(|row| row % groups));
        let best = matcher.solve_space(&space).unwrap();
        let found = assert_bounded(&matcher.gap(gap), &space, best.weight());
        assert_eq!(found.pairs().len(), best.pairs().len());
        assert!(found.weight() <= found.lower_bound() * (1.0 + gap));
    }
}

#[test]
fn no_time_still_gives_every_pair() {
    let points = Random::new(2).uniform(5000, 3);
    let space = Space::new(&points, Euclidean).unwrap();
    let optimum = Matcher::new().solve_space(&space).unwrap().weight();
    let matching = assert_bounded(&Matcher::new().time_limit(Duration::ZERO), &space, optimum);
    assert!(!matching.is_optimal() && matching.unmatched().is_empty());
    assert!(matching.lower_bound() > 0.5 * optimum && matching.weight() < 2.0 * optimum);
}

#[test]
fn cancelling_at_any_moment_is_safe() {
    let points = Random::new(3).uniform(3000, 2);
    let space = Space::new(&points, Euclidean).unwrap();
    for matcher in [
        Matcher::new(),
        Matcher::new().leave_out(40),
        Matcher::new().max_distance(0.025),
        Matcher::new().objective(Objective::Bottleneck),
    ] {
        let best = matcher.solve_space(&space).unwrap();
        for patience in (0..24).map(|step| step * step / 4) {
            let calls = AtomicUsize::new(0);
            let hurried = matcher.clone().cancel_when(|| calls.fetch_add(1, Relaxed) >= patience);
            let matching = assert_bounded(&hurried, &space, best.lower_bound());
            assert!(matching.pairs().len() * 10 >= best.pairs().len() * 8);
            assert!(!matching.is_optimal() || is_close(matching.weight(), best.weight()));
        }
    }
}

#[test]
fn progress_reports_true_bounds() {
    let bounds = Mutex::new(Vec::new());
    let matcher = Matcher::new().on_progress(|it| bounds.lock().unwrap().push(it.lower_bound));
    let weight = matcher.solve(&Random::new(4).uniform(5000, 2), Euclidean).unwrap().weight();
    let bounds = bounds.lock().unwrap();
    assert!(bounds.len() > 3 && bounds.is_sorted());
    assert!((0.9 * weight..=weight).contains(bounds.last().unwrap()));
}

#[test]
fn a_stopped_run_keeps_true_bounds_under_costs_and_when_maximizing() {
    let points = Random::new(5).uniform(900, 3);
    let space = Space::new(&points, Euclidean).unwrap();
    for (cost, sign) in [(Some(0.025), 1.0), (None, -1.0), (Some(0.1), -1.0)] {
        let matcher =
            cost.into_iter().fold(Matcher::new().maximize(sign < 0.0), Matcher::unpaired_cost);
        let value =
            |it: &Matching| sign * it.weight() + cost.unwrap_or(0.0) * it.unmatched().len() as f64;
        let best = value(&matcher.solve_space(&space).unwrap());
        for hurried in [matcher.clone().gap(0.01), matcher.clone().time_limit(Duration::ZERO)] {
            let found = hurried.certify(true).solve_space(&space).unwrap();
            let verified =
                matcher.verify_space(&space, found.pairs(), found.certificate().unwrap()).unwrap();
            let doubt = found.upper_bound() - found.lower_bound();
            assert!((verified.upper_bound() - verified.lower_bound() - doubt).abs() < 1e-6);
            assert!(value(&found) - best <= doubt + 1e-6, "{cost:?} {sign}");
            let ratio = (value(&found) / best).powf(sign);
            assert!(ratio <= found.guarantee().unwrap() + 1e-9, "{cost:?} {sign}");
        }
    }
}
