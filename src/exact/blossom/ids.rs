//! Typed numbers, so that a vertex, a node and a tree cannot be taken for each other.

/// A vertex of the graph.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct VertexId(pub(super) u32);

impl VertexId {
    /// Stands for no vertex, where an `Option` would not fit in the cache line.
    pub(super) const NONE: Self = Self(crate::graph::NONE);

    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node, or a child that was one and will be again when its blossom is split.
///
/// It goes by one of its vertices, its *leader*; see [`nesting`](super::nesting). A blossom has the id
/// of its largest child, so an id that is kept across a merge or a split may name a larger or a smaller set.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct NodeId {
    pub(super) leader: VertexId,
}

/// One of the trees of a search, by the place of its root among the roots.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct TreeId(pub(super) u32);

impl TreeId {
    #[inline(always)]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An edge with a direction: down a tree, or round a ring.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    pub(super) from: VertexId,
    pub(super) to: VertexId,
}

impl Link {
    pub(super) const NONE: Self = Self { from: VertexId::NONE, to: VertexId::NONE };

    #[inline(always)]
    pub(super) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from }
    }
}
