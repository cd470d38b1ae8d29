//! One shortest augmenting path, by Dijkstra's method on the reduced costs.
//!
//! A search starts at an active node of either side, its *root*, and grows a tree. It raises the duals
//! of the tree's *even* nodes, on the root's side, and lowers those of its *odd* nodes, until a path can
//! carry more of the root's flow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::frontier::{Frontier, UNREACHED};
use super::lists::{Arc, Lists};
use super::network::{Flow, Mass, Network, ends};
use crate::graph::NONE;

/// How a search ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::assignment) enum Ending {
    /// This node of the other side fills a place, so the total flow grows.
    Augment(u32),
    /// This node of the root's side reaches its ceiling, and empties a place in the root's favour.
    Exchange(u32),
    /// The dual of this even node has risen as far as its candidates are trusted.
    Distrusted(u32),
    OutOfBudget,
}

/// What a search may do.
#[derive(Clone, Copy)]
pub(in crate::assignment) struct Limits<'a> {
    /// The candidates of the nodes on the root's side.
    pub(in crate::assignment) lists: &'a Lists,
    /// The highest that each of their duals may be.
    pub(in crate::assignment) trusted: &'a [i64],
    /// How many nodes it may scan.
    pub(in crate::assignment) budget: usize,
    /// How much it may add to the total flow.
    pub(in crate::assignment) most_added: Mass,
}

/// The memory that searches share.
#[derive(Default)]
pub(in crate::assignment) struct Search {
    /// How many nodes they have scanned.
    pub(in crate::assignment) work: usize,
    /// The nodes that are reached on the root's side, with their distances.
    evens: Vec<(u32, i64)>,
    odds: Frontier,
    /// Saturated links that lead back to even nodes, by distance.
    links: BinaryHeap<Reverse<(i64, u32)>>,
    path: Vec<u32>,
}

impl Search {
    /// Whatever the ending, the duals keep what they gained.
    pub(in crate::assignment) fn run(
        &mut self,
        network: &mut Network,
        (side, root): (usize, u32),
        limits: Limits<'_>,
    ) -> Ending {
        let (ending, length) = self.grow_tree(network, (side, root), limits);
        for (even, distance) in self.evens.iter().copied() {
            network.duals[side][even as usize] += length - distance;
            network.nodes[side][even as usize].is_reached = false;
        }
        self.odds.finish(&mut network.duals[1 - side], length);
        self.push_flow(network, side, ending, limits.most_added);
        ending
    }

    /// Returns the ending, and its distance from the root.
    fn grow_tree(
        &mut self,
        network: &mut Network,
        (side, root): (usize, u32),
        limits: Limits<'_>,
    ) -> (Ending, i64) {
        let Self { evens, odds, links, .. } = self;
        let (other, mut now, mut scanned) = (1 - side, 0, 0);
        let (mut ending, mut deadline) = (Ending::OutOfBudget, UNREACHED);
        odds.begin(network.nodes[other].len());
        evens.clear();
        links.clear();
        let reach =
            |network: &mut Network, even: u32, link: u32, now: i64, evens: &mut Vec<(u32, i64)>| {
                let node = &mut network.nodes[side][even as usize];
                if !node.is_reached {
                    (node.is_reached, node.reached_by) = (true, link);
                    evens.push((even, now));
                }
            };
        reach(network, root, NONE, now, evens);
        while now < deadline {
            if let Some(&(even, _)) = evens.get(scanned) {
                crate::abandon::step();
                scanned += 1;
                let start = now - network.duals[side][even as usize];
                let (ceiling, _) = match even == root {
                    true => network.next_to_fill(side, even),
                    false => network.next_to_empty(side, even),
                };
                let trusted = limits.trusted[even as usize];
                for (most, cause) in
                    [(ceiling, Ending::Exchange(even)), (trusted, Ending::Distrusted(even))]
                {
                    if start + most < deadline {
                        (ending, deadline) = (cause, start + most);
                    }
                }
                for arcs in limits.lists.of(even as usize).chunks(u64::BITS as usize) {
                    // Without branches, which would be guessed wrong all the time.
                    let mut shorter = 0_u64;
                    for arc in arcs.iter().rev() {
                        shorter = shorter << 1
                            | u64::from(start + arc.cost < odds.keys[arc.head as usize]);
                    }
                    while shorter != 0 {
                        let Arc { head: odd, cost } = arcs[shorter.trailing_zeros() as usize];
                        shorter &= shorter - 1;
                        let distance = start + cost - network.duals[other][odd as usize];
                        if distance >= deadline || network.is_saturated(ends(side, even, odd)) {
                            continue;
                        }
                        debug_assert!(distance >= now, "a listed pair undercuts its duals");
                        let node = &mut network.nodes[other][odd as usize];
                        node.reached_by = even;
                        if node.spare > 0 {
                            // At its lower bound, a node's dual may have to fall before it takes more.
                            let filled =
                                distance.max(start + cost - network.next_to_fill(other, odd).0);
                            if filled < deadline {
                                (ending, deadline) = (Ending::Augment(odd), filled);
                            }
                        }
                        odds.insert(odd, start + cost, distance, now);
                    }
                }
                continue;
            }
            let (to_odd, to_link) = (
                odds.nearest(&network.duals[other], now),
                links.peek().map_or(UNREACHED, |it| it.0.0),
            );
            now = to_odd.min(to_link);
            if now >= deadline {
                break;
            }
            if scanned >= limits.budget {
                (ending, deadline) = (Ending::OutOfBudget, now);
                break;
            }
            if to_link < to_odd {
                let link = links.pop().map_or(NONE, |it| it.0.1);
                reach(network, network.links[link as usize].ends[side], link, now, evens);
                continue;
            }
            let mut link = network.nodes[other][odds.pop() as usize].first_link;
            while let Some(&back) = network.links.get(link as usize) {
                match if network.is_once_only {
                    network.sum_of_duals(back.ends) - back.cost
                } else {
                    0
                } {
                    0 => reach(network, back.ends[side], link, now, evens),
                    surplus => links.push(Reverse((now + surplus, link))),
                }
                link = back.next[other];
            }
        }
        self.work += scanned;
        (ending, deadline)
    }

    /// Moves as much flow as it can along the path from the root to where the search ended.
    pub(super) fn push_flow(
        &mut self,
        network: &mut Network,
        side: usize,
        ending: Ending,
        most_added: Mass,
    ) {
        let parent = |network: &Network, odd: u32| network.nodes[1 - side][odd as usize].reached_by;
        let (mut even, mut amount) = match ending {
            Ending::Augment(odd) => {
                (parent(network, odd), network.next_to_fill(1 - side, odd).1.min(most_added))
            }
            Ending::Exchange(even) => (even, network.next_to_empty(side, even).1),
            Ending::Distrusted(_) | Ending::OutOfBudget => return,
        };
        self.path.clear();
        while let Some(link) =
            network.links.get(network.nodes[side][even as usize].reached_by as usize)
        {
            self.path.push(network.nodes[side][even as usize].reached_by);
            (even, amount) = (parent(network, link.ends[1 - side]), amount.min(link.amount));
        }
        let most = if network.is_once_only { 1 } else { Mass::MAX };
        let amount = amount.min(most).min(network.next_to_fill(side, even).1);
        let take = |network: &mut Network, odd: u32| {
            let ends = ends(side, parent(network, odd), odd);
            let tight = network.sum_of_duals(ends);
            network.add_flow(Flow { ends, amount }, tight);
        };
        // Each even node on the path gives up the flow that led to it, and its parent takes that.
        while let Some(link) = self.path.pop() {
            let odd = network.links[link as usize].ends[1 - side];
            network.remove_flow(link, amount);
            take(network, odd);
        }
        if let Ending::Augment(odd) = ending {
            take(network, odd);
        }
    }
}
