//! What a search reads and writes: each node's mate, label and dual, and each vertex's best offer.

use super::ids::{Link, TreeId, VertexId};
use crate::graph::NONE;

/// An outermost blossom, or a vertex that is in none.
#[derive(Debug, Clone)]
pub(super) struct Node {
    /// The leader's Y is `intercept + label.rate() · time`, so it moves with the search's clock
    /// without being written. Between searches the rate is 0, and this is Y itself.
    pub(super) intercept: i64,
    /// The member that is paired outside the node, or unpaired.
    pub(super) base: VertexId,
    /// The base's partner, or `NONE`.
    pub(super) mate: VertexId,
    pub(super) label: Label,
    /// For a large blossom, which of the search's heaps holds its members' offers; else `NONE`.
    pub(super) heap: u32,
}

impl Node {
    /// An unpaired vertex.
    pub(super) fn new(vertex: VertexId, total: i64) -> Self {
        let (mate, label) = (VertexId::NONE, Label::Outside);
        Self { intercept: total, base: vertex, mate, label, heap: NONE }
    }

    #[inline(always)]
    pub(super) fn is_paired(&self) -> bool {
        self.mate != VertexId::NONE
    }

    /// The edge from its parent in the tree. An even node hangs from its mate.
    #[inline(always)]
    pub(super) fn link_from_parent(&self) -> Link {
        match self.label {
            Label::Odd { entry } => entry,
            _ => Link { from: self.mate, to: self.base },
        }
    }

    /// Marks or unmarks an even node, and says whether it was marked.
    #[inline(always)]
    pub(super) fn replace_mark(&mut self, mark: bool) -> bool {
        let Label::Even { is_marked, .. } = &mut self.label else { unreachable!("it is not even") };
        std::mem::replace(is_marked, mark)
    }
}

/// A node's place in the search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// In no tree.
    Outside,
    /// At an even depth, as the root is. Its dual rises with time.
    Even {
        tree: TreeId,
        /// Set while the search for a common ancestor has passed it.
        is_marked: bool,
    },
    /// At an odd depth. Its dual falls with time.
    Odd {
        /// The edge from its parent.
        entry: Link,
    },
}

impl Label {
    /// How fast the node's dual moves.
    #[inline(always)]
    pub(super) fn rate(self) -> i64 {
        match self {
            Self::Outside => 0,
            Self::Even { .. } => 1,
            Self::Odd { .. } => -1,
        }
    }

    #[inline(always)]
    pub(super) fn is_outside(self) -> bool {
        matches!(self, Self::Outside)
    }

    #[inline(always)]
    pub(super) fn is_odd(self) -> bool {
        matches!(self, Self::Odd { .. })
    }
}

/// Of the edges from even vertices to one that is not even, the first to become tight.
///
/// All even vertices rise at one rate, so an offer stays the best until a better one is scanned.
#[derive(Debug, Clone, Copy)]
#[repr(Rust, packed(4))]
pub(super) struct Offer {
    /// The edge is tight when the Y of the vertex that has the offer is `reduced_cost − time`.
    pub(super) reduced_cost: i64,
    /// The even end.
    pub(super) from: VertexId,
}

impl Offer {
    pub(super) const NONE: Self = Self { reduced_cost: i64::MAX, from: VertexId::NONE };

    #[inline(always)]
    pub(super) fn exists(self) -> bool {
        self.reduced_cost != i64::MAX
    }
}
