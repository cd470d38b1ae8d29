//! Pairs that a caller gives the exact solver to start from, and results in a caller's own terms.

use std::time::Duration;

use metric_matching::approx::Algorithm;
use metric_matching::assignment::Sides;
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::{Error, Euclidean, Matcher, Objective, Space};
use petgraph::visit::EdgeRef;

use crate::support::{Random, is_close, seeds, solve_proved, under_metric};

#[test]
fn any_pairs_keep_the_optimum_under_any_condition() {
    for seed in seeds(300) {
        let mut random = Random::new(seed);
        let (len, dimension) = (4 + random.below(80), 1 + random.below(3));
        let points = random.points(len, dimension);
        let space = under_metric(&points, seed);
        let labels: Vec<usize> = (0..len).map(|_| random.below(2 + seed as usize % 2)).collect();
        let reach = space.distance(0, 1);
        let matcher = match random.below(9) {
            0 => Matcher::new().groups(labels),
            1 => Matcher::new().apart(labels),
            2 => Matcher::new().max_distance(reach),
            3 => Matcher::new().maximize(true).max_distance(reach),
            4 => Matcher::new().unpaired_cost(reach / 4.0),
            5 => Matcher::new().leave_out(2),
            6 => Matcher::new().objective(Objective::Bottleneck),
            7 => Matcher::new().forbid((0..len / 2).map(|it| (it, len - 1 - it))),
            _ => Matcher::new(),
        };
        // A limit that is never reached makes the solver keep a matching in hand.
        let matcher =
            if seed % 3 == 0 { matcher.time_limit(Duration::from_secs(9999)) } else { matcher };
        let count = random.below(6 * len);
        let pairs: Vec<_> =
            (0..count).map(|_| (random.below(len / 2), len / 2 + random.below(len / 2))).collect();
        let started = matcher.clone().start_from(pairs);

        let [found, expected] = [&started, &matcher].map(|it| solve_proved(it, &space));
        let is_tie = found.pairs().len() != expected.pairs().len()
            && format!("{matcher:?}").contains("cost: Some");
        assert!(is_tie || is_close(found.weight(), expected.weight()), "{seed}");
        let sides = Sides::of_space(&space, len / 2).unwrap().ratio(1 + seed as usize % 2);
        let [found, expected] = [&started, &matcher].map(|it| it.assign(&sides).unwrap());
        let is_tie = found.pairs().len() != expected.pairs().len()
            && format!("{matcher:?}").contains("cost: Some");
        assert!(
            found.is_optimal() && (is_tie || is_close(found.weight(), expected.weight())),
            "{seed}"
        );
    }
}

#[test]
fn a_run_that_stops_at_once_is_no_worse_than_its_start() {
    let points = Random::new(1).uniform(3000, 2);
    let space = Space::new(&points, Euclidean).unwrap();
    let (hurried, sides) =
        (Matcher::new().time_limit(Duration::ZERO), Sides::of_space(&space, 1500).unwrap());

    let best = Matcher::new().solve_space(&space).unwrap();
    let started = hurried.clone().start_from(best.pairs().iter().copied());
    assert!(is_close(started.solve_space(&space).unwrap().weight(), best.weight()));
    assert!(hurried.solve_space(&space).unwrap().weight() > 1.01 * best.weight());

    let best = Matcher::new().assign(&sides).unwrap();
    let started = hurried.clone().start_from(best.pairs().iter().map(|&(a, b)| (a, 1500 + b)));
    assert!(is_close(started.assign(&sides).unwrap().weight(), best.weight()));
    assert!(hurried.assign(&sides).unwrap().weight() > 1.01 * best.weight());
}

#[test]
fn a_start_that_cannot_be_used_is_refused() {
    let (points, arena) = ([[0.0], [1.0], [2.0], [3.0]], Bump::new());
    let (space, from) =
        (Space::new(&points, Euclidean).unwrap(), |pair| Matcher::new().start_from([pair]));
    let graph = Graph::new_in(&arena, 2, &[Edge::new(0, 1, 1.0)]).unwrap();
    for error in [
        from((0, 4)).solve_space(&space).unwrap_err(),
        from((1, 1)).solve_space(&space).unwrap_err(),
        from((0, 1)).assign(&Sides::of_space(&space, 2).unwrap()).unwrap_err(),
    ] {
        assert!(matches!(error, Error::InvalidParameter { name: "start_from", .. }), "{error}");
    }
    for error in [
        from((0, 1)).solve_graph(&graph).unwrap_err(),
        from((0, 1)).assign(&Sides::of_costs(&[1.0], 1, 1).unwrap()).unwrap_err(),
        from((0, 1)).algorithm(Algorithm::EvenForest).solve_space(&space).unwrap_err(),
    ] {
        assert!(matches!(error, Error::Unsupported(_)), "{error}");
    }
}

#[test]
fn petgraph_ids_come_back_for_parallel_and_directed_edges() {
    let mut gains =
        petgraph::graph::DiGraph::<(), f64>::from_edges([(1, 0, 2.0), (0, 1, 5.0), (3, 2, 1.0)]);
    let (alone, arena) = (gains.add_node(()), Bump::new());
    let graph = Graph::from_petgraph(&arena, &gains, |it| *it.weight()).unwrap();
    for (maximize, expected) in [(false, [0, 2]), (true, [1, 2])] {
        let found = Matcher::new().maximize(maximize).solve_graph(&graph).unwrap();
        let ids = found.edges_in(&gains, |it| *it.weight()).into_iter().map(|it| it.id().index());
        assert!(ids.eq(expected));
        assert_eq!(found.unmatched_in(&gains), [alone]);
    }
}
