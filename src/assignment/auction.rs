//! An auction on the candidate pairs (Bertsekas, 1979), which only improves the guess at the duals.
//!
//! When the two sides nearly fill each other, the last searches cross the whole problem to move the
//! duals of a region by a hair. Bids move them by a fixed *step*, and need no heap. Nothing that is
//! proved rests on them, so a price war is simply broken off.

use super::arcs::Arcs;
use super::level::Level;
use super::network::{ASKERS, HOLDERS};
use super::rounds::Rounds;
use super::tuning;
use crate::exact::MAX_CEILING;
use crate::graph::NONE;

/// Bids until the duals are nearly optimal, if this level is one where that may pay. Returns false if
/// it did not after all, as then it will not on a finer level.
pub(super) fn improve_duals(
    rounds: &mut Rounds<'_>,
    quota: usize,
    should_stop: &(dyn Fn() -> bool + Sync),
) -> bool {
    let bidders =
        bidders(rounds.level, quota).filter(|_| rounds.network.ceilings[ASKERS] == MAX_CEILING);
    let Some((bidders, lead)) = bidders.zip(rounds.typical_lead().map(|it| it as f64)) else {
        return true;
    };
    let first: Vec<i64> = rounds.network.nodes[HOLDERS].iter().map(|it| it.dual).collect();
    let (mut duals, mut step, mut is_priced) =
        (first.clone(), tuning::FIRST_BID_STEP * lead, false);
    for number in 0..tuning::MOST_AUCTION_PHASES {
        let is_done =
            phase(rounds.candidates(), bidders.clone(), &mut duals, &mut step, lead, should_stop);
        let greatest = duals.iter().copied().max().unwrap_or(0);
        duals.iter_mut().for_each(|dual| *dual -= greatest);
        if should_stop() || step < tuning::LAST_BID_STEP * lead * tuning::BID_STEP_FACTOR {
            break;
        }
        if (number > 0 && !is_priced) || step > tuning::LARGE_BID_STEP * lead {
            rounds.restart_from(&duals);
            let undercut = rounds.price(should_stop).unwrap_or(0);
            if !is_done && undercut * tuning::HOLDERS_PER_UNDERCUT < duals.len() {
                rounds.restart_from(&first);
                return false;
            }
            is_priced = true;
        }
        step /= tuning::BID_STEP_FACTOR;
    }
    rounds.restart_from(&duals);
    true
}

/// Each asker, once for each holder that it needs, if all will be filled and few holders stay free.
fn bidders(level: &Level<'_>, quota: usize) -> Option<Vec<u32>> {
    let [asking, holding] = level.masses();
    let mass = *holding
        .get(holding.len() / 2)
        .filter(|_| holding.len() >= tuning::FEWEST_AUCTION_HOLDERS)?;
    let is_even = holding.iter().filter(|&&it| it != mass).count()
        <= holding.len() / tuning::HOLDERS_PER_EXCEPTION;
    let is_filled = asking.iter().map(|&it| it as usize).sum::<usize>() == quota;
    let times = |(asker, own): (u32, &u32)| std::iter::repeat_n(asker, (own / mass) as usize);
    let bidders: Vec<u32> =
        (is_even && is_filled).then(|| (0..).zip(asking).flat_map(times).collect())?;
    (holding.len().checked_sub(bidders.len())? <= holding.len() / tuning::HOLDERS_PER_EXCEPTION)
        .then_some(bidders)
}

/// Lets the bidders outbid each other until nearly all hold something. Returns whether they do.
fn phase(
    arcs: &Arcs,
    mut waiting: Vec<u32>,
    duals: &mut [i64],
    step: &mut f64,
    lead: f64,
    should_stop: &dyn Fn() -> bool,
) -> bool {
    let (mut owners, boldest) = (vec![NONE; duals.len()], (tuning::BOLDEST_BID * lead) as i64);
    let (mut bids, mut chain, stragglers) = (
        0,
        tuning::FIRST_BID_CHAIN,
        (duals.len() / tuning::HOLDERS_PER_STRAGGLER).max(tuning::FEWEST_STRAGGLERS),
    );
    while waiting.len() > stragglers {
        if should_stop() {
            return false;
        }
        let raise = *step as i64;
        waiting.retain_mut(|asker| {
            (0..chain).all(|_| {
                let (mut best, mut second, mut holder) = (i64::MAX, i64::MAX, NONE);
                for arc in arcs.of(*asker) {
                    let offer = arc.cost - duals[arc.head as usize];
                    holder = if offer < best { arc.head } else { holder };
                    (best, second) = (best.min(offer), second.min(best.max(offer)));
                }
                let Some(dual) = duals.get_mut(holder as usize) else { return false };
                *dual = (*dual - (second - best).min(boldest) - raise).max(-MAX_CEILING);
                (*asker, bids) =
                    (std::mem::replace(&mut owners[holder as usize], *asker), bids + 1);
                *asker != NONE
            })
        });
        chain = tuning::LONGEST_BID_CHAIN.min(2 * chain);
        if bids > tuning::SLOW_BIDS_PER_HOLDER * duals.len() {
            if *step * tuning::BID_STEP_FACTOR > lead {
                return false;
            }
            (*step, bids) = (*step * tuning::BID_STEP_FACTOR, 0);
        }
    }
    true
}
