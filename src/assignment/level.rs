//! The nodes of a problem, and those of ever coarser ones.
//!
//! On the finest level a node is an item with its exact copies. On each coarser one it is a few
//! neighbouring nodes, placed at one of their items. Their *masses*, the partners that they may have,
//! add up. A random sample would not do: it would lose the chance surpluses that pairs must even out.

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::OnceLock;

use super::Costs;
use super::network::{ASKERS, Flow, HOLDERS};
use super::tuning;
use super::weights::Weights;
use crate::Space;
use crate::abandon::attempt;
use crate::graph::{Pair, by_regions};
use crate::index::{Index, Scan, TreeShape};
use crate::problem::{Screen, guides};
use crate::random::TieBreak;
use crate::space::Warp;

/// A mass that is as good as endless. No sum of two overflows.
const MOST_MASS: u32 = 1 << 30;

/// The nodes of one side, group by group, and within a group in the order of its index.
pub(super) struct SideNodes<'a> {
    /// The item that stands for each node.
    pub(super) items: Vec<u32>,
    pub(super) masses: Vec<u32>,
    pub(super) shelves: Vec<Shelf<'a>>,
    /// What each node is made of, as a run of `members`. Without any, it is its item alone.
    runs: Vec<Range<u32>>,
    /// Nodes of the next finer level, or on the finest level items.
    members: Vec<u32>,
}

/// The nodes of one group on one side. Both sides have the same groups in the same order.
pub(super) struct Shelf<'a> {
    pub(super) nodes: Range<usize>,
    pub(super) index: Option<Index<'a>>,
    /// Of a holders' shelf under rules. Its positions are followed by the askers of the group.
    pub(super) screen: Option<Screen<'a>>,
    /// For an index without coordinates: how far each node of its tree reaches from its first item.
    pub(super) radii: Vec<f64>,
    /// Made when it is first wanted, if the index rules out little.
    pub(super) scan: OnceLock<Option<Scan>>,
}

pub(super) struct Level<'a> {
    pub(super) weights: Weights<'a>,
    pub(super) parts: [SideNodes<'a>; 2],
}

/// A node before it has its place.
struct Draft {
    item: u32,
    mass: u32,
    run: Range<u32>,
}

impl<'a> Level<'a> {
    /// The items, with an index unless the run is overdue before that is built.
    pub(super) fn finest(weights: Weights<'a>) -> Self {
        attempt(|| Self::of_items(weights))
            .unwrap_or_else(|| Self::of_items(Weights { may_index: false, ..weights }))
    }

    fn of_items(weights: Weights<'a>) -> Self {
        let (sides, groups) = (weights.sides, weights.conditions.groups());
        let group = |item: &u32| groups.map_or(0, |it| it[*item as usize] as usize);
        let group_count =
            groups.and_then(|it| it.iter().max()).map_or(1, |&last| last as usize + 1);
        // An index puts the items in its own order.
        let order = match &sides.costs {
            Costs::Graph(graph) if weights.conditions.ties != TieBreak::InOrder => {
                by_regions(*graph, weights.conditions.ties)
            }
            _ if weights.indexable().is_none() => weights.conditions.ties.order(sides.len()),
            _ => TieBreak::InOrder.order(sides.len()),
        };
        let part = |items: Range<usize>| {
            let mut by_group = vec![Vec::new(); group_count];
            order
                .iter()
                .filter(|&&it| items.contains(&(it as usize)) && sides.capacity(it as usize) > 0)
                .for_each(|it| by_group[group(it)].push(*it));
            SideNodes::of_items(weights, by_group)
        };
        let (first, second) =
            rayon::join(|| part(0..sides.lens[0]), || part(sides.lens[0]..sides.len()));
        let mut parts =
            if asks_better(&first, &second) { [first, second] } else { [second, first] };
        if weights.conditions.bans_pairs() {
            let [askers, holders] = &mut parts;
            for (shelf, asking) in holders.shelves.iter_mut().zip(&askers.shelves) {
                let members =
                    [&holders.items[shelf.nodes.clone()], &askers.items[asking.nodes.clone()]]
                        .concat();
                shelf.screen = shelf
                    .index
                    .as_ref()
                    .map(|index| Screen::new(weights.conditions, index, &members));
            }
        }
        Self { weights, parts }
    }

    /// The next level under `weights`, unless it would be hardly smaller.
    pub(super) fn coarser(&self, weights: Weights<'a>) -> Option<Self> {
        let is_thinned = |side: usize, group: usize| {
            let [own, other] = [side, 1 - side].map(|it| self.parts[it].shelves[group].nodes.len());
            own > tuning::MOST_NODES_UNTHINNED
                && own * tuning::NODES_PER_COARSER_NODE * tuning::NODES_PER_COARSER_NODE >= other
        };
        let part = |side: usize| self.parts[side].coarser(weights, |group| is_thinned(side, group));
        let parts: [SideNodes<'a>; 2] = rayon::join(|| part(ASKERS), || part(HOLDERS)).into();
        let count =
            |parts: &[SideNodes<'_>; 2]| parts[ASKERS].items.len() + parts[HOLDERS].items.len();
        (tuning::LARGEST_COARSER_SHARE.1 * count(&parts)
            < tuning::LARGEST_COARSER_SHARE.0 * count(&self.parts))
        .then_some(Self { weights, parts })
    }

    pub(super) fn masses(&self) -> [&[u32]; 2] {
        [ASKERS, HOLDERS].map(|side| &self.parts[side].masses[..])
    }

    /// The items that stand for an asker and a holder.
    pub(super) fn items(&self, ends: [u32; 2]) -> Pair {
        [ASKERS, HOLDERS].map(|side| self.parts[side].items[ends[side] as usize] as usize).into()
    }

    pub(super) fn weight(&self, ends: [u32; 2]) -> f64 {
        let (a, b) = self.items(ends);
        self.weights.between(a, b)
    }

    /// Adds to `flows` by pairing, within each group and in order, the nodes that still have room. The
    /// side with more room gives an even share all along, so that partners come from like places.
    pub(super) fn fill(&self, flows: &mut Vec<Flow>) {
        let mut room = self.masses().map(<[u32]>::to_vec);
        for flow in &*flows {
            (0..2).for_each(|side| room[side][flow.ends[side] as usize] -= flow.amount);
        }
        for (asking, holding) in self.parts[ASKERS].shelves.iter().zip(&self.parts[HOLDERS].shelves)
        {
            let [asking_room, holding_room] = &mut room;
            even_out([
                &mut asking_room[asking.nodes.clone()],
                &mut holding_room[holding.nodes.clone()],
            ]);
            let (mut asker, mut holder) = (asking.nodes.start, holding.nodes.start);
            while asker < asking.nodes.end && holder < holding.nodes.end {
                let amount = room[ASKERS][asker].min(room[HOLDERS][holder]);
                flows.extend(
                    (amount > 0).then_some(Flow { ends: [asker as u32, holder as u32], amount }),
                );
                (room[ASKERS][asker], room[HOLDERS][holder]) =
                    (room[ASKERS][asker] - amount, room[HOLDERS][holder] - amount);
                asker += usize::from(room[ASKERS][asker] == 0);
                holder += usize::from(room[HOLDERS][holder] == 0);
            }
        }
    }

    /// Shares flows out among the members of their nodes, in order. `mass` is that of a member.
    pub(super) fn share_out(&self, flows: &[Flow], mass: impl Fn(usize, u32) -> u32) -> Vec<Flow> {
        // For each node, how many of its members are full, and how much of the next one is used.
        let mut used = [ASKERS, HOLDERS].map(|side| vec![(0, 0); self.parts[side].items.len()]);
        let mut shared = Vec::with_capacity(flows.len());
        for &Flow { ends, amount: mut left } in flows {
            while left > 0 {
                let next = [ASKERS, HOLDERS].map(|side| {
                    let (full, part) = used[side][ends[side] as usize];
                    let member = self.parts[side].members_of(ends[side] as usize)[full as usize];
                    (member, mass(side, member) - part)
                });
                let amount = left.min(next[ASKERS].1).min(next[HOLDERS].1);
                for side in [ASKERS, HOLDERS] {
                    let (full, part): &mut (u32, u32) = &mut used[side][ends[side] as usize];
                    (*full, *part) = if amount == next[side].1 {
                        (*full + 1, 0)
                    } else {
                        (*full, *part + amount)
                    };
                }
                shared.push(Flow { ends: next.map(|it| it.0), amount });
                left -= amount;
            }
        }
        shared
    }

    /// Flows of the finest level as pairs of items, each with its lower item first.
    pub(super) fn pairs(&self, flows: &[Flow]) -> Vec<Pair> {
        let shared =
            self.share_out(flows, |_, item| self.weights.sides.capacity(item as usize) as u32);
        shared
            .iter()
            .map(|&Flow { ends: [a, b], .. }| (a.min(b) as usize, a.max(b) as usize))
            .collect()
    }
}

/// Scales the greater of two lists of amounts down to the sum of the other.
fn even_out(lists: [&mut [u32]; 2]) {
    let sums = lists.each_ref().map(|list| list.iter().map(|&it| u64::from(it)).sum::<u64>());
    let least = sums[0].min(sums[1]);
    for (list, sum) in lists.into_iter().zip(sums).filter(|it| it.1 > least) {
        // What rounding has left over so far, in parts of `sum`.
        let mut carried = 0;
        for amount in list {
            let share = carried + u64::from(*amount) * least;
            // Most shares are 0 where one side has far more, and a division is slow.
            (*amount, carried) =
                if share < sum { (0, share) } else { ((share / sum) as u32, share % sum) };
        }
    }
}

/// Whether the first of two parts should be the askers. Paths from the scarcer side end soonest, but
/// a node that seeks very many partners would scan them all for each.
fn asks_better(first: &SideNodes<'_>, second: &SideNodes<'_>) -> bool {
    let [total, other] =
        [first, second].map(|part| part.masses.iter().map(|&it| it as usize).sum::<usize>());
    let [len, other_len] = [first, second].map(|part| part.items.len());
    let is_crowded = |total: usize, len: usize, other: usize, other_len: usize| {
        total * other_len > tuning::MOST_PARTNERS_OF_ASKER * len * other
    };
    match total <= other {
        true => !is_crowded(total, len, other, other_len),
        false => is_crowded(other, other_len, total, len),
    }
}

impl<'a> SideNodes<'a> {
    pub(super) fn members_of(&self, node: usize) -> &[u32] {
        match self.runs.get(node) {
            Some(run) => &self.members[run.start as usize..run.end as usize],
            None => std::slice::from_ref(&self.items[node]),
        }
    }

    fn empty() -> Self {
        let (items, masses, shelves, runs, members) = Default::default();
        Self { items, masses, shelves, runs, members }
    }

    fn of_items(weights: Weights<'a>, by_group: Vec<Vec<u32>>) -> Self {
        let mass = |item: &u32| weights.sides.capacity(*item as usize) as u32;
        let mut plain = Self::empty();
        for items in by_group {
            let order = plain.add_shelf(weights, &items);
            plain.masses.extend(order.iter().map(|&at| mass(&items[at as usize])));
        }
        let has_copies = |shelf: &Shelf<'_>| {
            let pairs =
                shelf.nodes.clone().step_by(shelf.nodes.len() / tuning::COPY_SAMPLE + 1).skip(1);
            let copies =
                pairs.clone().filter(|&at| is_copy(weights, plain.items[at - 1], plain.items[at]));
            copies.count() * tuning::ITEMS_PER_COPY > pairs.count()
        };
        if !plain.shelves.iter().any(has_copies) {
            return plain;
        }
        let mut merged = Self::empty();
        for shelf in &plain.shelves {
            let mut items = plain.items[shelf.nodes.clone()].to_vec();
            if let Some(layout) = weights.indexable().and_then(Space::layout) {
                let order = |a: &u32, b: &u32| {
                    layout.row(*a as usize).partial_cmp(&layout.row(*b as usize))
                };
                let by_rules = |a: u32, b: u32| {
                    weights
                        .conditions
                        .rules
                        .iter()
                        .filter_map(|it| it.order(a as usize, b as usize))
                        .find(|it| it.is_ne())
                };
                items.sort_by(|a, b| {
                    order(a, b)
                        .filter(|it| it.is_ne())
                        .or_else(|| by_rules(*a, *b))
                        .unwrap_or(Ordering::Equal)
                });
            }
            let copies = items.chunk_by(|&a, &b| is_copy(weights, a, b));
            let drafts = copies
                .map(|run| merged.draft(run[0], run.iter().map(|it| (*it, mass(it)))))
                .collect();
            merged.add_drafts(weights, drafts);
        }
        merged
    }

    fn coarser(&self, weights: Weights<'a>, is_thinned: impl Fn(usize) -> bool) -> Self {
        let mut coarse = Self::empty();
        for (group, shelf) in self.shelves.iter().enumerate() {
            let size = if is_thinned(group) { tuning::NODES_PER_COARSER_NODE } else { 1 };
            let draft = |first: usize| {
                let nodes = first..shelf.nodes.end.min(first + size);
                let spread = |&node: &usize| {
                    let space = shelf.index.as_ref().map(Index::space);
                    let distance = |other: usize| {
                        space.map_or(0.0, |it| {
                            it.distance(node - shelf.nodes.start, other - shelf.nodes.start)
                        })
                    };
                    ordered_float::OrderedFloat(nodes.clone().map(distance).sum::<f64>())
                };
                let middle = nodes.clone().min_by_key(spread).unwrap_or(first);
                coarse.draft(self.items[middle], nodes.map(|node| (node as u32, self.masses[node])))
            };
            let drafts = shelf.nodes.clone().step_by(size).map(draft).collect();
            coarse.add_drafts(weights, drafts);
        }
        coarse
    }

    /// A node at `item`, made of these members with their masses.
    fn draft(&mut self, item: u32, members: impl Iterator<Item = (u32, u32)>) -> Draft {
        let (start, mut total) = (self.members.len() as u32, 0);
        for (member, mass) in members {
            self.members.push(member);
            total = MOST_MASS.min(total + mass);
        }
        Draft { item, mass: total, run: start..self.members.len() as u32 }
    }

    fn add_drafts(&mut self, weights: Weights<'a>, drafts: Vec<Draft>) {
        let order = self.add_shelf(weights, &drafts.iter().map(|it| it.item).collect::<Vec<_>>());
        self.masses.extend(order.iter().map(|&at| drafts[at as usize].mass));
        self.runs.extend(order.iter().map(|&at| drafts[at as usize].run.clone()));
    }

    /// Adds the next group's items in the order of their index, and returns that order.
    fn add_shelf(&mut self, weights: Weights<'a>, items: &[u32]) -> Vec<u32> {
        let space = weights.indexable().filter(|_| !items.is_empty());
        let (own, ties) =
            (space.map(|it| it.select(items).watched(weights.watch)), weights.conditions.ties);
        let index = own.map(|own| match &guides(weights.conditions, items)[..] {
            [] => Index::ordered_within_leaves(&own, tuning::NODES_PER_COARSER_NODE, ties),
            guides => Index::guided(&own, guides, ties),
        });
        let order = index
            .as_ref()
            .map_or_else(|| (0..items.len() as u32).collect(), |it| it.order().to_vec());
        let radii = index
            .as_ref()
            .filter(|it| it.space().layout().is_none())
            .map_or_else(Vec::new, |it| radii(it.space(), it.shape()));
        let first = self.items.len();
        self.items.extend(order.iter().map(|&at| items[at as usize]));
        let (nodes, scan) = (first..self.items.len(), OnceLock::new());
        self.shelves.push(Shelf { nodes, index, screen: None, radii, scan });
        order
    }
}

fn radii(space: &Space<'_>, tree: TreeShape) -> Vec<f64> {
    let radius = |node: usize| {
        let positions = if node == 0 { 0..0 } else { tree.positions(node) };
        positions.clone().map(|at| space.distance(positions.start, at)).fold(0.0, f64::max)
    };
    (0..tree.leaves().end).map(radius).collect()
}

/// Whether two items of one set have the same allowed partners, at the same weights.
fn is_copy(weights: Weights<'_>, a: u32, b: u32) -> bool {
    let (a, b) = (a as usize, b as usize);
    let is_same = |space: &Space<'_>| match space
        .layout()
        .filter(|it| !matches!(it.warp, Warp::Monotone { .. }))
    {
        Some(layout) => layout.row(a) == layout.row(b),
        None => space.is_metric() && space.distance(a, b) == 0.0,
    };
    weights.indexable().is_some_and(is_same)
        && weights.conditions.rules.iter().all(|rule| rule.order(a, b).is_some_and(|it| it.is_eq()))
}
