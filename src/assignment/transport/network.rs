//! One level as a network: its candidate arcs with their flows, and its potentials.
//!
//! The sources come first, then the sinks, and then two *hubs*. Mass that a source keeps flows to the
//! first hub, and what a sink lacks comes from the second, so the total that moves is fixed. If the total
//! is free, one hub does both.

use rayon::prelude::*;

use super::potentials::POTENTIAL_LIMIT;
use super::simplex::{Arc, Ending, Simplex, Terms};
use crate::assignment::flow::{Flow, Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::exact::Units;

/// The fewest arcs that are worth a thread to weigh.
const ARCS_PER_TASK: usize = 1 << 12;
/// About how many arcs the smallest regions have. Those fit the processor's nearest caches.
const REGION_ARCS: usize = 1 << 12;
/// How many regions make one of the next size. With fewer, building the trees takes more than it saves.
const REGION_GROWTH: usize = 4;

pub(super) struct Network<'a> {
    pub(super) level: &'a Level<'a>,
    pub(super) units: Units,
    /// In the order of their [keys](Self::key), so that a run of them is a region of space.
    pub(super) arcs: Vec<Arc>,
    /// The dual of a source, and minus that of a sink.
    pub(super) potentials: Vec<i64>,
    /// The side with more nodes. Each of those has few partners.
    pub(super) major: usize,
    /// For each side, the hub of its unused mass, if it may have any.
    pub(super) hubs: [Option<u32>; 2],
    /// For each node of the other side, one of the major side that is near it.
    owners: Vec<u32>,
    lens: [u32; 2],
    /// What each unit that a source keeps costs on top of its own cost.
    penalty: f64,
}

impl<'a> Network<'a> {
    /// With no arcs yet.
    pub(super) fn new(level: &'a Level<'a>, units: Units) -> Self {
        let [sources, sinks] = level.lens();
        let (major, potentials) = (usize::from(sinks > sources), vec![0; sources + sinks + 2]);
        Self {
            level,
            units,
            arcs: Vec::new(),
            potentials,
            major,
            hubs: [None; 2],
            owners: vec![0; sources.max(sinks)],
            lens: [sources as u32, sinks as u32],
            penalty: 0.0,
        }
    }

    /// The number of the first node of a side.
    pub(super) fn first(&self, side: usize) -> u32 {
        side as u32 * self.lens[SOURCES]
    }

    /// The number of a source and of a sink, each on its own side; or `None` for a hub.
    #[inline(always)]
    fn on_sides(&self, ends: [u32; 2]) -> [Option<u32>; 2] {
        let [sources, sinks] = self.lens;
        [
            Some(ends[SOURCES]).filter(|&it| it < sources),
            Some(ends[SINKS] - sources).filter(|&it| it < sinks),
        ]
    }

    pub(super) fn arc(&self, Flow { ends, amount }: Flow, cost: i64) -> Arc {
        Arc { ends: [ends[SOURCES], ends[SINKS] + self.first(SINKS)], cost, amount }
    }

    /// What a unit of flow on an arc adds to the total.
    pub(super) fn weight(&self, arc: &Arc) -> f64 {
        match self.on_sides(arc.ends) {
            [Some(source), Some(sink)] => {
                let (a, b) = self.level.items([source, sink]);
                self.level.weights.unwatched().between(a, b)
            }
            [source, sink] => self
                .unused_weight(usize::from(sink.is_some()), source.or(sink).unwrap_or(0) as usize),
        }
    }

    fn unused_weight(&self, side: usize, node: usize) -> f64 {
        self.level.weights.sides.unused_cost(self.level.parts[side].items[node] as usize)
            + if side == SOURCES { self.penalty } else { 0.0 }
    }

    /// Pairs are shifted to cost at least 0, and unused mass takes half that shift.
    pub(super) fn unused_cost(&self, side: usize, node: usize) -> i64 {
        self.units.cost(self.unused_weight(side, node)) - self.units.half_shift
    }

    fn cost(&self, arc: &Arc) -> i64 {
        match self.on_sides(arc.ends) {
            [Some(_), Some(_)] => self.units.any_cost(self.weight(arc)),
            _ => self.units.cost(self.weight(arc)) - self.units.half_shift,
        }
    }

    /// Lists some candidates and the first flows, and the arcs of the mass that those leave.
    pub(super) fn fill(&mut self, candidates: Vec<Arc>, flows: &[Flow]) {
        let (level, len) = (self.level, self.potentials.len() as u32);
        let (mut arcs, is_free): (Vec<Arc>, _) =
            (flows.iter().map(|&it| self.arc(it, 0)).collect(), self.hubs[0].is_some());
        for (side, spare) in level.spare(flows).into_iter().enumerate() {
            if is_free || spare.iter().any(|&it| it > 0) {
                let hub = *self.hubs[side].get_or_insert(len - 2 + side as u32);
                let arc = |(node, amount)| Arc {
                    ends: if side == SOURCES { [node, hub] } else { [hub, node] },
                    cost: 0,
                    amount,
                };
                arcs.extend((self.first(side)..).zip(spare).map(arc));
            }
        }
        arcs.par_iter_mut().with_min_len(ARCS_PER_TASK).for_each(|arc| arc.cost = self.cost(arc));
        for arc in candidates.iter().chain(&arcs) {
            if let [Some(source), Some(sink)] = self.on_sides(arc.ends) {
                self.owners[[source, sink][1 - self.major] as usize] = [source, sink][self.major];
            }
        }
        self.arcs = arcs;
        self.insert(candidates);
    }

    /// Lets any total move. It must come before [`fill`](Self::fill).
    pub(super) fn free_total(&mut self, penalty: f64) {
        self.penalty = penalty;
        self.hubs = [Some(self.potentials.len() as u32 - 2); 2];
    }

    #[inline]
    fn key(&self, arc: &Arc) -> u64 {
        let (ends, minor) = (self.on_sides(arc.ends), 1 - self.major);
        let place =
            ends[self.major].unwrap_or_else(|| self.owners[ends[minor].unwrap_or(0) as usize]);
        u64::from(place) << 33
            | u64::from(ends[self.major].is_none()) << 32
            | u64::from(arc.ends[minor])
    }

    /// Lists those of some arcs without flow that are new.
    pub(super) fn insert(&mut self, new: Vec<Arc>) {
        let mut arcs = std::mem::take(&mut self.arcs);
        arcs.reserve_exact(new.len());
        arcs.extend(new);
        arcs.par_sort_by_key(|it| self.key(it));
        arcs.dedup_by(|next, kept| {
            (next.ends == kept.ends).then(|| kept.amount += next.amount).is_some()
        });
        self.arcs = arcs;
    }

    /// Drops the arcs with the most slack, so that each node of the major side keeps `breadth` idle ones.
    pub(super) fn thin(&mut self, breadth: usize) {
        let slack = |arc: &Arc| {
            arc.cost - self.potentials[arc.ends[0] as usize] + self.potentials[arc.ends[1] as usize]
        };
        let is_idle = |arc: &Arc| {
            !self.on_sides(arc.ends).contains(&None) && arc.amount == 0 && slack(arc) > 0
        };
        let (mut kept, mut slacks) = (Vec::with_capacity(self.arcs.len()), Vec::new());
        for own in self.arcs.chunk_by(|a, b| a.ends[self.major] == b.ends[self.major]) {
            slacks.clear();
            slacks.extend(own.iter().filter(|it| is_idle(it)).map(slack));
            let count = breadth + own.len() - slacks.len();
            let limit =
                if slacks.len() > count { *slacks.select_nth_unstable(count).1 } else { i64::MAX };
            kept.extend(own.iter().filter(|it| slack(it) < limit || !is_idle(it)));
        }
        self.arcs = kept;
    }

    /// Counts the costs in other units, and forgets the potentials.
    pub(super) fn set_units(&mut self, units: Units) {
        self.units = units;
        let mut arcs = std::mem::take(&mut self.arcs);
        arcs.par_iter_mut().with_min_len(ARCS_PER_TASK).for_each(|arc| arc.cost = self.cost(arc));
        self.arcs = arcs;
        self.potentials.fill(0);
    }

    pub(super) fn flows(&self) -> Vec<Flow> {
        let flow = |arc: &Arc| {
            let [source, sink] = self.on_sides(arc.ends);
            Some(Flow { ends: [source?, sink?], amount: arc.amount })
        };
        self.arcs.iter().filter(|it| it.amount > 0).filter_map(flow).collect()
    }

    pub(super) fn duals(&self, side: usize) -> Vec<i64> {
        let own = &self.potentials[self.first(side) as usize..][..self.level.lens()[side]];
        own.iter().map(|&it| if side == SOURCES { it } else { -it }).collect()
    }

    pub(super) fn set_duals(&mut self, side: usize, duals: &[i64]) {
        let first = self.first(side) as usize;
        self.potentials[first..]
            .iter_mut()
            .zip(duals)
            .for_each(|(own, &it)| *own = if side == SOURCES { it } else { -it });
    }

    /// The mass of each side.
    pub(super) fn masses(&self) -> [Mass; 2] {
        self.level.masses().map(|it| it.iter().sum())
    }

    /// Makes the flow the cheapest that the candidates allow.
    ///
    /// A pivot takes longer in a larger tree. So if the flow `is_rough`, small regions are solved first,
    /// on all cores, and then ever larger ones, which leaves few pivots for the whole.
    pub(super) fn improve(
        &mut self,
        is_rough: bool,
        tolerance: i64,
        should_stop: &(dyn Fn() -> bool + Sync),
    ) -> Ending {
        let terms = Terms {
            potentials: &self.potentials,
            hub: self.potentials.len() as u32 - 2,
            tolerance,
            should_stop,
        };
        let mut count = if is_rough && self.arcs.len() > REGION_ARCS { 2 } else { 1 };
        while count > 1 && self.arcs.len() / count > 2 * REGION_ARCS {
            count *= REGION_GROWTH;
        }
        while count > 1 {
            let regions = self.arcs.len().div_ceil(count);
            let solve = |simplex: &mut Simplex, arcs: &mut [Arc]| simplex.solve(arcs, terms).0;
            let ending = self.arcs.par_chunks_mut(regions).map_init(Simplex::default, solve).max();
            count = if ending == Some(Ending::Optimal) { count.div_ceil(REGION_GROWTH) } else { 1 };
        }
        let (mut simplex, mut potentials) = (Simplex::default(), self.potentials.clone());
        let (ending, found) = simplex.solve(&mut self.arcs, terms);
        found.for_each(|(node, potential)| potentials[node as usize] = potential);
        if ending != Ending::Overflow {
            let real = &potentials[..potentials.len() - 2];
            let middle = real
                .iter()
                .min()
                .zip(real.iter().max())
                .map_or(0, |(low, high)| low.midpoint(*high));
            self.potentials = potentials
                .iter()
                .map(|it| (it - middle).clamp(-POTENTIAL_LIMIT, POTENTIAL_LIMIT))
                .collect();
        }
        ending
    }
}
