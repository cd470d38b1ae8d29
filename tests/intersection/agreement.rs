//! Both solvers against petgraph, on graphs built with integer arithmetic. Small integers make
//! touching, nested and identical shapes common.

use metric_matching::intersection::{Aabb, Ball, ConvexPolygon};
use metric_matching::space::{Levenshtein, NonMetric};
use metric_matching::{Chebyshev, Euclidean, Haversine, Manhattan, Minkowski, Space};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{assert_maximum, graph, seeded, solve_shapes, solve_within};

/// Lattice points in 1 to 4 dimensions, from heaped up to far apart, each with a size per axis.
fn items() -> impl Strategy<Value = Vec<(Vec<i64>, Vec<i64>)>> {
    (1..=4usize, 1..40i64).prop_flat_map(|(dimension, side)| {
        let size = prop_oneof![30 => 0..3i64, 1 => 0..25i64];
        vec((vec(-side..side, dimension), vec(size, dimension)), 0..160)
    })
}

/// Powers of two, which scale without rounding.
fn scale() -> impl Strategy<Value = f64> {
    prop::sample::select(vec![
        1.0,
        1.0,
        2f64.powi(-660),
        2f64.powi(900),
        2f64.powi(-1000) / 2f64.powi(60),
    ])
}

fn scaled(values: &[i64], scale: f64) -> Vec<f64> {
    values.iter().map(|&x| x as f64 * scale).collect()
}

fn squared_distance(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(x, y)| (x - y).pow(2)).sum()
}

/// Two convex polygons meet if the origin is in the hull of their vertices' differences: that is,
/// unless some direction has all the differences ahead of it.
fn polygons_meet(a: &[[i64; 2]], b: &[[i64; 2]]) -> bool {
    let gaps: Vec<_> =
        a.iter().flat_map(|p| b.iter().map(|q| [p[0] - q[0], p[1] - q[1]])).collect();
    let is_first = |u: &[i64; 2]| {
        gaps.iter().all(|v| (u[0] * v[1] - u[1] * v[0], u[0] * v[0] + u[1] * v[1]) > (0, 0))
    };
    !gaps.iter().any(is_first)
}

const OUTLINES: [&[[i64; 2]]; 4] = [
    &[[0, 0], [4, 0], [0, 4]],
    &[[0, 0], [0, 1], [1, 1], [1, 0]],
    &[[0, 0], [9, 7], [9, 8]],
    &[[2, 0], [4, 0], [6, 0], [8, 3], [6, 6], [2, 6], [0, 3], [2, 0]],
];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn balls(items in items(), scale in scale().prop_filter("roots round", |it| it.is_normal())) {
        let ball = |(center, size): &(Vec<i64>, Vec<i64>)| {
            Ball::new(scaled(center, scale), size[0] as f64 * scale)
        };
        let balls: Vec<_> = items.iter().map(ball).collect();
        let meet = |a: usize, b: usize| {
            squared_distance(&items[a].0, &items[b].0) <= (items[a].1[0] + items[b].1[0]).pow(2)
        };
        assert_maximum(&graph(items.len(), meet), |overlap| solve_shapes(&overlap, &balls));
    }

    #[test]
    fn boxes(items in items(), scale in scale()) {
        let high = |at: usize| -> Vec<i64> {
            items[at].0.iter().zip(&items[at].1).map(|(low, size)| low + 2 * size).collect()
        };
        let aabb = |at: usize| Aabb::new(scaled(&items[at].0, scale), scaled(&high(at), scale));
        let boxes: Vec<_> = (0..items.len()).map(aabb).collect();
        let highs: Vec<_> = (0..items.len()).map(high).collect();
        let reaches = |a: usize, b: usize| items[a].0.iter().zip(&highs[b]).all(|(x, y)| x <= y);
        let explicit = graph(items.len(), |a, b| reaches(a, b) && reaches(b, a));
        assert_maximum(&explicit, |overlap| solve_shapes(&overlap, &boxes));
    }

    #[test]
    fn translates_of_polygons(
        copies in (1..=4usize, 1..30i64).prop_flat_map(|(kinds, side)| {
            vec((0..kinds, [-side..side, -side..side]), 0..90)
        }),
        scale in scale(),
    ) {
        let float = |point: &[i64; 2]| point.map(|x| x as f64 * scale);
        let kinds = OUTLINES.map(|outline| ConvexPolygon::new(outline.iter().map(float)));
        let polygons: Vec<_> =
            copies.iter().map(|(kind, by)| kinds[*kind].translated(float(by))).collect();
        let moved = |&(kind, by): &(usize, [i64; 2])| -> Vec<_> {
            OUTLINES[kind].iter().map(|[x, y]| [x + by[0], y + by[1]]).collect()
        };
        let exact: Vec<_> = copies.iter().map(moved).collect();
        let explicit = graph(copies.len(), |a, b| polygons_meet(&exact[a], &exact[b]));
        assert_maximum(&explicit, |overlap| solve_shapes(&overlap, &polygons));
    }

    #[test]
    fn points_at_any_scale(
        items in items(),
        reach in 0..8i64,
        scale in scale().prop_filter("roots round", |it| it.is_normal()),
    ) {
        let points: Vec<_> = items.iter().map(|item| scaled(&item.0, scale)).collect();
        let space = Space::new(&points, Euclidean).unwrap();
        let near = |a: usize, b: usize| squared_distance(&items[a].0, &items[b].0) <= reach * reach;
        let distance = reach as f64 * scale;
        assert_maximum(&graph(items.len(), near), |it| solve_within(&it, &space, distance));
    }

    #[test]
    fn every_kind_of_space(items in items(), pick in any::<[prop::sample::Index; 2]>()) {
        prop_assume!(!items.is_empty());
        let points: Vec<_> = items.iter().map(|item| scaled(&item.0, 1.0)).collect();
        let places: Vec<_> = points.iter().map(|it| [it[0], 4.0 * it[it.len() - 1]]).collect();
        let words: Vec<_> = items.iter().map(|item| format!("{:?}", item.0)).collect();
        let first_axis = |a: &Vec<f64>, b: &Vec<f64>| (a[0] - b[0]).abs().sqrt();
        let scrambled = |a: &Vec<f64>, b: &Vec<f64>| (a[0] * b[0] + a[0] + b[0]).rem_euclid(23.0);
        let spaces = [
            Space::new(&points, Manhattan),
            Space::new(&points, Chebyshev),
            Space::new(&points, Minkowski::new(2.5).unwrap()),
            Space::new(&places, Haversine),
            Space::new(&words, Levenshtein),
            Space::new(&points, first_axis),
            Space::new(&points, NonMetric(scrambled)),
        ];
        for space in spaces.map(Result::unwrap) {
            // A distance that occurs, so that some pairs are just within it.
            let from = pick[0].index(space.len());
            let mut distances: Vec<_> = (0..space.len()).map(|to| space.distance(from, to)).collect();
            distances.sort_by(f64::total_cmp);
            let reach = distances[pick[1].index(space.len().min(6))];
            let explicit = graph(space.len(), |a, b| space.distance(a, b) <= reach);
            assert_maximum(&explicit, |overlap| solve_within(&overlap, &space, reach));
        }
    }

    #[test]
    fn two_or_more_sides(items in items(), labels in vec(0..7usize, 160), count in 2..5usize) {
        let sides: Vec<_> = labels[..items.len()].iter().map(|&it| it.min(count - 1)).collect();
        let points: Vec<_> = items.iter().map(|item| scaled(&item.0, 1.0)).collect();
        let explicit = graph(items.len(), |a, b| {
            sides[a] != sides[b] && squared_distance(&items[a].0, &items[b].0) <= 64
        });
        let space = Space::new(&points, Euclidean).unwrap();
        assert_maximum(&explicit, |overlap| solve_within(&overlap.sides(&sides), &space, 8.0));
        let balls: Vec<_> = points.iter().map(|center| Ball::new(&center[..], 4.0)).collect();
        assert_maximum(&explicit, |overlap| solve_shapes(&overlap.sides(&sides), &balls));
    }

    /// A filter on identical shapes gives any graph at all: here a sparse one, and a hub that is
    /// crowded but too small for all who need it.
    #[test]
    fn arbitrary_subgraphs(len in 0..120usize, hub in 0..30usize, edges in vec((0..120usize, 0..120usize), 0..250)) {
        let stack = vec![Ball::new([0.0], 1.0); len];
        let allows = |a: usize, b: usize| (a < hub && !b.is_multiple_of(3)) || edges.contains(&(a, b));
        let explicit = graph(len, allows);
        let has_edge = |a: usize, b: usize| explicit.contains_edge((a as u32).into(), (b as u32).into());
        assert_maximum(&explicit, |overlap| solve_shapes(&overlap.filter(has_edge), &stack));
    }
}

#[test]
fn many_dimensions() {
    let bit = |at: usize, axis: usize| ((at * 2_654_435_761) >> (axis + 3) & 1) as f64;
    let points: Vec<Vec<f64>> =
        (0..700).map(|at| (0..24).map(|axis| bit(at, axis)).collect()).collect();
    let space = Space::new(&points, Manhattan).unwrap();
    for reach in [4.0, 5.0, 8.0] {
        let explicit = graph(points.len(), |a, b| space.distance(a, b) <= reach);
        assert_maximum(&explicit, |overlap| solve_within(&overlap, &space, reach));
    }
}

#[test]
fn the_pairs_are_the_same_on_any_number_of_threads() {
    let points = crate::scattered(20_000);
    let ball = |(at, &center): (usize, &[f64; 2])| Ball::new(center, 0.001 * (at * at % 7) as f64);
    let balls: Vec<_> = points.iter().enumerate().map(ball).collect();
    for solver in crate::SOLVERS {
        let overlap = metric_matching::intersection::Overlap::new().solver(solver);
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve_shapes(&overlap, &balls))
        });
        assert_eq!(one, three);
    }
}
