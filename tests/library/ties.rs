//! Over many seeds, tied items are chosen equally often wherever they stand in the input.

use metric_matching::approx::{Algorithm, NodeReduction};
use metric_matching::assignment::Sides;
use metric_matching::graph::{Bump, Edge, Graph, Pair};
use metric_matching::intersection::{Ball, Overlap};
use metric_matching::space::{DistanceMatrix, Hamming};
use metric_matching::{Euclidean, Matcher, Objective, Space};

use crate::support::*;

const SEEDS: u64 = 600;

/// Asserts that each of `count` outcomes comes up about as often, within 4.5 standard deviations.
fn assert_even(name: &str, count: usize, outcomes: impl Fn(u64) -> Vec<usize>) {
    let mut tallies = vec![0.0; count];
    (0..SEEDS).flat_map(outcomes).for_each(|it| tallies[it] += 1.0);
    let mean = tallies.iter().sum::<f64>() / count as f64;
    let is_even = tallies.iter().all(|it| (it - mean).abs() <= 4.5 * mean.sqrt());
    assert!(mean >= 20.0 && is_even, "{name}: {tallies:?}");
}

/// For an odd number of items that all tie: who is left out, and who is the partner of the first.
fn assert_fair_among_one_set(name: &str, len: usize, solve: impl Fn(u64) -> Vec<Pair>) {
    let unpaired = |pairs: Vec<Pair>| {
        (0..len).filter(|&it| pairs.iter().all(|&(a, b)| a != it && b != it)).collect()
    };
    assert_even(name, len, |seed| unpaired(solve(seed)));
    assert_even(name, len - 1, |seed| {
        solve(seed).iter().filter(|it| it.0 == 0).map(|it| it.1 - 1).collect()
    });
}

#[test]
fn repeated_items_of_one_set_are_alike() {
    const LEN: usize = 21;
    let (points, words) = ([[1.0, 2.0]; LEN], ["same"; LEN]);
    let matrix = DistanceMatrix::from_fn(LEN, |a, b| f64::from(a != b)).unwrap();
    let spaces = [
        Space::new(&points, Euclidean).unwrap(),
        Space::new(&words, Hamming).unwrap(),
        Space::from_matrix(&matrix),
    ];
    let matchers = [
        Matcher::new(),
        Matcher::new().max_distance(1.0),
        Matcher::new().maximize(true),
        Matcher::new().leave_out(5),
        Matcher::new().unpaired_cost(3.0),
        Matcher::new().objective(Objective::Bottleneck),
        Matcher::new().algorithm(NodeReduction::new()).polish(true),
        Matcher::new().algorithm(Algorithm::EvenForest),
    ];
    for (space, matcher) in
        spaces.iter().flat_map(|space| matchers.iter().map(move |it| (space, it)))
    {
        let solve = |seed| matcher.clone().seed(seed).solve_space(space).unwrap().pairs().to_vec();
        assert_fair_among_one_set(&format!("{space:?} {matcher:?}"), LEN, solve);
    }
    let overlap = |seed| Overlap::new().seed(seed);
    assert_fair_among_one_set("within", LEN, |seed| {
        overlap(seed).within(&spaces[0], 1.0).unwrap().pairs().to_vec()
    });
    let balls = [Ball::new([0.0, 0.0], 1.0); LEN];
    assert_fair_among_one_set("shapes", LEN, |seed| {
        overlap(seed).shapes(&balls).unwrap().pairs().to_vec()
    });
}

#[test]
fn the_order_of_edges_favours_no_vertex() {
    let arena = Bump::new();
    for weight in [0.0, 1.0, -0.1] {
        let edges: Vec<Edge> =
            (0..11).flat_map(|b| (0..b).map(move |a| Edge::new(a, b, weight))).collect();
        let graph = Graph::new_in(&arena, 11, &edges).unwrap();
        assert_fair_among_one_set("complete", 11, |seed| {
            Matcher::new().seed(seed).solve_graph(&graph).unwrap().pairs().to_vec()
        });
    }
    // Large enough to be numbered by regions. An outcome is the tenth of the input that a choice lies in.
    let star: Vec<Edge> = (1..=1100).map(|leaf| Edge::new(0, leaf, 1.0)).collect();
    let star = Graph::new_in(&arena, 1101, &star).unwrap();
    assert_even("star", 10, |seed| {
        vec![(Matcher::new().seed(seed).solve_graph(&star).unwrap().pairs()[0].1 - 1) / 110]
    });
    let sides = Sides::of_graph(&star, 1).unwrap();
    assert_even("star of two sets", 10, |seed| {
        vec![Matcher::new().seed(seed).assign(&sides).unwrap().pairs()[0].1 / 110]
    });
    let ring: Vec<Edge> = (0..1101).map(|at| Edge::new(at, (at + 1) % 1101, 1.0)).collect();
    let ring = Graph::new_in(&arena, 1101, &ring).unwrap();
    assert_even("ring", 10, |seed| {
        vec![Matcher::new().seed(seed).solve_graph(&ring).unwrap().unmatched()[0] * 10 / 1101]
    });
}

#[test]
fn tied_partners_of_two_sets_are_alike() {
    let (line, plane, costs) = ([[5.0]; 23], [[5.0, 1.0]; 23], [1.0; 60]);
    let spaces = [Space::new(&line, Euclidean).unwrap(), Space::new(&plane, Euclidean).unwrap()];
    for (rows, columns) in [(3, 20), (20, 3)] {
        let of_spaces = spaces.iter().map(|it| Sides::of_space(it, rows).unwrap());
        for sides in of_spaces.chain([Sides::of_costs(&costs, rows, columns).unwrap()]) {
            for matcher in
                [Matcher::new(), Matcher::new().max_distance(2.0), Matcher::new().maximize(true)]
            {
                let cells = |seed| {
                    matcher
                        .clone()
                        .seed(seed)
                        .assign(&sides)
                        .unwrap()
                        .pairs()
                        .iter()
                        .map(|&(a, b)| a * columns + b)
                        .collect()
                };
                assert_even(&format!("{sides:?} {matcher:?}"), 60, cells);
            }
        }
    }
}

/// In a file that is sorted by age, the younger of two equally near controls is also the earlier.
#[test]
fn neither_of_two_equally_near_partners_is_favoured() {
    let cases = (0..40).map(|it| f64::from(10 * it));
    let controls = cases.clone().flat_map(|it| [it - 1.0, it + 1.0]);
    for dimension in [1, 2, 5] {
        let points: Vec<Vec<f64>> =
            cases.clone().chain(controls.clone()).map(|it| vec![it; dimension]).collect();
        let space = Space::new(&points, Euclidean).unwrap();
        let sides = Sides::of_space(&space, 40).unwrap();
        let chosen = |seed| {
            Matcher::new()
                .seed(seed)
                .assign(&sides)
                .unwrap()
                .pairs()
                .iter()
                .map(|it| it.1)
                .collect()
        };
        assert_even("two sets", 80, chosen);
        let partners = |seed| {
            let found = Matcher::new().seed(seed).unpaired_cost(2.0).solve_space(&space).unwrap();
            found.pairs().iter().map(|it| it.1 - 40).collect()
        };
        assert_even("one set", 80, partners);
    }
}

#[test]
fn one_run_does_not_keep_neighbouring_rows_together() {
    let answers: Vec<Vec<f64>> = Random::new(1)
        .uniform(2000, 3)
        .iter()
        .map(|it| it.iter().map(|x| x.round()).collect())
        .collect();
    let space = Space::new(&answers, Euclidean).unwrap();
    for matcher in [
        Matcher::new(),
        Matcher::new().max_distance(1.0),
        Matcher::new().apart((0..2000).map(|it| it % 2)),
    ] {
        let found = matcher.solve_space(&space).unwrap();
        let across = found.pairs().iter().filter(|it| it.0 < 1000 && it.1 >= 1000).count();
        assert!((440..560).contains(&across), "{across} {matcher:?}");
        let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        assert_eq!(alone.install(|| matcher.solve_space(&space).unwrap()), found);
        assert_ne!(matcher.seed(1).solve_space(&space).unwrap().pairs(), found.pairs());
    }
}
