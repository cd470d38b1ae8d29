//! The best offers in many dimensions, where boxes rule out little and a scan is faster.

use rayon::prelude::*;

use super::level::Shelf;
use super::offers::{Market, Offer, Search, Wish};
use super::weights::Weights;
use crate::exact::Units;
use crate::oracle::index::{BATCH, Collector, Index, Radii};
use crate::space::Warp;

/// Making a scan reads all items of both sets, so a shelf needs at least one in so many of them.
const LEAST_SHARE: usize = 128;

/// A shelf's duals as radii, if it is better scanned.
pub(super) fn as_radii<'a>(
    weights: Weights<'a>,
    shelf: &'a Shelf<'a>,
    duals: &[i64],
    units: Units,
) -> Option<Radii<'a>> {
    let (whole, index) = (weights.indexable()?.layout()?, shelf.index.as_ref()?);
    if units.is_free()
        || shelf.nodes.len() * LEAST_SHARE < whole.len()
        || shelf.screen.as_ref().is_some_and(|it| it.is_selective)
        || matches!(whole.warp, Warp::Monotone(_))
    {
        return None;
    }
    let scan = shelf.scan.get_or_init(|| index.scan_from(whole)).as_ref()?;
    let radii: Vec<f64> =
        duals[shelf.nodes.clone()].iter().map(|&it| units.weight(it as f64)).collect();
    let max_distance = weights.conditions.max_distance().unwrap_or(f64::INFINITY);
    Some(Radii::new(scan, (index.space().layout()?, Some(whole)), &radii, max_distance))
}

/// A wish, as a search for the nodes within their dual plus the offer to beat.
struct Seeker<'s> {
    search: Search<'s>,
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
        /// Few enough that a small sample is shared out too.
        const SHARE: usize = 96;
        let mut best = vec![None; count];
        best.par_chunks_mut(SHARE).enumerate().for_each(|(number, best)| {
            let wishes: Vec<Wish> = (number * SHARE..).take(best.len()).map(&wish).collect();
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
