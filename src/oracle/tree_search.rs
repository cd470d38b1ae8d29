//! Nearest neighbours on the crate's own index.

use rayon::prelude::*;

use super::{NearestNeighborOracle, NeighborLists};
use crate::graph::NONE;
use crate::index::{BATCH, Index, Query};
use crate::sealed::Token;
use crate::{Result, Space};

/// The leafwise search is dropped once it has failed for half of a batch's items so far. It is
/// credited with this many more, so that a few early ties do not end it.
const LEAFWISE_GRACE: usize = 8;

/// Searches a k-d tree for items with coordinates, and a vantage-point tree for any other metric.
///
/// Where a k-d tree prunes too little, as in many dimensions, it switches to a vectorised scan.
/// Costs that are no metric have each pair examined once, and so has a metric that defeats its tree. Queries run on all cores, and take
/// about O(n log n) time in all on low-dimensional input, identical points included.
///
/// The lists are exact. The trees are Bentley's (1975) and Yianilos's (1993).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct TreeSearch;

impl NearestNeighborOracle for TreeSearch {
    fn is_built_in(&self, _: Token) -> bool {
        true
    }

    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
        let mut lists = NeighborLists::blank(space.len(), k)?;
        let (index, k) = (Index::new(space), lists.k);
        index.expect_searches((1, k), f64::INFINITY, |_, _| false);
        let (indexes, distances) = (&mut lists.indexes, &mut lists.distances);
        nearest_positions(&index, k, Ties::LowestIndex, None, indexes, distances);
        space.check()?;
        if !index.order().is_sorted() {
            let found = (indexes.clone(), distances.clone());
            for (position, &from) in index.order().iter().enumerate() {
                for (slot, at) in (from as usize * k..).zip(position * k..(position + 1) * k) {
                    indexes[slot] = index.order()[found.0[at] as usize];
                    distances[slot] = found.1[at];
                }
            }
        }
        Ok(lists)
    }
}

/// Which of several equally near items to prefer.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ties {
    LowestIndex,
    /// Whichever comes first, which spreads the choices of identical items.
    FirstFound,
}

/// Narrows a search to some of the items.
pub(crate) trait Sieve: Sync {
    /// The greatest key of interest from `origin`, unless it is not to be searched from at all.
    fn reach(&self, origin: usize) -> Option<f64>;

    fn bans_node(&self, origin: usize, node: usize) -> bool;

    fn allows(&self, origin: usize, position: usize, key: f64) -> bool;
}

/// Fills in each position's `k` nearest positions and their distances. Where there are fewer, the
/// rest are `NONE`, and infinitely far.
pub(crate) fn nearest_positions(
    index: &Index<'_>,
    k: usize,
    ties: Ties,
    sieve: Option<&dyn Sieve>,
    positions: &mut [u32],
    distances: &mut [f64],
) {
    if k == 0 {
        return;
    }
    let lowest = (ties == Ties::LowestIndex).then(|| index.lowest_indexes());
    let ranks = lowest.as_deref().map(|lowest| Ranks { order: index.order(), lowest });
    let is_joint = sieve.is_none() && index.scans_all();
    let size = if is_joint { index.space().len() } else { BATCH };
    let batches = positions.par_chunks_mut(size * k).zip(distances.par_chunks_mut(size * k));
    batches.enumerate().for_each(|(batch, (positions, keys))| {
        if index.space().is_cancelled() {
            return;
        }
        let first = batch * size;
        let (mut leafwise, mut failures) = (index.leafwise(k).filter(|_| sieve.is_none()), 0);
        let lists = positions.chunks_exact_mut(k).zip(keys.chunks_exact_mut(k));
        let mut queries = Vec::new();
        for ((positions, keys), origin) in lists.zip(first..) {
            // Where ties are the rule, it soon stops trying.
            let leafwise =
                leafwise.as_mut().filter(|_| 2 * failures <= origin - first + LEAFWISE_GRACE);
            if leafwise.is_some_and(|it| it.fill(origin, positions, keys)) {
                to_distances(index, origin, positions, keys);
                continue;
            }
            failures += 1;
            positions.fill(NONE);
            keys.fill(f64::INFINITY);
            let reach = sieve.map_or(Some(f64::INFINITY), |it| it.reach(origin));
            queries.extend(reach.map(|reach| Nearest {
                origin,
                reach,
                positions,
                keys,
                ranks,
                sieve,
            }));
        }
        if is_joint {
            index.search_all(&mut queries)
        } else {
            index.search_batch(&mut queries)
        }
        queries.into_iter().for_each(|it| to_distances(index, it.origin, it.positions, it.keys));
    });
}

#[inline]
fn to_distances(index: &Index<'_>, origin: usize, positions: &[u32], keys: &mut [f64]) {
    for (key, &position) in keys.iter_mut().zip(positions).filter(|it| *it.1 != NONE) {
        *key = index.distance(origin, position as usize, *key);
    }
}

#[derive(Clone, Copy)]
struct Ranks<'a> {
    /// The index at each position.
    order: &'a [u32],
    /// The lowest index under each node.
    lowest: &'a [u32],
}

struct Nearest<'a> {
    origin: usize,
    reach: f64,
    positions: &'a mut [u32],
    keys: &'a mut [f64],
    ranks: Option<Ranks<'a>>,
    sieve: Option<&'a dyn Sieve>,
}

impl Nearest<'_> {
    /// Whether an item of the index that `rank` gives wins a tie with the entry in `slot`.
    #[inline]
    fn wins_tie(&self, slot: usize, rank: impl Fn(Ranks<'_>) -> u32) -> bool {
        self.ranks.is_some_and(|ranks| rank(ranks) < ranks.order[self.positions[slot] as usize])
    }
}

impl Query for Nearest<'_> {
    #[inline]
    fn origin(&self) -> usize {
        self.origin
    }

    #[inline]
    fn reach(&self) -> f64 {
        self.reach
    }

    #[inline]
    fn skips(&self, node: usize, least_key: f64) -> bool {
        let last = self.keys.len() - 1;
        (least_key == self.keys[last] && !self.wins_tie(last, |ranks| ranks.lowest[node]))
            || self.sieve.is_some_and(|it| it.bans_node(self.origin, node))
    }

    #[inline(always)]
    fn visit(&mut self, position: usize, key: f64) {
        let last = self.keys.len() - 1;
        let beats = |this: &Self, slot: usize| {
            key < this.keys[slot]
                || (key == this.keys[slot] && this.wins_tie(slot, |ranks| ranks.order[position]))
        };
        if !beats(self, last) || self.sieve.is_some_and(|it| !it.allows(self.origin, position, key))
        {
            return;
        }
        let mut slot = last;
        while slot > 0 && beats(self, slot - 1) {
            self.keys[slot] = self.keys[slot - 1];
            self.positions[slot] = self.positions[slot - 1];
            slot -= 1;
        }
        (self.keys[slot], self.positions[slot]) = (key, position as u32);
        self.reach = self.keys[last].min(self.reach);
    }
}
