//! Two sets: against brute force, an outside solver, and the checker.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::assignment::{Assignment, Sides, assign};
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::space::{Columns, Powered};
use metric_matching::{Error, Euclidean, Haversine, Matcher, Metric, Objective, Space};

use crate::conditions::{Aim, Terms};
use crate::outside::outside_weights;
use crate::support::*;

/// Solves, and checks the certificate and that every index is accounted for.
fn assign_proved(
    matcher: &Matcher<'_>,
    sides: &Sides<'_>,
    capacities: &[usize],
    columns: usize,
) -> Assignment {
    let found = matcher.clone().certify(true).assign(sides).unwrap();
    assert!(found.is_optimal(), "{} is not within {}", found.upper_bound(), found.lower_bound());
    let verified =
        matcher.verify_assignment(sides, found.pairs(), found.certificate().unwrap()).unwrap();
    assert!(verified.is_optimal() && is_close(verified.weight(), found.weight()), "{verified:?}");
    let mut partners = vec![0; capacities.len()];
    found.pairs().iter().for_each(|it| partners[it.0] += 1);
    assert!(partners.iter().zip(capacities).all(|(count, most)| count <= most));
    assert!(
        (0..partners.len()).filter(|&it| partners[it] == 0).eq(found.unmatched().iter().copied())
    );
    let mut second: Vec<usize> = found
        .pairs()
        .iter()
        .map(|it| it.1)
        .chain(found.unmatched_other().iter().copied())
        .collect();
    second.sort_unstable();
    assert!(second.into_iter().eq(0..columns));
    found
}

/// A problem, but for its costs.
#[derive(Debug)]
struct Case {
    capacities: Vec<usize>,
    columns: usize,
    terms: Terms,
}

impl Case {
    fn random(
        random: &mut Random,
        [rows, columns]: [usize; 2],
        distance: impl Fn(&mut Random) -> f64,
    ) -> Self {
        let (kind, ratio) = (random.below(4), 2 + random.below(3));
        let capacities =
            (0..rows).map(|_| [1, 1, ratio, random.below(ratio + 1)][kind].min(columns)).collect();
        let mut case =
            Self { capacities, columns, terms: Terms::random(random, rows + columns, distance) };
        case.terms.leave_out = (case.terms.leave_out / 2).min(case.most());
        case.terms.forbidden.retain(|&(a, b)| (a < rows) != (b < rows));
        case
    }

    fn most(&self) -> usize {
        self.capacities.iter().sum::<usize>().min(self.columns)
    }

    fn solve(&self, matcher: &Matcher<'_>, sides: Sides<'_>) -> Assignment {
        assign_proved(
            matcher,
            &sides.capacities(self.capacities.clone()),
            &self.capacities,
            self.columns,
        )
    }

    /// Each place of the first set, as its row.
    fn places(&self) -> Vec<usize> {
        self.capacities
            .iter()
            .enumerate()
            .flat_map(|(row, &count)| std::iter::repeat_n(row, count))
            .collect()
    }

    /// For each possible number of pairs, the least fold of their weights.
    fn brute_force(
        &self,
        weight: impl Fn(usize, usize) -> Option<f64>,
        (empty, fold): (f64, fn(f64, f64) -> f64),
    ) -> Vec<f64> {
        let mut by_set = vec![f64::INFINITY; 1 << self.columns];
        by_set[0] = empty;
        for row in self.places() {
            for (set, column) in
                (0..by_set.len()).rev().flat_map(|set| (0..self.columns).map(move |it| (set, it)))
            {
                if let Some(weight) = weight(row, column).filter(|_| set >> column & 1 == 1) {
                    by_set[set] = by_set[set].min(fold(by_set[set ^ 1 << column], weight));
                }
            }
        }
        let least = |count: u32| {
            (0..by_set.len())
                .filter(|it| it.count_ones() == count)
                .map(|it| by_set[it])
                .fold(f64::INFINITY, f64::min)
        };
        (0..).map(least).take_while(|it| *it < f64::INFINITY).collect()
    }

    /// `costs` gives all the edges between a row and a column.
    fn assert_best(&self, found: &Assignment, aim: Aim, costs: impl Fn(usize, usize) -> Vec<f64>) {
        let (sign, rows) = (if aim.maximize { -1.0 } else { 1.0 }, self.capacities.len());
        let allowed = |a: usize, b: usize| {
            costs(a, b)
                .into_iter()
                .filter(|&it| it.is_finite() && self.terms.allows(a, rows + b, it))
                .map(|it| sign * it)
                .reduce(f64::min)
        };
        let longest = self.brute_force(allowed, (f64::MIN, f64::max));
        let (most, count) =
            ((longest.len() - 1).min(self.most() - self.terms.leave_out), found.pairs().len());
        assert!(
            count == most || (count < most && aim.unpaired_cost.is_some()),
            "{count} of {most}: {aim:?} {self:?}"
        );
        let limit = if aim.objective == Objective::Bottleneck { longest[count] } else { f64::MAX };
        let within = |a, b| allowed(a, b).filter(|&it| it <= limit);
        assert!(
            found
                .pairs()
                .iter()
                .zip(found.distances())
                .all(|(&(a, b), it)| within(a, b) == Some(sign * it)),
            "{aim:?} {self:?}"
        );
        let least = self.brute_force(within, SUM);
        let forfeits =
            |count: usize| aim.unpaired_cost.unwrap_or(0.0) * 2.0 * (most - count) as f64;
        let counts = if aim.unpaired_cost.is_some() { 0 } else { most }..=most;
        let best = counts.map(|count| least[count] + forfeits(count)).fold(f64::MAX, f64::min);
        let total = sign * found.weight() + forfeits(count);
        assert!(
            (total - best).abs() <= 1e-9 * (best.abs() + found.weight().abs()),
            "{total} for {best}: {aim:?} {self:?}"
        );
    }
}

#[test]
fn sets_of_points_agree_with_brute_force() {
    for seed in seeds(4000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (rows, columns, dimension) =
            (random.below(8), 1 + random.below(8), 1 + random.below(3));
        let (points, len) = (random.points(rows + columns, dimension), rows + columns);
        let space = under_metric(&points, seed);
        let distance = |it: &mut Random| space.distance(it.below(len), it.below(len));
        let (case, aim) = (
            Case::random(&mut random, [rows, columns], distance),
            Aim::random(&mut random, distance),
        );
        let found = case.solve(&aim.of(&case.terms), Sides::of_space(&space, rows).unwrap());
        case.assert_best(&found, aim, |a, b| vec![space.distance(a, rows + b)]);
    }
}

#[test]
fn tables_and_lists_of_costs_agree_with_brute_force() {
    for seed in seeds(4000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (rows, columns, range, gaps) =
            (random.below(8), random.below(9), 1 << random.below(10), random.below(5));
        let least = [0.0, 0.0, -3.0, -1000.0][random.below(4)];
        let cost = |it: &mut Random| it.below(range) as f64 / 4.0 + least;
        let (case, aim) =
            (Case::random(&mut random, [rows, columns], cost), Aim::random(&mut random, cost));
        if seed % 2 == 0 {
            let costs: Vec<f64> = (0..rows * columns)
                .map(|_| if random.below(6) < gaps { f64::INFINITY } else { cost(&mut random) })
                .collect();
            let found =
                case.solve(&aim.of(&case.terms), Sides::of_costs(&costs, rows, columns).unwrap());
            case.assert_best(&found, aim, |a, b| vec![costs[a * columns + b]]);
        } else {
            let edge =
                |_| Edge::new(random.below(rows), rows + random.below(columns), cost(&mut random));
            let (edges, arena): (Vec<Edge>, _) =
                ((0..rows * columns / (1 + gaps)).map(edge).collect(), Bump::new());
            let graph = Graph::new_in(&arena, rows + columns, &edges).unwrap();
            let found = case.solve(&aim.of(&case.terms), Sides::of_graph(&graph, rows).unwrap());
            case.assert_best(&found, aim, |a, b| {
                edges.iter().filter(|it| it.ends() == (a, rows + b)).map(Edge::length).collect()
            });
        }
    }
}

#[test]
fn sets_agree_with_rustworkx() {
    for seed in seeds(300) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (rows, columns, dimension) =
            (5 + random.below(60), 20 + random.below(70), [1, 2, 2, 3, 8][random.below(5)]);
        let (points, len) = (random.points(rows + columns, dimension), rows + columns);
        let space = under_metric(&points, seed);
        let mut case = Case::random(&mut random, [rows, columns], |it| {
            space.distance(it.below(len), it.below(len))
        });
        case.terms.leave_out = 0;
        let (found, places) = (
            case.solve(&case.terms.matcher(), Sides::of_space(&space, rows).unwrap()),
            case.places(),
        );
        let mut edges = Vec::new();
        for (place, &a) in places.iter().enumerate() {
            let allowed = (rows..len).filter(|&b| case.terms.allows(a, b, space.distance(a, b)));
            edges.extend(
                allowed.map(|b| Edge::new(place, places.len() + b - rows, space.distance(a, b))),
            );
        }
        let (weights, error) = outside_weights(places.len() + columns, 0, &edges);
        assert_eq!(found.pairs().len(), weights.len());
        assert!(
            (found.weight() - weights.iter().sum::<f64>()).abs() <= 1e-9 * found.weight() + error
        );
    }
}

/// Sizes that reach the coarse levels and the auction. The sets may lie apart, or differ in kind.
fn large_sets(random: &mut Random) -> (Vec<Vec<f64>>, [usize; 2]) {
    let (rows, dimension) = (300 + random.below(1300), [1, 2, 2, 2, 3, 6][random.below(6)]);
    let columns = [rows, rows, rows + 7, rows / 3, 2 * rows][random.below(5)];
    let mut points = random.points(rows + columns, dimension);
    match random.below(4) {
        0 => points[rows..].iter_mut().for_each(|it| it[0] += 50.0),
        1 => drop(points.splice(rows.., random.points(columns, dimension))),
        _ => {}
    }
    (points, [rows, columns])
}

#[test]
fn large_sets_satisfy_the_checker() {
    for seed in seeds(20) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (points, lens) = large_sets(&mut random);
        let space = under_metric(&points, seed);
        let distance =
            |it: &mut Random| space.distance(it.below(lens[0]), lens[0] + it.below(lens[1]));
        let (case, aim) =
            (Case::random(&mut random, lens, distance), Aim::random(&mut random, distance));
        let matcher = if seed % 3 == 0 {
            Matcher::new()
        } else {
            Aim { maximize: seed % 20 == 1, ..aim }.of(&case.terms)
        };
        case.solve(&matcher, Sides::of_space(&space, lens[0]).unwrap());
    }
}

/// These are the sets for which an auction is held, forwards and in reverse, and for several lots.
#[test]
fn large_sets_that_nearly_fill_each_other_satisfy_the_checker() {
    for seed in seeds(4) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (rows, ratio) = (4200 + random.below(2000), [1, 1, 1, 2][seed as usize % 4]);
        let columns = rows * ratio + [0, 50, 3][seed as usize % 3];
        let mut points = random.uniform(rows + columns, 2 + seed as usize % 5 / 4);
        if seed % 7 == 2 {
            points.iter_mut().flatten().for_each(|it| *it = (*it * 150.0).round());
        }
        let matcher = match seed % 11 {
            5 => Matcher::new().caliper(points.iter().map(|it| it[0]), 0.1),
            6 => Matcher::new().max_distance(0.06),
            _ => Matcher::new(),
        };
        let metric = Powered::new(Euclidean, [1.0, 2.0][random.below(2)]).unwrap();
        let sides = Sides::of_space(&Space::new(&points, metric).unwrap(), rows).unwrap();
        assign_proved(&matcher, &sides.ratio(ratio), &vec![ratio; rows], columns);
    }
}

#[test]
fn two_lists_get_the_answer_of_a_matcher_without_options() {
    let points: Vec<_> = metric_matching::generate::uniform(300, 2, 5).collect();
    let space = Space::new(&points, Euclidean).unwrap();
    for first_len in [0, 1, 40, 150, 299, 300] {
        let (first, second) = points.split_at(first_len);
        let expected = Matcher::new().assign(&Sides::of_space(&space, first_len).unwrap()).unwrap();
        assert_eq!(assign(first, second, Euclidean).unwrap(), expected);
    }
    let invalid = |_: &f64, _: &f64| f64::NAN;
    assert!(assign(&[0.0, 1.0], &[2.0, 3.0], invalid).is_err());
}

#[test]
fn on_a_line_sorted_order_is_best() {
    let mut random = Random::new(1);
    let [mut first, mut second] = [0.0, 0.3].map(|shift| {
        (0..3000).map(|_| [(random.unit() * 500.0).round() / 500.0 + shift]).collect::<Vec<_>>()
    });
    let found = [1.0, 2.0]
        .map(|power| assign(&first, &second, Powered::new(Euclidean, power).unwrap()).unwrap());
    [&mut first, &mut second].into_iter().for_each(|it| it.sort_by(|a, b| a[0].total_cmp(&b[0])));
    for (found, power) in found.iter().zip([1, 2]) {
        assert!(is_close(
            found.weight(),
            first.iter().zip(&second).map(|(a, b)| (a[0] - b[0]).abs().powi(power)).sum()
        ));
    }
}

#[test]
fn places_on_the_globe_agree_with_their_table_of_costs() {
    let mut random = Random::new(2);
    let places: Vec<[f64; 2]> = (0..700)
        .map(|at| {
            [random.unit() * 160.0 - 80.0, random.unit() * 180.0 - f64::from(at < 350) * 170.0]
        })
        .collect();
    let costs: Vec<f64> = places[..350]
        .iter()
        .flat_map(|a| places[350..].iter().map(|b| Haversine.distance(a, b)))
        .collect();
    let sides = [
        Sides::of_space(&Space::new(&places, Haversine).unwrap(), 350),
        Sides::of_costs(&costs, 350, 350),
    ];
    let [by_index, by_table] =
        sides.map(|it| assign_proved(&Matcher::new(), &it.unwrap(), &[1; 350], 350).weight());
    assert!(is_close(by_index, by_table));
}

#[test]
fn vast_capacities_give_each_item_its_nearest() {
    let points = Random::new(3).uniform(5000, 2);
    let space = Space::new(&points, Euclidean).unwrap();
    let found = assign_proved(
        &Matcher::new(),
        &Sides::of_space(&space, 9).unwrap().ratio(usize::MAX),
        &[5000; 9],
        4991,
    );
    let nearest = |b: usize| (0..9).map(|a| space.distance(a, b)).fold(f64::MAX, f64::min);
    assert!(is_close(found.weight(), (9..5000).map(nearest).sum()));
}

#[test]
fn the_pairs_of_two_sets_do_not_depend_on_the_threads() {
    for seed in 0..4 {
        let (points, [rows, _]) = large_sets(&mut Random::new(seed));
        let solve = || assign(&points[..rows], &points[rows..], Euclidean).unwrap();
        let [one, three] = [1, 3].map(|count| {
            rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(solve)
        });
        assert_eq!(one, three);
    }
}

#[test]
fn a_stopped_assignment_is_complete_and_its_bound_holds() {
    let points = Random::new(4).uniform(3000, 2);
    let sides = Sides::of_space(&Space::new(&points, Euclidean).unwrap(), 1500).unwrap();
    for plain in [
        Matcher::new(),
        Matcher::new().max_distance(0.04),
        Matcher::new().leave_out(99),
        Matcher::new().objective(Objective::Bottleneck),
    ] {
        let best = plain.assign(&sides).unwrap();
        for looks in [0, 3, 12, 40, 90, usize::MAX] {
            let count = AtomicUsize::new(0);
            let matcher =
                plain.clone().certify(true).gap(if looks == usize::MAX { 0.05 } else { 0.0 });
            let found = matcher
                .cancel_when(|| count.fetch_add(1, Relaxed) >= looks)
                .assign(&sides)
                .unwrap();
            let verified = plain
                .verify_assignment(&sides, found.pairs(), found.certificate().unwrap())
                .unwrap();
            assert_eq!(
                (found.pairs().len(), found.is_optimal()),
                (best.pairs().len(), verified.is_optimal())
            );
            assert!(
                found.lower_bound() <= best.upper_bound()
                    && verified.lower_bound() >= found.lower_bound() * (1.0 - 1e-8)
            );
            assert!(looks < usize::MAX || found.upper_bound() <= 1.05 * best.upper_bound());
        }
    }
}

#[test]
fn the_checker_is_not_fooled_by_other_pairs_costs_or_conditions() {
    let mut points = Random::new(5).uniform(1000, 2);
    points[500..].iter_mut().for_each(|it| it[0] += 3.0);
    let sides = |points| Sides::of_space(&Space::new(points, Euclidean).unwrap(), 500).unwrap();
    let found = Matcher::new().certify(true).assign(&sides(&points)).unwrap();
    let check = |matcher: Matcher<'_>, points, pairs: &[_]| {
        matcher.verify_assignment(&sides(points), pairs, found.certificate().unwrap())
    };
    let mut pairs = found.pairs().to_vec();
    assert!(!check(Matcher::new(), &points, &pairs[1..]).unwrap().is_optimal());
    (pairs[0].1, pairs[1].1) = (pairs[1].1, pairs[0].1);
    assert!(!check(Matcher::new(), &points, &pairs).unwrap().is_optimal());
    let is_refused = |outcome| matches!(outcome, Err(Error::InvalidCertificate(_)));
    for wrong in [(0, pairs[2].1), (2, pairs[0].1), (0, 500)] {
        assert!(is_refused(check(Matcher::new(), &points, &[wrong, pairs[2]])));
    }
    assert!(is_refused(check(Matcher::new().max_distance(3.0), &points, found.pairs())));
    // Any one point that comes a little closer must be noticed, wherever it is in the checker's tree.
    let moved: Vec<_> = (500..1000)
        .step_by(9)
        .map(|at| {
            let mut moved = points.clone();
            moved[at][0] -= 1e-6;
            moved
        })
        .collect();
    assert!(moved.iter().all(|it| is_refused(check(Matcher::new(), it, found.pairs()))));

    let narrow = Matcher::new().max_distance(2.3);
    let few = narrow.clone().certify(true).assign(&sides(&points)).unwrap();
    assert!(is_refused(narrow.max_distance(2.4).verify_assignment(
        &sides(&points),
        few.pairs(),
        few.certificate().unwrap()
    )));
}

#[test]
fn pooled_mahalanobis_ignores_the_gap_between_the_sets() {
    // The variance within the sets is (2 + 8) / (6 − 2).
    let rows = [[0.0], [1.0], [2.0], [10.0], [12.0], [14.0]];
    let metric = Columns::new().fit_pooled_mahalanobis(&rows, (0..6).map(|it| it < 3)).unwrap();
    assert!(is_close(metric.distance(&rows[0], &rows[3]), 10.0 / 2.5f64.sqrt()));
}

#[test]
fn bad_sides_are_refused() {
    assert!(matches!(
        Sides::of_costs(&[1.0, f64::NAN], 1, 2),
        Err(Error::InvalidCoordinate { row: 0, column: 1, .. })
    ));
    assert!(matches!(
        Sides::of_costs(&[1.0], 1, 2),
        Err(Error::InvalidParameter { name: "costs", .. })
    ));
    let sides = Sides::of_costs(&[1.0, 2.0], 1, 2).unwrap();
    assert!(matches!(
        Matcher::new().assign(&sides.clone().capacities([1, 1])),
        Err(Error::InvalidParameter { name: "capacities", .. })
    ));
    assert!(matches!(
        Matcher::new().leave_out(2).assign(&sides),
        Err(Error::InvalidParameter { name: "leave_out", .. })
    ));
    assert!(matches!(
        assign(&[0], &[1], |_: &i32, _: &i32| f64::NAN),
        Err(Error::InvalidDistance { .. })
    ));
}

#[test]
fn a_forbidden_row_and_column_are_not_passed_over() {
    let sides = Sides::of_costs(&[1.0, 2.0, 3.0, 4.0, 1.0, 6.0], 2, 3).unwrap();
    let error = Matcher::new().forbid([(0, 0)]).assign(&sides).unwrap_err();
    assert!(error.to_string().contains("the second is numbered from 2"), "{error}");
    assert_eq!(Matcher::new().forbid([(0, 2)]).assign(&sides).unwrap().pairs(), [(0, 2), (1, 1)]);
}
