//! The search for an alternating cycle that shortens the matching.

use std::collections::BinaryHeap;

use super::candidates::Candidates;

use crate::Space;

/// How many paths to extend from a pair as long as the spacing around it, and from any pair.
const EFFORT: f64 = 20.0;
const MOST_EFFORT: f64 = 1000.0;
/// How much a path's distance from its start counts against its gain, in choosing which to extend.
const HOMING: f64 = 0.25;

#[derive(Clone, Copy, Default)]
pub(super) struct Item {
    /// The distance to the mate.
    pub(super) length: f64,
    pub(super) mate: u32,
    /// The last search that took this item's pair apart.
    seen_by: u32,
}

impl Item {
    pub(super) fn new(mate: u32, length: f64) -> Self {
        Self { length, mate, seen_by: 0 }
    }
}

/// The end of an alternating path: an item that has just lost its mate to the link before.
#[derive(Clone, Copy)]
struct Link {
    item: u32,
    before: u32,
    /// The length of the pairs that the path breaks, less that of the pairs it makes.
    gain: f64,
}

/// A run of items, whose pairs within it can change without regard to the rest.
pub(super) struct Block<'a> {
    space: &'a Space<'a>,
    candidates: &'a Candidates,
    first: usize,
    items: &'a mut [Item],
    search: u32,
    met_border: bool,
}

/// The paths of one search.
#[derive(Default)]
struct Tree {
    links: Vec<Link>,
    /// The links not yet extended, each as its rank and then its place.
    open: BinaryHeap<u64>,
    partners: Vec<(u32, f64)>,
}

/// The bits of an entry in [`Tree::open`] that give the place.
const PLACE: u64 = (1 << 24) - 1;

impl<'a> Block<'a> {
    pub(super) fn new(
        space: &'a Space<'a>,
        candidates: &'a Candidates,
        first: usize,
        items: &'a mut [Item],
    ) -> Self {
        items.iter_mut().for_each(|item| item.seen_by = 0);

        Self { space, candidates, first, items, search: 0, met_border: false }
    }

    /// Searches from each start, and again from items that change. Returns the starts whose search
    /// the border cut short.
    pub(super) fn polish(mut self, mut starts: Vec<u32>) -> Vec<u32> {
        let (mut at_border, mut tree) = (Vec::new(), Tree::default());
        // A limit on the searches bounds the time on any input.
        let most_searches = 15 * self.items.len() as u32;
        let mut is_waiting = vec![false; self.items.len()];
        starts.iter().for_each(|&start| is_waiting[start as usize - self.first] = true);
        starts.reverse();
        let mut changed = Vec::new();
        while self.search < most_searches
            && let Some(start) = starts.pop()
        {
            self.met_border = false;
            is_waiting[start as usize - self.first] = false;
            match self.find_cycle(start, &mut tree) {
                Some(last) => self.swap_along(start, last, &tree.links, &mut changed),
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
    fn whole_pair(&mut self, index: u32) -> Option<Item> {
        let inside = |index: u32| (index as usize).wrapping_sub(self.first);
        let item = self.items.get(inside(index)).copied();
        let Some(item) = item.filter(|it| inside(it.mate) < self.items.len()) else {
            self.met_border = true;
            return None;
        };
        (item.seen_by != self.search).then_some(item)
    }

    /// Marks the pair of `index` as broken by this search, unless it is already.
    #[inline]
    fn take_apart(&mut self, index: u32) -> Option<Item> {
        let item = self.whole_pair(index)?;
        for end in [index, item.mate] {
            self.items[end as usize - self.first].seen_by = self.search;
        }
        Some(item)
    }

    /// Grows a tree of alternating paths from the pair of `start`, until one can be closed at a
    /// profit. Every improving cycle has a start from which its gain stays positive, so other paths
    /// are dropped.
    fn find_cycle(
        &mut self,
        start: u32,
        Tree { links, open, partners }: &mut Tree,
    ) -> Option<Link> {
        self.search += 1;
        let root = self.take_apart(start)?;
        links.clear();
        open.clear();
        links.push(Link { item: root.mate, before: 0, gain: root.length });
        // A cycle through a long pair has more ground to cover.
        let span =
            root.length / self.candidates.spacing(start).min(self.candidates.spacing(root.mate));
        let effort = (1.0 + EFFORT * span * span).min(MOST_EFFORT) as usize;
        let mut before = 0;
        for _ in 0..effort {
            let link = links[before as usize];
            partners.clear();
            self.candidates.gather(link.item, link.gain, partners);
            for &(partner, distance) in &*partners {
                let Some(pair) = self.whole_pair(partner) else { continue };
                let next =
                    Link { item: pair.mate, before, gain: link.gain - distance + pair.length };
                let way_back = self.space.distance(pair.mate as usize, start as usize);
                // The margin keeps rounding from passing for a gain.
                if way_back < next.gain * (1.0 - 1e-9) {
                    return Some(next);
                }
                open.push(
                    ordered_bits(next.gain - HOMING * way_back) & !PLACE | links.len() as u64,
                );
                links.push(next);
            }
            if self.met_border {
                return None;
            }
            let mut best_first = std::iter::from_fn(|| open.pop()).map(|it| (it & PLACE) as u32);
            before = best_first.find(|&it| self.take_apart(links[it as usize].item).is_some())?;
        }
        None
    }

    /// Closes the path that ends at `link` back to `start`, and swaps partners around it.
    fn swap_along(&mut self, start: u32, mut link: Link, links: &[Link], changed: &mut Vec<u32>) {
        let mut partner = start;
        loop {
            let displaced = self.items[link.item as usize - self.first].mate;
            let length = self.space.distance(link.item as usize, partner as usize);
            for (index, mate) in [(link.item, partner), (partner, link.item)] {
                self.items[index as usize - self.first] = Item::new(mate, length);
                changed.push(index);
            }
            if displaced == start {
                return;
            }
            (partner, link) = (displaced, links[link.before as usize]);
        }
    }
}

/// Bits that order as the numbers do.
#[inline]
fn ordered_bits(number: f64) -> u64 {
    if number.is_sign_negative() { !number.to_bits() } else { number.to_bits() | 1 << 63 }
}
