//! Local search by alternating cycles.

mod candidates;
mod cycle_search;
mod paired_item;
mod spare;
mod tuning;

use std::cmp::Reverse;

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use self::candidates::Candidates;
use self::cycle_search::CycleSearch;
use self::paired_item::PairedItem;
use self::spare::move_spare;
use super::approximation::renamed;
use super::toolkit::{Remeasured, neighbor_lists};
use crate::graph::{Pair, ends, first_misfit};
use crate::index::arranged;
use crate::random::TieBreak;
use crate::{Error, NearestNeighborOracle, Result, Space};

/// Improves a matching by swapping partners around alternating cycles of near neighbours.
///
/// The same items stay paired and the weight never rises, so any guarantee survives. It needs no
/// triangle inequality. Beyond the neighbour searches, it takes linear time.
///
/// It promises no gain. The search prunes by the gain criterion that Lin and Kernighan (1973) use
/// for tours.
///
/// ```
/// use metric_matching::{Euclidean, Space, approx::polish, oracle::Auto};
///
/// let space = Space::new(&[[0.0], [1.0], [5.0], [6.0]], Euclidean)?;
/// assert_eq!(polish(&space, &[(0, 2), (1, 3)], Auto)?, [(0, 1), (2, 3)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::InvalidParameter`] if `pairs` is no matching in `space`, and those of the oracle.
pub fn polish(
    space: &Space<'_>,
    pairs: &[Pair],
    oracle: impl NearestNeighborOracle,
) -> Result<Vec<Pair>> {
    if let Some(index) = first_misfit(ends(pairs), space.len()) {
        return Err(Error::parameter(
            "pairs",
            format!("index {index} is repeated or out of range"),
        ));
    }
    polish_some(space, pairs, &Remeasured(&oracle))
}

/// Polishes the items of `pairs` as a space of their own.
fn polish_some(
    space: &Space<'_>,
    pairs: &[Pair],
    oracle: &dyn NearestNeighborOracle,
) -> Result<Vec<Pair>> {
    let ends: Vec<u32> = pairs.iter().flat_map(|&(a, b)| [a as u32, b as u32]).collect();
    let (paired, order) = arranged(&space.select(&ends), TieBreak::InOrder);
    let mut places = vec![0; ends.len()];
    order.iter().enumerate().for_each(|(place, &end)| places[end as usize] = place);
    let mut pairs: Vec<Pair> = places.chunks_exact(2).map(|it| (it[0], it[1])).collect();
    polish_perfect(&paired, &mut pairs, oracle)?;
    for pair in &mut pairs {
        let (a, b) = renamed(renamed(*pair, &order), &ends);
        *pair = (a.min(b), a.max(b));
    }
    pairs.sort_unstable();
    Ok(pairs)
}

/// Polishes pairs that hold all items, or all but one, which may then change.
pub(super) fn polish_all(
    space: &Space<'_>,
    pairs: &mut Vec<Pair>,
    oracle: &dyn NearestNeighborOracle,
) -> Result<()> {
    if space.len().is_multiple_of(2) {
        return polish_perfect(space, pairs, oracle);
    }
    let lists = neighbor_lists(oracle, space, tuning::NEIGHBORS)?;
    move_spare(space, &lists, pairs);
    *pairs = polish_some(space, pairs, oracle)?;
    move_spare(space, &lists, pairs);
    Ok(())
}

/// Polishes a perfect matching, fastest if near items have near indexes.
fn polish_perfect(
    space: &Space<'_>,
    pairs: &mut Vec<Pair>,
    oracle: &dyn NearestNeighborOracle,
) -> Result<()> {
    polish_longest(space, pairs, oracle)?;
    let mut items = vec![PairedItem::default(); space.len()];
    for &(a, b) in pairs.iter() {
        let length = space.distance(a, b);
        (items[a], items[b]) =
            (PairedItem::new(b as u32, length), PairedItem::new(a as u32, length));
    }
    let mut candidates = Candidates::nearest(space, oracle)?;
    improve(space, &candidates, &mut items, &Vec::from_iter(0..space.len() as u32));
    let longest = candidates.add_among_longest(space, oracle, &items)?;
    improve(space, &candidates, &mut items, &longest);
    pairs.clear();
    pairs.extend(items.iter().map(|item| item.mate as usize).enumerate().filter(|(a, b)| a < b));
    space.check()
}

/// Polishes the longest pairs among themselves, where a few steps cross what would take thousands
/// among all the items. Each call is on an eighth of the last, so at most nine nest.
fn polish_longest(
    space: &Space<'_>,
    pairs: &mut [Pair],
    oracle: &dyn NearestNeighborOracle,
) -> Result<()> {
    let count = pairs.len() / tuning::THINNING;
    if count < 2 {
        return Ok(());
    }
    let length =
        |(place, &(a, b)): (usize, &Pair)| (Reverse(OrderedFloat(space.distance(a, b))), place);
    let mut longest: Vec<_> = pairs.iter().enumerate().map(length).collect();
    longest.select_nth_unstable(count);
    longest.truncate(count);
    let chosen: Vec<Pair> = longest.iter().map(|it| pairs[it.1]).collect();
    for (&(_, place), pair) in longest.iter().zip(polish_some(space, &chosen, oracle)?) {
        pairs[place] = pair;
    }
    Ok(())
}

/// Searches from `starts`, which are in order: within each block, then across their borders.
fn improve(space: &Space<'_>, candidates: &Candidates, items: &mut [PairedItem], starts: &[u32]) {
    let within = |(block, items): (usize, &mut [PairedItem])| {
        let [from, to] = [block, block + 1]
            .map(|it| starts.partition_point(|&start| (start as usize) < it * tuning::BLOCK));
        CycleSearch::new(space, candidates, block * tuning::BLOCK, items)
            .polish(starts[from..to].to_vec())
    };
    let at_borders = items
        .par_chunks_mut(tuning::BLOCK)
        .enumerate()
        .filter(|_| !space.is_cancelled())
        .flat_map_iter(within)
        .collect();
    CycleSearch::new(space, candidates, 0, items).polish(at_borders);
}
