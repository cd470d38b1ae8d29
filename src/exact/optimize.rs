//! The exact solver from end to end: how many pairs, then which, then the proof.

use super::blossom::MAX_CEILING;
use super::certificate::{Certificate, DualSolution};
use super::farthest::Farthest;
use super::geometric::Geometric;
use super::listed::Listed;
use super::problem::Problem;
use super::rounds::{Goal, Hints, Outcome, Rounds};
use super::units::Units;
use super::{TOLERANCE, meets_bound};
use crate::Result;
use crate::graph::{NONE, Pair};
use crate::problem::{Conditions, Control, Source};

pub(crate) struct Solution {
    pub(crate) pairs: Vec<Pair>,
    /// No matching with as many pairs weighs less. Under a cost for unpaired items, no matching at
    /// all is better by more than the weight exceeds this.
    pub(crate) lower_bound: f64,
    /// Whether that bound meets the weight, up to rounding.
    pub(crate) is_lightest: bool,
    /// Whether it is proved that the conditions allow no more pairs, or need not be.
    pub(crate) has_most_pairs: bool,
    pub(crate) certificate: Option<Certificate>,
}

/// The most pairs that the conditions allow, and of those the least total weight. Under a cost for
/// unpaired items, the least total with those costs.
pub(crate) fn optimize(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
) -> Result<Solution> {
    let task = Task { source, conditions, control };
    let wanted = conditions.wanted_pairs(source.len());
    let mut problem = task.restrict((0..source.len() as u32).collect());
    let mut coincident = problem.coincident_pairs();
    coincident.truncate(wanted);
    if !coincident.is_empty() {
        problem = task.restrict(unpaired(source.len(), &coincident));
    }
    let wanted = wanted - coincident.len();
    let Some(cost) = conditions.unpaired_cost else {
        let most = task.most_pairs(&*problem, wanted);
        return task.finish(problem, Quota::exactly(most.pairs.len()), most, coincident);
    };
    let quota = Quota { pairs: wanted, forfeit: Some(2.0 * cost) };
    let pairs = source.keep_lightest(problem.obvious_pairs().unwrap_or_default(), wanted);
    let start = Most::known(quota.worthwhile(source, pairs));
    task.finish(problem, quota, start, coincident)
}

/// The least total weight with as many pairs as `most`, which the conditions must allow.
pub(crate) fn lightest(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
    most: Most,
) -> Result<Solution> {
    let task = Task { source, conditions, control };
    task.finish(
        task.restrict((0..source.len() as u32).collect()),
        Quota::exactly(most.pairs.len()),
        most,
        Vec::new(),
    )
}

/// As many allowed pairs as possible, up to `wanted`, whatever they weigh.
pub(crate) fn most_pairs(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
    wanted: usize,
) -> Most {
    let task = Task { source, conditions, control };
    task.most_pairs(&*task.restrict((0..source.len() as u32).collect()), wanted)
}

pub(crate) struct Most {
    pub(crate) pairs: Vec<Pair>,
    /// False if the search was stopped.
    pub(crate) is_proved: bool,
    /// Shows that one more pair is impossible, if counting does not and a proof is asked for.
    pub(crate) proof: Option<DualSolution>,
    /// See [`Rounds::surplus`].
    surplus: Vec<u32>,
}

impl Most {
    fn known(pairs: Vec<Pair>) -> Self {
        Self { pairs, is_proved: true, proof: None, surplus: Vec::new() }
    }
}

/// How many pairs to make.
#[derive(Clone, Copy)]
struct Quota {
    pairs: usize,
    /// If given, fewer will do, and each pair that is lacking counts as one of this weight.
    forfeit: Option<f64>,
}

impl Quota {
    fn exactly(pairs: usize) -> Self {
        Self { pairs, forfeit: None }
    }

    /// What the pairs that are lacking add to a matching of `count` pairs.
    fn forfeits(self, count: usize) -> f64 {
        if count == self.pairs {
            0.0
        } else {
            self.forfeit.unwrap_or(f64::INFINITY) * (self.pairs - count) as f64
        }
    }

    fn total(self, weights: &[f64]) -> f64 {
        weights.iter().sum::<f64>() + self.forfeits(weights.len())
    }

    fn worthwhile(self, source: Source<'_>, mut pairs: Vec<Pair>) -> Vec<Pair> {
        if let Some(forfeit) = self.forfeit {
            pairs.retain(|&pair| source.weight(pair) <= forfeit);
        }
        pairs
    }
}

struct Least {
    pairs: Vec<Pair>,
    weights: Vec<f64>,
    /// On the total with its forfeits.
    lower_bound: f64,
    /// The weight of one unit of cost in the last solve.
    unit: f64,
    proof: Option<DualSolution>,
}

#[derive(Clone, Copy)]
struct Task<'a> {
    source: Source<'a>,
    conditions: &'a Conditions<'a>,
    control: &'a Control<'a>,
}

impl<'a> Task<'a> {
    fn restrict(&self, indexes: Vec<u32>) -> Box<dyn Problem + 'a> {
        match self.source {
            Source::Space(space) => Box::new(Geometric::new(space, self.conditions, indexes)),
            Source::Graph(graph) => Box::new(Listed::new(graph, self.conditions, indexes)),
            Source::Negated { space, max_distance } => {
                Box::new(Farthest::new(space, max_distance, self.conditions, indexes))
            }
        }
    }

    fn finish(
        &self,
        problem: Box<dyn Problem + 'a>,
        quota: Quota,
        most: Most,
        coincident: Vec<Pair>,
    ) -> Result<Solution> {
        let mut best = self.least_weight(&*problem, quota, most.pairs, &most.surplus);
        let (least, has_shortcuts) = (problem.least_weight(), problem.has_shortcuts());
        drop(problem);
        if self.control.gap == 0.0 {
            self.refine_light_pairs(&mut best, &coincident, has_shortcuts);
        }
        self.source.check()?;
        let Least { mut pairs, mut weights, lower_bound, proof, .. } = best;
        let forfeits = quota.forfeits(pairs.len());
        weights.push(forfeits);
        let is_lightest = meets_bound(&weights, lower_bound, least);
        pairs.extend(&coincident);
        let certificate =
            self.control.certify.then(|| Certificate::new(coincident, most.proof, proof));
        Ok(Solution {
            pairs,
            lower_bound: lower_bound - forfeits,
            is_lightest,
            has_most_pairs: most.is_proved,
            certificate,
        })
    }

    fn most_pairs(&self, problem: &dyn Problem, wanted: usize) -> Most {
        if let Some(pairs) = problem.obvious_pairs() {
            return Most::known(self.source.keep_lightest(pairs, wanted));
        }
        let spare = problem.indexes().len() - 2 * wanted;
        let mut rounds =
            Rounds::new(problem, self.control, Goal::MostPairs, spare, Hints::default());
        let mut outcome = Outcome::Priced;
        while outcome == Outcome::Priced {
            outcome = rounds.advance();
        }
        let pairs = self.source.keep_lightest(in_source(problem, &rounds.pairs()), wanted);
        let is_finished = outcome == Outcome::Finished;
        let is_short = is_finished && pairs.len() < wanted;
        let mut surplus = if is_short { rounds.surplus() } else { Vec::new() };
        surplus.iter_mut().for_each(|v| *v = problem.indexes()[*v as usize]);
        let duals = rounds.bound.duals.filter(|_| is_short);
        let proof = duals.map(|duals| DualSolution::new(problem.indexes(), &duals, Units::FREE));
        Most { is_proved: is_finished || pairs.len() == wanted, pairs, proof, surplus }
    }

    /// The lightest matching that meets the quota, as `start` does. That sets the scale. If the result
    /// lands so far below it that the units were too coarse, the result sets a new scale.
    fn least_weight(
        &self,
        problem: &dyn Problem,
        quota: Quota,
        start: Vec<Pair>,
        surplus: &[u32],
    ) -> Least {
        let (least, count) = (problem.least_weight(), quota.pairs as f64);
        let weights = self.source.weights(&start);
        let mut best =
            Least { pairs: start, weights, lower_bound: count * least, unit: 0.0, proof: None };
        let mut span = f64::INFINITY;
        while count > 0.0 && (quota.total(&best.weights) > 0.0 || least < 0.0) {
            // The most that the last pair can add to the total, once all weights are shifted up.
            let narrower = (quota.total(&best.weights) - problem.least_total()).max(0.0);
            let narrower = narrower.min(quota.forfeit.unwrap_or(f64::INFINITY)) - least;
            if narrower > span / 2.0 {
                break;
            }
            span = narrower;
            let outcome =
                self.solve_in(problem, quota, Units::new(span, least), surplus, &mut best);
            let total = quota.total(&best.weights);
            if outcome != Outcome::Finished
                || total - best.lower_bound <= TOLERANCE / 16.0 * total.abs()
            {
                break;
            }
        }
        best
    }

    fn solve_in(
        &self,
        problem: &dyn Problem,
        quota: Quota,
        units: Units,
        surplus: &[u32],
        best: &mut Least,
    ) -> Outcome {
        let mut vertex_of = vec![NONE; self.source.len()];
        (0..).zip(problem.indexes()).for_each(|(v, &index)| vertex_of[index as usize] = v);
        let seeds: Vec<_> = best.pairs.iter().map(|&(a, b)| (vertex_of[a], vertex_of[b])).collect();
        let spare = problem.indexes().len() - 2 * quota.pairs;
        let is_fewest =
            spare <= 1 || quota.pairs < self.conditions.wanted_pairs(problem.indexes().len());
        let highest_ceiling = quota.forfeit.map_or(MAX_CEILING, |it| units.ceiling(it / 2.0));
        let goal = Goal::LeastTotal { units, is_fewest, highest_ceiling };
        let surplus: Vec<u32> = surplus.iter().map(|&index| vertex_of[index as usize]).collect();
        let mut rounds = Rounds::new(
            problem,
            self.control,
            goal,
            spare,
            Hints { seeds: &seeds, surplus: &surplus },
        );
        let trivial_bound = quota.pairs as f64 * problem.least_weight();
        drop((vertex_of, seeds, surplus));
        let outcome = loop {
            let outcome = rounds.advance();
            if outcome == Outcome::Priced && self.control.gap == 0.0 {
                continue;
            }
            let pairs = match (outcome, quota.forfeit) {
                (Outcome::Finished, Some(_)) => {
                    self.source.keep_lightest(in_source(problem, &rounds.pairs()), quota.pairs)
                }
                _ => quota
                    .worthwhile(self.source, self.complete(problem, &rounds.pairs(), quota.pairs)),
            };
            let weights = self.source.weights(&pairs);
            if quota.total(&weights) <= quota.total(&best.weights) {
                (best.pairs, best.weights) = (pairs, weights);
            }
            best.lower_bound = rounds.lower_bound().max(trivial_bound);
            let allowed = self.control.gap * best.lower_bound.abs();
            if outcome != Outcome::Priced
                || quota.total(&best.weights) - best.lower_bound <= allowed
            {
                break outcome;
            }
        };
        best.unit = units.weight(1.0);
        best.proof = rounds.bound.duals.map(|it| DualSolution::new(problem.indexes(), &it, units));
        outcome
    }

    /// Brings a partial matching to `count` pairs if it can, by pairing its unpaired vertices.
    fn complete(&self, problem: &dyn Problem, partial: &[(u32, u32)], count: usize) -> Vec<Pair> {
        let mut pairs = in_source(problem, partial);
        if pairs.len() < count {
            let mut is_unpaired = vec![true; problem.indexes().len()];
            partial.iter().flat_map(|&(u, v)| [u, v]).for_each(|v| is_unpaired[v as usize] = false);
            let left = problem.indexes().iter().zip(is_unpaired).filter(|it| it.1).map(|it| *it.0);
            // An unhurried task runs to its end, so it never comes back here.
            let unhurried = Task { control: &Control::default(), ..*self };
            let rest = unhurried.restrict(left.collect());
            let mut more = unhurried.most_pairs(&*rest, count - pairs.len()).pairs;
            if rest.indexes().len() <= (problem.indexes().len() / 32).max(1000) {
                more = unhurried.least_weight(&*rest, Quota::exactly(more.len()), more, &[]).pairs;
            }
            pairs.extend(more);
        }
        self.source.keep_lightest(pairs, count)
    }

    /// A few huge pairs can make the unit too coarse to tell tiny ones apart. The total hardly
    /// shows it, but the pairs would be poor. So the tiny ones are solved again by themselves.
    fn refine_light_pairs(&self, best: &mut Least, coincident: &[Pair], has_shortcuts: bool) {
        const COARSE: f64 = (1 << 24) as f64;
        let quiet = Control { should_stop: self.control.should_stop, ..Control::default() };
        let task = Task { control: &quiet, ..*self };
        let mut unit = best.unit;
        while !(quiet.should_stop)() {
            let light = best.weights.iter().map(|it| it.abs()).filter(|&it| it < COARSE * unit);
            let total: f64 = light.sum();
            if total == 0.0 {
                return;
            }
            // In a metric, keeping a pair costs at most twice its weight. So those that the next
            // unit cannot measure either can wait their turn.
            let floor = if has_shortcuts { total * 0.5f64.powi(60) } else { 0.0 };
            let is_light = |weight: &f64| (floor..COARSE * unit).contains(&weight.abs());
            let mut weights = best.weights.iter();
            let light: Vec<Pair> =
                best.pairs.extract_if(.., |_| weights.next().is_some_and(is_light)).collect();
            best.weights.retain(|weight| !is_light(weight));
            let rest = unpaired(self.source.len(), best.pairs.iter().chain(coincident));
            let finer =
                task.least_weight(&*task.restrict(rest), Quota::exactly(light.len()), light, &[]);
            best.pairs.extend(finer.pairs);
            best.weights.extend(finer.weights);
            unit = if finer.unit < unit { finer.unit.max(floor) } else { 0.0 };
        }
    }
}

fn in_source(problem: &dyn Problem, pairs: &[(u32, u32)]) -> Vec<Pair> {
    let index = |v: u32| problem.indexes()[v as usize] as usize;
    pairs.iter().map(|&(u, v)| (index(u), index(v))).collect()
}

/// The indexes below `len` that are in no pair.
fn unpaired<'a>(len: usize, pairs: impl IntoIterator<Item = &'a Pair>) -> Vec<u32> {
    let mut is_paired = vec![false; len];
    pairs.into_iter().for_each(|&(a, b)| (is_paired[a], is_paired[b]) = (true, true));
    (0..len as u32).filter(|&index| !is_paired[index as usize]).collect()
}
