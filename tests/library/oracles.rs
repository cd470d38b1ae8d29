//! Each oracle against its exhaustive twin.

use metric_matching::graph::{Bump, Components, Edge, Graph};
use metric_matching::oracle::{Auto, Boruvka, Exhaustive, Kiddo, TreeSearch};
use metric_matching::{NearestNeighborOracle, SpanningForestOracle};
use petgraph::algo::{connected_components, dijkstra};
use petgraph::visit::EdgeRef;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

fn lengths(edges: impl IntoIterator<Item = Edge>) -> Vec<f64> {
    let mut lengths: Vec<f64> = edges.into_iter().map(|edge| edge.length()).collect();
    lengths.sort_by(f64::total_cmp);
    lengths
}

fn all_close(found: &[f64], expected: &[f64]) -> bool {
    found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| is_close(*a, *b))
}

fn points() -> impl Strategy<Value = Vec<Vec<f64>>> {
    let dimension = prop::sample::select(&[1, 2, 3, 4, 8, 30][..]);
    (any::<u64>(), 0..330usize, dimension)
        .prop_map(|(seed, len, d)| Random::new(seed).points(len, d))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn neighbours_agree(points in points(), metric in 0..8u64, k in 0..12usize) {
        let space = under_metric(&points, metric);
        let expected = Exhaustive.nearest_neighbors(&space, k).unwrap();
        for oracle in [&Auto as &dyn NearestNeighborOracle, &Kiddo, &TreeSearch] {
            let lists = oracle.nearest_neighbors(&space, k).unwrap();
            // A root can round two keys to one distance, so only L1 and L∞ have no near-ties.
            prop_assert!(metric > 1 || lists == expected);
            for index in 0..space.len() {
                let found: Vec<f64> = lists.of(index).map(|it| space.distance(index, it.index)).collect();
                let expected: Vec<f64> = expected.of(index).map(|it| it.distance).collect();
                prop_assert!(all_close(&found, &expected));
            }
        }
    }

    #[test]
    fn forests_agree(points in points(), metric in 0..8u64, stride in 2..6usize) {
        let space = under_metric(&points, metric);
        let expected = Exhaustive.spanning_tree(&space).unwrap();
        let tree = Boruvka.spanning_tree(&space).unwrap();
        prop_assert!(Components::new(space.len(), &tree).count() <= 1);
        prop_assert!(all_close(&lengths(tree), &lengths(expected.clone())));

        let some: Vec<Edge> = expected.into_iter().step_by(stride).collect();
        let components = Components::new(space.len(), &some);
        let leaving = Boruvka.edges_leaving_odd(&space, &components).unwrap();
        let expected = Exhaustive.edges_leaving_odd(&space, &components).unwrap();
        prop_assert!(metric > 1 || leaving == expected);
        prop_assert!(all_close(&lengths(leaving), &lengths(expected)));
    }
}

#[test]
fn petgraph_algorithms_run_on_a_graph() {
    let arena = Bump::new();
    let edges = [Edge::new(0, 1, 1.0), Edge::new(2, 1, 2.0), Edge::new(0, 2, 5.0)];
    let graph = Graph::new_in(&arena, 4, &edges).unwrap();
    assert_eq!(connected_components(graph), 2);
    assert_eq!(dijkstra(graph, 2, None, |edge| *edge.weight())[&0], 3.0);
}
