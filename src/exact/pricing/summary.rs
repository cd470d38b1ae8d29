//! What is known of all the vertices under a node of the index, and the pairs that it rules out.
//!
//! A pair is *wanted* if its slack, cost − Y(u) − Y(v) + 2·Z(u, v), is below the margin. It is the
//! concern of its end u with the greater Y, or on a tie the higher number. The index bounds the cost
//! from below, so what is left is to bound Y(v) − 2·Z(u, v) from above for all v under a node at once.
//!
//! Leaving Z out would be sound, but a large blossom raises the Y of all its members, and they would
//! all have to try each other. So Z is bounded too. Let t, the *top*, be the vertex with the greatest Y
//! under the node. Blossoms nest, so those around t form a chain, and
//!
//! ```text
//! Z(u, v) ≥ min(Z(u, t), Z(t, v)).
//! ```
//!
//! Z(u, t) takes one lookup, and what depends on Z(t, v) is stored with the node.

use crate::exact::range_min::RangeMin;
use crate::exact::units::PROHIBITIVE;
use crate::graph::NONE;

/// Of some vertices v, whose top is t.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    /// The rank of t, by which Z is looked up.
    pub(super) top_rank: u32,
    /// Y(t).
    top_total: i64,
    /// The least Y(v).
    lowest_total: i64,
    /// At least Y(v) − 2·Z(t, v), for v other than t.
    others: i64,
    /// The least Z(t, v), for v other than t.
    common: i64,
}

impl Summary {
    pub(super) const EMPTY: Self = Self::of(NONE, -PROHIBITIVE);

    /// Of one vertex.
    pub(super) const fn of(rank: u32, total: i64) -> Self {
        Self {
            top_rank: rank,
            top_total: total,
            lowest_total: total,
            others: -2 * PROHIBITIVE,
            common: PROHIBITIVE,
        }
    }

    #[inline(always)]
    pub(super) fn is_empty(self) -> bool {
        self.top_rank == NONE
    }

    /// Of the vertices of both. For v in `low`, Z(high top, v) ≥ min(`joint`, Z(low top, v)).
    pub(super) fn merge(self, other: Self, shared: &RangeMin<'_>) -> Self {
        let (high, low) =
            if self.top_total >= other.top_total { (self, other) } else { (other, self) };
        if low.is_empty() {
            return high;
        }
        let joint = shared.between(high.top_rank, low.top_rank);
        let others = high.others.max(low.others).max(low.top_total - 2 * joint);
        let lowest_total = high.lowest_total.min(low.lowest_total);
        Self { lowest_total, others, common: high.common.min(low.common).min(joint), ..high }
    }

    /// Whether none of these vertices is the concern of one with this total.
    #[inline(always)]
    fn is_all_above(self, total: i64) -> bool {
        self.is_empty() || self.lowest_total > total
    }

    /// At least Y(v) − 2·Z(t, v), for each v other than t whose Y is at most `highest`. Both bounds
    /// hold, and the second is the better one where the vertices that set `others` are too high.
    #[inline(always)]
    fn others_up_to(self, highest: i64) -> i64 {
        self.others.min(highest - 2 * self.common)
    }

    /// Whether the vertex u, with this rank and total, wants no pair with these vertices.
    ///
    /// `limit` gives the least cost of such a pair, less the margin. So the test is that
    /// Y(u) + Y(v) − 2·Z(u, v) is at most that, for every v with Y(v) ≤ Y(u).
    #[inline(always)]
    pub(super) fn clears_vertex(
        self,
        (rank, total): (u32, i64),
        limit: impl FnOnce() -> i64,
        shared: &RangeMin<'_>,
    ) -> bool {
        if self.is_all_above(total) {
            return true;
        }
        // What Y(v) − 2·Z(u, v) may be, and the most that Y(v) is.
        let (allowance, highest) = (limit() - total, self.top_total.min(total));
        // Each v is in one of two cases, so both must be ruled out. First, Z(u, v) ≥ Z(t, v).
        self.others_up_to(highest) <= allowance
            // Second, Z(u, v) ≥ Z(u, t), as for t itself. Z is not negative, which may save the lookup.
            && (highest <= allowance
                // If u is t, every v is in the first case.
                || self.top_rank == rank
                || highest - 2 * shared.between(rank, self.top_rank) <= allowance)
    }

    /// The same for all the vertices u of `origins` at once. With s for their top, the inequality
    /// applied twice gives three cases: Z(u, v) ≥ min(Z(u, s), Z(t, v), Z(s, t)).
    #[inline(always)]
    pub(super) fn clears_all(
        self,
        origins: Self,
        limit: impl FnOnce() -> i64,
        shared: &RangeMin<'_>,
    ) -> bool {
        if self.is_all_above(origins.top_total) {
            return true;
        }
        let (limit, highest) = (limit(), self.top_total.min(origins.top_total));
        // Most nodes are so far apart that Z does not matter.
        if origins.top_total + highest <= limit {
            return true;
        }
        // First, Z(u, v) ≥ Z(u, s).
        origins.others + highest <= limit
            // Second, Z(u, v) ≥ Z(t, v).
            && origins.top_total + self.others_up_to(highest) <= limit
            // Third, Z(u, v) ≥ Z(s, t). If s is t, the other two cover every pair.
            && (origins.top_rank == self.top_rank
                || origins.top_total + highest - 2 * shared.between(origins.top_rank, self.top_rank)
                    <= limit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::SplitMix64;

    /// Any list of values gives a Z that nests, as its range minima.
    #[test]
    fn no_wanted_pair_is_ever_cleared() {
        const LEN: usize = 7;
        let (mut random, mut cleared_by_blossoms) = (SplitMix64(1), 0);
        for _ in 0..20_000 {
            let gaps = [(); LEN].map(|()| random.below(6) as i64);
            let totals = [(); LEN].map(|()| random.below(12) as i64 - 2);
            let (shared, limit) = (RangeMin::new(&gaps), random.below(20) as i64 - 4);
            let [origins, partners]: [Vec<usize>; 2] =
                [(); 2].map(|()| (0..LEN).filter(|_| random.below(2) == 0).collect());
            let summarize = |vertices: &[usize]| {
                let each = vertices.iter().map(|&v| Summary::of(v as u32, totals[v]));
                each.fold(Summary::EMPTY, |a, b| a.merge(b, &shared))
            };
            let wants = |u: usize, counts_z: i64| {
                partners.iter().filter(|&&v| v != u && totals[v] <= totals[u]).any(|&v| {
                    let z = gaps[u.min(v) + 1..=u.max(v)].iter().min().unwrap();
                    totals[u] + totals[v] - 2 * z * counts_z > limit
                })
            };
            let summary = summarize(&partners);
            let are_all_clear = summary.clears_all(summarize(&origins), || limit, &shared);
            for &u in &origins {
                let is_clear = summary.clears_vertex((u as u32, totals[u]), || limit, &shared);
                assert!(!((is_clear || are_all_clear) && wants(u, 1)));
                cleared_by_blossoms += usize::from(is_clear && are_all_clear && wants(u, 0));
            }
        }
        assert!(cleared_by_blossoms > 100, "only {cleared_by_blossoms} cases needed Z");
    }
}
