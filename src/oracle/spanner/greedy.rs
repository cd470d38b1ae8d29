//! Greedy thinning: shortest first, a proposal becomes an edge unless a path already serves.

use rayon::prelude::*;

use crate::Space;
use crate::graph::Edge;

/// Proposals that are tried at once against the same graph. Threads do not change the result.
const BATCH: usize = 1 << 14;
/// The most items that one search looks beyond. Giving up only costs an edge, which then shortens
/// later searches.
const EFFORT: usize = 48;
/// Lengths are sorted without this many of their lowest bits, so those within a quarter of an
/// octave count as equal, and a batch stays in one place.
const IGNORED_LENGTH_BITS: u32 = 50;
/// The fewest searches that are worth a thread.
const PROPOSALS_PER_TASK: usize = 256;
/// How much more the distance ahead counts than that behind. Above 1, a search reaches the goal in
/// fewer steps, by a path that may not be the shortest.
const HASTE: f64 = 2.0;

/// A graph in which the ends of each proposal are joined by an edge, or by a path no longer than
/// the proposal's length. It starts from `edges`.
pub(super) fn thin(space: &Space<'_>, mut edges: Vec<Edge>, mut proposals: Vec<Edge>) -> Vec<Edge> {
    proposals.par_sort_unstable_by_key(|it| {
        (it.length.to_bits() >> IGNORED_LENGTH_BITS, it.low, it.high)
    });
    let mut graph = GrowingGraph { space, arcs: vec![Vec::new(); space.len()] };
    let mut search = PathSearch::default();
    edges.iter().for_each(|&edge| _ = graph.join(edge));
    for batch in proposals.chunks(BATCH).take_while(|_| !space.is_cancelled()) {
        let unserved =
            |search: &mut PathSearch, it: &Edge| (!graph.serves(*it, search)).then_some(*it);
        let tried = batch
            .par_iter()
            .with_min_len(PROPOSALS_PER_TASK)
            .map_init(PathSearch::default, unserved);
        let mut unserved: Vec<Edge> = tried.flatten_iter().collect();
        unserved.sort_unstable();
        for proposal in unserved {
            if !graph.serves(proposal, &mut search) {
                edges.push(graph.join(proposal));
            }
        }
    }
    edges
}

struct GrowingGraph<'a> {
    space: &'a Space<'a>,
    /// Each item's neighbours and the distances to them.
    arcs: Vec<Vec<(u32, f64)>>,
}

#[derive(Default)]
struct PathSearch {
    open: Vec<Reached>,
    closed: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Reached {
    item: u32,
    travelled: f64,
    rank: f64,
}

impl GrowingGraph<'_> {
    fn join(&mut self, proposal: Edge) -> Edge {
        let (a, b) = proposal.ends();
        let length = self.space.distance(a, b);
        self.arcs[a].push((proposal.high, length));
        self.arcs[b].push((proposal.low, length));
        Edge { length, ..proposal }
    }

    /// Heads for the far end, preferring progress to thrift, and backs up where it must.
    fn serves(&self, proposal: Edge, PathSearch { open, closed }: &mut PathSearch) -> bool {
        let (goal, allowance) = (proposal.high, proposal.length);
        open.clear();
        closed.clear();
        open.push(Reached { item: proposal.low, travelled: 0.0, rank: 0.0 });
        while closed.len() < EFFORT {
            let better = |a: usize, b: usize| if open[b].rank < open[a].rank { b } else { a };
            let Some(best) = (0..open.len()).reduce(better) else { break };
            let from = open.swap_remove(best);
            if closed.contains(&from.item) {
                continue;
            }
            closed.push(from.item);
            for &(item, length) in &self.arcs[from.item as usize] {
                let travelled = from.travelled + length;
                if travelled > allowance {
                    continue;
                }
                if item == goal {
                    return true;
                }
                let ahead = self.space.distance(item as usize, goal as usize);
                if travelled + ahead <= allowance {
                    open.push(Reached { item, travelled, rank: travelled + HASTE * ahead });
                }
            }
        }
        false
    }
}
