//! Moves the unpaired item of an odd count along an alternating path.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::tuning;
use crate::Space;
use crate::graph::{NONE, Pair};
use crate::oracle::NeighborLists;

/// A smaller gain than this share of the lengths added could be rounding.
const MARGIN: f64 = 1e-12;

/// Lets the spare take a neighbour from its pair, that one's partner take another, and so on,
/// where that lowers the weight. `pairs` must hold all items but one.
pub(super) fn move_spare(space: &Space<'_>, lists: &NeighborLists, pairs: &mut Vec<Pair>) {
    let mut mates = vec![NONE; space.len()];
    pairs.iter().for_each(|&(a, b)| (mates[a], mates[b]) = (b as u32, a as u32));
    for _ in 0..tuning::MOST_MOVES {
        if !shift(space, lists, &mut mates) {
            break;
        }
    }
    pairs.clear();
    pairs.extend(
        mates
            .iter()
            .enumerate()
            .filter(|&(a, &b)| b != NONE && a < b as usize)
            .map(|(a, &b)| (a, b as usize)),
    );
}

/// Makes the best move that it finds, and returns whether there was one.
fn shift(space: &Space<'_>, lists: &NeighborLists, mates: &mut [u32]) -> bool {
    let Some(spare) = mates.iter().position(|&mate| mate == NONE) else { return false };
    // For each item that would be set free, the item that takes its partner.
    let mut takers = vec![NONE; space.len()];
    // Lengths added and removed are summed apart, so that rounding cannot feign a gain.
    let entry = |added: f64, removed: f64, item: usize, taker: u32| {
        Reverse((OrderedFloat(added - removed), OrderedFloat(added), item, taker))
    };
    let (mut queue, mut best, mut reached) =
        (BinaryHeap::from([entry(0.0, 0.0, spare, NONE)]), (0.0, spare), 0);
    while let Some(Reverse((OrderedFloat(change), OrderedFloat(added), free, taker))) = queue.pop()
    {
        if free != spare {
            if takers[free] != NONE || takers[mates[free] as usize] != NONE {
                continue;
            }
            (takers[free], reached) = (taker, reached + 1);
        }
        if change < best.0 && -change > MARGIN * added {
            best = (change, free);
        }
        if reached == tuning::MOST_PAIRS_PER_MOVE {
            break;
        }
        for neighbor in lists.of(free).filter(|it| it.index != spare && takers[it.index] == NONE) {
            let next = mates[neighbor.index] as usize;
            let removed = added - change + space.distance(neighbor.index, next);
            queue.extend(
                (takers[next] == NONE)
                    .then(|| entry(added + neighbor.distance, removed, next, free as u32)),
            );
        }
    }
    let (mut free, mut taken) = (best.1, std::mem::replace(&mut mates[best.1], NONE));
    while free != spare {
        free = takers[free] as usize;
        mates[taken as usize] = free as u32;
        taken = std::mem::replace(&mut mates[free], taken);
    }
    best.1 != spare
}
