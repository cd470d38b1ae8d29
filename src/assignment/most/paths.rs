//! The greatest flow under any rules: augmenting paths on a few candidates, and more where they end.

use crate::abandon::attempt;
use crate::assignment::flow::{Flow, Network, SINKS, SOURCES, add_disjoint_paths};
use crate::assignment::level::Level;
use crate::assignment::pricing::{Pricer, Query};
use crate::exact::Units;

/// How many candidates a source takes at a time. More save rounds, and slow each.
const CANDIDATES_PER_QUERY: usize = 8;

/// The candidates of each source. All are allowed.
#[derive(Default)]
pub(in crate::assignment) struct Paths {
    lists: Vec<Vec<u32>>,
}

impl Paths {
    /// Drops the candidates that a level no longer allows.
    pub(in crate::assignment) fn keep_allowed(&mut self, level: &Level<'_>) {
        for (source, list) in (0..).zip(&mut self.lists) {
            level.weights.watch.checkpoint();
            list.retain(|&sink| level.allowed_weight([source, sink]).is_some());
        }
    }

    /// Makes the flows greatest, and returns a cover, unless the run is overdue first.
    pub(super) fn complete(
        &mut self,
        level: &Level<'_>,
        flows: &mut Vec<Flow>,
    ) -> Option<[Vec<bool>; 2]> {
        let mut network = Network::new(level.masses());
        network.is_once_only = level.is_once_only;
        self.lists.resize(level.lens()[SOURCES], Vec::new());
        for &flow in &*flows {
            network.add_flow(flow, 0);
            self.add(flow.ends);
        }
        let cover = attempt(|| {
            loop {
                let mut is_backwards = false;
                while add_disjoint_paths(&mut network, &self.lists, is_backwards) {
                    level.weights.watch.checkpoint();
                    is_backwards = !is_backwards;
                }
                if let Some(cover) = self.explore(level, &network) {
                    return cover;
                }
            }
        });
        *flows = network.flows();
        cover
    }

    fn add(&mut self, [source, sink]: [u32; 2]) {
        let list = &mut self.lists[source as usize];
        if !list.contains(&sink) {
            list.push(sink);
        }
    }

    /// Follows alternating paths from the sources with spare mass, and seeks new candidates that lead
    /// out of what they reach. Returns the cover, or nothing once a sink with spare mass is reached.
    fn explore(&mut self, level: &Level<'_>, network: &Network) -> Option<[Vec<bool>; 2]> {
        // All pairs are free, so these duals rank the sinks.
        const SPARE: i64 = 1;
        const REACHED: i64 = -1;
        let mut ranks: Vec<i64> =
            network.nodes[SINKS].iter().map(|it| if it.spare > 0 { SPARE } else { 0 }).collect();
        let mut is_reached: Vec<bool> =
            network.nodes[SOURCES].iter().map(|it| it.spare > 0).collect();
        let mut waiting: Vec<u32> =
            (0..).zip(&is_reached).filter(|it| *it.1).map(|it| it.0).collect();
        loop {
            // The sources that may still have an allowed pair with a sink that is not reached.
            let mut open = Vec::new();
            while let Some(source) = waiting.pop() {
                crate::abandon::step();
                open.push(source);
                let list = self.lists[source as usize].iter();
                for &sink in list.filter(|&&it| !network.is_saturated([source, it])) {
                    match std::mem::replace(&mut ranks[sink as usize], REACHED) {
                        SPARE => return None,
                        REACHED => continue,
                        _ => {}
                    }
                    let partners = network
                        .links_of(SINKS, sink)
                        .map(|it| network.links[it as usize].ends[SOURCES]);
                    waiting.extend(
                        partners
                            .filter(|&it| !std::mem::replace(&mut is_reached[it as usize], true)),
                    );
                }
            }
            if open.is_empty() {
                return Some([
                    is_reached.iter().map(|it| !it).collect(),
                    ranks.iter().map(|&it| it == REACHED).collect(),
                ]);
            }
            open.sort_unstable();
            let query = |&node: &u32| {
                // Taking as many again as it has keeps the rounds few for a source with many partners.
                let count = CANDIDATES_PER_QUERY.max(
                    self.lists[node as usize]
                        .len()
                        .min(network.nodes[SOURCES][node as usize].spare),
                );
                let saturated = network.saturated_count(SOURCES, node);
                Query { node, count: count + saturated, below: -REACHED }
            };
            let queries: Vec<Query> = open.iter().map(query).collect();
            let found =
                Pricer::new(level, SOURCES, &ranks, Units::FREE, 0).best_arcs(&ranks, &queries);
            for (source, mut arcs) in open.into_iter().zip(found) {
                arcs.retain(|it| !network.is_saturated([source, it.head]));
                waiting.extend((!arcs.is_empty()).then_some(source));
                self.lists[source as usize].extend(arcs.iter().map(|it| it.head));
            }
        }
    }
}
