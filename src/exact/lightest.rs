//! The second question: which matching of that size is lightest, and in what units to find it.

use super::blossom::MAX_CEILING;
use super::certificate::DualSolution;
use super::most::Most;
use super::optimality::TOLERANCE;
use super::problem::Problem;
use super::rounds::{Goal, Hints, Outcome, Rounds};
use super::task::{Task, in_source, unpaired};
use super::tuning::{FEWEST_UNITS_PER_PAIR, LEAST_REFINEMENT, TOLERANCE_MARGIN};
use super::units::Units;
use crate::graph::{NONE, Pair};
use crate::problem::{Control, Source};

/// How many pairs to make.
#[derive(Clone, Copy)]
pub(super) struct Quota {
    pub(super) pairs: usize,
    /// If given, fewer will do, and each pair that is lacking counts as one of this weight.
    pub(super) forfeit: Option<f64>,
}

impl Quota {
    pub(super) fn exactly(pairs: usize) -> Self {
        Self { pairs, forfeit: None }
    }

    /// What the pairs that are lacking add to a matching of `count` pairs.
    pub(super) fn forfeits(self, count: usize) -> f64 {
        if count == self.pairs {
            0.0
        } else {
            self.forfeit.unwrap_or(f64::INFINITY) * (self.pairs - count) as f64
        }
    }

    fn total(self, weights: &[f64]) -> f64 {
        weights.iter().sum::<f64>() + self.forfeits(weights.len())
    }

    pub(super) fn worthwhile(self, source: Source<'_>, mut pairs: Vec<Pair>) -> Vec<Pair> {
        if let Some(forfeit) = self.forfeit {
            pairs.retain(|&pair| source.weight(pair) <= forfeit);
        }
        pairs
    }
}

/// The lightest matching found so far, and what is proved of it.
pub(super) struct Lightest {
    pub(super) pairs: Vec<Pair>,
    pub(super) weights: Vec<f64>,
    /// On the total with its forfeits.
    pub(super) lower_bound: f64,
    /// The weight of one unit of cost in the last solve.
    unit: f64,
    pub(super) proof: Option<DualSolution>,
}

impl Task<'_> {
    /// Most graphs have as many pairs as are wanted, and showing that takes as long as finding the
    /// lightest. So this seeks those at once, in units for a guessed span, which it returns too.
    /// If doubts arise it fills in `most`, and gives up unless they were idle.
    pub(super) fn hope(
        &self,
        problem: &dyn Problem,
        wanted: usize,
        most: &mut Option<Most>,
    ) -> Option<(Lightest, f64)> {
        let weight_floor = problem.weight_floor();
        let span = problem.listed_total().filter(|_| self.control.is_patient())?.max(-weight_floor);
        if !span.is_normal() || wanted == 0 || self.source.is_oversized() {
            return None;
        }
        let (units, spare) = (Units::new(span, weight_floor), problem.indexes().len() - 2 * wanted);
        let goal = Goal::LeastTotal { units, is_fewest: spare <= 1, highest_ceiling: MAX_CEILING };
        let mut rounds = Rounds::new(problem, self.control, goal, spare, Hints::default())?;
        rounds.is_hopeful = true;
        loop {
            match rounds.advance() {
                Outcome::Finished => break,
                Outcome::Paused => {}
                Outcome::Doubtful
                    if most.insert(self.search_most(problem, wanted)).pairs.len() == wanted =>
                {
                    rounds.is_hopeful = false;
                }
                Outcome::Doubtful => return None,
                Outcome::Stopped => {
                    let pairs = self.complete(problem, &rounds.pairs(), wanted);
                    if pairs.len() == wanted {
                        *most = Some(Most::known(pairs));
                    } else {
                        let found = most.get_or_insert_with(|| self.search_most(problem, wanted));
                        if found.pairs.len() < pairs.len() {
                            found.pairs = pairs;
                        }
                    }
                    return None;
                }
            }
        }
        let pairs = Some(in_source(problem, &rounds.pairs())).filter(|it| it.len() == wanted)?;
        // A weight beyond the span may have been cut down to fit the units.
        let weights = Some(self.source.weights(&pairs))
            .filter(|it| it.iter().all(|it| it - weight_floor <= span))?;
        let best = Lightest {
            weights,
            pairs,
            lower_bound: rounds.lower_bound().max(wanted as f64 * weight_floor),
            unit: units.weight(1.0),
            proof: rounds.bound.duals.map(|it| DualSolution::new(problem.indexes(), &it, units)),
        };
        Some((best, span))
    }

    /// The lightest matching that meets the quota, as `start` does. That sets the scale. If the result
    /// lands so far below it that the units were too coarse, the result sets a new scale.
    pub(super) fn lightest_matching(
        &self,
        problem: &dyn Problem,
        quota: Quota,
        start: Vec<Pair>,
        surplus: &[u32],
    ) -> Lightest {
        let lower_bound = quota.pairs as f64 * problem.weight_floor();
        let weights = self.source.weights(&start);
        let mut best = Lightest { pairs: start, weights, lower_bound, unit: 0.0, proof: None };
        if let Some(pairs) = self.suggested_matching(problem, quota) {
            let weights = self.source.weights(&pairs);
            if quota.total(&weights) < quota.total(&best.weights) {
                (best.pairs, best.weights) = (pairs, weights);
            }
        }
        // Sums of such weights overflow, so they are left to refinement.
        if self.source.is_oversized() {
            best
        } else {
            self.improve(problem, quota, best, f64::INFINITY, surplus)
        }
    }

    /// `span` is that of the units in which `best` was found, if it was.
    pub(super) fn improve(
        &self,
        problem: &dyn Problem,
        quota: Quota,
        mut best: Lightest,
        mut span: f64,
        surplus: &[u32],
    ) -> Lightest {
        let weight_floor = problem.weight_floor();
        while quota.pairs > 0 && (quota.total(&best.weights) > 0.0 || weight_floor < 0.0) {
            let total = quota.total(&best.weights);
            if span.is_finite()
                && total - best.lower_bound <= TOLERANCE / TOLERANCE_MARGIN * total.abs()
            {
                break;
            }
            // The most that the last pair can add to the total, once all weights are shifted up.
            let narrower = (total - problem.total_floor()).max(0.0);
            let narrower = narrower.min(quota.forfeit.unwrap_or(f64::INFINITY)) - weight_floor;
            if narrower > span / LEAST_REFINEMENT {
                break;
            }
            span = narrower;
            let units = Units::new(span, weight_floor);
            if self.solve_in(problem, quota, units, surplus, &mut best) != Outcome::Finished {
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
        best: &mut Lightest,
    ) -> Outcome {
        let mut vertex_of = vec![NONE; self.source.len()];
        (0..).zip(problem.indexes()).for_each(|(v, &index)| vertex_of[index as usize] = v);
        let mut seeds: Vec<_> =
            best.pairs.iter().map(|&(a, b)| (vertex_of[a], vertex_of[b])).collect();
        seeds.extend(self.suggested(problem));
        let spare = problem.indexes().len() - 2 * quota.pairs;
        let is_fewest =
            spare <= 1 || quota.pairs < self.conditions.wanted_pairs(problem.indexes().len());
        let highest_ceiling = quota.forfeit.map_or(MAX_CEILING, |it| units.ceiling(it / 2.0));
        let goal = Goal::LeastTotal { units, is_fewest, highest_ceiling };
        let surplus: Vec<u32> = surplus.iter().map(|&index| vertex_of[index as usize]).collect();
        let hints = Hints { seeds: &seeds, surplus: &surplus };
        let Some(mut rounds) = Rounds::new(problem, self.control, goal, spare, hints) else {
            return Outcome::Stopped;
        };
        let trivial_bound = quota.pairs as f64 * problem.weight_floor();
        drop((vertex_of, seeds, surplus));
        let outcome = loop {
            let outcome = rounds.advance();
            if outcome == Outcome::Paused && self.control.gap == 0.0 {
                continue;
            }
            let pairs = match (outcome, quota.forfeit) {
                (Outcome::Finished, Some(_)) => {
                    self.source.keep_lightest(in_source(problem, &rounds.pairs()), quota.pairs)
                }
                (Outcome::Paused, None) if rounds.is_worth_shortening() => {
                    self.complete_by_paths(problem, &rounds)
                }
                _ => quota
                    .worthwhile(self.source, self.complete(problem, &rounds.pairs(), quota.pairs)),
            };
            let weights = self.source.weights(&pairs);
            // A start that is as good may owe its pairs to the order of the edges.
            let replaces_start = outcome == Outcome::Finished
                && best.unit == 0.0
                && (quota.forfeit.is_some() || weights.len() == quota.pairs);
            if replaces_start || quota.total(&weights) <= quota.total(&best.weights) {
                (best.pairs, best.weights) = (pairs, weights);
            }
            best.lower_bound = rounds.lower_bound().max(trivial_bound);
            let allowed = self.control.gap * best.lower_bound.abs();
            if outcome != Outcome::Paused
                || quota.total(&best.weights) - best.lower_bound <= allowed
            {
                break outcome;
            }
        };
        best.unit = units.weight(1.0);
        best.proof = rounds.bound.duals.map(|it| DualSolution::new(problem.indexes(), &it, units));
        outcome
    }

    /// A few huge pairs can make the unit too coarse to tell tiny ones apart. The total hardly
    /// shows it, but the pairs would be poor. So the tiny ones are solved again by themselves.
    pub(super) fn refine_light_pairs(
        &self,
        best: &mut Lightest,
        coincident: &[Pair],
        has_shortcuts: bool,
    ) {
        let quiet = Control { should_stop: self.control.should_stop, ..self.control.unhurried() };
        let task = Task { control: &quiet, ..*self };
        let mut unit = best.unit;
        while !(quiet.should_stop)() {
            let light = best
                .weights
                .iter()
                .map(|it| it.abs())
                .filter(|&it| it < FEWEST_UNITS_PER_PAIR * unit);
            let total: f64 = light.sum();
            if total == 0.0 {
                return;
            }
            // In a metric, keeping a pair costs at most twice its weight. So those that the next
            // unit cannot measure either can wait their turn.
            let next_unit = total / (2 * MAX_CEILING) as f64;
            let too_light = if has_shortcuts { next_unit } else { 0.0 };
            let is_light =
                |weight: &f64| (too_light..FEWEST_UNITS_PER_PAIR * unit).contains(&weight.abs());
            let mut weights = best.weights.iter();
            let light: Vec<Pair> =
                best.pairs.extract_if(.., |_| weights.next().is_some_and(is_light)).collect();
            best.weights.retain(|weight| !is_light(weight));
            let rest = unpaired(self.source.len(), best.pairs.iter().chain(coincident));
            let finer = task.lightest_matching(
                &*task.restrict(rest),
                Quota::exactly(light.len()),
                light,
                &[],
            );
            best.pairs.extend(finer.pairs);
            best.weights.extend(finer.weights);
            unit = if finer.unit < unit { finer.unit.max(too_light) } else { 0.0 };
        }
    }
}
