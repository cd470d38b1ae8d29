//! What is asked of every level, and the loop that solves one.

use rayon::prelude::*;

use super::auction::hold_auction;
use super::certificate::Duals;
use super::flow::{Flow, Mass};
use super::level::Level;
use super::most::Most;
use super::rounds::{Rounds, Settings};
use super::start::Demand;
use super::weights::PAIRS_PER_TASK;
use crate::abandon::attempt;
use crate::exact::{CeilingSearch, MAX_CEILING, Step, TOLERANCE, Units};
use crate::problem::{Control, Progress};

/// Where weights may cancel, the size of a total is guessed to be at least the most negative one divided
/// by this. If that is too coarse, refinement makes up for it.
const NEGATIVE_WEIGHT_DIVISOR: f64 = 1000.0;

/// All the sources together may fall short by twice this share of the optimum's size. More ends the
/// rounds sooner among near ties, and uses up more of what counts as optimal.
const LEEWAY: f64 = TOLERANCE / 32.0;
/// The most of the allowed shortfall that the leeway may be. It counts twice, and rounding needs the rest.
const LEEWAY_OF_SHORTFALL: f64 = 0.25;
/// Costs are rounded down to even numbers, so with a smaller tolerance the rounds would chase rounding.
const LEAST_TOLERANCE: i64 = 2;
/// The spare candidates of a source where few compete, and where many do. More make each search
/// slower, and save rounds.
const NARROW_BREADTH: usize = 2;
const WIDE_BREADTH: usize = 12;
/// The same where each round asks a metric for most pairs, so that searches cost little beside it.
const COSTLY_BREADTH: usize = 48;
/// With this many sources for each sink, lists stay narrow however they compete. A search scans every
/// partner of a sink that it reaches, and few sinks are near any source.
const MOST_SOURCES_PER_SINK_FOR_BREADTH: usize = 12;
/// The search for the ceiling first moves it by its value shifted right this far. A small step keeps
/// more pairs in place, and takes more tries if the ceiling is far off.
const FIRST_CEILING_STEP_BITS: u32 = 6;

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
    /// Whether the items have upper bounds and nothing more.
    pub(super) is_plain: bool,
    /// Whether only their lower bounds call for flow.
    pub(super) is_cover: bool,
    /// No dual is expected to need more than this share of a total. It is below 1 for large masses.
    pub(super) dual_share: f64,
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
        let mut weighed: Vec<(f64, Flow)> =
            flows.into_par_iter().with_min_len(PAIRS_PER_TASK).map(weigh).collect();
        if !self.is_plain {
            weighed.retain(|_| self.quota > 0);
            return self.whole(level, weighed);
        }
        weighed.retain(|it| it.0 <= self.forfeit.unwrap_or(f64::MAX));
        if self.is_limited {
            weighed.sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let (mut flows, mut count, mut total) = (Vec::with_capacity(weighed.len()), 0, 0.0);
        for (weight, flow) in weighed {
            let amount = flow.amount.min(self.quota - count);
            flows.extend((amount > 0).then_some(Flow { amount, ..flow }));
            (count, total) = (count + amount, total + weight * amount as f64);
        }
        WeighedFlows { flows, total: total + self.forfeits(count) }
    }

    /// Where no pair can simply be left out: all of them, at an infinite total if they break a bound.
    fn whole(&self, level: &Level<'_>, weighed: Vec<(f64, Flow)>) -> WeighedFlows {
        let count = weighed.iter().map(|it| it.1.amount).sum();
        let mut total =
            weighed.iter().map(|it| it.0 * it.1.amount as f64).sum::<f64>() + self.forfeits(count);
        let (flows, mut is_valid): (Vec<Flow>, _) =
            (weighed.into_iter().map(|it| it.1).collect(), count <= self.quota);
        for (part, spare) in level.parts.iter().zip(level.spare(&flows)) {
            for (node, spare) in spare.into_iter().enumerate() {
                total += level.weights.sides.unused_cost(part.items[node] as usize) * spare as f64;
                is_valid &=
                    part.lower_bounds.get(node).is_none_or(|&it| it <= part.masses[node] - spare);
            }
        }
        WeighedFlows { flows, total: if is_valid { total } else { f64::INFINITY } }
    }

    /// The most that the last pair can add to a total, once all weights are shifted up.
    pub(super) fn span(&self, total: f64) -> f64 {
        let most = self.forfeit.filter(|_| self.is_plain).unwrap_or(f64::MAX);
        (total - self.least_total).max(0.0).min(most) - self.least
    }

    pub(super) fn units(&self, span: f64) -> Units {
        // A node's own cost of an unused place may take only half of the greatest ceiling.
        Units::new(if self.is_plain { span } else { (2.0 * span).min(f64::MAX) }, self.least)
    }

    pub(super) fn highest_ceiling(&self, Settings { units, tolerance, .. }: Settings) -> i64 {
        // A pair that costs nothing may be listed at a little less, and would then fill all its places.
        let margin = if self.is_cover { 2 * tolerance } else { 0 };
        self.forfeit.map_or(MAX_CEILING, |it| units.any_cost(it).min(MAX_CEILING)) - margin
    }

    /// Below this no pair is made, but for those that lower bounds need.
    pub(super) fn lowest_ceiling(&self) -> i64 {
        if self.is_plain { 0 } else { -MAX_CEILING }
    }

    /// `total` is that of some assignment.
    pub(super) fn settings(
        &self,
        level: &Level<'_>,
        units: Units,
        span: f64,
        total: f64,
    ) -> Settings {
        // Negative weights may cancel.
        let size = if self.least < 0.0 {
            (-total).max(-self.least / NEGATIVE_WEIGHT_DIVISOR)
        } else {
            span / self.dual_share
        };
        let whole = units.count(self.shortfall) * LEEWAY_OF_SHORTFALL;
        let tolerance = ((LEEWAY * units.count(size)).min(whole) / self.quota as f64) as i64;

        let [sources, sinks] = level.lens();
        let is_wide = !matches!(self.demand, Demand::Met(_))
            && sources < MOST_SOURCES_PER_SINK_FOR_BREADTH * sinks;
        let breadth = match is_wide {
            true if level.asks_for_most_pairs(WIDE_BREADTH) => COSTLY_BREADTH,
            true => WIDE_BREADTH,
            false => NARROW_BREADTH,
        };
        let fills_scarce = self.fills_cover() && level.weights.is_complete();
        let (tolerance, is_greatest) = (tolerance.max(LEAST_TOLERANCE), self.is_greatest());
        Settings { units, tolerance, breadth, is_greatest, fills_scarce }
    }

    pub(super) fn is_greatest(&self) -> bool {
        self.forfeit.is_none() && !self.is_limited
    }

    /// Whether the flow is to be the greatest, with nothing else to heed.
    fn fills_cover(&self) -> bool {
        self.is_greatest() && self.is_plain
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
                    paired: (2 * rounds.network.total).min(items),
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
            let is_contested = matches!(self.demand, Demand::Contested);
            if round == 0 && is_contested && self.fills_cover() && rounds.network.total == 0 {
                hold_auction(rounds, should_stop);
            }
            let is_settled = self.settle(rounds);
            let is_stopped = should_stop();
            let flows = best.is_some().then(|| rounds.network.flows());
            let undercut = if is_stopped { None } else { attempt(|| rounds.price()) };
            is_finished = is_settled && undercut == Some(0);
            if is_finished {
                rounds.shrink();
            }
            let is_wanted =
                is_finished || undercut.is_none() || (self.control.gap > 0.0 && is_settled);
            if let Some((best, mut flows)) = best.as_mut().zip(flows).filter(|_| is_wanted) {
                if !is_settled && self.is_plain {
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
        // The search counts from the lowest ceiling.
        let (lowest, highest) = (self.lowest_ceiling(), self.highest_ceiling(rounds.settings));
        let mut search =
            CeilingSearch::new(rounds.ceiling.abs() >> FIRST_CEILING_STEP_BITS, highest - lowest);
        while rounds.settle(Mass::MAX, should_stop) {
            match search.next(rounds.ceiling - lowest, self.quota.cmp(&rounds.network.total)) {
                _ if !self.is_limited => return true,
                // Only coarse units or clusters can make lower bounds need more than the quota.
                Step::Try(-1) if rounds.ceiling < lowest => return true,
                Step::Done => return true,
                Step::Try(ceiling) => rounds.set_ceiling(lowest + ceiling),
                Step::Cross(ceiling) => {
                    rounds.set_ceiling(lowest + ceiling);
                    return rounds.settle(self.quota, should_stop);
                }
            }
        }
        false
    }

    pub(super) fn keep_bound(&self, rounds: &Rounds<'_>, best: &mut Best, is_last: bool) {
        let (units, (base, worth)) = (rounds.settings.units, rounds.bound());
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
            best.duals = Some(rounds.duals_by_item());
        }
        best.lower_bound = best.lower_bound.max(bound);
    }
}

impl Best {
    pub(super) fn offer(&mut self, found: WeighedFlows) {
        if found.total <= self.found.total && found.total < f64::INFINITY {
            self.found = found;
        }
    }
}
