//! Shortest augmenting paths between two sides, on the candidate pairs.
//!
//! A *node* stands for one or more items, and has *room* for as many more partners as they have. A
//! *flow* is some number of pairs between two nodes. Each node has a dual, and between searches:
//!
//! 1. No arc has negative *slack*: its cost less the duals of its ends.
//! 2. An arc with flow has no slack.
//! 3. No dual exceeds the *ceiling* of its side.
//!
//! The flows are optimal once every node with room is at its ceiling. The two ceilings add up to
//! the most that a pair is worth. A search starts from any other node with room, of either side, and
//! raises the duals of its own side along a tree, while it lowers those of the other.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::arcs::Arcs;
use crate::abandon::checkpoint;
use crate::exact::MAX_CEILING;
use crate::graph::NONE;

/// The side whose nodes keep lists of candidates.
pub(super) const ASKERS: usize = 0;
/// The other side. Its ceiling is 0.
pub(super) const HOLDERS: usize = 1;

/// A dual that no search will reach.
pub(super) const UNLIMITED: i64 = 4 * MAX_CEILING;
const UNREACHED: i64 = i64::MAX;

#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Node {
    pub(super) dual: i64,
    /// The least slack on a path from the root of the search.
    distance: i64,
    pub(super) room: u32,
    first_flow: u32,
    /// On the root's side, the flow that led here. On the other, the node whose arc did.
    reached_by: u32,
    /// The latest node that it had flow with, or `NONE`.
    pub(super) partner: u32,
}

/// It is in one linked list for each of its ends.
#[derive(Clone, Copy)]
struct FlowLink {
    ends: [u32; 2],
    next: [u32; 2],
    amount: u32,
}

/// So many pairs between an asker and a holder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Flow {
    pub(super) ends: [u32; 2],
    pub(super) amount: u32,
}

/// How a search ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    /// It reaches this node of the other side, which has room.
    Augment(u32),
    /// This node of its own side reaches the ceiling, and gives up partners in the root's favour.
    Retire(u32),
    /// A dual has risen as far as the candidates are trusted.
    Distrusted,
    OutOfBudget,
}

/// What a search may do.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    /// From the nodes of the root's side.
    pub(super) arcs: &'a Arcs,
    /// The highest that each of their duals is trusted to be.
    pub(super) trusted: &'a [i64],
    /// How many nodes it may scan.
    pub(super) budget: usize,
    /// How many pairs it may add.
    pub(super) most_pairs: u32,
}

pub(super) struct FlowNetwork {
    pub(super) nodes: [Vec<Node>; 2],
    pub(super) ceilings: [i64; 2],
    /// The sum of the flows.
    pub(super) pairs: usize,
    /// How many nodes the searches have scanned.
    pub(super) work: usize,
    links: Vec<FlowLink>,
    unused_links: Vec<u32>,
    /// The nodes that the search has reached, on its own side and on the other.
    reached: [Vec<u32>; 2],
    /// Nodes of the other side that are as near as the one in hand.
    tied: VecDeque<u32>,
    farther: BinaryHeap<Reverse<(i64, u32)>>,
    path: Vec<u32>,
}

fn some(link: u32) -> Option<u32> {
    (link != NONE).then_some(link)
}

impl FlowNetwork {
    /// No flows, and all duals 0.
    pub(super) fn new(masses: [&[u32]; 2], ceiling: i64) -> Self {
        let node = |&room| Node {
            dual: 0,
            distance: UNREACHED,
            room,
            first_flow: NONE,
            reached_by: NONE,
            partner: NONE,
        };
        let (links, unused_links, reached, tied, farther, path) = Default::default();
        let nodes = masses.map(|it| it.iter().map(node).collect());
        Self {
            nodes,
            ceilings: [ceiling, 0],
            pairs: 0,
            work: 0,
            links,
            unused_links,
            reached,
            tied,
            farther,
            path,
        }
    }

    /// Whether a search from the node is due.
    pub(super) fn is_active(&self, side: usize, node: u32) -> bool {
        let node = &self.nodes[side][node as usize];
        node.room > 0 && node.dual < self.ceilings[side]
    }

    pub(super) fn flows(&self) -> Vec<Flow> {
        self.links
            .iter()
            .filter(|it| it.amount > 0)
            .map(|it| Flow { ends: it.ends, amount: it.amount })
            .collect()
    }

    fn links_of(&self, side: usize, node: u32) -> impl Iterator<Item = u32> {
        let first = some(self.nodes[side][node as usize].first_flow);
        std::iter::successors(first, move |&link| some(self.links[link as usize].next[side]))
    }

    /// Adds pairs between two nodes that have room for them.
    pub(super) fn add_flow(&mut self, Flow { ends, amount }: Flow) {
        // Of two lists that have the link, the shorter finds it.
        let mut lists =
            self.links_of(ASKERS, ends[ASKERS]).zip(self.links_of(HOLDERS, ends[HOLDERS]));
        let found = lists
            .find_map(|(a, b)| [a, b].into_iter().find(|&it| self.links[it as usize].ends == ends));
        drop(lists);
        let link = found.unwrap_or_else(|| {
            let link = self.unused_links.pop().unwrap_or(self.links.len() as u32);
            let next = [ASKERS, HOLDERS].map(|side| {
                std::mem::replace(&mut self.nodes[side][ends[side] as usize].first_flow, link)
            });
            let new = FlowLink { ends, next, amount: 0 };
            self.links.resize(self.links.len().max(link as usize + 1), new);
            self.links[link as usize] = new;
            link
        });
        self.links[link as usize].amount += amount;
        self.pairs += amount as usize;
        for side in [ASKERS, HOLDERS] {
            let node = &mut self.nodes[side][ends[side] as usize];
            (node.room, node.partner) = (node.room - amount, ends[1 - side]);
        }
    }

    fn remove_flow(&mut self, link: u32, amount: u32) {
        self.links[link as usize].amount -= amount;
        self.pairs -= amount as usize;
        let FlowLink { ends, next, amount: left } = self.links[link as usize];
        for side in [ASKERS, HOLDERS] {
            self.nodes[side][ends[side] as usize].room += amount;
            if left == 0 {
                match self.links_of(side, ends[side]).take_while(|&it| it != link).last() {
                    Some(before) => self.links[before as usize].next[side] = next[side],
                    None => self.nodes[side][ends[side] as usize].first_flow = next[side],
                }
            }
        }
        self.unused_links.extend((left == 0).then_some(link));
    }

    /// Brings an asker's dual down to `target`, if it is above. Its flows then have slack, and go.
    pub(super) fn lower(&mut self, asker: u32, target: i64) {
        if self.nodes[ASKERS][asker as usize].dual > target {
            self.nodes[ASKERS][asker as usize].dual = target;
            while let Some(link) = some(self.nodes[ASKERS][asker as usize].first_flow) {
                self.remove_flow(link, self.links[link as usize].amount);
            }
        }
    }

    /// Dijkstra's search from an active node. Whatever its ending, the duals keep what they gained.
    pub(super) fn search(&mut self, side: usize, root: u32, terms: Terms<'_>) -> Ending {
        let (ending, distance) = self.explore(side, root, terms);
        self.move_duals(side, distance);
        self.shift(side, ending, terms.most_pairs);
        ending
    }

    fn move_duals(&mut self, side: usize, distance: i64) {
        for (reached, (side, sign)) in self.reached.iter_mut().zip([(side, 1), (1 - side, -1)]) {
            for node in reached.drain(..) {
                let node = &mut self.nodes[side][node as usize];
                node.dual += sign * (distance - node.distance).max(0);
                node.distance = UNREACHED;
            }
        }
    }

    fn explore(&mut self, side: usize, root: u32, terms: Terms<'_>) -> (Ending, i64) {
        let Self { nodes: [askers, holders], links, reached: [evens, odds], tied, farther, .. } =
            self;
        let (own, other) = if side == ASKERS { (askers, holders) } else { (holders, askers) };
        let (mut ending, mut deadline) = (Ending::OutOfBudget, UNREACHED);
        let (mut now, mut scanned) = (0, 0);
        tied.clear();
        farther.clear();
        (own[root as usize].distance, own[root as usize].reached_by) = (0, NONE);
        evens.push(root);
        while now < deadline {
            if let Some(&even) = evens.get(scanned) {
                crate::abandon::step();
                scanned += 1;
                let start = now - own[even as usize].dual;
                let limits = [
                    (self.ceilings[side], Ending::Retire(even)),
                    (terms.trusted[even as usize], Ending::Distrusted),
                ];
                for (limit, cause) in limits {
                    if start + limit < deadline {
                        (ending, deadline) = (cause, start + limit);
                    }
                }
                for arc in terms.arcs.of(even) {
                    let odd = &mut other[arc.head as usize];
                    let distance = start + arc.cost - odd.dual;
                    if distance < odd.distance.min(deadline) {
                        odds.extend((odd.distance == UNREACHED).then_some(arc.head));
                        (odd.distance, odd.reached_by) = (distance, even);
                        if odd.room > 0 {
                            (ending, deadline) = (Ending::Augment(arc.head), distance);
                        } else if distance == now {
                            tied.push_back(arc.head);
                        } else {
                            farther.push(Reverse((distance, arc.head)));
                        }
                    }
                }
                continue;
            }
            let next =
                tied.pop_front().map(|odd| (now, odd)).or_else(|| farther.pop().map(|it| it.0));
            let Some((distance, odd)) = next.filter(|it| it.0 < deadline) else { break };
            if distance > other[odd as usize].distance {
                continue;
            }
            now = distance;
            if scanned >= terms.budget {
                (ending, deadline) = (Ending::OutOfBudget, now);
                break;
            }
            let mut flow = other[odd as usize].first_flow;
            while flow != NONE {
                let link = &links[flow as usize];
                let even = &mut own[link.ends[side] as usize];
                if even.distance == UNREACHED {
                    (even.distance, even.reached_by) = (now, flow);
                    evens.push(link.ends[side]);
                }
                flow = link.next[1 - side];
            }
        }
        self.work += scanned;
        (ending, deadline)
    }

    /// One phase of Pothen and Fan's method (1990): depth-first searches that share their marks and
    /// ignore costs. Phases should look at the arcs forwards and backwards by turns. Returns whether
    /// any pair was added.
    pub(super) fn add_disjoint_paths(&mut self, arcs: &Arcs, is_backwards: bool) -> bool {
        let (before, mut is_seen) =
            (self.pairs, self.nodes.each_ref().map(|it| vec![false; it.len()]));
        // Each asker that is being searched from, and how many of its arcs have been tried.
        let mut stack: Vec<(u32, usize)> = Vec::new();
        for root in 0..self.nodes[ASKERS].len() as u32 {
            let mut is_fruitful = !is_seen[ASKERS][root as usize];
            while is_fruitful && self.nodes[ASKERS][root as usize].room > 0 {
                checkpoint();
                (
                    is_fruitful,
                    is_seen[ASKERS][root as usize],
                    self.nodes[ASKERS][root as usize].reached_by,
                ) = (false, true, NONE);
                stack.push((root, 0));
                while let Some((asker, tried)) = stack.pop() {
                    let (own, holders) = (arcs.of(asker), &mut self.nodes[HOLDERS]);
                    if let Some(arc) = own
                        .iter()
                        .take(if tried == 0 { own.len() } else { 0 })
                        .find(|it| holders[it.head as usize].room > 0)
                    {
                        holders[arc.head as usize].reached_by = asker;
                        self.shift(ASKERS, Ending::Augment(arc.head), NONE);
                        stack.clear();
                        is_fruitful = true;
                        break;
                    }
                    let head =
                        |at: usize| own[if is_backwards { own.len() - 1 - at } else { at }].head;
                    let Some(at) =
                        (tried..own.len()).find(|&at| !is_seen[HOLDERS][head(at) as usize])
                    else {
                        continue;
                    };
                    (is_seen[HOLDERS][head(at) as usize], holders[head(at) as usize].reached_by) =
                        (true, asker);
                    stack.push((asker, at + 1));
                    let mut next = some(holders[head(at) as usize].first_flow);
                    while let Some(flow) = next {
                        let FlowLink { ends: [partner, _], next: [_, after], .. } =
                            self.links[flow as usize];
                        if !std::mem::replace(&mut is_seen[ASKERS][partner as usize], true) {
                            self.nodes[ASKERS][partner as usize].reached_by = flow;
                            stack.push((partner, 0));
                        }
                        next = some(after);
                    }
                }
            }
        }
        self.pairs > before
    }

    /// Follows a path back from where a search ended. Returns how many pairs it can move, and leaves
    /// its flows in `path`.
    fn trace(&mut self, side: usize, ending: Ending) -> Option<u32> {
        let (mut even, mut amount) = match ending {
            Ending::Augment(odd) => (
                self.nodes[1 - side][odd as usize].reached_by,
                self.nodes[1 - side][odd as usize].room,
            ),
            Ending::Retire(even) => (even, NONE),
            Ending::Distrusted | Ending::OutOfBudget => return None,
        };
        self.path.clear();
        while let Some(flow) = some(self.nodes[side][even as usize].reached_by) {
            let link = self.links[flow as usize];
            self.path.push(flow);
            (even, amount) = (
                self.nodes[1 - side][link.ends[1 - side] as usize].reached_by,
                amount.min(link.amount),
            );
        }
        Some(amount.min(self.nodes[side][even as usize].room))
    }

    /// Moves as many pairs as it can along the path from the root to where the search ended.
    fn shift(&mut self, side: usize, ending: Ending, most_pairs: u32) {
        let Some(amount) = self.trace(side, ending) else { return };
        let amount = if let Ending::Augment(_) = ending { amount.min(most_pairs) } else { amount };
        let take = |network: &mut Self, odd: u32| {
            let even = network.nodes[1 - side][odd as usize].reached_by;
            network.add_flow(Flow {
                ends: if side == ASKERS { [even, odd] } else { [odd, even] },
                amount,
            });
        };
        // Each even node on the path gives up the flow that led to it, and its parent takes that.
        while let Some(link) = self.path.pop() {
            let odd = self.links[link as usize].ends[1 - side];
            self.remove_flow(link, amount);
            take(self, odd);
        }
        if let Ending::Augment(odd) = ending {
            take(self, odd);
        }
    }
}
