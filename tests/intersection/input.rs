//! Bad input is refused by row, and unusual input is not.

use metric_matching::intersection::{Aabb, Ball, ConvexPolygon, Overlap, Shape};
use metric_matching::{Error, Euclidean, Space};

use crate::{SOLVERS, solve_shapes};

/// The message for `bad` in row 2, which solving and verifying must agree on.
fn refusal<S: Shape + Clone>(good: S, bad: S) -> String {
    let shapes = [good.clone(), good, bad];
    let message = Overlap::new().shapes(&shapes).unwrap_err().to_string();
    assert_eq!(Overlap::new().verify_shapes(&shapes, &[], &[]).unwrap_err().to_string(), message);
    assert!(message.starts_with("row 2"), "{message}");
    message
}

#[test]
fn bad_balls() {
    let refusal = |center: &[f64], radius| {
        refusal(Ball::new(&[0.0, 0.0][..], 1.0), Ball::new(center, radius))
    };
    assert_eq!(refusal(&[0.0, 0.0], -0.5), "row 2: the radius -0.5 is negative");
    assert!(refusal(&[0.0, 0.0], f64::NAN).contains("column 2"));
    assert!(refusal(&[0.0, f64::INFINITY], 1.0).contains("column 1"));
    assert!(refusal(&[0.0], 1.0).contains("where 2 are expected"));
}

#[test]
fn bad_boxes() {
    let good = Aabb::new(&[0.0, 0.0][..], &[1.0, 1.0]);
    let refusal = |low: &[f64], high: &[f64]| refusal(good, Aabb::new(low, high));
    assert!(refusal(&[0.0, 2.0], &[1.0, 1.0]).contains("inverted: axis 1"));
    assert!(refusal(&[0.0, 0.0], &[f64::NAN, 1.0]).contains("column 2"));
    assert!(refusal(&[0.0, 0.0], &[1.0]).contains("corner"));
}

#[test]
fn bad_polygons() {
    let good = ConvexPolygon::new([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]);
    let refuse = |outline: &[[i32; 2]]| {
        let bad = ConvexPolygon::new(outline.iter().map(|vertex| vertex.map(f64::from)));
        refusal(good.clone(), bad.translated([0.0, 0.0]))
    };
    let dart = [[0, 0], [4, 0], [1, 1], [0, 4]];
    assert_eq!(refuse(&dart), "row 2: the polygon is not convex at its vertex (1.0, 1.0)");
    let bow_tie = &[[0, 0], [1, 1], [1, 0], [0, 1]][..];
    let star = &[[0, 10], [6, -8], [-9, 3], [9, 3], [-6, -8]];
    let twice_round = &[[0, 0], [1, 0], [0, 1], [0, 0], [1, 0], [0, 1]];
    let spike = &[[0, 0], [4, 0], [2, 0], [2, 2]];
    let slit = &[[0, 0], [4, 0], [4, 4], [2, 2], [4, 4], [0, 4]];
    let there_and_back = &[[0, 0], [4, 0], [4, 4], [4, 0]];
    for outline in [bow_tie, star, twice_round, spike, slit, there_and_back] {
        assert!(refuse(outline).contains("not convex"), "{outline:?}");
    }
    for outline in [&[][..], &[[0, 0], [1, 1]], &[[0, 0], [1, 1], [3, 3]]] {
        assert!(refuse(outline).contains("three vertices"), "{outline:?}");
    }
    assert!(refusal(good.clone(), good.translated([0.0, f64::NAN])).contains("column 1"));
}

#[test]
fn polygons_that_are_convex_up_to_rounding() {
    let on_a_side = (0..=10).map(|at| [0.1 * f64::from(at), 0.3 * f64::from(at)]);
    let circle =
        (0..=500).map(|at| (f64::from(at) * std::f64::consts::TAU / 500.0).sin_cos().into());
    let polygons = [
        ConvexPolygon::new(on_a_side.chain([[5.0, 0.0]])),
        ConvexPolygon::new(circle),
        ConvexPolygon::new([[0.0, 0.0], [1.0, 0.0], [0.5, 1e-30]]),
        ConvexPolygon::new([[0.0, 0.0], [1.0, 1e-30], [1.0, 0.0]]),
    ];
    assert_eq!(solve_shapes(&Overlap::new(), &polygons).pairs().len(), 2);
    // So far out, each collapses to the same point.
    let far = polygons.map(|polygon| polygon.translated([1e40, 1e40]));
    assert_eq!(solve_shapes(&Overlap::new(), &far).pairs().len(), 2);
}

#[test]
fn the_least_gap_separates() {
    for scale in [1.0, 2f64.powi(-700), 2f64.powi(700)] {
        for (x, pairs) in [(2.0 * scale, 1), ((2.0 * scale).next_up(), 0)] {
            let overlap = Overlap::new();
            let balls = [Ball::new([0.0, 0.0], scale), Ball::new([x, 0.0], scale)];
            assert_eq!(solve_shapes(&overlap, &balls).pairs().len(), pairs);
            let boxes = [Aabb::new([0.0], [2.0 * scale]), Aabb::new([x], [x])];
            assert_eq!(solve_shapes(&overlap, &boxes).pairs().len(), pairs);
            let side = 4.0 * scale;
            let wedges = [[[0.0, 0.0], [side, 0.0], [0.0, side]], [[x, x], [side, x], [x, side]]];
            assert_eq!(
                solve_shapes(&overlap, &wedges.map(ConvexPolygon::new)).pairs().len(),
                pairs
            );
        }
    }
}

#[test]
fn the_extremes_of_magnitude_mix() {
    let balls = [
        Ball::new([1e290, -1e290], 1e290),
        Ball::new([1e290, -1e280], 1e285),
        Ball::new([0.0, 0.0], 1e-300),
        Ball::new([3e-300, 0.0], 1e-300),
        Ball::new([4e-300, 1e-300], 1e-300),
    ];
    for solver in SOLVERS {
        assert_eq!(solve_shapes(&Overlap::new().solver(solver), &balls).pairs(), [(0, 1), (3, 4)]);
    }
}

#[test]
fn no_shapes_and_no_axes() {
    for overlap in SOLVERS.map(|solver| Overlap::new().solver(solver)) {
        assert!(solve_shapes(&overlap, &[] as &[ConvexPolygon]).pairs().is_empty());
        assert_eq!(solve_shapes(&overlap, &[Ball::new([0.0; 0], 0.0); 41]).pairs().len(), 20);
    }
}

#[test]
fn bad_parameters_and_distances() {
    let space = Space::new(&[[0.0], [1.0]], Euclidean).unwrap();
    for (overlap, distance) in
        [(Overlap::new(), -1.0), (Overlap::new(), f64::NAN), (Overlap::new().sides([1]), 1.0)]
    {
        assert!(matches!(overlap.within(&space, distance), Err(Error::InvalidParameter { .. })));
    }
    let items: Vec<u32> = (0..2000).collect();
    let broken =
        |a: &u32, b: &u32| if (*a, *b) == (7, 8) { f64::NAN } else { f64::from(a.abs_diff(*b)) };
    let outcome = Overlap::new().within(&Space::new(&items, broken).unwrap(), 1.0);
    assert!(matches!(outcome, Err(Error::InvalidDistance { a: 7, b: 8, .. })));
}
