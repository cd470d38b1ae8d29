//! The built-in metrics, against known values and brute force.

use metric_matching::space::{Angular, ByRef, Hamming, Levenshtein, Mahalanobis};
use metric_matching::{Haversine, Matcher, Metric, Minkowski, Space};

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
