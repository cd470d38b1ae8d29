//! The most pairs that the conditions allow, and a cover that proves it.
//!
//! By König's theorem the most pairs equal the least mass of a *cover*: nodes that between them
//! touch every allowed pair. With every pair free, the duals mark such a cover.

use super::level::Level;
use super::line::LineSolution;
use super::network::{ASKERS, Flow, HOLDERS};
use super::rounds::{Rounds, Start};
use super::tuning;
use crate::abandon::attempt;
use crate::exact::Units;
use crate::graph::NONE;

pub(super) struct Most {
    pub(super) flows: Vec<Flow>,
    /// Whether each node of each side is in the cover. A holder there is scarce: more askers want
    /// it and its like than can have them.
    pub(super) cover: [Vec<bool>; 2],
    /// False if the run was overdue first. The cover then holds, but may allow more pairs.
    pub(super) is_proved: bool,
}

impl Most {
    /// Adds to `flows`, which must be allowed, until there can be no more.
    pub(super) fn new(level: &Level<'_>, mut flows: Vec<Flow>) -> Self {
        if level.weights.is_complete() {
            level.fill(&mut flows);
            return Self { flows, cover: lighter_sides(level), is_proved: true };
        }
        let mut rounds = None;
        let cover = attempt(|| Self::search(rounds.insert(Self::start(level, flows.clone()))));
        let mut flows = rounds.map_or(flows, |it| it.0.network.flows());
        if let Some(cover) = cover {
            return Self { flows, cover, is_proved: true };
        }
        level.fill(&mut flows);
        let (possible, weights) = (pair_count(&flows), level.weights.unwatched());
        flows.retain(|flow| {
            let (a, b) = level.items(flow.ends);
            weights.allows(a, b, weights.between(a, b))
        });
        Self { is_proved: pair_count(&flows) == possible, flows, cover: lighter_sides(level) }
    }

    /// Rounds in which every pair is free, and whether their duals are those of a line.
    fn start<'l>(level: &'l Level<'l>, flows: Vec<Flow>) -> (Rounds<'l>, bool) {
        let line = LineSolution::solve(level, usize::MAX / 2, f64::MAX);
        let start = match &line {
            Some(line) => line.start(level, Units::FREE, 1, false),
            None => Start {
                holders: vec![(0, NONE); level.parts[HOLDERS].items.len()],
                seeds: flows,
                ceiling: 1,
            },
        };
        let flows = start.seeds.clone();
        let mut rounds = Rounds::new(level, Units::FREE, 0, tuning::COUNTING_BREADTH, start);
        rounds.adopt(flows);
        (rounds, line.is_some())
    }

    /// Returns the cover.
    fn search((rounds, is_line): &mut (Rounds<'_>, bool)) -> [Vec<bool>; 2] {
        let zeros = vec![0; rounds.level.parts[HOLDERS].items.len()];
        let watch = rounds.level.weights.watch;
        let gives_up = &|| watch.check().is_err();
        // A search that fails marks its tree. New candidates may lead out of it, and wipe all marks.
        for round in 0.. {
            if round > 0 || !*is_line {
                rounds.restart_from(&zeros);
                rounds.add_any_paths();
            }
            rounds.settle(usize::MAX, gives_up);
            if rounds.find_offers(gives_up).is_none_or(|undercut| undercut.is_empty()) {
                break;
            }
        }
        [ASKERS, HOLDERS].map(|side| {
            rounds.network.nodes[side]
                .iter()
                .map(|it| it.dual < rounds.network.ceilings[side])
                .collect()
        })
    }

    pub(super) fn count(&self) -> usize {
        pair_count(&self.flows)
    }

    /// The most pairs that the cover allows.
    pub(super) fn cover_mass(&self, level: &Level<'_>) -> usize {
        let capacity = |&item: &u32| level.weights.sides.capacity(item as usize);
        self.covering_items(level).iter().map(capacity).sum()
    }

    /// The items of the cover, on the finest level.
    pub(super) fn covering_items(&self, level: &Level<'_>) -> Vec<u32> {
        let of_side = |side: usize| {
            (0..self.cover[side].len())
                .filter(move |&it| self.cover[side][it])
                .flat_map(move |it| level.parts[side].members_of(it))
        };
        of_side(ASKERS).chain(of_side(HOLDERS)).copied().collect()
    }
}

fn pair_count(flows: &[Flow]) -> usize {
    flows.iter().map(|it| it.amount as usize).sum()
}

/// In each group, the side with less mass.
pub(super) fn lighter_sides(level: &Level<'_>) -> [Vec<bool>; 2] {
    let mut cover = [Vec::new(), Vec::new()];
    for group in 0..level.parts[ASKERS].shelves.len() {
        let nodes = [ASKERS, HOLDERS].map(|side| level.parts[side].shelves[group].nodes.clone());
        let [asked, held] = [ASKERS, HOLDERS].map(|side| {
            level.masses()[side][nodes[side].clone()].iter().map(|&it| u64::from(it)).sum::<u64>()
        });
        cover[ASKERS].resize(nodes[ASKERS].end, asked <= held);
        cover[HOLDERS].resize(nodes[HOLDERS].end, asked > held);
    }
    cover
}
