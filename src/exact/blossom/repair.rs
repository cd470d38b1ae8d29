//! Restoring the invariants after an edge is added or the ceiling is lowered.
//!
//! Both are done by lowering one vertex's Y, from its outermost blossom inwards. Making that
//! vertex the base first means that at most one pair is broken, however deep it lies.
//!
//! ```text
//!          ┌───────────┐
//!   m ═════╪ a ─── b   │             m       a ═══ b
//!          │   ╲   ║   │        ⇒
//!          │     ╲ u ··┼·· v                       u ─── v      m and u now root trees
//!          └───────────┘
//!                    violated                       tight
//! ```
//!
//! The blossom is opened only if its dual is not enough. Lowering a dual takes slack from no edge,
//! and an unpaired node has no pair to keep tight.

use super::arcs::CostEdge;
use super::ids::{NodeId, VertexId};
use super::nesting::Child;
use super::node::Node;
use super::solver::Solver;

impl Solver {
    /// Notes that all possible pairs have been priced. The blossoms that stand now count as frozen.
    pub(crate) fn freeze(&mut self) {
        self.round += 1;
    }

    /// Adds edges. Those in `violated`, a part of them, may have negative slack.
    pub(crate) fn add_edges(&mut self, edges: &[CostEdge], violated: &[CostEdge]) {
        self.arcs.extend(edges);
        if violated.is_empty() {
            return;
        }
        self.schedule.start_small();
        let mut children = Vec::new();
        for &(u, v, cost) in violated {
            let (u, v) = (VertexId(u), VertexId(v));
            // The dual of a blossom around both ends has no effect on their slack.
            while self.nesting.node_of(u) == self.nesting.node_of(v) {
                self.unpair(u);
                self.open(self.nesting.node_of(u), &mut children);
            }
            self.lower(u, cost - self.nesting.total(v), &mut children);
        }
        self.tidy_unpaired();
        self.check_if_due();
    }

    /// Lowers the ceiling as far as breaks no pair.
    pub(crate) fn tighten_ceiling(&mut self) {
        let nesting = &self.nesting;
        // An unpaired vertex outside all blossoms can come down at no cost.
        let is_held = |node| nesting.is_blossom(node) || nesting[node].is_paired();
        let vertices = (0..nesting.len() as u32).map(VertexId);
        let held = vertices.filter(|&v| is_held(nesting.node_of(v)));
        if let Some(highest) = held.map(|v| nesting.total(v)).max() {
            self.ceiling = self.ceiling.min(highest.max(0));
        }
        for &v in &self.unpaired {
            let node = self.nesting.node_of(v);
            if !self.nesting.is_blossom(node) {
                self.nesting[node].intercept = self.nesting[node].intercept.min(self.ceiling);
            }
        }
    }

    /// Raising the ceiling brings retired nodes back; lowering it may break pairs.
    pub(crate) fn set_ceiling(&mut self, ceiling: i64) {
        self.schedule.start_small();
        if ceiling < std::mem::replace(&mut self.ceiling, ceiling) {
            let mut children = Vec::new();
            for v in 0..self.nesting.len() as u32 {
                self.lower(VertexId(v), ceiling, &mut children);
            }
            self.tidy_unpaired();
            self.check_if_due();
        }
    }

    /// Brings Y(v) down to `target`, if it is above. `children` is a buffer.
    #[inline]
    fn lower(&mut self, v: VertexId, target: i64, children: &mut Vec<Child>) {
        while self.nesting.total(v) > target {
            self.unpair(v);
            let node = self.nesting.node_of(v);
            let lowered = self.nesting[node].intercept - (self.nesting.total(v) - target);
            if self.nesting.is_blossom(node) && lowered < self.nesting.floor(node) {
                self.open(node, children);
            } else {
                self.nesting[node].intercept = lowered;
            }
        }
    }

    /// Unpairs the node of `v`, and makes `v` its base.
    fn unpair(&mut self, v: VertexId) {
        let Node { base, mate, .. } = self.nesting[self.nesting.node_of(v)];
        if mate != VertexId::NONE {
            self.nesting.set_mate(mate, VertexId::NONE);
            self.unpaired.push(mate);
        }
        if (base, mate) != (v, VertexId::NONE) {
            self.nesting.set_mate(v, VertexId::NONE);
            self.unpaired.push(v);
        }
    }

    /// Drops an unpaired blossom's dual to 0, and splits it.
    fn open(&mut self, blossom: NodeId, children: &mut Vec<Child>) {
        self.nesting[blossom].intercept = self.nesting.floor(blossom);
        self.nesting.split(blossom, children);
    }
}
