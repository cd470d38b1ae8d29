//! Every side condition and combination, against brute force.

use metric_matching::exact::SubsetDp;
use metric_matching::graph::{Edge, Pair};
use metric_matching::oracle::Exhaustive;
use metric_matching::{Error, Euclidean, Matcher, Matching, Objective, Space};

use crate::support::*;

#[derive(Debug)]
pub struct Terms {
    pub leave_out: usize,
    limit: Option<f64>,
    least: Option<f64>,
    pub forbidden: Vec<Pair>,
    groups: Option<Vec<usize>>,
    apart: Vec<Vec<usize>>,
    /// Each item's value, and the width.
    calipers: Vec<(Vec<f64>, f64)>,
    separation: Option<(Vec<f64>, f64)>,
    /// Pairs whose indexes add up to a multiple of this are filtered out.
    modulus: Option<usize>,
}

/// What is made best.
#[derive(Debug, Clone, Copy)]
pub struct Aim {
    pub objective: Objective,
    pub maximize: bool,
    pub unpaired_cost: Option<f64>,
}

impl Aim {
    pub fn random(random: &mut Random, distance: impl FnOnce(&mut Random) -> f64) -> Self {
        let (kind, scale) = (random.below(5), [0.0, 0.25, 0.5, 0.5, 1.0, 1e9][random.below(6)]);
        Self {
            objective: if kind == 0 { Objective::Bottleneck } else { Objective::Total },
            maximize: random.below(4) == 0,
            unpaired_cost: (kind > 2).then(|| scale * distance(random).abs()),
        }
    }

    pub fn of(self, terms: &Terms) -> Matcher<'static> {
        let matcher = terms.matcher().objective(self.objective).maximize(self.maximize);
        self.unpaired_cost.into_iter().fold(matcher, Matcher::unpaired_cost)
    }
}

impl Terms {
    /// Each condition is present about one time in three. `distance` draws a maximum distance.
    pub fn random(random: &mut Random, len: usize, distance: impl Fn(&mut Random) -> f64) -> Self {
        let [leaves, limits, forbids, groups] = [0; 4].map(|_| random.below(3) == 0 && len > 0);
        let (bans, labels) =
            (usize::from(forbids) * random.below(3 * len + 1), 2 + random.below(3));
        let near = |random: &mut Random| {
            let a = random.below(len);
            (a, (a + 1 + random.below(6)) % len)
        };
        Self {
            leave_out: if leaves { random.below(len + 1) >> random.below(3) } else { 0 },
            limit: limits.then(|| distance(random)),
            forbidden: (0..bans).map(|_| near(random)).collect(),
            groups: groups.then(|| (0..len).map(|_| random.below(labels)).collect()),
            apart: (0..random.below(6).saturating_sub(3))
                .map(|_| {
                    // The last label may be far commoner than the rest.
                    let (draws, last) = (2 + random.below(8), 1 + random.below(3));
                    (0..len).map(|_| random.below(draws).min(last)).collect()
                })
                .collect(),
            calipers: (0..random.below(6).saturating_sub(3))
                .map(|_| {
                    let range = 2 << random.below(len.max(2).ilog2() as usize);
                    ((0..len).map(|_| random.below(range) as f64).collect(), random.below(4) as f64)
                })
                .collect(),
            modulus: (random.below(5) == 0).then(|| 2 + random.below(3)),
            separation: (random.below(4) == 0).then(|| {
                let range = 2 + random.below(12);
                ((0..len).map(|_| random.below(range) as f64).collect(), random.below(5) as f64)
            }),
            least: (random.below(5) == 0 && len > 0).then(|| distance(random)),
        }
    }

    pub fn without_filter(self) -> Self {
        Self { modulus: None, ..self }
    }

    pub fn allows(&self, a: usize, b: usize, weight: f64) -> bool {
        self.limit.is_none_or(|limit| weight <= limit)
            && self.least.is_none_or(|least| weight >= least)
            && self.groups.as_ref().is_none_or(|groups| groups[a] == groups[b])
            && !self.forbidden.contains(&(a, b))
            && !self.forbidden.contains(&(b, a))
            && self.apart.iter().all(|labels| labels[a] != labels[b])
            && self.calipers.iter().all(|(values, width)| (values[a] - values[b]).abs() <= *width)
            && self.separation.iter().all(|(values, gap)| (values[a] - values[b]).abs() >= *gap)
            && self.modulus.is_none_or(|it| !(a + b).is_multiple_of(it))
    }

    pub fn matcher(&self) -> Matcher<'static> {
        let mut matcher = Matcher::new().leave_out(self.leave_out).forbid(self.forbidden.clone());
        if let Some(limit) = self.limit {
            matcher = matcher.max_distance(limit);
        }
        matcher = self.least.into_iter().fold(matcher, Matcher::min_distance);
        matcher = self.apart.iter().fold(matcher, Matcher::apart);
        for (values, width) in self.calipers.clone() {
            matcher = matcher.caliper(values, width);
        }
        if let Some((values, gap)) = self.separation.clone() {
            matcher = matcher.apart_by(values, gap);
        }
        if let Some(modulus) = self.modulus {
            matcher = matcher.filter(move |a, b| !(a + b).is_multiple_of(modulus));
        }
        match &self.groups {
            Some(groups) => matcher.groups(groups),
            None => matcher,
        }
    }

    /// `weights` gives all the edges between two items.
    fn assert_best(
        &self,
        matching: &Matching,
        aim: Aim,
        len: usize,
        weights: impl Fn(usize, usize) -> Vec<f64>,
    ) {
        let sign = if aim.maximize { -1.0 } else { 1.0 };
        let allowed = |a, b| {
            weights(a, b)
                .into_iter()
                .filter(|&it| self.allows(a, b, it))
                .map(|it| sign * it)
                .reduce(f64::min)
        };
        for (&(a, b), distance) in matching.pairs().iter().zip(matching.distances()) {
            assert_eq!(allowed(a, b), Some(sign * distance), "{aim:?} {self:?}");
        }
        let longest = brute_force(len, allowed, (f64::MIN, f64::max));
        let (most, count) =
            ((longest.len() - 1).min((len - self.leave_out) / 2), matching.pairs().len());
        assert!(count == most || (count < most && aim.unpaired_cost.is_some()), "{aim:?} {self:?}");
        let limit = if aim.objective == Objective::Bottleneck { longest[count] } else { f64::MAX };
        assert!(
            matching.distances().iter().all(|&distance| sign * distance <= limit),
            "{aim:?} {self:?}"
        );
        let least = brute_force(len, |a, b| allowed(a, b).filter(|&it| it <= limit), SUM);
        let found = sign * matching.weight();
        assert!(is_close(found, least[count]), "{found} for {least:?}: {aim:?} {self:?}");
        if let Some(cost) = aim.unpaired_cost {
            let total = |count: usize| least[count] + cost * (len - 2 * count) as f64;
            let best = (0..=most).map(total).fold(f64::MAX, f64::min);
            assert!(
                total(count) <= best + 1e-9 * (best.abs() + found.abs()),
                "{count} of {least:?}: {aim:?} {self:?}"
            );
        }
    }
}

#[test]
fn spaces_agree_with_brute_force() {
    for seed in seeds(4000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (random.below(14), 1 + random.below(3));
        let points = random.points(len, dimension);
        let space = under_metric(&points, seed);
        let terms =
            Terms::random(&mut random, len, |it| space.distance(it.below(len), it.below(len)));
        let aim =
            Aim::random(
                &mut random,
                |it| if len > 0 { space.distance(0, it.below(len)) } else { 1.0 },
            );
        let matching = solve_proved(&aim.of(&terms), &space);
        terms.assert_best(&matching, aim, len, |a, b| vec![space.distance(a, b)]);
    }
}

#[test]
fn graphs_agree_with_brute_force() {
    for seed in seeds(4000) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, range) = (2 + random.below(11), 1 << random.below(8));
        let shift = random.below(2) * random.below(range);
        let weight = |random: &mut Random| (random.below(range) as f64 - shift as f64) / 4.0;
        let edge = |random: &mut Random| {
            let a = random.below(len);
            Edge::new(a, (a + 1 + random.below(len - 1)) % len, weight(random))
        };
        let edges: Vec<Edge> = (0..random.below(4 * len)).map(|_| edge(&mut random)).collect();
        let terms = Terms::random(&mut random, len, weight);
        let aim = Aim::random(&mut random, weight);
        let matching = solve_graph_proved(&aim.of(&terms), len, &edges);
        terms.assert_best(&matching, aim, len, |a, b| {
            edges.iter().filter(|it| it.ends() == (a, b)).map(Edge::length).collect()
        });
    }
}

/// Large enough for regions, early pricing and the ceiling search; the checker is the reference.
#[test]
fn large_inputs_are_proved_under_any_conditions() {
    for seed in seeds(24) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (2000 + random.below(8000), 2 + random.below(2));
        let points = random.points(len, dimension);
        let space = Space::new(&points, Euclidean).unwrap();
        let near = |random: &mut Random| {
            let from = random.below(len);
            (0..len / 4)
                .map(|to| space.distance(from, to))
                .filter(|&it| it > 0.0)
                .fold(1e9, f64::min)
        };
        let aim = Aim { maximize: false, ..Aim::random(&mut random, near) };
        solve_proved(&aim.of(&Terms::random(&mut random, len, near)), &space);
    }
}

/// Large enough for samples and rounds of pricing.
#[test]
fn large_greatest_totals_are_proved_under_any_conditions() {
    for seed in seeds(60) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, dimension) = (50 + random.below(400), 1 + random.below(3));
        let points = random.points(len, dimension);
        let space = under_metric(&points, seed);
        let any = |it: &mut Random| space.distance(it.below(len), it.below(len));
        let aim = Aim { maximize: true, ..Aim::random(&mut random, any) };
        solve_proved(&aim.of(&Terms::random(&mut random, len, any)), &space);
    }
}

/// Few distinct weights make the trees sweep together.
#[test]
fn large_graphs_are_proved_under_any_conditions() {
    for seed in seeds(24) {
        println!("seed {seed}");
        let mut random = Random::new(seed);
        let (len, range, span) =
            (100 << random.below(7), 1 << random.below(5), 4 << random.below(9));
        let weight = |random: &mut Random| random.below(range) as f64 - 1.0;
        let edge = |random: &mut Random| {
            let a = random.below(len);
            Edge::new(a, (a + 1 + random.below(span.min(len - 1))) % len, weight(random))
        };
        let edges: Vec<Edge> =
            (0..(1 + random.below(4)) * len).map(|_| edge(&mut random)).collect();
        let matcher = Aim::random(&mut random, weight).of(&Terms::random(&mut random, len, weight));
        solve_graph_proved(&matcher, len, &edges);
    }
}

#[test]
fn swapped_solvers_agree_with_brute_force() {
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let len = random.below(12);
        let points = random.points(len, 2);
        let space = under_metric(&points, seed);
        let least = brute_force(len, |a, b| Some(space.distance(a, b)), SUM)[len / 2];
        for matcher in [Matcher::new().exact(SubsetDp), Matcher::new().exact(Exhaustive)] {
            assert!(is_close(matcher.solve_space(&space).unwrap().weight(), least), "seed {seed}");
        }
    }
}

#[test]
fn bad_or_unsupported_options_are_refused() {
    let refusal = |matcher: Matcher<'_>| matcher.solve(&[[0.0], [1.0]], Euclidean).unwrap_err();
    for matcher in [
        Matcher::new().leave_out(3),
        Matcher::new().max_distance(f64::NAN),
        Matcher::new().forbid([(0, 2)]),
        Matcher::new().groups(["only one"]),
        Matcher::new().gap(-0.1),
        Matcher::new().apart([1, 2, 3]),
        Matcher::new().caliper([1.0, f64::NAN], 1.0),
        Matcher::new().caliper([1.0, 2.0], -1.0),
        Matcher::new().apart_by([1.0], 1.0),
        Matcher::new().unpaired_cost(-1.0),
    ] {
        assert!(matches!(refusal(matcher), Error::InvalidParameter { .. }));
    }
    let swapped = || Matcher::new().exact(SubsetDp);
    for matcher in [
        swapped().leave_out(2),
        swapped().maximize(true),
        swapped().filter(|_, _| true),
        Matcher::new().unpaired_cost(1.0).objective(Objective::Bottleneck),
    ] {
        assert!(matches!(refusal(matcher), Error::Unsupported(_)));
    }
}
