//! Finding the ceiling at which exactly the wanted number of vertices stay unpaired.
//!
//! A higher ceiling makes leaving a vertex out dearer, so the number unpaired only falls as it
//! rises. The search gallops, then bisects. Where ties make that number jump over the target, it
//! crosses the jump once more and stops part of the way.

use std::cmp::Ordering;

use super::blossom::MAX_CEILING;
use super::tuning::{CEILING_STRIDE_GROWTH, GENEROUS_CEILING};

pub(crate) enum Step {
    /// The number unpaired is right, or too high even at the highest ceiling.
    Done,
    /// Settle at this ceiling.
    Try(i64),
    /// Work at this ceiling, but stop pairing when the number unpaired is right.
    Cross(i64),
}

pub(crate) struct CeilingSearch {
    too_low: Option<i64>,
    too_high: Option<i64>,
    stride: i64,
    /// At this ceiling, any number may stay unpaired.
    highest: i64,
    is_below_jump: bool,
}

impl CeilingSearch {
    pub(crate) fn new(stride: i64, highest: i64) -> Self {
        Self { too_low: None, too_high: None, stride: stride.max(1), highest, is_below_jump: false }
    }

    /// What to do after settling at `ceiling` with `unpaired` compared so to the target.
    pub(crate) fn next(&mut self, ceiling: i64, unpaired: Ordering) -> Step {
        match (unpaired, self.too_high) {
            (Ordering::Equal, _) => return Step::Done,
            (_, Some(high)) if self.is_below_jump => {
                return Step::Cross((high + 1).min(self.highest));
            }
            (Ordering::Greater, _) if ceiling == self.highest => return Step::Done,
            (Ordering::Greater, _) => self.too_low = Some(ceiling),
            (Ordering::Less, _) => self.too_high = Some(ceiling),
        }
        let stride = self.stride;
        self.stride = stride.saturating_mul(CEILING_STRIDE_GROWTH).min(MAX_CEILING);
        Step::Try(match (self.too_low, self.too_high) {
            (Some(low), Some(high)) if high - low > 1 => low + (high - low) / 2,
            // Either end may be the jump itself, where the number unpaired depends on luck.
            (Some(low), Some(_)) => {
                self.is_below_jump = true;
                low - 1
            }
            (Some(low), None) => (low + stride).min(self.highest),
            // Below 0 no edge is worth its cost.
            (None, _) => (ceiling - stride).max(-1),
        })
    }
}

/// A first ceiling, from each vertex's starting dual: one that about `spare` of them exceed.
/// If no fewer can stay unpaired, then no ceiling is too high, and a generous one saves steps.
pub(crate) fn first_ceiling(duals: &[i64], spare: usize, is_fewest: bool) -> i64 {
    if spare == 0 {
        return MAX_CEILING;
    }
    let mut finite: Vec<i64> = duals.iter().copied().filter(|&dual| dual < MAX_CEILING).collect();
    let hopeless = duals.len() - finite.len();
    let Some(last) = finite.len().checked_sub(1) else { return MAX_CEILING };
    let exceeded =
        *finite.select_nth_unstable(last.saturating_sub(spare.saturating_sub(hopeless))).1;
    if is_fewest { (GENEROUS_CEILING * exceeded).min(MAX_CEILING) } else { exceeded }
}
