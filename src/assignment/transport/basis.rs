//! The basis of the network simplex method: a spanning tree, with its flows and potentials.
//!
//! Nodes are threaded in preorder, so that a subtree is one run of the thread. The tree is *strongly
//! feasible* (Cunningham, 1976): every arc without flow points towards the root. So no basis comes twice.

use super::potentials::Potentials;
use crate::assignment::flow::Mass;
use crate::graph::NONE;

/// The artificial root. Each piece of the first flow hangs on it by an arc that can carry nothing.
pub(super) const ROOT: u32 = 0;
/// Of n nodes, a piece has about this times √n. That balances splitting one against visiting them all.
const PIECE_LEN_PER_ROOT: u32 = 3;

/// A node, and the arc to its parent.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) parent: u32,
    /// Of its subtree.
    size: u32,
    pub(super) amount: Mass,
    /// `NONE` for an artificial one.
    pub(super) arc: u32,
    /// Whether the arc points to the parent.
    is_upward: bool,
}

pub(super) struct Basis {
    pub(super) branches: Vec<Branch>,
    /// An arc's reduced cost is its cost, less that of its tail, plus that of its head.
    pub(super) potentials: Potentials,
    /// The thread, as a ring, and the last node of each subtree on it.
    next: Vec<u32>,
    previous: Vec<u32>,
    last: Vec<u32>,
    /// About how many nodes a piece has. A subtree with no more is moved node by node.
    piece_len: u32,
    /// With this many pieces, the tree is cut anew.
    most_pieces: usize,
    /// The runs of the thread that a pivot puts in a new order.
    runs: Vec<[u32; 2]>,
}

impl Basis {
    /// The root alone, with room for so many more nodes.
    pub(super) fn with_capacity(len: usize) -> Self {
        let (mut branches, mut potentials) =
            (Vec::with_capacity(len + 1), Potentials::with_capacity(len + 1));
        branches.push(Branch { parent: NONE, size: 1, amount: 0, arc: NONE, is_upward: true });
        potentials.push(0);
        let (next, previous, last, runs) = Default::default();
        let piece_len = PIECE_LEN_PER_ROOT * (len as u32 + 1).isqrt();
        Self { branches, potentials, next, previous, last, piece_len, most_pieces: 0, runs }
    }

    /// Adds the next node in preorder, and returns its number.
    pub(super) fn push(
        &mut self,
        parent: u32,
        (arc, is_upward): (u32, bool),
        amount: Mass,
        potential: i64,
    ) -> u32 {
        self.branches.push(Branch { parent, size: 1, amount, arc, is_upward });
        self.potentials.push(potential);
        self.branches.len() as u32 - 1
    }

    /// To be called once all the nodes are there.
    pub(super) fn thread(&mut self) {
        let len = self.branches.len() as u32;
        for node in (1..len as usize).rev() {
            let Branch { parent, size, .. } = self.branches[node];
            self.branches[parent as usize].size += size;
        }
        self.next = (1..len).chain([ROOT]).collect();
        self.previous = [len - 1].into_iter().chain(0..len - 1).collect();
        self.last = (0..).zip(&self.branches).map(|(node, it)| node + it.size - 1).collect();
        self.cut_into_pieces();
    }

    fn cut_into_pieces(&mut self) {
        self.potentials.merge();
        let mut node = self.next[ROOT as usize];
        while node != ROOT {
            let Branch { parent, size, .. } = self.branches[node as usize];
            let (mut piece, len) = (self.potentials.piece_of(parent), self.piece_len);
            if size >= len && size / len != self.branches[parent as usize].size / len {
                piece = self.potentials.new_piece(piece);
            }
            self.potentials.reassign(node, piece);
            node = self.next[node as usize];
        }
        self.most_pieces = self.potentials.piece_count() + self.branches.len().isqrt();
    }

    #[inline(always)]
    pub(super) fn reduced_cost(&self, [tail, head]: [u32; 2], cost: i64) -> i64 {
        cost.wrapping_sub(self.potentials.of(tail)).wrapping_add(self.potentials.of(head))
    }

    /// Brings in an arc between these `ends` that is outside the tree and carries `amount`. Its flow rises
    /// unless its reduced cost is positive, and then it falls. Whichever arc leaves has no flow.
    pub(super) fn pivot(&mut self, arc: u32, ends: [u32; 2], reduced_cost: i64, amount: Mass) {
        // Flow goes down from the apex to `from`, across to `to`, and up to the apex again.
        let rises = reduced_cost <= 0;
        let [from, to] = if rises { ends } else { [ends[1], ends[0]] };
        let (mut below, mut above) =
            ((Mass::MAX, NONE), (if rises { Mass::MAX } else { amount }, NONE));
        let (mut a, mut b) = (from, to);
        while a != b {
            let (x, y) = (&self.branches[a as usize], &self.branches[b as usize]);
            // Of the arcs that run empty first, the last in that order must leave.
            if x.size < y.size {
                below = if x.is_upward & (x.amount < below.0) { (x.amount, a) } else { below };
                a = x.parent;
            } else {
                above = if !y.is_upward & (y.amount <= above.0) { (y.amount, b) } else { above };
                b = y.parent;
            }
        }
        let (apex, is_above) = (a, above.0 <= below.0);
        let ((moved, cut), [inside, outside]) =
            if is_above { (above, [to, from]) } else { (below, [from, to]) };
        let size = self.branches.get(cut as usize).map_or(0, |it| it.size);
        for (mut node, is_rising) in [(from, false), (to, true)] {
            // The subtree moves from under the cut to under the other end.
            let mut growth = if node == outside { size } else { 0 };
            while node != apex {
                let branch = &mut self.branches[node as usize];
                branch.amount = if branch.is_upward == is_rising {
                    branch.amount + moved
                } else {
                    branch.amount - moved
                };
                branch.size = branch.size.wrapping_add(growth);
                growth = if node == cut { size.wrapping_neg() } else { growth };
                node = branch.parent;
            }
        }
        if cut != NONE {
            let (is_upward, amount) =
                (inside == ends[0], if rises { amount + moved } else { amount - moved });
            let is_in_range = self.shift(
                cut,
                [inside, outside],
                if is_upward { reduced_cost } else { reduced_cost.wrapping_neg() },
            );
            self.regraft(cut, inside, Branch { parent: outside, size, amount, arc, is_upward });
            if !is_in_range || self.potentials.piece_count() > self.most_pieces {
                self.cut_into_pieces();
            }
        }
    }

    /// Takes off the subtree of `cut`, makes its node `top` its root, and hangs that on a new `branch`.
    fn regraft(&mut self, cut: u32, top: u32, mut branch: Branch) {
        let (at, parent, size) = (|node: u32| node as usize, branch.parent, branch.size);
        let (old_parent, old_last) = (self.branches[at(cut)].parent, self.last[at(cut)]);
        let (before, after) = (self.previous[at(cut)], self.next[at(old_last)]);
        self.runs.clear();
        self.runs.push([top, self.last[at(top)]]);
        let mut node = top;
        loop {
            let old = std::mem::replace(&mut self.branches[at(node)], branch);
            if node == cut {
                break;
            }
            let (own_last, outer_last) = (self.last[at(node)], self.last[at(old.parent)]);
            self.runs.push([old.parent, self.previous[at(node)]]);
            self.runs
                .extend((own_last != outer_last).then(|| [self.next[at(own_last)], outer_last]));
            (branch, node) = (
                Branch { parent: node, size: size - old.size, is_upward: !old.is_upward, ..old },
                old.parent,
            );
        }
        self.link(before, after);
        self.replace_last(old_parent, old_last, before);
        let (mut end, following) = (parent, self.next[at(parent)]);
        for run in 0..self.runs.len() {
            self.link(end, self.runs[run][0]);
            end = self.runs[run][1];
        }
        self.link(end, following);
        self.replace_last(parent, parent, end);
        while node != parent {
            (self.last[at(node)], node) = (end, self.branches[at(node)].parent);
        }
    }

    fn link(&mut self, earlier: u32, later: u32) {
        (self.next[earlier as usize], self.previous[later as usize]) = (later, earlier);
    }

    /// For a node and its ancestors, as far as their subtrees ended at `old`.
    fn replace_last(&mut self, mut node: u32, old: u32, new: u32) {
        while self.last.get(node as usize) == Some(&old) {
            (self.last[node as usize], node) = (new, self.branches[node as usize].parent);
        }
    }

    /// Adds to the potentials of the subtree of `cut`, which is about to hang by one of these `ends` on the
    /// other. Returns whether the offsets are still within their limit.
    fn shift(&mut self, cut: u32, ends: [u32; 2], by: i64) -> bool {
        let Self { potentials, next, last, .. } = self;
        let (mut node, end) = (cut, next[last[cut as usize] as usize]);
        let Branch { parent, size, .. } = self.branches[cut as usize];
        if size <= self.piece_len {
            let piece = potentials.piece_of(ends[1]);
            while node != end {
                potentials.set(node, potentials.of(node).wrapping_add(by), piece);
                node = next[node as usize];
            }
            return true;
        }
        let old = potentials.piece_of(parent);
        if potentials.piece_of(cut) == old {
            let new = potentials.new_piece(old);
            while node != end {
                if potentials.piece_of(node) == old {
                    potentials.reassign(node, new);
                } else {
                    potentials.set_parent(potentials.piece_of(node), new);
                    node = last[node as usize];
                }
                node = next[node as usize];
            }
        }
        potentials.move_pieces(potentials.piece_of(cut), ends.map(|it| potentials.piece_of(it)), by)
    }
}
