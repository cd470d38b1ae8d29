//! The most pairs under one rule that keeps values near, by a sorted sweep (Glover, 1967).
//!
//! Each source's allowed sinks are a window of the sorted sinks, and the windows move up with the
//! sources. So each source does best to take the lowest sinks that are left.

use std::ops::Range;

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::assignment::flow::{Flow, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::problem::Rule;
use crate::space::Warp;

/// Flows, and a cover of the pairs that the rule allows.
pub(super) struct Swept {
    pub(super) flows: Vec<Flow>,
    pub(super) cover: [Vec<bool>; 2],
    pub(super) is_proved: bool,
}

/// It sweeps by the first caliper, or along a line under a maximum distance. The result is proved if
/// nothing else bans pairs; otherwise some of its flows may be banned.
pub(super) fn sweep(level: &Level<'_>) -> Option<Swept> {
    let (weights, rules) = (level.weights, &level.weights.conditions.rules);
    let line = weights.indexable().and_then(|it| it.layout());
    let line = line.filter(|it| it.dimension == 1 && !matches!(it.warp, Warp::Monotone { .. }));
    let mut most = rules.iter().find_map(|rule| match (rule, line) {
        (Rule::Caliper(it), _) => {
            Some(by(level, &|item| it.values[item], &|a, b| it.spans(it.values[a], it.values[b])))
        }
        (Rule::MaxDistance(limit), Some(line)) => {
            Some(by(level, &|item| line.row(item)[0], &|a, b| weights.between(a, b) <= *limit))
        }
        _ => None,
    })?;
    most.is_proved = rules.iter().filter(|it| !matches!(it, Rule::Groups(_))).count() == 1
        && weights.has_all_costs();
    Some(most)
}

fn by(
    level: &Level<'_>,
    value: &(dyn Fn(usize) -> f64 + Sync),
    is_near: &dyn Fn(usize, usize) -> bool,
) -> Swept {
    let (mut flows, mut spare) = (Vec::new(), level.spare(&[]));
    let mut cover = [vec![true; spare[SOURCES].len()], vec![false; spare[SINKS].len()]];
    for group in 0..level.scarce_sides.len() {
        level.weights.watch.checkpoint();
        let [sources, sinks] = level.parts.each_ref().map(|part| {
            let entry = |node: usize| {
                (OrderedFloat(value(part.items[node] as usize)), node, part.items[node] as usize)
            };
            let mut sorted: Vec<_> = part.strata[group].nodes.clone().map(entry).collect();
            sorted.par_sort_unstable();
            sorted
        });
        // For each source: its window, and the end of the sinks that it took.
        let mut taken: Vec<(Range<usize>, usize)> = Vec::with_capacity(sources.len());
        let (mut window, mut next) = (0..0, 0);
        for &(own, source, item) in &sources {
            while sinks.get(window.start).is_some_and(|it| it.0 < own && !is_near(item, it.2)) {
                window.start += 1;
            }
            (window.end, next) = (window.end.max(window.start), next.max(window.start));
            while sinks.get(window.end).is_some_and(|it| is_near(item, it.2)) {
                window.end += 1;
            }
            let mut end = 0;
            while next < window.end && spare[SOURCES][source] > 0 {
                let sink = sinks[next].1;
                let amount = spare[SOURCES][source].min(spare[SINKS][sink]);
                flows.push(Flow { ends: [source as u32, sink as u32], amount });
                (spare[SOURCES][source], spare[SINKS][sink]) =
                    (spare[SOURCES][source] - amount, spare[SINKS][sink] - amount);
                (end, next) = (next + 1, next + usize::from(spare[SINKS][sink] == 0));
            }
            taken.push((window.clone(), end));
        }
        // Alternating paths lead only downwards. `lowest` is the lowest sink that they have reached.
        let mut lowest = sinks.len();
        for (&(_, source, _), (window, end)) in sources.iter().zip(taken).rev() {
            if spare[SOURCES][source] > 0 || end > lowest {
                cover[SOURCES][source] = false;
                sinks[window.start..window.end.min(lowest)]
                    .iter()
                    .for_each(|it| cover[SINKS][it.1] = true);
                lowest = window.start;
            }
        }
    }
    Swept { flows, cover, is_proved: false }
}
