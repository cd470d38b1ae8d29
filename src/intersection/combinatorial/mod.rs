//! The default solver: a greedy start, then Edmonds' search from all free vertices at once.
//!
//! The search first runs on short adjacency lists, which on sparse input are the whole graph:
//! region by region, then across regions. Crowded vertices then ask the index for the neighbours
//! that can still change the forest. So memory is O(n), whatever the number of edges. The search
//! takes polynomial time at worst, and about O(n log n) on evenly spread input.

mod edge_search;
mod forest;
mod greedy;

use rayon::prelude::*;

use self::edge_search::EdgeSearch;
use self::forest::AlternatingForest;
use super::matching::Solution;
use super::scene::{Lists, Scene};
use crate::graph::NONE;
use crate::intersection::tuning;

/// A maximum matching and its barrier.
pub(super) fn solve(scene: &Scene<'_>) -> Solution {
    let lists = Lists::new(scene, tuning::LISTED_NEIGHBORS);
    let mut forest =
        AlternatingForest::new(greedy::pair_crowded(scene, &lists, match_regions(scene, &lists)));
    edge_search::exhaust_lists(scene, &mut forest, &lists);
    EdgeSearch::new(scene, Some(&lists), forest).finish()
}

/// The barrier of a matching that is thought to be maximum. If it is not, it is made so.
pub(super) fn prove(scene: &Scene<'_>, mates: Vec<u32>) -> Solution {
    EdgeSearch::new(scene, None, AlternatingForest::new(mates)).finish()
}

/// Matches each region of the tree by itself, in parallel. Few vertices stay free.
fn match_regions(scene: &Scene<'_>, lists: &Lists) -> Vec<u32> {
    let count = scene.len().div_ceil(tuning::REGION).next_power_of_two();
    let match_region = |node: usize| {
        let range = scene.tree().positions(node);
        let lists = lists.induced(range.clone());
        let mut forest = AlternatingForest::new(greedy::by_degree(range.len(), &lists));
        if scene.watch().check().is_ok() {
            edge_search::pass_over_lists(&mut forest, &lists);
        }
        let shift = move |mate: u32| if mate == NONE { NONE } else { mate + range.start as u32 };
        forest.into_solution().mates.into_iter().map(shift)
    };
    (count..2 * count).into_par_iter().flat_map_iter(match_region).collect()
}
