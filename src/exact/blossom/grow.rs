//! Growing the tree, and scanning the edges of its even vertices.

use super::events::{Event, Timed};
use super::region::{Label, Link};
use super::search::{Ending, Search};
use crate::graph::NONE;

/// A blossom up to this size keeps no heap of offers; its members are looked through instead.
pub(super) const SMALL_BLOSSOM: u32 = 16;

impl<const IS_FOREST: bool> Search<'_, IS_FOREST> {
    /// Adds the node of `v` and its mate to the tree, if the offer to `v` is tight now.
    #[inline]
    pub(super) fn grow(&mut self, v: u32) {
        let vertex = &self.region[v];
        let (leader, node) = (vertex.node, &self.region[vertex.node]);
        if node.label == Label::Free && vertex.offer - vertex.offset - node.dual == self.now() {
            let mate = node.mate;
            if IS_FOREST && mate == NONE {
                return self.augment_in_forest((vertex.offered_by, v));
            }
            self.make_odd(leader, (vertex.offered_by, v));
            self.make_even(self.region[mate].node);
        }
    }

    #[inline]
    pub(super) fn make_odd(&mut self, leader: u32, entry: Link) {
        self.set_label(leader, Label::Odd);
        self.region[leader].entry = entry;
        if self.region[leader].size > 1 {
            let time = self.region[leader].dual - self.region.shell(leader).dual;
            self.schedule(time, Event::Expand(leader));
        } else if self.terms.has_shortcuts {
            self.schedule(self.region[leader].dual.max(self.now()), Event::Expand(leader));
        }
    }

    #[inline]
    pub(super) fn make_even(&mut self, leader: u32) {
        self.label_even(leader);
        self.scratch.unscanned.push((leader, self.region[leader].size));
    }

    #[inline]
    pub(super) fn label_even(&mut self, leader: u32) {
        self.set_label(leader, Label::Even);
        if IS_FOREST {
            self.region[leader].entry.0 = self.tree;
        }
    }

    /// Scans the vertices that have just turned even, unless that would pass the budget.
    #[inline]
    pub(super) fn scan_waiting(&mut self, budget: usize) -> bool {
        while let Some((mut member, count)) = self.scratch.unscanned.pop() {
            if self.horizon() == self.now() {
                break;
            }
            if self.work + count as usize > budget {
                return false;
            }
            self.work += count as usize;
            for _ in 0..count {
                self.scan(member);
                member = self.region[member].next;
            }
        }
        true
    }

    #[inline(always)]
    fn scan(&mut self, u: u32) {
        let (own, dual, arcs) = (self.region[u].node, self.region.dual(u), self.terms.arcs);
        self.region[u].has_risen = true;
        self.may_end(self.terms.ceiling - dual, Ending::Retire(u));
        let (table, list) = arcs.parts(u);
        for (v, cost) in table {
            self.scan_arc((u, v), cost, own, dual);
        }
        for (v, cost) in list {
            self.scan_arc((u, v), cost, own, dual);
        }
    }

    /// `own` is the node of `u`, and `dual` its Y.
    #[inline(always)]
    fn scan_arc(&mut self, (u, v): Link, cost: i64, own: u32, dual: i64) {
        let Some(vertex) = self.region.get(v) else {
            let lead = self.terms.duals_before[u as usize] - self.terms.duals_before[v as usize];
            return self.may_end(((cost + lead) >> 1) - dual, Ending::Border);
        };
        if vertex.node == own {
            return;
        }
        let (offer, node) = (cost - dual, &self.region[vertex.node]);
        let time = offer - vertex.offset - node.dual;
        match node.label {
            Label::Even => self.schedule(time / 2, Event::Shrink((u, v))),
            _ if offer >= vertex.offer || time >= self.horizon() => {}
            Label::Free if !IS_FOREST && node.mate == NONE => {
                self.may_end(time, Ending::Augment((u, v)))
            }
            Label::Free => {
                self.record_offer(u, v, offer);
                self.scratch.events.push(time, Event::Grow(v));
            }
            // It matters only if the blossom is expanded and this part falls out of the tree.
            Label::Odd if node.size > 1 => self.record_offer(u, v, offer),
            Label::Odd => {}
        }
    }

    #[inline(always)]
    fn record_offer(&mut self, u: u32, v: u32, offer: i64) {
        let vertex = &mut self.region[v];
        if vertex.offer == i64::MAX {
            self.scratch.offered.push(v);
        }
        (vertex.offer, vertex.offered_by) = (offer, u);
        let leader = vertex.node;
        if self.region[leader].heap != NONE {
            self.add_to_heap(leader, v);
        }
    }

    /// Files the offer to `v` in the heap of its blossom.
    pub(super) fn add_to_heap(&mut self, leader: u32, v: u32) {
        let time = self.region[v].offer - self.region[v].offset;
        self.scratch.heaps[self.region[leader].heap as usize].push(Timed { time, what: (v, v) });
    }
}
