//! The solver from end to end: each level from the one before, by the simplex method and pricing in turn.

use super::network::Network;
use super::potentials::POTENTIAL_LIMIT;
use super::proof::Proof;
use super::simplex::Ending;
use crate::abandon::attempt;
use crate::assignment::flow::{Flow, Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::most::Most;
use crate::assignment::pricing::Pricer;
use crate::assignment::start::staircase;
use crate::assignment::weights::Weights;
use crate::exact::{TOLERANCE, Units};
use crate::problem::{Control, Progress, Rule};

/// Pairs may undercut their duals by twice this share of the mean cost. Along a line countless pairs are
/// tight but for rounding.
const LEEWAY: f64 = TOLERANCE / 32.0;
/// With a bound within this share of the total, no finer units are tried.
const PRECISE_ENOUGH: f64 = TOLERANCE / 2.0;
/// Units are chosen for this many times the greatest weight or dual that is expected.
const HEADROOM: f64 = 8.0;
/// Units that overflow are made this many times coarser.
const COARSENING: f64 = 64.0;
/// The first candidates of a node of the major side and of the minor, and those of each pricing.
const FIRST_BREADTHS: [usize; 2] = [8, 6];
const PRICING_BREADTH: usize = 6;
/// The idle arcs that a node keeps from round to round.
const KEPT_BREADTH: usize = 9;
/// A flow is rough while pricing finds more pairs than one for this many nodes.
const ROUGH_ONE_IN: usize = 4;
/// Under side conditions, mass that stays first costs this many times a long pair. Paths that cost more are
/// left to the search for the greatest flow, which is slow on real masses.
const PENALTY: f64 = 256.0;

/// What is asked of every level.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) control: &'a Control<'a>,
    /// The most mass to move. Without it, the costs of unused mass decide.
    pub(super) quota: Option<Mass>,
    /// What a unit that a source keeps costs on top, if there is no quota.
    pub(super) penalty: f64,
    /// A weight of at most 0 that no allowed pair undercuts.
    pub(super) least: f64,
    /// What one of the whole units of mass stands for.
    pub(super) unit: f64,
}

#[derive(Default)]
pub(super) struct Solution {
    /// Between the nodes of a level, and in the end between items.
    pub(super) flows: Vec<Flow>,
    pub(super) proof: Option<Proof>,
    /// If less than the quota moves: the items that touch every allowed pair.
    pub(super) cover: Vec<u32>,
    /// Whether a stop left it open if more could move.
    pub(super) may_be_short: bool,
    /// Whether no group has mass in both sets, so that there is nothing to prove.
    pub(super) is_void: bool,
}

/// The duals of one side of a level, from the level before.
struct Guess {
    side: usize,
    duals: Vec<f64>,
    /// Whether they and the flows are optimal already.
    is_exact: bool,
}

/// A flow's total and its greatest weight.
struct Totals {
    sum: f64,
    greatest: f64,
}

impl Task<'_> {
    pub(super) fn solve(&self, weights: Weights<'_>) -> Solution {
        let finest = Level::finest(Weights { watch: self.control.watch, ..weights });
        // A rule about single pairs says nothing about their neighbours.
        let mut conditions = weights.conditions.clone();
        conditions
            .rules
            .retain(|it| !matches!(it, Rule::Forbidden(_) | Rule::Filter(_) | Rule::Apart(_)));
        let is_whole = finest.masses().iter().all(|it| self.quota == Some(it.iter().sum()));
        let (sorted, mut levels) = (is_whole.then(|| staircase(&finest)).flatten(), Vec::new());
        while sorted.is_none()
            && finest.weights.indexable().is_some()
            && let Some(Some(coarser)) = attempt(|| {
                levels
                    .last()
                    .unwrap_or(&finest)
                    .coarser(Weights { conditions: &conditions, ..finest.weights })
            })
        {
            levels.push(coarser);
        }
        let rough_task = match self.quota {
            Some(_) if !weights.is_complete() => {
                let long = attempt(|| greatest_weight(&finest, &finest.filling(&[])))
                    .filter(|&it| it > 0.0)
                    .unwrap_or(1.0);
                Task {
                    quota: None,
                    penalty: (PENALTY * (long - self.least)).min(f64::MAX / COARSENING),
                    ..*self
                }
            }
            _ => *self,
        };
        let (mut flows, mut guess) = (Vec::new(), None);
        while let Some(level) = levels.pop() {
            let (finer, mut rough) =
                (levels.last().unwrap_or(&finest), Solution { flows, ..Solution::default() });
            guess = attempt(|| {
                Some(interpolated(
                    &rough_task.solve_level(&level, guess.take(), &mut rough, false)?,
                    finer,
                ))
            })
            .flatten();
            flows =
                level.share_out(&rough.flows, |side, node| finer.parts[side].masses[node as usize]);
        }
        let mut solution = Solution { flows, ..Solution::default() };
        if let Some((flows, duals)) = sorted {
            (solution.flows, guess) = (flows, Some(Guess { side: SINKS, duals, is_exact: true }));
        } else if rough_task.penalty > 0.0 {
            let network =
                attempt(|| rough_task.solve_level(&finest, guess.take(), &mut solution, false))
                    .flatten();
            guess = network.map(|it| Guess::new(&it, 1 - it.major, it.duals(1 - it.major)));
        }
        if attempt(|| self.solve_level(&finest, guess, &mut solution, true)).flatten().is_none() {
            self.complete(&finest, &mut solution);
        }
        Solution {
            flows: finest.by_item(&solution.flows),
            is_void: finest.lens().contains(&0),
            ..solution
        }
    }

    /// Makes some flows allowed, and as great as the quota wants and the rules let them be.
    fn complete(&self, level: &Level<'_>, solution: &mut Solution) {
        if !level.weights.is_complete() {
            solution.flows.retain(|it| level.allowed_weight(it.ends).is_some());
        }
        let Some(quota) = self.quota else { return };
        if moved(&solution.flows) < quota {
            let most = Most::new(level, std::mem::take(&mut solution.flows));
            if most.count() < quota {
                (solution.cover, solution.may_be_short) =
                    (most.covering_items(level), !most.is_proved);
            }
            solution.flows = most.flows;
        }
        // Those that were added last go first.
        let mut left = quota;
        solution.flows.retain_mut(|flow| {
            flow.amount = flow.amount.min(left);
            left -= flow.amount;
            flow.amount > 0
        });
    }

    /// Improves a solution, which is valid at every checkpoint once it is complete.
    fn solve_level<'l>(
        &self,
        level: &'l Level<'l>,
        guess: Option<Guess>,
        solution: &mut Solution,
        is_finest: bool,
    ) -> Option<Network<'l>> {
        (!level.lens().contains(&0)).then_some(())?;
        let has_regions =
            level.weights.indexable().is_some() && guess.as_ref().is_none_or(|it| !it.is_exact);
        let ((mut network, mut span), should_stop) =
            (self.start(level, guess, solution), self.control.should_stop);
        let (mut least_span, mut is_rough, mut totals) =
            (-self.least, has_regions, Totals::of(&network));
        let mass = network.masses().into_iter().max().unwrap_or(1) as f64;
        let tolerance = |units: Units, totals: &Totals| {
            (LEEWAY * units.count(totals.sum.abs().min(f64::MAX) / mass)).min(1e12) as i64
        };
        for round in 0.. {
            let (before, used) = (totals.sum, tolerance(network.units, &totals));
            let ending = network.improve(is_rough, used, should_stop);
            (solution.flows, totals) = (network.flows(), Totals::of(&network));
            if ending == Ending::Overflow {
                (span < f64::MAX).then_some(())?;
                span = (span * COARSENING).clamp(f64::MIN_POSITIVE, f64::MAX);
                least_span = span;
                network.set_units(Units::new(span, self.least));
                continue;
            } else if !is_finest
                && (should_stop() || (round > 0 && !is_rough && self.penalty == 0.0))
            {
                break;
            }
            let (major, tolerance) = (network.major, tolerance(network.units, &totals));
            let duals = [SOURCES, SINKS].map(|side| network.duals(side));
            let (mut undercutting, allowed) =
                network.best_pairs(major, PRICING_BREADTH, tolerance, |it| {
                    duals[major][it] - tolerance
                });
            let mut is_precise = false;
            if is_finest {
                let mut duals = duals.clone();
                duals[major] = allowed;
                let proof = network.proof(duals, tolerance, moved(&solution.flows));
                let meets = |bound: f64| totals.sum - bound <= PRECISE_ENOUGH * totals.sum.abs();
                // The later duals fit the flow, so they are kept unless they prove less.
                let bound = solution
                    .proof
                    .take()
                    .filter(|it| it.bound > proof.bound && !meets(proof.bound))
                    .or(Some(proof));
                let (bound, items) =
                    (solution.proof.insert(bound?).bound, level.weights.sides.len());
                (self.control.report)(&Progress {
                    items,
                    paired: items,
                    round,
                    lower_bound: bound * self.unit,
                });
                let is_near =
                    self.control.gap > 0.0 && totals.sum - bound <= self.control.gap * bound.abs();
                is_precise = meets(bound);
                // Slight masses hardly show in the total, but they too should go where they belong.
                if is_near || (is_precise && undercutting.is_empty()) {
                    break;
                }
            }
            let wanted = (HEADROOM * totals.greatest).clamp(least_span, f64::MAX);
            if should_stop() {
                break;
            } else if !undercutting.is_empty() {
                let is_far = undercutting.len() * ROUGH_ONE_IN > level.lens()[major];
                if is_far {
                    // The nodes of one side may all want the same few partners.
                    undercutting.extend(
                        network
                            .best_pairs(1 - major, PRICING_BREADTH, tolerance, |it| {
                                duals[1 - major][it] - tolerance
                            })
                            .0,
                    );
                }
                // Only progress may drop arcs, or the same ones could come and go for ever.
                if is_far && !is_precise && totals.sum < before {
                    network.thin(KEPT_BREADTH);
                }
                is_rough = has_regions && is_far;
                let listed = network.arcs.len();
                network.insert(undercutting);
                if is_precise && network.arcs.len() == listed {
                    break;
                }
            } else if is_finest && !(span / COARSENING..=span * HEADROOM).contains(&wanted) {
                least_span = if wanted > span { wanted } else { least_span };
                (span, is_rough) = (wanted, false);
                network.set_units(Units::new(span, self.least));
            } else {
                break;
            }
        }
        Some(network)
    }

    /// A network with first flows and candidates, and the span that its units are chosen for.
    fn start<'l>(
        &self,
        level: &'l Level<'l>,
        guess: Option<Guess>,
        solution: &mut Solution,
    ) -> (Network<'l>, f64) {
        let is_cold = solution.flows.is_empty();
        let greatest = if is_cold {
            greatest_weight(level, &level.filling(&[]))
        } else {
            greatest_weight(level, &solution.flows)
        };
        let greatest = guess
            .iter()
            .flat_map(|it| &it.duals)
            .fold(greatest.max(self.penalty), |most, it| most.max(it.abs()));
        let span =
            (HEADROOM * if greatest > 0.0 { greatest } else { 1.0 }).clamp(-self.least, f64::MAX);
        let mut network = Network::new(level, Units::new(span, self.least));
        if self.quota.is_none() {
            network.free_total(self.penalty);
        }
        let units = network.units;
        if let Some(Guess { side, duals, .. }) = &guess {
            network.major = 1 - side;
            network.set_duals(
                *side,
                &duals.iter().map(|&it| units.count(it) as i64).collect::<Vec<_>>(),
            );
        }
        let tolerance = (LEEWAY * units.count(greatest)) as i64 / 1024;
        let breadths = if guess.is_some_and(|it| it.is_exact) { &[1] } else { &FIRST_BREADTHS[..] };
        let candidates = network.first_candidates(breadths, tolerance);
        if is_cold && self.quota.is_some() {
            solution.flows = network.greedy_flows(&candidates);
        }
        self.complete(level, solution);
        network.fill(candidates, &solution.flows);
        (network, span)
    }
}

pub(super) fn moved(flows: &[Flow]) -> Mass {
    flows.iter().map(|it| it.amount).sum()
}

fn greatest_weight(level: &Level<'_>, flows: &[Flow]) -> f64 {
    flows
        .iter()
        .map(|it| level.weight(it.ends).abs())
        .filter(|it| it.is_finite())
        .fold(0.0, f64::max)
}

impl Guess {
    fn new(network: &Network<'_>, side: usize, duals: Vec<i64>) -> Self {
        Self {
            side,
            duals: duals.into_iter().map(|it| network.units.weight(it as f64)).collect(),
            is_exact: false,
        }
    }
}

impl Totals {
    fn of(network: &Network<'_>) -> Self {
        let mut totals = Self { sum: 0.0, greatest: 0.0 };
        for arc in network.arcs.iter().filter(|it| it.amount > 0) {
            let weight = network.weight(arc);
            totals.sum += weight * arc.amount as f64;
            totals.greatest = totals.greatest.max(weight.abs());
        }
        totals
    }
}

/// Gives each node on the minor side of the next finer level the highest dual that the other side allows it.
fn interpolated(network: &Network<'_>, finer: &Level<'_>) -> Guess {
    let side = usize::from(finer.lens()[SINKS] <= finer.lens()[SOURCES]);
    let (others, own) = (network.duals(1 - side), network.duals(side));
    let pricer = Pricer::new(network.level, side, &others, network.units, 0);
    // Without a near pair it keeps the dual of its cluster.
    let highest = pricer.best_for_members(&others, &finer.parts[side].items, |_| POTENTIAL_LIMIT);
    let clusters = network.level.parts[side].node_of_member(highest.len());
    let cap = |node: usize| {
        network.hubs[side].map_or(POTENTIAL_LIMIT, |hub| {
            network.potentials[hub as usize] * [1, -1][side] + network.unused_cost(side, node)
        })
    };
    let dual = |(dual, cluster): (i64, u32)| {
        if dual < POTENTIAL_LIMIT { dual.min(cap(cluster as usize)) } else { own[cluster as usize] }
    };
    Guess::new(network, side, highest.into_iter().zip(clusters).map(dual).collect())
}
