//! Hougardy and Tammemaa's lemmas, figures and numbers.

use metric_matching::approx::node_reduction::{edges_from_neighbors, nearest_neighbor_graph};
use metric_matching::approx::{Algorithm, NodeReduction, Toolkit, even_component};
use metric_matching::graph::{Components, Edge};
use metric_matching::oracle::{Auto, Boruvka};
use metric_matching::testkit::{
    check_algorithm, check_edge_bound, check_even_component, check_reduction_step,
};
use metric_matching::{
    Error, Euclidean, NearestNeighborOracle, Space, SpanningForestOracle, generate,
};

use crate::instances::{assert_close, for_each_space, on_a_line, solve};

const COUNTS: [usize; 6] = [2, 4, 8, 12, 30, 60];

#[test]
fn thresholds_are_those_printed() {
    let printed: [(usize, &[(usize, f64)]); 2] = [
        (3, &[(1, 4.34480819), (2, 8.60221014), (3, 13.48967391), (4, 18.87735817)]),
        (1000, &[(1, 5.92564165), (2, 13.553044874), (1001, 222506.653295)]),
    ];
    for (rounds, values) in printed {
        let thresholds = NodeReduction::new().rounds(rounds).thresholds().unwrap();
        assert_eq!(thresholds.len(), rounds + 1);
        for &(i, x) in values {
            // The paper finds x₁ to within 10⁻⁹, which its formula for x₁₀₀₁ magnifies 20,000 times.
            let tolerance = if i == 1001 { 4e-5 } else { 1e-7 };
            assert!(
                (thresholds[i - 1] / x - 1.0).abs() < tolerance,
                "x{i} is {}",
                thresholds[i - 1]
            );
        }
    }
    assert_eq!(NodeReduction::of_2024().thresholds().unwrap(), [4.0, 6.0]);
    assert_eq!(NodeReduction::new().rounds(0).thresholds().unwrap(), [3.0]);
}

#[test]
fn thresholds_solve_equation_2() {
    for rounds in [1, 2, 10, 100_000] {
        let x = NodeReduction::new().rounds(rounds).thresholds().unwrap();
        let exponent = |i: usize| ((2 * i + 3) as f64).log(x[i]);
        assert!((exponent(rounds) - exponent(0)).abs() < 1e-6, "r = {rounds}");
    }
}

#[test]
fn lemma_3_the_nearest_neighbor_graph_is_a_light_forest() {
    for_each_space(&COUNTS, |space| {
        let edges = nearest_neighbor_graph(space, Auto)?;
        let components = Components::new(space.len(), &edges);
        assert_eq!(components.count() + edges.len(), space.len());
        assert!((0..components.count()).all(|it| components.size(it) > 1));
        check_edge_bound(space, &edges)
    });
}

#[test]
fn lemma_4_a_tour_gives_pairs_no_heavier_than_the_tree() {
    for_each_space(&COUNTS, |space| {
        let joined = |a: usize, b| Edge::new(a, b, space.distance(a, b));
        let heap: Vec<Edge> = (1..space.len()).map(|b| joined((b - 1) / 3, b)).collect();
        let tree = Boruvka.spanning_tree(space)?;
        let with_cycles = [&heap[..], &tree].concat();
        [heap, tree, with_cycles].iter().try_for_each(|edges| {
            check_even_component(space, edges, &even_component(space, edges)?)
        })
    });
}

#[test]
fn odd_input_to_a_stage_is_refused() {
    let points = on_a_line(&[0.0, 1.0, 2.0]);
    let space = Space::new(&points, Euclidean).unwrap();
    let path = Boruvka.spanning_tree(&space).unwrap();
    assert!(matches!(even_component(&space, &path), Err(Error::NoPerfectMatching { .. })));
    let step = NodeReduction::new().step(&space, &Toolkit::new());
    assert!(matches!(step, Err(Error::NoPerfectMatching { .. })));
}

#[test]
fn lemma_6_each_round_of_edges_is_light() {
    for_each_space(&COUNTS, |space| {
        let (mut edges, lists) =
            (nearest_neighbor_graph(space, Auto)?, Auto.nearest_neighbors(space, 9)?);
        loop {
            let components = Components::new(space.len(), &edges);
            if components.odd_count() == 0 {
                return Ok(());
            }
            let from_tree = Boruvka.edges_leaving_odd(space, &components)?;
            let from_lists = edges_from_neighbors(&lists, &components);
            let odd = (0..components.count()).filter(|&it| components.is_odd(it));
            let small = odd.zip(&from_tree).filter(|it| components.size(it.0) <= lists.k());
            assert!(small.map(|it| it.1.length()).eq(from_lists.iter().map(Edge::length)));
            check_edge_bound(space, &from_tree)?;
            edges.extend(from_tree);
        }
    });
}

fn variants() -> [NodeReduction; 6] {
    let new = NodeReduction::new();
    let of_2024 = NodeReduction::of_2024();
    [
        new,
        new.rounds(0),
        new.rounds(2),
        new.rounds(3).neighbor_form(true),
        of_2024,
        of_2024.neighbor_form(true),
    ]
}

fn check_steps(space: &Space<'_>) -> Result<(), metric_matching::testkit::Violation> {
    variants()
        .into_iter()
        .try_for_each(|it| check_reduction_step(space, it, &it.step(space, &Toolkit::new())?))
}

#[test]
fn lemma_9_holds_on_any_input() {
    for_each_space(&COUNTS, check_steps);
}

/// Two copies of triples of triples of …, so that each round leaves a third of the components odd.
fn nested_triples(depth: u32) -> Vec<[f64; 1]> {
    let place = |index: usize| {
        let digit =
            |level| [0.0, 1.0, 2.1][index / 3usize.pow(level) % 3] * 10f64.powi(level as i32);
        [(0..=depth).map(digit).sum()]
    };
    (0..2 * 3usize.pow(depth)).map(place).collect()
}

#[test]
fn rounds_run_while_too_many_components_are_odd() {
    let points = nested_triples(4);
    let space = Space::new(&points, Euclidean).unwrap();
    check_steps(&space).unwrap();
    // n/3 and n/9 are above n/x₁ and n/x₂ for r = 1000, but n/9 is below n/8.6 for r = 3.
    let expected = [(2, 6), (0, 54), (1, 18), (1, 18), (1, 18), (1, 18)];
    for (options, expected) in variants().into_iter().zip(expected) {
        let step = options.step(&space, &Toolkit::new()).unwrap();
        assert_eq!((step.rounds, step.remaining.len()), expected, "{options:?}");
    }
}

/// Components of two and three with gaps of a few sizes between them, as in Figure 1.
#[test]
fn lemma_9_holds_on_well_structured_input() {
    let mut most_rounds = 0;
    for seed in 0..150 {
        let (mut positions, mut at) = (Vec::new(), 0.0);
        for draw in generate::uniform(4 + seed as usize % 12, 2, seed) {
            let size = if draw[0] < 0.7 { 3 } else { 2 };
            positions.extend((0..size).map(|step| at + f64::from(step)));
            at += f64::from(size) + 1.0 + (4.0 * draw[1]).floor();
        }
        let points = on_a_line(&positions[positions.len() % 2..]);
        let space = Space::new(&points, Euclidean).unwrap();
        check_steps(&space).unwrap();
        check_algorithm(&space, NodeReduction::new(), &Toolkit::new()).unwrap();
        most_rounds =
            most_rounds.max(NodeReduction::new().step(&space, &Toolkit::new()).unwrap().rounds);
    }
    assert!(most_rounds >= 3);
}

#[test]
fn the_guarantee_follows_the_levels_that_ran() {
    let points = nested_triples(4);
    let space = Space::new(&points, Euclidean).unwrap();
    let matching = solve(&space, NodeReduction::new());
    let levels: Vec<_> =
        matching.levels().iter().map(|it| (it.size, it.rounds, it.is_exact)).collect();
    assert_eq!(levels, [(162, 2, false), (6, 0, true)]);
    assert_eq!(matching.guarantee(), Some(6.0 + 7.0));
    assert_eq!(solve(&space, NodeReduction::new().cutoff(162)).guarantee(), Some(1.0));
    assert!(solve(&space, NodeReduction::new().cutoff(0)).levels().iter().all(|it| !it.is_exact));
}

#[test]
fn the_worst_case_family_is_that_of_section_7() {
    let mut expected = vec![0.0, 1.0];
    for depth in 0..4 {
        let points: Vec<_> = generate::worst_case(depth).unwrap().collect();
        assert!(points.iter().map(|it| it[0]).eq(expected.iter().copied()));
        let space = Space::new(&points, Euclidean).unwrap();
        assert_eq!(solve(&space, Algorithm::Exact).weight(), 7f64.powi(depth as i32));
        let period = 2.0 * 13f64.powi(depth as i32);
        expected = (0..7)
            .flat_map(|copy| expected.iter().map(move |x| x + period * f64::from(copy)))
            .collect();
    }
    assert!(generate::worst_case(10).is_err());
}

#[test]
fn lemma_16_each_level_of_the_bad_case_costs_13_sevenths_of_the_last() {
    let mut ratios = Vec::new();
    for depth in 2..=5 {
        let points: Vec<_> = generate::worst_case_forced(depth).unwrap().collect();
        let (n, space) = (points.len() as f64, Space::new(&points, Euclidean).unwrap());
        let matching = solve(&space, NodeReduction::new());
        for (level, j) in matching.levels().iter().zip(0..) {
            assert_close(level.size as f64, n / 7f64.powi(j));
            // Six pairs for each group of 14, or seven at the exact stage.
            let expected =
                if level.is_exact { 7.0 } else { 6.0 } / 14.0 * n * (13f64 / 7.0).powi(j);
            assert!((level.weight / expected - 1.0).abs() < 1e-2, "depth {depth}, level {j}");
        }
        let ratio = matching.weight() / (n / 2.0);
        assert!(ratio > n.powf(0.106), "depth {depth}");
        ratios.push(ratio);
    }
    // Three more steps of depth add one level, and 343^0.106 is 13/7.
    assert!(ratios[3] / ratios[0] > 343f64.powf(0.106));
}
