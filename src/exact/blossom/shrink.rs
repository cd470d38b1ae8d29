//! Shrinking an odd cycle of the tree into a blossom.

use super::region::{Child, Label, Link, Region, Shell};
use super::search::Search;
use crate::graph::NONE;

impl<const IS_FOREST: bool> Search<'_, IS_FOREST> {
    /// Shrinks the cycle that the tight edge between two even nodes closes.
    pub(super) fn shrink(&mut self, (u, v): Link) {
        let ends = [self.region[u].node, self.region[v].node];
        if ends[0] == ends[1] {
            return;
        }
        let top = self.common_ancestor(ends);
        let (base, mate) = (self.region[top].base, self.region[top].mate);
        // The ring runs down from the top to u, across to v and back up.
        let mut children = std::mem::take(&mut self.scratch.children);
        children.clear();
        let mut leader = ends[0];
        while leader != top {
            let link = self.region.link_from_parent(leader);
            children.push(Child { leader, link });
            leader = self.region[link.0].node;
        }
        children.reverse();
        children.push(Child { leader: ends[1], link: (u, v) });
        leader = ends[1];
        while leader != top {
            let (above, below) = self.region.link_from_parent(leader);
            leader = self.region[above].node;
            children.push(Child { leader, link: (below, above) });
        }
        for &Child { leader, .. } in &children {
            if self.region[leader].label == Label::Odd {
                self.scratch.unscanned.push((leader, self.region[leader].size));
            }
            self.set_label(leader, Label::Free);
        }
        let leader = self.region.merge(&mut children, self.terms.round);
        self.region.set_mate(base, mate);
        self.label_even(leader);
        self.scratch.children = children;
    }

    /// Climbs from two even nodes in turn, so the work is bounded by the cycle's length.
    fn common_ancestor(&mut self, mut climbers: [u32; 2]) -> u32 {
        let top = loop {
            let node = climbers[0];
            if node != NONE {
                if self.region[node].is_marked {
                    break node;
                }
                self.region[node].is_marked = true;
                self.scratch.marked.push(node);
                climbers[0] = match self.region[node].mate {
                    NONE => NONE,
                    mate => self.region[self.region[self.region[mate].node].entry.0].node,
                };
            }
            climbers.swap(0, 1);
        };
        for node in self.scratch.marked.drain(..) {
            self.region[node].is_marked = false;
        }
        top
    }
}

impl Region<'_> {
    fn link_from_parent(&self, leader: u32) -> Link {
        let node = &self[leader];
        if node.label == Label::Odd { node.entry } else { (node.mate, node.base) }
    }

    /// Makes a ring of free nodes one blossom with dual 0, and returns its leader.
    fn merge(&mut self, children: &mut [Child], round: u32) -> u32 {
        let largest = (0..children.len()).max_by_key(|&at| self[children[at].leader].size);
        children.rotate_left(largest.unwrap_or(0));
        let Child { leader, link } = children[0];
        let (dual, mut size) = (self[leader].dual, self[leader].size);
        let (mut last, first_light) = (self.ring(leader).last, self.ring(leader).first_light);
        self.ring_mut(children[1].leader).shell =
            Shell { dual, link, size, last, first_light, round };
        for child in &children[1..] {
            self.relabel(child.leader, leader, self[child.leader].dual - dual);
            self.ring_mut(child.leader).link = child.link;
            self[last].next = child.leader;
            last = self.ring(child.leader).last;
            size += self[child.leader].size;
        }
        self[leader].size = size;
        let ring = self.ring_mut(leader);
        (ring.last, ring.first_light) = (last, children[1].leader);
        leader
    }
}
