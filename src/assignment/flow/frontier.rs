//! The odd nodes that a search has reached, as a queue by distance.
//!
//! Most are never the nearest, and most get nearer before they are. So only those below a threshold
//! are kept in order, and the threshold rises when they run out.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::graph::NONE;

pub(super) const UNREACHED: i64 = i64::MAX;
/// The threshold is the least of so many distances, so about one in so many is below it. More keep the
/// heap smaller, and read the other nodes more often.
const THRESHOLD_SAMPLE: usize = 8;

#[derive(Default)]
pub(super) struct Frontier {
    /// For each node its distance plus its dual, or `UNREACHED`. An arc is tested against this alone.
    pub(super) keys: Vec<i64>,
    reached: Vec<u32>,
    /// Those that are as near as the node in hand.
    tied: VecDeque<u32>,
    /// Others below the threshold: a distance, and in the lowest bits a node.
    near: BinaryHeap<Reverse<u128>>,
    threshold: i64,
    /// The rest, with some that have come below the threshold since.
    far: Vec<u32>,
    distances: Vec<i64>,
}

fn entry(distance: i64, node: u32) -> Reverse<u128> {
    Reverse((distance as u128) << u32::BITS | u128::from(node))
}

impl Frontier {
    /// Readies it for a search among `len` nodes.
    pub(super) fn begin(&mut self, len: usize) {
        self.keys.resize(self.keys.len().max(len), UNREACHED);
        self.tied.clear();
        self.near.clear();
        self.far.clear();
        self.threshold = 1;
    }

    /// Gives a node a lower key. `now` is the distance of the node in hand.
    #[inline(always)]
    pub(super) fn insert(&mut self, node: u32, key: i64, distance: i64, now: i64) {
        if std::mem::replace(&mut self.keys[node as usize], key) == UNREACHED {
            self.reached.push(node);
            self.far.push(node);
        }
        if distance < self.threshold {
            if distance == now {
                self.tied.push_back(node);
            } else {
                self.near.push(entry(distance, node));
            }
        }
    }

    /// The distance of the nearest that waits, or `UNREACHED`.
    #[inline(always)]
    pub(super) fn nearest(&mut self, duals: &[i64], now: i64) -> i64 {
        if !self.tied.is_empty() {
            return now;
        }
        loop {
            while let Some(&Reverse(bits)) = self.near.peek() {
                let (distance, node) = ((bits >> u32::BITS) as i64, bits as u32 as usize);
                if self.keys[node] - duals[node] == distance {
                    return distance;
                }
                self.near.pop();
            }
            if self.far.is_empty() {
                return UNREACHED;
            }
            self.raise_threshold(duals);
        }
    }

    /// Takes the node that [`nearest`](Self::nearest) has found.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> u32 {
        self.tied.pop_front().or_else(|| self.near.pop().map(|it| it.0 as u32)).unwrap_or(NONE)
    }

    /// Ends a search of this length: each node that is nearer has its dual lowered by the difference.
    pub(super) fn finish(&mut self, duals: &mut [i64], length: i64) {
        for node in self.reached.drain(..) {
            let (key, dual) = (&mut self.keys[node as usize], &mut duals[node as usize]);
            *dual = (*dual).min(std::mem::replace(key, UNREACHED) - length);
        }
    }

    fn raise_threshold(&mut self, duals: &[i64]) {
        let Self { keys, far, distances, .. } = self;
        distances.resize(far.len(), 0);
        let mut kept = 0;
        for at in 0..far.len() {
            let node = far[at];
            let distance = keys[node as usize] - duals[node as usize];
            (far[kept], distances[kept]) = (node, distance);
            kept += usize::from(distance >= self.threshold);
        }
        far.truncate(kept);
        let sample = distances[..kept].iter().step_by((kept / THRESHOLD_SAMPLE).max(1));
        let Some(least) = sample.min() else { return };
        self.threshold = least + 1;
        let below = far.iter().zip(&*distances).filter(|it| *it.1 < self.threshold);
        self.near.extend(below.map(|(&node, &distance)| entry(distance, node)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::SplitMix64;

    #[test]
    fn nodes_leave_in_order_of_their_least_distance() {
        let (mut random, mut frontier, duals) = (SplitMix64(1), Frontier::default(), vec![7; 500]);
        let (mut least, mut now, mut left) = (vec![UNREACHED; duals.len()], 0, Vec::new());
        frontier.begin(duals.len());
        while now < UNREACHED {
            for _ in 0..6 {
                let (node, distance) = (random.below(duals.len()), now + random.below(40) as i64);
                if distance < least[node] {
                    least[node] = distance;
                    frontier.insert(node as u32, distance + duals[node], distance, now);
                }
            }
            now = frontier.nearest(&duals, now);
            left.extend((now < UNREACHED).then(|| (now, frontier.pop())));
        }
        assert!(left.is_sorted_by_key(|it| it.0));
        left.sort_unstable_by_key(|it| it.1);
        let reached: Vec<(i64, u32)> =
            least.into_iter().zip(0..).filter(|it| it.0 < UNREACHED).collect();
        assert!(reached.len() > 400);
        assert_eq!(left, reached);
    }
}
