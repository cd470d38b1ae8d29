//! The flows and the duals, with the steps that change them.

use super::lists::Lists;
use crate::exact::MAX_CEILING;
use crate::graph::NONE;

/// The side whose nodes keep lists of candidates.
pub(in crate::assignment) const SOURCES: usize = 0;
pub(in crate::assignment) const SINKS: usize = 1;

/// A number of places or of pairs. Real masses are counted in a unit that is fine enough.
pub(crate) type Mass = usize;

/// The ceiling of a place that a lower bound asks for. It outbids any other place.
pub(in crate::assignment) const REQUIRED: i64 = 2 * MAX_CEILING;

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(in crate::assignment) struct Node {
    /// What each of its places costs if it stays unused.
    pub(in crate::assignment) ceiling: i64,
    /// Its residual capacity.
    pub(in crate::assignment) spare: Mass,
    /// Whether the search in hand has reached it, if it is on the root's side.
    pub(super) is_reached: bool,
    pub(super) first_link: u32,
    /// On the root's side, the link that led here. On the other, the node whose arc did.
    pub(super) reached_by: u32,
}

/// A pair with flow. It is in one doubly linked list for each of its ends.
#[derive(Clone, Copy)]
pub(in crate::assignment) struct Link {
    pub(in crate::assignment) ends: [u32; 2],
    pub(in crate::assignment) amount: Mass,
    pub(in crate::assignment) cost: i64,
    pub(super) next: [u32; 2],
    previous: [u32; 2],
}

/// So much flow between a source and a sink.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Flow {
    pub(crate) ends: [u32; 2],
    pub(crate) amount: Mass,
}

/// A node of `side` and one of the other side, with the source first.
#[inline(always)]
pub(in crate::assignment) fn ends(side: usize, own: u32, other: u32) -> [u32; 2] {
    if side == SOURCES { [own, other] } else { [other, own] }
}

pub(in crate::assignment) struct Network {
    pub(in crate::assignment) nodes: [Vec<Node>; 2],
    pub(in crate::assignment) duals: [Vec<i64>; 2],
    /// For each node, its upper bound less its lower one. Empty if no node has a lower bound.
    pub(in crate::assignment) optional: [Vec<Mass>; 2],
    /// Whether a pair carries at most 1.
    pub(in crate::assignment) is_once_only: bool,
    /// The sum of the flows.
    pub(in crate::assignment) total: Mass,
    pub(in crate::assignment) links: Vec<Link>,
    unused_links: Vec<u32>,
}

impl Network {
    /// No flows, and all duals and ceilings 0.
    pub(in crate::assignment) fn new(capacities: [&[Mass]; 2]) -> Self {
        let node = |&spare| Node {
            ceiling: 0,
            spare,
            is_reached: false,
            first_link: NONE,
            reached_by: NONE,
        };
        Self {
            nodes: capacities.map(|it| it.iter().map(node).collect()),
            duals: capacities.map(|it| vec![0; it.len()]),
            optional: Default::default(),
            is_once_only: false,
            total: 0,
            links: Vec::with_capacity(capacities[SOURCES].len()),
            unused_links: Vec::new(),
        }
    }

    /// The ceiling of the next place that a node would fill, and how many places have that one.
    #[inline(always)]
    pub(in crate::assignment) fn next_to_fill(&self, side: usize, node: u32) -> (i64, Mass) {
        let Node { ceiling, spare, .. } = self.nodes[side][node as usize];
        match self.optional[side].get(node as usize) {
            Some(&optional) if spare > optional => (REQUIRED, spare - optional),
            _ => (ceiling, spare),
        }
    }

    /// The same for the next place that it would empty. Its flows may allow fewer.
    #[inline(always)]
    pub(in crate::assignment) fn next_to_empty(&self, side: usize, node: u32) -> (i64, Mass) {
        let Node { ceiling, spare, .. } = self.nodes[side][node as usize];
        match self.optional[side].get(node as usize) {
            Some(&optional) if spare < optional => (ceiling, optional - spare),
            Some(_) => (REQUIRED, Mass::MAX),
            None => (ceiling, Mass::MAX),
        }
    }

    /// Whether the node has a place that is worth more than its dual, so that a search from it is due.
    #[inline]
    pub(in crate::assignment) fn is_active(&self, side: usize, node: u32) -> bool {
        let (ceiling, places) = self.next_to_fill(side, node);
        places > 0 && self.duals[side][node as usize] < ceiling
    }

    pub(in crate::assignment) fn active(&self, side: usize) -> Vec<u32> {
        (0..self.nodes[side].len() as u32).filter(|&it| self.is_active(side, it)).collect()
    }

    pub(in crate::assignment) fn flows(&self) -> Vec<Flow> {
        let used = self.links.iter().filter(|it| it.amount > 0);
        used.map(|it| Flow { ends: it.ends, amount: it.amount }).collect()
    }

    #[inline(always)]
    pub(in crate::assignment) fn links_of(
        &self,
        side: usize,
        node: u32,
    ) -> impl Iterator<Item = u32> {
        let some = |link: u32| (link != NONE).then_some(link);
        let first = some(self.nodes[side][node as usize].first_link);
        std::iter::successors(first, move |&link| some(self.links[link as usize].next[side]))
    }

    /// The link between two nodes. Both their lists would have it, so the shorter ends the search.
    #[inline(always)]
    pub(in crate::assignment) fn link_between(&self, ends: [u32; 2]) -> Option<u32> {
        let mut lists =
            self.links_of(SOURCES, ends[SOURCES]).zip(self.links_of(SINKS, ends[SINKS]));
        lists.find_map(|(a, b)| [a, b].into_iter().find(|&it| self.links[it as usize].ends == ends))
    }

    /// Whether a pair can take no more flow.
    #[inline(always)]
    pub(in crate::assignment) fn is_saturated(&self, ends: [u32; 2]) -> bool {
        self.is_once_only && self.link_between(ends).is_some()
    }

    /// How many of a node's pairs can take no more.
    pub(in crate::assignment) fn saturated_count(&self, side: usize, node: u32) -> usize {
        if self.is_once_only { self.links_of(side, node).count() } else { 0 }
    }

    /// Adds flow between two nodes that have the capacity for it.
    #[inline]
    pub(in crate::assignment) fn add_flow(&mut self, Flow { ends, amount }: Flow, cost: i64) {
        let link = self.link_between(ends).unwrap_or_else(|| {
            let link = self.unused_links.pop().unwrap_or(self.links.len() as u32);
            let next = [SOURCES, SINKS].map(|side| {
                let first = &mut self.nodes[side][ends[side] as usize].first_link;
                let next = std::mem::replace(first, link);
                self.links
                    .get_mut(next as usize)
                    .into_iter()
                    .for_each(|it| it.previous[side] = link);
                next
            });
            let new = Link { ends, amount: 0, cost, next, previous: [NONE; 2] };
            match self.links.get_mut(link as usize) {
                Some(unused) => *unused = new,
                None => self.links.push(new),
            }
            link
        });
        self.links[link as usize].amount += amount;
        self.total += amount;
        (0..2).for_each(|side| self.nodes[side][ends[side] as usize].spare -= amount);
    }

    #[inline]
    pub(in crate::assignment) fn remove_flow(&mut self, link: u32, amount: Mass) {
        self.links[link as usize].amount -= amount;
        self.total -= amount;
        let Link { ends, next, previous, amount: left, .. } = self.links[link as usize];
        (0..2).for_each(|side| self.nodes[side][ends[side] as usize].spare += amount);
        if left > 0 {
            return;
        }
        for side in [SOURCES, SINKS] {
            match self.links.get_mut(previous[side] as usize) {
                Some(before) => before.next[side] = next[side],
                None => self.nodes[side][ends[side] as usize].first_link = next[side],
            }
            if let Some(after) = self.links.get_mut(next[side] as usize) {
                after.previous[side] = previous[side];
            }
        }
        self.unused_links.push(link);
    }

    /// Removes each flow of a node whose net cost is above `most`.
    #[inline]
    fn release(&mut self, side: usize, node: u32, most: i64) {
        let mut link = self.nodes[side][node as usize].first_link;
        while let Some(&Link { ends, amount, cost, next, .. }) = self.links.get(link as usize) {
            if cost - self.duals[1 - side][ends[1 - side] as usize] > most {
                self.remove_flow(link, amount);
            }
            link = next[side];
        }
    }

    /// Brings a node's dual down to `target`, if it is above, without the flows that this leaves slack.
    pub(in crate::assignment) fn lower(&mut self, side: usize, node: u32, target: i64) {
        if self.duals[side][node as usize] > target {
            self.duals[side][node as usize] = target;
            self.release(side, node, target);
        }
    }

    /// The even nodes from this one back to the root, right after a search that moved no flow.
    pub(in crate::assignment) fn path_to(
        &self,
        side: usize,
        even: u32,
    ) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(even), move |&even| {
            let link = self.links.get(self.nodes[side][even as usize].reached_by as usize)?;
            Some(self.nodes[1 - side][link.ends[1 - side] as usize].reached_by)
        })
    }

    /// The cost at which a pair is tight.
    #[inline(always)]
    pub(in crate::assignment) fn sum_of_duals(&self, [source, sink]: [u32; 2]) -> i64 {
        self.duals[SOURCES][source as usize] + self.duals[SINKS][sink as usize]
    }

    /// By how much the duals exceed the costs of the pairs with flow. Only once-only pairs allow that.
    pub(in crate::assignment) fn surplus(&self) -> i128 {
        let saturated = self.links.iter().filter(|it| self.is_once_only && it.amount > 0);
        saturated.map(|it| i128::from(self.sum_of_duals(it.ends) - it.cost)).sum()
    }

    /// Whether the [invariants](crate::assignment#invariants) hold, with these lists of the sources.
    pub(in crate::assignment) fn is_consistent(&self, lists: &Lists) -> bool {
        let mut lists = (0..lists.len()).map(|it| lists.of(it));
        let is_feasible = (0..).zip(lists.clone()).all(|(source, list)| {
            list.iter().all(|it| {
                it.cost >= self.sum_of_duals([source, it.head])
                    || self.is_saturated([source, it.head])
            })
        });
        let is_distinct = lists.all(|list| {
            let mut heads: Vec<u32> = list.iter().map(|it| it.head).collect();
            heads.sort_unstable();
            heads.is_sorted_by(|a, b| a < b)
        });
        let is_tight = self.links.iter().filter(|it| it.amount > 0).all(|it| {
            let surplus = self.sum_of_duals(it.ends) - it.cost;
            surplus == 0 || (surplus > 0 && self.is_once_only)
        });
        let is_capped = [SOURCES, SINKS].into_iter().all(|side| {
            (0..)
                .zip(&self.duals[side])
                .all(|(node, &dual)| dual <= self.next_to_empty(side, node).0)
        });
        is_feasible && is_tight && is_capped && is_distinct
    }
}
