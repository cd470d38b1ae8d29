//! A primal-dual blossom algorithm (Edmonds, 1965) on a sparse graph with integer costs.
//!
//! It minimises the cost of the pairs plus a penalty, the *ceiling*, for each unpaired vertex.
//!
//! Write Y(v) for a vertex's dual plus those of all blossoms around it, and Z(u, v) for the sum
//! over the blossoms that hold both. A *node* is an outermost blossom or a vertex outside all
//! blossoms. Between searches these invariants hold:
//!
//! 1. No edge has negative slack, cost − Y(u) − Y(v) + 2·Z(u, v).
//! 2. Matched edges, and the edges of each blossom's ring, have zero slack. In a metric they may
//!    be [shortcuts](expand).
//! 3. Blossom duals are not negative, and no Y exceeds the ceiling.
//! 4. Only nodes have mates. The matching inside a blossom follows from its base, and is worked
//!    out when the blossom is opened.
//!
//! The matching is optimal once every unpaired node is *retired*: its base has reached the ceiling.
//!
//! Costs are even. The vertices of one tree are joined by tight edges, so their Y have one parity
//! and every dual step is a whole number. By 2 and 3 no Y falls below −ceiling, so nothing
//! overflows.
//!
//! Many trees are in progress at once, each with its own dual step, but they take turns: a turn
//! is one Dijkstra-like [`search`] with a budget of work. See [`passes`], and [`forest`] for ties.

mod arcs;
mod augment;
mod duals;
mod events;
mod expand;
mod forest;
mod grow;
#[cfg(debug_assertions)]
mod invariants;
mod passes;
mod region;
mod repair;
mod schedule;
mod search;
mod shrink;

pub(super) use arcs::{Arcs, CostEdge};
pub(super) use duals::Duals;
pub(super) use passes::Pass;
use rayon::prelude::*;
use region::{Region, Ring, Vertex};
use schedule::Schedule;

use crate::abandon::checkpoint;
use crate::graph::NONE;

/// The highest ceiling. A cost is at most a little over twice this.
pub(crate) const MAX_CEILING: i64 = 1 << 59;

pub(super) struct Solver {
    arcs: Arcs,
    vertices: Vec<Vertex>,
    rings: Vec<Ring>,
    /// The base of each unpaired node, in order.
    exposed: Vec<u32>,
    ceiling: i64,
    /// Whether costs obey the triangle inequality; see [`expand`].
    has_shortcuts: bool,
    /// How many times all pairs have been priced.
    round: u32,
    /// The vertices scanned so far.
    work: usize,
    schedule: Schedule,
}

impl Solver {
    /// Starts with nothing paired, from duals that no edge violates.
    pub(super) fn new(arcs: Arcs, duals: &[i64], ceiling: i64, has_shortcuts: bool) -> Self {
        checkpoint();
        let len = arcs.vertex_count() as u32;
        let start = |v| Vertex::new(v, duals[v as usize].min(ceiling));
        Self {
            vertices: (0..len).into_par_iter().with_min_len(1 << 14).map(start).collect(),
            rings: (0..len).into_par_iter().with_min_len(1 << 14).map(Ring::new).collect(),
            exposed: (0..len).collect(),
            schedule: Schedule::new(len as usize),
            round: 0,
            work: 0,

            arcs,
            ceiling,
            has_shortcuts,
        }
    }

    pub(super) fn arcs(&self) -> &Arcs {
        &self.arcs
    }

    pub(super) fn ceiling(&self) -> i64 {
        self.ceiling
    }

    pub(super) fn work(&self) -> usize {
        self.work
    }

    /// The number of unpaired vertices.
    pub(super) fn exposed_count(&self) -> usize {
        self.exposed.len()
    }

    /// Whether each vertex has been even since the last call. Only its edges can have lost slack.
    pub(super) fn take_risen(&mut self) -> Vec<bool> {
        let vertices = self.vertices.par_iter_mut().with_min_len(1 << 14);
        vertices.map(|vertex| std::mem::take(&mut vertex.has_risen)).collect()
    }

    fn whole(&mut self) -> Region<'_> {
        Region::new(0, &mut self.vertices, &mut self.rings)
    }

    /// Drops the entries of `exposed` that have been paired or replaced, and restores its order.
    fn tidy_exposed(&mut self) {
        let vertices = &self.vertices;
        self.exposed.retain(|&v| {
            let node = &vertices[vertices[v as usize].node as usize];
            node.mate == NONE && node.base == v
        });
        self.exposed.sort();
        self.exposed.dedup();
    }
}
