//! Asserts the invariants of the [parent module](super), in time about linear in the graph's size.
//!
//! [`Audit`](super::audit::Audit) says when.

use super::duals::Duals;
use super::ids::{Link, NodeId, VertexId};
use super::nesting::{Nesting, Part};
use super::solver::Solver;
use crate::exact::range_min::RangeMin;
use crate::graph::NONE;

impl Solver {
    #[inline]
    pub(super) fn check_if_due(&mut self) {
        if self.audit.take_due(self.work) {
            self.assert_invariants();
        }
    }

    pub(super) fn assert_invariants(&self) {
        let duals = self.duals();
        let state = State { solver: self, duals: &duals, shared: RangeMin::new(&duals.shared) };
        let (nesting, mut covered) = (&self.nesting, 0);
        let region_ends: Vec<usize> = self.schedule.region_ends().collect();
        let region = |v: VertexId| region_ends.partition_point(|&end| end <= v.index());
        for node in nesting.nodes(0..nesting.len()) {
            assert_node_is_whole(nesting, node, region);
            state.assert_blossoms(nesting.part(node));
            covered += nesting.size(node) as usize;
        }
        assert_eq!(covered, nesting.len(), "the nodes do not hold each vertex once");
        state.assert_duals_hold();
        state.assert_pairs();
    }
}

/// Its members know it, it holds its base, it lies in one region with its mate, and no search has
/// left anything on it.
fn assert_node_is_whole(nesting: &Nesting, node: NodeId, region: impl Fn(VertexId) -> usize) {
    let (state, mut members) = (&nesting[node], nesting.members(node));
    assert!(state.label.is_outside() && state.heap == NONE, "{node:?} is still in a search");
    assert_eq!(nesting.node_of(state.base), node, "the base of {node:?} is outside it");
    let own = region(node.leader);
    assert!(!state.is_paired() || region(state.mate) == own, "{node:?} is paired across a border");
    while let Some(v) = nesting.next_member(&mut members) {
        assert_eq!((nesting.node_of(v), region(v)), (node, own), "{v:?} is not with its node");
        assert!(!nesting.offer(v).exists(), "{v:?} still has an offer");
    }
}

struct State<'a> {
    solver: &'a Solver,
    duals: &'a Duals,
    shared: RangeMin<'a>,
}

impl State<'_> {
    /// The cost at which an edge would be tight: Y(u) + Y(v) − 2·Z(u, v).
    fn tight_cost(&self, u: u32, v: u32) -> i64 {
        let (Duals { totals, ranks, .. }, [u, v]) = (self.duals, [u as usize, v as usize]);
        totals[u] + totals[v] - 2 * self.shared.between(ranks[u], ranks[v])
    }

    fn is_tight(&self, u: u32, v: u32) -> bool {
        let cost = self.tight_cost(u, v);
        self.solver.arcs.of(u).any(|arc| arc == (v, cost))
            || self.solver.audit.is_shortcut((u, v, cost))
    }

    fn holds(&self, part: Part, v: VertexId) -> bool {
        let first = self.duals.ranks[part.leader.index()];
        (first..first + part.size).contains(&self.duals.ranks[v.index()])
    }

    /// For a node and all the blossoms in it.
    fn assert_blossoms(&self, node: Part) {
        let nesting = &self.solver.nesting;
        // Each entry: a part, and the sum of the duals of the blossoms around it.
        let mut stack = vec![(node, 0)];
        while let Some((part, around)) = stack.pop() {
            let (leader, dual) = (part.leader, nesting.dual(part));
            if part.size == 1 {
                assert_eq!(dual + around, nesting.total(leader), "Y of {leader:?} is not its sum");
                continue;
            }
            assert!(dual >= 0, "a blossom of {leader:?} has a negative dual");
            let ring: Vec<Part> = nesting.children(part).collect();
            assert!(ring.len() >= 3 && ring.len() % 2 == 1, "a ring of {leader:?} is not odd");
            for (&before, &child) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let Link { from, to } = child.link;
                let is_joined = self.holds(before, from) && self.holds(child, to);
                assert!(is_joined, "a ring of {leader:?} is broken");
                assert!(self.is_tight(from.0, to.0), "a ring of {leader:?} is not tight");
                stack.push((child, around + dual));
            }
        }
    }

    fn assert_duals_hold(&self) {
        for (u, &total) in (0..).zip(&self.duals.totals) {
            assert!(total <= self.solver.ceiling, "{u} is above the ceiling");
            for (v, cost) in self.solver.arcs.of(u) {
                // Z is slow to find, and only adds slack.
                let holds =
                    total + self.duals.totals[v as usize] <= cost || self.tight_cost(u, v) <= cost;
                assert!(holds, "the edge from {u} to {v} has negative slack");
            }
        }
    }

    fn assert_pairs(&self) {
        let (mates, mut unpaired) = (self.solver.mates(), Vec::new());
        for (u, &mate) in (0..).zip(&mates) {
            if mate == NONE {
                unpaired.push(VertexId(u));
            } else {
                assert_eq!(mates[mate as usize], u, "{u} is not its mate's mate");
                assert!(self.is_tight(u, mate), "the pair of {u} is not tight");
            }
        }
        assert_eq!(unpaired, self.solver.unpaired, "the list of unpaired vertices is wrong");
    }
}
