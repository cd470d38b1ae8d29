//! The shape of a perfectly balanced binary tree, which needs no storage.

use std::ops::Range;

use rayon::prelude::*;

use crate::abandon::attempt;
use crate::graph::NONE;
use crate::space::Watch;

/// The root. The children of node `i` are `2i` and `2i + 1`.
pub(crate) const ROOT: usize = 1;
/// The most items in a leaf: the lanes of one vector. Smaller leaves measure fewer items, and test
/// more nodes.
pub(super) const LEAF: usize = 16;
/// More than the depth of any tree.
pub(super) const MAX_DEPTH: usize = 32;
/// The fewest items in a half that is worth a thread of its own.
const LEAST_PARALLEL_SPLIT: usize = 2048;

#[derive(Debug, Clone, Copy)]
pub(crate) struct TreeShape {
    len: usize,
    depth: u32,
}

impl TreeShape {
    pub(crate) fn new(len: usize) -> Self {
        Self::with_leaves_of(len, LEAF)
    }

    /// With a smaller `leaf`, its upper nodes are those of the usual tree.
    pub(super) fn with_leaves_of(len: usize, leaf: usize) -> Self {
        Self { len, depth: len.div_ceil(leaf).next_power_of_two().ilog2() }
    }

    #[inline(always)]
    pub(crate) fn leaves(self) -> Range<usize> {
        1 << self.depth..2 << self.depth
    }

    #[inline(always)]
    pub(crate) fn is_leaf(self, node: usize) -> bool {
        node >> self.depth != 0
    }

    /// The positions of the items under `node`.
    #[inline(always)]
    pub(crate) fn positions(self, node: usize) -> Range<usize> {
        let level = node.ilog2();
        let boundary = |rank: usize| ((rank as u64 * self.len as u64) >> level) as usize;
        let rank = node - (1 << level);
        boundary(rank)..boundary(rank + 1)
    }

    #[inline(always)]
    pub(crate) fn leaf_of(self, position: usize) -> usize {
        let rank = (((position as u64 + 1) << self.depth) - 1) / self.len as u64;
        self.leaves().start + rank as usize
    }

    /// For each node, `merge` folded over its items' values. `neutral` changes nothing in a merge.
    pub(crate) fn summarize<T: Copy + Send + Sync>(
        self,
        neutral: T,
        value: impl Fn(usize) -> T + Sync,
        merge: impl Fn(T, T) -> T + Sync,
    ) -> Vec<T> {
        let of_leaf = |leaf| self.positions(leaf).map(&value).fold(neutral, &merge);
        self.summarize_leaves(neutral, of_leaf, &merge)
    }

    /// [`summarize`](Self::summarize), from a value for each leaf.
    pub(crate) fn summarize_leaves<T: Copy + Send + Sync>(
        self,
        neutral: T,
        of_leaf: impl Fn(usize) -> T + Sync,
        merge: impl Fn(T, T) -> T + Sync,
    ) -> Vec<T> {
        /// The fewest nodes that are worth a thread.
        const SHARE: usize = 512;
        let mut summaries = vec![neutral; self.leaves().end];
        for level in (0..=self.depth).rev() {
            let (above, below) = summaries.split_at_mut(2 << level);
            let fill = |(number, nodes): (usize, &mut [T])| {
                for (at, summary) in (number * SHARE..).zip(nodes) {
                    *summary = match level == self.depth {
                        true => of_leaf((1 << level) + at),
                        false => merge(below[2 * at], below[2 * at + 1]),
                    };
                }
            };
            match &mut above[1 << level..] {
                nodes if nodes.len() <= SHARE => fill((0, nodes)),
                nodes => nodes.par_chunks_mut(SHARE).enumerate().for_each(fill),
            }
        }
        summaries
    }

    /// For each node, the label that all its items have, or `NONE`. `labels` are by position.
    pub(crate) fn shared_labels(self, labels: &[u32]) -> Vec<u32> {
        let merge = |a: (u32, u32), b: (u32, u32)| (a.0.min(b.0), a.1.max(b.1));
        let spans = self.summarize((NONE, 0), |at| (labels[at], labels[at]), merge);
        spans.into_iter().map(|(low, high)| if low == high { low } else { NONE }).collect()
    }

    /// Calls `split(node, items, left_len)` on every inner node, parents first, in parallel. False if
    /// the watch gave up before the end.
    pub(super) fn split<T: Send>(
        self,
        items: &mut [T],
        watch: Watch<'_>,
        split: &(impl Fn(usize, &mut [T], usize) + Sync),
    ) -> bool {
        attempt(|| self.split_down(ROOT, items, watch, split)).is_some()
    }

    fn split_down<T: Send>(
        self,
        node: usize,
        items: &mut [T],
        watch: Watch<'_>,
        split: &(impl Fn(usize, &mut [T], usize) + Sync),
    ) {
        if self.is_leaf(node) {
            return;
        }
        let left_len = self.positions(2 * node).len();
        split(node, items, left_len);
        let (left, right) = items.split_at_mut(left_len);
        // The recursion is as deep as the tree, which is less than `MAX_DEPTH`.
        let mut left = || self.split_down(2 * node, left, watch, split);
        let mut right = || self.split_down(2 * node + 1, right, watch, split);
        if left_len >= LEAST_PARALLEL_SPLIT {
            watch.checkpoint();
            rayon::join(left, right);
        } else {
            left();
            right();
        }
    }
}
