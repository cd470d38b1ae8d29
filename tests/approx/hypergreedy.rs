//! Hypergreedy against the paper's definition, computed from a table of all shortest paths.

use metric_matching::approx::hypergreedy::Form;
use metric_matching::approx::{Algorithm, Hypergreedy, Toolkit};
use metric_matching::graph::Pair;
use metric_matching::oracle::spanner::Spanner;
use metric_matching::space::DistanceMatrix;
use metric_matching::testkit::check_matching;
use metric_matching::{Error, Euclidean, Manhattan, Space, generate};

use crate::instances::{assert_close, for_each_space, points, solve};

fn all_pairs(len: usize) -> impl Iterator<Item = Pair> {
    (0..len).flat_map(|b| (0..b).map(move |a| (a, b)))
}

/// The optimum of the odd components of the nearest-neighbour graph, by Floyd and Warshall.
fn last_stage_by_table(space: &Space<'_>, edges: impl Iterator<Item = Pair>) -> f64 {
    use metric_matching::approx::node_reduction::nearest_neighbor_graph;
    let nearest = nearest_neighbor_graph(space, metric_matching::oracle::Exhaustive).unwrap();
    let components = metric_matching::graph::Components::new(space.len(), &nearest);
    let count = components.count();
    let mut table = vec![vec![f64::INFINITY; count]; count];
    for (a, b) in edges {
        let (from, to) = (components.of(a), components.of(b));
        table[from][to] = table[from][to].min(space.distance(a, b));
        table[to][from] = table[from][to];
    }
    for via in 0..count {
        for (a, b) in all_pairs(count) {
            table[a][b] = table[a][b].min(table[a][via] + table[via][b]);
            table[b][a] = table[a][b];
        }
    }
    let odd: Vec<usize> = (0..count).filter(|&it| components.is_odd(it)).collect();
    let matrix = DistanceMatrix::from_fn(odd.len(), |a, b| table[odd[a]][odd[b]]).unwrap();
    solve(&Space::from_matrix(&matrix), Algorithm::Exact).weight()
}

#[test]
fn the_last_stage_is_the_optimum_of_the_odd_hypervertices() {
    for seed in 0..20 {
        let points: Vec<_> = generate::uniform(120, 2, seed).collect();
        let space = Space::new(&points, Euclidean).unwrap();
        let last_stage =
            |form| solve(&space, Hypergreedy::new().levels(1).form(form)).levels()[1].weight;
        assert_close(last_stage(Form::Complete), last_stage_by_table(&space, all_pairs(120)));
        let delaunay = Spanner::delaunay(&space).unwrap();
        let edges = delaunay.edges().iter().map(|it| it.ends());
        assert_close(last_stage(Form::Delaunay), last_stage_by_table(&space, edges));
    }
}

#[test]
fn the_index_finds_the_paths_of_the_complete_graph() {
    for seed in 0..36 {
        // Tight clusters and sparse outskirts need edges far beyond the nearest neighbours.
        let points = points(300, 2 + seed as usize % 4, 6 * seed + [0, 3, 5][seed as usize % 3]);
        let by_coordinates = Space::new(&points, Euclidean).unwrap();
        let opaque =
            |a: &Vec<f64>, b: &Vec<f64>| metric_matching::Metric::distance(&Euclidean, a, b);
        let complete = Spanner::new(&by_coordinates, all_pairs(300), 1.0).unwrap();
        let listed =
            Hypergreedy::new().on_spanner(&by_coordinates, complete, &Toolkit::new()).unwrap();
        for space in [by_coordinates.clone(), Space::new(&points, opaque).unwrap()] {
            let searched = solve(&space, Hypergreedy::new().form(Form::Complete));
            assert_eq!(searched.levels().len(), listed.levels().len());
            for (found, expected) in searched.levels().iter().zip(listed.levels()) {
                assert_eq!(found.size, expected.size);
                assert_close(found.weight, expected.weight);
            }
        }
    }
}

#[test]
fn any_spanner_gives_its_stretch_times_the_factor() {
    for_each_space(&[2, 10, 50], |space| {
        let spanner = Spanner::from_boxes(space, 2.0, u64::MAX)?;
        let found = Hypergreedy::new().levels(1).on_spanner(space, spanner, &Toolkit::new())?;
        assert_eq!(found.guarantee(), Some(9.0));
        check_matching(space, found.pairs(), 9.0)
    });
}

#[test]
fn the_factor_is_that_of_the_form_that_ran() {
    let (points, two_levels) = (points(600, 2, 0), Hypergreedy::new().levels(2));
    let (plane, blocks) =
        (Space::new(&points, Euclidean).unwrap(), Space::new(&points, Manhattan).unwrap());
    assert_eq!(solve(&plane, two_levels).guarantee(), Some(2.42 * 5.0));
    assert_eq!(solve(&blocks, two_levels).guarantee(), Some(5.0));
    let matcher = metric_matching::Matcher::new().algorithm(two_levels.form(Form::Delaunay));
    assert!(matches!(matcher.solve_space(&blocks), Err(Error::Unsupported(_))));
}

#[test]
fn a_large_last_stage_outside_the_plane_is_proved_by_the_lower_bound() {
    let points = points(10_002, 3, 0);
    let matching = solve(&Space::new(&points, Euclidean).unwrap(), Hypergreedy::new().levels(2));
    assert!(matching.levels()[2].size > 2 && matching.levels()[2].weight < matching.lower_bound());
    assert_eq!(matching.guarantee(), Some(5.0));
}

#[test]
fn a_spanner_of_another_space_is_refused() {
    let points = points(10, 2, 0);
    let space = Space::new(&points, Euclidean).unwrap();
    let spanner = Spanner::delaunay(&space.subset(0..8)).unwrap();
    let outcome = Hypergreedy::new().on_spanner(&space, spanner, &Toolkit::new());
    assert!(matches!(outcome, Err(Error::InvalidParameter { name: "spanner", .. })));
}
