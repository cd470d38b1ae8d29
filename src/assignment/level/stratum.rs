//! The nodes of one side, which are made group by group, each group with its index.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::OnceLock;

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::Space;
use crate::assignment::flow::Mass;
use crate::assignment::pricing::PackedTree;
use crate::assignment::weights::Weights;
use crate::graph::NONE;
use crate::index::{Index, Scan};
use crate::problem::{Rule, Screen, guides};
use crate::space::Warp;

/// How many nodes make a cluster: a square's worth in the plane. More give fewer levels to solve, and
/// a poorer guess from each.
pub(super) const CLUSTER_SIZE: usize = 4;
/// The fewest nodes that are worth a thread to put in order.
const DRAFTS_PER_TASK: usize = 1 << 13;
/// Copies are merged if more than one item in so many is one, since that costs a second index.
const ITEMS_PER_COPY: usize = 16;
/// How many neighbours in the index are compared to find that share.
const COPY_SAMPLE: usize = 4096;

/// The nodes of one side, group by group, and within a group in the order of its index.
#[derive(Default)]
pub(in crate::assignment) struct SideNodes<'a> {
    /// The item that stands for each node.
    pub(in crate::assignment) items: Vec<u32>,
    pub(in crate::assignment) masses: Vec<Mass>,
    /// The least flow of each node, or nothing if all may have none.
    pub(in crate::assignment) lower_bounds: Vec<Mass>,
    pub(in crate::assignment) strata: Vec<Stratum<'a>>,
    /// Where each node's members end.
    member_ends: Vec<u32>,
    /// Nodes of the next finer level, or on the finest level items.
    pub(super) members: Vec<u32>,
}

impl SideNodes<'_> {
    pub(in crate::assignment) fn members_of(&self, node: usize) -> &[u32] {
        let start = node.checked_sub(1).map_or(0, |it| self.member_ends[it]);
        &self.members[start as usize..self.member_ends[node] as usize]
    }

    /// For each of `len` members its node, or `NONE`.
    pub(in crate::assignment) fn node_of_member(&self, len: usize) -> Vec<u32> {
        let mut nodes = vec![NONE; len];
        for node in 0..self.items.len() {
            self.members_of(node).iter().for_each(|&it| nodes[it as usize] = node as u32);
        }
        nodes
    }

    pub(in crate::assignment) fn group_of(&self, node: u32) -> usize {
        self.strata.partition_point(|it| it.nodes.end <= node as usize)
    }
}

/// Those of one group.
pub(in crate::assignment) struct Stratum<'a> {
    pub(in crate::assignment) nodes: Range<usize>,
    pub(in crate::assignment) index: Option<Index<'a>>,
    /// The points in the form that pricing wants, once it does.
    pub(in crate::assignment) packed: OnceLock<PackedTree>,
    pub(in crate::assignment) scan: OnceLock<Option<Scan>>,
    /// What lets a search pass over banned parts of the tree. Its origins are the stratum's own
    /// positions, and then those of the opposite one.
    pub(in crate::assignment) screen: Option<Screen<'a>>,
}

/// A stratum before it has its place.
pub(super) struct Nodes<'a> {
    drafts: Vec<Draft>,
    members: Vec<u32>,
    index: Option<Index<'a>>,
}

#[derive(Clone)]
struct Draft {
    item: u32,
    mass: Mass,
    members: Range<u32>,
}

impl<'a> Nodes<'a> {
    /// The items that are `named` in a forbidden pair, in order, are nobody's copies.
    pub(super) fn of_items(weights: Weights<'a>, items: Vec<u32>, named: &[usize]) -> Self {
        let of_runs = |items: Vec<u32>, is_same: &dyn Fn(u32, u32) -> bool| {
            let mut end = 0;
            let draft = |run: &[u32]| {
                end += run.len() as u32;
                let mass = run.iter().map(|&it| weights.sides.capacity(it as usize)).sum();
                Draft { item: run[0], mass, members: end - run.len() as u32..end }
            };
            let drafts = items.chunk_by(|&a, &b| is_same(a, b)).map(draft).collect();
            Self::indexed(weights, drafts, items)
        };
        let plain = of_runs(items, &|_, _| false);
        let is_named = |item: u32| named.binary_search(&(item as usize)).is_ok();
        let is_copy = |a: u32, b: u32| {
            !weights.sides.is_once_only()
                && is_at_one_place(weights, a, b)
                && !(is_named(a) || is_named(b))
                && rule_order(weights, a, b) == Some(Ordering::Equal)
        };
        let sample = plain.drafts.windows(2).step_by(plain.len() / COPY_SAMPLE + 1);
        if sample.clone().filter(|it| is_copy(it[0].item, it[1].item)).count() * ITEMS_PER_COPY
            <= sample.len()
        {
            return plain;
        }
        let mut items: Vec<u32> = plain.drafts.iter().map(|it| it.item).collect();
        if let Some(layout) = weights.indexable().and_then(Space::layout) {
            items.sort_by(|&a, &b| {
                let by_place = layout.row(a as usize).partial_cmp(&layout.row(b as usize));
                by_place
                    .unwrap_or(Ordering::Equal)
                    .then_with(|| is_named(a).cmp(&is_named(b)))
                    .then_with(|| rule_order(weights, a, b).unwrap_or(Ordering::Equal))
            });
        }
        of_runs(items, &is_copy)
    }

    /// Runs of up to `size` nodes of a finer stratum, each placed at its medoid.
    pub(super) fn clusters(
        weights: Weights<'a>,
        finer: &SideNodes<'_>,
        group: usize,
        size: usize,
    ) -> Self {
        let Stratum { nodes, index, .. } = &finer.strata[group];
        let distance =
            |a: usize, b: usize| index.as_ref().map_or(0.0, |it| it.space().distance(a, b));
        let draft = |run: Range<usize>| {
            let spread =
                |&at: &usize| OrderedFloat(run.clone().map(|it| distance(at, it)).sum::<f64>());
            let medoid = run.clone().min_by_key(spread).unwrap_or(run.start);
            let mass = finer.masses[nodes.start..][run.clone()].iter().sum();
            Draft {
                item: finer.items[nodes.start + medoid],
                mass,
                members: run.start as u32..run.end as u32,
            }
        };
        let drafts = (0..nodes.len())
            .step_by(size)
            .map(|at| draft(at..nodes.len().min(at + size)))
            .collect();
        Self::indexed(weights, drafts, nodes.clone().map(|it| it as u32).collect())
    }

    /// Puts the nodes in the order of an index, if they can have one.
    fn indexed(weights: Weights<'a>, drafts: Vec<Draft>, members: Vec<u32>) -> Self {
        let Some(space) = weights.indexable().filter(|_| !drafts.is_empty()) else {
            return Self { drafts, members, index: None };
        };
        let items: Vec<u32> = drafts.iter().map(|it| it.item).collect();
        let (own, ties) = (space.select(&items).watched(weights.watch), weights.conditions.ties);
        let index = Index::ordered_within_leaves(
            &own,
            CLUSTER_SIZE,
            &guides(weights.conditions, &items),
            ties,
        );
        let drafts = index
            .order()
            .par_iter()
            .with_min_len(DRAFTS_PER_TASK)
            .map(|&at| drafts[at as usize].clone())
            .collect();
        Self { drafts, members, index: Some(index) }
    }

    pub(super) fn len(&self) -> usize {
        self.drafts.len()
    }

    pub(super) fn mass(&self) -> Mass {
        self.drafts.iter().map(|it| it.mass).sum()
    }

    pub(super) fn append_to(self, part: &mut SideNodes<'a>) {
        let nodes = part.items.len()..part.items.len() + self.len();
        part.items.extend(self.drafts.iter().map(|it| it.item));
        part.masses.extend(self.drafts.iter().map(|it| it.mass));
        part.members.reserve(self.members.len());
        part.member_ends.reserve(self.drafts.len());
        for Draft { members, .. } in self.drafts {
            part.members.extend(&self.members[members.start as usize..members.end as usize]);
            part.member_ends.push(part.members.len() as u32);
        }
        let (packed, scan, screen) = Default::default();
        part.strata.push(Stratum { nodes, index: self.index, packed, scan, screen });
    }
}

fn is_at_one_place(weights: Weights<'_>, a: u32, b: u32) -> bool {
    let (a, b) = (a as usize, b as usize);
    weights.indexable().is_some_and(|space| {
        match space.layout().filter(|it| !matches!(it.warp, Warp::Monotone { .. })) {
            Some(layout) => layout.row(a) == layout.row(b),
            None => space.is_exact_metric() && space.distance(a, b) == 0.0,
        }
    })
}

/// An order in which two items are equal if they cost as much unused, and all rules but the forbidden
/// pairs treat them alike.
fn rule_order(weights: Weights<'_>, a: u32, b: u32) -> Option<Ordering> {
    let mut rules = weights.conditions.rules.iter().filter(|it| !matches!(it, Rule::Forbidden(_)));
    let [x, y] = [a, b].map(|it| weights.sides.unused_cost(it as usize));
    rules.try_fold(x.total_cmp(&y), |order, rule| {
        Some(order.then(rule.order(a as usize, b as usize)?))
    })
}
