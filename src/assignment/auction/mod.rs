//! An auction with ε-scaling (Bertsekas, 1979; Bertsekas and Castañon, 1989 and 1992), which brings
//! the duals near the optimum.
//!
//! Where two large sets nearly fill each other in few dimensions, the last searches each cross the whole
//! problem to move the duals of a region by a hair. Bids move them by at least ε, need no queue, and
//! run on all cores. Only the duals are kept and nothing that is proved rests on them, so masses are
//! rounded to whole *lots*, and a few stragglers may stay without.

mod bidding;

use std::collections::BinaryHeap;

use rayon::prelude::*;

use self::bidding::{BORDER, Bidding, Lots};
use super::flow::{Mass, Network, REQUIRED, SINKS, SOURCES, ends};
use super::rounds::{Rounds, quantile};
use crate::exact::MAX_CEILING;
use crate::graph::NONE;

/// With fewer sources in a group, or more coordinates, no search is long enough to matter.
const FEWEST_SOURCES: usize = 4096;
const MOST_DIMENSIONS: usize = 4;
/// Nor is it if more than one lot in so many is left over.
const LOTS_PER_SPARE_LOT: usize = 64;
/// Beyond so many lots for each node, bids would take longer than searches, which move mass in bulk.
const MOST_LOTS_PER_NODE: usize = 8;
/// One ε must suit all nodes, so their mean lead may be at most this many times the lower quartile.
const MOST_SPREAD: f64 = 3.0;
/// ε, in leads: the first, the last, and the ratio from phase to phase.
const FIRST_STEP: f64 = 0.15;
const LAST_STEP: f64 = 0.004;
const STEP_FACTOR: f64 = 4.0;
/// After so many bids for each lot, ε grows again, up to a lead.
const BIDS_PER_LOT: usize = 16;
/// It does not, if no more than so many times the stragglers are left.
const NEARLY_DONE: usize = 3;
/// If in the end so many times the stragglers are left, the duals were too far off for any list to
/// serve, and the auction is called off.
const HOPELESS: usize = 8;
/// Lists are renewed if more than one in so many is stale; and before the last phase, since a pair that
/// it misses costs a long search.
const LISTS_PER_STALE_LIST: usize = 4;
const LISTS_PER_STALE_LIST_AT_LAST: usize = 64;
/// So that ε cannot shrink and grow for ever.
const MOST_PHASES: usize = 10;
/// A phase ends when one lot in so many is still wanted. The last take the most bids, but each costs a
/// long search if it is left.
const LOTS_PER_STRAGGLER: usize = 10_000;
const FEWEST_STRAGGLERS: usize = 2;
/// In leads, the most by which a bid exceeds ε. A list's second best may be far from the true one.
const BOLDEST_BID: f64 = 0.3;
/// The nodes whose lots one thread sells. Larger regions have less border, and fit no cache.
const REGION_LEN: usize = 1 << 15;
const MOST_REGIONS: usize = 128;

struct Auction {
    /// How many lots each node has.
    lots: [Vec<u32>; 2],
    /// The source and the sink of each lot that is sold.
    sold: Vec<[u32; 2]>,
    /// The mean lead, and ε as a share of that.
    lead: f64,
    step: f64,
}

/// Improves the duals of rounds that have no flow yet and are to fill every source, if that may pay.
/// The duals then hold for the candidates only.
pub(super) fn hold_auction(rounds: &mut Rounds<'_>, should_stop: &dyn Fn() -> bool) {
    let Some(mut auction) = Auction::new(rounds) else { return };
    let (first, stragglers) = (
        rounds.network.duals[SINKS].clone(),
        auction.count(SOURCES) / LOTS_PER_STRAGGLER + FEWEST_STRAGGLERS,
    );
    for _ in 0..MOST_PHASES {
        auction.sold.clear();
        if !auction.pass(rounds, SOURCES, stragglers) {
            rounds.network.duals[SINKS] = first;
            return rounds.raise_duals(SOURCES);
        }
        // A sink that stays unsold must not be left cheap, so then the sinks bid for the sources.
        if auction.waiting(&rounds.network, SINKS).len() > 2 * stragglers {
            rounds.raise_duals(SOURCES);
            auction.pass(rounds, SINKS, 2 * stragglers);
            rounds.raise_duals(SINKS);
        }
        let is_last = |step: f64| step < LAST_STEP * STEP_FACTOR;
        if is_last(auction.step) || should_stop() {
            break;
        }
        let is_thorough = auction.step > FIRST_STEP;
        auction.step /= STEP_FACTOR;
        let per_stale =
            if is_last(auction.step) { LISTS_PER_STALE_LIST_AT_LAST } else { LISTS_PER_STALE_LIST };
        rounds.refresh(is_thorough, per_stale);
    }
    rounds.prune();
    rounds.raise_duals(SOURCES);
}

impl Auction {
    fn new(rounds: &Rounds<'_>) -> Option<Self> {
        let (level, nodes) = (rounds.level, &rounds.network.nodes);
        let is_suited = level.weights.indexable()?.layout()?.dimension <= MOST_DIMENSIONS
            && level.parts[SOURCES].strata.iter().any(|it| it.nodes.len() >= FEWEST_SOURCES)
            && level.scarce_sides.iter().all(|&it| it == SOURCES);
        let leads = is_suited.then(|| rounds.leads())?;
        let lead = leads.iter().map(|&it| it as f64).sum::<f64>() / leads.len() as f64;
        let masses = nodes.each_ref().map(|it| it.iter().map(|it| it.spare).collect::<Vec<_>>());
        let lot = quantile(&masses[SOURCES], 0.25)?.min(quantile(&masses[SINKS], 0.25)?).max(1);
        let lots = masses.each_ref().map(|masses| {
            // Rounding is carried on to the neighbours, so that no region gains or loses by it.
            let mut sum = lot / 2;
            let share = |&mass: &Mass| {
                sum += mass;
                (sum / lot - (sum - mass) / lot).min(NONE as usize) as u32
            };
            masses.iter().map(share).collect()
        });
        let auction = Self { lots, sold: Vec::new(), lead, step: FIRST_STEP };
        let [wanted, offered] = [SOURCES, SINKS].map(|side| auction.count(side));
        let may_pay = lead <= MOST_SPREAD * quantile(&leads, 0.25)? as f64
            && offered <= wanted + wanted / LOTS_PER_SPARE_LOT
            && wanted + offered <= MOST_LOTS_PER_NODE * (nodes[SOURCES].len() + nodes[SINKS].len());
        may_pay.then_some(auction)
    }

    fn count(&self, side: usize) -> usize {
        self.lots[side].iter().map(|&it| it as usize).sum()
    }

    /// Each node below its ceiling, once for each lot that it lacks.
    fn waiting(&self, network: &Network, side: usize) -> Vec<u32> {
        let mut lacking = self.lots[side].clone();
        self.sold.iter().for_each(|it| lacking[it[side] as usize] -= 1);
        let is_below = |it: &(u32, u32)| {
            network.duals[side][it.0 as usize] < network.nodes[side][it.0 as usize].ceiling
        };
        (0..)
            .zip(lacking)
            .filter(is_below)
            .flat_map(|(node, count)| std::iter::repeat_n(node, count as usize))
            .collect()
    }

    /// Lets one side bid. It aims to leave only `stragglers`, and returns whether it came near that.
    fn pass(&mut self, rounds: &mut Rounds<'_>, side: usize, stragglers: usize) -> bool {
        let ((network, lists), other) = (rounds.network_and_lists(side), 1 - side);
        let offered = || network.duals[other].iter().zip(&self.lots[other]);
        let mut duals: Vec<i64> =
            offered().map(|(&dual, &lots)| if lots > 0 { dual } else { -REQUIRED }).collect();
        let (mut owners, mut others) = (vec![NONE; duals.len()], Vec::new());
        if offered().any(|it| *it.1 > 1) {
            let unsold =
                |(&dual, &lots): (&i64, &u32)| vec![(dual, NONE); lots.saturating_sub(1) as usize];
            others = offered().map(unsold).map(BinaryHeap::from).collect();
        }
        let region_len = duals
            .len()
            .div_ceil((duals.len() / REGION_LEN).next_power_of_two().clamp(2, MOST_REGIONS));
        let region = |node: usize| {
            let heads = lists.of(node).iter().map(|it| it.head);
            let (low, high) = heads.fold((NONE, 0), |(low, high), it| (low.min(it), high.max(it)));
            let [low, high] = [low, high].map(|it| it / region_len as u32);
            if low == high { low as u8 } else { BORDER }
        };
        let regions: Vec<u8> = (0..self.lots[side].len()).into_par_iter().map(region).collect();

        let mut lots =
            Lots { first: 0, duals: &mut duals, owners: &mut owners, others: &mut others };
        for sold in &self.sold {
            lots.sell(sold[other] as usize, (lots.duals[sold[other] as usize], sold[side]));
        }
        let (mut waiting, budget) = (self.waiting(network, side), BIDS_PER_LOT * self.count(side));
        let ceiling = network.nodes[side].iter().map(|it| it.ceiling).fold(MAX_CEILING, i64::min);
        loop {
            let [step, boldest] =
                [self.step, BOLDEST_BID].map(|it| ((it * self.lead) as i64).max(1));
            let bidding = Bidding { lists, regions: &regions, region_len, step, boldest, ceiling };
            bidding.run(&mut lots, &mut waiting, stragglers, budget);
            // Spare sinks are slow to reach their ceiling at any ε.
            if waiting.len() <= NEARLY_DONE * stragglers
                || side == SINKS
                || self.step * STEP_FACTOR > 1.0
            {
                break;
            }
            self.step *= STEP_FACTOR;
        }

        self.sold.clear();
        for node in (0..duals.len()).filter(|&it| self.lots[other][it] > 0) {
            network.duals[other][node] = duals[node].max(-MAX_CEILING);
            let all = others.get(node).into_iter().flatten().map(|it| it.1).chain([owners[node]]);
            self.sold.extend(all.filter(|&it| it != NONE).map(|it| ends(side, it, node as u32)));
        }
        waiting.len() <= HOPELESS * stragglers
    }
}
