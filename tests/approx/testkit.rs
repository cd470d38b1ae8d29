//! Each check passes on the real thing, and fails on a deliberately broken one.

use metric_matching::approx::node_reduction::Step;
use metric_matching::approx::vaidya::partition;
use metric_matching::approx::{Algorithm, Hypergreedy, NodeReduction, Toolkit};
use metric_matching::exact::Blossom;
use metric_matching::graph::{Bump, Components, Edge, Graph, Pair};
use metric_matching::oracle::spanner::Spanner;
use metric_matching::oracle::{Auto, Boruvka, Kiddo, NeighborLists, TreeSearch};
use metric_matching::space::Embedding;
use metric_matching::testkit::*;
use metric_matching::{
    Error, Euclidean, ExactSolver, Manhattan, Matcher, Metric, NearestNeighborOracle, Result,
    Space, SpanningForestOracle,
};

use crate::instances::{for_each_space, on_a_line, points};

#[track_caller]
fn assert_refutes(outcome: Result<(), Violation>, words: &str) {
    let message = outcome.expect_err("the check passed").to_string();
    assert!(message.contains(words), "{message}");
}

/// Takes the items in input order for neighbours, tree and pairs.
struct InOrder;

impl NearestNeighborOracle for InOrder {
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let len = space.len();
        NeighborLists::from_fn(space, k, |from| {
            (0..len).map(move |step| (from + len / 2 + step) % len)
        })
    }
}

impl SpanningForestOracle for InOrder {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        Ok((1..space.len()).map(|b| Edge::new(b - 1, b, space.distance(b - 1, b))).collect())
    }
}

impl ExactSolver for InOrder {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        Ok((0..space.len() / 2).map(|it| (2 * it, 2 * it + 1)).collect())
    }
}

/// Right about spaces and trees, but finds the heaviest matching of a graph and long edges out.
struct HalfRight;

impl SpanningForestOracle for HalfRight {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        Boruvka.spanning_tree(space)
    }

    fn edges_leaving_odd(&self, space: &Space<'_>, components: &Components) -> Result<Vec<Edge>> {
        InOrder.edges_leaving_odd(space, components)
    }
}

impl ExactSolver for HalfRight {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        Blossom.solve(space)
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        let negated = |it: &Edge| Edge::new(it.ends().0, it.ends().1, -it.length());
        let edges: Vec<Edge> = graph.edge_list().iter().map(negated).collect();
        Blossom.solve_graph(&Graph::new_in(&Bump::new(), graph.vertex_count(), &edges)?)
    }
}

/// Joins every item to the first.
struct Star;

impl SpanningForestOracle for Star {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        Ok((1..space.len()).map(|b| Edge::new(0, b, space.distance(0, b))).collect())
    }
}

/// Answers with nothing at all.
struct Silent;

impl NearestNeighborOracle for Silent {
    fn nearest_neighbors(&self, space: &Space<'_>, _: usize) -> Result<NeighborLists> {
        NeighborLists::from_fn(space, 0, |_| [])
    }
}

impl SpanningForestOracle for Silent {
    fn spanning_tree(&self, _: &Space<'_>) -> Result<Vec<Edge>> {
        Ok(Vec::new())
    }
}

impl ExactSolver for Silent {
    fn solve(&self, _: &Space<'_>) -> Result<Vec<Pair>> {
        Ok(Vec::new())
    }
}

#[test]
fn the_built_in_oracles_pass() {
    for_each_space(&[0, 2, 10, 60], |space| {
        check_neighbor_oracle(space, Auto, 1)?;
        check_neighbor_oracle(space, Kiddo, 3)?;
        check_neighbor_oracle(space, TreeSearch, 12)?;
        check_forest_oracle(space, Boruvka)?;
        check_exact_solver(space, Blossom)
    });
}

#[test]
fn each_axiom_is_checked() {
    let items = [0.0, 1.0, 3.0];
    check_metric(&items, |a: &f64, b: &f64| (a - b).abs().sqrt()).unwrap();
    assert_refutes(check_metric(&items, |a: &f64, b: &f64| a - b), "d(0, 1) is -1.0");
    assert_refutes(check_metric(&items, |a: &f64, b: &f64| a + b), "d(1, 1) is 2.0");
    assert_refutes(check_metric(&items, |a: &f64, b: &f64| (a - b).abs() / a), "d(0, 0) is NaN");
    assert_refutes(check_metric(&items, |a: &f64, b: &f64| (a - b).max(0.0)), "but d(1, 0) is 1.0");
    let many: Vec<f64> = (0..1000).map(f64::from).collect();
    let Err(Violation::Triangle { a, via, b, direct, detour, .. }) =
        check_metric(&many, |a: &f64, b: &f64| (a - b).powi(2))
    else {
        panic!("a squared distance passed");
    };
    assert!(direct > detour && a.min(b) < via && via < a.max(b));
}

#[test]
fn a_false_embedding_is_caught() {
    struct Mislabelled;
    impl Metric<Vec<f64>> for Mislabelled {
        fn distance(&self, a: &Vec<f64>, b: &Vec<f64>) -> f64 {
            Manhattan.distance(a, b)
        }

        fn embed(&self, items: &[Vec<f64>]) -> Option<Embedding> {
            Euclidean.embed(items)
        }
    }
    assert_refutes(check_metric(&points(5, 2, 0), Mislabelled), "embedding");
}

#[test]
fn wrong_oracles_and_solvers_are_caught() {
    let points = points(200, 2, 0);
    let space = &Space::new(&points, Euclidean).unwrap();
    assert_refutes(check_neighbor_oracle(space, InOrder, 2), "next nearest");
    assert_refutes(check_forest_oracle(space, InOrder), "of the tree");
    assert_refutes(check_forest_oracle(space, HalfRight), "out of component");
    assert_refutes(check_exact_solver(space, InOrder), "times the optimum");
    assert_refutes(check_exact_solver(space, HalfRight), "of a graph");
    assert_refutes(check_exact_solver(space, Silent), "0 pairs");
    let toolkit = Toolkit::new();
    assert_refutes(
        check_algorithm(space, NodeReduction::new(), &toolkit.neighbors(InOrder)),
        "optimum",
    );
    // False neighbours weigh 12 here, which passes the final factor of 7.26 but not the first level's.
    let two_pairs =
        Space::new(&[[0.0, 0.0], [1.0, 0.0], [6.0, 0.0], [7.0, 0.0]], Euclidean).unwrap();
    assert_refutes(
        check_algorithm(&two_pairs, Hypergreedy::new(), &toolkit.neighbors(InOrder)),
        "Lemma 2.1",
    );
    assert_refutes(
        check_algorithm(space, Algorithm::EvenForest, &toolkit.forest(Star)),
        "lower bound",
    );
    let (arena, delaunay) = (Bump::new(), Spanner::delaunay(space).unwrap());
    let graph = Graph::new_in(&arena, 200, delaunay.edges()).unwrap();
    assert_refutes(check_gadget(&graph, HalfRight), "gadget's matching");
}

#[test]
fn an_algorithm_reports_a_broken_contract_as_an_error() {
    let matchers = [
        Matcher::new().algorithm(NodeReduction::new()).neighbors(Silent),
        Matcher::new().algorithm(NodeReduction::new().cutoff(100)).exact(Silent),
        Matcher::new().algorithm(Algorithm::EvenForest).forest(Silent),
        Matcher::new().algorithm(NodeReduction::new()).forest(Silent),
    ];
    let two_triples = on_a_line(&[0.0, 1.0, 2.0, 10.0, 11.0, 12.0]);
    for matcher in matchers {
        assert!(matches!(matcher.solve(&two_triples, Euclidean), Err(Error::Oracle(_))));
    }
}

#[test]
fn wrong_stages_are_caught() {
    let points =
        on_a_line(&[0.0, 1.0, 10.0, 11.0, 100.0, 101.0, 110.0, 111.0, 200.0, 201.0, 210.0, 211.0]);
    let space = &Space::new(&points, Euclidean).unwrap();
    let path = InOrder.spanning_tree(space).unwrap();
    let good = InOrder.solve(space).unwrap();
    let crossed: Vec<Pair> = (0..6).map(|it| (it, it + 6)).collect();
    check_matching(space, &good, 1.0).unwrap();
    assert_refutes(check_matching(space, &crossed, 10.0), "within 10 times");
    assert_refutes(check_matching(space, &[(0, 1), (1, 2)], 10.0), "index 1");
    assert_refutes(check_edge_bound(space, &path), "twice the optimum");
    assert_refutes(check_edge_bound(space, &[Edge::new(0, 5, 1.0)]), "true length");
    assert_refutes(check_even_component(space, &path, &crossed), "no more than the edges");
    assert_refutes(check_even_component(space, &path[..1], &[(0, 2)]), "two components");
    let detours = Spanner::new(space, (1..12).map(|it| (0, it)), 3.0).unwrap();
    assert_refutes(check_spanner(space, &detours), "the path from 2 to 3");

    let options = NodeReduction::new();
    let forged = |pairs: &[Pair], remaining: &[usize]| {
        let mut step: Step = options.step(space, &Toolkit::new()).unwrap();
        (step.pairs, step.remaining) = (pairs.to_vec(), remaining.to_vec());
        check_reduction_step(space, options, &step)
    };
    assert_refutes(forged(&good[2..], &[0, 1, 2, 3]), "Lemma 9(a)");
    assert_refutes(forged(&crossed, &[]), "Lemma 9(b)");
    assert_refutes(forged(&good[1..], &[]), "5 pairs");

    let forged = |pairs: &[Pair], parts: Vec<Vec<usize>>| {
        let mut found = partition(space, 6.0, 1.0, Boruvka).unwrap();
        (found.pairs, found.parts) = (pairs.to_vec(), parts);
        check_partition(space, 1.0, &found)
    };
    assert_refutes(forged(&good, Vec::new()), "negligible");
    assert_refutes(forged(&[], crossed.iter().map(|&(a, b)| vec![a, b]).collect()), "apart");
}
