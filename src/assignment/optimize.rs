//! The solver from end to end: how many pairs, then which, then the proof.

use super::certificate::Certificate;
use super::coarse::Handover;
use super::demand::{Demand, demand};
use super::level::Level;
use super::line::LineSolution;
use super::most::Most;
use super::network::{ASKERS, HOLDERS};
use super::rounds::Start;
use super::task::{Best, Task};
use super::tuning;
use super::weights::Weights;
use crate::abandon::attempt;
use crate::exact::Units;
use crate::graph::Pair;
use crate::problem::{Conditions, Control, Rule};

pub(crate) struct Solution {
    /// By item, the lower first.
    pub(crate) pairs: Vec<Pair>,
    pub(crate) weights: Vec<f64>,
    /// On the total with its forfeits, less the forfeits of these pairs.
    pub(crate) lower_bound: f64,
    /// Whether that bound meets the standard, once it has been held to it.
    pub(crate) is_lightest: bool,
    /// Whether it is proved that the conditions allow no more pairs, or need not be.
    pub(crate) has_most_pairs: bool,
    pub(crate) certificate: Certificate,
    /// How many pairs the bound is for, with the forfeits of those that are lacking.
    pub(super) quota: usize,
    /// A weight of at most 0 that no allowed pair undercuts.
    pub(super) least: f64,
}

/// [`optimize`](super::optimize()), to one part in 10⁹ of the total and without regard to its tiers.
pub(super) fn solve_once(weights: Weights<'_>, wanted: usize, control: &Control<'_>) -> Solution {
    let level = Level::finest(Weights { watch: control.watch, ..weights });
    let most = Most::new(&level, Vec::new());
    lightest(&level, most, wanted, control)
}

/// The same, once the most pairs are known.
pub(super) fn lightest(
    finest: &Level<'_>,
    most: Most,
    wanted: usize,
    control: &Control<'_>,
) -> Solution {
    let weights = finest.weights;
    let lightest = attempt(|| weights.lightest())
        .unwrap_or_else(|| vec![weights.quick_floor(); weights.sides.lens[1]]);
    let least = lightest.iter().copied().fold(0.0, f64::min);
    let forfeit = weights.conditions.unpaired_cost.map(|it| 2.0 * it);
    // Under a cost for unpaired items, a bound must hold for as many pairs as there may be.
    let possible =
        if most.is_proved || forfeit.is_none() { most.count() } else { most.cover_mass(finest) };
    let (quota, has_most_pairs) =
        (possible.min(wanted), most.is_proved || possible >= wanted || forfeit.is_some());
    let demand = attempt(|| demand(finest, least)).unwrap_or(Demand::Listed);
    let task = Task {
        control,
        quota,
        is_limited: quota < most.count(),
        forfeit,
        least,
        least_total: lightest.iter().sum(),
        shortfall: if weights.sides.is_whole {
            tuning::WHOLE_COSTS_SHORTFALL
        } else {
            f64::INFINITY
        },
        demand,
        tries_auction: (!matches!(demand, Demand::Even)).into(),
    };
    drop(lightest);
    let cover = if control.certify { most.covering_items(finest) } else { Vec::new() };
    let Most { flows, cover: [_, scarce], .. } = most;
    let mut best =
        Best { found: task.trimmed(finest, flows), lower_bound: quota as f64 * least, duals: None };
    // Sums of oversized costs overflow, so those are left to refinement.
    if quota > 0 && !weights.sides.is_oversized && (best.found.total > 0.0 || least < 0.0) {
        attempt(|| task.solve(finest, &scarce, &mut best));
    }
    let pairs = finest.pairs(&best.found.flows);
    let (terms, forfeits) = (weights.of_all(&pairs), task.forfeits(pairs.len()));
    let certificate = Certificate::new(cover, best.duals);
    let lower_bound = (best.lower_bound - forfeits).max(f64::MIN);
    Solution {
        pairs,
        weights: terms,
        lower_bound,
        is_lightest: false,
        has_most_pairs,
        certificate,
        quota,
        least,
    }
}

impl Solution {
    /// A bound on the weight of as many pairs. Forfeits can take more off a bound than weights allow.
    pub(crate) fn bound_on_weight(&self) -> f64 {
        self.lower_bound.max(self.pairs.len() as f64 * self.least)
    }
}

impl Task<'_> {
    /// Solves the finest level, and again in finer units while those would prove more.
    fn solve(&self, finest: &Level<'_>, scarce: &[bool], best: &mut Best) {
        finest.weights.watch.checkpoint();
        // A rule that fails for two stand-ins may well hold for their neighbours.
        let mut loose = Conditions::default();
        loose.rules.extend(
            finest
                .weights
                .conditions
                .rules
                .iter()
                .filter(|it| matches!(it, Rule::Groups(_)))
                .cloned(),
        );
        let mut line = LineSolution::solve(finest, self.quota, self.forfeit.unwrap_or(f64::MAX));
        if let Some(line) = &line {
            best.offer(self.trimmed(finest, line.flows()));
            self.tries_auction.set(false);
        }
        let mut span = self.span(best.found.total);
        let warm = (line.is_none() && matches!(self.demand, Demand::Contested)).then(|| {
            self.solve_coarser(finest, Weights { conditions: &loose, ..finest.weights }, span)
        });
        let mut handover = warm.flatten();
        if let Some(handover) = handover.as_mut().filter(|_| !finest.weights.is_complete()) {
            handover.start.seeds.extend(&best.found.flows);
        } else if let Some(handover) = &handover {
            best.offer(self.trimmed(finest, handover.start.seeds.clone()));
        }
        let expected = if let (Demand::Met(weight), None) = (self.demand, &line) {
            Some(weight * self.quota as f64)
        } else {
            None
        };
        loop {
            finest.weights.watch.checkpoint();
            // A guess at the total gives finer units than a poor first assignment would.
            let total = handover.as_ref().map(|it| it.total).or(expected);
            let guess = total.map_or(span, |it| span.min(tuning::GUESS_HEADROOM * self.span(it)));
            let units = Units::new(guess, self.least);
            let start = match &line {
                Some(line) => {
                    line.start(finest, units, self.highest_ceiling(units), self.is_limited)
                }
                None => self.start(handover, units, scarce, &best.found.flows),
            };
            let mut rounds = self.rounds(finest, units, guess, &best.found, start);
            line.take().into_iter().for_each(|line| rounds.adopt(line.flows()));
            let is_finished = self.run(&mut rounds, Some(best));
            let (was_short, narrower) =
                (guess < span && rounds.network.pairs < self.quota, self.span(best.found.total));
            let is_precise = best.found.total - best.lower_bound
                <= (tuning::PRECISE_ENOUGH * best.found.total.abs()).min(self.shortfall);
            if !is_finished
                || is_precise
                || !(was_short || narrower < guess / tuning::LEAST_REFINEMENT)
            {
                return;
            }
            span = narrower;
            let holders = rounds.network.nodes[HOLDERS]
                .iter()
                .map(|it| (it.dual, rounds.partner_item(ASKERS, it.partner)));
            let start = Start {
                holders: holders.collect(),
                seeds: best.found.flows.clone(),
                ceiling: rounds.network.ceilings[ASKERS],
            };
            handover = Some(Handover { start, units, total: best.found.total });
        }
    }
}
