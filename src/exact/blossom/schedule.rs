//! Choosing how the next pass runs, from how the last one went. It affects only speed.

use super::search::Tally;
use crate::exact::tuning::{
    BLOCKED_RATIO, BUDGET_AFTER_MERGING, BUDGET_AFTER_REPAIR, BUDGET_GROWTH, BUDGETS_PER_REGION,
    FEWEST_PAIRED_BY_GOOD_SWEEP, LEAST_BUDGET_TO_JUDGE_TIES, POOR_SWEEP_CHARGE, REGIONS_MERGED,
    SMALLEST_REGION, STALLED_CHARGE, STALLED_ONE_IN, SWEEP_CREDIT, SWEEP_SCANS_PER_PAIRED,
    UNTIED_ONE_IN, VERTICES_PER_LEAST_CHARGE,
};

// Otherwise merging would draw new borders, through blossoms and pairs.
const _: () = assert!(REGIONS_MERGED.is_power_of_two());

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    len: usize,
    /// A power of two that only falls, so regions only merge and no blossom or pair spans two.
    regions: usize,
    /// How many vertices a turn may scan.
    budget: usize,
    /// The greatest budget so far. Up to it, turns mostly retrace their steps.
    greatest_budget: usize,
    /// The work that sweeps may still do.
    credit: usize,
}

impl Schedule {
    pub(super) fn new(len: usize) -> Self {
        let regions = regions_of(len, SMALLEST_REGION);
        Self { len, regions, budget: 1, greatest_budget: 0, credit: 0 }
    }

    pub(super) fn regions(&self) -> usize {
        self.regions
    }

    /// The vertex after each region's last.
    pub(super) fn region_ends(&self) -> impl Iterator<Item = usize> {
        let (len, regions) = (self.len as u64, self.regions as u64);
        (1..=regions).map(move |number| (number * len / regions) as usize)
    }

    pub(super) fn budget(&self) -> usize {
        self.budget
    }

    /// Whether all trees grow at once.
    pub(super) fn sweeps(&self) -> bool {
        self.credit > 0
    }

    /// For the pass after a repair.
    pub(super) fn start_small(&mut self) {
        self.budget = self.budget.min(BUDGET_AFTER_REPAIR);
    }

    /// For a pass that must count its pairs as it goes.
    pub(super) fn one_at_a_time(&mut self) {
        (self.regions, self.credit) = (1, 0);
    }

    /// `paired` is the number of vertices that the pass paired, and `trees` that of the roots left.
    pub(super) fn update(&mut self, tally: Tally, paired: usize, trees: usize) {
        let regions_before = self.regions;
        if self.sweeps() {
            self.after_sweep(tally, paired, trees);
        } else {
            self.after_turns(tally, paired);
        }
        // The trees that a border held back are small, and large ones would run over them.
        if self.regions < regions_before && tally.blocked > tally.exhausted {
            self.budget = self.budget.min(BUDGET_AFTER_MERGING);
        }
    }

    fn after_sweep(&mut self, tally: Tally, paired: usize, trees: usize) {
        // A sweep that pairs little may have moved the duals to where the next pairs much.
        // But many trees that hardly meet are apart by unlike slacks, which suits turns better.
        let charge = if paired * STALLED_ONE_IN + 1 < trees {
            STALLED_CHARGE * tally.work
        } else if paired < FEWEST_PAIRED_BY_GOOD_SWEEP {
            POOR_SWEEP_CHARGE * tally.work + 1
        } else {
            tally.work
        };
        // A sweep that changes nothing waits for a turn to retire a vertex, and so would the next.
        let is_stuck = paired == 0 && tally.tied_work == tally.work && self.regions == 1;
        let charge = charge.max(self.len / VERTICES_PER_LEAST_CHARGE + 1);
        self.credit = if is_stuck { 0 } else { self.credit.saturating_sub(charge) };
        if paired <= tally.work / SWEEP_SCANS_PER_PAIRED {
            self.regions = self.regions.div_ceil(REGIONS_MERGED);
        }
    }

    fn after_turns(&mut self, tally: Tally, paired: usize) {
        let is_new_ground = self.budget > self.greatest_budget || tally.work > self.len;
        self.greatest_budget = self.greatest_budget.max(self.budget);
        if tally.blocked > BLOCKED_RATIO * (tally.exhausted + paired) {
            // In many dimensions most edges cross a border, and more budget is no help.
            self.regions = self.regions.div_ceil(REGIONS_MERGED);
            return;
        }
        let is_tied = self.budget >= LEAST_BUDGET_TO_JUDGE_TIES
            && is_new_ground
            && tally.work - tally.tied_work < tally.work / UNTIED_ONE_IN
            // A border stops the clock of a whole sweep, but only one turn.
            && tally.exhausted >= tally.blocked;
        // With less credit, one sweep over all the vertices would overdraw it.
        if is_tied && tally.work > self.len / SWEEP_CREDIT {
            self.credit = tally.work.saturating_mul(SWEEP_CREDIT);
        }
        self.budget = (BUDGET_GROWTH * self.budget).min(self.len + 1);
        self.regions = self.regions.min(regions_of(self.len / BUDGETS_PER_REGION, self.budget));
    }
}

/// The greatest power of two of regions that each get `size` of `len`, and at least 1.
fn regions_of(len: usize, size: usize) -> usize {
    1 << (len / size).max(1).ilog2()
}

#[cfg(test)]
mod tests {
    use super::*;

    const LEN: usize = 100_000;

    fn tied(work: usize) -> Tally {
        Tally { work, tied_work: work, ..Tally::default() }
    }

    fn sweeping() -> Schedule {
        let mut schedule = Schedule::new(LEN);
        schedule.one_at_a_time();
        (0..3).for_each(|_| schedule.update(tied(LEN), 10, 100));
        assert!(schedule.sweeps());
        schedule
    }

    #[test]
    fn a_sweep_that_changes_nothing_is_the_last() {
        let mut schedule = sweeping();
        schedule.update(tied(4), 0, 1);
        assert!(!schedule.sweeps());
    }

    #[test]
    fn tiny_sweeps_use_up_their_credit_too() {
        let mut schedule = sweeping();
        for _ in 0..SWEEP_CREDIT * VERTICES_PER_LEAST_CHARGE {
            schedule.update(Tally { work: 4, ..Tally::default() }, 0, 1);
        }
        assert!(!schedule.sweeps());
    }
}
