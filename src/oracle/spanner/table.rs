//! Greedy thinning on a table of known paths, for few items in many dimensions.
//!
//! There nearly every pair is proposed and degrees are high, so a search along edges is slower than
//! a scan of two rows for the best item to go by.

use rayon::prelude::*;

use crate::Space;
use crate::graph::Edge;

/// The time is cubic, so beyond this many items a search wins again.
const MOST_ITEMS: usize = 5000;
/// Minima that are kept side by side, so that the scan runs on vectors.
const LANES: usize = 8;
/// With more cells of the table for each proposal, under half of all pairs are proposed, and
/// searches are cheaper.
const MOST_CELLS_PER_PROPOSAL: usize = 4;
/// Lengths are sorted without this many of their lowest bits. Nearly equal ones then count as
/// equal, so that one row of each scan stays in the cache.
const IGNORED_LENGTH_BITS: u32 = 47;

/// Whether most pairs are proposed, and the table fits beside them.
pub(super) fn suits(len: usize, proposals: &[Edge], memory_budget: u64) -> bool {
    len <= MOST_ITEMS
        && proposals.len() > len * len / MOST_CELLS_PER_PROPOSAL
        && (size_of_val(proposals) + len * len * size_of::<f64>()) as u64 <= memory_budget
}

/// As [`greedy::thin`](super::greedy::thin).
pub(super) fn thin(space: &Space<'_>, mut edges: Vec<Edge>, mut proposals: Vec<Edge>) -> Vec<Edge> {
    proposals.par_sort_unstable_by_key(|it| {
        (it.length.to_bits() >> IGNORED_LENGTH_BITS, it.low, it.high)
    });
    let mut known = vec![vec![[f64::INFINITY; LANES]; space.len().div_ceil(LANES)]; space.len()];
    let learn = |known: &mut Vec<Vec<[f64; LANES]>>, (a, b): (usize, usize), length| {
        known[a].as_flattened_mut()[b] = length;
        known[b].as_flattened_mut()[a] = length;
    };
    edges.iter().for_each(|edge| learn(&mut known, edge.ends(), edge.length));
    for &proposal in
        proposals.chunks(space.len().max(1)).take_while(|_| !space.is_cancelled()).flatten()
    {
        let (a, b) = proposal.ends();
        let mut length = least_sum(&known[a], &known[b]).min(known[a].as_flattened()[b]);
        if length > proposal.length {
            length = space.distance(a, b);
            edges.push(Edge { length, ..proposal });
        }
        learn(&mut known, (a, b), length);
    }
    edges
}

fn least_sum(from: &[[f64; LANES]], to: &[[f64; LANES]]) -> f64 {
    let mut least = [f64::INFINITY; LANES];
    for (from, to) in from.iter().zip(to) {
        for lane in 0..LANES {
            let sum = from[lane] + to[lane];
            least[lane] = if sum < least[lane] { sum } else { least[lane] };
        }
    }
    least.into_iter().fold(f64::INFINITY, f64::min)
}
