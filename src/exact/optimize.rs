//! The exact solver from end to end: how many pairs, then which, then the proof.

use super::certificate::Certificate;
use super::lightest::{Lightest, Quota};
use super::most::Most;
use super::optimality::meets_bound;
use super::problem::Problem;
use super::task::{Solution, Task};
use super::tuning::FEWEST_TWINS;
use super::twins::Twins;
use crate::Result;
use crate::graph::Pair;
use crate::problem::{Conditions, Control, Source};

/// The most pairs that the conditions allow, and of those the least total weight. Under a cost for
/// unpaired items, the least total with those costs.
pub(crate) fn optimize(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
) -> Result<Solution> {
    let task = Task { source, conditions, control };
    match &conditions.own_costs {
        Some(costs) => task.optimize_with_own_costs(costs),
        None => task.precisely(&|task| task.optimize()),
    }
}

/// The least total weight with as many pairs as `most`, which the conditions must allow.
pub(crate) fn lightest(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
    most: Most,
) -> Result<Solution> {
    Task { source, conditions, control }.precisely(&|task| task.lightest(most.clone()))
}

/// As many allowed pairs as possible, up to `wanted`, whatever they weigh.
pub(crate) fn most_pairs(
    source: Source<'_>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
    wanted: usize,
) -> Most {
    Task { source, conditions, control }.most(wanted)
}

impl<'a> Task<'a> {
    /// [`optimize`], to one part in 10⁹ of the total and without regard to its tiers.
    pub(super) fn optimize(&self) -> Result<Solution> {
        let wanted = self.conditions.wanted_pairs(self.source.len());
        let mut problem = self.without(&[]);
        if problem.has_shortcuts() && !self.control.keeps_duals {
            // If a and b coincide, ab and xy weigh no more than ax and by, by the triangle inequality.
            let stacks = problem.stacks(2);
            let pairs = stacks.iter().flat_map(|it| it.chunks_exact(2)).map(|it| (it[0], it[1]));
            let mut coincident: Vec<Pair> = pairs.collect();
            if coincident.len() > wanted {
                self.conditions.ties.shuffle(&mut coincident);
                coincident.truncate(wanted);
            }
            if !coincident.is_empty() {
                problem = self.without(&coincident);
            }
            return self.solve(problem, wanted, coincident);
        }
        let twins = Twins::new(self.conditions, problem.stacks(FEWEST_TWINS), wanted);
        match self.solve_without_twins(twins, wanted)? {
            Some(solution) => Ok(solution),
            None => self.solve(problem, wanted, Vec::new()),
        }
    }

    /// The same for [`lightest`].
    fn lightest(&self, most: Most) -> Result<Solution> {
        let (problem, count) = (self.without(&[]), most.pairs.len());
        let twins = Twins::new(self.conditions, problem.stacks(FEWEST_TWINS), count);
        match self.solve_without_twins(twins, count)?.filter(|it| it.pairs.len() == count) {
            Some(mut solution) => {
                solution
                    .certificate
                    .iter_mut()
                    .for_each(|it| it.most_pairs.clone_from(&most.proof));
                Ok(Solution { has_most_pairs: most.is_proved, ..solution })
            }
            None => self.finish(problem, Quota::exactly(count), most, Vec::new()),
        }
    }

    pub(super) fn most(&self, wanted: usize) -> Most {
        let problem = self.without(&[]);
        let stacks =
            if problem.has_shortcuts() { Vec::new() } else { problem.stacks(FEWEST_TWINS) };
        let twins = Twins::new(self.conditions, stacks, wanted);
        self.most_without_twins(twins, wanted).unwrap_or_else(|| self.most_pairs(&*problem, wanted))
    }

    /// Up to `wanted` pairs in all, with those that are set `aside` from the problem.
    pub(super) fn solve(
        &self,
        problem: Box<dyn Problem + 'a>,
        wanted: usize,
        aside: Vec<Pair>,
    ) -> Result<Solution> {
        let wanted = wanted - aside.len();
        let Some(cost) = self.conditions.unpaired_cost else {
            let mut most = problem.obvious_pairs().map(|pairs| self.obvious(pairs, wanted));
            if most.is_none()
                && let Some((best, span)) = self.hope(&*problem, wanted, &mut most)
            {
                let quota = Quota::exactly(wanted);
                let best = self.improve(&*problem, quota, best, span, &[]);
                return self.conclude(problem, quota, best, Most::known(Vec::new()), aside);
            }
            let most = most.unwrap_or_else(|| self.search_most(&*problem, wanted));
            return self.finish(problem, Quota::exactly(most.pairs.len()), most, aside);
        };
        let quota = Quota { pairs: wanted, forfeit: Some(2.0 * cost) };
        let pairs = self.source.keep_lightest(problem.obvious_pairs().unwrap_or_default(), wanted);
        self.finish(problem, quota, Most::known(quota.worthwhile(self.source, pairs)), aside)
    }

    fn finish(
        &self,
        problem: Box<dyn Problem + 'a>,
        quota: Quota,
        mut most: Most,
        coincident: Vec<Pair>,
    ) -> Result<Solution> {
        let start = std::mem::take(&mut most.pairs);
        let best = self.lightest_matching(&*problem, quota, start, &most.surplus);
        self.conclude(problem, quota, best, most, coincident)
    }

    fn conclude(
        &self,
        problem: Box<dyn Problem + 'a>,
        quota: Quota,
        mut best: Lightest,
        most: Most,
        coincident: Vec<Pair>,
    ) -> Result<Solution> {
        let has_shortcuts = problem.has_shortcuts();
        drop(problem);
        if self.control.gap == 0.0 {
            self.refine_light_pairs(&mut best, &coincident, has_shortcuts);
        }
        self.source.check()?;
        let Lightest { mut pairs, mut weights, lower_bound, proof, .. } = best;
        let forfeits = quota.forfeits(pairs.len());
        weights.push(forfeits);
        let is_lightest = meets_bound(&weights, lower_bound);
        weights.pop();
        pairs.extend(&coincident);
        weights.resize(pairs.len(), 0.0);
        let certificate =
            self.control.certify.then(|| Certificate::new(coincident, most.proof, proof));
        Ok(Solution {
            pairs,
            weights,
            lower_bound: lower_bound - forfeits,
            is_lightest,
            has_most_pairs: most.is_proved,
            certificate,
        })
    }
}
