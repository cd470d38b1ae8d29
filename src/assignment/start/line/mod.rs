//! A start that is already optimal, for items on a line under a convex cost.
//!
//! Pairs then keep their order, and each further pair comes from an unpaired source and sink with
//! only paired items between them (Chapel and Tavenard, *One for All and All for One*, 2025). The
//! general search is at its slowest here, since nearly all pairs tie. Lower bounds take [another way](bounded).

mod bounded;
pub(super) mod staircase;
mod stops;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::iter::repeat_n;

use ordered_float::OrderedFloat;

use self::stops::{Stop, direction, reaches, stops};
use crate::assignment::flow::{Flow, Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::pricing::is_convex;
use crate::assignment::rounds::Start;
use crate::exact::{MAX_CEILING, Units};
use crate::space::{Layout, Warp};

/// It takes memory for each unit of mass, so beyond this many for each item it gives way.
const MOST_MASS_PER_ITEM: usize = 16;
/// It gives way, too, after measuring this many pairs for each unit of mass.
const MOST_PAIRS_PER_MASS: usize = 20_000;
/// In the finer units of the duals, a cost beyond any that could be tight.
const LARGEST_COST: f64 = 1e30;
/// More than that, and far from overflow.
const BANNED_COST: i128 = 1 << 100;

/// What it takes to pair, in order, all the stops back to the first at which the sides were as level.
#[derive(Clone, Copy, Default)]
struct StretchTotal {
    weight: f64,
    /// How many of its stretches have a pair that is too long.
    bans: u32,
}

pub(in crate::assignment) struct LineSolution {
    stops: Vec<Stop>,
    /// What the last pair added to the total.
    last_step: f64,
}

impl LineSolution {
    /// Makes up to `quota` pairs that add at most `forfeit` each, unless the level is of another kind.
    pub(in crate::assignment) fn solve(
        level: &Level<'_>,
        quota: usize,
        forfeit: f64,
    ) -> Option<Self> {
        let weights = level.weights;
        let layout =
            weights.indexable()?.layout().filter(|it| is_convex(it) && !level.is_once_only)?;
        let (axis, scale) = direction(layout)?;
        let nodes = stops(level, &|item| layout.row(item)[axis]);
        let mass_of = |it: &Stop| level.parts[it.side].masses[it.node as usize];
        let is_small =
            |mass: Mass| (mass <= MOST_MASS_PER_ITEM * weights.sides.len()).then_some(mass);
        if !weights.sides.is_plain() {
            let flows =
                bounded::flows(level, &nodes, &reaches(level, &nodes, scale)?, quota, forfeit)?;
            is_small(flows.iter().sum())?;
            let units = |(stop, flow): (&Stop, Mass)| {
                repeat_n(Stop { is_paired: true, ..*stop }, flow)
                    .chain((flow < mass_of(stop)).then_some(*stop))
            };
            return Some(Self {
                stops: nodes.iter().zip(flows).flat_map(units).collect(),
                last_step: 0.0,
            });
        }
        let mass = is_small(nodes.iter().map(mass_of).sum())?;
        let mut stops: Vec<Stop> =
            nodes.into_iter().flat_map(|it| repeat_n(it, mass_of(&it))).collect();
        let reaches = reaches(level, &stops, scale)?;
        if 2 * quota == mass && forfeit == f64::MAX {
            stops.iter_mut().for_each(|it| it.is_paired = true);
            return Some(Self { stops, last_step: 0.0 });
        }
        let tallies = tallies(level, &stops, &reaches, layout)?;
        let ties = weights.conditions.ties;
        // The scale comes in last, so that its rounding breaks no tie.
        let factor = if layout.dimension == 1 { 1.0 } else { layout.warp.apply(scale) };
        let step = |stops: &[Stop], left: usize, right: usize| {
            let (a, b) = (stops.get(left)?, stops.get(right)?);
            let is_possible = a.group == b.group
                && a.side != b.side
                && tallies[right + 1].bans == tallies[left].bans;
            let step = (tallies[right + 1].weight - tallies[left].weight)
                - (tallies[right].weight - tallies[left + 1].weight);
            let step = factor * step;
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
        paired(SOURCES).zip(paired(SINKS)).map(Into::into)
    }

    pub(in crate::assignment) fn flows(&self) -> Vec<Flow> {
        let pairs: Vec<[u32; 2]> = self.pairs().collect();
        pairs.chunk_by(|a, b| a == b).map(|run| Flow { ends: run[0], amount: run.len() }).collect()
    }

    /// The highest duals under which these pairs are tight. Only neighbouring pairs limit each other.
    pub(in crate::assignment) fn start(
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
        let in_units =
            |weight: f64| (units.count(weight) * f64::from(1 << FINER)).min(LARGEST_COST) as i128;
        let cost = |source: u32, sink: u32| {
            level.allowed_weight([source, sink]).map_or(BANNED_COST, in_units)
        };
        // A sink that keeps to its lower bound may be above its ceiling.
        let lower_bounds = &level.parts[SINKS].lower_bounds;
        let of_sink = |run: &[[u32; 2]]| {
            let is_held =
                lower_bounds.get(run[0][SINKS] as usize).is_some_and(|&it| run.len() <= it);
            repeat_n(if is_held { i128::from(MAX_CEILING) << FINER } else { 0 }, run.len())
        };
        let mut duals: Vec<i128> =
            pairs.chunk_by(|a, b| a[SINKS] == b[SINKS]).flat_map(of_sink).collect();
        let mut paired_sources = 0_usize;
        for stop in self.stops.iter().filter(|it| it.side == SOURCES) {
            for at in (paired_sources.saturating_sub(1)..pairs.len().min(paired_sources + 1))
                .filter(|_| !stop.is_paired)
            {
                duals[at] = duals[at]
                    .min(cost(stop.node, pairs[at][SINKS]) - (i128::from(ceiling) << FINER));
            }
            paired_sources += usize::from(stop.is_paired);
        }
        let forwards = (1..pairs.len()).map(|at| (at - 1, at));
        for (from, to) in forwards.clone().chain(forwards.rev().map(|(a, b)| (b, a))) {
            let [source, sink] = pairs[from];
            duals[to] = duals[to].min(
                duals[from] + cost(source, pairs[to][SINKS])
                    - in_units(level.weight([source, sink])),
            );
        }
        let mut of_sinks = vec![0; level.lens()[SINKS]];
        let floor = if level.weights.sides.is_plain() { -ceiling } else { -ceiling - MAX_CEILING };
        for (pair, dual) in pairs.iter().zip(duals) {
            of_sinks[pair[SINKS] as usize] = (dual >> FINER).max(floor.into()) as i64;
        }
        // So far the sources had the ceiling in every group.
        let [_, is_scarce] = level.scarce_nodes();
        of_sinks.iter_mut().zip(is_scarce).filter(|it| it.1).for_each(|it| *it.0 += ceiling);
        Start { duals: of_sinks, ceiling, seeds: None }
    }
}

/// The tally before each stop and after the last, unless that would take too long.
///
/// Between two such moments at which one side leads by as much lies a *stretch* that pairs off within
/// itself, with all its pairs pointing one way.
fn tallies(
    level: &Level<'_>,
    stops: &[Stop],
    reaches: &[u32],
    layout: &Layout,
) -> Option<Vec<StretchTotal>> {
    let of_side =
        |side: usize| (0..stops.len() as u32).filter(move |&at| stops[at as usize].side == side);
    let ranks = [SOURCES, SINKS].map(|side| of_side(side).collect::<Vec<_>>());
    let places = [SOURCES, SINKS]
        .map(|side| of_side(side).map(|at| stops[at as usize].place).collect::<Vec<_>>());
    let farthest = [SOURCES, SINKS]
        .map(|side| of_side(side).map(|at| reaches[at as usize]).collect::<Vec<_>>());
    let (mut tallies, mut budget) =
        (vec![StretchTotal::default()], MOST_PAIRS_PER_MASS * stops.len());
    let (mut passed, mut sum) = ([0, 0], 0.0);
    let mut last_moments = HashMap::from([(0, (passed, sum))]);
    for stop in stops {
        level.weights.watch.measuring(passed[SOURCES], passed[SINKS], false);
        passed[stop.side] += 1;
        sum += (stop.place - stops[0].place) * [1.0, -1.0][stop.side];
        let Some((then, sum_then)) =
            last_moments.insert(passed[SOURCES] as i64 - passed[SINKS] as i64, (passed, sum))
        else {
            tallies.push(StretchTotal::default());
            continue;
        };
        // Each pair of the stretch ends on the side of its last stop.
        let [early, late] = [1 - stop.side, stop.side].map(|side| (side, then[side]..passed[side]));
        let (reaches, ends) = (&farthest[early.0][early.1.clone()], &ranks[late.0][late.1.clone()]);
        // The reaches only grow, so one that passes a later pair's end answers for all pairs between.
        let mut at = 0;
        while at < ends.len() && ends[at] <= reaches[at] {
            at += ends[at..].partition_point(|&end| end <= reaches[at]);
            budget = budget.checked_sub(1)?;
        }
        let is_banned = at < ends.len();
        let weight = match layout.warp {
            _ if is_banned => 0.0,
            Warp::Straight => (sum - sum_then).abs(),
            _ => {
                budget = budget.checked_sub(ends.len())?;
                let pairs = places[early.0][early.1].iter().zip(&places[late.0][late.1]);
                pairs.map(|(a, b)| layout.warp.apply(b - a)).sum()
            }
        };
        let before = tallies[then[SOURCES] + then[SINKS]];
        tallies.push(StretchTotal {
            weight: before.weight + weight,
            bans: before.bans + u32::from(is_banned),
        });
    }
    Some(tallies)
}
