//! Kinds of fault that users have met in other matching tools.

use metric_matching::exact::Blossom;
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::space::DistanceMatrix;
use metric_matching::{Error, Euclidean, ExactSolver, Manhattan, Matcher, Matching, Space, solve};

use crate::support::*;

fn solve_edges(len: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> Matching {
    let edges: Vec<Edge> =
        edges.into_iter().map(|(a, b, weight)| Edge::new(a, b, weight)).collect();
    solve_graph_proved(&Matcher::new(), len, &edges)
}

fn solve_table(len: usize, cell: impl Fn(usize, usize) -> f64) -> Matching {
    solve_proved(&Matcher::new(), &Space::from_matrix(&DistanceMatrix::from_fn(len, cell).unwrap()))
}

#[test]
fn fractional_and_equal_weights_do_not_hang() {
    assert!(is_close(solve_table(400, |_, _| 0.1).weight(), 20.0));
    let tenths = |a: usize, b: usize| (1 + (a * 7 + b * b) % 9) as f64 * 0.1;
    let least = brute_force(16, |a, b| Some(tenths(a, b)), SUM)[8];
    assert!(is_close(solve_table(16, tenths).weight(), least));
}

#[test]
fn huge_weights_are_feasible() {
    for huge in [1e10, 1e19, 1e290] {
        let matching = solve_edges(4, [(0, 1, huge), (1, 2, 1.0), (2, 3, huge)]);
        assert_eq!(matching.pairs(), [(0, 1), (2, 3)]);
    }
}

#[test]
fn tiny_weights_are_told_apart() {
    for tiny in [1e-12, 1e-300, 5e-324] {
        let square = [(0, 1, 2.0 * tiny), (2, 3, 2.0 * tiny), (0, 2, tiny), (1, 3, 2.0 * tiny)];
        assert_eq!(solve_edges(4, square).pairs(), [(0, 2), (1, 3)]);
        let with_giant = square.into_iter().chain([(4, 5, 1e100)]);
        assert_eq!(solve_edges(6, with_giant).pairs(), [(0, 2), (1, 3), (4, 5)]);
    }
}

#[test]
fn zero_weight_edges_are_used() {
    assert_eq!(solve_edges(4, [(0, 1, 0.0), (1, 2, 0.0), (2, 3, 0.0)]).pairs(), [(0, 1), (2, 3)]);
}

#[test]
fn a_star_gives_its_lightest_edge() {
    let matching =
        solve_edges(3000, (1..3000usize).map(|leaf| (0, leaf, leaf.abs_diff(77) as f64)));
    assert_eq!((matching.pairs(), matching.unmatched().len()), (&[(0, 77)][..], 2998));
}

#[test]
fn two_vertices_give_numbers() {
    let matching = solve_edges(2, [(0, 1, -2.5)]);
    assert_eq!((matching.weight(), matching.lower_bound()), (-2.5, -2.5));
}

#[test]
fn odd_clusters_are_joined_though_no_neighbours_are() {
    let points: Vec<[f64; 1]> = (0..202).map(|at| [f64::from(at + at / 101 * 1_000_000)]).collect();
    assert_eq!(solve(&points, Euclidean).unwrap().weight(), 1_000_101.0);
}

#[test]
fn ties_fall_the_same_way_on_any_number_of_threads() {
    let mut random = Random::new(5);
    let points: Vec<[f64; 2]> =
        (0..20_001).map(|_| [0; 2].map(|_| random.below(170) as f64)).collect();
    for matcher in [Matcher::new(), Matcher::new().max_distance(1.5), Matcher::new().leave_out(501)]
    {
        let [one, two, five] = [1, 2, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| matcher.solve(&points, Euclidean).unwrap())
        });
        assert!(one == two && one == five);
    }
}

#[test]
fn long_chains_and_deep_blossoms_need_no_stack() {
    const LEN: usize = 40_000;
    let pool = rayon::ThreadPoolBuilder::new().stack_size(256 << 10).build().unwrap();
    pool.install(|| {
        // The light edges must all be given up along one augmenting path.
        let chain = (1..LEN).map(|b| (b - 1, b, (b % 2) as f64));
        assert_eq!(solve_edges(LEN, chain).weight(), (LEN / 2) as f64);
        // Each new pair closes an odd cycle around everything before it.
        let layers = (1..LEN / 2).flat_map(|k| {
            [(2 * k - 1, 2 * k, 0.0), (2 * k - 2, 2 * k - 1, 1.0), (2 * k - 2, 2 * k, 1.0)]
        });
        assert_eq!(solve_edges(LEN, layers.chain([(0, LEN - 1, 1e9)])).weight(), 1e9);
    });
}

#[test]
fn an_incomplete_pairing_is_never_silent() {
    let path = [(0, 1, 1.0), (1, 2, 2.0)];
    assert_eq!(solve_edges(4, path).unmatched(), [2, 3]);
    let arena = Bump::new();
    let graph =
        Graph::new_in(&arena, 4, &path.map(|(a, b, weight)| Edge::new(a, b, weight))).unwrap();
    assert!(matches!(
        Blossom.solve_graph(&graph),
        Err(Error::NoPerfectMatching { unmatched: 2, .. })
    ));
}

#[test]
fn a_pair_forced_by_a_very_negative_weight_costs_no_precision() {
    let mut random = Random::new(6);
    let ladder = (3..60_000).flat_map(|b| [b - 1, b - 3].map(|a| (a, b, random.unit())));
    assert_eq!(solve_edges(60_000, ladder.chain([(0, 1, -1e9)])).pairs()[0], (0, 1));
}

#[test]
fn sums_that_tie_only_up_to_rounding_are_solved() {
    for seed in 0..6 {
        let tenths = |point: &Vec<f64>| [0, 1].map(|axis| (point[axis] * 300.0).round() / 10.0);
        let points: Vec<[f64; 2]> = Random::new(seed).uniform(3000, 2).iter().map(tenths).collect();
        solve_proved(&Matcher::new(), &Space::new(&points, Manhattan).unwrap());
    }
}
