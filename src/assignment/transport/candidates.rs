//! The pairs that the simplex method is given: first by a guess at the duals, then by pricing.

use super::network::Network;
use super::potentials::POTENTIAL_LIMIT;
use super::simplex::Arc;
use crate::assignment::flow::{Flow, ends};
use crate::assignment::pricing::{Pricer, Query};

/// The most that a node takes at a time. Finding them takes time that grows as their square.
const MOST_CANDIDATES: usize = 128;
/// What a heavy node takes on top, for each partner of the mean mass that it needs.
const CANDIDATES_PER_PARTNER: usize = 3;
/// Bounds the memory of lists that are found and not yet merged.
const QUERIES_PER_BATCH: usize = 1 << 14;

impl Network<'_> {
    /// Each node's best pairs under the duals of the other side, as far as their net cost is `below` its
    /// own limit. Also returns its best net cost, or that limit.
    pub(super) fn best_pairs(
        &self,
        side: usize,
        breadth: usize,
        tolerance: i64,
        below: impl Fn(usize) -> i64,
    ) -> (Vec<Arc>, Vec<i64>) {
        let (duals, masses, mean) = (
            self.duals(1 - side),
            self.level.masses()[side],
            self.masses()[1 - side] / self.level.lens()[1 - side],
        );
        let (pricer, mut arcs, mut best) =
            (Pricer::new(self.level, side, &duals, self.units, tolerance), Vec::new(), Vec::new());
        let query = |node: usize| Query {
            node: node as u32,
            count: (breadth + CANDIDATES_PER_PARTNER * (masses[node] / mean).min(MOST_CANDIDATES))
                .min(MOST_CANDIDATES),
            below: below(node),
        };
        for first in (0..masses.len()).step_by(QUERIES_PER_BATCH) {
            let queries: Vec<Query> =
                (first..masses.len().min(first + QUERIES_PER_BATCH)).map(query).collect();
            for (query, found) in queries.iter().zip(pricer.best_arcs(&duals, &queries)) {
                best.push(found.first().map_or(query.below, |it| it.net_cost(&duals)));
                arcs.extend(found.iter().map(|it| {
                    self.arc(Flow { ends: ends(side, query.node, it.head), amount: 0 }, it.cost)
                }));
            }
        }
        (arcs, best)
    }

    /// From a guess at the duals of the minor side: so many candidates for each node of the major side
    /// and then of the minor, with duals to match.
    pub(super) fn first_candidates(&mut self, breadths: &[usize], tolerance: i64) -> Vec<Arc> {
        let mut arcs = Vec::new();
        for (side, &breadth) in [self.major, 1 - self.major].into_iter().zip(breadths) {
            let (more, duals) = self.best_pairs(side, breadth, tolerance, |_| POTENTIAL_LIMIT);
            // A node with no allowed pair may have any dual.
            let finite = |it: i64| if it.abs() < POTENTIAL_LIMIT { it } else { 0 };
            self.set_duals(side, &duals.into_iter().map(finite).collect::<Vec<_>>());
            arcs.extend(more);
        }
        arcs
    }

    /// Some flows on the cheapest of these candidates, taken one by one.
    pub(super) fn greedy_flows(&self, candidates: &[Arc]) -> Vec<Flow> {
        let (mut spare, mut ranked) = (self.level.spare(&[]), candidates.to_vec());
        ranked.sort_by_key(|it| {
            it.cost - self.potentials[it.ends[0] as usize] + self.potentials[it.ends[1] as usize]
        });
        let take = |arc: Arc| {
            let ends = [0, 1].map(|side| arc.ends[side] - self.first(side));
            let amount = spare[0][ends[0] as usize].min(spare[1][ends[1] as usize]);
            (0..2).for_each(|side| spare[side][ends[side] as usize] -= amount);
            (amount > 0).then_some(Flow { ends, amount })
        };
        ranked.into_iter().filter_map(take).collect()
    }
}
