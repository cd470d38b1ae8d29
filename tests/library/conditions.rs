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
    forbidden: Vec<Pair>,
    groups: Option<Vec<usize>>,
}

impl Terms {
    /// Each condition is present one time in three. `distance` draws a caliper.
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
        }
    }

    pub fn allows(&self, a: usize, b: usize, weight: f64) -> bool {
        self.limit.is_none_or(|limit| weight <= limit)
            && self.groups.as_ref().is_none_or(|groups| groups[a] == groups[b])
            && !self.forbidden.contains(&(a, b))
            && !self.forbidden.contains(&(b, a))
    }

    pub fn matcher(&self) -> Matcher<'static> {
        let mut matcher = Matcher::new().leave_out(self.leave_out).forbid(self.forbidden.clone());
        if let Some(limit) = self.limit {
            matcher = matcher.max_distance(limit);
        }
        match &self.groups {
            Some(groups) => matcher.groups(groups),
            None => matcher,
        }
    }

    fn assert_best(
        &self,
        matching: &Matching,
        objective: Objective,
        len: usize,
        weight: impl Fn(usize, usize) -> Option<f64>,
    ) {
        let allowed = |a, b| weight(a, b).filter(|&weight| self.allows(a, b, weight));
        assert!(matching.pairs().iter().all(|&(a, b)| allowed(a, b).is_some()));
        let longest = brute_force(len, allowed, (f64::MIN, f64::max));
        let count = (longest.len() - 1).min((len - self.leave_out) / 2);
        assert_eq!(matching.pairs().len(), count, "{self:?}");
        let limit = if objective == Objective::Bottleneck { longest[count] } else { f64::MAX };
        assert!(matching.distances().iter().all(|&distance| distance <= limit), "{self:?}");
        let least = brute_force(len, |a, b| allowed(a, b).filter(|&it| it <= limit), SUM)[count];
        assert!(is_close(matching.weight(), least), "{} for {least}: {self:?}", matching.weight());
    }
}

fn objective(seed: u64) -> Objective {
    if seed.is_multiple_of(5) { Objective::Bottleneck } else { Objective::Total }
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
        let matching = solve_proved(&terms.matcher().objective(objective(seed)), &space);
        terms.assert_best(&matching, objective(seed), len, |a, b| Some(space.distance(a, b)));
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
        let matching = solve_graph_proved(&terms.matcher().objective(objective(seed)), len, &edges);
        terms.assert_best(&matching, objective(seed), len, |a, b| {
            edges.iter().filter(|it| it.ends() == (a, b)).map(Edge::length).reduce(f64::min)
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
        solve_proved(
            &Terms::random(&mut random, len, near).matcher().objective(objective(seed)),
            &space,
        );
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
        let matcher = Terms::random(&mut random, len, weight).matcher().objective(objective(seed));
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
    ] {
        assert!(matches!(refusal(matcher), Error::InvalidParameter { .. }));
    }
    assert!(matches!(refusal(Matcher::new().exact(SubsetDp).leave_out(2)), Error::Unsupported(_)));
}
