//! What is proved about the total of one group.

use super::{Group, MOST_COLUMNS, MOST_STEPS};
use crate::blocks::bound::{by_degrees, by_kinds, rounding};
use crate::blocks::check::within;
use crate::blocks::columns::Partition;
use crate::blocks::cover::lightest;
use crate::blocks::neighbors::{MOST_WITH_LONG_LISTS, MOST_WITH_WHOLE_LISTS};
use crate::blocks::shape::shape;
use crate::exact::total;

impl Group<'_> {
    /// Bounds one round of the shape of the first, which it may improve on the way.
    pub(super) fn bound_one_round(&mut self) {
        self.tighten();
        if let [only] = shape(&self.rounds[0])[..] {
            let bound = by_kinds(&self.costs, only, self.request.should_stop);
            self.round_bound = self.round_bound.max(bound.unwrap_or(f64::MIN));
        }
    }

    /// On all rounds. It depends only on their shapes, and on whether any pair meets twice.
    pub(super) fn bound_all_rounds(&self) -> f64 {
        let (count, first, len) = (self.rounds.len(), shape(&self.rounds[0]), self.costs.len());
        let meetings = || self.rounds.iter().flatten().flat_map(|it| within(it));
        // Where everyone meets everyone once, all schedules weigh the same.
        if count > 1 && self.repeats[0] == 0 && meetings().count() == len * (len - 1) / 2 {
            return total(&meetings().map(|(a, b)| self.costs.weight(a, b)).collect::<Vec<_>>());
        }
        let each = if self.rounds.iter().all(|it| shape(it) == first) {
            self.round_bound * count as f64
        } else {
            f64::MIN
        };
        each.max(by_degrees(
            &self.costs,
            &self.rounds,
            if self.repeats[0] == 0 { 1 } else { count },
        ))
    }

    /// Bounds one round by set partitioning, and tries to settle a small one exactly.
    fn tighten(&mut self) {
        let (costs, seating, should_stop) =
            (&self.costs, &self.rounds[0], self.request.should_stop);
        let is_small = self.request.share * MOST_WITH_LONG_LISTS as f64 >= 1.0;
        let partition = (is_small || costs.len() <= MOST_WITH_WHOLE_LISTS)
            .then(|| Partition::new(costs, &shape(seating), MOST_COLUMNS * self.share()));
        let Some(partition) =
            partition.flatten().filter(|it| (is_small || it.is_whole) && !should_stop())
        else {
            return;
        };
        let weigh = |block: &Vec<u32>| within(block).map(|(a, b)| costs.weight(a, b)).sum::<f64>();
        let known: f64 = seating.iter().map(weigh).sum();
        let half_star = |item: u32| {
            costs
                .neighbors
                .allowed(item)
                .iter()
                .take(self.request.design.size - 1)
                .map(|it| it.1 / 2.0)
                .sum()
        };
        let (bound, y) =
            partition.bound((0..costs.len() as u32).map(half_star).collect(), known, &|| {
                !is_small || should_stop()
            });
        self.round_bound = bound - rounding(&y);
        if partition.is_whole
            && costs.len() <= MOST_WITH_WHOLE_LISTS
            && self.rounds.len() == 1
            && !should_stop()
        {
            let (lighter, is_proved) =
                lightest(&partition, &y, known, (MOST_STEPS * self.share()) as usize);
            let lighter =
                lighter.map(|it| (it.iter().map(weigh).sum::<f64>(), it)).filter(|it| it.0 < known);
            let least = lighter.as_ref().map_or(known, |it| it.0);
            self.round_bound = if is_proved { least } else { bound } - rounding(&y);
            if let Some((_, seating)) = lighter {
                self.history.record(0, &self.rounds[0], false);
                self.history.record(0, &seating, true);
                self.rounds[0] = seating;
            }
        }
    }
}
