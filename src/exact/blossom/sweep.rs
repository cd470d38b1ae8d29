//! A search from many roots at once, for inputs full of ties.
//!
//! Where most edges are tight, trees that take turns each cross the same ground. Here they share
//! it out, and move their duals by one clock. The clock stops at the first augmentation, and all
//! that is due by then is still done, so one sweep finds many disjoint paths.
//!
//! The clock also stops at the ceiling or at a border. A sweep leaves it to a later turn to retire a
//! vertex other than a root.

use super::events::Event;
use super::ids::{Link, TreeId, VertexId};
use super::node::Label;
use super::search::Search;
use crate::exact::tuning::SWEEP_BURST;

impl Search<'_, true> {
    /// The roots' totals must have one parity, so that trees meet at whole times.
    pub(super) fn sweep(&mut self, roots: &[VertexId]) {
        // The horizon is one later, and must not overflow.
        (self.deadline, self.work) = (i64::MAX - 1, 0);
        self.scratch.is_spent.clear();
        self.scratch.is_spent.resize(roots.len(), false);
        for (tree, &root) in (0..).zip(roots) {
            self.tree = TreeId(tree);
            self.make_even(self.region.node_of(root));
        }
        let mut burst_end = 0;
        loop {
            if !self.scan_waiting(usize::MAX) {
                // Some vertices are not scanned, so the duals may move no further.
                self.deadline = self.now();
                break;
            }
            // Growing all trees a step at a time would miss the cache at every step.
            if self.work >= burst_end || !self.scratch.events.is_growing() {
                self.scratch.events.move_on();
                burst_end = self.work + SWEEP_BURST;
            }
            let Some(event) = self.next_event() else { break };
            match event {
                Event::Grow(v) if self.enters_tree_of(self.region.offer(v).from) => self.grow(v),
                Event::Shrink(link) if self.enters_tree_of(link.to) => self.meet(link),
                Event::DualIsZero(node) => {
                    if let Label::Odd { entry } = self.region[node].label
                        && self.enters_tree_of(entry.from)
                    {
                        self.expand(node);
                    }
                }
                _ => {}
            }
        }
        self.scratch.events.now = if roots.is_empty() { 0 } else { self.deadline };
        self.dissolve_trees();
    }

    /// Makes the tree of this even vertex the current one, and says if it is still growing.
    #[inline(always)]
    fn enters_tree_of(&mut self, even: VertexId) -> bool {
        let Label::Even { tree, .. } = self.region[self.region.node_of(even)].label else {
            unreachable!("an even vertex stays even")
        };
        self.tree = tree;
        !self.scratch.is_spent[tree.index()]
    }

    /// A tight edge into the current tree closes a cycle if it comes from the same tree, and an
    /// augmenting path if it comes from another.
    fn meet(&mut self, link: Link) {
        let other = self.tree;
        if !self.enters_tree_of(link.from) {
            return;
        }
        if self.tree == other {
            return self.shrink(link);
        }
        self.scratch.is_spent[other.index()] = true;
        self.augment_in_sweep(link);
    }
}

impl<const IS_SWEEP: bool> Search<'_, IS_SWEEP> {
    /// Augments from the current tree, which then keeps its ground until the sweep ends.
    pub(super) fn augment_in_sweep(&mut self, link: Link) {
        self.scratch.is_spent[self.tree.index()] = true;
        self.deadline = self.now();
        self.region.augment(link);
        // The other end may have been in no tree, and must not be grown into now.
        self.label_even(self.region.node_of(link.to));
    }
}
