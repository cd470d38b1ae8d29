//! Flows that need no search: any that fill a level, and those of a level handed to its members.

use super::Level;
use super::masses::even_out;
use crate::assignment::Sides;
use crate::assignment::flow::{Flow, Mass, SINKS, SOURCES};

impl Level<'_> {
    /// What these flows leave of each node's mass.
    pub(in crate::assignment) fn spare(&self, flows: &[Flow]) -> [Vec<Mass>; 2] {
        let mut spare = self.masses().map(<[Mass]>::to_vec);
        for flow in flows {
            (0..2).for_each(|side| spare[side][flow.ends[side] as usize] -= flow.amount);
        }
        spare
    }

    /// What to add to `flows` so that each group's scarce side is full, whether or not it is allowed.
    /// Nodes pair in order, and the other side gives an even share all along, so that partners come
    /// from like places. It is nothing if pairs are once-only.
    pub(in crate::assignment) fn filling(&self, flows: &[Flow]) -> Vec<Flow> {
        let ([mut supply, mut demand], mut added) = (self.spare(flows), Vec::new());
        let groups = self.parts[SOURCES].strata.iter().zip(&self.parts[SINKS].strata);
        for (sources, sinks) in groups.filter(|_| !self.is_once_only) {
            even_out([&mut supply[sources.nodes.clone()], &mut demand[sinks.nodes.clone()]]);
            let (mut source, mut sink) = (sources.nodes.start, sinks.nodes.start);
            while source < sources.nodes.end && sink < sinks.nodes.end {
                let amount = supply[source].min(demand[sink]);
                added.extend(
                    (amount > 0).then_some(Flow { ends: [source as u32, sink as u32], amount }),
                );
                (supply[source], demand[sink]) = (supply[source] - amount, demand[sink] - amount);
                source += usize::from(supply[source] == 0);
                sink += usize::from(demand[sink] == 0);
            }
        }
        added
    }

    /// A flow of 1 on each [suggested](Self::suggested) pair in turn, if its nodes have that left.
    pub(in crate::assignment) fn suggested_flows(&self) -> Vec<Flow> {
        let (pairs, mut flows) = (self.suggested(), Vec::new());
        let mut spare =
            if pairs.is_empty() || self.is_once_only { return flows } else { self.spare(&[]) };
        for ends in pairs {
            let is_left = (0..2).all(|side| spare[side][ends[side] as usize] > 0);
            if is_left {
                (0..2).for_each(|side| spare[side][ends[side] as usize] -= 1);
                flows.push(Flow { ends, amount: 1 });
            }
        }
        flows
    }

    /// Shares flows out among the members of their nodes, in order. `mass` is that of a member.
    pub(in crate::assignment) fn share_out(
        &self,
        flows: &[Flow],
        mass: impl Fn(usize, u32) -> Mass,
    ) -> Vec<Flow> {
        // For each node, how many of its members are full, and how much of the next one is used.
        let mut used = self.lens().map(|len| vec![(0, 0); len]);
        let mut shared = Vec::with_capacity(flows.len());
        for &Flow { ends, amount: mut left } in flows {
            while left > 0 {
                let next = [SOURCES, SINKS].map(|side| {
                    let (full, part) = used[side][ends[side] as usize];
                    let member = self.parts[side].members_of(ends[side] as usize)[full];
                    (member, mass(side, member) - part)
                });
                let amount = left.min(next[SOURCES].1).min(next[SINKS].1);
                for side in [SOURCES, SINKS] {
                    let (full, part): &mut (usize, Mass) = &mut used[side][ends[side] as usize];
                    (*full, *part) = if amount == next[side].1 {
                        (*full + 1, 0)
                    } else {
                        (*full, *part + amount)
                    };
                }
                shared.extend((amount > 0).then_some(Flow { ends: next.map(|it| it.0), amount }));
                left -= amount;
            }
        }
        shared
    }

    /// Flows of the finest level as flows between items, each with its item of the first set first.
    pub(in crate::assignment) fn by_item(&self, flows: &[Flow]) -> Vec<Flow> {
        let sides = self.weights.sides;
        let mut shares: Vec<Mass> = (0..sides.len()).map(|item| sides.capacity(item)).collect();
        for (part, spare) in self.parts.iter().zip(self.spare(flows)) {
            for node in
                (0..spare.len()).filter(|&it| spare[it] > 0 && part.members_of(it).len() > 1)
            {
                spread(sides, part.members_of(node), part.masses[node] - spare[node], &mut shares);
            }
        }
        let mut shared = self.share_out(flows, |_, item| shares[item as usize]);
        shared.iter_mut().for_each(|it| it.ends.sort_unstable());
        shared
    }

    /// The reverse of [`by_item`](Self::by_item).
    pub(in crate::assignment) fn by_node(&self, mut flows: Vec<Flow>) -> Vec<Flow> {
        let (nodes, sources) = (self.node_of_item(), &self.parts[SOURCES]);
        let mut is_source = vec![false; nodes.len()];
        sources.members.iter().for_each(|&it| is_source[it as usize] = true);
        for Flow { ends, .. } in &mut flows {
            ends.sort_unstable_by_key(|&it| !is_source[it as usize]);
            *ends = ends.map(|it| nodes[it as usize]);
        }
        flows
    }
}

/// Gives copies their `shares` of a flow: each its lower bound, and all as nearly alike as they can be.
fn spread(sides: &Sides<'_>, copies: &[u32], flow: Mass, shares: &mut [Mass]) {
    let at = |level: Mass, item: u32| {
        level.max(sides.lower_bound(item as usize)).min(sides.capacity(item as usize))
    };
    let sum_at =
        |level: Mass| copies.iter().fold(0, |sum: Mass, &it| sum.saturating_add(at(level, it)));
    // The highest level that the flow fills, or 0.
    let (mut level, mut beyond) = (0, flow + 1);
    while beyond - level > 1 {
        let middle = level.midpoint(beyond);
        *(if sum_at(middle) <= flow { &mut level } else { &mut beyond }) = middle;
    }
    let mut left = flow.saturating_sub(sum_at(level));
    for &item in copies {
        let more = (at(level + 1, item) - at(level, item)).min(left);
        (shares[item as usize], left) = (at(level, item) + more, left - more);
    }
}
