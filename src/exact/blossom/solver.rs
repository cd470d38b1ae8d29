//! What lasts from one search to the next.

use super::arcs::Arcs;
use super::audit::Audit;
use super::ids::VertexId;
use super::nesting::Nesting;
use super::schedule::Schedule;
use crate::abandon::checkpoint;

/// The highest ceiling. A cost is at most a little over twice this.
pub(crate) const MAX_CEILING: i64 = 1 << 59;

/// A matching and duals that keep the [invariants](super). Call [`pass`](Self::pass) until
/// [`active_count`](Self::active_count) is 0, and both are optimal.
pub(crate) struct Solver {
    pub(super) arcs: Arcs,
    pub(super) nesting: Nesting,
    /// The base of each unpaired node, in order.
    pub(super) unpaired: Vec<VertexId>,
    /// See [`take_risen`](Self::take_risen).
    pub(super) has_risen: Vec<bool>,
    pub(super) ceiling: i64,
    /// Whether costs obey the triangle inequality, up to rounding; see [`expand`](super::expand).
    pub(super) has_shortcuts: bool,
    /// How many times all pairs have been priced.
    pub(super) round: u32,
    /// The vertices scanned so far.
    pub(super) work: usize,
    pub(super) schedule: Schedule,
    pub(super) audit: Audit,
}

impl Solver {
    /// Starts with nothing paired, from vertex duals that leave no edge with negative slack.
    pub(crate) fn new(arcs: Arcs, duals: &[i64], ceiling: i64, has_shortcuts: bool) -> Self {
        checkpoint();
        let len = arcs.vertex_count();
        Self {
            nesting: Nesting::new(len, |v| duals[v.index()].min(ceiling)),
            unpaired: (0..len as u32).map(VertexId).collect(),
            has_risen: vec![true; len],
            schedule: Schedule::new(len),
            audit: Audit::new(len),
            round: 0,
            work: 0,
            arcs,
            ceiling,
            has_shortcuts,
        }
    }

    pub(crate) fn arcs(&self) -> &Arcs {
        &self.arcs
    }

    pub(crate) fn ceiling(&self) -> i64 {
        self.ceiling
    }

    pub(crate) fn work(&self) -> usize {
        self.work
    }

    /// The number of unpaired vertices.
    pub(crate) fn unpaired_count(&self) -> usize {
        self.unpaired.len()
    }

    /// The number of those that are not retired, and so root a tree.
    pub(crate) fn active_count(&self) -> usize {
        self.unpaired.iter().filter(|&&v| self.nesting.total(v) < self.ceiling).count()
    }

    /// Whether each vertex has been scanned as an even one since the last call. Only those have risen.
    pub(crate) fn take_risen(&mut self) -> Vec<bool> {
        std::mem::replace(&mut self.has_risen, vec![false; self.nesting.len()])
    }

    /// Drops the entries of `unpaired` that have been paired or replaced, and restores its order.
    pub(super) fn tidy_unpaired(&mut self) {
        let nesting = &self.nesting;
        self.unpaired.retain(|&v| {
            let node = &nesting[nesting.node_of(v)];
            !node.is_paired() && node.base == v
        });
        self.unpaired.sort();
        self.unpaired.dedup();
    }
}
