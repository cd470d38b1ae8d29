//! The pairs that a user or their oracle suggests. They may save time, and never change the optimum.

use super::lightest::Quota;
use super::problem::Problem;
use super::task::Task;
use crate::graph::Pair;
use crate::problem::Source;

impl Task<'_> {
    /// Those that the problem allows, as pairs of its vertices.
    pub(super) fn suggested(&self, problem: &dyn Problem) -> Vec<(u32, u32)> {
        let (Source::Space(space) | Source::Negated { space, .. }) = self.source else {
            return Vec::new();
        };
        let mut pairs = space.suggested_among(problem.indexes());
        let is_limited =
            self.conditions.reads_distance() || matches!(self.source, Source::Negated { .. });
        pairs.retain(|&(u, v)| {
            let [a, b] = [u, v].map(|it| problem.indexes()[it as usize] as usize);
            let weight = if is_limited { self.source.weight((a, b)) } else { 0.0 };
            weight.is_finite() && self.conditions.allows(a, b, weight)
        });
        pairs
    }

    /// For a run that may stop early: each suggested pair whose items are still free, and then the rest.
    pub(super) fn suggested_matching(
        &self,
        problem: &dyn Problem,
        quota: Quota,
    ) -> Option<Vec<Pair>> {
        let mut pairs = (!self.control.is_patient()).then(|| self.suggested(problem))?;
        let mut is_free = vec![true; problem.indexes().len()];
        pairs.retain(|&(u, v)| {
            let is_taken = is_free[u as usize] && is_free[v as usize];
            if is_taken {
                (is_free[u as usize], is_free[v as usize]) = (false, false);
            }
            is_taken
        });
        (!pairs.is_empty())
            .then(|| quota.worthwhile(self.source, self.complete(problem, &pairs, quota.pairs)))
    }
}
