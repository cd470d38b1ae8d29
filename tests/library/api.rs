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

#[test]
fn naming_the_built_in_solver_changes_nothing() {
    use metric_matching::assignment::Sides;
    use metric_matching::exact::{Blossom, SubsetDp};
    use metric_matching::graph::{Bump, Edge};
    use metric_matching::{Euclidean, ExactSolver};

    let points: Vec<_> = metric_matching::generate::uniform(41, 2, 1).collect();
    let space = Space::new(&points, Euclidean).unwrap();
    let sides = Sides::of_space(&space, 15).unwrap();
    let arena = Bump::new();
    let star = Graph::new_in(&arena, 4, &[1, 2, 3].map(|it| Edge::new(0, it, it as f64))).unwrap();
    let outcomes = |matcher: Matcher<'_>| {
        let proving = matcher.certify(true);
        let limited = proving.clone().max_distance(0.2).leave_out(3).forbid([(0, 20)]);
        let found = limited.solve_space(&space).unwrap();
        let proof = found.certificate().unwrap();
        assert!(limited.verify_space(&space, found.pairs(), proof).unwrap().is_optimal());
        let greatest = proving.clone().maximize(true).solve_space(&space).unwrap();
        (found, greatest, proving.solve_graph(&star).unwrap(), limited.assign(&sides).unwrap())
    };
    let (lent, boxed) = (&Blossom, || Box::new(Blossom) as Box<dyn ExactSolver + Send>);
    let expected = outcomes(Matcher::new());
    for matcher in [
        Matcher::new().exact(Blossom),
        Matcher::new().exact(lent),
        Matcher::new().exact(lent as &dyn ExactSolver),
        Matcher::new().exact(Box::new(Blossom)),
        Matcher::new().exact(boxed()),
        Matcher::new().exact(Box::new(boxed())),
        Matcher::new().exact(SubsetDp).exact(Blossom),
    ] {
        assert_eq!(outcomes(matcher), expected);
    }
}

#[test]
fn a_solver_that_wraps_the_built_in_one_is_still_asked() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use metric_matching::exact::Blossom;
    use metric_matching::{Euclidean, ExactSolver, Result, graph::Pair};

    struct Counting(AtomicUsize);

    impl ExactSolver for Counting {
        fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
            self.0.fetch_add(1, Relaxed);
            Blossom.solve(space)
        }
    }

    let (solver, points) = (Counting(0.into()), [[0], [9], [1], [7]]);
    let matcher = Matcher::new().exact(&solver);
    assert_eq!(matcher.solve(&points, Euclidean).unwrap().pairs(), [(0, 2), (1, 3)]);
    assert_eq!(solver.0.load(Relaxed), 1);
    assert!(matches!(matcher.certify(true).solve(&points, Euclidean), Err(Error::Unsupported(_))));
}
