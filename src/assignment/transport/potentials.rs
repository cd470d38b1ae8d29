//! The potentials of a basis, kept so that a pivot need not visit each node of a large subtree.
//!
//! The tree is cut into about √n connected *pieces*, and a potential is a node's own part plus the offset
//! of its piece. A pivot that moves a large subtree splits one piece, and then changes only offsets.

use crate::graph::NONE;

/// Own parts stay below this magnitude, and offsets below a quarter of it, so no reduced cost overflows.
pub(super) const POTENTIAL_LIMIT: i64 = 1 << 61;

#[derive(Clone, Copy)]
struct Part {
    own: i64,
    piece: u32,
}

pub(super) struct Potentials {
    /// By node.
    parts: Vec<Part>,
    /// By piece. The first has the root.
    offsets: Vec<i64>,
    parents: Vec<u32>,
    /// Whether some potential has passed the limit.
    pub(super) has_overflowed: bool,
    /// By piece, whether it is in the subtree that moves, as far as is known.
    moves: Vec<Option<bool>>,
}

impl Potentials {
    pub(super) fn with_capacity(len: usize) -> Self {
        let parts = Vec::with_capacity(len);
        Self {
            parts,
            offsets: vec![0],
            parents: vec![NONE],
            has_overflowed: false,
            moves: Vec::new(),
        }
    }

    /// Adds a node to the first piece.
    pub(super) fn push(&mut self, potential: i64) {
        self.parts.push(Part { own: 0, piece: 0 });
        self.set(self.parts.len() as u32 - 1, potential, 0);
    }

    #[inline(always)]
    pub(super) fn of(&self, node: u32) -> i64 {
        let Part { own, piece } = self.parts[node as usize];
        own.wrapping_add(self.offsets[piece as usize])
    }

    #[inline(always)]
    pub(super) fn piece_of(&self, node: u32) -> u32 {
        self.parts[node as usize].piece
    }

    pub(super) fn piece_count(&self) -> usize {
        self.offsets.len()
    }

    #[inline(always)]
    pub(super) fn set(&mut self, node: u32, potential: i64, piece: u32) {
        let own = potential.wrapping_sub(self.offsets[piece as usize]);
        self.has_overflowed |= own.unsigned_abs() >= POTENTIAL_LIMIT as u64;
        self.parts[node as usize] = Part { own, piece };
    }

    /// Puts all the nodes in one piece.
    pub(super) fn merge(&mut self) {
        let offsets = std::mem::replace(&mut self.offsets, vec![0]);
        for node in 0..self.parts.len() {
            let Part { own, piece } = self.parts[node];
            self.set(node as u32, own.wrapping_add(offsets[piece as usize]), 0);
        }
        self.parents.truncate(1);
    }

    /// An empty piece with the offset of its parent.
    pub(super) fn new_piece(&mut self, parent: u32) -> u32 {
        self.offsets.push(self.offsets[parent as usize]);
        self.parents.push(parent);
        self.parents.len() as u32 - 1
    }

    /// Both of its pieces must have the same offset.
    #[inline(always)]
    pub(super) fn reassign(&mut self, node: u32, piece: u32) {
        self.parts[node as usize].piece = piece;
    }

    pub(super) fn set_parent(&mut self, piece: u32, parent: u32) {
        self.parents[piece as usize] = parent;
    }

    /// Adds to the potentials of the pieces from `cut` down, and hangs them by their piece `top` on
    /// `parent`. Returns whether the offsets are still within their limit.
    pub(super) fn move_pieces(&mut self, cut: u32, [top, parent]: [u32; 2], by: i64) -> bool {
        let Self { offsets, parents, moves, .. } = self;
        moves.clear();
        moves.resize(offsets.len(), None);
        (moves[0], moves[cut as usize]) = (Some(false), Some(true));
        let mut greatest = 0;
        for (piece, offset) in offsets.iter_mut().enumerate() {
            let (mut known, mut unknown) = (piece, piece);
            while moves[known].is_none() {
                known = parents[known] as usize;
            }
            while unknown != known {
                (moves[unknown], unknown) = (moves[known], parents[unknown] as usize);
            }
            *offset = offset.wrapping_add(if moves[known] == Some(true) { by } else { 0 });
            greatest = offset.unsigned_abs().max(greatest);
        }
        let (mut piece, mut above) = (top, parent);
        while above != cut {
            (piece, above) = (std::mem::replace(&mut parents[piece as usize], above), piece);
        }
        greatest < POTENTIAL_LIMIT as u64 / 4
    }
}
