//! Augmenting paths that ignore costs, for the greatest flow.

use super::network::{Mass, Network, SINKS, SOURCES};
use super::search::{Ending, Search};
use crate::abandon::checkpoint;
use crate::graph::NONE;

/// One phase of Pothen and Fan's method (1990): depth-first searches that share their marks. Phases
/// should read the lists forwards and backwards by turns. Returns whether the flow grew.
pub(in crate::assignment) fn add_disjoint_paths(
    network: &mut Network,
    lists: &[Vec<u32>],
    is_backwards: bool,
) -> bool {
    let (before, mut search) = (network.total, Search::default());
    let mut is_seen = network.nodes.each_ref().map(|it| vec![false; it.len()]);
    // Each source that is being searched from, and how many of its arcs have been tried.
    let mut stack: Vec<(u32, usize)> = Vec::new();
    for root in 0..lists.len() {
        let mut is_fruitful = !is_seen[SOURCES][root];
        while is_fruitful && network.nodes[SOURCES][root].spare > 0 {
            checkpoint();
            (is_fruitful, is_seen[SOURCES][root]) = (false, true);
            network.nodes[SOURCES][root].reached_by = NONE;
            stack.push((root as u32, 0));
            while let Some((source, tried)) = stack.pop() {
                crate::abandon::step();
                let list = &lists[source as usize];
                let heads = (tried..list.len())
                    .map(|at| (at, list[if is_backwards { list.len() - 1 - at } else { at }]));
                let mut open = heads.filter(|it| !network.is_saturated([source, it.1]));
                let has_spare = |it: &(usize, u32)| network.nodes[SINKS][it.1 as usize].spare > 0;
                if let Some((_, sink)) =
                    (tried == 0).then(|| open.clone().find(has_spare)).flatten()
                {
                    network.nodes[SINKS][sink as usize].reached_by = source;
                    search.push_flow(network, SOURCES, Ending::Augment(sink), Mass::MAX);
                    stack.clear();
                    is_fruitful = true;
                    break;
                }
                let Some((at, sink)) = open.find(|it| !is_seen[SINKS][it.1 as usize]) else {
                    continue;
                };
                is_seen[SINKS][sink as usize] = true;
                network.nodes[SINKS][sink as usize].reached_by = source;
                stack.push((source, at + 1));
                let mut link = network.nodes[SINKS][sink as usize].first_link;
                while let Some(back) = network.links.get(link as usize) {
                    let partner = back.ends[SOURCES];
                    if !std::mem::replace(&mut is_seen[SOURCES][partner as usize], true) {
                        network.nodes[SOURCES][partner as usize].reached_by = link;
                        stack.push((partner, 0));
                    }
                    link = back.next[SINKS];
                }
            }
        }
    }
    network.total > before
}
