//! Seeded inputs, and references that share nothing with the crate.

use std::ops::Range;

use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::{Matcher, Matching, Space};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub struct Random(TestRng);

impl Random {
    pub fn new(seed: u64) -> Self {
        let mut bytes = [7; 32];
        bytes[..8].copy_from_slice(&seed.to_le_bytes());
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &bytes))
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    pub fn uniform(&mut self, len: usize, dimension: usize) -> Vec<Vec<f64>> {
        (0..len).map(|_| (0..dimension).map(|_| self.unit()).collect()).collect()
    }

    /// Scattered, tied, repeated, collinear, clustered or widely spread points.
    pub fn points(&mut self, len: usize, dimension: usize) -> Vec<Vec<f64>> {
        let mut points = self.uniform(len, dimension);
        let (kind, side) = (self.below(8), (2 + self.below(12)) as f64);
        let centres = self.uniform(side as usize, dimension);
        for (row, point) in points.iter_mut().enumerate() {
            let (centre, first) = (&centres[self.below(centres.len())], point[0]);
            let scale = 10f64.powi(self.below(7) as i32);
            for (axis, x) in point.iter_mut().enumerate() {
                *x = match kind {
                    0 => (*x * side).floor(),
                    1 => first * (axis + 1) as f64,
                    2 => centre[axis] + *x * 0.01,
                    3 => (*x - 0.5) * scale,
                    // Threes within threes, which make nested blossoms.
                    4 => (0..5).fold(*x * 0.3, |sum, level| {
                        let corner = row / 3usize.pow(level) % 3;
                        sum + f64::from(corner == axis + 1) * 4f64.powi(level as i32)
                    }),
                    // Tenths, whose sums tie only up to rounding.
                    5 => (*x * side * 10.0).round() / 10.0,
                    _ => *x,
                };
            }
        }
        points
    }
}

/// `0..count`, or the range that `CAMPAIGN` gives as `FIRST..END`, for a long run.
pub fn seeds(count: u64) -> Range<u64> {
    let Ok(range) = std::env::var("CAMPAIGN") else { return 0..count };
    let (first, end) = range.split_once("..").expect("CAMPAIGN is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// For each possible number of pairs, the least fold of their weights. `None` bans a pair.
pub fn brute_force(
    len: usize,
    weight: impl Fn(usize, usize) -> Option<f64>,
    (empty, fold): (f64, fn(f64, f64) -> f64),
) -> Vec<f64> {
    let weights: Vec<Vec<_>> = (0..len).map(|b| (0..b).map(|a| weight(a, b)).collect()).collect();
    let mut by_set = vec![f64::INFINITY; 1 << len];
    let mut by_count = vec![f64::INFINITY; len / 2 + 1];
    (by_set[0], by_count[0]) = (empty, empty);
    for set in (1usize..1 << len).filter(|set| set.count_ones() % 2 == 0) {
        let b = set.ilog2() as usize;
        for a in (0..b).filter(|a| set >> a & 1 == 1) {
            if let Some(weight) = weights[b][a] {
                by_set[set] = by_set[set].min(fold(by_set[set ^ 1 << a ^ 1 << b], weight));
            }
        }
        let count = set.count_ones() as usize / 2;
        by_count[count] = by_count[count].min(by_set[set]);
    }
    by_count.retain(|&least| least < f64::INFINITY);
    by_count
}

pub const SUM: (f64, fn(f64, f64) -> f64) = (0.0, |a, b| a + b);

pub fn is_close(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-9 * expected.abs()
}

/// Solves, and checks that every index is accounted for and that the certificate holds.
pub fn solve_proved(matcher: &Matcher<'_>, space: &Space<'_>) -> Matching {
    let matching = matcher.clone().certify(true).solve_space(space).unwrap();
    assert_partition(&matching, space.len());
    let verified = matcher.verify_space(space, matching.pairs(), matching.certificate().unwrap());
    assert!(matching.is_optimal(), "{} against {}", matching.weight(), matching.lower_bound());
    assert!(verified.unwrap().is_optimal());
    matching
}

pub fn solve_graph_proved(matcher: &Matcher<'_>, len: usize, edges: &[Edge]) -> Matching {
    let arena = Bump::new();
    let graph = Graph::new_in(&arena, len, edges).unwrap();
    let matching = matcher.clone().certify(true).solve_graph(&graph).unwrap();
    let verified = matcher.verify_graph(&graph, matching.pairs(), matching.certificate().unwrap());
    assert!(matching.is_optimal(), "{} against {}", matching.weight(), matching.lower_bound());
    assert!(verified.unwrap().is_optimal());
    matching
}

pub fn assert_partition(matching: &Matching, len: usize) {
    let mut indexes: Vec<usize> = matching.pairs().iter().flat_map(|&(a, b)| [a, b]).collect();
    indexes.extend(matching.unmatched());
    indexes.sort_unstable();
    assert!(indexes.into_iter().eq(0..len));
}

/// Puts points under one of the metrics, by number.
pub fn under_metric(points: &[Vec<f64>], number: u64) -> Space<'_> {
    use metric_matching::space::{Mahalanobis, NonMetric, Powered};
    use metric_matching::{Chebyshev, Euclidean, Manhattan, Metric, Minkowski};
    let squared = |a: &Vec<f64>, b: &Vec<f64>| Euclidean.distance(a, b).powi(2);
    match number % 8 {
        0 => Space::new(points, Manhattan),
        1 => Space::new(points, Chebyshev),
        2 => Space::new(points, Minkowski::new(2.5).unwrap()),
        3 => Space::new(points, |a: &Vec<f64>, b: &Vec<f64>| Manhattan.distance(a, b).sqrt()),
        4 => Space::new(points, NonMetric(squared)),
        5 => Space::new(points, Mahalanobis::fit(points).unwrap()),
        6 if number % 16 == 6 => Space::new(
            points,
            Powered::new(Euclidean, [2.0, 0.5, 3.0][number as usize / 16 % 3]).unwrap(),
        ),
        _ => Space::new(points, Euclidean),
    }
    .unwrap()
}
