//! Lets a search pass over a whole node whose items are all of no use to it.

use std::cell::Cell;

use crate::index::{ROOT, TreeShape};

/// A node may hold items of several classes.
const MIXED: u32 = u32::MAX;
/// A node holds no item that counts.
const EMPTY: u32 = u32::MAX - 1;

/// For each node of a tree, the one class that all its items share, as far as is known.
///
/// Items may stop counting, and classes may merge, without notice. Any other change must be
/// [`recount`](Self::recount)ed. Nodes learn from their children as searches ask about them, so
/// the ancestors of a mixed node are always mixed.
pub(in crate::intersection) struct Census {
    tree: TreeShape,
    classes: Vec<Cell<u32>>,
}

impl Census {
    pub(in crate::intersection) fn new(tree: TreeShape) -> Self {
        Self { tree, classes: vec![Cell::new(MIXED); tree.leaves().end] }
    }

    /// Whether every item under `node` that counts is known to be in class `own`.
    ///
    /// `class_at` gives a position's class if it counts, and `merged` what a class has become.
    #[inline]
    pub(in crate::intersection) fn holds_only(
        &self,
        node: usize,
        own: Option<u32>,
        class_at: impl Fn(usize) -> Option<u32>,
        merged: impl Fn(u32) -> u32,
    ) -> bool {
        let known = |node: usize| match self.classes[node].get() {
            class @ (MIXED | EMPTY) => class,
            class => merged(class),
        };
        let is_own = |class| class == EMPTY || Some(class) == own;
        if is_own(known(node)) {
            return true;
        }
        let class = if self.tree.is_leaf(node) {
            shared(self.tree.positions(node).filter_map(class_at))
        } else {
            shared([2 * node, 2 * node + 1].into_iter().map(known).filter(|&it| it != EMPTY))
        };
        self.classes[node].set(class);
        is_own(class)
    }

    /// Forgets what is known about the nodes above `position`.
    #[inline]
    pub(in crate::intersection) fn recount(&self, position: usize) {
        let mut node = self.tree.leaf_of(position);
        while node >= ROOT && self.classes[node].replace(MIXED) != MIXED {
            node /= 2;
        }
    }
}

#[inline]
fn shared(mut classes: impl Iterator<Item = u32>) -> u32 {
    let Some(first) = classes.next() else { return EMPTY };
    if classes.all(|class| class == first) { first } else { MIXED }
}
