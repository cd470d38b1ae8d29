//! Solve, price, repair, repeat.
//!
//! A repair deep inside nested blossoms undoes much work. So pricing starts while trees are still
//! small, and takes pairs that are nearly tight as well, before they can be violated.
//!
//! - A matching is *settled* when it is optimal on the present edges, and the ceiling is found.
//! - A run is *hopeful* while it only assumes that the wanted number of pairs can be made.
//! - The *gap* is the share above the bound at which the caller is content. A caller with neither a
//!   gap nor a time limit is *patient*, and needs no bound before the last.
//! - The *leftovers* are the vertices that are still unpaired when a run stops early.

mod bound;
mod price;

use rayon::prelude::*;

use self::bound::Bound;
use super::blossom::{Arcs, Duals, MAX_CEILING, PassLimits, Solver};
use super::ceiling::{CeilingSearch, Step, first_ceiling};
use super::problem::{Candidates, Problem};
use super::tuning::{
    CONTRAST_SAMPLE, FEWEST_TO_PRICE_EARLY, FIRST_PRICING_ONE_IN, HOPEFUL_SCANS_PER_VERTEX,
    PRICING_STEP, SHORTENED_SHARE, SURPLUS_ONE_IN, UNSTOPPABLE_PASSES, VERTEX_CHUNK, WIDE_GAP,
};
use super::units::{PROHIBITIVE, Units};
use crate::abandon::attempt;
use crate::graph::NONE;
use crate::problem::{Control, Progress};

/// What a run of rounds seeks, with some number of spare vertices to leave unpaired.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// Any matching that leaves no more than those, or else the most pairs. Every edge is free.
    MostPairs,
    /// The lightest matching that leaves just so many.
    LeastTotal {
        units: Units,
        /// A hint that no matching leaves fewer.
        is_fewest: bool,
        /// More may stay unpaired, if pairing them would cost more than this for each.
        highest_ceiling: i64,
    },
}

impl Goal {
    /// For a problem that has a perfect matching.
    pub(super) fn least_total(units: Units) -> Self {
        Self::LeastTotal { units, is_fewest: true, highest_ceiling: MAX_CEILING }
    }

    fn units(self) -> Units {
        match self {
            Self::MostPairs => Units::FREE,
            Self::LeastTotal { units, .. } => units,
        }
    }

    fn highest_ceiling(self) -> i64 {
        match self {
            // One step of the duals tells a tree that can grow from one that cannot.
            Self::MostPairs => 2,
            Self::LeastTotal { highest_ceiling, .. } => highest_ceiling,
        }
    }
}

/// What is known before the rounds, by vertex.
#[derive(Clone, Copy, Default)]
pub(super) struct Hints<'h> {
    /// A matching that the first edges should include.
    pub(super) seeds: &'h [(u32, u32)],
    /// Vertices of which many must stay unpaired, and no two can pair: see [`Rounds::surplus`].
    pub(super) surplus: &'h [u32],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// The matching is optimal in these units.
    Finished,
    /// There is more to do. The matching or the bound may have improved.
    Paused,
    /// A hopeful run has met signs that more vertices must stay unpaired.
    Doubtful,
    Stopped,
}

pub(super) struct Rounds<'a> {
    problem: &'a dyn Problem,
    control: &'a Control<'a>,
    goal: Goal,
    /// How many vertices are to stay unpaired.
    spare: usize,
    solver: Solver,
    /// See [`Candidates::complete_below`].
    complete_below: Vec<i64>,
    /// The vertices that may have more violations than the last pricing listed.
    unfinished: Vec<u32>,
    /// The ends of the last violated pairs, if pricing around them alone saves much.
    troubled: Vec<u32>,
    ceiling_search: CeilingSearch,
    /// Whether pairing is to stop part of the way; see [`Step::Cross`].
    is_crossing: bool,
    /// Pricing is due when this few trees remain.
    price_at: usize,
    /// While set, it is not known that so few vertices can stay unpaired.
    pub(super) is_hopeful: bool,
    /// See [`contrast`].
    contrast: f64,
    /// After [`bound_loosely`](Self::bound_loosely): the matching is offered when this few trees remain.
    offer_at: Option<usize>,
    passes: usize,
    round: usize,
    pub(super) bound: Bound,
}

impl<'a> Rounds<'a> {
    /// `None` if the run is overdue before it has its first edges.
    pub(super) fn new(
        problem: &'a dyn Problem,
        control: &'a Control<'a>,
        goal: Goal,
        spare: usize,
        Hints { seeds, surplus }: Hints<'_>,
    ) -> Option<Self> {
        let Candidates { arcs, complete_below, start } = attempt(|| {
            control.watch.checkpoint();
            problem.candidates(goal.units(), seeds)
        })?;
        let half_nearest = |(v, &complete): (usize, &i64)| {
            arcs.of(v as u32).map(|(_, cost)| cost).fold(complete, i64::min) / 2
        };
        let mut start = start.unwrap_or_else(|| {
            complete_below
                .par_iter()
                .with_min_len(VERTEX_CHUNK)
                .enumerate()
                .map(half_nearest)
                .collect()
        });
        let contrast = contrast(&start, &complete_below);
        let ceiling = match goal {
            Goal::MostPairs => goal.highest_ceiling(),
            Goal::LeastTotal { highest_ceiling, .. } if !surplus.is_empty() => highest_ceiling,
            Goal::LeastTotal { is_fewest, highest_ceiling, .. } => {
                first_ceiling(&start, spare, is_fewest).clamp(0, highest_ceiling)
            }
        };
        start.iter_mut().for_each(|dual| *dual = ceiling.min(*dual));
        let prices_early = start.len() >= FEWEST_TO_PRICE_EARLY
            // With all pairs listed, pricing can only raise a bound.
            && (!control.is_patient() || problem.listed_total().is_none());
        let raised = (!surplus.is_empty()).then(|| retire(surplus, &arcs, &start, ceiling));
        Some(Self {
            solver: Solver::new(
                arcs,
                raised.as_ref().unwrap_or(&start),
                ceiling,
                problem.has_shortcuts(),
            ),
            ceiling_search: CeilingSearch::new(ceiling, goal.highest_ceiling()),
            unfinished: Vec::new(),
            troubled: Vec::new(),
            is_crossing: false,
            price_at: if prices_early { start.len() / FIRST_PRICING_ONE_IN } else { 0 },
            contrast,
            is_hopeful: false,
            offer_at: None,
            passes: 0,
            round: 0,
            bound: Bound::without_blossoms(start, spare, control.certify),
            problem,
            control,
            goal,
            spare,
            complete_below,
        })
    }

    /// Works until it has priced once more, or has a matching that may be within the gap.
    pub(super) fn advance(&mut self) -> Outcome {
        let seeks_most = matches!(self.goal, Goal::MostPairs);
        loop {
            self.report();
            let is_starting = self.passes < UNSTOPPABLE_PASSES;
            let should_stop =
                if is_starting { self.control.is_overdue } else { self.control.should_stop };
            if should_stop() {
                return Outcome::Stopped;
            }
            if self.solver.unpaired_count() == self.spare && self.spare > 0 && !seeks_most {
                // The trees that are left need rise no further than the rest have.
                self.solver.tighten_ceiling();
            }
            let (active, unpaired) = (self.solver.active_count(), self.solver.unpaired_count());
            if seeks_most && unpaired <= self.spare {
                return Outcome::Finished;
            }
            let is_stuck = unpaired - active > self.spare && self.solver.ceiling() == MAX_CEILING;
            if self.is_hopeful
                && (is_stuck
                    || self.solver.work() > HOPEFUL_SCANS_PER_VERTEX * self.complete_below.len())
            {
                return Outcome::Doubtful;
            }
            if self.offer_at.is_some_and(|few| active <= few) {
                self.offer_at = (active > 0).then_some(active / PRICING_STEP);
                return Outcome::Paused;
            }
            if active == 0 || (self.is_crossing && unpaired == self.spare) {
                let step =
                    self.ceiling_search.next(self.solver.ceiling(), unpaired.cmp(&self.spare));
                match step {
                    Step::Try(ceiling) | Step::Cross(ceiling)
                        if !seeks_most && !self.is_crossing =>
                    {
                        self.is_crossing = matches!(step, Step::Cross(_));
                        self.solver.set_ceiling(ceiling);
                        continue;
                    }
                    _ => return self.price(true),
                }
            }
            if active <= self.price_at && !seeks_most {
                if self.round == 0 && self.spare <= 1 && self.control.gap >= WIDE_GAP {
                    match self.bound_loosely() {
                        Some(()) => continue,
                        None => return Outcome::Stopped,
                    }
                }
                self.price_at = active / PRICING_STEP;
                return self.price(false);
            }
            let spare = self.is_crossing.then_some(self.spare);
            self.passes += 1;
            self.solver.pass(&PassLimits { spare, should_stop });
        }
    }

    /// The weight that no matching with the wanted number of pairs undercuts.
    pub(super) fn lower_bound(&self) -> f64 {
        let Goal::LeastTotal { units, .. } = self.goal else { return 0.0 };
        let paired = (self.complete_below.len() - self.spare) as i128;
        let cost = self.bound.cost + paired * i128::from(units.half_shift);
        units.weight(cost as f64) / (1.0 + self.problem.leeway())
    }

    pub(super) fn arcs(&self) -> &Arcs {
        self.solver.arcs()
    }

    /// Each vertex's present partner, or `NONE`.
    pub(super) fn mates(&self) -> Vec<u32> {
        self.solver.mates()
    }

    /// How many leftovers can be paired for about `share` more of the total. In the plane, m of n
    /// add √(m / n) of it, and a small part of that once their pairs are shortened.
    fn leftovers_within(&self, share: f64) -> usize {
        let direct = if self.problem.has_shortcuts() { share / SHORTENED_SHARE } else { share };
        (self.complete_below.len() as f64 * direct.powi(2)) as usize
    }

    /// Whether the leftovers' pairs can be shortened, and that may bring the total within the gap.
    pub(super) fn is_worth_shortening(&self) -> bool {
        self.problem.has_shortcuts()
            && self.spare <= 1
            && self.solver.unpaired_count() <= self.leftovers_within(self.control.gap)
    }

    /// The pairs of vertices that are matched now.
    pub(super) fn pairs(&self) -> Vec<(u32, u32)> {
        pairs_of(self.mates())
    }

    /// After a search for the most pairs that leaves many unpaired: the vertices that some such
    /// matching leaves out and that are in no blossom. They are the larger side, where there are two.
    pub(super) fn surplus(&self) -> Vec<u32> {
        if self.solver.unpaired_count() * SURPLUS_ONE_IN < self.complete_below.len() {
            return Vec::new();
        }
        let Duals { totals, ranks, shared, .. } = self.solver.duals();
        let is_alone = |rank: usize| shared[rank..].iter().take(2).all(|&it| it == 0);
        let is_surplus = |&v: &u32| {
            totals[v as usize] == self.solver.ceiling() && is_alone(ranks[v as usize] as usize)
        };
        (0..totals.len() as u32).filter(is_surplus).collect()
    }

    fn report(&self) {
        let items = self.complete_below.len();
        (self.control.report)(&Progress {
            items,
            paired: items - self.solver.unpaired_count(),
            round: self.round,
            lower_bound: self.lower_bound(),
        });
    }
}

/// Each pair once, given each vertex's partner or `NONE`.
pub(super) fn pairs_of(mates: Vec<u32>) -> Vec<(u32, u32)> {
    (0..).zip(mates).filter(|&(u, v)| u < v && v != NONE).collect()
}

/// Duals with the surplus at the ceiling, and their neighbours lowered to stay feasible. Only those
/// then search. If the surplus did, all its trees would cross the same few partners.
fn retire(surplus: &[u32], arcs: &Arcs, start: &[i64], ceiling: i64) -> Vec<i64> {
    let mut duals = start.to_vec();
    for &u in surplus {
        duals[u as usize] = ceiling;
        arcs.of(u).for_each(|(v, cost)| duals[v as usize] = duals[v as usize].min(cost - ceiling));
    }
    duals
}

/// How much nearer a vertex's nearest neighbour is than its farthest, as a mean share of the latter.
/// It is about 0.7 in the plane, and falls toward 0 in many dimensions.
fn contrast(half_nearest: &[i64], complete_below: &[i64]) -> f64 {
    let sample =
        half_nearest.iter().zip(complete_below).step_by(half_nearest.len() / CONTRAST_SAMPLE + 1);
    let shares = sample
        .filter(|it| (1..PROHIBITIVE).contains(it.1))
        // Other first duals may be higher, and a margin below 0 would hide violations from pricing.
        .map(|(&half, &far)| (1.0 - (2 * half) as f64 / far as f64).max(0.0));
    let (sum, count) = shares.fold((0.0, 0.0), |(sum, count), share| (sum + share, count + 1.0));
    if count > 0.0 { sum / count } else { 0.0 }
}
