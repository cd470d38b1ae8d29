//! Changing the matching along a path of the tree.

use super::region::{Link, Region};
use crate::graph::NONE;

impl Region<'_> {
    /// Matches two vertices that are each even or unpaired, in different trees.
    pub(super) fn augment(&mut self, (u, v): Link) {
        self.flip_path_to_root(u, v);
        self.flip_path_to_root(v, u);
    }

    /// Gives the even vertex `base` a new mate, and swaps the matched and unmatched edges on its
    /// way to the root.
    pub(super) fn flip_path_to_root(&mut self, mut base: u32, mut mate: u32) {
        loop {
            let former_mate = self[self[base].node].mate;
            self.set_mate(base, mate);
            if former_mate == NONE {
                return;
            }
            (base, mate) = self[self[former_mate].node].entry;
            self.set_mate(mate, base);
        }
    }
}
