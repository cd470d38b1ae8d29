//! Bids from the nodes of one side for the lots of the other.

use std::collections::BinaryHeap;

use rayon::prelude::*;

use crate::assignment::flow::Lists;
use crate::graph::NONE;

/// Chains of outbid bidders are followed this far at first, and twice as far in each sweep, up to the
/// longest. Long chains stay in the cache; short ones let near lots go before far ones are fought for.
const FIRST_CHAIN: usize = 4;
const LONGEST_CHAIN: usize = 256;
/// The fewest bidders that are worth a second thread.
const FEWEST_IN_PARALLEL: usize = 32;

/// So many chains take turns, so that each waits for memory while the others work.
const CHAINS_AT_ONCE: usize = 4;
pub(super) const BORDER: u8 = u8::MAX;

/// A lot's dual and its owner. The greatest is sold next, and among equals that is a free one.
pub(super) type Lot = (i64, u32);

/// The lots of some consecutive nodes.
pub(super) struct Lots<'a> {
    pub(super) first: usize,
    /// Of the lot that each node sells next.
    pub(super) duals: &'a mut [i64],
    pub(super) owners: &'a mut [u32],
    /// Empty if no node has several.
    pub(super) others: &'a mut [BinaryHeap<Lot>],
}

pub(super) struct Bidding<'a> {
    pub(super) lists: &'a Lists,
    /// For each bidder, the run of `region_len` nodes that has all its candidates, or [`BORDER`].
    pub(super) regions: &'a [u8],
    pub(super) region_len: usize,
    /// ε: the least by which a bid lowers a dual.
    pub(super) step: i64,
    /// The most by which it does beyond that.
    pub(super) boldest: i64,
    /// A bidder goes without, sooner than let its dual pass this.
    pub(super) ceiling: i64,
}

impl Lots<'_> {
    /// Sells a node's next lot, and returns its last owner.
    #[inline(always)]
    pub(super) fn sell(&mut self, node: usize, sold: Lot) -> u32 {
        let at = node - self.first;
        let (dual, owner) = match self.others.get_mut(at).and_then(BinaryHeap::peek_mut) {
            Some(mut next) if *next > sold => std::mem::replace(&mut *next, sold),
            _ => sold,
        };
        self.duals[at] = dual;
        std::mem::replace(&mut self.owners[at], owner)
    }

    fn regions(&mut self, len: usize) -> Vec<Lots<'_>> {
        let mut others = self.others.chunks_mut(len);
        let runs =
            (0..).step_by(len).zip(self.duals.chunks_mut(len).zip(self.owners.chunks_mut(len)));
        runs.map(|(first, (duals, owners))| Lots {
            first,
            duals,
            owners,
            others: others.next().unwrap_or_default(),
        })
        .collect()
    }
}

impl Bidding<'_> {
    /// Lets the `waiting` bid, once for each lot that they lack, until only `stragglers` are left or the
    /// `budget` of bids is spent.
    pub(super) fn run(
        &self,
        lots: &mut Lots<'_>,
        waiting: &mut Vec<u32>,
        stragglers: usize,
        budget: usize,
    ) {
        let (mut chain, mut bids, regions) =
            (FIRST_CHAIN, 0, lots.duals.len().div_ceil(self.region_len));
        while waiting.len() > stragglers && bids < budget {
            crate::abandon::checkpoint();
            if regions == 1 || waiting.len() < FEWEST_IN_PARALLEL {
                bids += self.follow(lots, waiting, chain, |_| true);
            } else {
                let mut queues = vec![Vec::new(); regions + 1];
                waiting
                    .drain(..)
                    .for_each(|it| queues[regions.min(self.regions[it as usize].into())].push(it));
                *waiting = queues.pop().unwrap_or_default();
                let within = |(region, (mut lots, queue)): (usize, (Lots<'_>, &mut Vec<u32>))| {
                    self.follow(&mut lots, queue, chain, |it| self.regions[it] == region as u8)
                };
                bids += lots
                    .regions(self.region_len)
                    .into_par_iter()
                    .zip(&mut queues)
                    .enumerate()
                    .map(within)
                    .sum::<usize>();
                // Those on a border bid alone, and long enough to get well away from it.
                for queue in &mut queues {
                    waiting.extend(queue.extract_if(.., |it| self.regions[*it as usize] == BORDER));
                }
                bids += self.follow(lots, waiting, chain / FIRST_CHAIN, |_| true);
                waiting.extend(queues.into_iter().flatten());
            }
            chain = LONGEST_CHAIN.min(2 * chain);
        }
    }

    /// Follows each chain of outbid bidders for up to `chain` bids, while they `may_bid`. Returns how
    /// many bids there were.
    fn follow(
        &self,
        lots: &mut Lots<'_>,
        waiting: &mut Vec<u32>,
        chain: usize,
        may_bid: impl Fn(usize) -> bool,
    ) -> usize {
        let mut bids = 0;
        for nodes in waiting.chunks_mut(CHAINS_AT_ONCE) {
            for _ in 0..chain {
                let before = bids;
                for node in nodes.iter_mut().filter(|it| **it != NONE && may_bid(**it as usize)) {
                    (*node, bids) = (self.bid(lots, *node), bids + 1);
                }
                if bids == before {
                    break;
                }
            }
        }
        waiting.retain(|&it| it != NONE);
        bids
    }

    /// Returns who must bid next, or `NONE`.
    #[inline(always)]
    fn bid(&self, lots: &mut Lots<'_>, node: u32) -> u32 {
        let (mut best, mut second, mut head) = (i64::MAX, i64::MAX, NONE);
        for arc in self.lists.of(node as usize) {
            let net_cost = arc.cost - lots.duals[arc.head as usize - lots.first];
            head = std::hint::select_unpredictable(net_cost < best, arc.head, head);
            (best, second) = (best.min(net_cost), second.min(best.max(net_cost)));
        }
        if best > self.ceiling - self.step {
            return NONE;
        }
        let fall =
            (second.saturating_sub(best).min(self.boldest) + self.step).min(self.ceiling - best);
        lots.sell(head as usize, (lots.duals[head as usize - lots.first] - fall, node))
    }
}
