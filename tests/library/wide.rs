//! Many dimensions, where estimates in single precision screen the pairs.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::assignment::Sides;
use metric_matching::oracle::{Exhaustive, TreeSearch};
use metric_matching::space::{Angular, Hamming, Powered};
use metric_matching::{
    Chebyshev, Euclidean, Manhattan, Matcher, Metric, NearestNeighborOracle, Space,
};

use crate::conditions::{Aim, Terms};
use crate::support::*;

/// Points that take each way of estimating, and strain its margin for rounding.
fn wide_points(random: &mut Random, len: usize) -> Vec<Vec<f64>> {
    let (dimension, kind) = ([7, 12, 20, 33, 70][random.below(5)], random.below(9));
    let scale = [1.0, 1.0, 0.3, 1e-100, 1e100][random.below(5)];
    let count = [3, 12, len / 3][random.below(3)];
    let centres = random.uniform(count, dimension);
    let spread = [0.5, 1e-2, 1e-7][random.below(3)];
    let mut points = random.uniform(len, dimension);
    for point in &mut points {
        let (centre, length) = (&centres[random.below(count)], random.unit().powi(-2));
        for (x, centre) in point.iter_mut().zip(centre) {
            *x = scale
                * match kind {
                    0 => 1.0 + x.round(),
                    1 => 1.0 + (*x * 4.0).floor(),
                    2 | 3 => centre + *x * spread,
                    4 => f64::from(*x as f32),
                    5 => (*x - 0.5) * length,
                    6 => 1e6 + *x,
                    _ => *x - 0.5,
                };
        }
    }
    points
}

fn wide_space(points: &[Vec<f64>], number: u64) -> Space<'_> {
    match number % 8 {
        0 => Space::new(points, Manhattan),
        1 => Space::new(points, Chebyshev),
        2 => Space::new(points, Angular),
        3 => Space::new(
            points,
            Powered::new(Euclidean, [2.0, 0.5][number as usize / 8 % 2]).unwrap(),
        ),
        _ => Space::new(points, Euclidean),
    }
    .unwrap()
}

#[test]
fn scanned_neighbours_agree_with_all_pairs() {
    for seed in seeds(32) {
        let mut random = Random::new(seed);
        let (len, k) = (260 + random.below(2000), 1 + random.below(20));
        let points = wide_points(&mut random, len);
        let space = wide_space(&points, seed);
        let [found, expected] =
            [TreeSearch.nearest_neighbors(&space, k), Exhaustive.nearest_neighbors(&space, k)]
                .map(Result::unwrap);
        // A root can round two keys to one distance, so only L1 and L∞ have no near-ties.
        assert!(seed % 8 > 1 || found == expected, "seed {seed}");
        for index in 0..len {
            let distances = found.of(index).map(|it| space.distance(index, it.index));
            assert!(distances.eq(expected.of(index).map(|it| it.distance)), "seed {seed}");
        }
    }
}

#[test]
fn large_wide_inputs_are_proved() {
    for seed in seeds(32) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let len = 260 + random.below(2000);
        let points = wide_points(&mut random, len);
        let space = wide_space(&points, seed);
        let near = |random: &mut Random| {
            let from = random.below(len - 30);
            (len - 30..len).map(|to| space.distance(from, to)).fold(f64::MAX, f64::min)
        };
        let aim = Aim { maximize: false, ..Aim::random(&mut random, near) };
        let restricted = aim.of(&Terms::random(&mut random, len, near));
        solve_proved(&if random.below(3) == 0 { restricted } else { Matcher::new() }, &space);
    }
}

#[test]
fn large_wide_sets_are_proved() {
    for seed in seeds(16) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (first, second) = (260 + random.below(300), 260 + random.below(600));
        let mut points = wide_points(&mut random, first + second);
        let stretch = [1.0, 1.0, 1.5, 1e9][random.below(4)];
        points[..first].iter_mut().flatten().for_each(|x| *x *= stretch);
        let space = wide_space(&points, seed);
        let sides = Sides::of_space(&space, first).unwrap().ratio(1 + random.below(2));
        let limit = [f64::INFINITY, space.distance(0, first)][random.below(2)];
        let matcher = Matcher::new().max_distance(limit).certify(true);
        let found = matcher.assign(&sides).unwrap();
        let verified =
            matcher.verify_assignment(&sides, found.pairs(), found.certificate().unwrap());
        assert!(found.is_optimal() && verified.unwrap().is_optimal());
    }
}

#[test]
fn tied_wide_pairs_do_not_depend_on_the_threads() {
    let mut points = Random::new(1).uniform(4500, 24);
    points.iter_mut().flatten().for_each(|x| *x = x.round());
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Matcher::new().solve(&points, Hamming).unwrap())
    });
    assert_eq!(one, three);
}

#[test]
fn indicators_give_the_distances_of_hamming() {
    let mut random = Random::new(2);
    for (len, symbols) in [(5, 2), (40, 2), (9, 5), (3, 60), (1100, 2)] {
        let items: Vec<Vec<usize>> =
            (0..90).map(|_| (0..len).map(|_| random.below(symbols)).collect()).collect();
        let space = Space::new(&items, Hamming).unwrap();
        for (a, b) in (0..items.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let unequal = (0..len).filter(|&at| items[a][at] != items[b][at]).count();
            assert_eq!(space.distance(a, b), unequal as f64);
        }
    }
}

#[test]
fn single_precision_changes_no_coordinate() {
    let mut random = Random::new(3);
    let points: Vec<[f32; 40]> = (0..50).map(|_| [0; 40].map(|_| random.unit() as f32)).collect();
    let part = Space::new(&points, Euclidean).unwrap().subset([7, 3, 30]).subset([2, 0]);
    assert_eq!(part.coordinates(0), Some(&points[30].map(f64::from)[..]));
    assert!(is_close(part.distance(0, 1), Euclidean.distance(&points[30], &points[7])));
    let angles = Space::new(&points, Angular).unwrap().subset([30, 7]);
    assert!(is_close(angles.distance(0, 1), Angular.distance(&points[30], &points[7])));
}

/// Distances from 1 to 2 obey the triangle inequality, and let no index prune.
struct Scrambled<'a>(&'a AtomicUsize);

impl Metric<u64> for Scrambled<'_> {
    fn distance(&self, a: &u64, b: &u64) -> f64 {
        self.0.fetch_add(1, Relaxed);
        let bits = (a ^ b).wrapping_mul(a.wrapping_add(*b) | 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        1.0 + (bits >> 11) as f64 / 2f64.powi(53)
    }

    fn is_costly(&self) -> bool {
        true
    }
}

#[test]
fn a_costly_metric_is_asked_for_most_pairs_only_once() {
    let mut random = Random::new(4);
    let items: Vec<u64> = (0..5002).map(|_| random.below(usize::MAX) as u64).collect();
    let [calls, other_calls] = [0, 0].map(AtomicUsize::new);
    let matcher = Matcher::new().certify(true);
    let matching = matcher.solve(&items, Scrambled(&calls)).unwrap();
    let share = calls.into_inner() as f64 / (items.len().pow(2) / 2) as f64;
    assert!(share < 1.25, "{share}");
    let forgetful =
        Space::new(&items, |a: &u64, b: &u64| Scrambled(&other_calls).distance(a, b)).unwrap();
    let verified =
        matcher.verify_space(&forgetful, matching.pairs(), matching.certificate().unwrap());
    assert!(verified.unwrap().is_optimal());
}
