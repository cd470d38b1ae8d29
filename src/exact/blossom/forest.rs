//! A search from many roots at once, for inputs full of ties.
//!
//! Where most edges are tight, trees that take turns each cross the same ground. Here they share
//! it out, and move their duals by one clock. The clock stops at the first augmentation, and all
//! that is due by then is still done, so one sweep finds many disjoint paths.

use super::events::Event;
use super::region::{Label, Link};
use super::search::Search;

/// How many vertices one tree scans before the next has its turn.
const BURST: usize = 32;

impl Search<'_, true> {
    /// The roots' duals must have one parity, so that trees meet at whole times.
    pub(super) fn sweep(&mut self, roots: &[u32]) {
        (self.deadline, self.work) = (i64::MAX - 1, 0);
        self.scratch.is_spent.clear();
        self.scratch.is_spent.resize(roots.len(), false);
        for (tree, &root) in (0..).zip(roots) {
            self.tree = tree;
            self.make_even(self.region[root].node);
        }
        let mut burst_end = 0;
        while self.scan_waiting(usize::MAX) {
            // Growing all trees a step at a time would miss the cache at every step.
            if self.work >= burst_end || !self.scratch.events.is_growing() {
                self.scratch.events.move_on();
                burst_end = self.work + BURST;
            }
            let Some(event) = self.next_event() else { break };
            match event {
                Event::Grow(v) if self.enters_tree_of(self.region[v].offered_by) => self.grow(v),
                Event::Shrink((u, v)) if self.enters_tree_of(v) => self.meet((u, v)),
                Event::Expand(leader)
                    if self.region[leader].label == Label::Odd
                        && self.enters_tree_of(self.region[leader].entry.0) =>
                {
                    self.expand(leader)
                }
                _ => {}
            }
        }
        self.scratch.events.now = if roots.is_empty() { 0 } else { self.deadline };
        self.dissolve_trees();
    }

    /// Makes the tree of this even vertex the current one, and says if it is still growing.
    fn enters_tree_of(&mut self, even: u32) -> bool {
        self.tree = self.region[self.region[even].node].entry.0;
        !self.scratch.is_spent[self.tree as usize]
    }

    fn meet(&mut self, (u, v): Link) {
        let other = self.tree;
        if !self.enters_tree_of(u) {
            return;
        }
        if self.tree == other {
            return self.shrink((u, v));
        }
        self.scratch.is_spent[other as usize] = true;
        self.augment_in_forest((u, v));
    }
}

impl<const IS_FOREST: bool> Search<'_, IS_FOREST> {
    /// Augments from the current tree, which then keeps its ground until the sweep ends.
    pub(super) fn augment_in_forest(&mut self, link: Link) {
        self.scratch.is_spent[self.tree as usize] = true;
        self.deadline = self.now();
        self.region.augment(link);
        // The other end may have been outside the forest, and must not be grown into now.
        self.label_even(self.region[link.1].node);
    }
}
