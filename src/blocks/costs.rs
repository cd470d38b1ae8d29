//! The items of one group, numbered from 0 so that near ones have near numbers, and what their pairs cost.

use rayon::prelude::*;

use super::check::within;
use super::neighbors::Neighbors;
use super::shape::{Design, Seating, usual_size, with_bench};
use crate::Space;
use crate::graph::by_regions;
use crate::problem::{Conditions, Rule, Source, stratify};
use crate::space::Layout;
use crate::space::Warp;
use crate::space::norm::Norm;

/// Up to this many items, all their weights are kept in a table.
const MOST_TABLED: usize = 512;
/// What counts against a seating, in penalties: a pair that must not meet, a pair that has met, and each
/// turn that an item has had already. Each further meeting adds a little, so that repeats are spread.
const BAN: f64 = 4096.0;
const REPEAT: f64 = 1.0;
const FURTHER_REPEAT: f64 = 0.125;
const TURN: f64 = 0.45;

pub(super) struct Costs<'a> {
    /// By number.
    pub(super) items: Vec<u32>,
    pub(super) neighbors: Neighbors,
    /// By number, if the weights are its distances.
    pub(super) space: Option<Space<'a>>,
    /// By item, and without the groups.
    pub(super) rules: Vec<Rule<'a>>,
    source: Source<'a>,
    table: Vec<f64>,
    /// More than any exchange of two items can save.
    pub(super) penalty: f64,
}

impl<'a> Costs<'a> {
    pub(super) fn of_groups(
        source: Source<'a>,
        conditions: &Conditions<'a>,
        design: Design,
    ) -> Vec<Self> {
        let mut order = match source {
            Source::Graph(graph) => by_regions(graph, conditions.ties),
            Source::Space(_) => (0..source.len() as u32).collect(),
            Source::Negated { .. } => conditions.ties.order(source.len()),
        };
        let group = |item: &u32| conditions.groups().map_or(0, |it| it[*item as usize]);
        order.sort_by_key(group);
        let strata = if let Source::Space(space) = source {
            stratify(space, conditions, &mut order)
        } else {
            Vec::new()
        };
        let mut numbers = vec![0; order.len()];
        let groups: Vec<&[u32]> = order.chunk_by(|a, b| group(a) == group(b)).collect();
        groups
            .iter()
            .flat_map(|it| (0..).zip(*it))
            .for_each(|(number, &item)| numbers[item as usize] = number);
        let of_group = |(at, items): (usize, &[u32])| {
            let mut costs = Self {
                items: items.into(),
                neighbors: Neighbors::default(),
                space: strata.get(at).map(|it| it.index.space().clone()),
                rules: conditions
                    .rules
                    .iter()
                    .filter(|it| !matches!(it, Rule::Groups(_)))
                    .cloned()
                    .collect(),
                source,
                table: Vec::new(),
                penalty: 0.0,
            };
            let (len, weight) = (items.len() as u32, |a, b| costs.weight(a, b));
            let (table, length) = (
                (0..len * u32::from(items.len() <= MOST_TABLED))
                    .flat_map(|a| {
                        (0..len).map(move |b| if a == b { f64::INFINITY } else { weight(a, b) })
                    })
                    .collect(),
                Neighbors::length(design, items.len()),
            );
            costs.table = table;
            costs.neighbors = match (source, strata.get(at)) {
                (Source::Graph(graph), _) => {
                    let heads = |a: u32| {
                        graph
                            .arcs(items[a as usize] as usize)
                            .iter()
                            .map(|it| it.to)
                            .filter(|it| group(it) == group(&items[0]))
                    };
                    Neighbors::of_lists(items.len(), usize::MAX, |a| {
                        heads(a)
                            .map(|it| numbers[it as usize])
                            .map(|b| (b, costs.weight(a, b)))
                            .collect()
                    })
                }
                (_, Some(stratum)) if costs.table.is_empty() => {
                    Neighbors::of_stratum(stratum, length, &|a, b| costs.weight(a, b))
                }
                _ => Neighbors::by_scan(items, length, source, &|a, b| costs.weight(a, b)),
            };
            costs.penalty = (design.size.min(items.len()) as f64 * 16.0 * costs.great_weight())
                .min(f64::MAX / BAN.powi(3));
            costs
        };
        groups.into_par_iter().enumerate().map(of_group).collect()
    }

    /// About the greatest magnitude of a weight, and above 0.
    fn great_weight(&self) -> f64 {
        let from_first = self.items[1..]
            .iter()
            .map(|&it| self.source.weight((self.items[0] as usize, it as usize)));
        let listed =
            (0..self.len() as u32).flat_map(|it| self.neighbors.allowed(it)).map(|it| it.1);
        let all = from_first.chain(listed).chain(self.table.iter().copied());
        all.map(f64::abs).filter(|&it| it.is_normal()).reduce(f64::max).unwrap_or(1.0)
    }

    pub(super) fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether every pair is allowed, as far as is known without trying them.
    pub(super) fn is_free(&self) -> bool {
        let is_listed = !matches!(
            self.source,
            Source::Space(_) | Source::Negated { max_distance: f64::INFINITY, .. }
        );
        (self.rules.is_empty() && !is_listed)
            || self.neighbors.pair_count() == Some(self.len() * (self.len() - 1) / 2)
    }

    /// Infinite if the pair is not allowed.
    #[inline(always)]
    pub(super) fn weight(&self, a: u32, b: u32) -> f64 {
        let (a, b) = (a as usize, b as usize);
        match &self.space {
            _ if !self.table.is_empty() => self.table[a * self.len() + b],
            Some(space) if self.rules.is_empty() => space.distance(a, b),
            _ => self.ruled_weight(a, b),
        }
    }

    fn ruled_weight(&self, a: usize, b: usize) -> f64 {
        let items = (self.items[a] as usize, self.items[b] as usize);
        let weight =
            self.space.as_ref().map_or_else(|| self.source.weight(items), |it| it.distance(a, b));
        if self.rules.iter().all(|it| it.allows(items.0, items.1, weight)) {
            weight
        } else {
            f64::INFINITY
        }
    }

    /// How many of these must not meet `item`, which is passed over if it is among them.
    pub(super) fn bans(&self, item: u32, others: &[u32]) -> usize {
        others.iter().filter(|&&it| it != item && self.weight(item, it) == f64::INFINITY).count()
    }

    pub(super) fn is_valid(&self, block: &[u32]) -> bool {
        within(block).all(|(a, b)| self.weight(a, b) < f64::INFINITY)
    }

    /// For each label of the rule that keeps the fewest apart, its members; the rarest first.
    pub(super) fn kinds(&self) -> Option<Vec<Vec<u32>>> {
        let of_rule = |rule: &Rule<'_>| {
            let Rule::Apart(labels) = rule else { return None };
            let (mut order, label) = ((0..self.len() as u32).collect::<Vec<_>>(), |it: &u32| {
                labels[self.items[*it as usize] as usize]
            });
            order.sort_by_key(label);
            let mut kinds: Vec<Vec<u32>> =
                order.chunk_by(|a, b| label(a) == label(b)).map(Vec::from).collect();
            kinds.sort_by_key(Vec::len);
            Some(kinds)
        };
        self.rules.iter().filter_map(of_rule).min_by_key(Vec::len)
    }
}

/// Who sits with whom in the other rounds, and how many turns each item has there.
pub(super) struct History {
    /// For each item and round, a number that only the members of its block share. Empty for one round.
    blocks: Vec<u32>,
    rounds: usize,
    pub(super) turns: Vec<u32>,
}

impl History {
    pub(super) fn new(len: usize, rounds: usize) -> Self {
        let rounds = if rounds > 1 { rounds } else { 0 };
        Self {
            blocks: (0..len as u32).flat_map(|it| std::iter::repeat_n(it, rounds)).collect(),
            rounds,
            turns: vec![0; len],
        }
    }

    /// Adds a round, or else takes it out again.
    pub(super) fn record(&mut self, round: usize, seating: &Seating, is_added: bool) {
        let usual = usual_size(seating);
        for (at, list) in with_bench(seating, self.turns.len()).iter().enumerate() {
            let (is_bench, change) = (at == seating.len(), if is_added { 1 } else { -1 });
            for &item in list {
                if self.rounds > 0 {
                    self.blocks[item as usize * self.rounds + round] =
                        if is_added && !is_bench { list[0] } else { item };
                }
                let turns = &mut self.turns[item as usize];
                *turns =
                    turns.wrapping_add_signed(change * i32::from(is_bench || list.len() > usual));
            }
        }
    }

    #[inline(always)]
    pub(super) fn meetings(&self, a: u32, b: u32) -> u32 {
        let of = |it: u32| &self.blocks[it as usize * self.rounds..][..self.rounds];
        of(a).iter().zip(of(b)).map(|(a, b)| u32::from(a == b)).sum()
    }
}

/// What the search makes least in one round: the weights, with penalties for all that comes before them.
#[derive(Clone, Copy)]
pub(super) struct Penalized<'a> {
    pub(super) costs: &'a Costs<'a>,
    pub(super) history: &'a History,
}

impl<'a> Penalized<'a> {
    /// Their coordinates, if each pair costs only what its Euclidean length gives.
    pub(super) fn plain_points(self) -> Option<&'a Layout> {
        let is_plain =
            self.history.rounds == 0 && self.costs.rules.is_empty() && self.costs.table.is_empty();
        let space = self.costs.space.as_ref().filter(|it| is_plain && !it.is_asked())?;
        space.layout().filter(|it| {
            matches!(
                (it.norm, &it.warp),
                (Norm::L2, Warp::Straight | Warp::Arc { .. } | Warp::Raised { .. })
            )
        })
    }

    #[inline(always)]
    pub(super) fn pair(self, a: u32, b: u32) -> f64 {
        match self.costs.weight(a, b) {
            f64::INFINITY => BAN * self.costs.penalty,
            weight if self.history.rounds == 0 => weight,
            weight => weight + self.costs.penalty * repeat_penalty(self.history.meetings(a, b)),
        }
    }

    /// Of a bye, or of a seat in a larger block.
    #[inline(always)]
    pub(super) fn turn(self, item: u32) -> f64 {
        self.costs.penalty * turn_penalty(self.history.turns[item as usize])
    }

    /// The penalties of a round, and its weight.
    pub(super) fn total(self, seating: &Seating) -> [f64; 2] {
        let (usual, lists) = (usual_size(seating), with_bench(seating, self.costs.len()));
        let with_turn = lists
            .iter()
            .enumerate()
            .filter(|(at, it)| *at == seating.len() || it.len() > usual)
            .flat_map(|it| it.1);
        let mut sums =
            [with_turn.map(|&it| turn_penalty(self.history.turns[it as usize])).sum(), 0.0];
        for (a, b) in seating.iter().flat_map(|it| within(it)) {
            match self.costs.weight(a, b) {
                f64::INFINITY => sums[0] += BAN,
                weight => {
                    sums = [sums[0] + repeat_penalty(self.history.meetings(a, b)), sums[1] + weight]
                }
            }
        }
        sums
    }
}

#[inline(always)]
pub(super) fn repeat_penalty(earlier: u32) -> f64 {
    if earlier == 0 { 0.0 } else { REPEAT + FURTHER_REPEAT * f64::from(earlier - 1) }
}

#[inline(always)]
pub(super) fn turn_penalty(earlier: u32) -> f64 {
    TURN * f64::from(earlier)
}
