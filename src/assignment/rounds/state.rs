//! The flows, duals and candidates of one level, and the searches on them.

use rayon::prelude::*;

use super::candidates::Candidates;
use crate::assignment::flow::{
    Arc, Ending, Flow, Limits, Lists, Mass, Network, SINKS, SOURCES, Search,
};
use crate::assignment::level::Level;
use crate::exact::{MAX_CEILING, Units};

/// The first stride, in leads. A short one takes more rounds; a long one follows poor candidates.
const FIRST_STRIDE: f64 = 2.0;
/// Searches' budgets grow by this factor from pass to pass, so that near partners are taken before far
/// ones are sought. Slower growth keeps that order better, and repeats more searches.
const BUDGET_GROWTH: usize = 32;
/// From this budget on, sinks search too, and paths meet halfway. For shorter ones that is not worth
/// listing the pairs by sink.
const TWO_WAY_BUDGET: usize = 64;
/// The fewest nodes that are worth a thread, for a few steps on each.
const NODES_PER_TASK: usize = 1 << 13;
/// How many nodes are scanned between looks at the clock.
const SCANS_PER_STOP_CHECK: usize = 1 << 14;

/// Where the rounds begin.
pub(in crate::assignment) struct Start {
    /// A guess at each sink's dual.
    pub(in crate::assignment) duals: Vec<i64>,
    /// What a pair is worth, beyond its nodes' own costs of unused places.
    pub(in crate::assignment) ceiling: i64,
    /// For each source, candidates whose costs are yet to be found.
    pub(in crate::assignment) seeds: Option<Lists>,
}

impl Start {
    /// With these pairs among the seeds of so many sources.
    pub(in crate::assignment) fn with_seeds(
        mut self,
        mut pairs: Vec<[u32; 2]>,
        sources: usize,
    ) -> Self {
        if !pairs.is_empty() {
            pairs.sort_unstable();
            let tails: Vec<u32> = pairs.iter().map(|it| it[SOURCES]).collect();
            self.seeds.get_or_insert_with(|| Lists::new(sources)).edit(&tails, |at, list| {
                let head = pairs[at][SINKS];
                list.extend(
                    list.iter().all(|it| { it.head } != head).then_some(Arc { head, cost: 0 }),
                );
            });
        }
        self
    }
}

/// What a level is solved with.
#[derive(Clone, Copy)]
pub(in crate::assignment) struct Settings {
    pub(in crate::assignment) units: Units,
    /// A pair may cost twice this less than its two duals. Along a line countless pairs are tight but
    /// for rounding, and chasing them would take many rounds.
    pub(in crate::assignment) tolerance: i64,
    /// How many candidates a node takes at a time, beyond those for the partners that it seeks.
    pub(in crate::assignment) breadth: usize,
    /// Whether the flow is to be the greatest, whatever that costs.
    pub(in crate::assignment) is_greatest: bool,
    /// Whether the scarce side of each group can be filled, and is to be, whatever that costs.
    pub(in crate::assignment) fills_scarce: bool,
}

pub(in crate::assignment) struct Rounds<'a> {
    pub(in crate::assignment) level: &'a Level<'a>,
    pub(in crate::assignment) settings: Settings,
    pub(in crate::assignment) network: Network,
    pub(in crate::assignment) ceiling: i64,
    pub(super) candidates: Candidates,
    /// In leads.
    pub(super) stride: f64,
    /// Whether a search has stopped at its stride since the last pricing.
    pub(super) is_held_back: bool,
    search: Search,
}

impl<'a> Rounds<'a> {
    /// With no flow, and duals that hold for all pairs. `masses` are at most those of the level.
    pub(in crate::assignment) fn new(
        level: &'a Level<'a>,
        masses: [&[Mass]; 2],
        settings: Settings,
        start: Start,
    ) -> Self {
        let mut network = level.network(masses);
        network.duals = [vec![2 * MAX_CEILING; masses[SOURCES].len()], start.duals];
        let (candidates, search) =
            (Candidates::new(level, settings.units, start.seeds), Search::default());
        let mut rounds = Self {
            level,
            settings,
            network,
            ceiling: 0,
            candidates,
            stride: FIRST_STRIDE,
            is_held_back: false,
            search,
        };
        rounds.set_ceiling(start.ceiling);
        rounds.raise_duals(SOURCES);
        rounds.price();
        rounds
    }

    /// Takes those of some flows that are allowed, and tight within the tolerance.
    pub(in crate::assignment) fn adopt(&mut self, flows: Vec<Flow>) {
        if flows.is_empty() {
            return;
        }
        let Settings { units, tolerance, .. } = self.settings;
        let mut arcs = Vec::new();
        // Only a node that keeps to its lower bound may stay above its ceiling.
        for (side, spare) in self.level.spare(&flows).into_iter().enumerate() {
            let Network { optional, nodes, duals, .. } = &mut self.network;
            for node in (0..optional[side].len()).filter(|&it| spare[it] < optional[side][it]) {
                duals[side][node] = duals[side][node].min(nodes[side][node].ceiling);
            }
        }
        for flow in flows {
            let tight = self.network.sum_of_duals(flow.ends);
            if self
                .level
                .allowed_weight(flow.ends)
                .is_some_and(|it| units.any_cost(it) - tight <= tolerance)
            {
                self.network.add_flow(flow, tight);
                arcs.push((flow.ends[SOURCES], Arc { head: flow.ends[SINKS], cost: tight }));
            }
        }
        self.candidates.insert(arcs);
    }

    /// For each source, how far its best candidate was ahead of its worst.
    pub(in crate::assignment) fn leads(&self) -> Vec<i64> {
        (0..self.level.lens()[SOURCES]).map(|it| self.candidates.lead(SOURCES, it)).collect()
    }

    /// Frees what only further searches would use.
    pub(in crate::assignment) fn shrink(&mut self) {
        self.candidates.forget_transposed();
    }

    pub(in crate::assignment) fn lists(&self) -> &Lists {
        &self.candidates.lists
    }

    pub(in crate::assignment) fn network_and_lists(
        &mut self,
        side: usize,
    ) -> (&mut Network, &Lists) {
        (&mut self.network, self.candidates.lists(side))
    }

    /// Gives each node of a side the highest dual that its candidates allow. There must be no flow.
    pub(in crate::assignment) fn raise_duals(&mut self, side: usize) {
        let (network, lists) = self.network_and_lists(side);
        let highest = |node: usize| {
            let net_costs = lists.of(node).iter().map(|it| it.net_cost(&network.duals[1 - side]));
            net_costs.fold(network.next_to_fill(side, node as u32).0, i64::min)
        };
        network.duals[side] = (0..network.nodes[side].len())
            .into_par_iter()
            .with_min_len(NODES_PER_TASK)
            .map(highest)
            .collect();
    }

    /// Whether both sides of a group will be full. Both then get the ceiling, so that either may search.
    pub(super) fn is_balanced(&self, group: usize) -> bool {
        let mass = |side: usize| {
            let part = &self.level.parts[side];
            part.masses[part.strata[group].nodes.clone()].iter().sum::<Mass>()
        };
        self.settings.fills_scarce && mass(SOURCES) == mass(SINKS)
    }

    /// A node's own cost for each unused place.
    #[inline]
    pub(super) fn unused_cost(&self, side: usize, node: usize) -> i64 {
        let sides = self.level.weights.sides;
        if !sides.has_unused_costs() {
            return 0;
        }
        self.settings
            .units
            .cost(sides.unused_cost(self.level.parts[side].items[node] as usize))
            .min(MAX_CEILING / 2)
    }

    /// The scarce side of each group gets it, on top of each node's own cost.
    pub(in crate::assignment) fn set_ceiling(&mut self, ceiling: i64) {
        self.ceiling = ceiling;
        for (group, &scarce) in self.level.scarce_sides.iter().enumerate() {
            for side in [SOURCES, SINKS] {
                let shared = if side == scarce || self.is_balanced(group) { ceiling } else { 0 };
                for node in self.level.parts[side].strata[group].nodes.clone() {
                    let own = shared + self.unused_cost(side, node);
                    self.network.nodes[side][node].ceiling = own;
                    let (most, _) = self.network.next_to_empty(side, node as u32);
                    self.network.lower(side, node as u32, most);
                }
            }
        }
    }

    /// Searches until no node is active, or the total flow is `most`. Returns false if some search was
    /// held back or stopped.
    pub(in crate::assignment) fn settle(
        &mut self,
        most: Mass,
        should_stop: &dyn Fn() -> bool,
    ) -> bool {
        let (mut next_look, mut budget) = (0, 1_usize);
        let (mut roots, mut trusted): ([Option<Vec<u32>>; 2], [Vec<i64>; 2]) = Default::default();
        while roots.iter().any(|it| it.as_ref().is_none_or(|it| !it.is_empty())) {
            for side in [SOURCES, SINKS] {
                if side == SINKS
                    && budget < TWO_WAY_BUDGET
                    && roots[SOURCES].as_ref().is_some_and(|it| !it.is_empty())
                {
                    continue;
                }
                let waiting =
                    roots[side].replace(Vec::new()).unwrap_or_else(|| self.network.active(side));
                if trusted[side].is_empty() && !waiting.is_empty() {
                    let of = |node| self.candidates.trusted(&self.network, side, node, self.stride);
                    let nodes = (0..self.level.lens()[side]).into_par_iter();
                    trusted[side] = nodes.with_min_len(NODES_PER_TASK).map(of).collect();
                }
                for root in waiting {
                    while self.network.is_active(side, root) {
                        if self.network.total >= most {
                            return true;
                        }
                        if self.search.work >= next_look {
                            next_look = self.search.work + SCANS_PER_STOP_CHECK;
                            if should_stop() {
                                return false;
                            }
                        }
                        let (lists, most_added) =
                            (self.candidates.lists(side), most - self.network.total);
                        let limits = Limits { lists, trusted: &trusted[side], budget, most_added };
                        match self.search.run(&mut self.network, (side, root), limits) {
                            Ending::Augment(_) | Ending::Exchange(_) => continue,
                            Ending::Distrusted(even) => {
                                self.is_held_back = true;
                                // Later searches would only climb the same path again.
                                for node in self.network.path_to(side, even) {
                                    trusted[side][node as usize] =
                                        self.network.duals[side][node as usize];
                                }
                            }
                            Ending::OutOfBudget => roots[side].get_or_insert_default().push(root),
                        }
                        break;
                    }
                }
            }
            budget = budget.saturating_mul(BUDGET_GROWTH);
        }
        [SOURCES, SINKS].iter().all(|&side| self.network.active(side).is_empty())
    }
}
