//! Opening a blossom whose dual has reached 0.
//!
//! In a metric, a single odd vertex stops at 0 too. The pair of its two neighbours in the tree is
//! then tight or violated, whether or not it is an edge yet, and the three are shrunk along that
//! *shortcut*. Pricing later puts its cost right. A negative dual would violate many more pairs.

use std::collections::BinaryHeap;

use super::events::Event;
use super::grow::SMALL_BLOSSOM;
use super::region::{Child, Label, Region};
use super::search::Search;
use crate::graph::NONE;

impl<const IS_FOREST: bool> Search<'_, IS_FOREST> {
    /// Replaces an odd blossom in the tree by the even-length way round its ring.
    pub(super) fn expand(&mut self, leader: u32) {
        // An odd node is expanded only by its own event, but may since have been shrunk.
        if self.region[leader].label != Label::Odd {
            return;
        }
        let mut entry = self.region[leader].entry;
        if self.region[leader].size == 1 {
            return self.shrink((entry.0, self.region[leader].mate));
        }
        self.set_label(leader, Label::Free);
        let mut children = std::mem::take(&mut self.scratch.children);
        self.region.split(leader, &mut children);
        let entered = self.region[entry.1].node;
        let start = children.iter().position(|child| child.leader == entered).unwrap_or(0);
        // The base is child 0, and the path leaves the entered child by its matched edge.
        let count = children.len();
        let (goes_forward, mut at) = (start % 2 == 1, start);
        loop {
            self.make_odd(children[at % count].leader, entry);
            if at % count == 0 {
                break;
            }
            if goes_forward {
                self.make_even(children[at + 1].leader);
                at += 2;
                entry = children[at % count].link;
            } else {
                self.make_even(children[at - 1].leader);
                let (before, after) = children[at - 1].link;
                entry = (after, before);
                at -= 2;
            }
        }
        for child in &children {
            if self.region[child.leader].label == Label::Free
                && let Some((offer, v)) = self.best_offer(child.leader)
            {
                self.schedule(offer - self.region[child.leader].dual, Event::Grow(v));
            }
        }
        self.scratch.children = children;
    }

    /// The member of a node whose offer becomes tight first, and that offer less its offset.
    ///
    /// A large blossom gets a heap, which its largest child inherits; so peeling it layer by
    /// layer does not look through its members each time.
    fn best_offer(&mut self, leader: u32) -> Option<(i64, u32)> {
        let size = self.region[leader].size;
        if self.region[leader].heap == NONE {
            let keeps_heap = size > SMALL_BLOSSOM;
            if keeps_heap {
                self.give_heap(leader);
            }
            let (mut member, mut best) = (leader, None);
            for _ in 0..size {
                let vertex = &self.region[member];
                let next = vertex.next;
                if vertex.offer != i64::MAX {
                    let offer = (vertex.offer - vertex.offset, member);
                    best = Some(best.map_or(offer, |best| offer.min(best)));
                    if keeps_heap {
                        self.add_to_heap(leader, member);
                    }
                }
                member = next;
            }
            return best;
        }
        let heap = &mut self.scratch.heaps[self.region[leader].heap as usize];
        while self.region[heap.peek()?.what.0].node != leader {
            heap.pop();
        }
        heap.peek().map(|best| (best.time, best.what.0))
    }

    fn give_heap(&mut self, leader: u32) {
        let scratch = &mut self.scratch;
        self.region[leader].heap = scratch.heap_owners.len() as u32;
        scratch.heap_owners.push(leader);
        if scratch.heaps.len() < scratch.heap_owners.len() {
            scratch.heaps.push(BinaryHeap::new());
        }
    }
}

impl Region<'_> {
    /// Turns a free blossom with dual 0 into its children, matched along the ring.
    /// Leaves them in `children` in ring order, starting with the one that holds the base.
    pub(super) fn split(&mut self, leader: u32, children: &mut Vec<Child>) {
        let (shell, base, mate) = (self.shell(leader), self[leader].base, self[leader].mate);
        debug_assert_eq!(self[leader].dual, shell.dual);
        children.clear();
        children.push(Child { leader, link: shell.link });
        let mut light = self.ring(leader).first_light;
        let mut remaining = self[leader].size - shell.size;
        while remaining > 0 {
            children.push(Child { leader: light, link: self.ring(light).link });
            self.relabel(light, light, -self[light].offset);
            remaining -= self[light].size;
            light = self[self.ring(light).last].next;
        }
        self[leader].size = shell.size;
        let ring = self.ring_mut(leader);
        (ring.last, ring.first_light) = (shell.last, shell.first_light);

        let holder = children.iter().position(|child| child.leader == self[base].node);
        children.rotate_left(holder.unwrap_or(0));
        self.set_mate(base, mate);
        for child in children.iter().step_by(2).skip(1) {
            self.pair(child.link);
        }
    }
}
