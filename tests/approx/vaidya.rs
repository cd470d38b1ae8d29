//! Vaidya's stages, one by one.

use metric_matching::approx::vaidya::{Gadget, odd_degree_subgraph, partition, upper_bound};
use metric_matching::approx::{Algorithm, Vaidya};
use metric_matching::exact::{Blossom, SubsetDp};
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::oracle::spanner::Spanner;
use metric_matching::oracle::{Auto, Boruvka};
use metric_matching::testkit::{check_gadget, check_partition};
use metric_matching::{Error, Euclidean, Matcher, Space, generate};

use crate::instances::{for_each_space, on_a_line, points, solve};

#[test]
fn the_upper_bound_and_the_partition_have_their_properties() {
    for_each_space(&[0, 2, 6, 12, 40], |space| {
        let (bound, optimum) = (upper_bound(space, Auto)?, solve(space, Algorithm::Exact).weight());
        assert!(optimum <= bound * (1.0 + 1e-9) && bound <= 9.0 * space.len() as f64 * optimum);
        [1.0, 0.01].into_iter().try_for_each(|epsilon| {
            check_partition(space, epsilon, &partition(space, bound, epsilon, Boruvka)?)
        })
    });
}

#[test]
fn the_partition_separates_three_scales() {
    let points = on_a_line(&[0.0, 1e-12, 3e-12, 1.0, 1e6, 1e6 + 1.0]);
    let space = Space::new(&points, Euclidean).unwrap();
    let found = partition(&space, upper_bound(&space, Auto).unwrap(), 1.0, Boruvka).unwrap();
    assert_eq!((found.pairs, found.parts), (vec![(0, 1)], vec![vec![2, 3], vec![4, 5]]));
}

#[test]
fn the_gadget_of_figure_1_is_figure_2() {
    let arena = Bump::new();
    let edges = [(0, 1), (0, 2), (0, 3), (2, 3)].map(|(a, b)| Edge::new(a, b, (a + b) as f64));
    let graph = Graph::new_in(&arena, 4, &edges).unwrap();
    let gadget = *Gadget::new_in(&arena, &graph).unwrap().graph();
    // Three triangles and a lone vertex; one edge has two copies and the others four.
    assert_eq!((gadget.vertex_count(), gadget.edge_list().len()), (10, 9 + 14));
    check_gadget(&graph, SubsetDp).unwrap();
}

#[test]
fn the_gadget_is_equivalent_on_spanners_and_multigraphs() {
    for_each_space(&[2, 8, 30], |space| {
        let (arena, spanner) = (Bump::new(), Spanner::from_boxes(space, 1.0, u64::MAX)?);
        check_gadget(&Graph::new_in(&arena, space.len(), spanner.edges())?, Blossom)
    });
    for seed in 0..300 {
        let len = 2 + 2 * (seed as usize % 6);
        let draw = |(number, it): (usize, Vec<f64>)| {
            let b = 1 + number % (len - 1);
            Edge::new((it[0] * b as f64) as usize, b, (it[1] * 4.0).floor())
        };
        let edges: Vec<_> = generate::uniform(len - 1 + seed as usize % 13, 2, seed)
            .enumerate()
            .map(draw)
            .collect();
        check_gadget(&Graph::new_in(&Bump::new(), len, &edges).unwrap(), Blossom).unwrap();
    }
}

#[test]
fn a_graph_without_an_odd_degree_subgraph_or_with_a_negative_weight_is_refused() {
    let arena = Bump::new();
    let solve = |len, weight| {
        odd_degree_subgraph(&Graph::new_in(&arena, len, &[Edge::new(0, 1, weight)])?, Blossom)
    };
    assert!(matches!(solve(4, 1.0), Err(Error::NoPerfectMatching { .. })));
    assert!(matches!(solve(2, -1.0), Err(Error::InvalidEdge { edge: 0, .. })));
}

#[test]
fn a_graph_beyond_the_budget_is_refused_with_a_way_out() {
    // Nearly all of the 200 million pairs would be proposed.
    let (many, few) = (points(20_000, 8, 0), points(100, 2, 0));
    for (points, budget) in [(many, 1_000_000_000), (few, 150_000)] {
        let matcher = Matcher::new().algorithm(Vaidya::new().memory_budget(budget));
        let Err(Error::TooLarge { needed, limit, advice, .. }) = matcher.solve(&points, Euclidean)
        else {
            panic!("{} points fit", points.len());
        };
        assert!(limit == budget && needed > limit && advice.contains("epsilon"));
    }
}
