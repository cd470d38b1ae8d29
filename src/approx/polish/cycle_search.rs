//! The search for an alternating cycle that shortens the matching.

use std::collections::BinaryHeap;

use super::candidates::Candidates;
use super::paired_item::PairedItem;
use super::tuning;
use crate::Space;

/// A smaller gain than this share could be rounding.
const MARGIN: f64 = 1e-9;

/// The end of an alternating path: an item that has just lost its mate to the end before.
#[derive(Clone, Copy)]
struct PathEnd {
    item: u32,
    before: u32,
    /// The length of the pairs that the path breaks, less that of the pairs it makes.
    gain: f64,
}

/// The searches in one block: a run of items, whose pairs can change without regard to the rest.
pub(super) struct CycleSearch<'a> {
    space: &'a Space<'a>,
    candidates: &'a Candidates,
    first: usize,
    items: &'a mut [PairedItem],
    /// How many searches have begun, which numbers the one in hand.
    searches: u32,
    met_border: bool,
}

/// The paths of one search.
#[derive(Default)]
struct PathTree {
    ends: Vec<PathEnd>,
    /// The ends not yet extended, each as its rank and then its place.
    open: BinaryHeap<u64>,
    partners: Vec<(u32, f64)>,
}

/// The bits of an entry in [`PathTree::open`] that give the place.
const PLACE: u64 = (1 << 24) - 1;

impl<'a> CycleSearch<'a> {
    pub(super) fn new(
        space: &'a Space<'a>,
        candidates: &'a Candidates,
        first: usize,
        items: &'a mut [PairedItem],
    ) -> Self {
        items.iter_mut().for_each(|item| item.seen_by = 0);

        Self { space, candidates, first, items, searches: 0, met_border: false }
    }

    /// Searches from each start, and again from items that change. Returns the starts whose search
    /// the border cut short.
    pub(super) fn polish(mut self, mut starts: Vec<u32>) -> Vec<u32> {
        let (mut at_border, mut tree) = (Vec::new(), PathTree::default());
        let most_searches = tuning::MOST_SEARCHES_PER_ITEM * self.items.len() as u32;
        let mut is_waiting = vec![false; self.items.len()];
        starts.iter().for_each(|&start| is_waiting[start as usize - self.first] = true);
        starts.reverse();
        let mut changed = Vec::new();
        while self.searches < most_searches
            && let Some(start) = starts.pop()
        {
            self.met_border = false;
            is_waiting[start as usize - self.first] = false;
            match self.find_cycle(start, &mut tree) {
                Some(last) => self.swap_along(start, last, &tree.ends, &mut changed),
                None if self.met_border => at_border.push(start),
                None => {}
            }
            let is_new =
                |&item: &u32| !std::mem::replace(&mut is_waiting[item as usize - self.first], true);
            starts.extend(changed.drain(..).filter(is_new));
        }
        at_border.extend(starts);
        at_border
    }

    /// The item at `index`, if its pair is inside the block and this search has not broken it.
    #[inline]
    fn whole_pair(&mut self, index: u32) -> Option<PairedItem> {
        let inside = |index: u32| (index as usize).wrapping_sub(self.first);
        let item = self.items.get(inside(index)).copied();
        let Some(item) = item.filter(|it| inside(it.mate) < self.items.len()) else {
            self.met_border = true;
            return None;
        };
        (item.seen_by != self.searches).then_some(item)
    }

    /// Marks the pair of `index` as broken by this search, unless it is already.
    #[inline]
    fn take_apart(&mut self, index: u32) -> Option<PairedItem> {
        let item = self.whole_pair(index)?;
        for member in [index, item.mate] {
            self.items[member as usize - self.first].seen_by = self.searches;
        }
        Some(item)
    }

    /// Grows a tree of alternating paths from the pair of `start`, until one can be closed at a
    /// profit. Every improving cycle has a start from which its gain stays positive, so other paths
    /// are dropped.
    fn find_cycle(
        &mut self,
        start: u32,
        PathTree { ends, open, partners }: &mut PathTree,
    ) -> Option<PathEnd> {
        self.searches += 1;
        let root = self.take_apart(start)?;
        ends.clear();
        open.clear();
        ends.push(PathEnd { item: root.mate, before: 0, gain: root.length });
        // A cycle through a long pair has more ground to cover.
        let span =
            root.length / self.candidates.spacing(start).min(self.candidates.spacing(root.mate));
        let effort = (1.0 + tuning::EFFORT * span * span).min(tuning::MOST_EFFORT) as usize;
        let mut before = 0;
        for _ in 0..effort {
            let end = ends[before as usize];
            partners.clear();
            self.candidates.gather(end.item, end.gain, partners);
            for &(partner, distance) in &*partners {
                let Some(pair) = self.whole_pair(partner) else { continue };
                let next =
                    PathEnd { item: pair.mate, before, gain: end.gain - distance + pair.length };
                let way_back = self.space.distance(pair.mate as usize, start as usize);
                if way_back < next.gain * (1.0 - MARGIN) {
                    return Some(next);
                }
                open.push(
                    ordered_bits(next.gain - tuning::HOMING * way_back) & !PLACE
                        | ends.len() as u64,
                );
                ends.push(next);
            }
            if self.met_border {
                return None;
            }
            let mut best_first = std::iter::from_fn(|| open.pop()).map(|it| (it & PLACE) as u32);
            before = best_first.find(|&it| self.take_apart(ends[it as usize].item).is_some())?;
        }
        None
    }

    /// Closes the path from `end` back to `start`, and swaps partners around it.
    fn swap_along(
        &mut self,
        start: u32,
        mut end: PathEnd,
        ends: &[PathEnd],
        changed: &mut Vec<u32>,
    ) {
        let mut partner = start;
        loop {
            let displaced = self.items[end.item as usize - self.first].mate;
            let length = self.space.distance(end.item as usize, partner as usize);
            for (index, mate) in [(end.item, partner), (partner, end.item)] {
                self.items[index as usize - self.first] = PairedItem::new(mate, length);
                changed.push(index);
            }
            if displaced == start {
                return;
            }
            (partner, end) = (displaced, ends[end.before as usize]);
        }
    }
}

/// Bits that order as the numbers do.
#[inline]
fn ordered_bits(number: f64) -> u64 {
    if number.is_sign_negative() { !number.to_bits() } else { number.to_bits() | 1 << 63 }
}
