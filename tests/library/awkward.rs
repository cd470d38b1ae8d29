//! Inputs at the edges: tiny, degenerate, extreme or invalid.

use metric_matching::space::DistanceMatrix;
use metric_matching::{Error, Euclidean, Haversine, Matcher, Minkowski, Point, Space, solve};

use crate::support::*;

fn proved(points: &[Vec<f64>]) -> metric_matching::Matching {
    solve_proved(&Matcher::new(), &Space::new(points, Euclidean).unwrap())
}

#[test]
fn zero_one_and_two_points() {
    let points = [vec![0.0, 0.0], vec![3.0, 4.0]];
    assert_eq!(proved(&[]).weight().to_bits(), 0);
    assert_eq!(proved(&points[..1]).unmatched(), [0]);
    assert_eq!(proved(&points).distances(), [5.0]);
}

#[test]
fn identical_points_cost_nothing() {
    let matching = proved(&vec![vec![1.5, 2.5]; 5001]);
    assert_eq!((matching.weight(), matching.unmatched().len()), (0.0, 1));
}

#[test]
fn a_lattice_is_tiled_by_dominoes() {
    let points: Vec<_> = (0..6400).map(|at| vec![f64::from(at / 80), f64::from(at % 80)]).collect();
    assert_eq!(proved(&points).weight(), 3200.0);
}

#[test]
fn collinear_points_pair_in_order() {
    let mut points = Random::new(1).uniform(6000, 1);
    let weight = proved(&points).weight();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    assert!(is_close(weight, points.chunks(2).map(|pair| pair[1][0] - pair[0][0]).sum()));
}

#[test]
fn scale_changes_no_pair() {
    let points = Random::new(2).uniform(500, 2);
    let plain = proved(&points);
    for scale in [1e-200, 1e200] {
        let scaled: Vec<Vec<f64>> =
            points.iter().map(|it| vec![it[0] * scale, it[1] * scale]).collect();
        let matching = proved(&scaled);
        assert_eq!(matching.pairs(), plain.pairs());
        assert!(is_close(matching.weight(), plain.weight() * scale));
    }
}

#[test]
fn far_outliers_cost_no_precision() {
    let mut points = Random::new(3).uniform(500, 2);
    let plain = proved(&points);
    points.push(vec![1e200, 0.0]);
    assert_eq!(proved(&points).pairs(), plain.pairs());
    points.push(vec![1e200, 1e150]);
    assert_eq!(&proved(&points).pairs()[..250], plain.pairs());
}

#[test]
fn every_kind_of_point_gives_the_same_pairs() {
    let mut random = Random::new(4);
    let singles: Vec<Point<5, f32>> =
        (0..300).map(|_| Point([0; 5].map(|_| random.unit() as f32))).collect();
    let arrays: Vec<[f64; 5]> = singles.iter().map(|point| point.map(f64::from)).collect();
    let slices: Vec<&[f64]> = arrays.as_flattened().chunks(5).collect();
    assert_eq!(solve(&singles, Euclidean), solve(&arrays, Euclidean));
    assert_eq!(solve(&slices, Euclidean), solve(&arrays, Euclidean));
}

#[test]
fn invalid_input_names_its_row() {
    for bad in [f64::NAN, f64::INFINITY] {
        let error = solve(&[[0.0, 0.0], [1.0, bad]], Euclidean).unwrap_err();
        assert!(matches!(error, Error::InvalidCoordinate { row: 1, column: 1, .. }));
    }
    let error = solve(&[vec![0.0, 0.0], vec![1.0]], Euclidean).unwrap_err();
    assert!(matches!(error, Error::DimensionMismatch { row: 1, .. }));
    let error = solve(&[[0.0, 0.0], [91.0, 0.0]], Haversine).unwrap_err();
    assert!(matches!(error, Error::InvalidCoordinate { row: 1, column: 0, .. }));
    let error = DistanceMatrix::from_rows(&[[0.0, 1.0], [2.0, 0.0]]).unwrap_err();
    assert!(matches!(error, Error::Asymmetric { .. }));
    assert!(Minkowski::new(0.5).is_err() && Minkowski::new(f64::NAN).is_err());
}

#[test]
fn an_invalid_distance_names_its_rows() {
    let items: Vec<f64> = (0..3000).map(f64::from).collect();
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let metric = |a: &f64, b: &f64| {
            if a + b == 1401.0 && (a - b).abs() == 1.0 { bad } else { (a - b).abs() }
        };
        assert!(matches!(
            solve(&items, metric),
            Err(Error::InvalidDistance { a: 700, b: 701, .. })
        ));
    }
}

#[test]
fn every_scale_of_a_huge_spread_is_paired_at_its_best() {
    let plain = Random::new(5).uniform(60, 2);
    let at_scale = |power: i32| {
        plain.iter().map(move |it| it.iter().map(|x| (x + 9.0) * 2f64.powi(power)).collect())
    };
    let points: Vec<Vec<f64>> = (-30..30).flat_map(|step| at_scale(13 * step)).collect();
    let best = proved(&plain);
    for block in proved(&points).pairs().chunks(30) {
        assert!(block.iter().map(|&(a, b)| (a % 60, b % 60)).eq(best.pairs().iter().copied()));
    }
}
