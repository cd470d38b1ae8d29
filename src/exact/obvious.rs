//! Matchings that pair all items but at most one, and need no search.

use super::tuning::{SWAPS_TRIED_PER_ITEM, WAITING_PARTNERS_TRIED};
use crate::Space;
use crate::graph::Pair;
use crate::problem::Stratum;

/// Pairs each item with the next. Of an odd number, skips the one that leaves the least weight.
pub(super) fn pairs_in_order(space: &Space<'_>) -> impl Iterator<Item = Pair> + use<> {
    let len = space.len();
    let mut skipped = len;
    if len % 2 == 1 {
        // `after[i]` pairs the items from 2i + 1 on. Sums alone keep an outlier from swamping it.
        let mut after = vec![0.0; len / 2 + 1];
        for i in (0..len / 2).rev() {
            after[i] = after[i + 1] + space.distance(2 * i + 1, 2 * i + 2);
        }
        let (mut before, mut best_weight) = (0.0, after[0]);
        skipped = 0;
        for i in 0..len / 2 {
            let around = before + space.distance(2 * i, 2 * i + 2) + after[i + 1];
            before += space.distance(2 * i, 2 * i + 1);
            for (weight, item) in [(around, 2 * i + 1), (before + after[i + 1], 2 * i + 2)] {
                if weight < best_weight {
                    (best_weight, skipped) = (weight, item);
                }
            }
        }
    }
    let item = move |rank: usize| rank + usize::from(rank >= skipped);
    (0..len / 2).map(move |i| (item(2 * i), item(2 * i + 1)))
}

/// Pairs each item with one of the last few that are allowed. Any two that are left then take the
/// two ends of an earlier pair. That seldom fails unless the bans go by distance.
pub(super) fn allowed_pairs_in_order(stratum: &Stratum<'_>) -> Option<Vec<Pair>> {
    let allows = |a: usize, b: usize| stratum.screen.allows(a, b, 0.0);
    let (mut pairs, mut waiting) = (Vec::new(), Vec::new());
    for b in 0..stratum.len() {
        match (0..waiting.len())
            .rev()
            .take(WAITING_PARTNERS_TRIED)
            .find(|&at| allows(waiting[at], b))
        {
            Some(at) => pairs.push((waiting.remove(at), b)),
            None => waiting.push(b),
        }
    }
    let mut earlier = (0..pairs.len()).rev().cycle().take(SWAPS_TRIED_PER_ITEM * stratum.len());
    for couple in waiting.rchunks_exact(2) {
        let (x, y) = (couple[0], couple[1]);
        let at = earlier.find(|&at| allows(pairs[at].0, x) && allows(pairs[at].1, y))?;
        pairs.push((pairs[at].1, y));
        pairs[at].1 = x;
    }
    Some(pairs)
}
