//! A user's own metric and bounds. Right ones save calls, and wrong ones never give a false proof.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::approx::{Algorithm, Hypergreedy, NodeReduction, Vaidya};
use metric_matching::assignment::Sides;
use metric_matching::oracle::Exhaustive;
use metric_matching::space::{ByRef, DistanceMatrix, Embedding, Levenshtein, NonMetric, Powered};
use metric_matching::*;

use crate::support::{Random, is_close, seeds, solve_proved};

type Item = Vec<f64>;

/// The optimum of one set and of two, from a table that is trusted in nothing.
pub(crate) fn optima(len: usize, distance: impl Fn(usize, usize) -> f64) -> [f64; 2] {
    let matrix = DistanceMatrix::from_fn(len, &distance).unwrap();
    let (rows, columns) = (len / 2, len - len / 2);
    let table: Vec<f64> =
        (0..rows * columns).map(|it| distance(it / columns, rows + it % columns)).collect();
    let one_set = match len {
        ..=80 => Matcher::new().exact(Exhaustive),
        _ => Matcher::new(),
    };
    [
        one_set.solve_space(&Space::from_matrix(&matrix)).unwrap().weight(),
        Matcher::new().assign(&Sides::of_costs(&table, rows, columns).unwrap()).unwrap().weight(),
    ]
}

/// Solves both, and checks their certificates.
pub(crate) fn proved(matcher: &Matcher<'_>, space: &Space<'_>) -> [f64; 2] {
    let sides = Sides::of_space(space, space.len() / 2).unwrap();
    let found = matcher.clone().certify(true).assign(&sides).unwrap();
    let verified = matcher.verify_assignment(&sides, found.pairs(), found.certificate().unwrap());
    assert!(found.is_optimal() && verified.unwrap().is_optimal());
    [solve_proved(matcher, space).weight(), found.weight()]
}

#[track_caller]
pub(crate) fn assert_same(found: [f64; 2], expected: [f64; 2], seed: u64) {
    assert!(
        is_close(found[0], expected[0]) && is_close(found[1], expected[1]),
        "{seed}: {found:?}, {expected:?}"
    );
}

pub(crate) fn algorithms() -> [Algorithm; 9] {
    [
        NodeReduction::new().into(),
        NodeReduction::new().cutoff(30).into(),
        NodeReduction::new().rounds(2).neighbor_form(true).into(),
        Hypergreedy::new().into(),
        Hypergreedy::new().levels(1).into(),
        Vaidya::new().epsilon(0.1).into(),
        Algorithm::VaidyaHypergreedy,
        Algorithm::EvenForest,
        Algorithm::NearestNeighbor,
    ]
}

#[track_caller]
pub(crate) fn assert_true_claims(found: &Matching, optimum: f64, seed: u64) {
    let most = optimum * (1.0 + 1e-9);
    assert!(found.lower_bound() <= most, "{seed}: a bound of {} on {optimum}", found.lower_bound());
    assert!(
        found.guarantee().is_none_or(|it| found.weight() <= it * most),
        "{seed}: a false factor"
    );
    assert!(!found.is_optimal() || found.weight() <= most, "{seed}: a false optimum");
}

/// The Euclidean distance, with claims that are true as long as their factors are at most 1.
#[derive(Default)]
pub(crate) struct Claiming {
    /// The lower bound is the first axis's gap, times this.
    bound: f64,
    /// It gives up once the distance, times this, exceeds the cutoff.
    haste: f64,
    /// The embedding has so many axes, and bounds the distance by their length times this.
    shadow: Option<(usize, f64)>,
    is_no_metric: bool,
    pub(crate) calls: AtomicUsize,
}

impl Metric<Item> for Claiming {
    fn distance(&self, a: &Item, b: &Item) -> f64 {
        self.calls.fetch_add(1, Relaxed);
        Euclidean.distance(a, b)
    }

    fn lower_bound(&self, a: &Item, b: &Item) -> f64 {
        self.bound * (a[0] - b[0]).abs()
    }

    fn distance_within(&self, a: &Item, b: &Item, cutoff: f64) -> Option<f64> {
        (self.haste * Euclidean.distance(a, b) <= cutoff).then(|| self.distance(a, b))
    }

    fn obeys_triangle_inequality(&self) -> bool {
        !self.is_no_metric
    }

    fn embed(&self, items: &[Item]) -> Option<Embedding> {
        let (axes, factor) = self.shadow?;
        let coordinates = items.iter().flat_map(|it| it[..axes].to_vec()).collect();
        Some(
            Embedding::new(coordinates, axes, Euclidean).lower_bound(move |length| factor * length),
        )
    }
}

#[test]
fn true_bounds_cutoffs_and_embeddings_keep_the_optimum_and_the_factors() {
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let (len, dimension) =
            (2 + random.below(if seed % 6 == 0 { 700 } else { 70 }), 1 + random.below(9));
        let points = random.points(len, dimension);
        let mut factor = || [0.0, 0.5, 1.0][random.below(3)];
        let (bound, haste, slope) = (factor(), factor(), factor());
        let shadow = (seed % 2 == 0).then(|| (1 + random.below(dimension), slope));
        let metric =
            Claiming { bound, haste, shadow, is_no_metric: seed % 5 == 0, ..Claiming::default() };
        testkit::check_claims(&points[..len.min(40)], ByRef(&metric)).unwrap();

        let power = [1.0, 1.0, 2.0, 0.5][random.below(4)];
        let space = Space::new(&points, Powered::new(ByRef(&metric), power).unwrap()).unwrap();
        let plain = Space::new(&points, Powered::new(Euclidean, power).unwrap()).unwrap();
        let expected = optima(len, |a, b| space.distance(a, b));
        assert_same(proved(&Matcher::new(), &space), expected, seed);
        let within = Matcher::new().max_distance(1.0000001 * plain.distance(0, 1));
        assert_same(proved(&within, &space), proved(&within, &plain), seed);
        testkit::check_neighbor_oracle(&space, oracle::Auto, [3, 31][seed as usize / 2 % 2])
            .unwrap();
        testkit::check_forest_oracle(&space, oracle::Boruvka).unwrap();
        let algorithm = algorithms()[random.below(9)];
        assert_true_claims(
            &Matcher::new().algorithm(algorithm).solve_space(&space).unwrap(),
            expected[0],
            seed,
        );
    }
}

#[test]
fn a_false_claim_is_named_or_does_no_harm() {
    let mut refusals = 0;
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let len = 2 + random.below(300);
        let (points, excess) = (random.uniform(len, 3), [1.02, 1.3, 4.0][random.below(3)]);
        let metric = match seed % 3 {
            0 => Claiming { bound: excess, ..Claiming::default() },
            1 => Claiming { haste: excess, ..Claiming::default() },
            _ => Claiming { shadow: Some((2, excess)), ..Claiming::default() },
        };
        let algorithm =
            if seed % 2 == 0 { Algorithm::Exact } else { algorithms()[random.below(9)] };
        match Matcher::new().algorithm(algorithm).solve(&points, ByRef(&metric)) {
            Ok(found) => {
                assert_true_claims(&found, solve(&points, Euclidean).unwrap().weight(), seed)
            }
            Err(Error::FalseClaim { a, b, .. }) => {
                refusals += 1;
                assert!(
                    testkit::check_claims(&[points[a].clone(), points[b].clone()], metric).is_err()
                );
            }
            Err(other) => panic!("{seed}: {other}"),
        }
    }
    assert!(refusals > 0);
}

/// Offers its first two axes as what they are not.
struct Shadow(fn(Embedding) -> Embedding);

impl Metric<Item> for Shadow {
    fn distance(&self, a: &Item, b: &Item) -> f64 {
        Euclidean.distance(a, b)
    }

    fn embed(&self, items: &[Item]) -> Option<Embedding> {
        Some(self.0(Embedding::new(
            items.iter().flat_map(|it| [it[0], it[1]]).collect(),
            2,
            Euclidean,
        )))
    }
}

#[test]
fn an_embedding_that_promises_too_much_is_refused() {
    let points = Random::new(1).uniform(500, 4);
    let monotone = solve(&points, Shadow(|it| it.monotone(|length| length))).unwrap_err();
    assert!(monotone.to_string().contains("not `monotone`"), "{monotone}");
    assert!(matches!(solve(&points, Shadow(|it| it)), Err(Error::FalseClaim { .. })));

    // One item is off its plane, and only the result's pairs show it.
    let mut flat: Vec<Item> = points.iter().map(|it| vec![it[0], it[1], 0.0]).collect();
    assert!(solve(&flat, Shadow(|it| it.monotone(|length| length))).unwrap().is_optimal());
    flat[301][2] = 0.5;
    let two_sets = assignment::assign(&flat[..250], &flat[250..], Shadow(|it| it)).unwrap_err();
    for error in [solve(&flat, Shadow(|it| it)).unwrap_err(), two_sets] {
        assert!(matches!(
            error,
            Error::FalseClaim { a: 301, .. } | Error::FalseClaim { b: 301, .. }
        ));
    }
    // Its order is never relied on.
    let found = solve(&flat, Shadow(|it| it.monotone(|length| length)));
    assert!(
        found.is_err()
            || is_close(found.unwrap().weight(), solve(&flat, Euclidean).unwrap().weight())
    );
}

fn in_singles(a: &Item, b: &Item) -> f64 {
    f64::from(a.iter().zip(b).map(|(&x, &y)| (x as f32 - y as f32).abs()).sum::<f32>())
}

/// Rounded to four digits or so, which it says.
struct Rough;

impl Metric<Item> for Rough {
    fn distance(&self, a: &Item, b: &Item) -> f64 {
        f64::from_bits(Manhattan.distance(a, b).to_bits() >> 40 << 40) / 3.0
    }

    fn precision(&self) -> f64 {
        0.5f64.powi(12)
    }
}

#[test]
fn a_rounded_metric_is_indexed_and_its_own_optimum_is_found() {
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let (len, dimension) = (2 + random.below(200), 1 + random.below(3));
        let mut points = random.points(len, dimension);
        (0..len / 8).for_each(|it| points[it] = points[len - 1 - it].clone());
        let space = if seed % 2 == 0 {
            Space::new(&points, in_singles)
        } else {
            Space::new(&points, Rough)
        }
        .unwrap();
        let expected = optima(len, |a, b| space.distance(a, b));
        assert_same(proved(&Matcher::new(), &space), expected, seed);
        let algorithm = algorithms()[random.below(9)];
        let bound = Matcher::new().algorithm(algorithm).solve_space(&space).unwrap().lower_bound();
        assert!(bound <= expected[0] * (1.0 + 1e-9), "{seed}");
    }
    let points = Random::new(1).uniform(200, 2);
    assert!(
        Space::new(&points, in_singles).unwrap().is_metric()
            && Space::new(&points, Rough).unwrap().is_metric()
    );
    assert_eq!(
        (testkit::check_metric(&points, in_singles), testkit::check_metric(&points, Rough)),
        (Ok(()), Ok(()))
    );
}

#[test]
fn each_kind_of_help_saves_calls() {
    let (points, len) = (Random::new(1).uniform(4000, 3), 4000);
    let calls = |matcher: Matcher<'_>, metric: Claiming| {
        matcher.solve(&points, ByRef(&metric)).unwrap();
        metric.calls.into_inner() / len
    };
    let plain = calls(Matcher::new(), Claiming::default());
    assert!(plain < 150, "{plain}");
    for metric in [
        Claiming { bound: 1.0, ..Claiming::default() },
        Claiming { haste: 1.0, ..Claiming::default() },
        Claiming { shadow: Some((3, 0.9)), ..Claiming::default() },
    ] {
        assert!(calls(Matcher::new(), metric) < plain);
    }
    let lists =
        oracle::Auto.nearest_neighbors(&Space::new(&points, Euclidean).unwrap(), 8).unwrap();
    let near =
        (0..len).flat_map(|a| lists.of(a).map(move |it| (a, it.index))).filter(|it| it.0 < it.1);
    assert!(calls(Matcher::new().start_from(near), Claiming::default()) < plain);

    let metric = Claiming::default();
    assignment::assign(&points[..2000], &points[2000..], ByRef(&metric)).unwrap();
    assert!(metric.calls.into_inner() / len < 400);
}

#[test]
fn where_no_tree_prunes_each_pair_is_asked_for_about_once() {
    for (seed, is_no_metric) in [(0, false), (1, true)] {
        let points = Random::new(seed).uniform(1500, 30);
        let metric = Claiming { is_no_metric, ..Claiming::default() };
        let found = solve(&points, ByRef(&metric)).unwrap();
        assert!(is_close(found.weight(), solve(&points, Euclidean).unwrap().weight()));
        assert!(metric.calls.into_inner() < 1500 * 1500 / 2 * 5 / 4);
    }
}

#[test]
fn searches_that_outrun_their_lists_of_near_items_are_still_exact() {
    for seed in seeds(12) {
        let mut random = Random::new(seed);
        let (len, dimension) = (300 + random.below(500), 1 + random.below(20));
        let points = random.points(len, dimension);
        let labels: Vec<usize> = (0..len).map(|_| random.below(3)).collect();
        let matcher = match seed % 4 {
            0 => Matcher::new().apart(labels),
            1 => Matcher::new().objective(Objective::Bottleneck),
            2 => Matcher::new().leave_out(len / 3),
            _ => Matcher::new(),
        };
        let closure = |a: &Item, b: &Item| Manhattan.distance(a, b);
        let space = Space::new(&points, NonMetric(closure)).unwrap();
        let found = solve_proved(&matcher, &space).weight();
        assert!(is_close(found, matcher.solve(&points, Manhattan).unwrap().weight()), "{seed}");
        testkit::check_neighbor_oracle(&space, oracle::Auto, [5, 90][seed as usize % 2]).unwrap();
    }
}

#[test]
fn any_exponent_is_scanned_without_missing_a_pair() {
    for seed in seeds(16) {
        let mut random = Random::new(seed);
        let (len, dimension) = (300 + random.below(300), 6 + random.below(30));
        let mut points = if seed % 2 == 0 {
            random.uniform(len, dimension)
        } else {
            random.points(len, dimension)
        };
        points[0][0] += [0.0, 1e6][random.below(2)];
        let metric = Minkowski::new([1.01, 1.5, 3.0, 7.7, 16.0][random.below(5)]).unwrap();
        let space = Space::new(&points, metric).unwrap();
        testkit::check_neighbor_oracle(&space, oracle::TreeSearch, 7).unwrap();
        assert_same(
            proved(&Matcher::new(), &space),
            optima(len, |a, b| space.distance(a, b)),
            seed,
        );
    }
}

#[test]
fn edit_distances_keep_their_bounds_and_cutoffs() {
    let mut random = Random::new(1);
    let mut text =
        |len: usize| (0..len).map(|_| ['a', 'b', 'é'][random.below(3)]).collect::<String>();
    let stems = [text(0), text(5), text(90), text(200)];
    let texts: Vec<String> = (0..60).map(|it| text(it % 7) + &stems[it % 4]).collect();
    testkit::check_metric(&texts, Levenshtein).unwrap();
    assert_eq!(Levenshtein.distance_within(&texts[2], &texts[3], 5.0), None);
    let expected = optima(60, |a, b| strsim::levenshtein(&texts[a], &texts[b]) as f64);
    assert_same(proved(&Matcher::new(), &Space::new(&texts, Levenshtein).unwrap()), expected, 0);
}

#[test]
fn items_that_are_only_rounded_to_one_place_do_not_stand_for_each_other() {
    /// Off by at most a half, which is within a hundredth of a typical distance.
    struct Whole;
    impl Metric<f64> for Whole {
        fn distance(&self, a: &f64, b: &f64) -> f64 {
            (a - b).abs().round()
        }

        fn precision(&self) -> f64 {
            0.01
        }
    }
    for seed in seeds(40) {
        let mut random = Random::new(seed);
        let items: Vec<f64> =
            (0..60).map(|it| (it % 5) as f64 * 200.0 + 3.0 * random.unit()).collect();
        let space = Space::new(&items, Whole).unwrap();
        let expected = optima(60, |a, b| space.distance(a, b));
        assert_same(proved(&Matcher::new(), &space), expected, seed);
        for algorithm in algorithms() {
            assert_true_claims(
                &Matcher::new().algorithm(algorithm).solve_space(&space).unwrap(),
                expected[0],
                seed,
            );
        }
    }
}

/// A distance that claims to be the Manhattan one between the items as they are.
struct AsManhattan(fn(&Item, &Item) -> f64);

impl Metric<Item> for AsManhattan {
    fn distance(&self, a: &Item, b: &Item) -> f64 {
        self.0(a, b)
    }

    fn embed(&self, items: &[Item]) -> Option<Embedding> {
        Manhattan.embed(items)
    }
}

#[test]
fn an_embedding_may_differ_from_its_metric_only_by_rounding() {
    let mut random = Random::new(1);
    let times: Vec<Item> = (0..200).map(|_| vec![1.7e9 + 3600.0 * random.unit()]).collect();
    let halved = solve(&times, AsManhattan(|a, b| (a[0] - b[0]).abs() / 2.0));
    assert!(matches!(halved, Err(Error::FalseClaim { .. })));

    let places = [22.0, 32.0, 29.0, 9.0, 38.0, 85.0].map(|it| vec![it]);
    let ring =
        solve(&places, AsManhattan(|a, b| (a[0] - b[0]).abs().min(100.0 - (a[0] - b[0]).abs())));
    assert!(matches!(ring, Err(Error::FalseClaim { b: 5, .. })));

    assert!(solve(&random.uniform(30, 3072), AsManhattan(in_singles)).unwrap().is_optimal());
}
