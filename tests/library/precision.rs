//! Costs of both signs and of any size, against brute force in exact arithmetic.

use metric_matching::assignment::Sides;
use metric_matching::graph::{Bump, Edge, Graph};
use metric_matching::routes::{Network, Postman};
use metric_matching::space::{DistanceMatrix, Powered};
use metric_matching::{Euclidean, Matcher, Objective, Space};
use num_bigint::BigInt;
use num_traits::Signed;
use num_traits::float::FloatCore;

use crate::support::*;

/// A float as a whole number of the least positive one.
fn exact(value: f64) -> BigInt {
    let (mantissa, exponent, sign) = value.integer_decode();
    (BigInt::from(mantissa) << (exponent + 1075)) * sign / 2
}

/// Draws the costs of one input: in a few tiers, as gates over small ones, or of every size.
struct Costs {
    kind: usize,
    tiers: Vec<f64>,
    greatest_power: usize,
    negative_share: f64,
}

impl Costs {
    fn new(random: &mut Random, greatest_power: usize, may_be_negative: bool) -> Self {
        let mut costs =
            Self { kind: random.below(5), tiers: Vec::new(), greatest_power, negative_share: 0.0 };
        costs.tiers = (0..2 + random.below(3)).map(|_| costs.scale(random)).collect();
        if random.below(3) == 0 {
            costs.tiers = vec![1.0, [1e6, 1e12, 1e15, 1e18][random.below(4)]];
        }
        costs.negative_share =
            if may_be_negative { [0.0, 0.1, 0.5, 1.0][random.below(4)] } else { 0.0 };
        costs
    }

    fn scale(&self, random: &mut Random) -> f64 {
        let power = [-320, self.greatest_power as i32].get(random.below(10)).copied();
        let power = power.unwrap_or_else(|| random.below(321 + self.greatest_power) as i32 - 320);
        format!("1e{power}").parse().unwrap()
    }

    fn draw(&self, random: &mut Random) -> f64 {
        let tier = random.below(self.tiers.len());
        let size = match self.kind {
            0 => self.scale(random) * random.unit(),
            1 => self.tiers[tier] * random.unit(),
            2 => self.tiers[tier] / 4.0 * random.below(5) as f64,
            3 if tier > 0 => self.tiers[tier],
            3 => self.tiers[0] * random.unit(),
            _ => self.tiers[tier] / 2.0 + self.tiers[0] / 2.0 * random.unit(),
        };
        if random.unit() < self.negative_share { -size } else { size }
    }
}

#[derive(Debug, Clone, Copy)]
struct Aim {
    maximize: bool,
    unpaired_cost: Option<f64>,
    leave_out: usize,
    max_distance: Option<f64>,
    is_bottleneck: bool,
}

impl Aim {
    fn new(random: &mut Random, costs: &Costs) -> Self {
        let unpaired_cost = (random.below(4) == 0).then(|| costs.draw(random).abs().min(1e295));
        Self {
            maximize: random.below(4) == 0,
            unpaired_cost,
            leave_out: usize::from(random.below(5) == 0),
            max_distance: (random.below(6) == 0).then(|| costs.draw(random)),
            is_bottleneck: unpaired_cost.is_none() && random.below(8) == 0,
        }
    }

    fn matcher(self, seed: u64) -> Matcher<'static> {
        let objective = if self.is_bottleneck { Objective::Bottleneck } else { Objective::Total };
        let matcher = Matcher::new()
            .seed(seed)
            .maximize(self.maximize)
            .leave_out(self.leave_out)
            .objective(objective);
        let matcher = self.unpaired_cost.into_iter().fold(matcher, Matcher::unpaired_cost);
        self.max_distance.into_iter().fold(matcher, Matcher::max_distance)
    }

    fn weight(self, cost: f64) -> Option<f64> {
        let is_allowed = cost.is_finite() && self.max_distance.is_none_or(|it| cost <= it);
        is_allowed.then_some(if self.maximize { -cost } else { cost })
    }

    /// Asserts that no matching of up to `wanted` pairs among `len` items beats these costs by more than
    /// one part in 10⁹ of their lowest tier.
    fn assert_best(
        self,
        found: &[f64],
        len: usize,
        wanted: usize,
        cost: impl Fn(usize, usize) -> f64,
    ) {
        let mut terms: Vec<f64> = found.iter().map(|&it| self.weight(it).unwrap()).collect();
        let longest = terms.iter().copied().fold(f64::MIN, f64::max);
        let least = |limit: f64| {
            least_totals(len, |a, b| self.weight(cost(a, b)).filter(|&it| it <= limit))
        };
        let mut by_count = least(f64::MAX);
        by_count.truncate(wanted + 1);
        let (most, count) = (by_count.len() - 1, found.len());
        if self.is_bottleneck && count > 0 {
            assert!(least(longest.next_down()).len() <= count);
            by_count = least(longest);
        }
        let optimum = match self.unpaired_cost {
            Some(cost) => {
                terms.resize(most, 2.0 * cost);
                (0..=most).map(|it| &by_count[it] + exact(2.0 * cost) * (most - it)).min().unwrap()
            }
            None => {
                assert_eq!(count, most);
                by_count[most].clone()
            }
        };
        let excess = terms.iter().copied().map(exact).sum::<BigInt>() - optimum;
        // One set counts a forfeit also for the pairs that no matching has.
        terms.extend(self.unpaired_cost.into_iter().flat_map(|it| vec![2.0 * it; wanted - most]));
        let mut sizes: Vec<f64> = terms.iter().map(|it| it.abs()).filter(|&it| it > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let top = sizes.chunk_by(|a, b| *b <= 1000.0 * a).next().map_or(0.0, |it| it[it.len() - 1]);
        let scale: BigInt = sizes.iter().map(|it| exact(it.min(top))).sum();
        assert!(!excess.is_negative() && excess * 1_000_000_000 <= scale, "{self:?} {found:?}");
    }
}

/// For each possible number of pairs, the least total.
fn least_totals(len: usize, weight: impl Fn(usize, usize) -> Option<f64>) -> Vec<BigInt> {
    let weights: Vec<Vec<_>> =
        (0..len).map(|b| (0..b).map(|a| weight(a, b).map(exact)).collect()).collect();
    let (mut by_set, mut by_count) = (vec![Some(BigInt::ZERO)], vec![Some(BigInt::ZERO)]);
    by_count.resize(len / 2 + 1, None);
    for set in 1usize..1 << len {
        let b = set.ilog2() as usize;
        let total =
            |a: usize| Some(by_set[set ^ 1 << a ^ 1 << b].as_ref()? + weights[b][a].as_ref()?);
        let least = (0..b).filter(|a| set >> a & 1 == 1).filter_map(total).min();
        let slot = &mut by_count[set.count_ones() as usize / 2];
        *slot = slot.take().into_iter().chain(least.clone()).min();
        by_set.push(least);
    }
    by_count.into_iter().flatten().collect()
}

fn assert_one_set(aim: Aim, seed: u64, space: &Space<'_>) {
    let (matcher, len) = (aim.matcher(seed), space.len());
    for found in [solve_proved(&matcher, space), matcher.solve_space(space).unwrap()] {
        assert!(found.is_optimal());
        aim.assert_best(found.distances(), len, (len - aim.leave_out) / 2, |a, b| {
            space.distance(a, b)
        });
    }
}

/// Each item of the first set stands in the brute force once for each of its places.
fn assert_two_sets(
    aim: Aim,
    seed: u64,
    sides: Sides<'_>,
    [rows, columns]: [usize; 2],
    cost: impl Fn(usize, usize) -> f64,
) {
    let ratio = if rows <= 2 && columns >= 2 { 2 } else { 1 };
    let (sides, matcher, places) = (sides.ratio(ratio), aim.matcher(seed), rows * ratio);
    let proved = matcher.clone().certify(true).assign(&sides).unwrap();
    let verified = matcher.verify_assignment(&sides, proved.pairs(), proved.certificate().unwrap());
    assert!(verified.unwrap().is_optimal(), "{aim:?} {proved:?}");
    let across = |a: usize, b: usize| {
        if a < places && b >= places { cost(a % rows, b - places) } else { f64::INFINITY }
    };
    for found in [proved, matcher.assign(&sides).unwrap()] {
        assert!(found.is_optimal(), "{aim:?} {found:?}");
        aim.assert_best(
            found.distances(),
            places + columns,
            places.min(columns) - aim.leave_out,
            across,
        );
    }
}

#[test]
fn graphs_agree_with_exact_brute_force() {
    for seed in seeds(600) {
        println!("seed {seed}");
        let random = &mut Random::new(seed);
        let (len, costs, density) =
            (2 + random.below(9), Costs::new(random, 308, true), random.unit());
        let pairs: Vec<_> = (0..len)
            .flat_map(|b| (0..b).map(move |a| (a, b)))
            .filter(|_| random.unit() < 0.3 + density)
            .collect();
        let edges: Vec<Edge> =
            pairs.iter().map(|&(a, b)| Edge::new(a, b, costs.draw(random))).collect();
        let aim = Aim::new(random, &costs);
        let (matcher, arena) = (aim.matcher(seed), Bump::new());
        let plain = matcher.solve_graph(&Graph::new_in(&arena, len, &edges).unwrap()).unwrap();
        let cost =
            |a, b| edges.iter().find(|it| it.ends() == (a, b)).map_or(f64::INFINITY, Edge::length);
        for found in [solve_graph_proved(&matcher, len, &edges), plain] {
            assert!(found.is_optimal());
            aim.assert_best(found.distances(), len, (len - aim.leave_out) / 2, cost);
        }
    }
}

#[test]
fn matrices_agree_with_exact_brute_force() {
    for seed in seeds(400) {
        println!("seed {seed}");
        let random = &mut Random::new(seed);
        let (len, costs) = (2 + random.below(9), Costs::new(random, 295, false));
        let cells: Vec<f64> = (0..len * len).map(|_| costs.draw(random)).collect();
        let cell = |a: usize, b: usize| if a == b { 0.0 } else { cells[a.min(b) * len + a.max(b)] };
        let matrix = DistanceMatrix::from_fn(len, cell).unwrap();
        assert_one_set(Aim::new(random, &costs), seed, &Space::from_matrix(&matrix));
    }
}

#[test]
fn tables_of_two_sets_agree_with_exact_brute_force() {
    for seed in seeds(600) {
        println!("seed {seed}");
        let random = &mut Random::new(seed);
        let (lens @ [rows, columns], costs) =
            ([1 + random.below(5), 1 + random.below(5)], Costs::new(random, 308, true));
        let gaps = [0.0, 0.4][random.below(2)];
        let cells: Vec<f64> = (0..rows * columns)
            .map(|_| if random.unit() < gaps { f64::INFINITY } else { costs.draw(random) })
            .collect();
        let (aim, arena, cost) =
            (Aim::new(random, &costs), Bump::new(), |a: usize, b: usize| cells[a * columns + b]);
        assert_two_sets(aim, seed, Sides::of_costs(&cells, rows, columns).unwrap(), lens, cost);
        let edges = cells.iter().enumerate().filter(|it| it.1.is_finite());
        let edges: Vec<Edge> =
            edges.map(|(at, &cost)| Edge::new(at / columns, rows + at % columns, cost)).collect();
        let graph = Graph::new_in(&arena, rows + columns, &edges).unwrap();
        assert_two_sets(aim, seed, Sides::of_graph(&graph, rows).unwrap(), lens, cost);
    }
}

#[test]
fn points_at_any_scale_agree_with_exact_brute_force() {
    for seed in seeds(400) {
        println!("seed {seed}");
        let random = &mut Random::new(seed);
        let (len, costs) = (2 + random.below(8), Costs::new(random, 280, true));
        let points: Vec<[f64; 2]> =
            (0..len).map(|_| [costs.draw(random), costs.draw(random)]).collect();
        let (space, aim) = (Space::new(&points, Euclidean).unwrap(), Aim::new(random, &costs));
        // Rounded distances may break the triangle inequality, by which points at one place go together.
        if (0..len).all(|b| !points[..b].contains(&points[b])) {
            assert_one_set(aim, seed, &space);
        }
        let rows = 1 + random.below(len - 1);
        let sides = Sides::of_space(&space, rows).unwrap();
        assert_two_sets(aim, seed, sides, [rows, len - rows], |a, b| space.distance(a, rows + b));
    }
}

/// The total without the longest pairs, and how many those are.
fn below(distances: &[f64], limit: f64) -> (f64, usize) {
    (
        distances.iter().filter(|&&it| it < limit).sum(),
        distances.iter().filter(|&&it| it >= limit).count(),
    )
}

/// So far away, an outlier is equally far from all others. The best one to pair with it is then the best
/// one to leave out.
#[test]
fn far_outliers_hide_nothing_among_many_points() {
    for (seed, far, power) in [(1, 1e18, 1.0), (2, 1e30, 1.0), (3, 1e18, 2.0), (4, 1e60, 1.0)] {
        let mut points = Random::new(seed).uniform(1999, 2);
        let metric = || Powered::new(Euclidean, power).unwrap();
        let near = Matcher::new().solve(&points, metric()).unwrap().weight();
        let across = Matcher::new()
            .assign(&Sides::of_space(&Space::new(&points, metric()).unwrap(), 1000).unwrap())
            .unwrap();
        points.push(vec![far, 0.5]);
        let space = Space::new(&points, metric()).unwrap();
        let (total, long) = below(solve_proved(&Matcher::new(), &space).distances(), 10.0);
        assert!(long == 1 && is_close(total, near), "{total} against {near}");

        let (sides, matcher) =
            (Sides::of_space(&space, 1000).unwrap(), Matcher::new().certify(true));
        let found = matcher.assign(&sides).unwrap();
        let verified =
            matcher.verify_assignment(&sides, found.pairs(), found.certificate().unwrap());
        assert!(found.is_optimal() && verified.unwrap().is_optimal());
        assert!(is_close(below(found.distances(), 10.0).0, across.weight()));
        let labels = Matcher::new().apart((0..2000).map(|it| it < 1000));
        assert!(is_close(
            below(solve_proved(&labels, &space).distances(), 10.0).0,
            across.weight()
        ));
    }
}

#[test]
fn large_inputs_with_outliers_are_proved() {
    for seed in seeds(24) {
        println!("seed {seed}");
        let random = &mut Random::new(seed);
        let (len, dimension) = (400 + random.below(800), 1 + random.below(3));
        let mut points = random.points(len, dimension);
        for _ in 0..1 + random.below(4) {
            let far = 10f64.powi(10 + random.below(25) as i32);
            points[random.below(len)] =
                (0..dimension).map(|_| far * (random.unit() - 0.5)).collect();
        }
        let space = Space::new(&points, Euclidean).unwrap();
        let matcher = match random.below(4) {
            0 => Matcher::new().groups((0..len).map(|it| it % 3)),
            1 => Matcher::new().forbid((1..len).map(|it| (it - 1, it))),
            _ => Matcher::new(),
        };
        solve_proved(&matcher, &space);
        let (sides, matcher) =
            (Sides::of_space(&space, len / 2).unwrap(), Matcher::new().certify(true));
        let found = matcher.assign(&sides).unwrap();
        let verified =
            matcher.verify_assignment(&sides, found.pairs(), found.certificate().unwrap());
        assert!(found.is_optimal() && verified.unwrap().is_optimal());
    }
}

#[test]
fn ordinary_pairs_among_near_copies_need_no_layers() {
    let mut random = Random::new(1);
    let mut points = random.uniform(1000, 3);
    let mut copy = |it: &Vec<f64>| it.iter().map(|x| x + 1e-12 * random.unit()).collect();
    let copies: Vec<Vec<f64>> = points[5..].iter().map(&mut copy).collect();
    points.extend(copies.into_iter().chain(random.uniform(5, 3)));
    let found = solve_proved(&Matcher::new(), &Space::new(&points, Euclidean).unwrap());
    assert!(format!("{:?}", found.certificate().unwrap()).contains("layers: []"));
}

#[test]
fn an_outlier_that_is_too_costly_to_refine_is_not_called_optimal() {
    let mut points = Random::new(1).uniform(12_000, 2);
    points[0][0] = 1e18;
    let unplaced = |a: &Vec<f64>, b: &Vec<f64>| (a[0] - b[0]).hypot(a[1] - b[1]);
    let found = Matcher::new().solve(&points, unplaced).unwrap();
    assert!(found.is_perfect() && !found.is_optimal() && found.lower_bound() <= found.weight());
}

#[test]
fn a_huge_cost_for_unpaired_items_asks_for_the_most_pairs() {
    let points = Random::new(1).uniform(3000, 2);
    let (space, within) =
        (Space::new(&points, Euclidean).unwrap(), Matcher::new().max_distance(0.02));
    let most = within.solve_space(&space).unwrap();
    for cost in [1e3, 1e12, 1e290] {
        let found = solve_proved(&within.clone().unpaired_cost(cost), &space);
        assert!(
            found.pairs().len() == most.pairs().len() && is_close(found.weight(), most.weight())
        );
    }
}

#[test]
fn pairs_that_are_worse_only_in_the_lowest_tier_are_not_verified() {
    let gate = f64::MAX;
    let costs = [0.1, 0.2, gate, 0.2, 0.1, gate, gate, gate, gate];
    let (sides, matcher) = (Sides::of_costs(&costs, 3, 3).unwrap(), Matcher::new().certify(true));
    let found = matcher.assign(&sides).unwrap();
    let check = |pairs: &[(usize, usize)]| {
        matcher.verify_assignment(&sides, pairs, found.certificate().unwrap()).unwrap()
    };
    assert_eq!(found.pairs(), [(0, 0), (1, 1), (2, 2)]);
    assert!(check(found.pairs()).is_optimal() && !check(&[(0, 1), (1, 0), (2, 2)]).is_optimal());
}

#[test]
fn routes_agree_with_exact_brute_force() {
    for seed in seeds(300) {
        println!("seed {seed}");
        let random = &mut Random::new(seed);
        let (len, gate) = (3 + random.below(6), [1e12, 1e18, 1e290][random.below(3)]);
        let mut ends: Vec<(usize, usize)> = (1..len).map(|b| (random.below(b), b)).collect();
        ends.extend((0..random.below(5)).map(|_| (random.below(len), random.below(len))));
        let mut length =
            || if random.below(3) == 0 { gate } else { (1 + random.below(99)) as f64 / 64.0 };
        let edges: Vec<Edge> = ends.iter().map(|&(a, b)| Edge::new(a, b, length())).collect();
        let parity = |set: usize| {
            ends.iter()
                .enumerate()
                .filter(|it| set >> it.0 & 1 == 1)
                .fold(0, |odd, (_, (a, b))| odd ^ 1 << a ^ 1 << b)
        };
        let weight = |set: usize| {
            (0..edges.len())
                .filter(|it| set >> it & 1 == 1)
                .map(|it| exact(edges[it].length()))
                .sum::<BigInt>()
        };
        let all = (1 << edges.len()) - 1;
        let least = (0..=all).filter(|&set| parity(set) == parity(all)).map(weight).min().unwrap();
        let route = Postman::new().walk(&Network::new(len, edges.clone()).unwrap()).unwrap();
        let repeated =
            route.steps().iter().filter(|it| it.is_repeat).map(|it| exact(edges[it.edge].length()));
        assert_eq!(repeated.sum::<BigInt>(), least);
    }
}
