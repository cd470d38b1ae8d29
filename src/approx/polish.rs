//! Local search by alternating cycles.

use rayon::prelude::*;

use super::approximation::renamed;
use super::toolkit::{first_misfit, neighbor_lists};
use crate::graph::Pair;
use crate::oracle::NeighborLists;
use crate::oracle::index::arranged;
use crate::{Error, NearestNeighborOracle, Result, Space};

const NEIGHBORS: usize = 8;
/// The most pairs that one search looks beyond.
const EFFORT: usize = 24;
/// Items that are polished together on one thread. It is fixed, so threads do not change the result.
const BLOCK: usize = 1 << 14;

/// Improves a matching by swapping partners around alternating cycles of near neighbours.
///
/// The same items stay paired and the weight never rises, so any guarantee survives. It needs no
/// triangle inequality, and takes about as long as two searches for eight neighbours.
///
/// ```
/// use metric_matching::{Euclidean, Space, approx::polish, oracle::Auto};
///
/// let space = Space::new(&[[0.0], [1.0], [5.0], [6.0]], Euclidean)?;
/// assert_eq!(polish(&space, &[(0, 2), (1, 3)], Auto)?, [(0, 1), (2, 3)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::InvalidParameter`] if `pairs` is no matching in `space`, and those of the oracle.
pub fn polish(
    space: &Space<'_>,
    pairs: &[Pair],
    oracle: impl NearestNeighborOracle,
) -> Result<Vec<Pair>> {
    if let Some(index) = first_misfit(pairs, space.len()) {
        return Err(Error::parameter(
            "pairs",
            format!("index {index} is repeated or out of range"),
        ));
    }
    let ends: Vec<u32> = pairs.iter().flat_map(|&(a, b)| [a as u32, b as u32]).collect();
    let (paired, order) = arranged(&space.select(&ends));
    let mut places = vec![0; ends.len()];
    order.iter().enumerate().for_each(|(place, &end)| places[end as usize] = place);
    let mut pairs: Vec<Pair> = places.chunks_exact(2).map(|it| (it[0], it[1])).collect();
    polish_perfect(&paired, &mut pairs, &oracle)?;
    for pair in &mut pairs {
        let (a, b) = renamed(renamed(*pair, &order), &ends);
        *pair = (a.min(b), a.max(b));
    }
    pairs.sort_unstable();
    Ok(pairs)
}

/// Polishes a perfect matching, fastest if near items have near indexes.
pub(super) fn polish_perfect(
    space: &Space<'_>,
    pairs: &mut Vec<Pair>,
    oracle: &dyn NearestNeighborOracle,
) -> Result<()> {
    let lists = &neighbor_lists(oracle, space, NEIGHBORS)?;
    let mut items = vec![Item::default(); space.len()];
    for &(a, b) in pairs.iter() {
        let length = space.distance(a, b);
        (items[a].mate, items[a].length) = (b as u32, length);
        (items[b].mate, items[b].length) = (a as u32, length);
    }
    let polish_block = |(block, items): (usize, &mut [Item])| {
        let starts = block * BLOCK..block * BLOCK + items.len();
        Block::new(space, lists, starts.start, items).polish(starts.map(|it| it as u32).collect())
    };
    let at_borders = items.par_chunks_mut(BLOCK).enumerate().flat_map_iter(polish_block).collect();
    items.iter_mut().for_each(|item| item.seen_by = 0);
    Block::new(space, lists, 0, &mut items).polish(at_borders);
    pairs.clear();
    pairs.extend(items.iter().map(|item| item.mate as usize).enumerate().filter(|(a, b)| a < b));
    space.check()
}

#[derive(Clone, Copy, Default)]
struct Item {
    /// The distance to the mate.
    length: f64,
    mate: u32,
    /// The last search that took this item's pair apart.
    seen_by: u32,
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
struct Block<'a> {
    space: &'a Space<'a>,
    lists: &'a NeighborLists,
    first: usize,
    items: &'a mut [Item],
    search: u32,
    links: Vec<Link>,
    /// The gains and places of the links not yet extended.
    open: Vec<(f64, u32)>,
    met_border: bool,
}

impl<'a> Block<'a> {
    fn new(
        space: &'a Space<'a>,
        lists: &'a NeighborLists,
        first: usize,
        items: &'a mut [Item],
    ) -> Self {
        let (links, open) = (Vec::new(), Vec::new());
        Self { space, lists, first, items, search: 0, links, open, met_border: false }
    }

    /// Searches from each start, and again from items that change. Returns the starts whose search
    /// the border cut short.
    fn polish(mut self, mut starts: Vec<u32>) -> Vec<u32> {
        let mut at_border = Vec::new();
        // A limit on the searches bounds the time on any input. Typical ones use a tenth of it.
        let mut searches_left = 15 * self.items.len();
        starts.reverse();
        while let (Some(start), 1..) = (starts.pop(), searches_left) {
            searches_left -= 1;
            self.met_border = false;
            match self.find_cycle(start as usize) {
                Some(last) => self.swap_along(start, last, &mut starts),
                None if self.met_border => at_border.push(start),
                None => {}
            }
        }
        at_border.extend(starts);
        at_border
    }

    /// Marks the pair of `index` as broken by this search, if it is inside and still whole.
    #[inline]
    fn take_apart(&mut self, index: usize) -> Option<Item> {
        let inside = |index: usize| index.wrapping_sub(self.first);
        let item = self.items.get(inside(index)).copied();
        let Some(item) = item.filter(|it| inside(it.mate as usize) < self.items.len()) else {
            self.met_border = true;
            return None;
        };
        if item.seen_by == self.search {
            return None;
        }
        self.items[inside(index)].seen_by = self.search;
        self.items[inside(item.mate as usize)].seen_by = self.search;
        Some(item)
    }

    /// Grows a tree of alternating paths from the pair of `start`, greatest gain first, until one
    /// can be closed at a profit. Every improving cycle has a start from which its gain stays
    /// positive, so other paths are dropped.
    fn find_cycle(&mut self, start: usize) -> Option<Link> {
        self.search += 1;
        let root = self.take_apart(start)?;
        self.links.clear();
        self.open.clear();
        self.links.push(Link { item: root.mate, before: 0, gain: root.length });
        let mut before = 0;
        for _ in 0..EFFORT {
            let link = self.links[before as usize];
            for neighbor in self.lists.of(link.item as usize) {
                if neighbor.distance >= link.gain {
                    break;
                }
                let Some(pair) = self.take_apart(neighbor.index) else { continue };
                let gain = link.gain - neighbor.distance + pair.length;
                let next = Link { item: pair.mate, before, gain };
                // The margin keeps rounding from passing for a gain.
                if self.space.distance(pair.mate as usize, start) < gain * (1.0 - 1e-9) {
                    return Some(next);
                }
                self.open.push((gain, self.links.len() as u32));
                self.links.push(next);
            }
            let best = (0..self.open.len())
                .reduce(|a, b| if self.open[b].0 > self.open[a].0 { b } else { a })?;
            before = self.open.swap_remove(best).1;
        }
        None
    }

    /// Closes the path that ends at `link` back to `start`, and swaps partners around it.
    fn swap_along(&mut self, start: u32, mut link: Link, changed: &mut Vec<u32>) {
        let mut partner = start;
        loop {
            let jilted = self.items[link.item as usize - self.first].mate;
            let length = self.space.distance(link.item as usize, partner as usize);
            for (index, mate) in [(link.item, partner), (partner, link.item)] {
                self.items[index as usize - self.first] = Item { length, mate, seen_by: 0 };
                changed.push(index);
            }
            if jilted == start {
                return;
            }
            (partner, link) = (jilted, self.links[link.before as usize]);
        }
    }
}
