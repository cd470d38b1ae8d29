//! Each swapped part is really asked, and its answer is used.

use std::collections::BTreeSet;
use std::sync::Mutex;

use metric_matching::approx::hypergreedy::Form;
use metric_matching::approx::{Algorithm, Hypergreedy, NodeReduction, Toolkit, Vaidya};
use metric_matching::exact::{Blossom, SubsetDp};
use metric_matching::graph::{Bump, Components, Edge, Graph, Pair};
use metric_matching::oracle::spanner::Spanner;
use metric_matching::oracle::{Auto, Boruvka, Exhaustive, Kiddo, NeighborLists};
use metric_matching::{
    Error, Euclidean, ExactSolver, Manhattan, Matcher, Metric, NearestNeighborOracle, Result,
    Space, SpanningForestOracle, generate,
};

use crate::instances::{assert_close, points, solve};

/// All three parts. It notes each kind of call, and fails the one that is named.
#[derive(Default)]
struct Spy {
    calls: Mutex<Vec<&'static str>>,
    broken: Option<&'static str>,
}

impl Spy {
    fn note(&self, call: &'static str) -> Result<()> {
        self.calls.lock().unwrap().push(call);
        if self.broken == Some(call) { Err(Error::Oracle(call.into())) } else { Ok(()) }
    }

    fn matcher(&self, algorithm: Algorithm) -> Matcher<'_> {
        Matcher::new().algorithm(algorithm).neighbors(self).forest(self).exact(self)
    }

    fn count(&self, call: &str) -> usize {
        self.calls.lock().unwrap().iter().filter(|&&it| it == call).count()
    }
}

impl NearestNeighborOracle for Spy {
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        self.note(if k == 1 { "nearest" } else { "lists" })?;
        Auto.nearest_neighbors(space, k)
    }
}

impl SpanningForestOracle for Spy {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        self.note("tree")?;
        Boruvka.spanning_tree(space)
    }

    fn edges_leaving_odd(&self, space: &Space<'_>, components: &Components) -> Result<Vec<Edge>> {
        self.note("leaving")?;
        Boruvka.edges_leaving_odd(space, components)
    }
}

impl ExactSolver for Spy {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        self.note("solve")?;
        Blossom.solve(space)
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        self.note("graph")?;
        Blossom.solve_graph(graph)
    }
}

/// Far-apart triples, so that every component of the nearest-neighbour graph is odd.
fn triples(count: usize, dimension: usize) -> Vec<Vec<f64>> {
    let triple = |it: Vec<f64>| [0.0, 1e-6, 3e-6].map(|step| it.iter().map(|x| x + step).collect());
    generate::uniform(count, dimension, 1).flat_map(triple).collect()
}

#[test]
fn each_algorithm_asks_the_parts_that_the_manual_lists() {
    let one_level = Hypergreedy::new().levels(1);
    let cases: [(Algorithm, usize, &str); 10] = [
        (NodeReduction::new().cutoff(100).into(), 2, "leaving nearest solve"),
        (NodeReduction::of_2024().neighbor_form(true).cutoff(0).into(), 2, "lists nearest"),
        (one_level.into(), 2, "graph nearest"),
        (one_level.form(Form::Complete).into(), 3, "lists solve tree"),
        (Vaidya::new().into(), 2, "graph lists nearest tree"),
        (Vaidya::new().into(), 8, "graph lists nearest tree"),
        (Algorithm::VaidyaHypergreedy, 2, "lists nearest tree"),
        (Algorithm::EvenForest, 2, "tree"),
        (Algorithm::NearestNeighbor, 2, "nearest"),
        (Algorithm::Exact, 2, "solve"),
    ];
    for ((algorithm, dimension, expected), count) in
        cases.into_iter().flat_map(|it| [(it, 100), (it, 101)])
    {
        let (points, spy) = (triples(count, dimension), Spy::default());
        let space = Space::new(&points, Euclidean).unwrap();
        let found = spy.matcher(algorithm).solve_space(&space).unwrap();
        assert_close(found.weight(), solve(&space, algorithm).weight());
        let calls: BTreeSet<_> = spy.calls.into_inner().unwrap().into_iter().collect();
        let mut expected: BTreeSet<_> = expected.split(' ').collect();
        if algorithm == Algorithm::VaidyaHypergreedy && calls.contains("graph") {
            // Its last stage has work only if the levels leave a choice.
            expected.insert("graph");
        }
        assert_eq!(calls, expected, "{algorithm:?} on {count} triples");
        for call in calls {
            let spy = Spy { broken: Some(call), ..Spy::default() };
            assert_eq!(spy.matcher(algorithm).solve_space(&space), Err(Error::Oracle(call.into())));
        }
    }
}

#[test]
fn node_reduction_asks_once_for_each_level_and_round() {
    let spy = Spy::default();
    let found = spy.matcher(NodeReduction::new().into()).solve(&triples(2000, 3), Euclidean);
    let levels = found.as_ref().unwrap().levels();
    let exact = levels.iter().filter(|it| it.is_exact).count();
    assert_eq!((spy.count("nearest"), spy.count("solve")), (levels.len() - exact, exact));
    assert_eq!(spy.count("leaving"), levels.iter().map(|it| it.rounds).sum::<usize>());
    assert!(spy.count("leaving") > 0 && levels.len() > 1);
}

#[test]
fn polish_asks_the_neighbour_oracle() {
    let spy = Spy::default();
    spy.matcher(Algorithm::EvenForest).polish(true).solve(&points(50, 2, 0), Euclidean).unwrap();
    assert!(spy.count("lists") > 0);
}

#[test]
fn vaidya_keeps_its_factor_on_lists_that_are_not_the_nearest() {
    struct NextInLine;
    impl NearestNeighborOracle for NextInLine {
        fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
            match (k, space.len()) {
                (1, _) => Auto.nearest_neighbors(space, k),
                (_, len) => {
                    NeighborLists::from_fn(space, k, |at| (1..).map(move |it| (at + it) % len))
                }
            }
        }
    }
    for dimension in [2, 8] {
        let points = points(80, dimension, 0);
        let matcher = Matcher::new().algorithm(Vaidya::new().epsilon(0.05)).neighbors(NextInLine);
        let optimum = Matcher::new().solve(&points, Euclidean).unwrap().weight();
        assert!(matcher.solve(&points, Euclidean).unwrap().weight() <= 1.05 * optimum);
    }
}

#[test]
fn vaidya_runs_on_the_edges_of_a_given_spanner() {
    let points = points(31, 2, 0);
    let space = Space::new(&points, Euclidean).unwrap();
    let on = |pairs: Vec<Pair>, stretch| {
        let spanner = Spanner::new(&space, pairs, stretch).unwrap();
        let found = Vaidya::new().on_spanner(&space, spanner, &Toolkit::new()).unwrap();
        assert_eq!(found.guarantee(), Some(stretch));
        found.pairs().iter().map(|&(a, b)| space.distance(a, b)).sum::<f64>()
    };
    let optimum = solve(&space, Algorithm::Exact).weight();
    assert_close(on((0..31).flat_map(|b| (0..b).map(move |a| (a, b))).collect(), 1.0), optimum);
    assert!(on((1..31).map(|at| (at - 1, at)).collect(), 1e6) > 2.0 * optimum);
}

#[test]
fn parts_can_be_chosen_at_run_time() {
    let points = points(12, 2, 0);
    for is_plain in [false, true] {
        let metric: Box<dyn Metric<Vec<f64>> + Send> =
            if is_plain { Box::new(Manhattan) } else { Box::new(Euclidean) };
        let neighbors: Box<dyn NearestNeighborOracle + Send> =
            if is_plain { Box::new(Exhaustive) } else { Box::new(Kiddo) };
        let forest: Box<dyn SpanningForestOracle + Send> =
            if is_plain { Box::new(Exhaustive) } else { Box::new(Boruvka) };
        let exact: Box<dyn ExactSolver + Send> =
            if is_plain { Box::new(SubsetDp) } else { Box::new(Blossom) };
        let space = Space::new(&points, metric).unwrap();
        assert!(space.coordinates(0).is_some(), "the box hides the embedding");
        let algorithm = NodeReduction::new().cutoff(4);
        let matcher = Matcher::new().algorithm(algorithm).neighbors(neighbors).forest(forest);
        let found = matcher.exact(exact).solve_space(&space).unwrap();
        assert_close(found.weight(), solve(&space, algorithm).weight());
    }
}

#[test]
fn an_outside_solver_can_say_that_there_is_no_perfect_matching() {
    struct Pessimist;
    impl ExactSolver for Pessimist {
        fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
            Blossom.solve(space)
        }

        fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
            Err(Error::no_perfect_matching(graph.vertex_count()))
        }
    }
    let arena = Bump::new();
    let outcome =
        Matcher::new().exact(Pessimist).solve_graph(&Graph::new_in(&arena, 4, &[]).unwrap());
    assert!(matches!(outcome, Err(Error::NoPerfectMatching { unmatched: 4, .. })));
}
