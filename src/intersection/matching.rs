//! The result: pairs, and the proof that there can be no more.

use crate::graph::{NONE, Pair};

/// A matching and a barrier, by position.
pub(super) struct Solution {
    /// Each position's mate, or `NONE`.
    pub(super) mates: Vec<u32>,
    pub(super) barrier: Vec<u32>,
}

/// A matching with the most pairs possible.
///
/// Indexes are places in the slice of shapes, or in the [`Space`](crate::Space), that was solved.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MaximumMatching {
    pairs: Vec<Pair>,
    unmatched: Vec<usize>,
    barrier: Vec<usize>,
}

impl MaximumMatching {
    /// The same by each item's `row`, which keeps their order, with `others` unpaired too.
    #[cfg(feature = "io")]
    pub(crate) fn spread(mut self, row: impl Fn(usize) -> usize, others: &[usize]) -> Self {
        self.pairs.iter_mut().for_each(|pair| *pair = (row(pair.0), row(pair.1)));
        self.unmatched.iter_mut().chain(&mut self.barrier).for_each(|it| *it = row(*it));
        self.unmatched.extend(others);
        self.unmatched.sort_unstable();
        self
    }

    /// `order` gives each position's index.
    pub(super) fn new(order: &[u32], Solution { mates, barrier }: &Solution) -> Self {
        let mut by_index = vec![NONE; order.len()];
        for (&index, &mate) in order.iter().zip(mates).filter(|(_, mate)| **mate != NONE) {
            by_index[index as usize] = order[mate as usize];
        }
        let (mut pairs, mut unmatched) = (Vec::with_capacity(order.len() / 2), Vec::new());
        for (index, &mate) in by_index.iter().enumerate() {
            if mate == NONE {
                unmatched.push(index);
            } else if index < mate as usize {
                pairs.push((index, mate as usize));
            }
        }
        let mut barrier: Vec<_> = barrier.iter().map(|&at| order[at as usize] as usize).collect();
        barrier.sort_unstable();
        Self { pairs, unmatched, barrier }
    }

    /// The pairs in ascending order, each with its lower index first.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The items in no pair, in ascending order.
    pub fn unmatched(&self) -> &[usize] {
        &self.unmatched
    }

    /// A Tutte–Berge barrier, in ascending order.
    ///
    /// Without these items the rest fall into connected groups, of which `barrier().len() +
    /// unmatched().len()` have an odd size. An odd group leaves one member unpaired unless that
    /// member pairs with the barrier, so no matching leaves fewer out.
    pub fn barrier(&self) -> &[usize] {
        &self.barrier
    }
}
