//! Metrics on mixed rows, against their formulas.

use metric_matching::space::{Columns, Powered, Random as Shuffled};
use metric_matching::{Error, Euclidean, Haversine, Manhattan, Matcher, Metric, Space, solve};

use crate::support::*;

/// Two numbers of unlike scale, a constant and two categories.
fn mixed(random: &mut Random, len: usize) -> Vec<Vec<f64>> {
    let row = |_| {
        vec![
            60.0 * random.unit(),
            1e5 * random.unit(),
            7.0,
            random.below(5) as f64,
            10.0 * random.below(2) as f64,
        ]
    };
    (0..len).map(row).collect()
}

const WEIGHTS: [f64; 5] = [2.0, 0.5, 1.0, 3.0, 1.0];

/// Both the metric itself and its coordinates must give these distances.
fn assert_measures(
    rows: &[Vec<f64>],
    metric: impl Metric<Vec<f64>> + Send + Clone,
    expected: impl Fn(&[f64], &[f64]) -> f64,
) {
    let space = Space::new(rows, metric.clone()).unwrap();
    for (a, b) in (0..rows.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let expected = expected(&rows[a], &rows[b]);
        assert!(
            is_close(space.distance(a, b), expected),
            "{} for {expected}",
            space.distance(a, b)
        );
        assert!(is_close(metric.distance(&rows[a], &rows[b]), expected));
    }
}

fn deviation(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let count = values.clone().count() as f64;
    let mean = values.clone().sum::<f64>() / count;
    (values.map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0)).sqrt()
}

#[test]
fn standardized_numbers_and_indicators_are_weighted() {
    let rows = mixed(&mut Random::new(1), 30);
    let columns = Columns::new().categories([3, 4]).standardize().weights(WEIGHTS);
    assert_measures(&rows, columns.fit(&rows, Manhattan).unwrap(), |a, b| {
        let number = |at: usize| (a[at] - b[at]).abs() / deviation(rows.iter().map(|it| it[at]));
        let level = |at: usize, level: f64| {
            1.0 / deviation(rows.iter().map(|it| f64::from(it[at] == level)))
        };
        let category =
            |at: usize| if a[at] == b[at] { 0.0 } else { level(at, a[at]) + level(at, b[at]) };
        2.0 * number(0) + 0.5 * number(1) + 3.0 * category(3) + category(4)
    });
}

#[test]
fn gower_passes_over_missing_values_and_is_indexed_without_them() {
    for has_gaps in [false, true] {
        let mut random = Random::new(2);
        let mut rows = mixed(&mut random, 40);
        for _ in 0..25 * usize::from(has_gaps) {
            rows[random.below(40)][random.below(5)] = f64::NAN;
        }
        let gower = Columns::new().categories([3, 4]).weights(WEIGHTS).fit_gower(&rows).unwrap();
        let space = Space::new(&rows, gower.clone()).unwrap();
        assert_eq!([space.coordinates(0).is_some(), space.is_metric()], [!has_gaps; 2]);
        assert_measures(&rows, gower, |a, b| {
            let cells = |at: usize| rows.iter().map(move |it| it[at]);
            let range =
                |at| cells(at).fold(f64::MIN, f64::max) - cells(at).fold(f64::MAX, f64::min);
            let gap = |at: usize| {
                if at < 2 { (a[at] - b[at]).abs() / range(at) } else { f64::from(a[at] != b[at]) }
            };
            let shared = || (0..5).filter(|&at| !a[at].is_nan() && !b[at].is_nan());
            shared().map(|at| WEIGHTS[at] * gap(at)).sum::<f64>()
                / shared().map(|at| WEIGHTS[at]).sum::<f64>()
        });
    }
}

#[test]
fn weighted_mahalanobis_uses_the_pseudo_inverse() {
    // The last column is the sum of the others. The figure is from NumPy's `pinv`.
    let rows = [
        [1.0, 20.0, 21.0],
        [4.0, 10.0, 14.0],
        [2.0, 70.0, 72.0],
        [9.0, 30.0, 39.0],
        [5.0, 50.0, 55.0],
    ];
    let metric = Columns::new().weights([2.0, 1.0, 0.5]).fit_mahalanobis(&rows).unwrap();
    assert!(is_close(metric.distance(&rows[0], &rows[3]), 3.368_534_599_519_7));
}

#[test]
fn a_missing_value_is_filled_with_the_mean_or_refused() {
    let rows = [[1.0, 0.0], [f64::NAN, 1.0], [5.0, f64::NAN], [9.0, 1.0], [5.0, 1.0]];
    let filled = Columns::new().categories([1]).fill_missing();
    let metric = filled.fit(&rows, Manhattan).unwrap();
    assert_eq!([1, 2].map(|it| metric.distance(&rows[it], &rows[4])), [0.0, 0.5]);
    assert_eq!(filled.fit_gower(&rows).unwrap().distance(&rows[1], &rows[2]), 0.0);
    assert!(matches!(
        Columns::new().fit(&rows, Manhattan),
        Err(Error::InvalidCoordinate { row: 1, column: 0, .. })
    ));
    for columns in
        [filled.clone().weights([1.0]), filled.clone().weights([1.0, -1.0]), filled.categories([2])]
    {
        assert!(matches!(columns.fit(&rows, Manhattan), Err(Error::InvalidParameter { .. })));
    }
}

#[test]
fn a_power_keeps_the_index_and_whole_squares() {
    let rows = Random::new(3).uniform(30, 2);
    for exponent in [0.5, 2.0, 3.3] {
        let (flat, round) = (
            Powered::new(Euclidean, exponent).unwrap(),
            Powered::new(Haversine, exponent).unwrap(),
        );
        assert_measures(&rows, flat, |a, b| Euclidean.distance(a, b).powf(exponent));
        assert_measures(&rows, round, |a, b| Haversine.distance(&a, &b).powf(exponent));
        assert!(Space::new(&rows, flat).unwrap().coordinates(0).is_some());
    }
    let squared = Powered::new(Euclidean, 2.0).unwrap();
    assert!(
        Matcher::new().max_distance(2.0).solve(&[[0, 0], [1, 1]], squared).unwrap().is_perfect()
    );
    assert!(matches!(
        solve(&[[0.0], [1e200]], squared),
        Err(Error::InvalidParameter { name: "power", .. })
    ));
    assert!(Powered::new(Euclidean, 0.0).is_err());
}

#[test]
fn random_pairings_and_arms_are_fair_and_follow_their_seed() {
    let (mut partners, mut treated) = ([0; 6], 0);
    for seed in 0..3000 {
        let matching = solve(&[0, 1, 2, 3, 4, 5], Shuffled::new(seed)).unwrap();
        partners[matching.mate(0).unwrap()] += 1;
        treated += usize::from(matching.arms(seed)[0].0 == 0);
    }
    // Four standard deviations either way.
    assert!(partners[1..].iter().all(|it| (512..688).contains(it)), "{partners:?}");
    assert!((1390..1610).contains(&treated), "{treated}");
    let matching = solve(&[0, 1, 2, 3, 4, 5], Shuffled::new(1)).unwrap();
    assert_eq!(matching.arms(1), [(4, 0), (5, 1), (3, 2)]);
}
