//! Prices the nodes whose duals have outgrown their candidates, and gives them new ones.

use rayon::prelude::*;

use super::candidates::Candidates;
use super::state::{Rounds, Settings};
use crate::assignment::flow::{Arc, SINKS, SOURCES, ends};
use crate::assignment::pricing::{Pricer, Query};

/// A node takes this many more candidates for each partner that it needs, since some go to its rivals.
const CANDIDATES_PER_PARTNER: usize = 2;
/// The most that a node takes in a round. Finding them takes time that grows as their square.
const MOST_CANDIDATES: usize = 256;
/// A list keeps the best of its old candidates, as many as so many rounds bring. Each slows every
/// search, but with fewer, dropped ones are soon needed again.
const KEPT_ROUNDS: usize = 3;
/// After an auction a list keeps so many fewer than it takes in a round, since the duals then move
/// little. Shorter lists speed the searches, and take less memory once they are listed by sink.
const SPARED_AFTER_AUCTION: usize = 5;
/// After a node was priced so often, it drops no candidate any more, so the rounds must end.
const MOST_DROPPING_PRICINGS: u8 = 64;
/// Bounds the memory of lists that are found and not yet merged.
const QUERIES_PER_BATCH: usize = 1 << 13;
/// The fewest lists that are worth a thread.
const LISTS_PER_TASK: usize = 512;
/// If more than one sink for so many sources was priced, the limits start afresh from the duals. That costs the
/// sources their room to rise, and saves pricing the same sinks in every round.
const SOURCES_PER_PRICED_SINK: usize = 8;
/// Reading a column of a table takes as long as reading so many rows, since each cell misses the cache.
const ROWS_PER_COLUMN: usize = 12;
/// The growth of the stride after a round in which it held a search back. If pricing then found no
/// fault, the candidates can be trusted much further, and it grows by the cube of this.
const STRIDE_GROWTH: f64 = 4.0;

/// What pricing has found for one source.
struct Renewal {
    limit: i64,
    lead: i64,
    /// Its dual, or less if some pair undercuts that.
    dual: i64,
}

impl Rounds<'_> {
    /// Lowers the duals that some pair undercuts, so that they hold for all pairs. Returns how many.
    pub(in crate::assignment) fn price(&mut self) -> usize {
        let (limits, duals) = (&mut self.candidates.limits, &self.network.duals);
        let [mut sources, mut sinks] = [SOURCES, SINKS].map(|side| {
            let passed = (0..duals[side].len()).filter(|&it| duals[side][it] > limits[side][it]);
            passed.map(|it| it as u32).collect::<Vec<_>>()
        });
        let len = duals[SOURCES].len();
        let costs = self.level.parts[SINKS]
            .items
            .first()
            .and_then(|&it| self.level.weights.table_costs(it as usize));
        let is_by_column = costs.is_some_and(|(_, stride, _)| stride > 1);
        // Pricing a sink does not raise its limit, but pricing every source raises them all.
        if sources.len() + sinks.len() * if is_by_column { ROWS_PER_COLUMN } else { 1 } >= len {
            limits[SINKS].fill(i64::MAX);
            (sources, sinks) = ((0..len as u32).collect(), Vec::new());
        }
        let undercut = self.renew_sources(&sources, true) + self.renew_sinks(&sinks);
        if sinks.len() * SOURCES_PER_PRICED_SINK > len {
            self.candidates.limits.clone_from(&self.network.duals);
        }
        if std::mem::take(&mut self.is_held_back) {
            self.stride *= STRIDE_GROWTH.powi(if undercut == 0 { 3 } else { 1 });
        }
        debug_assert!(self.network.is_consistent(&self.candidates.lists));
        undercut
    }

    /// Between the phases of an auction: renews the list of each source that has passed its limit, and
    /// whose best candidate was in the worse half when they were chosen, unless it `is_thorough`.
    /// It does nothing if there are more lists than `lists_per_stale` for each of those.
    pub(in crate::assignment) fn refresh(&mut self, is_thorough: bool, lists_per_stale: usize) {
        let (lists, limits) = (&self.candidates.lists, &self.candidates.limits[SOURCES]);
        let is_stale = |&source: &u32| {
            let ranked = lists
                .of(source as usize)
                .iter()
                .map(|it| it.net_cost(&self.network.duals[SINKS]))
                .zip(0..);
            ranked.min().is_some_and(|(best, rank)| {
                best > limits[source as usize]
                    && (is_thorough || 2 * rank >= self.count(SOURCES, source))
            })
        };
        let stale: Vec<u32> = (0..lists.len() as u32).into_par_iter().filter(is_stale).collect();
        if stale.len() * lists_per_stale > lists.len() {
            self.renew_sources(&stale, false);
        }
    }

    /// After an auction: keeps only the best of each list, which has grown with every phase.
    pub(in crate::assignment) fn prune(&mut self) {
        let (mut lists, duals) =
            (std::mem::take(&mut self.candidates.lists), &self.network.duals[SINKS]);
        let spared = SPARED_AFTER_AUCTION.min(self.settings.breadth);
        let prune = |source: usize, list: &mut Vec<Arc>| {
            let count = self.count(SOURCES, source as u32) - spared;
            list.sort_unstable_by_key(|it| it.net_cost(duals));
            list.drain(count.min(list.len())..).next().map_or(i64::MAX, |it| it.net_cost(duals))
        };
        let dropped = lists.edit_all(prune);
        let Candidates { limits, is_transposed, .. } = &mut self.candidates;
        for (limits, most) in limits.iter_mut().zip([&dropped, duals]) {
            limits.iter_mut().zip(most).for_each(|(limit, &most)| *limit = most.min(*limit));
        }
        (*is_transposed, self.candidates.lists) = (false, lists);
    }

    /// If it `is_exact`, the duals are lowered as far as they must be. Returns how many are too high.
    fn renew_sources(&mut self, sources: &[u32], is_exact: bool) -> usize {
        if sources.is_empty() {
            return 0;
        }
        let (units, tolerance, duals) =
            (self.settings.units, self.settings.tolerance, &self.network.duals[SINKS]);
        self.candidates.limits[SINKS]
            .iter_mut()
            .zip(duals)
            .for_each(|(limit, &dual)| *limit = dual.min(*limit));
        let pricer = Pricer::new(self.level, SOURCES, duals, units, tolerance);
        let highest_sink = (0..duals.len())
            .map(|it| self.network.next_to_fill(SINKS, it as u32).0)
            .fold(0, i64::max);
        let mut undercut = 0;
        for batch in sources.chunks(QUERIES_PER_BATCH) {
            let query = |&node: &u32| self.query(node, highest_sink, is_exact);
            let queries: Vec<Query> =
                batch.par_iter().with_min_len(LISTS_PER_TASK).map(query).collect();
            let found = pricer.best_arcs(&self.network.duals[SINKS], &queries);
            let mut lists = std::mem::take(&mut self.candidates.lists);
            let renewals =
                lists.edit(batch, |at, list| self.merge(&queries[at], &found[at], list, is_exact));
            (self.candidates.lists, self.candidates.is_transposed) = (lists, false);
            for (&source, Renewal { limit, lead, dual }) in batch.iter().zip(renewals) {
                let (node, candidates) = (source as usize, &mut self.candidates);
                candidates.limits[SOURCES][node] = if is_exact { limit.max(dual) } else { limit };
                candidates.set_lead(node, lead, tolerance);
                candidates.pricings[node] = candidates.pricings[node].saturating_add(1);
                undercut += usize::from(dual < self.network.duals[SOURCES][node]);
                self.network.lower(SOURCES, source, dual);
            }
        }
        self.candidates.find_typical_lead(tolerance);
        undercut
    }

    /// What a source seeks. No sink's dual can go above `highest_sink`.
    fn query(&self, node: u32, highest_sink: i64, is_exact: bool) -> Query {
        let (Self { network, candidates, .. }, at) = (self, node as usize);
        let (count, dual) = (self.count(SOURCES, node), network.duals[SOURCES][at]);
        let useful = network.next_to_fill(SOURCES, node).0.max(dual) + highest_sink;
        // If the old candidates are as many as are wanted, nothing worse is of interest.
        let worst = |some: &[Arc]| {
            some.iter().map(|it| it.net_cost(&network.duals[SINKS])).fold(i64::MIN, i64::max)
        };
        let known = candidates.lists.of(at).get(..count).map_or(i64::MAX, |it| worst(it) + 1);
        // A source that has all its partners needs only a check, and some room to rise.
        let is_content =
            is_exact && candidates.pricings[at] > 0 && !network.is_active(SOURCES, node);
        let enough =
            if is_content { dual + candidates.lead(SOURCES, at) / 2 + 1 } else { i64::MAX };
        Query { node, count, below: known.min(useful).min(enough) }
    }

    /// Puts the arcs that a query has `found` before the best of its source's old ones.
    fn merge(&self, query: &Query, found: &[Arc], list: &mut Vec<Arc>, is_exact: bool) -> Renewal {
        let (Self { network, candidates, .. }, node) = (self, query.node as usize);
        let net_cost = |arc: &Arc| arc.net_cost(&network.duals[SINKS]);
        let limit = found.get(query.count - 1).map_or(query.below, net_cost);
        let lead = found.first().zip(found.last()).map_or(0, |(a, z)| net_cost(z) - net_cost(a));
        let lead = if found.len() < query.count { lead.max(candidates.leads[node]) } else { lead };
        let dual = self.allowed_dual(SOURCES, query.node, found);
        let place_of =
            |arc: &Arc, list: &[Arc]| list.iter().position(|it| { it.head } == { arc.head });
        if is_exact && found.iter().all(|it| place_of(it, list).is_some()) {
            return Renewal { limit, lead, dual };
        }
        // An old arc keeps its cost, which may have been rounded to make it tight.
        for (at, arc) in found.iter().enumerate() {
            let place = place_of(arc, &list[at..]).map_or(list.len(), |it| at + it);
            list.extend(
                (place == list.len()).then(|| arc.with_net_cost_from(dual, &network.duals[SINKS])),
            );
            list.swap(at, place);
        }
        let (most, may_drop) =
            ((1 + KEPT_ROUNDS) * query.count, candidates.pricings[node] < MOST_DROPPING_PRICINGS);
        if is_exact && may_drop && list.len() > most {
            list[found.len()..].sort_by_key(net_cost);
            let mut rank = 0..;
            list.retain(|it| {
                rank.next() < Some(most) || network.link_between([query.node, it.head]).is_some()
            });
        }
        Renewal { limit, lead, dual }
    }

    /// A node's dual, lowered if the best of these arcs undercuts it by more than the tolerance. Those
    /// that undercut it by less are to be made tight.
    fn allowed_dual(&self, side: usize, node: u32, arcs: &[Arc]) -> i64 {
        let (own, duals) = (self.network.duals[side][node as usize], &self.network.duals[1 - side]);
        let is_open = |arc: &Arc| !self.network.is_saturated(ends(side, node, arc.head));
        let best = arcs.iter().find(|it| is_open(it)).map(|it| it.net_cost(duals));
        best.filter(|&it| it < own - self.settings.tolerance).unwrap_or(own)
    }

    /// Lowers the duals that are too high, and returns how many.
    fn renew_sinks(&mut self, sinks: &[u32]) -> usize {
        if sinks.is_empty() {
            return 0;
        }
        let Settings { units, tolerance, .. } = self.settings;
        let pricer = Pricer::new(self.level, SINKS, &self.network.duals[SOURCES], units, tolerance);
        let mut undercut = 0;
        for batch in sinks.chunks(QUERIES_PER_BATCH) {
            let query = |&node: &u32| {
                let stride = if self.network.is_active(SINKS, node) { self.stride } else { 0.0 };
                let below = self.candidates.trusted(&self.network, SINKS, node as usize, stride);
                Query { node, count: self.count(SINKS, node), below }
            };
            let queries: Vec<Query> =
                batch.par_iter().with_min_len(LISTS_PER_TASK).map(query).collect();
            let (found, mut listed) =
                (pricer.best_arcs(&self.network.duals[SOURCES], &queries), Vec::new());
            for (&sink, arcs) in batch.iter().zip(found) {
                let dual = self.allowed_dual(SINKS, sink, &arcs);
                undercut += usize::from(dual < self.network.duals[SINKS][sink as usize]);
                self.network.lower(SINKS, sink, dual);
                let arcs =
                    arcs.iter().map(|it| it.with_net_cost_from(dual, &self.network.duals[SOURCES]));
                listed.extend(arcs.map(|it| (it.head, Arc { head: sink, cost: it.cost })));
            }
            self.candidates.insert(listed);
        }
        undercut
    }

    /// How many candidates a node takes: more if it will need several partners.
    fn count(&self, side: usize, node: u32) -> usize {
        let (own, other) = (&self.level.parts[side], &self.level.parts[1 - side]);
        let masses = &other.masses[other.strata[own.group_of(node)].nodes.clone()];
        let typical =
            masses.get(masses.len() / 2).filter(|_| !self.network.is_once_only).map_or(1, |&it| it);
        let wanted =
            own.lower_bounds.get(node as usize).filter(|_| self.level.weights.sides.is_cover());
        let partners = wanted
            .unwrap_or(&own.masses[node as usize])
            .div_ceil(typical)
            .clamp(1, MOST_CANDIDATES);
        (self.settings.breadth + CANDIDATES_PER_PARTNER * partners - 1).min(MOST_CANDIDATES)
            + self.network.saturated_count(side, node)
    }
}
