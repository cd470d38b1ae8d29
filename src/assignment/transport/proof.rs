//! The duals as a bound, and as a proof that knows the two sets but nothing of sources or sinks.

use super::network::Network;
use super::potentials::POTENTIAL_LIMIT;
use crate::assignment::bounds::Bounds;
use crate::assignment::flow::{Mass, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::assignment::pricing::{Pricer, Query};
use crate::assignment::weights::Weights;
use crate::exact::Units;

/// Duals under which no allowed pair has a negative reduced cost.
pub(super) struct Proof {
    pub(super) units: Units,
    /// By item, for the shifted costs. Those of an item without mass mean nothing.
    pub(super) duals: Vec<i64>,
    /// On the total, with the costs of unused mass.
    pub(super) bound: f64,
}

impl Network<'_> {
    /// From the `duals` of each side, which no pair undercuts by more than `slack`, for so much `moved` mass.
    pub(super) fn proof(&self, duals: [Vec<i64>; 2], slack: i64, moved: Mass) -> Proof {
        let (level, sides, masses) = (self.level, self.level.weights.sides, self.masses());
        // What a unit of each side is worth if it stays.
        let thresholds = [SOURCES, SINKS].map(|side| match self.hubs[side] {
            Some(hub) => self.potentials[hub as usize] * [1, -1][side],
            None => duals[side].iter().copied().max().unwrap_or(0),
        });
        let most_moved = if sides.has_unused_costs() { masses[0].min(masses[1]) } else { moved };
        let (mut by_item, mut sum) =
            (vec![0; sides.len()], -i128::from(slack) * most_moved as i128);
        // An item whose group lacks the other set is in no level, and keeps all its mass.
        let mut is_absent = vec![true; sides.len()];
        level.parts.iter().for_each(|part| {
            (0..part.items.len())
                .flat_map(|it| part.members_of(it))
                .for_each(|&it| is_absent[it as usize] = false)
        });
        for item in (0..sides.len()).filter(|&it| is_absent[it]) {
            let cost = self.units.cost(sides.unused_cost(item));
            sum += i128::from(cost) * sides.capacity(item) as i128;
            by_item[item] = cost - self.units.half_shift + thresholds[sides.set_of(item)];
        }
        for (side, part) in level.parts.iter().enumerate() {
            let threshold = thresholds[side];
            sum += i128::from(threshold) * moved as i128
                + i128::from(self.units.half_shift) * masses[side] as i128;
            for (node, dual) in duals[side].iter().enumerate() {
                let net = (dual - threshold).min(self.unused_cost(side, node));
                sum += i128::from(net) * part.masses[node] as i128;
                // Groups may differ in which set gives the sources, so the thresholds go to the sets.
                let set = sides.set_of(part.items[node] as usize);
                let dual = net + thresholds[set] - if set == 0 { slack } else { 0 };
                part.members_of(node).iter().for_each(|&item| by_item[item as usize] = dual);
            }
        }
        Proof { units: self.units, duals: by_item, bound: self.units.weight(sum as f64) }
    }
}

impl Proof {
    /// Gives each item without mass the highest dual that the others allow it.
    pub(super) fn extend_to_massless(&mut self, weights: Weights<'_>) {
        let mut is_known: Vec<bool> =
            (0..self.duals.len()).map(|it| weights.sides.capacity(it) > 0).collect();
        if !is_known.contains(&false) {
            return;
        }
        let ones = Bounds { upper: vec![1; is_known.len()], ..Bounds::default() };
        let sides = weights.sides.bounded(&ones);
        let level = Level::finest(weights.of_sides(&sides));
        for side in [SOURCES, SINKS] {
            let members = |side: usize, node: usize| {
                level.parts[side].members_of(node).iter().map(|&it| it as usize)
            };
            let greatest = |node| {
                members(1 - side, node).filter(|&it| is_known[it]).map(|it| self.duals[it]).max()
            };
            let others: Vec<i64> = (0..level.lens()[1 - side])
                .map(|it| greatest(it).unwrap_or(-2 * POTENTIAL_LIMIT))
                .collect();
            let lacking =
                (0..level.lens()[side]).filter(|&node| members(side, node).any(|it| !is_known[it]));
            let queries: Vec<Query> = lacking
                .map(|node| Query { node: node as u32, count: 1, below: POTENTIAL_LIMIT })
                .collect();
            let found =
                Pricer::new(&level, side, &others, self.units, 0).best_arcs(&others, &queries);
            for (query, arcs) in queries.iter().zip(found) {
                for item in members(side, query.node as usize) {
                    if !std::mem::replace(&mut is_known[item], true) {
                        self.duals[item] = arcs.first().map_or(0, |it| it.net_cost(&others));
                    }
                }
            }
        }
    }
}
