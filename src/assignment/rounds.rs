//! Solves one level: search on the candidates, price all pairs, repair, repeat.
//!
//! Candidates are chosen under duals that later move. A search that followed a poor one too far would
//! spoil the duals of all around it, so in one round no dual may rise by more than a *stride*.

use rayon::prelude::*;

use super::Costs;
use super::arcs::{Arc, Arcs};
use super::certificate::Duals;
use super::level::Level;
use super::network::{ASKERS, Ending, Flow, FlowNetwork, HOLDERS, Terms, UNLIMITED};
use super::offers::Market;
use super::pricer::Pricer;
use super::tuning;
use crate::exact::{MAX_CEILING, Units};
use crate::graph::NONE;
use crate::random::TieBreak;

/// Where the rounds begin.
pub(super) struct Start {
    /// For each holder: a dual, and an item that it would be tight with, or `NONE`.
    pub(super) holders: Vec<(i64, u32)>,
    /// Pairs to have among the candidates.
    pub(super) seeds: Vec<Flow>,
    pub(super) ceiling: i64,
}

pub(super) struct Rounds<'a> {
    pub(super) level: &'a Level<'a>,
    pub(super) units: Units,
    /// An offer may undercut its asker's dual by twice this. Along a line countless pairs are tight
    /// but for rounding, and chasing them would take many rounds.
    pub(super) tolerance: i64,
    pub(super) network: FlowNetwork,
    /// From the askers.
    arcs: Arcs,
    /// From the holders, once one of those has searched.
    reversed_arcs: Option<Arcs>,
    /// For each asker, a value below which all its offers were candidates at its last pricing.
    complete_below: Vec<i64>,
    /// The holders' duals at the last pricing.
    priced_duals: Vec<i64>,
    /// Those and `complete_below` at the first pricing. Duals seldom rise above where they began.
    first_duals: Vec<i64>,
    first_complete_below: Vec<i64>,
    /// For each holder, the item that it was first thought to be tight with.
    first_partners: Vec<u32>,
    trusted: [Vec<i64>; 2],
    stride: i64,
    /// Whether a search has stopped at a dual's stride since the last pricing.
    is_held_back: bool,
    /// How many candidates an asker takes at a time, beyond those for the partners that it seeks.
    breadth: usize,
    pricings: usize,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(
        level: &'a Level<'a>,
        units: Units,
        tolerance: i64,
        breadth: usize,
        start: Start,
    ) -> Self {
        let (askers, mut network) =
            (level.parts[ASKERS].items.len(), FlowNetwork::new(level.masses(), start.ceiling));
        network.nodes[ASKERS].iter_mut().for_each(|node| node.dual = start.ceiling);
        let (priced_duals, first_partners): (Vec<i64>, _) = start.holders.into_iter().unzip();
        network.nodes[HOLDERS]
            .iter_mut()
            .zip(&priced_duals)
            .for_each(|(node, &dual)| node.dual = dual);
        let (listed, is_graph) = first_arcs(level, units, &start.seeds);
        let arcs = Arcs::new(askers, listed.iter().copied());
        for (asker, arc) in listed {
            network.lower(asker, arc.cost - priced_duals[arc.head as usize]);
        }
        let complete_below = vec![if is_graph { UNLIMITED } else { i64::MIN }; askers];

        let mut rounds = Self {
            level,
            units,
            tolerance,
            network,
            arcs,
            reversed_arcs: None,
            complete_below,
            priced_duals,
            first_duals: Vec::new(),
            first_complete_below: Vec::new(),
            first_partners,
            trusted: Default::default(),
            stride: UNLIMITED,
            is_held_back: false,
            pricings: 0,
            breadth,
        };
        rounds.price(&|| level.weights.watch.check().is_err());
        if !is_graph && !units.is_free() {
            rounds.first_duals.clone_from(&rounds.priced_duals);
            rounds.first_complete_below.clone_from(&rounds.complete_below);
            rounds.stride = rounds.typical_lead().map_or(UNLIMITED, |it| it * tuning::FIRST_STRIDE);
            rounds.trust();
        }
        rounds
    }

    /// The lead of a typical asker's best candidate over its worst, unless they have too few to tell.
    pub(super) fn typical_lead(&self) -> Option<i64> {
        let askers = self.network.nodes[ASKERS].iter().zip(&self.complete_below);
        let sample = askers
            .step_by(self.complete_below.len() / tuning::LEAD_SAMPLE + 1)
            .filter(|it| *it.1 < self.network.ceilings[ASKERS]);
        let mut leads: Vec<i64> =
            sample.map(|(node, worst)| worst.saturating_sub(node.dual)).collect();
        leads.sort_unstable();
        leads.get(leads.len() * tuning::TYPICAL_LEAD_QUARTILE / 4).map(|&it| {
            it.max(self.tolerance.saturating_mul(tuning::LEAST_LEAD_IN_TOLERANCES))
                .clamp(1, MAX_CEILING)
        })
    }

    /// Takes new duals for the holders, under which any flows must have no slack.
    pub(super) fn restart_from(&mut self, duals: &[i64]) {
        self.network.nodes[HOLDERS]
            .iter_mut()
            .zip(duals)
            .for_each(|(node, &dual)| node.dual = dual);
        let ceiling = self.network.ceilings[ASKERS];
        for (asker, node) in (0..).zip(&mut self.network.nodes[ASKERS]) {
            node.dual = self
                .arcs
                .of(asker)
                .iter()
                .map(|arc| arc.cost - duals[arc.head as usize])
                .fold(ceiling, i64::min);
        }
        self.trust();
    }

    /// Takes those of some flows that are allowed, and tight within the tolerance.
    pub(super) fn adopt(&mut self, flows: Vec<Flow>) {
        for flow in flows {
            let ([asker, holder], weight) = (
                [ASKERS, HOLDERS]
                    .map(|side| self.network.nodes[side][flow.ends[side] as usize].dual),
                self.level.weight(flow.ends),
            );
            let (a, b) = self.level.items(flow.ends);
            if self.units.any_cost(weight) - asker - holder <= self.tolerance
                && self.level.weights.allows(a, b, weight)
            {
                self.network.add_flow(flow);
            }
        }
    }

    /// Adds flows along any paths at all, which suits only units in which every pair is free.
    pub(super) fn add_any_paths(&mut self) {
        for phase in 0.. {
            self.level.weights.watch.checkpoint();
            if !self.network.add_disjoint_paths(&self.arcs, phase % 2 == 1) {
                return;
            }
        }
    }

    fn trust(&mut self) {
        self.trusted = [ASKERS, HOLDERS]
            .map(|side| self.network.nodes[side].iter().map(|it| it.dual + self.stride).collect());
        self.is_held_back = false;
    }

    pub(super) fn candidates(&self) -> &Arcs {
        &self.arcs
    }

    /// The item of a node on `side`, or `NONE` for that.
    pub(super) fn partner_item(&self, side: usize, node: u32) -> u32 {
        self.level.parts[side].items.get(node as usize).copied().unwrap_or(NONE)
    }

    /// The duals of the finest level, right after a pricing, with `shift` added to each pair.
    pub(super) fn duals_by_item(&self, shift: i64) -> Duals {
        let mut values = vec![0; self.level.weights.sides.len()];
        for (side, offset) in [(ASKERS, shift - 2 * self.tolerance), (HOLDERS, 0)] {
            for (at, node) in self.network.nodes[side].iter().enumerate() {
                self.level.parts[side]
                    .members_of(at)
                    .iter()
                    .for_each(|&item| values[item as usize] = node.dual + offset);
            }
        }
        Duals { exponent: self.units.exponent.unwrap_or(0), values }
    }

    pub(super) fn set_ceiling(&mut self, ceiling: i64) {
        self.network.ceilings[ASKERS] = ceiling;
        (0..self.complete_below.len() as u32).for_each(|asker| self.network.lower(asker, ceiling));
    }

    /// Searches until no node is active, or there are `most_pairs`. Returns false if some search was
    /// held back or stopped.
    pub(super) fn settle(&mut self, most_pairs: usize, should_stop: &dyn Fn() -> bool) -> bool {
        let (network, mut next_look) = (&mut self.network, 0);
        for side in [ASKERS, HOLDERS] {
            let len = network.nodes[side].len();
            let mut roots: Vec<u32> =
                (0..len as u32).filter(|&it| network.is_active(side, it)).collect();
            let arcs = match side {
                _ if roots.is_empty() => continue,
                ASKERS => &self.arcs,
                _ => self.reversed_arcs.get_or_insert_with(|| self.arcs.reversed(len)),
            };
            let mut budget: usize = 1;
            while !roots.is_empty() {
                for root in std::mem::take(&mut roots) {
                    while network.is_active(side, root) {
                        if network.pairs >= most_pairs {
                            return true;
                        }
                        if network.work >= next_look {
                            next_look = network.work + tuning::SCANS_PER_STOP_CHECK;
                            if should_stop() {
                                return false;
                            }
                        }
                        let most_pairs = (most_pairs - network.pairs).min(NONE as usize) as u32;
                        match network.search(
                            side,
                            root,
                            Terms { arcs, trusted: &self.trusted[side], budget, most_pairs },
                        ) {
                            Ending::Augment(_) | Ending::Retire(_) => continue,
                            Ending::Distrusted => self.is_held_back = true,
                            Ending::OutOfBudget => roots.push(root),
                        }
                        break;
                    }
                }
                budget = budget.saturating_mul(tuning::BUDGET_GROWTH);
            }
            if self.is_held_back {
                // The holders' room may yet be taken.
                return false;
            }
        }
        true
    }

    /// Gives new candidates to each asker whose dual has outgrown its old ones. Returns the askers
    /// that an offer undercuts, with that offer.
    pub(super) fn find_offers(
        &mut self,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<(u32, i64)>> {
        let holders = &self.network.nodes[HOLDERS];
        let rise_since = |old: &[i64]| {
            holders.iter().zip(old).map(|(node, old)| node.dual - old).fold(0, i64::max)
        };
        let (rise, rise_since_first) =
            (rise_since(&self.priced_duals), rise_since(&self.first_duals));
        let partner = |holder: usize| match holders[holder].partner {
            NONE => self.first_partners[holder],
            asker => self.level.parts[ASKERS].items[asker as usize],
        };
        self.priced_duals.iter_mut().zip(holders).for_each(|(dual, node)| *dual = node.dual);
        let market = Market::new(
            self.level,
            HOLDERS,
            &self.priced_duals,
            partner,
            self.units,
            self.tolerance,
        );
        let pricer = Pricer {
            level: self.level,
            network: &self.network,
            market,
            tolerance: self.tolerance,
            rise,
            rise_since_first,
            first_complete_below: &self.first_complete_below,
            breadth: self.breadth,
            may_drop: self.pricings < tuning::MOST_DROPPING_PRICINGS && !self.units.is_free(),
        };
        let runs = self
            .arcs
            .runs
            .par_iter_mut()
            .zip(self.complete_below.par_chunks_mut(tuning::NODES_PER_ARC_RUN))
            .enumerate();
        let price_run = |(number, (run, complete_below))| {
            (!should_stop())
                .then(|| pricer.price_run(number * tuning::NODES_PER_ARC_RUN, run, complete_below))
        };
        let undercut: Vec<(u32, i64)> = runs.map(price_run).collect::<Option<Vec<_>>>()?.concat();
        (self.reversed_arcs, self.pricings) = (None, self.pricings + 1);
        Some(undercut)
    }

    /// Also lowers those askers, so that the duals hold for all pairs. Returns how many there were.
    pub(super) fn price(&mut self, should_stop: &(dyn Fn() -> bool + Sync)) -> Option<usize> {
        let undercut = self.find_offers(should_stop)?;
        undercut.iter().for_each(|&(asker, offer)| self.network.lower(asker, offer));
        if self.is_held_back {
            // Candidates that have held so far can be trusted much further.
            let growth = if undercut.is_empty() {
                tuning::TRUSTED_STRIDE_GROWTH
            } else {
                tuning::STRIDE_GROWTH
            };
            self.stride = self.stride.saturating_mul(growth).min(UNLIMITED);
        }
        self.trust();
        Some(undercut.len())
    }

    /// Right after a pricing, any k pairs cost at least the first of these plus k times the second.
    pub(super) fn bound(&self) -> (i128, i64) {
        let (mut base, mut worth) = (0, -2 * self.tolerance);
        for (nodes, masses) in self.network.nodes.iter().zip(self.level.masses()) {
            let greatest = nodes.iter().map(|it| it.dual).max().unwrap_or(0);
            base += nodes
                .iter()
                .zip(masses)
                .map(|(node, &mass)| i128::from(node.dual - greatest) * i128::from(mass))
                .sum::<i128>();
            worth += greatest;
        }
        (base, worth)
    }
}

/// All the edges of a graph, and whether it is one. Else the seeds that are allowed.
fn first_arcs(level: &Level<'_>, units: Units, seeds: &[Flow]) -> (Vec<(u32, Arc)>, bool) {
    let weights = level.weights;
    let arc = |ends @ [asker, head]: [u32; 2], weight: f64| {
        let (a, b) = level.items(ends);
        weights.allows(a, b, weight).then(|| (asker, Arc { head, cost: units.any_cost(weight) }))
    };
    let Costs::Graph(graph) = &weights.sides.costs else {
        return (
            seeds.par_iter().filter_map(|it| arc(it.ends, level.weight(it.ends))).collect(),
            false,
        );
    };
    let mut nodes = vec![(0, NONE); graph.vertex_count()];
    for (side, part) in level.parts.iter().enumerate() {
        (0..).zip(&part.items).for_each(|(node, &item)| nodes[item as usize] = (side, node));
    }
    let of_edge = |edge: &crate::graph::Edge| {
        let [(side, a), (_, b)] = [edge.low, edge.high].map(|end| nodes[end as usize]);
        (a.max(b) != NONE).then(|| {
            arc(if side == ASKERS { [a, b] } else { [b, a] }, weights.of_cost(edge.length))
        })?
    };
    let mut arcs: Vec<(u32, Arc)> = graph.edge_list().iter().filter_map(of_edge).collect();
    if weights.conditions.ties != TieBreak::InOrder {
        arcs.par_sort_by_key(|(asker, arc)| (*asker, { arc.head }));
    }
    (arcs, true)
}
