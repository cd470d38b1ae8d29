//! Minimum ratios, reuse, full matchings and their conditions: against brute force, and the checker.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use metric_matching::assignment::{Assignment, Sides};
use metric_matching::graph::{Bump, Edge, Graph, Pair};
use metric_matching::{Error, Euclidean, Matcher, Objective, Space};

use crate::conditions::Terms;
use crate::support::*;

const ANY: usize = usize::MAX;

#[derive(Debug)]
struct Design {
    lens: [usize; 2],
    /// Of the first set's items, and then of the second's.
    capacities: Vec<usize>,
    min_ratio: usize,
    most_pairs: Option<usize>,
    is_full: bool,
    maximize: bool,
    /// By item, for each empty place.
    costs: Option<Vec<f64>>,
    during: Option<(Vec<f64>, Vec<Range<f64>>)>,
    terms: Terms,
}

/// The count of the first aim, the number of pairs where that is an aim, and the total.
type Rank = (usize, usize, f64);

impl Design {
    fn random(
        random: &mut Random,
        lens @ [rows, columns]: [usize; 2],
        distance: impl Fn(&mut Random) -> f64,
    ) -> Self {
        let is_full = random.below(3) == 0;
        let ratio =
            if is_full { [ANY, ANY, 1, 2, 3][random.below(5)] } else { 1 + random.below(4) };
        let reuse = [if is_full { ANY } else { 1 }, 1, 2, 3, ANY][random.below(5)];
        let is_own = random.below(5) == 0;
        let mut capacities: Vec<usize> =
            (0..rows).map(|_| if is_own { random.below(4) } else { ratio }).collect();
        capacities.resize(rows + columns, reuse);
        let is_priced = !is_full && random.below(3) == 0;
        let (scale, is_alike) = ([0.25, 0.5, 1.0, 1e9][random.below(4)], random.below(3) == 0);
        let common = distance(random).abs();
        let mut cost = |item: usize| match capacities[item] {
            ANY => 0.0,
            _ => scale * if is_alike { common } else { distance(random).abs() },
        };
        let costs = is_priced.then(|| (0..rows + columns).map(&mut cost).collect());
        let min_ratio = if is_full { 0 } else { random.below(ratio + 1) };
        let may_limit = !(is_full || is_priced && min_ratio > 0);
        let mut terms = Terms::random(random, rows + columns, &distance);
        terms.forbidden.retain(|&(a, b)| (a < rows) != (b < rows));
        let period = |it: &mut Random| {
            let start = it.below(4) as f64;
            start..start + [0.0, 1.0, 3.0, 5.0, f64::INFINITY][it.below(5)]
        };
        let mut design = Self {
            lens,
            capacities,
            min_ratio,
            most_pairs: (may_limit && random.below(3) == 0)
                .then(|| random.below(rows + columns + 1)),
            is_full,
            maximize: !is_full && random.below(4) == 0,
            costs,
            during: (random.below(4) == 0).then(|| {
                (
                    (0..rows).map(|_| random.below(6) as f64).collect(),
                    (0..columns).map(|_| period(random)).collect(),
                )
            }),
            terms,
        };
        design.terms.leave_out =
            if may_limit { (design.terms.leave_out / 3).min(design.possible()) } else { 0 };
        design
    }

    fn places(&self, item: usize) -> usize {
        self.capacities[item].min(if item < self.lens[0] {
            self.lens[1]
        } else {
            self.lens[0].max(1)
        })
    }

    fn possible(&self) -> usize {
        let sum = |items: Range<usize>| items.map(|it| self.places(it)).sum::<usize>();
        sum(0..self.lens[0]).min(sum(self.lens[0]..self.capacities.len()))
    }

    fn matcher(&self) -> Matcher<'static> {
        let mut matcher = self.terms.matcher().maximize(self.maximize).certify(true);
        if let Some((moments, periods)) = self.during.clone() {
            matcher = matcher.during(moments, periods);
        }
        match &self.costs {
            Some(costs) if costs.iter().all(|it| *it == costs[0]) => {
                matcher.unpaired_cost(costs[0])
            }
            Some(costs) => matcher.unpaired_costs(costs.clone()),
            None => matcher,
        }
    }

    fn of<'a>(&self, sides: Sides<'a>) -> Sides<'a> {
        let (first, second) = self.capacities.split_at(self.lens[0]);
        let sides = sides.capacities(first.to_vec()).reuse(second[0]).min_ratio(self.min_ratio);
        let sides = self.most_pairs.into_iter().fold(sides, Sides::pairs);
        if self.is_full { sides.full() } else { sides }
    }

    /// Solves, and checks the certificate.
    fn solve(&self, sides: Sides<'_>) -> Assignment {
        let (matcher, sides) = (self.matcher(), self.of(sides));
        let found = matcher.assign(&sides).unwrap();
        let verified =
            matcher.verify_assignment(&sides, found.pairs(), found.certificate().unwrap());
        assert!(found.is_optimal(), "{} is not {}", found.lower_bound(), found.upper_bound());
        assert!(verified.as_ref().unwrap().is_optimal(), "{verified:?} for {self:?}");
        found
    }

    /// The best weight among these costs of a pair, if one is allowed.
    fn weight(&self, (a, b): Pair, costs: Vec<f64>) -> Option<f64> {
        let is_at_risk =
            self.during.iter().all(|(moments, periods)| periods[b].contains(&moments[a]));
        let allowed = costs
            .into_iter()
            .filter(|&it| it.is_finite() && self.terms.allows(a, self.lens[0] + b, it));
        allowed
            .filter(|_| is_at_risk)
            .map(|it| if self.maximize { -it } else { it })
            .reduce(f64::min)
    }

    /// Nothing, if the pairs are no such design. The terms of the total come second.
    fn rank(&self, pairs: &[(Pair, f64)]) -> Option<(Rank, Vec<f64>)> {
        let (rows, mut partners) = (self.lens[0], vec![0; self.capacities.len()]);
        pairs.iter().flat_map(|&((a, b), _)| [a, rows + b]).for_each(|item| partners[item] += 1);
        let limit = self.most_pairs.unwrap_or(ANY).min(self.possible() - self.terms.leave_out);
        let is_star = |&((a, b), _): &(Pair, f64)| partners[a].min(partners[rows + b]) == 1;
        let fits = partners.iter().zip(&self.capacities).all(|(count, most)| count <= most);
        (fits && pairs.len() <= limit && (!self.is_full || pairs.iter().all(is_star)))
            .then_some(())?;
        let first = match self.is_full {
            true => partners.iter().filter(|&&it| it > 0).count(),
            false => partners[..rows].iter().map(|&it| it.min(self.min_ratio)).sum(),
        };
        let mut terms: Vec<f64> = pairs.iter().map(|it| it.1).collect();
        for (item, cost) in self.costs.iter().flatten().enumerate() {
            terms.extend(std::iter::repeat_n(cost, self.places(item) - partners[item]));
        }
        let count = if self.is_full || self.costs.is_some() { 0 } else { pairs.len() };
        Some(((first, count, terms.iter().sum()), terms))
    }

    /// Tries every set of pairs. None may be better, and the checker may call no worse one optimal.
    fn assert_best(&self, sides: Sides<'_>, costs: impl Fn(Pair) -> Vec<f64>) {
        let (found, [rows, columns]) = (self.solve(sides.clone()), self.lens);
        let weighed = |pair: Pair| Some((pair, self.weight(pair, costs(pair))?));
        let allowed: Vec<_> =
            (0..rows * columns).filter_map(|at| weighed((at / columns, at % columns))).collect();
        let own: Vec<_> =
            found.pairs().iter().map(|&pair| weighed(pair).expect("it is allowed")).collect();
        assert!(found.pairs().is_sorted_by(|a, b| a < b));
        let ((best, terms), sides) =
            (self.rank(&own).expect("it is such a design"), self.of(sides));
        let size: f64 = terms.iter().map(|it| it.abs().min(1e6)).sum();
        for set in 0..1_usize << allowed.len() {
            let pairs: Vec<_> =
                (0..allowed.len()).filter(|at| set >> at & 1 == 1).map(|at| allowed[at]).collect();
            let rank = self.rank(&pairs);
            let is_worse = rank.as_ref().is_none_or(|((first, count, _), others)| {
                assert!((*first, *count) <= (best.0, best.1), "{pairs:?} beat {own:?}: {self:?}");
                let excess = difference(others, &terms);
                assert!(
                    (*first, *count) < (best.0, best.1) || excess >= -1e-9 * size,
                    "{pairs:?} beat {own:?}: {self:?}"
                );
                (*first, *count) < (best.0, best.1) || excess > 1e-5 * size
            });
            if is_worse && set % 61 < 2 {
                let pairs: Vec<Pair> = pairs.iter().map(|it| it.0).collect();
                let verified =
                    self.matcher().verify_assignment(&sides, &pairs, found.certificate().unwrap());
                assert!(
                    verified.as_ref().is_err_and(|_| true)
                        || (rank.is_some() && !verified.unwrap().is_optimal()),
                    "{pairs:?}: {self:?}"
                );
            }
        }
    }
}

/// One sum less another. Equal terms cancel first, so that huge ones hide nothing.
fn difference(these: &[f64], those: &[f64]) -> f64 {
    let mut terms: Vec<f64> = these.iter().copied().chain(those.iter().map(|it| -it)).collect();
    terms.sort_by(|a, b| b.abs().total_cmp(&a.abs()));
    let net = |run: &[f64]| run[0].abs() * run.iter().map(|it| it.signum()).sum::<f64>();
    terms.chunk_by(|a, b| a.abs() == b.abs()).map(net).sum()
}

fn small_lens(random: &mut Random) -> [usize; 2] {
    [[1, 3], [2, 2], [2, 5], [3, 3], [3, 4], [4, 3], [5, 2]][random.below(7)]
}

#[test]
fn designs_on_points_agree_with_brute_force() {
    for seed in seeds(2500) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (lens, dimension) = (small_lens(&mut random), 1 + random.below(2));
        let points = random.points(lens[0] + lens[1], dimension);
        let space = under_metric(&points, seed);
        let distance = |(a, b): Pair| space.distance(a, lens[0] + b);
        let design = Design::random(&mut random, lens, |it| {
            distance((it.below(lens[0]), it.below(lens[1])))
        });
        design.assert_best(Sides::of_space(&space, lens[0]).unwrap(), |pair| vec![distance(pair)]);
    }
}

#[test]
fn designs_on_costs_in_tiers_agree_with_brute_force() {
    for seed in seeds(2500) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (lens @ [rows, columns], huge) =
            (small_lens(&mut random), [1.0, 1.0, 1e12, 1e40][random.below(4)]);
        let (range, step) = (1 << random.below(8), [0.25, 0.1][random.below(2)]);
        let cost = |it: &mut Random| it.below(range) as f64 * step;
        let design = Design::random(&mut random, lens, cost);
        let shift = if design.is_full || random.below(2) == 0 { 0.0 } else { cost(&mut random) };
        let tiered = |it: &mut Random| if it.below(4) == 0 { huge } else { cost(it) - shift };
        if seed % 2 == 0 {
            let gapped = |_| if random.below(6) == 0 { f64::INFINITY } else { tiered(&mut random) };
            let costs: Vec<f64> = (0..rows * columns).map(gapped).collect();
            design.assert_best(Sides::of_costs(&costs, rows, columns).unwrap(), |(a, b)| {
                vec![costs[a * columns + b]]
            });
        } else {
            let edge = |_| {
                Edge::new(random.below(rows), rows + random.below(columns), tiered(&mut random))
            };
            let (arena, edges) = (Bump::new(), (0..rows * columns).map(edge).collect::<Vec<_>>());
            let graph = Graph::new_in(&arena, rows + columns, &edges).unwrap();
            design.assert_best(Sides::of_graph(&graph, rows).unwrap(), |(a, b)| {
                edges.iter().filter(|it| it.ends() == (a, rows + b)).map(Edge::length).collect()
            });
        }
    }
}

/// Large enough for coarser levels, copies and rounds of pricing. The checker is the reference.
#[test]
fn large_designs_are_proved_under_any_conditions() {
    for seed in seeds(150) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (lens, dimension) =
            ([20 + random.below(200), 20 + random.below(400)], 1 + random.below(3));
        let points = random.points(lens[0] + lens[1], dimension);
        let space = under_metric(&points, seed);
        let distance =
            |it: &mut Random| space.distance(it.below(lens[0]), lens[0] + it.below(lens[1]));
        Design::random(&mut random, lens, distance)
            .solve(Sides::of_space(&space, lens[0]).unwrap());
    }
}

/// A table of the same distances goes through the general search, and a line does not.
#[test]
fn scores_with_poor_overlap_agree_with_their_table() {
    for seed in seeds(200) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let ([rows, columns], steps) =
            ([5 + random.below(60), 5 + random.below(150)], [20.0, 1e6][random.below(2)]);
        let mut score = |item: usize| {
            [(steps * random.unit().powf(if item < rows { 0.5 } else { 2.0 })).round() / steps]
        };
        let scores: Vec<[f64; 1]> = (0..rows + columns).map(&mut score).collect();
        let table: Vec<f64> = (0..rows * columns)
            .map(|at| (scores[at / columns][0] - scores[rows + at % columns][0]).abs())
            .collect();
        let (space, ratio, kind) =
            (Space::new(&scores, Euclidean).unwrap(), 2 + random.below(3), random.below(4));
        let mut matcher = Matcher::new().certify(true);
        if random.below(3) > 0 {
            matcher = matcher.caliper(scores.iter().map(|it| it[0]), 0.3 * random.unit());
        }
        let [on_line, by_table] =
            [Sides::of_space(&space, rows), Sides::of_costs(&table, rows, columns)].map(|sides| {
                let sides = match (kind, sides.unwrap()) {
                    (0, sides) => sides.full(),
                    (1, sides) => sides.full().ratio(ratio).reuse(2),
                    (depth, sides) => sides.ratio(ratio).min_ratio(depth - 1),
                };
                let found = matcher.assign(&sides).unwrap();
                assert!(
                    matcher
                        .verify_assignment(&sides, found.pairs(), found.certificate().unwrap())
                        .unwrap()
                        .is_optimal()
                );
                assert!(found.is_optimal());
                found.weight()
            });
        assert!(is_close(on_line, by_table), "{on_line} is not {by_table}");
    }
}

#[test]
fn a_design_that_is_stopped_is_valid_and_its_bound_is_true() {
    for seed in seeds(300) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let lens = [10 + random.below(60), 10 + random.below(120)];
        let points = random.uniform(lens[0] + lens[1], 2);
        let space = Space::new(&points, Euclidean).unwrap();
        let design = Design::random(&mut random, lens, Random::unit);
        let sides = design.of(Sides::of_space(&space, lens[0]).unwrap());
        let (looks, patience) = (AtomicUsize::new(0), 1 << random.below(9));
        let hurried = match seed % 3 {
            0 => design.matcher().gap(0.2),
            _ => design.matcher().cancel_when(|| looks.fetch_add(1, Relaxed) >= patience),
        };
        let found = hurried.assign(&sides).unwrap();
        let verified = design
            .matcher()
            .verify_assignment(&sides, found.pairs(), found.certificate().unwrap())
            .unwrap();
        assert!(verified.is_optimal() || !found.is_optimal());
        let slack = 1e-8 * (1.0 + design.costs.iter().flatten().sum::<f64>() + found.weight());
        assert!(
            verified.lower_bound() >= found.lower_bound() - slack,
            "{verified:?} {}",
            found.lower_bound()
        );
        assert!(
            verified.upper_bound() <= found.upper_bound() + slack,
            "{verified:?} {}",
            found.upper_bound()
        );
    }
}

#[test]
fn copies_share_their_partners_evenly() {
    let space = Space::new(&[[1.0]; 44], Euclidean).unwrap();
    let found = Matcher::new().assign(&Sides::of_space(&space, 4).unwrap().full()).unwrap();
    assert!(found.pairs().chunk_by(|a, b| a.0 == b.0).map(<[_]>::len).eq([10; 4]));
}

#[test]
fn designs_that_make_no_sense_are_refused_by_name() {
    let (plain, sides) = (Matcher::new, || Sides::of_costs(&[1.0, 2.0, 3.0, 4.0], 2, 2).unwrap());
    for (matcher, sides, expected) in [
        (plain(), sides().ratio(2).min_ratio(3), "min_ratio"),
        (plain(), sides().full().min_ratio(1), "min_ratio"),
        (plain(), sides().full().pairs(1), "pairs"),
        (plain(), Sides::of_costs(&[-1.0], 1, 1).unwrap().full(), "full"),
        (plain().maximize(true), sides().full(), "maximize"),
        (plain().leave_out(1), sides().full(), "leave_out"),
        (plain().unpaired_cost(1.0), sides().full(), "unpaired_cost"),
        (plain().unpaired_cost(1.0), sides().reuse(ANY), "unpaired_cost"),
        (plain().unpaired_costs([1.0]), sides(), "unpaired_costs"),
        (plain().objective(Objective::Bottleneck), sides().min_ratio(1), "objective"),
        (plain().during([0.0], [0.0..1.0, 0.0..1.0]), sides(), "during"),
    ] {
        let refusal = matcher.assign(&sides).unwrap_err();
        assert!(
            matches!(refusal, Error::InvalidParameter { name, .. } if name == expected),
            "{refusal}"
        );
    }
}
