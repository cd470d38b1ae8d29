//! Changing the matching along a path of the tree.

use super::ids::{Link, VertexId};
use super::nesting::Region;

impl Region<'_> {
    /// Pairs the ends of a tight edge between two trees. An unpaired node is a tree by itself.
    ///
    /// Pairs and other edges change places all along the path between the two roots.
    ///
    /// ```text
    ///                            link
    ///        root ─── a ═══ u ───────── v ═══ b ─── root
    ///   ⇒    root ═══ a ─── u ═════════ v ─── b ═══ root
    /// ```
    pub(super) fn augment(&mut self, link: Link) {
        self.flip_path_to_root(link.from, link.to);
        self.flip_path_to_root(link.to, link.from);
    }

    /// Gives the even vertex `base` a new mate, or none, and flips the path from it to the root.
    ///
    /// A blossom on the path just gets a new base. The pairs inside it are implied, so they follow.
    ///
    /// ```text
    ///          ┌───────────┐                    ┌───────────┐
    ///   m ═════╪ a ─── b   │             m ─────┼ a ═══ b   │
    ///          │   ╲   ║   │        ⇒           │   ╲   │   │
    ///          │     ╲ c ──┼── v                │     ╲ c ══╪══ v
    ///          └───────────┘                    └───────────┘
    /// ```
    pub(super) fn flip_path_to_root(&mut self, mut base: VertexId, mut mate: VertexId) {
        loop {
            let former_mate = self[self.node_of(base)].mate;
            self.set_mate(base, mate);
            if former_mate == VertexId::NONE {
                return;
            }
            Link { from: base, to: mate } = self[self.node_of(former_mate)].link_from_parent();
            self.set_mate(mate, base);
        }
    }
}
