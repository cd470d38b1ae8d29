//! Promises of the public types that a private change could break.

use metric_matching::approx::{Algorithm, Approximation, Toolkit};
use metric_matching::exact::Certificate;
use metric_matching::graph::Graph;
use metric_matching::intersection::{ConvexPolygon, MaximumMatching, Overlap};
use metric_matching::oracle::NeighborLists;
use metric_matching::oracle::spanner::Spanner;
use metric_matching::space::{DistanceMatrix, Embedding, Mahalanobis};
use metric_matching::testkit::Violation;
use metric_matching::{Error, Matcher, Matching, Space};

const fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}

// These fail at compile time.
const _: () = {
    is_shareable::<(Matcher<'_>, Overlap<'_>, Toolkit, Algorithm)>();
    is_shareable::<(Space<'_>, Graph<'_>, DistanceMatrix, Embedding, Mahalanobis, ConvexPolygon)>();
    is_shareable::<(Matching, MaximumMatching, Approximation, Certificate)>();
    is_shareable::<(NeighborLists, Spanner, Error, Violation)>();
};

#[cfg(feature = "io")]
const _: () = {
    use metric_matching::data::{Dataset, InputError, Notice, Pairing, ReadOptions, Table};
    const fn crosses_threads<T: Send + Sync>() {}
    is_shareable::<(ReadOptions, Table, InputError, Notice)>();
    crosses_threads::<(Dataset, Pairing<'_>, metric_matching::io::Verdict)>();
};

#[test]
fn a_matching_knows_its_mates() {
    let matching = metric_matching::solve(&[[0], [9], [1]], metric_matching::Euclidean).unwrap();
    assert_eq!([0, 1, 2, 3].map(|it| matching.mate(it)), [Some(2), None, Some(0), None]);
    assert!(!matching.is_perfect());
}

#[test]
fn an_algorithm_parses_from_its_name() {
    use metric_matching::approx::Algorithm;
    for name in
        "exact node-reduction hypergreedy vaidya vaidya-hypergreedy even-forest nearest-neighbor"
            .split(' ')
    {
        assert_eq!(name.parse::<Algorithm>().unwrap().name(), name);
    }
    assert!("greedy".parse::<Algorithm>().unwrap_err().to_string().contains("even-forest"));
}

#[cfg(feature = "serde")]
#[test]
fn a_stored_matching_opens_whole_unless_it_is_damaged() {
    use metric_matching::{Euclidean, Matcher, Matching};
    const VERSION_1: &str = r#"{"version":1,"pairs":[[0,2]],"distances":[1.0],"unmatched":[1],"weight":1.0,
        "lower_bound":0.5,"upper_bound":1.0,"guarantee":2.0,"optimal":false,"certificate":null,
        "levels":[{"size":3,"rounds":0,"weight":1.0,"is_exact":false}]}"#;
    let stored: Matching = serde_json::from_str(VERSION_1).unwrap();
    assert_eq!((stored.mate(2), stored.lower_bound(), stored.levels().len()), (Some(0), 0.5, 1));
    for (old, new) in [("[[0,2]]", "[[0,3]]"), ("[1]", "[2]"), ("[1.0]", "[]"), (":1,", ":9,")] {
        assert!(serde_json::from_str::<Matching>(&VERSION_1.replace(old, new)).is_err(), "{new}");
    }
    let fresh = Matcher::new().certify(true).solve(&[[0], [9], [1]], Euclidean).unwrap();
    assert_eq!(
        serde_json::from_value::<Matching>(serde_json::to_value(&fresh).unwrap()).unwrap(),
        fresh
    );
}
