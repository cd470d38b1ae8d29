//! Choosing how the next pass runs, from how the last one went. It affects only speed.

use super::search::Tally;

/// The fewest vertices in a region.
const REGION: usize = 2048;
/// A region holds at least this many times the budget of a search, or too many reach its border.
const ROOM: usize = 32;
/// The budget with which trees first meet across a border that has gone.
const AFTER_MERGING: usize = 256;
/// Sweeps may do this many times the work of the pass that called for them.
const CREDIT: usize = 16;

/// A sweep has stalled if it pairs less than one in so many roots. Its work then counts so many times.
const STALLED: usize = 16;
const STALL_CHARGE: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    len: usize,
    /// The vertices fall into this many equal runs, and no blossom or pair spans two of them.
    pub(super) regions: usize,
    /// How many vertices a search may scan.
    pub(super) budget: usize,
    /// The greatest budget so far. Up to it, searches mostly retrace their steps.
    record: usize,
    /// The work that sweeps may still do.
    credit: usize,
}

impl Schedule {
    pub(super) fn new(len: usize) -> Self {
        Self { len, regions: 1 << (len / REGION).max(1).ilog2(), budget: 1, record: 0, credit: 0 }
    }

    /// Whether all trees grow at once.
    pub(super) fn sweeps(&self) -> bool {
        self.credit > 0
    }

    /// Most of the trees that a repair leaves are small.
    pub(super) fn start_small(&mut self) {
        self.budget = self.budget.min(64);
    }

    /// For a pass that must count its pairs as it goes.
    pub(super) fn one_at_a_time(&mut self) {
        (self.regions, self.credit) = (1, 0);
    }

    /// `paired` is the number of vertices that the pass paired, and `left` that of trees.
    pub(super) fn update(&mut self, tally: Tally, paired: usize, left: usize) {
        let regions = self.regions;
        self.adapt(tally, paired, left);
        // The trees that a border held back are small, and large ones would run over them.
        if self.regions < regions && tally.blocked > tally.exhausted {
            self.budget = self.budget.min(AFTER_MERGING);
        }
    }

    fn adapt(&mut self, tally: Tally, paired: usize, left: usize) {
        if self.sweeps() {
            // A sweep that pairs little may have moved the duals to where the next pairs much.
            // But many trees that hardly meet are apart by unlike slacks, which suits turns better.
            let charge = match paired {
                _ if paired * STALLED + 1 < left => STALL_CHARGE * tally.work,
                4.. => tally.work,
                _ => 2 * tally.work + 1,
            };
            self.credit = self.credit.saturating_sub(charge.max(1));
            if paired <= tally.work / 64 {
                self.regions = self.regions.div_ceil(4);
            }
        } else if tally.blocked > 2 * (tally.exhausted + paired) {
            // In many dimensions most edges cross a border, and more budget is no help.
            self.regions = self.regions.div_ceil(4);
            self.record = self.record.max(self.budget);
        } else {
            let is_new_ground = self.budget > self.record || tally.work > self.len;
            let is_tied = self.budget >= 16 && is_new_ground && tally.tied_work > tally.work / 2;
            if is_tied && tally.work > self.len / CREDIT {
                self.credit = tally.work.saturating_mul(CREDIT);
            }
            self.record = self.record.max(self.budget);
            self.budget = (4 * self.budget).min(self.len + 1);
            self.regions = self.regions.min(1 << (self.len / ROOM / self.budget).max(1).ilog2());
        }
    }
}
