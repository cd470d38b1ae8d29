//! The best offers in many dimensions, where boxes rule out little and a scan is faster.

use rayon::prelude::*;

use super::offers::{Market, Offer, OfferSearch, Wish};
use super::tuning;
use crate::index::{BATCH, Collector, Index};

/// A wish, as a search for the nodes within their dual plus the offer to beat.
struct Seeker<'s> {
    search: OfferSearch<'s>,
    index: &'s Index<'s>,
}

impl Collector for Seeker<'_> {
    fn origin(&self) -> usize {
        self.search.wish.item
    }

    fn radius(&self) -> f64 {
        // Costs are rounded down to even numbers, so a distance may be up to 2 units more.
        self.search.market.units.weight((self.search.to_beat + 2) as f64)
    }

    fn visit(&mut self, position: usize, key: f64) {
        self.search
            .consider(self.search.shelf.nodes.start + position, self.index.least_distance(key));
    }
}

impl Market<'_> {
    /// The best offer for each of `count` wishes, on all cores.
    pub(super) fn best_offers(
        &self,
        count: usize,
        wish: impl Fn(usize) -> Wish + Sync,
    ) -> Vec<Option<Offer>> {
        let mut best = vec![None; count];
        best.par_chunks_mut(tuning::WISHES_PER_TASK).enumerate().for_each(|(number, best)| {
            let wishes: Vec<Wish> =
                (number * tuning::WISHES_PER_TASK..).take(best.len()).map(&wish).collect();
            let mut slots = best.iter_mut();
            self.search_each(&wishes, |_, offers| {
                slots.next().into_iter().for_each(|it| *it = offers.first().copied())
            });
        });
        best
    }

    /// [`search`](Self::search) for several wishes, which a scan serves in one pass.
    pub(super) fn search_each(&self, wishes: &[Wish], mut take: impl FnMut(Wish, &[Offer])) {
        let mut found = Vec::new();
        for wishes in wishes.chunk_by(|a, b| a.group == b.group) {
            let group = wishes[0].group;
            let (Some(radii), Some(index)) = (self.radii(group), &self.part.shelves[group].index)
            else {
                for &wish in wishes {
                    self.search(wish, &mut found);
                    take(wish, &found);
                }
                continue;
            };
            for wishes in wishes.chunks(BATCH) {
                let mut lists = vec![Vec::new(); wishes.len()];
                let seeker = |(&wish, found)| Seeker { search: self.start(wish, found), index };
                radii.search(&mut wishes.iter().zip(&mut lists).map(seeker).collect::<Vec<_>>());
                wishes.iter().zip(&lists).for_each(|(&wish, found)| take(wish, found));
            }
        }
    }
}
