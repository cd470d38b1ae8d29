//! What it costs to get out of odd sets of items, with the best item left out of an odd count.

use crate::graph::Edge;

/// A set of items. Both sums are carried, since a difference would lose all to one far outlier.
#[derive(Clone, Copy)]
pub(super) struct ChargedSet {
    /// What has been charged to the odd sets within.
    whole: f64,
    /// The same with `spare` taken away, which is the least that any item gives.
    spared: f64,
    spare: u32,
    is_odd: bool,
}

impl ChargedSet {
    pub(super) fn alone(item: u32) -> Self {
        Self { whole: 0.0, spared: 0.0, spare: item, is_odd: true }
    }

    /// Adds a cost that is due if the set is odd.
    pub(super) fn charged(mut self, cost: f64) -> Self {
        *(if self.is_odd { &mut self.whole } else { &mut self.spared }) += cost;
        self
    }

    pub(super) fn merged(self, other: Self) -> Self {
        let (here, there) = (self.spared + other.whole, other.spared + self.whole);
        let (spared, spare) = if here <= there { (here, self.spare) } else { (there, other.spare) };
        Self { whole: self.whole + other.whole, spared, spare, is_odd: self.is_odd != other.is_odd }
    }

    /// The cost with as many items paired as can be.
    pub(super) fn least(self) -> f64 {
        if self.is_odd { self.spared } else { self.whole }
    }
}

/// For each edge of a tree on `0..len`, whether it has an odd number of vertices on either side.
/// Of an odd `len`, one vertex does not count: the one that makes those edges lightest.
pub(super) fn odd_edges(len: usize, tree: &[Edge]) -> Vec<bool> {
    let (steps, mut carries_odd) = (peel(len, tree), vec![true; len]);
    if len % 2 == 1 {
        let mut below: Vec<ChargedSet> = (0..len as u32).map(ChargedSet::alone).collect();
        for &[leaf, parent, edge] in &steps {
            let branch = below[leaf as usize].charged(tree[edge as usize].length);
            below[parent as usize] = below[parent as usize].merged(branch);
        }
        let root = steps.last().map_or(0, |step| step[1] as usize);
        carries_odd[below[root].spare as usize] = false;
    }
    let mut is_odd = vec![false; tree.len()];
    for [leaf, parent, edge] in steps.into_iter().map(|step| step.map(|it| it as usize)) {
        is_odd[edge] = carries_odd[leaf];
        carries_odd[parent] ^= carries_odd[leaf];
    }
    is_odd
}

/// Takes a tree apart leaf by leaf. Each step is the leaf, its parent and the number of their edge.
fn peel(len: usize, tree: &[Edge]) -> Vec<[u32; 3]> {
    // The exclusive-or of a leaf's edge numbers is the number of its one edge.
    let mut incident = vec![(0u32, 0u32); len];
    for (number, edge) in (0..).zip(tree) {
        for end in [edge.low, edge.high] {
            let (degree, numbers) = &mut incident[end as usize];
            (*degree, *numbers) = (*degree + 1, *numbers ^ number);
        }
    }
    let mut steps = Vec::with_capacity(tree.len());
    for mut leaf in 0..len as u32 {
        while let (1, number) = incident[leaf as usize] {
            let edge = tree[number as usize];
            let parent = edge.low ^ edge.high ^ leaf;
            steps.push([leaf, parent, number]);
            incident[leaf as usize].0 = 0;
            let (degree, numbers) = &mut incident[parent as usize];
            (*degree, *numbers) = (*degree - 1, *numbers ^ number);
            leaf = parent;
        }
    }
    steps
}
