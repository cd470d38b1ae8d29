//! The nodes of a problem, and those of ever coarser ones.
//!
//! On the finest level a node is an item with its exact copies. On each coarser one it is a cluster of
//! neighbouring nodes, placed at one of their items. Their *masses*, the partners that they may have,
//! add up. A random sample would not do: it would lose the chance surpluses that pairs must even out.
//!
//! Each group has a *stratum* of sources and one of sinks. Which set gives the sources is decided group
//! by group.

mod flows;
mod masses;
mod stratum;

use rayon::prelude::*;

pub(super) use self::masses::even_out;
use self::stratum::{CLUSTER_SIZE, Nodes};
pub(super) use self::stratum::{SideNodes, Stratum};
use super::Costs;
use super::flow::{Mass, Network, SINKS, SOURCES};
use super::weights::Weights;
use crate::abandon::attempt;
use crate::exact::join;
use crate::graph::{NONE, Pair, by_regions};
use crate::problem::Screen;
use crate::random::TieBreak;

/// A stratum with no more nodes is solved as fast without a guess.
const MOST_UNCLUSTERED_NODES: usize = 32;
/// The scarcer set gives the sources, since its paths end soonest, unless its nodes have this many
/// times the mass of the other's. Each search from such a node would scan all its partners.
const MOST_PARTNERS_OF_SOURCE: f64 = 64.0;

pub(super) struct Level<'a> {
    pub(super) weights: Weights<'a>,
    pub(super) parts: [SideNodes<'a>; 2],
    /// For each group, the side with less mass.
    pub(super) scarce_sides: Vec<usize>,
    /// Whether a pair carries at most 1. Between clusters it never does.
    pub(super) is_once_only: bool,
    /// Empty unless the costs are a graph's.
    pub(super) node_of_vertex: Vec<u32>,
}

impl<'a> Level<'a> {
    /// The items, with an index unless the run is overdue before that is built.
    pub(super) fn finest(weights: Weights<'a>) -> Self {
        attempt(|| Self::of_items(weights))
            .unwrap_or_else(|| Self::of_items(Weights { may_index: false, ..weights }))
    }

    fn of_items(weights: Weights<'a>) -> Self {
        let (sides, groups, ties) =
            (weights.sides, weights.conditions.groups(), weights.conditions.ties);
        let group_count =
            groups.and_then(|it| it.iter().max()).map_or(1, |&last| last as usize + 1);
        // An index puts the items in its own order.
        let order = match &sides.costs {
            Costs::Graph(graph) if ties != TieBreak::InOrder => by_regions(*graph, ties),
            _ if weights.indexable().is_none() => ties.order(sides.len()),
            _ => TieBreak::InOrder.order(sides.len()),
        };
        let mut by_group = vec![[Vec::new(), Vec::new()]; group_count];
        for item in order.into_iter().filter(|&it| sides.capacity(it as usize) > 0) {
            let group = groups.map_or(0, |it| it[item as usize] as usize);
            by_group[group][sides.set_of(item as usize)].push(item);
        }
        let mut named: Vec<usize> =
            weights.conditions.forbidden().flat_map(<[usize; 2]>::from).collect();
        named.sort_unstable();
        let of_group = |[first, second]: [Vec<u32>; 2]| {
            let nodes = |items| Nodes::of_items(weights, items, &named);
            let (first, second) =
                join(first.len() + second.len(), || nodes(first), || nodes(second));
            let [scarce, plentiful] =
                if first.mass() <= second.mass() { [first, second] } else { [second, first] };
            let mean = |it: &Nodes<'_>| it.mass() as f64 / it.len() as f64;
            match mean(&scarce) > MOST_PARTNERS_OF_SOURCE * mean(&plentiful) {
                true => ([plentiful, scarce], SINKS),
                false => ([scarce, plentiful], SOURCES),
            }
        };
        let (strata, scarce_sides) = by_group.into_par_iter().map(of_group).unzip();
        let mut level = Self::new(weights, strata, scarce_sides);
        level.is_once_only = sides.is_once_only();
        if sides.bounds.is_some_and(|it| !it.lower.is_empty()) {
            level.sum_lower_bounds(|_, item| sides.lower_bound(item));
        }
        if matches!(sides.costs, Costs::Graph(_)) {
            level.node_of_vertex = level.node_of_item();
        }
        level
    }

    fn new(weights: Weights<'a>, strata: Vec<[Nodes<'a>; 2]>, scarce_sides: Vec<usize>) -> Self {
        let mut parts: [SideNodes<'a>; 2] = Default::default();
        for pair in strata {
            pair.into_iter().zip(&mut parts).for_each(|(nodes, part)| nodes.append_to(part));
        }
        for group in (0..scarce_sides.len()).filter(|_| weights.conditions.bans_pairs()) {
            let items =
                parts.each_ref().map(|it| it.items[it.strata[group].nodes.clone()].to_vec());
            for (side, part) in parts.iter_mut().enumerate() {
                let (stratum, origins) =
                    (&mut part.strata[group], [&items[side][..], &items[1 - side]].concat());
                stratum.screen =
                    stratum.index.as_ref().map(|it| Screen::new(weights.conditions, it, &origins));
            }
        }
        Self { weights, parts, scarce_sides, is_once_only: false, node_of_vertex: Vec::new() }
    }

    /// The next level, unless it would have two thirds of the nodes or more, and so save little.
    pub(super) fn coarser(&self, weights: Weights<'a>) -> Option<Self> {
        let nodes = |side: usize, group: usize| {
            let [own, other] = [side, 1 - side].map(|it| self.parts[it].strata[group].nodes.len());
            // A side with far fewer nodes waits for the other.
            let is_clustered = own > MOST_UNCLUSTERED_NODES && own * CLUSTER_SIZE.pow(2) >= other;
            Nodes::clusters(
                weights,
                &self.parts[side],
                group,
                if is_clustered { CLUSTER_SIZE } else { 1 },
            )
        };
        let of_group =
            |group| join(self.len(), || nodes(SOURCES, group), || nodes(SINKS, group)).into();
        let strata = (0..self.scarce_sides.len()).into_par_iter().map(of_group).collect();
        let mut coarser = Self::new(weights, strata, self.scarce_sides.clone());
        if self.parts.iter().any(|it| !it.lower_bounds.is_empty()) {
            coarser.sum_lower_bounds(|side, node| self.parts[side].lower_bounds[node]);
        }
        (3 * coarser.len() < 2 * self.len()).then_some(coarser)
    }

    /// From that of each member on each side.
    fn sum_lower_bounds(&mut self, lower_bound: impl Fn(usize, usize) -> Mass) {
        for (side, part) in self.parts.iter_mut().enumerate() {
            let sum =
                |node| part.members_of(node).iter().map(|&it| lower_bound(side, it as usize)).sum();
            part.lower_bounds = (0..part.items.len()).map(sum).collect();
        }
    }

    /// One with no flow, whose nodes have these `masses`, which are at most their own.
    pub(super) fn network(&self, masses: [&[Mass]; 2]) -> Network {
        let mut network = Network::new(masses);
        network.is_once_only = self.is_once_only;
        network.optional = [SOURCES, SINKS].map(|side| {
            let bounds = masses[side].iter().zip(&self.parts[side].lower_bounds);
            bounds.map(|(upper, &lower)| upper.saturating_sub(lower)).collect()
        });
        network
    }

    fn len(&self) -> usize {
        self.lens().iter().sum()
    }

    pub(super) fn lens(&self) -> [usize; 2] {
        self.parts.each_ref().map(|it| it.items.len())
    }

    pub(super) fn masses(&self) -> [&[Mass]; 2] {
        self.parts.each_ref().map(|it| &it.masses[..])
    }

    /// Whether finding `k` candidates asks a metric for most pairs, going by the largest stratum of sinks.
    pub(super) fn asks_for_most_pairs(&self, k: usize) -> bool {
        let largest = self.parts[SINKS].strata.iter().max_by_key(|it| it.nodes.len());
        let is_asked = matches!(&self.weights.sides.costs, Costs::Space(it) if it.is_asked());
        let index = largest.and_then(|it| it.index.as_ref());
        is_asked
            && index.is_none_or(|it| it.is_slower_than_scan((1, k), f64::INFINITY, |_, _| false))
    }

    /// For each node, whether its side is the scarce one of its group.
    pub(super) fn scarce_nodes(&self) -> [Vec<bool>; 2] {
        [SOURCES, SINKS].map(|side| {
            let strata = self.parts[side].strata.iter().zip(&self.scarce_sides);
            strata.flat_map(|(it, &scarce)| it.nodes.clone().map(move |_| scarce == side)).collect()
        })
    }

    /// On the finest level, each item's node on its side, or `NONE`.
    pub(super) fn node_of_item(&self) -> Vec<u32> {
        let [sources, sinks] =
            self.parts.each_ref().map(|it| it.node_of_member(self.weights.sides.len()));
        sources.into_iter().zip(sinks).map(|(a, b)| a.min(b)).collect()
    }

    /// On the finest level: the allowed pairs among those that a user or their oracle suggests.
    pub(super) fn suggested(&self) -> Vec<[u32; 2]> {
        let Costs::Space(space) = &self.weights.sides.costs else { return Vec::new() };
        let Some(items) =
            space.has_suggestions().then(|| (0..space.len() as u32).collect::<Vec<_>>())
        else {
            return Vec::new();
        };
        let [sources, sinks] = self.parts.each_ref().map(|it| it.node_of_member(items.len()));
        let ends = |(a, b): (u32, u32)| {
            let both_ways = [[a, b], [b, a]].map(|[a, b]| [sources[a as usize], sinks[b as usize]]);
            both_ways
                .into_iter()
                .find(|it| !it.contains(&NONE) && self.allowed_weight(*it).is_some())
        };
        space.suggested_among(&items).into_iter().filter_map(ends).collect()
    }

    /// The items that stand for a source and a sink.
    pub(super) fn items(&self, ends: [u32; 2]) -> Pair {
        [SOURCES, SINKS].map(|side| self.parts[side].items[ends[side] as usize] as usize).into()
    }

    pub(super) fn weight(&self, ends: [u32; 2]) -> f64 {
        let (a, b) = self.items(ends);
        self.weights.between(a, b)
    }

    /// The weight of a pair, if it is allowed. It is weighed even once the run is overdue.
    pub(super) fn allowed_weight(&self, ends: [u32; 2]) -> Option<f64> {
        let ((a, b), weights) = (self.items(ends), self.weights.unwatched());
        Some(weights.between(a, b)).filter(|&it| weights.allows(a, b, it))
    }
}
