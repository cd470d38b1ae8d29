//! How much flow each node on a line should have, where nodes have lower bounds and the cost is the distance.
//!
//! The total is the sum over the gaps between neighbours of their length times the net flow across
//! them. A sweep keeps the least total so far as a convex function of that net flow, by its breakpoints
//! on either side of the minimum (the *slope trick*). A gap adds a breakpoint at 0, and a node moves
//! the two sides by its two bounds. A second sweep goes back, and reads off the flows.
//!
//! Where the flows of one side are set, a caliper is a bound on the net flow, and so is kept too.

use std::collections::BinaryHeap;

use ordered_float::OrderedFloat;

use super::stops::Stop;
use crate::assignment::flow::{Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::space::Warp;

/// Beyond any net flow, and far from overflow.
const FAR: i64 = i64::MAX / 4;

/// The flow of each stop, which is a whole node. The `quota` and `forfeit` must ask for the greatest
/// flow, or else for the cheapest within the bounds.
pub(super) fn flows(
    level: &Level<'_>,
    stops: &[Stop],
    reaches: &[u32],
    quota: usize,
    forfeit: f64,
) -> Option<Vec<Mass>> {
    let (sides, is_greatest) = (level.weights.sides, forfeit == f64::MAX);
    let is_free = (0..sides.len()).all(|item| sides.unused_cost(item) == 0.0);
    (is_free && matches!(level.weights.indexable()?.layout()?.warp, Warp::Straight))
        .then_some(())?;
    let bounds = |stop: &Stop| {
        let (part, node) = (&level.parts[stop.side], stop.node as usize);
        let is_full = is_greatest && level.scarce_sides[stop.group] == stop.side;
        let lower = if is_full {
            part.masses[node]
        } else {
            part.lower_bounds.get(node).map_or(0, |&it| it)
        };
        [lower as i64, part.masses[node] as i64]
    };
    let mut flows = Vec::with_capacity(stops.len());
    for group in stops.chunk_by(|a, b| a.group == b.group) {
        let reach =
            |at: usize| (reaches[flows.len() + at] as usize - flows.len()).min(group.len() - 1);
        let own = sweep(group, &group.iter().map(bounds).collect::<Vec<_>>(), &reach)?;
        flows.extend(own);
    }
    let count = flows.iter().sum::<Mass>() / 2;
    (count == quota || (count < quota && !is_greatest)).then_some(flows)
}

/// One group, whose stops have these bounds. `reach` gives the last stop that each can pair with.
fn sweep(stops: &[Stop], bounds: &[[i64; 2]], reach: &dyn Fn(usize) -> usize) -> Option<Vec<Mass>> {
    let is_set = |side: usize| {
        stops.iter().zip(bounds).all(|(it, [low, high])| it.side != side || low == high)
    };
    // Its flow counts as negative.
    let set_side = [SINKS, SOURCES].into_iter().find(|&side| is_set(side));
    let is_negative = |at: usize| stops[at].side == set_side.unwrap_or(SINKS);
    let steps =
        |at: usize| if is_negative(at) { [-bounds[at][1], -bounds[at][0]] } else { bounds[at] };

    // The least and the greatest net flow after each stop.
    let mut limits = vec![[-FAR, FAR]; stops.len()];
    if set_side.is_some() {
        let sums = (0..stops.len()).scan(0, |sum, at| {
            *sum += if is_negative(at) { bounds[at][0] } else { 0 };
            Some(*sum)
        });
        let sums: Vec<i64> = sums.collect();
        for (at, last) in (0..stops.len()).map(|at| (at, reach(at))) {
            match is_negative(at) {
                true => limits[last][0] = sums[at] - sums[last],
                false => limits[at][1] = sums[last] - sums[at],
            }
        }
    }
    let (mut total, mut minima) = (Convex::default(), Vec::with_capacity(stops.len()));
    total.confine([0, 0]);
    for at in 0..stops.len() {
        crate::abandon::step();
        minima.push(total.minimum());
        total.widen(steps(at));
        total.confine(limits[at]);
        total.add_distance(stops.get(at + 1).map_or(0.0, |next| next.place - stops[at].place));
    }
    let (mut flows, mut net) = (vec![0; stops.len()], 0);
    for (at, [low, high]) in minima.into_iter().enumerate().rev() {
        // Of equally good flows, the node takes the least.
        let ([least, most], best) = (steps(at), if is_negative(at) { low } else { high });
        let before = best.clamp(net - most, net - least);
        (flows[at], net) = ((net - before).unsigned_abs() as Mass, before);
    }
    (net == 0).then_some(flows)
}

/// A convex, piecewise linear function of a whole number.
#[derive(Default)]
struct Convex {
    /// Its breakpoints below the minimum, and with their signs turned those above it. Each has the
    /// change of slope there. The greatest is the nearest.
    sides: [BinaryHeap<(i64, OrderedFloat<f64>)>; 2],
    /// What is to be added to all the places in each heap.
    shifts: [i64; 2],
}

impl Convex {
    fn nearest(&self, side: usize) -> i64 {
        self.sides[side].peek().map_or(-FAR, |it| it.0 + self.shifts[side])
    }

    /// The first and the last place at which it is least.
    fn minimum(&self) -> [i64; 2] {
        [self.nearest(0), -self.nearest(1)]
    }

    /// Lets the number move by any step from `low` to `high`, for free.
    fn widen(&mut self, [low, high]: [i64; 2]) {
        self.shifts = [self.shifts[0] + low, self.shifts[1] - high];
    }

    /// Makes it infinite outside these two.
    fn confine(&mut self, [low, high]: [i64; 2]) {
        for (side, place) in [(0, low), (1, -high)].into_iter().filter(|it| it.1 > -FAR) {
            self.add_hinge(side, place, f64::INFINITY);
        }
    }

    /// Adds this many times the number's magnitude.
    fn add_distance(&mut self, slope: f64) {
        (0..2).for_each(|side| self.add_hinge(side, 0, slope));
    }

    /// Adds a term that is 0 at `place`, as this side counts places, and rises outwards from there.
    fn add_hinge(&mut self, side: usize, place: i64, slope: f64) {
        let (other, mut moved) = (1 - side, 0.0);
        let mut left = slope;
        while left > 0.0 && self.nearest(other) > -place {
            let Some((at, change)) = self.sides[other].pop() else { break };
            let taken = change.0.min(left);
            self.push(side, -(at + self.shifts[other]), taken);
            self.push(
                other,
                at + self.shifts[other],
                if taken < change.0 { change.0 - taken } else { 0.0 },
            );
            (moved, left) = (moved + taken, if taken < left { left - taken } else { 0.0 });
        }
        self.push(side, place, left);
        self.push(other, -place, moved);
    }

    fn push(&mut self, side: usize, place: i64, change: f64) {
        let at = place - self.shifts[side];
        if let Some(mut nearest) = self.sides[side].peek_mut().filter(|it| it.0 == at) {
            nearest.1 += change;
            return;
        }
        self.sides[side].extend((change > 0.0).then_some((at, OrderedFloat(change))));
    }
}
