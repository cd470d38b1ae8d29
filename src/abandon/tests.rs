//! Every kind of job passes checkpoints often, and ends soon after its limit. Work is counted, not timed.

use std::time::Duration;

use super::meter::{STEP, measure};
use crate::approx::{Algorithm, Vaidya};
use crate::assignment::Sides;
use crate::exact::Verified;
use crate::generate::uniform;
use crate::graph::{Bump, Edge, Graph};
use crate::intersection::Overlap;
use crate::random::SplitMix64;
use crate::routes::{Network, Postman};
use crate::space::NonMetric;
use crate::{Euclidean, Manhattan, Matcher, Metric, Objective, Space};

/// A few milliseconds of real work.
const LONGEST_LAP: u32 = 50_000;

fn points(len: usize, dimension: usize) -> Vec<Vec<f64>> {
    uniform(len, dimension, 1).collect()
}

/// A square grid with random lengths, less a fifth of its streets. Vertices are numbered so that the
/// first half meets only the second.
fn streets(side: usize) -> Vec<Edge> {
    let (mut random, len) = (SplitMix64(1), side * side);
    let number = |at: usize| at / 2 + (at / side + at % side) % 2 * (len / 2);
    let ends = (0..len).flat_map(|at| [(at, at + 1), (at, at + side)]);
    let ends = ends.filter(|&(a, b)| b < len && (b == a + side || b % side > 0));
    let street = |(a, b)| {
        (random.below(5) > 0).then(|| Edge::new(number(a), number(b), random.unit() + 0.1))
    };
    ends.filter_map(street).collect()
}

#[track_caller]
fn assert_often_checked<T: Send>(name: &str, work: impl FnOnce() -> T + Send) -> T {
    let (outcome, steps, longest) = measure(work);
    assert!(steps > 2 * LONGEST_LAP, "{name} is too small to tell, with {steps} steps");
    assert!(longest <= LONGEST_LAP, "{name} takes {longest} of {steps} steps without a checkpoint");
    outcome
}

fn matchers(len: usize) -> Vec<Matcher<'static>> {
    let matcher = Matcher::new().certify(true);
    vec![
        matcher.clone(),
        matcher.clone().objective(Objective::Bottleneck),
        matcher.clone().groups((0..len).map(|it| it % 3)).leave_out(len / 50),
        matcher.clone().unpaired_cost(0.3),
        matcher.clone().max_distance(0.9),
        matcher.clone().apart((0..len).map(|it| it % 2)),
        matcher.caliper((0..len).map(|it| (it * 37 % 101) as f64), 3.0),
    ]
}

#[test]
fn solving_and_verifying_pass_checkpoints_often() {
    let (plane, wide) = (points(24_000, 2), points(5000, 7));
    let squared = NonMetric(|a: &Vec<f64>, b: &Vec<f64>| Euclidean.distance(a, b).powi(2));
    let by_closure = |a: &Vec<f64>, b: &Vec<f64>| Manhattan.distance(a, b);
    let plain = Matcher::new().certify(true);
    for (name, space, matcher) in [
        ("the plane", Space::new(&plane, Euclidean), plain.clone()),
        ("7 dimensions", Space::new(&wide, Manhattan), plain.clone()),
        ("a closure", Space::new(&wide, by_closure), plain.clone()),
        ("no metric", Space::new(&wide[..1000], squared), plain.clone()),
        ("the greatest", Space::new(&wide[..800], Euclidean), plain.clone().maximize(true)),
        ("the longest", Space::new(&wide, Euclidean), plain.objective(Objective::Bottleneck)),
    ] {
        let space = space.unwrap();
        let found = assert_often_checked(name, || matcher.solve_space(&space).unwrap());
        let proof = found.certificate().unwrap();
        assert_often_checked(name, || matcher.verify_space(&space, found.pairs(), proof).unwrap());
        let sides = Sides::of_space(&space, space.len() / 2).unwrap();
        let found = assert_often_checked(name, || matcher.assign(&sides).unwrap());
        let proof = found.certificate().unwrap();
        assert_often_checked(name, || {
            matcher.verify_assignment(&sides, found.pairs(), proof).unwrap()
        });
    }
}

#[test]
fn jobs_without_a_time_limit_pass_checkpoints_often() {
    let (network, postman) = (Network::new(22_500, streets(150)).unwrap(), Postman::new());
    let route = assert_often_checked("route", || postman.walk(&network).unwrap());
    assert_often_checked("its proof", || postman.certify(&network, &route).unwrap());
    let stops: Vec<usize> = (0..22_500).step_by(7).collect();
    assert_often_checked("stops", || network.pair(&stops).unwrap());

    for (len, dimension) in [(8000, 2), (1500, 3), (600, 5)] {
        let (points, vaidya) = (points(len, dimension), Matcher::new().algorithm(Vaidya::new()));
        assert_often_checked("Vaidya", || vaidya.solve(&points, Euclidean).unwrap());
    }
    let points = points(14_000, 7);
    let space = Space::new(&points, Manhattan).unwrap();
    for algorithm in Algorithm::all().into_iter().filter(|it| !it.name().starts_with("vaidya")) {
        let matcher = Matcher::new().algorithm(algorithm).polish(true);
        assert_often_checked(algorithm.name(), || matcher.solve_space(&space).unwrap());
    }
    assert_often_checked("overlap", || Overlap::new().within(&space, 0.6).unwrap());
}

/// What a run found, and what the checker makes of it.
struct Run {
    pairs: usize,
    bounds: [f64; 2],
    is_optimal: bool,
    has_guarantee: bool,
    verified: Verified,
}

/// Runs under limits from none of the time that is needed to all of it. `solve` returns its steps too.
fn assert_limits_hold(matcher: &Matcher<'static>, solve: impl Fn(&Matcher<'static>) -> (Run, u32)) {
    let (best, needed) = solve(matcher);
    assert!(best.is_optimal && best.verified.is_optimal());
    let slack = 1e-8 * best.bounds[1].abs();
    for share in [0.0, 0.003, 0.02, 0.1, 0.3, 0.6] {
        let limit = (STEP * needed).mul_f64(share);
        let (run, steps) = solve(&matcher.clone().time_limit(limit));
        let context = format!("{matcher:?} at {share} of {needed} steps");
        let allowed = limit + Duration::from_secs(1).max(limit / 2);
        assert!(STEP * steps <= allowed, "{steps} steps for {context}");
        assert!(run.verified.is_optimal() || !run.is_optimal, "{context}");
        if matcher.conditions.unpaired_cost.is_some() {
            continue;
        }
        // Only conditions that ban pairs may cost some, and then no guarantee is given.
        let may_lack = matcher.conditions.bans_pairs();
        assert!(run.pairs == best.pairs || (may_lack && !run.has_guarantee), "{context}");
        if run.pairs == best.pairs {
            let checked = [run.verified.lower_bound(), run.verified.upper_bound()];
            for [low, high] in [run.bounds, checked] {
                assert!(low <= best.bounds[1] + slack, "{context}");
                assert!(high >= best.bounds[0] - slack, "{context}");
            }
            assert!(checked[0] >= run.bounds[0] - slack, "{context}");
            assert!(checked[1] <= run.bounds[1] + slack, "{context}");
        }
    }
}

macro_rules! run {
    ($solve:expr, $verify:expr) => {{
        let (found, steps, _) = measure(|| $solve.unwrap());
        let run = Run {
            pairs: found.pairs().len(),
            bounds: [found.lower_bound(), found.upper_bound()],
            is_optimal: found.is_optimal(),
            has_guarantee: found.guarantee().is_some(),
            verified: $verify(found.pairs(), found.certificate().unwrap()).unwrap(),
        };
        (run, steps)
    }};
}

fn assert_limits_hold_for_one_set_and_two(matcher: &Matcher<'static>, space: &Space<'_>) {
    assert_limits_hold(matcher, |it| {
        run!(it.solve_space(space), |pairs, proof| it.verify_space(space, pairs, proof))
    });
    let sides = Sides::of_space(space, space.len() / 2 - 40).unwrap();
    assert_limits_hold(matcher, |it| {
        run!(it.assign(&sides), |pairs, proof| it.verify_assignment(&sides, pairs, proof))
    });
}

#[test]
fn points_end_within_their_limit() {
    let points = points(2000, 6);
    let space = Space::new(&points, Manhattan).unwrap();
    matchers(2000).iter().for_each(|it| assert_limits_hold_for_one_set_and_two(it, &space));
}

#[test]
fn a_metric_that_is_asked_ends_within_its_limit() {
    let points = points(1000, 6);
    let distance = |a: &Vec<f64>, b: &Vec<f64>| Euclidean.distance(a, b);
    for space in [Space::new(&points, distance), Space::new(&points, NonMetric(distance))] {
        let space = space.unwrap();
        matchers(1000).iter().for_each(|it| assert_limits_hold_for_one_set_and_two(it, &space));
    }
}

#[test]
fn the_greatest_total_ends_within_its_limit() {
    let points = points(600, 3);
    let space = Space::new(&points, Euclidean).unwrap();
    for matcher in matchers(600) {
        assert_limits_hold_for_one_set_and_two(&matcher.maximize(true), &space);
    }
}

#[test]
fn refinement_ends_within_its_limit() {
    let mut points = points(1200, 2);
    (points[7][0], points[900][1]) = (1e25, -1e40);
    let space = Space::new(&points, Euclidean).unwrap();
    assert_limits_hold_for_one_set_and_two(&Matcher::new().certify(true), &space);
}

#[test]
fn graphs_end_within_their_limit() {
    let arena = Bump::new();
    let graph = Graph::new_in(&arena, 3600, &streets(60)).unwrap();
    let sides = Sides::of_graph(&graph, 1800).unwrap();
    for matcher in &matchers(3600)[..5] {
        // Like a condition, a graph bans some pairs.
        let matcher = &matcher.clone().filter(|_, _| true);
        assert_limits_hold(matcher, |it| {
            run!(it.solve_graph(&graph), |pairs, proof| it.verify_graph(&graph, pairs, proof))
        });
        assert_limits_hold(matcher, |it| {
            run!(it.assign(&sides), |pairs, proof| it.verify_assignment(&sides, pairs, proof))
        });
    }
}
