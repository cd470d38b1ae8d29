//! Repeated rows, far clusters and shuffled graphs, each of which takes a short cut in the solver.

use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::oracle::{Exhaustive, TreeSearch};
use metric_matching::{Euclidean, Matcher, NearestNeighborOracle, Space};

use crate::conditions::{Aim, Terms};
use crate::support::*;

/// A filter that allows everything keeps the solver from setting any twins aside.
#[test]
fn repeated_rows_agree_with_solving_them_all() {
    for seed in seeds(200) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (count, dimension) = (2 + random.below(30), 1 + random.below(3));
        let places = random.points(count, dimension);
        // Some places have many rows, and may be the only partners of those that have one.
        let len = 20 + random.below(300);
        let points: Vec<_> = (0..len)
            .map(|_| places[(random.unit().powi(3) * count as f64) as usize].clone())
            .collect();
        let space = under_metric(&points, seed);
        let any = |it: &mut Random| space.distance(it.below(len), it.below(len));
        let aim = Aim { maximize: false, ..Aim::random(&mut random, any) };
        let matcher = aim.of(&Terms::random(&mut random, len, any).without_filter());
        let found = solve_proved(&matcher, &space);
        assert_eq!(matcher.solve_space(&space).unwrap().pairs(), found.pairs());
        let all = matcher.filter(|_, _| true).solve_space(&space).unwrap();
        let total = |it: &metric_matching::Matching| {
            it.weight() + aim.unpaired_cost.unwrap_or(0.0) * it.unmatched().len() as f64
        };
        assert!(is_close(total(&found), total(&all)));
        assert!(aim.unpaired_cost.is_some() || found.pairs().len() == all.pairs().len());
    }
}

#[test]
fn a_stack_gives_up_as_many_twins_as_its_neighbours_need() {
    // Fourteen items that are each within reach of the stack, and of nothing else.
    let mut points = vec![vec![0.0; 7]; 40];
    for (axis, sign) in (0..7).flat_map(|axis| [(axis, 1.0), (axis, -1.0)]) {
        points.push((0..7).map(|it| if it == axis { sign } else { 0.0 }).collect());
    }
    let matching =
        solve_proved(&Matcher::new().max_distance(1.2), &Space::new(&points, Euclidean).unwrap());
    assert_eq!((matching.pairs().len(), matching.weight()), (27, 14.0));
}

#[test]
fn large_rings_lines_and_islands_are_proved() {
    for seed in seeds(6) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, centres) = (4000 + random.below(4000), random.uniform(40, 3));
        let mut points = random.uniform(len, 3);
        for (row, point) in points.iter_mut().enumerate() {
            let (angle, centre) = (point[0] * std::f64::consts::TAU, &centres[random.below(40)]);
            *point = match seed % 3 {
                0 if row <= 1000 => vec![1e-7 * point[0], 1e-7 * point[1]],
                0 => vec![angle.cos(), angle.sin()],
                1 => vec![point[0], (point[1] * 9.0).floor() / 9.0],
                _ => point.iter().zip(centre).map(|(x, centre)| centre + 1e-3 * x).collect(),
            };
        }
        solve_proved(&Matcher::new(), &Space::new(&points, Euclidean).unwrap());
    }
}

#[test]
fn large_neighbour_lists_agree_with_all_pairs() {
    for seed in seeds(24) {
        let mut random = Random::new(seed);
        let (len, dimension, k) =
            (200 + random.below(1500), 1 + random.below(4), 1 + random.below(16));
        let points = random.points(len, dimension);
        let space = under_metric(&points, [0, 1, 7][seed as usize % 3]);
        let [found, expected] =
            [TreeSearch.nearest_neighbors(&space, k), Exhaustive.nearest_neighbors(&space, k)]
                .map(Result::unwrap);
        assert!(seed % 3 == 2 || found == expected, "seed {seed}");
        for index in 0..len {
            let distances = found.of(index).map(|it| space.distance(index, it.index));
            assert!(distances.eq(expected.of(index).map(|it| it.distance)), "seed {seed}");
        }
    }
}

/// With a time limit the solver counts the pairs first, and without one it hopes for all of them.
#[test]
fn large_shuffled_grids_are_proved_with_or_without_a_perfect_matching() {
    for seed in seeds(12) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (side, holes) = (40 + random.below(40), [0, 0, 100, 4][random.below(4)]);
        let (len, name) = (side * side, |vertex: usize| vertex * 7919 % (side * side));
        let mut edges = Vec::new();
        for (a, step) in (0..len).flat_map(|a| [1, side, side + 1].map(|step| (a, step))) {
            let weight = [random.unit(), random.below(3) as f64 - 1.0, random.unit().powi(-6)];
            if a + step < len && (holes == 0 || random.below(holes) > 0) {
                edges.push(Edge::new(name(a), name(a + step), weight[seed as usize % 3]));
            }
        }
        let found = solve_graph_proved(&Matcher::new(), len, &edges);
        let (arena, careful) =
            (Bump::new(), Matcher::new().time_limit(std::time::Duration::from_secs(1 << 20)));
        let counted = careful.solve_graph(&Graph::new_in(&arena, len, &edges).unwrap()).unwrap();
        assert!(
            found.pairs().len() == counted.pairs().len()
                && is_close(found.weight(), counted.weight())
        );
    }
}
