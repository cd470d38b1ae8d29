//! Each item's nearest few, from one pass over all pairs, for distances that no tree can prune.
//!
//! A search then reads its item's list, and most end there. One that reaches farther goes on in the
//! tree, and knows that nothing there is nearer than the end of the list.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use super::query::Query;
use super::tree_shape::TreeShape;
use crate::Space;
use crate::random::SplitMix64;

/// A longer list ends more searches, and takes 16 bytes an entry.
pub(super) const LIST_LEN: usize = 64;
/// A tile is a node this many levels above the leaves, so that the items of two stay in the cache.
const TILE_LEVELS: u32 = 3;

/// A distance, and a position as its origin scrambles it, so that ties spread over all items.
type Entry = (OrderedFloat<f64>, u32);

fn scrambled(origin: usize, position: u32) -> u32 {
    position ^ SplitMix64(origin as u64).next() as u32
}

pub(super) struct NearLists {
    /// For each position, nearest first.
    lists: Vec<Vec<Entry>>,
    /// No list has an item beyond this.
    reach: f64,
}

struct Gathering {
    origin: usize,
    reach: f64,
    nearest: BinaryHeap<Entry>,
}

impl Gathering {
    #[inline]
    fn offer(&mut self, position: usize, distance: f64) {
        if distance > self.reach {
            return;
        }
        self.nearest.push((OrderedFloat(distance), scrambled(self.origin, position as u32)));
        if self.nearest.len() > LIST_LEN {
            self.nearest.pop();
            self.reach = self.nearest.peek().map_or(self.reach, |it| *it.0);
        }
    }
}

impl NearLists {
    /// It asks for each pair once, on all cores.
    pub(super) fn new(space: &Space<'_>, shape: TreeShape, reach: f64) -> Self {
        let gathering =
            |origin| Gathering { origin, reach, nearest: BinaryHeap::with_capacity(LIST_LEN + 1) };
        let count = (shape.leaves().start >> TILE_LEVELS).max(1);
        let mut tiles: Vec<Vec<Gathering>> =
            (count..2 * count).map(|tile| shape.positions(tile).map(gathering).collect()).collect();
        let meet = |own: &mut Gathering, others: &mut [Gathering]| {
            for other in others {
                if let Some(distance) =
                    space.distance_within(own.origin, other.origin, own.reach.max(other.reach))
                {
                    own.offer(other.origin, distance);
                    other.offer(own.origin, distance);
                }
            }
        };
        tiles.par_iter_mut().for_each(|tile| {
            let mut rest = &mut tile[..];
            while let Some((own, others)) = rest.split_first_mut() {
                meet(own, others);
                rest = others;
            }
        });
        // In each round every tile meets one other, and those that are near in the tree come first.
        for round in (1..count).take_while(|_| !space.is_cancelled()) {
            let mut waiting: Vec<Option<&mut Vec<Gathering>>> =
                tiles.iter_mut().map(Some).collect();
            let meetings: Vec<_> = (0..count)
                .filter_map(|it| waiting[it].take().zip(waiting[it ^ round].take()))
                .collect();
            meetings.into_par_iter().for_each(|(own, others)| {
                space.watch().checkpoint();
                own.iter_mut().for_each(|own| meet(own, others));
            });
        }
        let lists = tiles.into_par_iter().flatten_iter().map(|it| it.nearest.into_sorted_vec());
        Self { lists: lists.collect(), reach }
    }

    /// Runs a query on its list, and then, if it wants more, through `search_tree`.
    pub(super) fn search(&self, query: &mut dyn Query, search_tree: impl FnOnce(&mut dyn Query)) {
        let (origin, list) = (query.origin(), &self.lists[query.origin()]);
        for &(distance, position) in list {
            crate::abandon::step();
            if *distance > query.reach() {
                return;
            }
            query.visit(scrambled(origin, position) as usize, *distance);
        }
        let last =
            list.get(LIST_LEN - 1).copied().unwrap_or((OrderedFloat(self.reach.next_up()), 0));
        if *last.0 <= query.reach() && *last.0 < f64::INFINITY {
            search_tree(&mut Unlisted { query, last: list.last().copied(), least: *last.0 });
        }
    }
}

/// A query among the items that are not on its list.
struct Unlisted<'q> {
    query: &'q mut dyn Query,
    last: Option<Entry>,
    least: f64,
}

impl Query for Unlisted<'_> {
    fn origin(&self) -> usize {
        self.query.origin()
    }

    fn reach(&self) -> f64 {
        self.query.reach()
    }

    fn reach_to(&self, position: usize) -> f64 {
        Some(self.query.reach_to(position)).filter(|&it| it >= self.least).unwrap_or(-1.0)
    }

    fn skips(&self, node: usize, least_key: f64) -> bool {
        self.query.skips(node, least_key.max(self.least))
    }

    fn visit(&mut self, position: usize, key: f64) {
        if Some((OrderedFloat(key), scrambled(self.origin(), position as u32))) > self.last {
            self.query.visit(position, key);
        }
    }
}
