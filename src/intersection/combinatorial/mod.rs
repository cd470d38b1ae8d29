//! The default solver: a greedy start, then Edmonds' search from all free vertices at once.
//!
//! The search first runs on short adjacency lists, which on sparse input are the whole graph.
//! Crowded vertices then ask the index for the neighbours that can still change the forest. So
//! memory is linear in the number of vertices, whatever the number of edges.

mod forest;
mod greedy;
mod search;

use self::forest::Forest;
use self::search::Search;
use super::matching::Solution;
use super::scene::{Lists, Scene};

/// A vertex with at least this many neighbours is crowded.
const ROOM: usize = 20;

/// A maximum matching and its barrier.
pub(super) fn solve(scene: &Scene<'_>) -> Solution {
    let lists = Lists::new(scene, ROOM);
    let mut forest = Forest::new(greedy::maximal_matching(scene, &lists));
    search::exhaust_lists(&mut forest, &lists);
    Search::new(scene, Some(&lists), forest).finish()
}

/// The barrier of a matching that is thought to be maximum. If it is not, it is made so.
pub(super) fn prove(scene: &Scene<'_>, mates: Vec<u32>) -> Solution {
    Search::new(scene, None, Forest::new(mates)).finish()
}
