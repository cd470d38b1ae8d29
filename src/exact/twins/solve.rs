//! Solving with most twins set aside, until the extended duals prove the result.

use super::classes::Twins;
use crate::exact::most::Most;
use crate::exact::task::{Solution, Task, unpaired};
use crate::exact::tuning::{FEWEST_TWINS, ITEMS_PER_TWIN_PAIR};
use crate::problem::{Conditions, Control, Source};
use crate::{Result, Space};

/// The items that are left when most twins are paired off, and the number of those
/// pairs, if they are a good part of all.
pub(crate) fn without_twins<'a>(
    source: Source<'a>,
    conditions: &Conditions<'_>,
    control: &Control<'_>,
    wanted: usize,
) -> Option<(Space<'a>, usize)> {
    let Source::Space(space) = source else { return None };
    let stacks = Task { source, conditions, control }.without(&[]).stacks(FEWEST_TWINS);
    let aside = Twins::new(conditions, stacks, wanted).aside();
    (ITEMS_PER_TWIN_PAIR * aside.len() > space.len())
        .then(|| (space.select(&unpaired(space.len(), &aside)), aside.len()))
}

impl Task<'_> {
    /// [`solve`](Self::solve) with most twins set aside, unless none can be.
    pub(in crate::exact) fn solve_without_twins(
        &self,
        mut twins: Twins<'_>,
        wanted: usize,
    ) -> Result<Option<Solution>> {
        let proving = Control { certify: true, ..*self.control };
        let (task, len) = (Task { control: &proving, ..*self }, self.source.len());
        let mut finished = None;
        while !twins.is_empty() {
            let aside = twins.aside();
            let mut solution = task.solve(task.without(&aside), wanted, aside)?;
            let Some(mut proof) = solution.certificate.take() else { break };
            proof.coincident.clear();
            let is_short = proof.most_pairs.take_if(|it| twins.extend(it, len) > 0).is_some();
            let loss = proof.least_total.as_mut().map_or(0.0, |duals| {
                let units = twins.extend(duals, len);
                duals.weight(units)
            });
            solution.has_most_pairs &= !is_short;
            solution.is_lightest &= loss == 0.0;
            solution.lower_bound -= loss;
            let is_within_gap = self.control.gap > 0.0 && {
                let weight: f64 = self.source.weights(&solution.pairs).iter().sum();
                weight - solution.lower_bound <= self.control.gap * solution.lower_bound
            };
            solution.certificate = self.control.certify.then_some(proof);
            if solution.has_most_pairs && (solution.is_lightest || is_within_gap) {
                return Ok(Some(solution));
            }
            if (self.control.should_stop)() {
                // One that was finished is all but optimal, and only lacks its proof.
                return Ok(Some(finished.unwrap_or(solution)));
            }
            if !is_short && loss == 0.0 {
                return Ok(Some(solution));
            }
            finished = Some(solution);
            twins.keep_more();
        }
        Ok(None)
    }

    /// The same for [`most_pairs`](Self::most_pairs).
    pub(in crate::exact) fn most_without_twins(
        &self,
        mut twins: Twins<'_>,
        wanted: usize,
    ) -> Option<Most> {
        let proving = Control { certify: true, ..*self.control };
        let (task, len) = (Task { control: &proving, ..*self }, self.source.len());
        while !twins.is_empty() {
            let aside = twins.aside();
            let mut most = task.most_pairs(&*task.without(&aside), wanted - aside.len());
            most.pairs.extend(aside);
            let is_short = most.proof.take_if(|it| twins.extend(it, len) > 0).is_some();
            if !is_short || (self.control.is_overdue)() {
                let is_proved = most.is_proved && !is_short;
                return Some(Most { is_proved, surplus: Vec::new(), ..most });
            }
            twins.keep_more();
        }
        None
    }
}
