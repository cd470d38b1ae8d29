//! Searches whose keys are distances that the metric is asked for.

use std::cell::Cell;

use super::near::{LIST_LEN, NearLists};
use super::query::{Probe, Query};
use super::{Index, NodeBounds};
use crate::Space;
use crate::space::Layout;

/// The searches that show how well the tree prunes. More judge uneven data better, and cost more calls.
const PROBES: usize = 8;
/// Among fewer items, lists would hold much of all pairs.
const FEWEST_FOR_LISTS: usize = 4 * LIST_LEN;

impl Index<'_> {
    /// Readies the index for so many `passes` of a search for the `k` nearest to every item. If the tree would ask for more
    /// distances than there are pairs, each pair is asked for once, now.
    ///
    /// The searches will want nothing beyond `reach`, nor under a node that `bans` an origin.
    pub(crate) fn expect_searches(
        &self,
        (passes, k): (usize, usize),
        reach: f64,
        bans: impl Fn(usize, usize) -> bool,
    ) {
        if self.near.get().is_some() {
            return;
        }
        let is_slow = self.is_slower_than_scan((passes, k), reach, bans);
        let near = is_slow.then(|| Box::new(NearLists::new(&self.space, self.shape, reach)));
        if !self.space.is_cancelled() {
            _ = self.near.set(near);
        }
    }

    /// Whether those searches would ask for more distances than there are pairs, going by a few.
    pub(crate) fn is_slower_than_scan(
        &self,
        (passes, k): (usize, usize),
        reach: f64,
        bans: impl Fn(usize, usize) -> bool,
    ) -> bool {
        let len = self.space.len();
        let probes =
            Probe::spread((PROBES, len), (k.clamp(1, LIST_LEN), reach), |origin, node, _| {
                bans(origin, node)
            });
        let asked = probes.map(|mut probe| self.search_asked_tree(&mut probe));
        self.keyed_layout().is_none()
            && len >= FEWEST_FOR_LISTS
            && passes * asked.sum::<usize>() > PROBES * len / 2
    }

    pub(super) fn search_asked(&self, query: &mut dyn Query) {
        match self.near.get() {
            Some(Some(near)) => near.search(query, |rest| _ = self.search_asked_tree(rest)),
            _ => _ = self.search_asked_tree(query),
        }
    }

    /// Returns how many distances it has asked for.
    fn search_asked_tree(&self, query: &mut dyn Query) -> usize {
        let space = &self.space;
        space.watch().checkpoint();
        match (&self.bounds, space.layout()) {
            (NodeBounds::Shells(shells), _) => shells.search(space, query),
            (NodeBounds::Boxes(boxes), Some(layout)) => {
                let reach = Cell::new((f64::NAN, f64::NAN));
                let mut screened = [Screened { query, space, layout, reach, asked: 0 }];
                boxes.search(layout, &mut screened);
                screened[0].asked
            }
            _ => {
                let (origin, mut asked) = (query.origin(), 0);
                let own = self.shape.leaf_of(origin);
                for leaf in (0..self.shape.leaves().len()).map(|offset| own ^ offset) {
                    if !query.skips(leaf, 0.0) {
                        let others = self.shape.positions(leaf).filter(|&it| it != origin);
                        asked += others.filter(|&it| query.measure(space, it, 0.0)).count();
                    }
                }
                asked
            }
        }
    }
}

/// A query by distance, as a search of coordinates that bound the distance from below.
struct Screened<'q> {
    query: &'q mut dyn Query,
    space: &'q Space<'q>,
    layout: &'q Layout,
    /// The query's last reach, and its key, which takes a bisection.
    reach: Cell<(f64, f64)>,
    asked: usize,
}

impl Query for Screened<'_> {
    fn origin(&self) -> usize {
        self.query.origin()
    }

    fn reach(&self) -> f64 {
        let reach = self.query.reach();
        if reach != self.reach.get().0 {
            self.reach
                .set((reach, if reach < 0.0 { reach } else { self.layout.greatest_key(reach) }));
        }
        self.reach.get().1
    }

    fn skips(&self, node: usize, least_key: f64) -> bool {
        let least = self.layout.distance_of_key(least_key).max(0.0);
        least > self.query.reach() || self.query.skips(node, least)
    }

    fn visit(&mut self, position: usize, key: f64) {
        let least = self.layout.distance_of_key(key).max(0.0);
        self.asked += usize::from(self.query.measure(self.space, position, least));
    }
}
