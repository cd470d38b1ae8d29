//! The built-in metrics, against known values and brute force.

use metric_matching::space::{
    Angular, ByRef, Columns, DistanceMatrix, Hamming, Levenshtein, Mahalanobis, NonMetric, Powered,
};
use metric_matching::{
    Chebyshev, Error, Euclidean, Haversine, Manhattan, Matcher, Metric, Minkowski, Space, solve,
};

use crate::support::*;

#[test]
fn known_distances() {
    use std::f64::consts::{FRAC_PI_2, PI};
    assert!(is_close(Haversine.distance(&[0.0, 179.5], &[0.0, -179.5]), 6371.0088 * PI / 180.0));
    assert!(is_close(Haversine.distance(&[90.0, 0.0], &[0.0, 33.0]), 6371.0088 * FRAC_PI_2));
    assert!(is_close(Angular.distance(&[2.0, 0.0], &[0.0, 1e-200]), FRAC_PI_2));
    assert!(is_close(Minkowski::new(3.0).unwrap().distance(&[0.0; 3], &[3.0, 4.0, 5.0]), 6.0));
    assert_eq!(Levenshtein.distance("kitten", "sitting"), 3.0);
    assert_eq!(Levenshtein.distance("café", "cafe"), 1.0);
    assert_eq!(Hamming.distance(&"añb", &"anc"), 2.0);
}

#[test]
fn rows_of_the_wrong_length_have_no_distance() {
    let rows = [vec![1.0, 2.0], vec![3.0, 1.0], vec![4.0, 7.0]];
    let columns = Columns::new();
    let of_any_width: [&dyn Metric<Vec<f64>>; 8] = [
        &Euclidean,
        &Manhattan,
        &Chebyshev,
        &Minkowski::new(3.0).unwrap(),
        &Angular,
        &Hamming,
        &NonMetric(Euclidean),
        &Powered::new(Euclidean, 2.0).unwrap(),
    ];
    let of_two_columns: [&dyn Metric<Vec<f64>>; 5] = [
        &Haversine,
        &Mahalanobis::fit(&rows).unwrap(),
        &columns.fit(&rows, Euclidean).unwrap(),
        &columns.fit_mahalanobis(&rows).unwrap(),
        &columns.fit_gower(&rows).unwrap(),
    ];
    let any_width = of_any_width.map(|metric| (metric, None));
    let two_columns = of_two_columns.map(|metric| (metric, Some(2)));
    for (number, (metric, width)) in any_width.into_iter().chain(two_columns).enumerate() {
        for (a, b) in (0..4).flat_map(|a| (0..4).map(move |b| (a, b))) {
            let fits = a == b && width.is_none_or(|width| a == width);
            let distance = metric.distance(&vec![1.0; a], &vec![2.0; b]);
            assert_eq!(distance.is_nan(), !fits, "metric {number}, lengths {a} and {b}");
        }
    }
    assert!(Euclidean.distance(&rows[0][..], &rows[1][..1]).is_nan());
    assert!(Hamming.distance(&rows[0][..1], &rows[1][..]).is_nan());
}

#[test]
fn hamming_agrees_with_strsim_at_any_lengths() {
    let words = ["", "a", "é", "ab", "éb", "abc", "añb", "abcde", "abcdé", "abcdef"];
    for (a, b) in words.iter().flat_map(|a| words.map(|b| (*a, b))) {
        let found = Some(Hamming.distance(a, b)).filter(|it| !it.is_nan());
        assert_eq!(found, strsim::hamming(a, b).ok().map(|it| it as f64), "{a} and {b}");
    }
    // A closure has no `validate`, so it is the NaN that stops this.
    let by_closure = solve(&["abc", "abcde"], |a: &&str, b: &&str| Hamming.distance(a, b));
    assert!(matches!(by_closure, Err(Error::InvalidDistance { a: 0, b: 1, .. })));
}

#[test]
fn a_row_that_a_table_lacks_has_no_distance() {
    let table = DistanceMatrix::from_fn(3, |a, b| (a + b) as f64).unwrap();
    assert_eq!([(2, 1), (2, 2)].map(|(a, b)| table.distance(&a, &b)), [3.0, 0.0]);
    for (a, b) in [(0, 3), (3, 3), (usize::MAX, 0)] {
        assert!(table.distance(&a, &b).is_nan(), "{a} and {b}");
    }
}

#[test]
fn levenshtein_agrees_with_strsim() {
    let mut random = Random::new(1);
    for _ in 0..5000 {
        let [a, b] = [0; 2].map(|_| {
            let (len, letters) = (random.below(70), 1 + random.below(4));
            (0..len).map(|_| ['a', 'b', 'c', 'á'][random.below(letters)]).collect::<String>()
        });
        assert_eq!(Levenshtein.distance(&a, &b), strsim::levenshtein(&a, &b) as f64);
    }
}

#[test]
fn mahalanobis_ignores_units_and_redundant_columns() {
    let rows = Random::new(1).uniform(50, 2);
    let mixed: Vec<[f64; 4]> =
        rows.iter().map(|it| [1e6 * it[0], 7.0, it[0] - it[1], 2.0 * it[0] + it[1]]).collect();
    let (plain, other) = (Mahalanobis::fit(&rows).unwrap(), Mahalanobis::fit(&mixed).unwrap());
    assert_eq!(other.ignored_columns(), [1, 3]);
    assert!(is_close(other.distance(&mixed[0], &mixed[9]), plain.distance(&rows[0], &rows[9])));
    // The sample variance of 1, 3, 5 is 4.
    assert!(is_close(
        Mahalanobis::fit(&[[1.0], [3.0], [5.0]]).unwrap().distance(&[1.0], &[5.0]),
        2.0
    ));
}

fn assert_optimal<T: Sync>(items: &[T], metric: impl Metric<T>) {
    let matching = solve_proved(&Matcher::new(), &Space::new(items, ByRef(&metric)).unwrap());
    let least = brute_force(items.len(), |a, b| Some(metric.distance(&items[a], &items[b])), SUM);
    assert!(is_close(matching.weight(), least[items.len() / 2]));
}

#[test]
fn spheres_and_strings_agree_with_brute_force() {
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let len = random.below(15);
        let place = |it: &Vec<f64>| [180.0 * it[0] - 90.0, 360.0 * it[1] - 180.0];
        let places: Vec<[f64; 2]> = random.uniform(len, 2).iter().map(place).collect();
        assert_optimal(&places, Haversine);
        assert_optimal(&places, Angular);
        let mut word = |letters| (0..letters).map(|_| ['a', 'é', 'c'][random.below(3)]).collect();
        assert_optimal(&(0..len).map(|at| word(at % 5)).collect::<Vec<String>>(), Levenshtein);
        assert_optimal(&(0..len).map(|_| word(4)).collect::<Vec<String>>(), Hamming);
    }
}
