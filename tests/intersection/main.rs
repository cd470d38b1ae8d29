//! Maximum matchings among shapes, through the public API.

mod agreement;
mod dense;
mod input;
mod proofs;
mod stopping;

use metric_matching::Space;
use metric_matching::intersection::{MaximumMatching, Overlap, Shape, Solver};
use petgraph::graph::UnGraph;
use proptest::test_runner::{Config, RngSeed};

const SOLVERS: [Solver; 2] = [Solver::Combinatorial, Solver::Algebraic];

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

/// Solves, and has the answer verified.
fn solve_shapes(overlap: &Overlap<'_>, shapes: &[impl Shape]) -> MaximumMatching {
    let matching = overlap.shapes(shapes).unwrap();
    overlap.verify_shapes(shapes, matching.pairs(), matching.barrier()).unwrap();
    matching
}

fn solve_within(overlap: &Overlap<'_>, space: &Space<'_>, distance: f64) -> MaximumMatching {
    let matching = overlap.within(space, distance).unwrap();
    overlap.verify_within(space, distance, matching.pairs(), matching.barrier()).unwrap();
    matching
}

/// The explicit graph on `0..len`.
fn graph(len: usize, is_edge: impl Fn(usize, usize) -> bool) -> UnGraph<(), ()> {
    let mut graph = UnGraph::default();
    let nodes: Vec<_> = (0..len).map(|_| graph.add_node(())).collect();
    for (a, b) in (0..len).flat_map(|b| (0..b).map(move |a| (a, b))) {
        if is_edge(a, b) {
            graph.add_edge(nodes[a], nodes[b], ());
        }
    }
    graph
}

/// The odd components of `graph` without `barrier`.
fn odd_components(graph: &UnGraph<(), ()>, barrier: &[usize]) -> usize {
    let keep =
        |node: petgraph::graph::NodeIndex, _: &()| (!barrier.contains(&node.index())).then_some(());
    let rest = graph.filter_map(keep, |_, _| Some(()));
    petgraph::algo::kosaraju_scc(&rest).iter().filter(|part| part.len() % 2 == 1).count()
}

/// Holds both solvers' pairs and barriers against the explicit graph.
fn assert_maximum(graph: &UnGraph<(), ()>, solve: impl Fn(Overlap<'static>) -> MaximumMatching) {
    let maximum = petgraph::algo::maximum_matching(graph).len();
    for solver in SOLVERS {
        let matching = solve(Overlap::new().solver(solver));
        assert_eq!(matching.pairs().len(), maximum, "{solver:?}");
        let node = |index: usize| (index as u32).into();
        assert!(
            matching.pairs().iter().all(|&(a, b)| a < b && graph.contains_edge(node(a), node(b)))
        );
        let mut rows: Vec<usize> = matching.pairs().iter().flat_map(|&(a, b)| [a, b]).collect();
        rows.extend(matching.unmatched());
        rows.sort_unstable();
        assert!(rows.into_iter().eq(0..graph.node_count()));
        let proved = matching.unmatched().len() + matching.barrier().len();
        assert_eq!(odd_components(graph, matching.barrier()), proved, "{solver:?}");
    }
}

/// Evenly spread points of the unit square: the additive recurrence of the plastic number.
fn scattered(len: usize) -> Vec<[f64; 2]> {
    let steps = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
    (0..len).map(|at| steps.map(|step| (at as f64 * step).fract())).collect()
}
