//! Restoring the invariants after an edge is added or the ceiling is lowered.
//!
//! Both are done by lowering one vertex's Y, from its outermost blossom inwards. Making that
//! vertex the base first means that at most one pair is broken, however deep it lies.

use super::region::{Child, Region};
use super::{CostEdge, Solver};
use crate::graph::NONE;

impl Solver {
    /// Notes that all pairs have been priced. The blossoms that stand now count as frozen.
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
        let (mut exposed, mut children) = (std::mem::take(&mut self.exposed), Vec::new());
        let mut region = self.whole();
        for &(u, v, cost) in violated {
            while region[u].node == region[v].node {
                region.expose(u, &mut exposed);
                region.open(region[u].node, &mut children);
            }
            region.lower(u, cost - region.dual(v), &mut exposed, &mut children);
        }
        self.exposed = exposed;
        self.tidy_exposed();
    }

    /// Lowers the ceiling as far as breaks no pair.
    pub(crate) fn tighten_ceiling(&mut self) {
        // An unpaired vertex outside all blossoms can come down at no cost.
        let is_loose = |v: u32| {
            let vertex = &self.vertices[v as usize];
            vertex.node == v && vertex.size == 1 && vertex.mate == NONE
        };
        let held = (0..self.vertices.len() as u32).filter(|&v| !is_loose(v));
        self.ceiling =
            held.map(|v| self.dual(v)).max().map_or(self.ceiling, |it| it.max(0).min(self.ceiling));
        for &v in &self.exposed {
            let vertex = &mut self.vertices[v as usize];
            if vertex.node == v && vertex.size == 1 {
                vertex.dual = vertex.dual.min(self.ceiling);
            }
        }
    }

    /// Raising the ceiling brings retired nodes back; lowering it may break pairs.
    pub(crate) fn set_ceiling(&mut self, ceiling: i64) {
        self.schedule.start_small();
        if ceiling < std::mem::replace(&mut self.ceiling, ceiling) {
            let (mut exposed, mut children) = (std::mem::take(&mut self.exposed), Vec::new());
            let len = self.vertices.len() as u32;
            let mut region = self.whole();
            (0..len).for_each(|v| region.lower(v, ceiling, &mut exposed, &mut children));
            self.exposed = exposed;
            self.tidy_exposed();
        }
    }
}

impl Region<'_> {
    /// Brings Y(v) down to `target`, if it is above.
    fn lower(&mut self, v: u32, target: i64, exposed: &mut Vec<u32>, children: &mut Vec<Child>) {
        while self.dual(v) > target {
            self.expose(v, exposed);
            let leader = self[v].node;
            let lowered = self[leader].dual - (self.dual(v) - target);
            if self[leader].size > 1 && lowered < self.shell(leader).dual {
                self.open(leader, children);
            } else {
                self[leader].dual = lowered;
            }
        }
    }

    /// Unpairs the node of `v`, and makes `v` its base.
    fn expose(&mut self, v: u32, exposed: &mut Vec<u32>) {
        let (base, mate) = (self[self[v].node].base, self[self[v].node].mate);
        if mate != NONE {
            self.set_mate(mate, NONE);
            exposed.push(mate);
        }
        if (base, mate) != (v, NONE) {
            self.set_mate(v, NONE);
            exposed.push(v);
        }
    }

    /// Drops an unpaired blossom's dual, which lowers no slack, and splits it.
    fn open(&mut self, leader: u32, children: &mut Vec<Child>) {
        self[leader].dual = self.shell(leader).dual;
        self.split(leader, children);
    }
}
