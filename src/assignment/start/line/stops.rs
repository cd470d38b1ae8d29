//! Nodes in their order along a line, and how far each can reach.

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::assignment::level::Level;
use crate::problem::Rule;
use crate::space::{Layout, Warp};

/// Points that are off a line by this share of its length count as on it. The searches mend the rest.
const MOST_OFFSET: f64 = 1e-9;
/// How many points are tried first.
const FIRST_POINTS: usize = 16;

/// A node, or one unit of its mass.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub(super) group: usize,
    pub(super) place: f64,
    pub(super) side: usize,
    pub(super) node: u32,
    pub(super) is_paired: bool,
}

/// If all points lie on one line: a coordinate that varies along it, and the length of a step of 1 in that.
pub(super) fn direction(layout: &Layout) -> Option<(usize, f64)> {
    if layout.dimension == 1 {
        return Some((0, 1.0));
    }
    // Most sets fail among their first few points.
    let fit = |len: usize| {
        let far = (0..len).max_by_key(|&it| OrderedFloat(layout.length(0, it)))?;
        let (origin, end, length) = (layout.row(0), layout.row(far), layout.length(0, far));
        let axis =
            (0..layout.dimension).max_by_key(|&it| OrderedFloat((end[it] - origin[it]).abs()))?;
        let is_on_line = |item: usize| {
            let point = layout.row(item);
            let share = (point[axis] - origin[axis]) / (end[axis] - origin[axis]);
            let offset = |at: usize| point[at] - origin[at] - share * (end[at] - origin[at]);
            length == 0.0
                || (0..layout.dimension).all(|at| offset(at).abs() <= MOST_OFFSET * length)
        };
        (0..len).all(is_on_line).then(|| (axis, length / (end[axis] - origin[axis]).abs()))
    };
    let is_flat = matches!(layout.warp, Warp::Straight | Warp::Raised { .. });
    fit(layout.len().min(FIRST_POINTS))
        .filter(|_| is_flat)
        .and_then(|_| fit(layout.len()))
        .filter(|it| it.1.is_finite())
}

/// For each stop, the last that the rules let it pair with, if all they do is keep pairs short.
pub(super) fn reaches(level: &Level<'_>, stops: &[Stop], scale: f64) -> Option<Vec<u32>> {
    let item = |stop: &Stop| level.parts[stop.side].items[stop.node as usize] as usize;
    let (weights, mut reaches) = (level.weights, vec![u32::MAX; stops.len()]);
    let layout = weights.indexable()?.layout()?;
    for rule in &weights.conditions.rules {
        match rule {
            // So few pairs are forbidden that the searches soon repair them.
            Rule::Groups(_) | Rule::Forbidden(_) => continue,
            Rule::MaxDistance(_) => {}
            Rule::Caliper(caliper) => {
                let is_monotone = |sign: f64| {
                    stops.is_sorted_by_key(|it| (it.group, sign * caliper.values[item(it)]))
                };
                (is_monotone(1.0) || is_monotone(-1.0)).then_some(())?;
            }
            Rule::MinDistance(_)
            | Rule::Apart(_)
            | Rule::Separation(_)
            | Rule::Concurrent(_)
            | Rule::Filter(_) => return None,
        }
        let mut last = 0;
        for (at, (stop, reach)) in stops.iter().zip(&mut reaches).enumerate() {
            let is_allowed = |other: &Stop| {
                let distance = layout.warp.apply(scale * (other.place - stop.place));
                other.group == stop.group && rule.allows(item(stop), item(other), distance)
            };
            last = last.max(at);
            while stops.get(last + 1).is_some_and(is_allowed) {
                last += 1;
            }
            *reach = (*reach).min(last as u32);
        }
    }
    Some(reaches)
}

/// One for each node: group by group, in order along the line.
pub(super) fn stops(level: &Level<'_>, place: &dyn Fn(usize) -> f64) -> Vec<Stop> {
    let mut stops = Vec::new();
    for (side, part) in level.parts.iter().enumerate() {
        for (group, node) in part
            .strata
            .iter()
            .enumerate()
            .flat_map(|(group, stratum)| stratum.nodes.clone().map(move |it| (group, it)))
        {
            let stop = Stop {
                group,
                place: place(part.items[node] as usize),
                side,
                node: node as u32,
                is_paired: false,
            };
            stops.push(stop);
        }
    }
    stops.par_sort_by_key(|it| (it.group, OrderedFloat(it.place)));
    stops
}
