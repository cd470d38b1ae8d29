//! Growing the tree, and finding out how far its duals may move.
//!
//! # The dual step
//!
//! Raise the dual of each even node by t, and lower that of each odd node by t. The tree has one even
//! node more than odd ones, so the bound gains t. Its own edges join an even node to an odd one, and
//! stay tight. Inside a blossom both Y move by t and so does Z, which leaves every slack as it is.
//!
//! Call t the *time*. Each Y is then a straight line, I(v) + rate·t, where I is its *intercept* and
//! the rate is 1, −1 or 0. An edge between two nodes has Z = 0, so its slack is cost − Y(u) − Y(v).
//! For an even vertex u, these are all that can go wrong:
//!
//! | what must stay at least 0 | is | and reaches 0 at | which calls for |
//! | --- | --- | --- | --- |
//! | the slack to an outside v | cost − I(u) − I(v) − t | cost − I(u) − I(v) | growing, or augmenting if v is unpaired |
//! | the slack to an even v | cost − I(u) − I(v) − 2t | half of that | shrinking |
//! | the slack to an odd v | cost − I(u) − I(v) | never | |
//! | the slack below the ceiling | ceiling − I(u) − t | ceiling − I(u) | retiring u |
//! | the dual of an odd blossom | I(leader) − floor − t | I(leader) − floor | expanding |
//! | in a metric, the dual of an odd vertex v | I(v) − t | I(v) | a [shortcut](super::expand) |
//!
//! The *floor* is the leader's Y when the blossom's dual is 0.
//!
//! These times are worked out when u turns even, or a node turns odd. Those that end the search are
//! only compared, and the earliest is the *deadline*. The others go into a queue, and the dual step
//! is just moving the clock to the first of them. Only an expansion has to time edges again.
//!
//! If v is in another region, another thread may be raising it. So each end may use half of the slack
//! that the edge had when the pass began. With P for the totals then,
//!
//! ```text
//! Y(u) ≤ P(u) + (cost − P(u) − P(v)) / 2 = (cost + P(u) − P(v)) / 2.
//! ```

use super::events::{Event, Keyed};
use super::ids::{Link, NodeId, VertexId};
use super::node::{Label, Offer};
use super::search::{Ending, Search};
use crate::graph::NONE;

impl<const IS_SWEEP: bool> Search<'_, IS_SWEEP> {
    /// Adds the node of `v` and its mate to the tree, if the offer to `v` is tight now.
    ///
    /// ```text
    ///    u ─── v ═══ m       ⇒       u ─── v ═══ m
    ///   even   outside              even  odd   even
    /// ```
    #[inline]
    pub(super) fn grow(&mut self, v: VertexId) {
        let (node, offer) = (self.region.node_of(v), self.region.offer(v));
        let state = &self.region[node];
        if state.label.is_outside() && offer.reduced_cost - self.region.intercept(v) == self.now() {
            let (entry, mate) = (Link { from: offer.from, to: v }, state.mate);
            if IS_SWEEP && !state.is_paired() {
                return self.augment_in_sweep(entry);
            }
            self.make_odd(node, entry);
            self.make_even(self.region.node_of(mate));
        }
    }

    #[inline]
    pub(super) fn make_odd(&mut self, node: NodeId, entry: Link) {
        self.set_label(node, Label::Odd { entry });
        let intercept = self.region[node].intercept;
        if self.region.is_blossom(node) {
            self.schedule(intercept - self.region.floor(node), Event::DualIsZero(node));
        } else if self.context.has_shortcuts {
            // In a metric a single vertex stops at 0 too, or at once if it is below.
            self.schedule(intercept.max(self.now()), Event::DualIsZero(node));
        }
    }

    #[inline]
    pub(super) fn make_even(&mut self, node: NodeId) {
        self.label_even(node);
        self.scratch.unscanned.push(self.region.members(node));
    }

    /// For a node whose members need no scan, or are waiting for one already.
    #[inline]
    pub(super) fn label_even(&mut self, node: NodeId) {
        self.set_label(node, Label::Even { tree: self.tree, is_marked: false });
    }

    /// Scans the vertices that have just turned even. False if that would pass the budget, or the run
    /// is to stop.
    #[inline]
    pub(super) fn scan_waiting(&mut self, budget: usize) -> bool {
        while let Some(mut members) = self.scratch.unscanned.pop() {
            if self.horizon() == self.now() {
                // The duals will move no further, so no slack can go wrong.
                break;
            }
            if self.work + members.remaining() > budget || self.is_stopped() {
                return false;
            }
            self.work += members.remaining();
            while let Some(member) = self.region.next_member(&mut members) {
                self.scan(member);
            }
        }
        true
    }

    /// Works out the times of the table above for the even vertex `u`.
    #[inline(always)]
    fn scan(&mut self, u: VertexId) {
        crate::abandon::step();
        let (own, intercept) = (self.region.node_of(u), self.region.intercept(u));
        self.has_risen[self.region.place(u)] = true;
        self.may_end(self.context.ceiling - intercept, Ending::Retire(u));
        let (table, list) = self.context.arcs.parts(u.0);
        for (v, cost) in table {
            self.scan_arc(Link { from: u, to: VertexId(v) }, cost, own, intercept);
        }
        for (v, cost) in list {
            self.scan_arc(Link { from: u, to: VertexId(v) }, cost, own, intercept);
        }
    }

    /// `own` and `intercept` are those of the even end, from which the arc comes.
    #[inline(always)]
    fn scan_arc(&mut self, link: Link, cost: i64, own: NodeId, intercept: i64) {
        let Link { from: u, to: v } = link;
        if !self.region.contains(v) {
            let lead =
                self.context.totals_before[u.index()] - self.context.totals_before[v.index()];
            return self.may_end(((cost + lead) >> 1) - intercept, Ending::Border);
        }
        let node = self.region.node_of(v);
        if node == own {
            return;
        }
        let offer = Offer { reduced_cost: cost - intercept, from: u };
        let time = offer.reduced_cost - self.region.intercept(v);
        match self.region[node].label {
            Label::Even { .. } => self.schedule(time / 2, Event::Shrink(link)),
            // If v is odd, `time` is a lower bound: leaving the tree only lowers its intercept.
            _ if offer.reduced_cost >= self.region.offer(v).reduced_cost
                || time >= self.horizon() => {}
            Label::Outside if !IS_SWEEP && !self.region[node].is_paired() => {
                self.may_end(time, Ending::Augment(link))
            }
            Label::Outside => {
                self.record_offer(v, offer);
                self.scratch.events.push(time, Event::Grow(v));
            }
            // It matters only if the blossom is expanded and this part falls out of the tree.
            Label::Odd { .. } if self.region.is_blossom(node) => self.record_offer(v, offer),
            Label::Odd { .. } => {}
        }
    }

    #[inline(always)]
    fn record_offer(&mut self, v: VertexId, offer: Offer) {
        let (node, is_first) = (self.region.node_of(v), !self.region.offer(v).exists());
        self.region.set_offer(v, offer);
        if is_first {
            self.scratch.offered.push(v);
        }
        if self.region[node].heap != NONE {
            self.add_to_heap(node, v);
        }
    }

    /// Files the offer to `v` in the heap of its blossom.
    pub(super) fn add_to_heap(&mut self, blossom: NodeId, v: VertexId) {
        let key = self.region.offer(v).reduced_cost - self.region.offset(v);
        self.scratch.heaps[self.region[blossom].heap as usize].push(Keyed { key, item: v });
    }
}
