//! How hard the askers compete for holders, which decides how the duals are first guessed.

use super::Costs;
use super::level::Level;
use super::network::{ASKERS, HOLDERS};
use super::offers::{Market, Offer, Wish};
use super::tuning;
use crate::exact::{MAX_CEILING, Units};
use crate::graph::NONE;

/// How the askers fare if each takes its nearest holder.
#[derive(Clone, Copy)]
pub(super) enum Demand {
    /// So many want the same holders that paths are long, and coarser levels pay.
    Contested,
    /// The holders are nearly all needed, but none is a favourite. Without an index to group like with
    /// like, a coarser level would only add noise.
    Even,
    /// Most get it, and a pair weighs about this much.
    Met(f64),
    /// All the pairs are listed, and there are no coarser levels.
    Listed,
}

/// Judges by a sample. No weight is below `least`.
pub(super) fn demand(level: &Level<'_>, least: f64) -> Demand {
    let [askers, holders] = &level.parts;
    let [asked, held] =
        level.masses().map(|it| it.iter().map(|&mass| mass as usize).sum::<usize>());
    if asked == 0 || held == 0 || matches!(level.weights.sides.costs, Costs::Graph(_)) {
        return Demand::Listed;
    }
    let (is_indexed, is_tight) =
        (level.weights.indexable().is_some(), held < tuning::PLENTY_OF_HOLDERS * asked);
    if is_indexed && is_tight {
        return Demand::Contested;
    }
    let (len, runs) = (
        askers.items.len(),
        if is_indexed {
            tuning::DEMAND_SAMPLE_RUNS
        } else {
            1 + askers.items.len()
                / (tuning::ASKERS_PER_UNINDEXED_SAMPLE * tuning::DEMAND_SAMPLE_RUN_LEN)
        },
    );
    let sample: Vec<usize> = (0..len)
        .step_by((len / runs).max(tuning::DEMAND_SAMPLE_RUN_LEN))
        .flat_map(|first| first..len.min(first + tuning::DEMAND_SAMPLE_RUN_LEN))
        .collect();
    let (mut wanted, weights): (Vec<u32>, Vec<f64>) =
        nearest_holders(level, &sample, least).into_iter().unzip();
    wanted.sort_unstable();
    let refused = wanted
        .chunk_by(u32::eq)
        .map(|it| it.len().saturating_sub(holders.masses[it[0] as usize] as usize));
    match refused.sum::<usize>() as f64 > tuning::MOST_REFUSED_SHARE * wanted.len() as f64 {
        true => Demand::Contested,
        false if is_tight => Demand::Even,
        false => Demand::Met(weights.iter().sum::<f64>() / weights.len().max(1) as f64),
    }
}

/// The nearest holder of each of these askers that has any, and their weight.
pub(super) fn nearest_holders(level: &Level<'_>, askers: &[usize], least: f64) -> Vec<(u32, f64)> {
    let typical = askers.iter().map(|&at| level.weight([at as u32, 0])).filter(|it| it.is_finite());
    let (units, zeros) = (
        Units::new((typical.fold(0.0, f64::max) - least).min(f64::MAX), least),
        vec![0; level.parts[HOLDERS].items.len()],
    );
    let market = Market::new(level, HOLDERS, &zeros, |_| NONE, units, 0);
    let wish = |at: usize| Wish::best_for(&level.parts[ASKERS], askers[at], MAX_CEILING);
    let nearest = |(&asker, best): (&usize, Option<Offer>)| {
        best.map(|it| (it.node, level.weight([asker as u32, it.node])))
    };
    askers.iter().zip(market.best_offers(askers.len(), wish)).filter_map(nearest).collect()
}
