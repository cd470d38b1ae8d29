//! What is asked of every level, and the loop that solves one.

use std::cell::Cell;

use rayon::prelude::*;

use super::auction::improve_duals;
use super::certificate::Duals;
use super::demand::Demand;
use super::level::Level;
use super::most::Most;
use super::network::{ASKERS, Flow};
use super::rounds::{Rounds, Start};
use super::tuning;
use crate::abandon::attempt;
use crate::exact::{CeilingSearch, MAX_CEILING, Step, Units};
use crate::problem::{Control, Progress};

/// Where weights may cancel, the size of a total is guessed to be at least the most negative one divided
/// by this. If that is too coarse, refinement makes up for it.
const NEGATIVE_WEIGHT_DIVISOR: f64 = 1000.0;

/// Flows, and their weight with the forfeits of any pairs that they lack.
pub(super) struct WeighedFlows {
    pub(super) flows: Vec<Flow>,
    pub(super) total: f64,
}

pub(super) struct Best {
    pub(super) found: WeighedFlows,
    pub(super) lower_bound: f64,
    pub(super) duals: Option<Duals>,
}

pub(super) struct Task<'a> {
    pub(super) control: &'a Control<'a>,
    /// How many pairs to make.
    pub(super) quota: usize,
    /// Whether more would be possible.
    pub(super) is_limited: bool,
    /// If given, fewer will do, and each pair that is lacking counts as one of this weight.
    pub(super) forfeit: Option<f64>,
    /// A weight and a total, both at most 0, that no allowed pair and no assignment undercuts.
    pub(super) least: f64,
    pub(super) least_total: f64,
    /// The most that the bound may fall short of the total, however large that is.
    pub(super) shortfall: f64,
    pub(super) demand: Demand,
    /// Whether auctions are still worth trying.
    pub(super) tries_auction: Cell<bool>,
}

impl Task<'_> {
    pub(super) fn forfeits(&self, count: usize) -> f64 {
        match self.quota.saturating_sub(count) {
            0 => 0.0,
            lacking => self.forfeit.unwrap_or(f64::INFINITY) * lacking as f64,
        }
    }

    /// The lightest of these pairs, as far as they are wanted and worth their weight.
    pub(super) fn trimmed(&self, level: &Level<'_>, flows: Vec<Flow>) -> WeighedFlows {
        let weights = level.weights.unwatched();
        let weigh = |flow: Flow| {
            let (a, b) = level.items(flow.ends);
            (weights.between(a, b), flow)
        };
        let mut weighed: Vec<(f64, Flow)> = flows.into_par_iter().map(weigh).collect();
        weighed.retain(|it| it.0 <= self.forfeit.unwrap_or(f64::MAX));
        if self.is_limited {
            weighed.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let (mut flows, mut count, mut total) = (Vec::with_capacity(weighed.len()), 0, 0.0);
        for (weight, flow) in weighed {
            let amount = (flow.amount as usize).min(self.quota - count);
            flows.extend((amount > 0).then_some(Flow { amount: amount as u32, ..flow }));
            (count, total) = (count + amount, total + weight * amount as f64);
        }
        WeighedFlows { flows, total: total + self.forfeits(count) }
    }

    /// The most that the last pair can add to a total, once all weights are shifted up.
    pub(super) fn span(&self, total: f64) -> f64 {
        (total - self.least_total).max(0.0).min(self.forfeit.unwrap_or(f64::MAX)) - self.least
    }

    pub(super) fn highest_ceiling(&self, units: Units) -> i64 {
        self.forfeit.map_or(MAX_CEILING, |it| units.any_cost(it).min(MAX_CEILING))
    }

    pub(super) fn rounds<'l>(
        &self,
        level: &'l Level<'l>,
        units: Units,
        span: f64,
        known: &WeighedFlows,
        start: Start,
    ) -> Rounds<'l> {
        // Negative weights may cancel.
        let size = if self.least < 0.0 {
            (-known.total).max(-self.least / NEGATIVE_WEIGHT_DIVISOR)
        } else {
            span
        };
        let whole = units.count(self.shortfall) * tuning::LEEWAY_OF_SHORTFALL;
        let tolerance =
            ((tuning::LEEWAY * units.count(size)).min(whole) / self.quota as f64) as i64;

        let [askers, holders] = level.parts.each_ref().map(|it| it.items.len());
        let breadth = if matches!(self.demand, Demand::Contested | Demand::Even)
            && askers < tuning::MOST_ASKERS_PER_HOLDER_FOR_BREADTH * holders
        {
            tuning::WIDE_BREADTH
        } else {
            tuning::NARROW_BREADTH
        };
        Rounds::new(level, units, tolerance.max(tuning::LEAST_TOLERANCE), breadth, start)
    }

    /// Runs the rounds of one level, and keeps the `best` of the finest. Returns whether they ended.
    pub(super) fn run(&self, rounds: &mut Rounds<'_>, mut best: Option<&mut Best>) -> bool {
        let should_stop = self.control.should_stop;
        let mut is_finished = false;
        for round in 0.. {
            if let Some(best) = &mut best {
                self.keep_bound(rounds, best, is_finished);
                let (items, lower_bound) = (rounds.level.weights.sides.len(), best.lower_bound);
                (self.control.report)(&Progress {
                    items,
                    paired: (2 * rounds.network.pairs).min(items),
                    round,
                    lower_bound,
                });
                if !is_finished
                    && self.control.gap > 0.0
                    && best.found.total - lower_bound <= self.control.gap * lower_bound.abs()
                {
                    break;
                }
            }
            if is_finished {
                break;
            }
            if round == 0 && self.tries_auction.get() {
                // The duals then hold for the candidates alone, and give no bound until the next pricing.
                self.tries_auction.set(improve_duals(rounds, self.quota, should_stop));
            }
            let is_settled = self.settle(rounds);
            let is_stopped = should_stop();
            let flows =
                (best.is_some() && (is_settled || is_stopped)).then(|| rounds.network.flows());
            let undercut =
                if is_stopped { None } else { attempt(|| rounds.price(should_stop)).flatten() };
            is_finished = is_settled && undercut == Some(0);
            // A pricing that was stopped has changed no flow.
            let flows = flows.or_else(|| undercut.is_none().then(|| rounds.network.flows()));
            if let Some((best, mut flows)) = best
                .as_mut()
                .zip(flows)
                .filter(|_| is_finished || undercut.is_none() || self.control.gap > 0.0)
            {
                if !is_settled {
                    flows = Most::new(rounds.level, flows).flows;
                }
                best.offer(self.trimmed(rounds.level, flows));
            }
            if undercut.is_none() {
                break;
            }
        }
        is_finished
    }

    /// Searches the candidates, at the ceiling that gives the quota. Returns whether that is done.
    pub(super) fn settle(&self, rounds: &mut Rounds<'_>) -> bool {
        let should_stop = self.control.should_stop;
        let mut search = CeilingSearch::new(
            rounds.network.ceilings[ASKERS] >> tuning::FIRST_CEILING_STEP_BITS,
            self.highest_ceiling(rounds.units),
        );
        while rounds.settle(usize::MAX, should_stop) {
            match search
                .next(rounds.network.ceilings[ASKERS], self.quota.cmp(&rounds.network.pairs))
            {
                _ if !self.is_limited => return true,
                Step::Done => return true,
                Step::Try(ceiling) => rounds.set_ceiling(ceiling),
                Step::Cross(ceiling) => {
                    rounds.set_ceiling(ceiling);
                    return rounds.settle(self.quota, should_stop);
                }
            }
        }
        false
    }

    pub(super) fn keep_bound(&self, rounds: &Rounds<'_>, best: &mut Best, is_last: bool) {
        let (units, (base, worth)) = (rounds.units, rounds.bound());
        let shift = 2 * units.half_shift;
        let with = |count: usize| {
            units.weight((base + count as i128 * i128::from(worth + shift)) as f64)
                + self.forfeits(count)
        };
        let bound = with(self.quota).min(with(0));
        // Without a certificate, only refinement wants the duals, and any near the end will do.
        let is_wanted = match self.control.certify {
            true => {
                bound > best.lower_bound
                    || (is_last && best.duals.is_none() && bound == best.lower_bound)
            }
            false => is_last,
        };
        if is_wanted {
            best.duals = Some(rounds.duals_by_item(shift));
        }
        best.lower_bound = best.lower_bound.max(bound);
    }
}

impl Best {
    pub(super) fn offer(&mut self, found: WeighedFlows) {
        if found.total <= self.found.total {
            self.found = found;
        }
    }
}
