//! A start that is already optimal, for items on a line under a convex cost.
//!
//! Pairs then keep their order, and each further pair comes from an unpaired asker and holder with
//! only paired items between them (Chapel and Tavenard, *One for All and All for One*, 2025). The
//! general search is at its slowest here, since nearly all pairs tie.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use ordered_float::OrderedFloat;

use super::level::Level;
use super::network::{ASKERS, Flow, HOLDERS};
use super::rounds::Start;
use super::slope;
use super::tuning;
use super::weights::Weights;
use crate::exact::Units;
use crate::graph::NONE;
use crate::problem::Rule;
use crate::space::{Layout, Warp};

/// In the finer units of the duals, a cost beyond any that could be tight.
const LARGEST_COST: f64 = 1e30;
/// More than that, and far from overflow.
const BANNED_COST: i128 = 1 << 100;

/// One unit of a node's mass.
#[derive(Clone, Copy)]
struct Stop {
    group: usize,
    place: f64,
    side: usize,
    node: u32,
    is_paired: bool,
}

/// What it takes to pair, in order, all the stops back to the first at which the sides were as level.
#[derive(Clone, Copy, Default)]
struct StretchTotal {
    weight: f64,
    /// How many of its stretches have a pair that is too long.
    bans: u32,
}

pub(super) struct LineSolution {
    stops: Vec<Stop>,
    /// What the last pair added to the total.
    last_step: f64,
}

impl LineSolution {
    /// Makes up to `quota` pairs that add at most `forfeit` each, unless the level is of another kind.
    pub(super) fn solve(level: &Level<'_>, quota: usize, forfeit: f64) -> Option<Self> {
        let weights = level.weights;
        let layout =
            weights.indexable()?.layout().filter(|it| it.dimension == 1 && slope::applies(it))?;
        let mass: usize = level.masses().into_iter().flatten().map(|&it| it as usize).sum();
        let is_plain = weights
            .conditions
            .rules
            .iter()
            .all(|it| matches!(it, Rule::Groups(_) | Rule::MaxDistance(_)));
        let mut stops = (is_plain && mass <= tuning::MOST_LINE_MASS_PER_ITEM * weights.sides.len())
            .then(|| stops(level, layout))?;
        if 2 * quota == mass && forfeit == f64::MAX {
            stops.iter_mut().for_each(|it| it.is_paired = true);
            return Some(Self { stops, last_step: 0.0 });
        }
        let tallies = tallies(&stops, layout, weights)?;
        let ties = weights.conditions.ties;
        let step = |stops: &[Stop], left: usize, right: usize| {
            let (a, b) = (stops.get(left)?, stops.get(right)?);
            let is_possible = a.group == b.group
                && a.side != b.side
                && tallies[right + 1].bans == tallies[left].bans;
            let step = (tallies[right + 1].weight - tallies[left].weight)
                - (tallies[right].weight - tallies[left + 1].weight);
            (is_possible && step <= forfeit).then_some(Reverse((
                OrderedFloat(step),
                ties.draw(left),
                left,
                right,
            )))
        };
        let mut steps: BinaryHeap<_> =
            (1..stops.len()).filter_map(|at| step(&stops, at - 1, at)).collect();
        // The unpaired stops before and after each.
        let mut neighbors: Vec<[usize; 2]> =
            (0..stops.len()).map(|at| [at.wrapping_sub(1), at + 1]).collect();
        let (mut count, mut last_step) = (0, 0.0);
        while let Some(Reverse((added, _, left, right))) = steps.pop().filter(|_| count < quota) {
            if !stops[left].is_paired && !stops[right].is_paired {
                (stops[left].is_paired, stops[right].is_paired, count, last_step) =
                    (true, true, count + 1, added.0);
                let (before, after) = (neighbors[left][0], neighbors[right][1]);
                neighbors.get_mut(before).into_iter().for_each(|it| it[1] = after);
                neighbors.get_mut(after).into_iter().for_each(|it| it[0] = before);
                steps.extend(step(&stops, before, after));
            }
        }
        Some(Self { stops, last_step })
    }

    fn pairs(&self) -> impl Iterator<Item = [u32; 2]> {
        let paired = |side: usize| {
            self.stops.iter().filter(move |it| it.is_paired && it.side == side).map(|it| it.node)
        };
        paired(ASKERS).zip(paired(HOLDERS)).map(Into::into)
    }

    pub(super) fn flows(&self) -> Vec<Flow> {
        let pairs: Vec<[u32; 2]> = self.pairs().collect();
        pairs
            .chunk_by(|a, b| a == b)
            .map(|run| Flow { ends: run[0], amount: run.len() as u32 })
            .collect()
    }

    /// The highest duals under which these pairs are tight. Only neighbouring pairs limit each other.
    pub(super) fn start(
        &self,
        level: &Level<'_>,
        units: Units,
        highest: i64,
        is_limited: bool,
    ) -> Start {
        /// Rounding would add up along the line, so the sums are in units this many bits finer.
        const FINER: u32 = 24;
        let ceiling = if is_limited { units.cost(self.last_step).min(highest) } else { highest };
        let pairs: Vec<[u32; 2]> = self.pairs().collect();
        let cost = |asker: u32, holder: u32| {
            let ((a, b), weight) = (level.items([asker, holder]), level.weight([asker, holder]));
            if level.weights.allows(a, b, weight) {
                (units.count(weight) * f64::from(1 << FINER)).min(LARGEST_COST) as i128
            } else {
                BANNED_COST
            }
        };
        let (mut duals, mut paired_askers) = (vec![0; pairs.len()], 0_usize);
        for stop in self.stops.iter().filter(|it| it.side == ASKERS) {
            for at in (paired_askers.saturating_sub(1)..pairs.len().min(paired_askers + 1))
                .filter(|_| !stop.is_paired)
            {
                duals[at] = duals[at]
                    .min(cost(stop.node, pairs[at][HOLDERS]) - (i128::from(ceiling) << FINER));
            }
            paired_askers += usize::from(stop.is_paired);
        }
        let forwards = (1..pairs.len()).map(|at| (at - 1, at));
        for (from, to) in forwards.clone().chain(forwards.rev().map(|(a, b)| (b, a))) {
            let [asker, holder] = pairs[from];
            duals[to] =
                duals[to].min(duals[from] + cost(asker, pairs[to][HOLDERS]) - cost(asker, holder));
        }
        let mut holders = vec![(0, NONE); level.parts[HOLDERS].items.len()];
        for (&[asker, holder], dual) in pairs.iter().zip(duals) {
            holders[holder as usize] = (
                (dual >> FINER).max((-ceiling).into()) as i64,
                level.parts[ASKERS].items[asker as usize],
            );
        }
        Start { holders, seeds: self.flows(), ceiling }
    }
}

/// Group by group, in order along the line.
fn stops(level: &Level<'_>, layout: &Layout) -> Vec<Stop> {
    let mut stops = Vec::new();
    for (side, part) in level.parts.iter().enumerate() {
        for (group, node) in part
            .shelves
            .iter()
            .enumerate()
            .flat_map(|(group, shelf)| shelf.nodes.clone().map(move |it| (group, it)))
        {
            let stop = Stop {
                group,
                place: layout.point(part.items[node] as usize)[0],
                side,
                node: node as u32,
                is_paired: false,
            };
            stops.extend(std::iter::repeat_n(stop, part.masses[node] as usize));
        }
    }
    stops.sort_by_key(|it| (it.group, OrderedFloat(it.place)));
    stops
}

/// The tally before each stop and after the last, unless that would take too long.
///
/// Between two such moments at which one side leads by as much lies a *stretch* that pairs off within
/// itself, with all its pairs pointing one way.
fn tallies(stops: &[Stop], layout: &Layout, weights: Weights<'_>) -> Option<Vec<StretchTotal>> {
    let places = [ASKERS, HOLDERS].map(|side| {
        stops.iter().filter(|it| it.side == side).map(|it| it.place).collect::<Vec<_>>()
    });
    let (mut tallies, mut budget) =
        (vec![StretchTotal::default()], tuning::MOST_LINE_PAIRS_PER_MASS * stops.len());
    let (mut passed, mut sum) = ([0, 0], 0.0);
    let mut last_moments = HashMap::from([(0, (passed, sum))]);
    let reach = weights.conditions.max_distance().map(|it| layout.warp.longest_within(it));
    for stop in stops {
        weights.watch.measuring(passed[ASKERS], passed[HOLDERS], false);
        passed[stop.side] += 1;
        sum += (stop.place - stops[0].place) * [1.0, -1.0][stop.side];
        let Some((then, sum_then)) =
            last_moments.insert(passed[ASKERS] as i64 - passed[HOLDERS] as i64, (passed, sum))
        else {
            tallies.push(StretchTotal::default());
            continue;
        };
        let [askers, holders] =
            [ASKERS, HOLDERS].map(|side| &places[side][then[side]..passed[side]]);
        let lengths = askers.iter().zip(holders).map(|(a, b)| (a - b).abs());
        let too_long = reach.and_then(|reach| lengths.clone().position(|it| it > reach));
        let is_straight = matches!(layout.warp, Warp::Straight);
        budget = budget.checked_sub(too_long.unwrap_or(if is_straight && reach.is_none() {
            0
        } else {
            askers.len()
        }))?;
        let weight = match too_long {
            Some(_) => 0.0,
            None if is_straight => (sum - sum_then).abs(),
            None => lengths.map(|it| layout.warp.apply(it)).sum(),
        };
        let before = tallies[then[ASKERS] + then[HOLDERS]];
        tallies.push(StretchTotal {
            weight: before.weight + weight,
            bans: before.bans + u32::from(too_long.is_some()),
        });
    }
    Some(tallies)
}
