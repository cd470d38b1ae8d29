//! A user's own oracles and solver. Wrong ones never give a false proof.

use metric_matching::approx::{self, Algorithm, NodeReduction};
use metric_matching::exact::Blossom;
use metric_matching::graph::{Bump, Edge, Graph, Pair};
use metric_matching::oracle::{Exhaustive, NeighborLists};
use metric_matching::space::ByRef;
use metric_matching::*;

use crate::plug_ins::{Claiming, algorithms, assert_same, assert_true_claims, optima, proved};
use crate::support::{Random, seeds};

/// Each of the three parts, right or wrong in one of several ways.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Right,
    /// It sees only some of the pairs.
    HalfBlind,
    /// It reports lengths that are not those of its pairs.
    Mismeasured,
    /// It takes whatever comes first, and repeats itself.
    Careless,
}

impl Part {
    fn view<'s>(self, space: &'s Space<'_>) -> Space<'s> {
        let distance = move |a: usize, b: usize| match self {
            Self::Right => space.distance(a, b),
            Self::HalfBlind => {
                space.distance(a, b) + if (a + b).is_multiple_of(3) { 1e9 } else { 0.0 }
            }
            Self::Mismeasured => 1e3 * space.distance(a, b),
            Self::Careless => (b - a) as f64,
        };
        Space::from_fn(space.len(), false, distance).unwrap()
    }
}

impl NearestNeighborOracle for Part {
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let lists = Exhaustive.nearest_neighbors(&self.view(space), k)?;
        match self {
            Self::Careless => NeighborLists::from_fn(space, k, |it| {
                lists.of(it).take(2).map(|it| it.index).cycle()
            }),
            _ => Ok(lists),
        }
    }
}

impl SpanningForestOracle for Part {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        Exhaustive.spanning_tree(&self.view(space))
    }
}

impl ExactSolver for Part {
    fn solve(&self, space: &Space<'_>) -> Result<Vec<Pair>> {
        Blossom.solve(&self.view(space))
    }

    fn solve_graph(&self, graph: &Graph<'_>) -> Result<Vec<Pair>> {
        let is_right = matches!(self, Self::Right | Self::Mismeasured);
        let seen = |it: &Edge| {
            Edge::new(it.ends().0, it.ends().1, if is_right { it.length() } else { 1.0 })
        };
        let edges: Vec<Edge> = graph.edge_list().iter().map(seen).collect();
        Blossom.solve_graph(&Graph::new_in(&Bump::new(), graph.vertex_count(), &edges)?)
    }
}

#[test]
fn wrong_parts_never_give_a_false_bound_and_right_ones_keep_their_factor() {
    let mut lost_factors = 0;
    for seed in seeds(120) {
        let mut random = Random::new(seed);
        let (len, dimension) = (2 + random.below(70), 1 + random.below(3));
        let points = random.points(len, dimension);
        let space = Space::new(&points, Euclidean).unwrap();
        let expected = optima(len, |a, b| space.distance(a, b));
        let parts @ [neighbors, forest, solver] = [(); 3].map(|()| {
            [Part::Right, Part::HalfBlind, Part::Mismeasured, Part::Careless][random.below(4)]
        });
        let are_right = parts.iter().all(|it| matches!(it, Part::Right | Part::Mismeasured));
        for algorithm in algorithms().into_iter().chain([Algorithm::Exact]) {
            let matcher = Matcher::new().algorithm(algorithm).polish(seed % 2 == 0);
            let matcher = matcher.neighbors(neighbors).forest(forest).exact(solver);
            let reported =
                |it: &exact::Progress| assert!(it.lower_bound <= expected[0] * (1.0 + 1e-9));
            let found = matcher.on_progress(reported).solve_space(&space).unwrap();
            assert_true_claims(&found, expected[0], seed);
            assert!(
                found.guarantee().is_some() || !are_right,
                "{seed}: {algorithm:?} lost its factor"
            );
            lost_factors += usize::from(found.guarantee().is_none());
        }
        for bound in
            [approx::nearest_neighbor_bound(&space, neighbors), approx::moat_bound(&space, forest)]
        {
            assert!(bound.unwrap() <= expected[0] * (1.0 + 1e-9));
        }
        let closure = Space::new(&points, Claiming::default()).unwrap();
        assert_same(
            proved(&Matcher::new().neighbors(neighbors), [&space, &closure][seed as usize % 2]),
            expected,
            seed,
        );
    }
    assert!(lost_factors > 0);
}

#[test]
fn a_part_that_says_it_is_exact_is_not_checked() {
    struct Declared(bool);
    impl NearestNeighborOracle for Declared {
        fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
            oracle::Auto.nearest_neighbors(space, k)
        }

        fn is_exact(&self) -> bool {
            self.0
        }
    }
    let points = Random::new(1).uniform(2000, 3);
    let [checked, trusted] = [false, true].map(|is_exact| {
        let (metric, matcher) =
            (Claiming::default(), Matcher::new().algorithm(NodeReduction::new()));
        let found =
            matcher.neighbors(Box::new(Declared(is_exact))).solve(&points, ByRef(&metric)).unwrap();
        (found, metric.calls.into_inner())
    });
    assert!(checked.0 == trusted.0 && checked.0.guarantee().is_some());
    assert!(3 * trusted.1 < 2 * checked.1);
}
