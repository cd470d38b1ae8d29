//! Opening an odd blossom whose dual has reached 0, and may fall no further.
//!
//! # Shortcuts
//!
//! In a metric, a single odd vertex x stops at 0 too, since a negative dual would violate many
//! possible pairs that are no edges yet. Its two neighbours in the tree then have
//!
//! ```text
//! Y(a) + Y(b)  ≥  cost(a, x) + cost(x, b)  ≥  cost(a, b),
//! ```
//!
//! the last by the triangle inequality, up to the rounding of costs. So the three are shrunk along
//! the *shortcut* from a to b, as if it were a tight edge. If it really costs less, pricing finds it
//! violated and the repair opens the blossom.
//!
//! ```text
//!                               ┌───────────────┐
//!    a ─── x ═══ b        ⇒     │ a ─── x ═══ b │
//!   even  odd   even            │  ╲_________╱  │
//!                               └───────────────┘
//! ```

use std::collections::BinaryHeap;

use super::events::Event;
use super::ids::{Link, NodeId, VertexId};
use super::node::Label;
use super::search::Search;
use crate::exact::tuning::LARGEST_BLOSSOM_WITHOUT_HEAP;
use crate::graph::NONE;

impl<const IS_SWEEP: bool> Search<'_, IS_SWEEP> {
    /// Replaces an odd blossom in the tree by the way round its ring that has even length, from the
    /// child that the tree enters to child 0, which holds the base. The other children leave the tree.
    ///
    /// ```text
    ///          ┌───────────────┐
    ///   p ─────┼ 2 ═══ 1 ─── 0 ╪════ m           p ─── 2 ═══ 1 ─── 0 ═══ m
    ///          │ │           │ │           ⇒    even  odd   even  odd   even
    ///          │ 3 ═════════ 4 │
    ///          └───────────────┘                       3 ═══ 4   outside
    ///   even         odd             even
    /// ```
    pub(super) fn expand(&mut self, node: NodeId) {
        // An odd node is expanded only by its own event, but may since have been shrunk.
        let Label::Odd { mut entry } = self.region[node].label else { return };
        if !self.region.is_blossom(node) {
            return self.take_shortcut(Link { from: entry.from, to: self.region[node].mate });
        }
        self.set_label(node, Label::Outside);
        let mut children = std::mem::take(&mut self.scratch.children);
        self.region.split(node, &mut children);
        let entered = self.region.node_of(entry.to);
        let start = children.iter().position(|child| child.node == entered).unwrap_or(0);
        // The path leaves each odd child by its pair: 1 with 2, 3 with 4, and so on.
        let count = children.len();
        let (goes_forward, mut at) = (start % 2 == 1, start);
        loop {
            self.make_odd(children[at % count].node, entry);
            if at % count == 0 {
                break;
            }
            if goes_forward {
                self.make_even(children[at + 1].node);
                at += 2;
                entry = children[at % count].link;
            } else {
                self.make_even(children[at - 1].node);
                entry = children[at - 1].link.reversed();
                at -= 2;
            }
        }
        // The children that left the tree have stopped falling, so edges to them lose slack again.
        for child in &children {
            if self.region[child.node].label.is_outside()
                && let Some((reduced_cost, v)) = self.best_offer(child.node)
            {
                self.schedule(reduced_cost - self.region[child.node].intercept, Event::Grow(v));
            }
        }
        self.scratch.children = children;
    }

    fn take_shortcut(&mut self, link: Link) {
        if self.context.audit.is_on() {
            let [a, b] = [link.from, link.to].map(|even| self.region.intercept(even) + self.now());
            self.context.audit.note_shortcut((link.from.0, link.to.0, a + b));
        }
        self.shrink(link);
    }

    /// The member of a node whose offer becomes tight first, and that offer's reduced cost less its offset.
    ///
    /// A large blossom gets a heap, which its heavy child inherits; so peeling it layer by layer does
    /// not look through its members each time.
    fn best_offer(&mut self, node: NodeId) -> Option<(i64, VertexId)> {
        if self.region[node].heap != NONE {
            let heap = &mut self.scratch.heaps[self.region[node].heap as usize];
            // The members of light children have left since they were filed.
            while self.region.node_of(heap.peek()?.item) != node {
                heap.pop();
            }
            return heap.peek().map(|best| (best.key, best.item));
        }
        let keeps_heap = self.region.size(node) > LARGEST_BLOSSOM_WITHOUT_HEAP;
        if keeps_heap {
            self.give_heap(node);
        }
        let (mut members, mut best) = (self.region.members(node), None);
        while let Some(member) = self.region.next_member(&mut members) {
            let offer = self.region.offer(member);
            if offer.exists() {
                let own = (offer.reduced_cost - self.region.offset(member), member);
                best = Some(best.map_or(own, |best| own.min(best)));
                if keeps_heap {
                    self.add_to_heap(node, member);
                }
            }
        }
        best
    }

    fn give_heap(&mut self, blossom: NodeId) {
        let scratch = &mut self.scratch;
        self.region[blossom].heap = scratch.heap_owners.len() as u32;
        scratch.heap_owners.push(blossom);
        if scratch.heaps.len() < scratch.heap_owners.len() {
            scratch.heaps.push(BinaryHeap::new());
        }
    }
}
