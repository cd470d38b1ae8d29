//! The duals as a proof, which knows the two sets but nothing of groups, sources or sinks.

use std::ops::Range;

use super::state::Rounds;
use crate::assignment::certificate::Duals;
use crate::assignment::flow::{SINKS, SOURCES};

impl Rounds<'_> {
    fn set_of(&self, side: usize, node: usize) -> usize {
        self.level.weights.sides.set_of(self.level.parts[side].items[node] as usize)
    }

    /// For each group, what is added to the duals of the first set and taken from those of the second;
    /// and for each set, the ceiling that then holds in all groups. No pair within a group notices.
    ///
    /// Where groups differ in which set is scarce, the first set gets the ceiling in all. That also pays
    /// for any pair between the two parts of a [split](crate::assignment::most::Most::finer_groups) group.
    fn shifts(&self) -> (Vec<i64>, [i64; 2]) {
        let (level, duals) = (self.level, &self.network.duals);
        let nodes = |side: usize, group: usize| level.parts[side].strata[group].nodes.clone();
        // For each group that has nodes: its scarce set, and how far its other side is above 0.
        let survey = |(group, &scarce): (usize, &usize)| {
            let of_side = |side: usize| {
                Some(self.set_of(side, nodes(side, group).next()?) ^ usize::from(side != scarce))
            };
            let greatest = duals[1 - scarce][nodes(1 - scarce, group)].iter().copied().max();
            Some((
                of_side(SOURCES).or(of_side(SINKS))?,
                greatest.filter(|_| self.is_balanced(group)).unwrap_or(0),
            ))
        };
        let groups: Vec<Option<(usize, i64)>> =
            level.scarce_sides.iter().enumerate().map(survey).collect();
        let is_all = |set: usize| groups.iter().flatten().all(|it| it.0 == set);
        let (moved, ceilings) = match self.ceiling {
            ceiling if is_all(0) => (0, [ceiling, 0]),
            ceiling if is_all(1) => (0, [0, ceiling]),
            // Every scarce side is full, so any ceiling above the duals will do.
            _ if self.settings.is_greatest && !level.is_once_only => {
                let excess = groups.iter().flatten().map(|it| it.1).fold(0, i64::max);
                let moved = 2 * duals.iter().flatten().copied().fold(0, i64::max) + excess;
                (moved, [moved, 0])
            }
            ceiling => (ceiling, [ceiling, 0]),
        };
        let shift = |group: &Option<(usize, i64)>| {
            group.map_or(0, |(set, excess)| [excess, moved - excess][set])
        };
        (groups.iter().map(shift).collect(), ceilings)
    }

    /// Each stratum as its side, its nodes, its set and what is added to its duals.
    fn strata<'s>(
        &'s self,
        shifts: &'s [i64],
    ) -> impl Iterator<Item = (usize, Range<usize>, usize, i64)> + 's {
        [SOURCES, SINKS].into_iter().flat_map(move |side| {
            let strata = self.level.parts[side].strata.iter().zip(shifts);
            strata.filter(|it| !it.0.nodes.is_empty()).map(move |(stratum, &shift)| {
                let set = self.set_of(side, stratum.nodes.start);
                (side, stratum.nodes.clone(), set, [shift, -shift][set])
            })
        })
    }

    /// The duals of the finest level, right after a pricing.
    pub(in crate::assignment) fn duals_by_item(&self) -> Duals {
        let (units, mut values) = (self.settings.units, vec![0; self.level.weights.sides.len()]);
        let offsets = [2 * units.half_shift - 2 * self.settings.tolerance, 0];
        for (side, nodes, set, shift) in self.strata(&self.shifts().0) {
            for node in nodes {
                let dual = self.network.duals[side][node] + shift + offsets[set];
                self.level.parts[side]
                    .members_of(node)
                    .iter()
                    .for_each(|&item| values[item as usize] = dual);
            }
        }
        let saturated =
            self.network.links.iter().filter(|it| self.level.is_once_only && it.amount > 0);
        let mut exempt: Vec<_> = saturated
            .map(|it| self.level.items(it.ends))
            .map(|(a, b)| (a.min(b), a.max(b)))
            .collect();
        exempt.sort_unstable();
        Duals { exponent: units.exponent.unwrap_or(0), values, exempt }
    }

    /// Right after a pricing, any k pairs cost at least the first of these plus k times the second, with
    /// the nodes' own costs of unused places. The [checker](crate::assignment::check) says why.
    pub(in crate::assignment) fn bound(&self) -> (i128, i64) {
        let ((shifts, ceilings), duals) = (self.shifts(), &self.network.duals);
        let mut greatest = [None; 2];
        for (side, nodes, set, shift) in self.strata(&shifts) {
            let net_duals =
                nodes.map(|node| duals[side][node] + shift - self.unused_cost(side, node));
            greatest[set] = greatest[set].max(net_duals.max());
        }
        let worth = [0, 1].map(|set| greatest[set].map_or(0, |it| it.min(ceilings[set])));
        let mut base = -self.network.surplus();
        for (side, nodes, set, shift) in self.strata(&shifts) {
            let part = &self.level.parts[side];
            for node in nodes {
                let (own, upper) = (i128::from(self.unused_cost(side, node)), part.masses[node]);
                let excess = i128::from(duals[side][node] + shift) - own - i128::from(worth[set]);
                let places = if excess < 0 {
                    upper
                } else {
                    part.lower_bounds.get(node).map_or(0, |&it| it)
                };
                base += own * upper as i128 + excess * places as i128;
            }
        }
        (base, worth[0] + worth[1] - 2 * self.settings.tolerance)
    }
}
