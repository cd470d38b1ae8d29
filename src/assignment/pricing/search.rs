//! One node's search for its pairs of least net cost.

use std::ops::Range;

use super::planes::ROUNDING;
use crate::assignment::Costs;
use crate::assignment::flow::Arc;
use crate::assignment::level::{Level, SideNodes, Stratum};
use crate::exact::Units;
use crate::graph::Edge;
use crate::index::{Index, ROOT, Trail};
use crate::random::SplitMix64;
use crate::space::Layout;
use crate::space::norm::Kernel;

/// More nodes than ever wait in a search of a tree, which leaves one for each level.
const MOST_WAITING: usize = 64;

/// What one search seeks.
#[derive(Clone, Copy)]
pub(in crate::assignment) struct Query {
    pub(in crate::assignment) node: u32,
    /// How many pairs.
    pub(in crate::assignment) count: usize,
    /// Only net costs below this are of interest.
    pub(in crate::assignment) below: i64,
}

/// The nodes of one group that are searched.
#[derive(Clone, Copy)]
pub(super) struct Targets<'a> {
    pub(super) level: &'a Level<'a>,
    pub(super) part: &'a SideNodes<'a>,
    pub(super) stratum: &'a Stratum<'a>,
    /// The greatest dual under each node of the stratum's tree.
    pub(super) greatest: &'a [i64],
    pub(super) duals: &'a [i64],
    pub(super) units: Units,
    /// Pairs that are better by no more than this may be missed.
    pub(super) tolerance: i64,
}

pub(super) struct PairSearch<'a> {
    pub(super) targets: &'a Targets<'a>,
    /// The item that searches, and its place within its own stratum.
    pub(super) item: usize,
    pub(super) place: usize,
    count: usize,
    /// The best so far, in order, each with its net cost in place of its cost.
    found: Vec<Arc>,
    pub(super) to_beat: i64,
}

impl<'a> PairSearch<'a> {
    pub(super) fn new(targets: &'a Targets<'a>, query: Query, item: usize, place: usize) -> Self {
        let found = Vec::with_capacity(query.count.min(targets.stratum.nodes.len()));
        Self { targets, item, place, count: query.count, found, to_beat: query.below }
    }

    /// The best allowed pairs, best first.
    pub(super) fn finish(mut self) -> Vec<Arc> {
        self.found.iter_mut().for_each(|it| it.cost += self.targets.duals[it.head as usize]);
        self.found
    }

    /// Equal pairs are chosen in a way that differs from node to node, so that ties spread the choices.
    pub(super) fn run(&mut self) {
        let Targets { level, part, stratum, .. } = self.targets;
        level.weights.watch.checkpoint();
        if let Costs::Graph(graph) = &level.weights.sides.costs {
            let edges = graph.arcs(self.item).iter().map(|it| graph.edge_list()[it.edge as usize]);
            // An edge to another group may lead to a node of the other side, with the same number.
            let target = |edge: Edge| {
                let other = edge.ends().0 ^ edge.ends().1 ^ self.item;
                let node = level.node_of_vertex[other];
                let is_target = stratum.nodes.contains(&(node as usize))
                    && part.items[node as usize] as usize == other;
                is_target.then_some((node, level.weights.of_cost(edge.length)))
            };
            let mut pairs: Vec<(u32, f64)> = edges.filter_map(target).collect();
            // The nodes are shuffled, and the edges are not.
            pairs.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            // A list may have a head only once, so of parallel edges only the lightest counts.
            pairs.dedup_by_key(|it| it.0);
            return pairs
                .into_iter()
                .for_each(|(node, weight)| self.consider(node as usize, weight));
        }
        let Some(index) = &stratum.index else {
            return self.read_around(stratum.nodes.clone(), SplitMix64(self.place as u64).next());
        };
        self.descend(index);
    }

    #[inline(always)]
    pub(super) fn consider(&mut self, node: usize, weight: f64) {
        let Targets { level, part, duals, units, .. } = self.targets;
        let cost = units.any_cost(weight) - duals[node];
        if cost < self.to_beat && level.weights.allows(self.item, part.items[node] as usize, weight)
        {
            let arc = Arc { head: node as u32, cost };
            self.found.truncate(self.count - 1);
            self.found.push(arc);
            let mut place = self.found.len() - 1;
            while place > 0 && self.found[place - 1].cost > cost {
                self.found[place] = self.found[place - 1];
                place -= 1;
            }
            self.found[place] = arc;
            if self.found.len() == self.count {
                self.to_beat = self.found[self.count - 1].cost;
            }
        }
    }

    /// [`read`](Self::read), from a random one of the nodes and round to it again.
    fn read_around(&mut self, nodes: Range<usize>, random: u64) {
        let start = nodes.start + (random >> u32::BITS) as usize % nodes.len().max(1);
        self.read(start..nodes.end);
        self.read(nodes.start..start);
    }

    pub(super) fn read(&mut self, nodes: Range<usize>) {
        nodes.for_each(|node| self.weigh(node, 0.0));
    }

    /// Considers a node whose weight is at least `least` above the floor, unless that rules it out.
    #[inline]
    pub(super) fn weigh(&mut self, node: usize, least: f64) {
        let Targets { level: Level { weights, .. }, part, duals, units, .. } = self.targets;
        if units.cost(least) - duals[node] < self.to_beat {
            // Costs are rounded down to even numbers, so a weight may be up to 2 units more.
            let most = units.weight((self.to_beat + duals[node] + 2) as f64) * (1.0 + ROUNDING);
            self.consider(node, weights.within(self.item, part.items[node] as usize, most));
        }
    }

    /// Whether nothing under a node of the tree is of interest, if each weight there is at least
    /// `least`, less what its dual lacks of the greatest.
    #[inline(always)]
    pub(super) fn passes_over(&self, node: usize, least: f64) -> bool {
        let Targets { stratum, greatest, units, tolerance, .. } = self.targets;
        units.cost(least) - greatest[node] >= self.to_beat - tolerance
            || stratum
                .screen
                .as_ref()
                .is_some_and(|it| it.bans_node(stratum.nodes.len() + self.place, node))
    }

    /// Searches a tree one node at a time, which suits any metric.
    fn descend(&mut self, index: &Index<'_>) {
        let Targets { level, part, stratum, greatest, units, .. } = *self.targets;
        let (tree, first) = (index.shape(), stratum.nodes.start);
        let point =
            level.weights.indexable().and_then(|it| it.layout()).map(|it| it.row(self.item));
        let placed = index.space().layout().zip(point.as_deref());
        let reach = stratum.screen.as_ref().map_or(f64::INFINITY, |it| it.max_distance);
        let (mut stack, mut waiting, mut trail) =
            ([(ROOT, 0.0); MOST_WAITING], 1, Trail::default());
        let mut turns = SplitMix64(self.place as u64).next();
        while waiting > 0 {
            waiting -= 1;
            let (node, least) = stack[waiting];
            if least > reach || self.passes_over(node, least) {
                continue;
            }
            turns = turns.rotate_right(1);
            if !tree.is_leaf(node) {
                let gaps = match index.shells() {
                    Some(shells) => {
                        let pivot = part.items[first + shells.pivot(node)] as usize;
                        shells.enter(
                            node,
                            [level.weights.between(self.item, pivot); 2].into(),
                            &mut trail,
                        )
                    }
                    None => [0, 1].map(|side| least_to_box(index, placed, 2 * node + side)),
                };
                let [a, b] = [turns & 1, !turns & 1]
                    .map(|it| (2 * node + it as usize, gaps[it as usize].max(least)));
                let rank =
                    |(node, least): (usize, f64)| (units.cost(least) - greatest[node], least);
                (stack[waiting], stack[waiting + 1]) =
                    if rank(a) < rank(b) { (b, a) } else { (a, b) };
                waiting += 2;
                continue;
            }
            let (positions, fence) =
                (tree.positions(node), index.shells().map(|it| (it, it.fence(node, &trail))));
            let start = positions.start + turns as usize % positions.len().max(1);
            for at in (start..positions.end).chain(positions.start..start) {
                let own = match (placed, &fence) {
                    (Some((layout, point)), _) => {
                        layout.distance_of_key(layout.norm.between(point, &layout.row(at)))
                    }
                    (None, Some((shells, fence))) => shells.least_to(at, fence),
                    (None, None) => 0.0,
                };
                match index.space().is_asked() {
                    true if own > reach => {}
                    true => self.weigh(first + at, own.max(least)),
                    false => self.consider(first + at, own),
                }
            }
        }
    }
}

/// A weight that none under a node of the tree undercuts, from a point.
fn least_to_box(index: &Index<'_>, placed: Option<(&Layout, &[f64])>, node: usize) -> f64 {
    let Some(((layout, point), (low, high))) = placed.zip(index.corners(node)) else { return 0.0 };
    let gaps =
        point.iter().zip(low).zip(high).map(|((x, low), high)| (low - x).max(x - high).max(0.0));
    layout.distance_of_key(layout.norm.least_key(gaps)) * (1.0 - ROUNDING)
}
