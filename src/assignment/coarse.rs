//! Guesses the duals of a level from those of the next coarser one.

use super::centre::centred_duals;
use super::level::Level;
use super::most::lighter_sides;
use super::network::{ASKERS, Flow, HOLDERS};
use super::offers::{Market, Offer, Wish};
use super::rounds::{Rounds, Start};
use super::task::Task;
use super::weights::Weights;
use crate::abandon::attempt;
use crate::exact::{MAX_CEILING, Units};
use crate::graph::NONE;

/// What one solve hands to the next.
pub(super) struct Handover {
    pub(super) start: Start,
    pub(super) units: Units,
    /// About what the next will weigh.
    pub(super) total: f64,
}

impl Task<'_> {
    /// Solves every coarser level, for a start on the finest. Once the run is overdue, only the pairs
    /// are passed on, and no duals.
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
            let (start, finer) = (
                self.start(handover, units, &scarce, &known.flows),
                levels.last().unwrap_or(finest),
            );
            let mut rounds = None;
            handover = attempt(|| {
                level.weights.watch.checkpoint();
                let rounds = rounds.insert(self.rounds(&level, units, span, &known, start));
                self.run(rounds, None);
                self.hand_down(rounds, finer)
            })
            .or_else(|| {
                let flows = rounds
                    .filter(|it| it.network.pairs > 0)
                    .map_or(known.flows, |it| it.network.flows());
                Some(self.pairs_alone(&level, flows, finer, units))
            });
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
        let mut handover = self.pairs_alone(level, network.flows(), finer, *units);
        (handover.start.holders, handover.start.ceiling) = (holders, network.ceilings[ASKERS]);
        handover
    }

    /// Completes the flows of a level, and shares them out among the nodes of the next finer one.
    fn pairs_alone(
        &self,
        level: &Level<'_>,
        mut flows: Vec<Flow>,
        finer: &Level<'_>,
        units: Units,
    ) -> Handover {
        level.fill(&mut flows);
        let found = self.trimmed(level, flows);
        let seeds =
            level.share_out(&found.flows, |side, node| finer.parts[side].masses[node as usize]);
        Handover {
            start: Start { holders: Vec::new(), seeds, ceiling: 0 },
            units,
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
            units.count(old.weight(cost as f64)).clamp(-MAX_CEILING as f64, MAX_CEILING as f64)
                as i64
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
