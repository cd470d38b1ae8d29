//! The exact solver against `rustworkx-core`, on inputs too large for brute force.

use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::oracle::Exhaustive;
use metric_matching::{Matcher, Matching};
use rustworkx_core::max_weight_matching::max_weight_matching;
use rustworkx_core::petgraph::graph::UnGraph;

use crate::conditions::Terms;
use crate::support::*;

/// The weights of the best pairs, and the error in their sum. Each row left out is matched to an extra
/// vertex.
pub fn outside_weights(len: usize, leave_out: usize, edges: &[Edge]) -> (Vec<f64>, f64) {
    let unit = edges.iter().map(|it| it.length().abs()).fold(1e-100, f64::max) / 2f64.powi(70);
    let mut outside = UnGraph::<(), f64>::default();
    let nodes: Vec<_> = (0..len + leave_out).map(|_| outside.add_node(())).collect();
    for edge in edges {
        outside.add_edge(nodes[edge.ends().0], nodes[edge.ends().1], edge.length());
    }
    for (row, extra) in (0..len).flat_map(|row| (len..nodes.len()).map(move |extra| (row, extra))) {
        outside.add_edge(nodes[row], nodes[extra], f64::NAN);
    }
    let gain =
        |weight: f64| if weight.is_nan() { 1 << 100 } else { (1 << 85) - (weight / unit) as i128 };
    let pairs = max_weight_matching(&outside, false, |it| Ok::<_, ()>(gain(*it.weight())), false);
    let weight = |&(a, b): &(usize, usize)| outside[outside.find_edge(nodes[a], nodes[b]).unwrap()];
    (pairs.unwrap().iter().map(weight).filter(|it| !it.is_nan()).collect(), 1e3 * unit)
}

fn assert_agrees(matching: &Matching, len: usize, leave_out: usize, edges: &[Edge]) {
    let (weights, error) = outside_weights(len, leave_out, edges);
    assert_eq!(matching.pairs().len(), weights.len());
    let (found, expected) = (matching.weight(), weights.iter().sum::<f64>());
    assert!((found - expected).abs() <= 1e-9 * expected.abs() + error, "{found} for {expected}");
}

#[test]
fn spaces_agree_with_rustworkx() {
    for seed in seeds(1200) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (14 + random.below(50), [1, 2, 2, 3, 8][random.below(5)]);
        let points = random.points(len, dimension);
        let space = under_metric(&points, seed);
        let terms =
            Terms::random(&mut random, len, |it| space.distance(it.below(len), it.below(len)));
        let edges: Vec<Edge> = (0..len)
            .flat_map(|b| (0..b).map(move |a| (a, b)))
            .map(|(a, b)| Edge::new(a, b, space.distance(a, b)))
            .filter(|edge| terms.allows(edge.ends().0, edge.ends().1, edge.length()))
            .collect();
        assert_agrees(&solve_proved(&terms.matcher(), &space), len, terms.leave_out, &edges);
    }
}

#[test]
fn sparse_graphs_agree_with_rustworkx() {
    for seed in seeds(1000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, range, span) =
            (14 + random.below(120), 1 << random.below(12), 2 + random.below(12));
        let mut edges = Vec::new();
        for (a, step) in (0..len).flat_map(|a| (1..=span).map(move |step| (a, step * step))) {
            if a + step < len && random.below(2) == 0 {
                edges.push(Edge::new(a, a + step, random.below(range) as f64 - 3.0));
            }
        }
        let arena = Bump::new();
        let matching =
            Matcher::new().solve_graph(&Graph::new_in(&arena, len, &edges).unwrap()).unwrap();
        assert!(matching.is_optimal(), "{} against {}", matching.weight(), matching.lower_bound());
        assert_agrees(&matching, len, 0, &edges);
    }
}

#[test]
fn the_reference_solver_agrees_with_rustworkx() {
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let (len, dimension) = (random.below(40), 1 + random.below(3));
        let points = random.points(len, dimension);
        let space = under_metric(&points, seed);
        let pairs = (0..len).flat_map(|b| (0..b).map(move |a| (a, b)));
        let edges: Vec<Edge> = pairs.map(|(a, b)| Edge::new(a, b, space.distance(a, b))).collect();
        assert_agrees(
            &Matcher::new().exact(Exhaustive).solve_space(&space).unwrap(),
            len,
            0,
            &edges,
        );
    }
}
