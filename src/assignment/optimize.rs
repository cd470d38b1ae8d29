//! The solver from end to end: how many pairs, then which, then the proof.

use super::certificate::Certificate;
use super::flow::{Flow, SINKS, SOURCES};
use super::level::Level;
use super::most::Most;
use super::rounds::{Rounds, Start};
use super::start::{Demand, Guess, LineSolution, demand, nearest_start};
use super::task::{Best, Task};
use super::weights::Weights;
use crate::abandon::attempt;
use crate::exact::TOLERANCE;
use crate::graph::Pair;
use crate::problem::{Control, Rule};

/// How far the bound may fall short if all costs are whole. Anything below 1 proves the very optimum;
/// less leaves room for rounding, and takes finer units.
const WHOLE_COSTS_SHORTFALL: f64 = 0.25;
/// With a bound within this share of the total, no finer units are tried. A greater share would leave
/// the checker's rounding no room.
const PRECISE_ENOUGH: f64 = TOLERANCE / 2.0;
/// Units are chosen for this many times the guessed total. More makes them coarser; with less, a low
/// guess more often forces a second solve.
const GUESS_HEADROOM: f64 = 2.0;
/// If no total is known that bounds the duals, units that prove too fine are made this many times coarser.
const COARSENING: f64 = 1024.0;
/// A level that is not yet proved is solved again if the units would be this many times finer.
const LEAST_REFINEMENT: f64 = 4.0;

pub(crate) struct Solution {
    /// By item, the lower first.
    pub(crate) pairs: Vec<Pair>,
    /// The flow of each pair, or nothing if the sides have no bounds of their own and each has 1.
    #[cfg(test)]
    pub(super) amounts: Vec<super::flow::Mass>,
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
    let start = if control.is_patient() { Vec::new() } else { level.suggested_flows() };
    let most = Most::new(&level, start);
    lightest(level, most, wanted, control)
}

/// The same, once the most pairs are known.
pub(super) fn lightest(
    finest: Level<'_>,
    most: Most,
    wanted: usize,
    control: &Control<'_>,
) -> Solution {
    let weights = finest.weights;
    let lightest = attempt(|| weights.lightest())
        .unwrap_or_else(|| vec![weights.quick_floor(); weights.sides.lens[1]]);
    let least = lightest.iter().copied().fold(0.0, f64::min);
    let sides = weights.sides;
    let forfeit = weights
        .conditions
        .unpaired_cost
        .map(|it| 2.0 * it)
        .or(sides.has_unused_costs().then_some(0.0));
    // Under a cost for unpaired items, a bound must hold for as many pairs as there may be.
    let possible =
        if most.is_proved || forfeit.is_none() { most.count() } else { most.cover_mass(&finest) };
    let (quota, has_most_pairs) =
        (possible.min(wanted), most.is_proved || possible >= wanted || forfeit.is_some());
    let is_limited = quota < most.count() && !sides.is_cover();
    let cover = if control.certify { most.covering_items(&finest) } else { Vec::new() };
    let mut split = weights.conditions.clone();
    let (finest, flows) =
        &mut match most.finer_groups(&finest).filter(|_| forfeit.is_none() && !is_limited) {
            None => (finest, most.flows),
            Some(labels) => {
                split.add(Rule::Groups(labels.into()));
                let flows = finest.by_item(&most.flows);
                drop(finest);
                let level = Level::finest(Weights { conditions: &split, ..weights });
                let flows = level.by_node(flows);
                (level, flows)
            }
        };
    let demand = attempt(|| demand(finest, least)).unwrap_or(Demand::Listed);
    let task = Task {
        control,
        quota,
        is_limited,
        forfeit,
        least,
        least_total: (sides.lens[0]..)
            .zip(&lightest)
            .map(|(item, it)| it * sides.capacity(item) as f64)
            .sum(),
        shortfall: if sides.is_whole && quota <= sides.len() {
            WHOLE_COSTS_SHORTFALL
        } else {
            f64::INFINITY
        },
        demand,
        is_plain: sides.is_plain(),
        is_cover: sides.is_cover(),
        dual_share: (sides.len() as f64 / quota as f64).min(1.0),
    };
    drop(lightest);
    let mut best = Best {
        found: task.trimmed(finest, std::mem::take(flows)),
        lower_bound: quota as f64 * least,
        duals: None,
    };
    // Sums of oversized costs overflow, so those are left to refinement.
    if quota > 0 && !weights.sides.is_oversized && (best.found.total > 0.0 || least < 0.0) {
        attempt(|| task.solve(finest, &mut best));
    }
    let flows = finest.by_item(&best.found.flows);
    let pairs: Vec<Pair> = flows.iter().map(ends_of).collect();
    let (terms, forfeits) =
        (weights.of_all(&pairs), task.forfeits(flows.iter().map(|it| it.amount).sum()));
    #[cfg(test)]
    let amounts = flows.iter().filter(|_| sides.bounds.is_some()).map(|it| it.amount).collect();
    if let Some(duals) = best.duals.as_mut().filter(|it| !it.exempt.is_empty()) {
        let mut made = pairs.clone();
        made.sort_unstable();
        duals.exempt.retain(|pair| made.binary_search(pair).is_err());
    }
    let certificate = Certificate::new(cover, best.duals);
    let lower_bound = (best.lower_bound - forfeits).max(f64::MIN);
    Solution {
        pairs,
        #[cfg(test)]
        amounts,
        weights: terms,
        lower_bound,
        is_lightest: false,
        has_most_pairs,
        certificate,
        quota,
        least,
    }
}

/// Flows of the finest level as pairs of items.
pub(super) fn pairs_of(finest: &Level<'_>, flows: &[Flow]) -> Vec<Pair> {
    finest.by_item(flows).iter().map(ends_of).collect()
}

fn ends_of(flow: &Flow) -> Pair {
    flow.ends.map(|item| item as usize).into()
}

impl Solution {
    /// A bound on the weight of as many pairs. Forfeits can take more off a bound than weights allow.
    pub(crate) fn bound_on_weight(&self) -> f64 {
        self.lower_bound.max(self.pairs.len() as f64 * self.least)
    }
}

impl Task<'_> {
    /// Solves the finest level, and again in finer units while those would prove more.
    fn solve(&self, finest: &Level<'_>, best: &mut Best) {
        finest.weights.watch.checkpoint();
        let mut line = LineSolution::solve(finest, self.quota, self.forfeit.unwrap_or(f64::MAX));
        // The most that a dual may need, if a valid flow is known; and about how much it will.
        let (known, rough) = (
            |best: &Best| self.span(best.found.total),
            |total: f64| self.span(total) * self.dual_share,
        );
        let first = match best.found.total {
            f64::INFINITY => {
                best.found.flows.iter().map(|it| finest.weight(it.ends).abs()).sum::<f64>().max(1.0)
                    - self.least
            }
            total => rough(total),
        };
        let (mut handover, mut flows) = match (&line, self.demand) {
            (Some(line), _) => (None, line.flows()),
            (None, Demand::Contested) => self.solve_coarser(finest, first),
            (None, _) => (None, Vec::new()),
        };
        if !flows.is_empty() && !finest.is_once_only {
            flows.retain(|it| finest.allowed_weight(it.ends).is_some());
            best.offer(self.trimmed(finest, flows));
        }
        // A guess at the total gives finer units than a poor first assignment would.
        let expected = match self.demand {
            Demand::Met(weight) if line.is_none() => Some(weight * self.quota as f64),
            _ => handover.as_ref().map(|it| it.total),
        };
        let mut span = first
            .min(rough(best.found.total))
            .min(expected.map_or(f64::MAX, |it| GUESS_HEADROOM * rough(it)));
        let mut least_span = -self.least;
        loop {
            finest.weights.watch.checkpoint();
            span = span.max(least_span);
            let units = self.units(span);
            let settings = self.settings(finest, units, span, best.found.total);
            let highest = self.highest_ceiling(settings);
            let (start, flows) = match line.take() {
                Some(line) => (line.start(finest, units, highest, self.is_limited), line.flows()),
                None if self.is_cover && matches!(self.demand, Demand::Met(_)) => {
                    nearest_start(finest, units, highest)
                }
                None => (self.start(finest, handover, settings), Vec::new()),
            };
            let start = start.with_seeds(finest.suggested(), finest.lens()[SOURCES]);
            let mut rounds = Rounds::new(finest, finest.masses(), settings, start);
            rounds.adopt(flows);
            let may_be_short = span < known(best);
            let is_finished = self.run(&mut rounds, Some(best));
            let total = best.found.total;
            if !is_finished
                || (total.is_finite()
                    && total - best.lower_bound
                        <= (PRECISE_ENOUGH * total.abs()).min(self.shortfall))
            {
                return;
            }
            least_span = least_span.min(known(best));
            // A ceiling that is too low leaves out pairs that are wanted.
            if may_be_short
                && (rounds.network.total < self.quota || !self.is_plain)
                && least_span < known(best)
            {
                least_span = match rough(total) {
                    wider if wider > span && total.is_finite() => wider,
                    _ => (span * COARSENING).clamp(f64::MIN_POSITIVE, f64::MAX).min(known(best)),
                };
            } else if rough(total).max(least_span) >= span / LEAST_REFINEMENT {
                return;
            }
            span = if total.is_finite() { rough(total) } else { least_span };
            let duals = std::mem::take(&mut rounds.network.duals[SINKS]);
            handover = Some(Guess {
                start: Start { duals, ceiling: rounds.ceiling, seeds: None },
                units,
                total,
            });
        }
    }
}
