//! Guesses the duals of a level from those of the next coarser one.

use super::Costs;
use super::centre::centred_duals;
use super::level::Level;
use super::most::lighter_sides;
use super::network::{ASKERS, Flow, HOLDERS};
use super::offers::{Market, Offer, Wish};
use super::rounds::{Rounds, Start};
use super::task::Task;
use super::weights::Weights;
use crate::exact::{MAX_CEILING, Units};
use crate::graph::NONE;

/// What one solve hands to the next.
pub(super) struct Handover {
    pub(super) start: Start,
    pub(super) units: Units,
    /// About what the next will weigh.
    pub(super) total: f64,
}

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
    /// With this many times more mass than the askers, the holders may have room nearby.
    const PLENTY: usize = 3;
    /// The share of the askers whose nearest holder may be taken, if paths are to stay short.
    const FEW: f64 = 0.35;
    /// The sample is of runs of neighbours, since those are what compete.
    const RUNS: usize = 32;
    const RUN: usize = 128;
    let [askers, holders] = &level.parts;
    let [asked, held] =
        level.masses().map(|it| it.iter().map(|&mass| mass as usize).sum::<usize>());
    if asked == 0 || held == 0 || matches!(level.weights.sides.costs, Costs::Graph(_)) {
        return Demand::Listed;
    }
    let (is_indexed, is_tight) = (level.weights.indexable().is_some(), held < PLENTY * asked);
    if is_indexed && is_tight {
        return Demand::Contested;
    }
    let (len, runs) =
        (askers.items.len(), if is_indexed { RUNS } else { 1 + askers.items.len() / (8 * RUN) });
    let sample: Vec<usize> = (0..len)
        .step_by((len / runs).max(RUN))
        .flat_map(|first| first..len.min(first + RUN))
        .collect();
    let (mut wanted, weights): (Vec<u32>, Vec<f64>) =
        nearest_holders(level, &sample, least).into_iter().unzip();
    wanted.sort_unstable();
    let refused = wanted
        .chunk_by(u32::eq)
        .map(|it| it.len().saturating_sub(holders.masses[it[0] as usize] as usize));
    match refused.sum::<usize>() as f64 > FEW * wanted.len() as f64 {
        true => Demand::Contested,
        false if is_tight => Demand::Even,
        false => Demand::Met(weights.iter().sum::<f64>() / weights.len().max(1) as f64),
    }
}

/// The nearest holder of each of these askers that has any, and their weight.
pub(super) fn nearest_holders(level: &Level<'_>, askers: &[usize], least: f64) -> Vec<(u32, f64)> {
    let typical = askers.iter().map(|&at| level.weight([at as u32, 0])).filter(|it| it.is_finite());
    let (units, zeros) = (
        Units::new(typical.fold(0.0, f64::max) - least, least),
        vec![0; level.parts[HOLDERS].items.len()],
    );
    let market = Market::new(level, HOLDERS, &zeros, |_| NONE, units, 0);
    let wish = |at: usize| Wish::best_for(&level.parts[ASKERS], askers[at], MAX_CEILING);
    let nearest = |(&asker, best): (&usize, Option<Offer>)| {
        best.map(|it| (it.node, level.weight([asker as u32, it.node])))
    };
    askers.iter().zip(market.best_offers(askers.len(), wish)).filter_map(nearest).collect()
}

impl Task<'_> {
    /// Solves every coarser level, for a start on the finest.
    pub(super) fn solve_coarser<'l>(
        &self,
        finest: &Level<'l>,
        weights: Weights<'l>,
        span: f64,
    ) -> Option<Handover> {
        let mut levels = vec![finest.coarser(weights)?];
        while let Some(coarser) = levels[levels.len() - 1].coarser(weights) {
            levels.push(coarser);
        }
        let mut handover: Option<Handover> = None;
        while let Some(level) = levels.pop() {
            let mut seeds = handover.as_ref().map_or_else(Vec::new, |it| it.start.seeds.clone());
            level.fill(&mut seeds);
            let known = self.trimmed(&level, seeds);
            let span = if known.total.is_finite() { self.span(known.total) } else { span };
            let (units, [_, scarce]) = (Units::new(span, self.least), lighter_sides(&level));
            let mut rounds = self.rounds(
                &level,
                units,
                span,
                &known,
                self.start(handover, units, &scarce, &known.flows),
            );
            self.run(&mut rounds, None);
            handover = Some(self.hand_down(&rounds, levels.last().unwrap_or(finest)));
        }
        handover
    }

    /// Gives each holder of the next finer level the highest dual that the solved askers allow it.
    fn hand_down(&self, rounds: &Rounds<'_>, finer: &Level<'_>) -> Handover {
        let Rounds { level, units, network, .. } = rounds;
        let (askers, holders) = (&network.nodes[ASKERS], &finer.parts[HOLDERS]);
        let partner = |asker: usize| rounds.partner_item(HOLDERS, askers[asker].partner);
        let duals = centred_duals(rounds);
        let market = Market::new(level, ASKERS, &duals, partner, *units, rounds.tolerance);
        let highest = |best: Option<Offer>| {
            best.map_or((0, NONE), |it| (it.value, rounds.partner_item(ASKERS, it.node)))
        };
        let best = market.best_offers(holders.items.len(), |it| Wish::best_for(holders, it, 0));
        let holders = best.into_iter().map(highest).collect();
        let mut flows = network.flows();
        level.fill(&mut flows);
        let found = self.trimmed(level, flows);
        let seeds =
            level.share_out(&found.flows, |side, node| finer.parts[side].masses[node as usize]);
        Handover {
            start: Start { holders, seeds, ceiling: network.ceilings[ASKERS] },
            units: *units,
            total: found.total,
        }
    }

    /// A start in these units. Scarce holders begin a whole ceiling down, where they must end.
    pub(super) fn start(
        &self,
        handover: Option<Handover>,
        units: Units,
        scarce: &[bool],
        known: &[Flow],
    ) -> Start {
        let highest = self.highest_ceiling(units);
        let is_endless = highest == MAX_CEILING && !self.is_limited;
        let Some(Handover { mut start, units: old, .. }) = handover else {
            let holders = scarce
                .iter()
                .map(|&it| (if it && is_endless { -highest } else { 0 }, NONE))
                .collect();
            return Start { holders, seeds: known.to_vec(), ceiling: highest };
        };
        let convert = |cost: i64| {
            (old.weight(cost as f64) / units.weight(1.0))
                .clamp(-MAX_CEILING as f64, MAX_CEILING as f64) as i64
        };
        let was_endless = start.ceiling == MAX_CEILING;
        start.ceiling =
            if self.is_limited { convert(start.ceiling).clamp(0, highest) } else { highest };
        for ((dual, _), &is_scarce) in start.holders.iter_mut().zip(scarce) {
            let was_scarce = was_endless && *dual < -MAX_CEILING / 2;
            *dual = match (was_scarce, is_scarce && is_endless) {
                (true, true) => convert(*dual + MAX_CEILING) - MAX_CEILING,
                (false, true) => -MAX_CEILING,
                (true, false) => 0,
                (false, false) => convert(*dual),
            }
            .clamp(-start.ceiling, 0);
        }
        start
    }
}
