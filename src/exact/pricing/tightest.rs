//! One vertex's search of the index.

use std::cell::Cell;

use super::pricer::Pricer;
use super::summary::Summary;
use crate::exact::problem::{Prices, with_leeway};
use crate::exact::tuning::{NODES_BEFORE_GIVING_UP, PAIRS_ADDED_PER_VERTEX};
use crate::graph::NONE;
use crate::index::Query;

/// The search for one vertex's pairs of least slack.
pub(super) struct Tightest<'a> {
    pricer: &'a Pricer<'a>,
    is_changed: bool,
    vertex: usize,
    total: i64,
    rank: u32,
    /// No wanted pair has a greater key.
    reach: f64,
    /// How many nodes it has come to.
    nodes: Cell<usize>,
    /// Slack, other end and cost, tightest first.
    found: [(i64, u32, i64); PAIRS_ADDED_PER_VERTEX],
}

impl<'a> Tightest<'a> {
    pub(super) fn new(pricer: &'a Pricer<'a>, origin: usize) -> Self {
        let (vertex, duals) = (pricer.stratum.first + origin, pricer.request.duals);
        let (total, rank) = (duals.totals[vertex], duals.ranks[vertex]);
        let found = [(pricer.request.margin_of(vertex), NONE, 0); PAIRS_ADDED_PER_VERTEX];
        let is_changed = pricer.request.is_changed[vertex];
        let mut query =
            Self { pricer, is_changed, vertex, total, rank, reach: 0.0, nodes: 0.into(), found };
        query.narrow();
        query
    }

    pub(super) fn report(self, prices: &mut Prices) {
        prices.is_partial |= self.has_given_up();
        prices.work += self.nodes.get();
        prices.add(self.vertex as u32, self.found.into_iter().filter(|it| it.1 != NONE));
    }

    #[inline(always)]
    fn slack_to_beat(&self) -> i64 {
        self.found[PAIRS_ADDED_PER_VERTEX - 1].0
    }

    /// Where countless pairs are about equally violated, any two of them will do.
    #[inline(always)]
    fn has_given_up(&self) -> bool {
        self.nodes.get() > NODES_BEFORE_GIVING_UP
            && self.slack_to_beat() < 0
            && !self.pricer.request.needs_bound
    }

    /// A wanted pair costs less than twice this total plus the slack to beat.
    fn narrow(&mut self) {
        // Costs are rounded down to even numbers, so a distance may be up to 2 units more.
        let cost = (2 * self.total + self.slack_to_beat()).max(0) + 2;
        let distance = self.pricer.request.units.weight(cost as f64);
        self.reach = self
            .pricer
            .stratum
            .index
            .greatest_key(distance)
            .min(self.pricer.stratum.screen.greatest_key);
    }

    /// Whether no vertex that `summary` covers, at this key or more, has less slack than is wanted.
    #[inline(always)]
    fn clears(&self, summary: Summary, least_key: f64) -> bool {
        let limit = || self.pricer.least_cost(least_key) - self.slack_to_beat();
        summary.clears_vertex((self.rank, self.total), limit, self.pricer.shared)
    }

    /// Whether the side conditions leave nothing to find under `node`.
    fn is_screened(&self, node: usize, least_key: f64) -> bool {
        let (pricer, origin) = (self.pricer, self.origin());
        pricer.stratum.screen.bans_node(origin, node)
            || pricer.unlike.iter().any(|it| {
                let (label, others) = if self.is_changed { &it.all } else { &it.changed }[node];
                label == it.labels[origin] && self.clears(others, least_key)
            })
    }
}

impl Query for Tightest<'_> {
    #[inline(always)]
    fn origin(&self) -> usize {
        self.vertex - self.pricer.stratum.first
    }

    #[inline(always)]
    fn reach(&self) -> f64 {
        self.reach
    }

    fn reach_to(&self, position: usize) -> f64 {
        let Pricer { stratum, request, shared, .. } = self.pricer;
        let v = stratum.first + position;
        let other_total = request.duals.totals[v];
        if (other_total, v) > (self.total, self.vertex)
            || !(self.is_changed || request.is_changed[v])
        {
            return -1.0;
        }
        let joint = shared.between(self.rank, request.duals.ranks[v]);
        let cost = (self.total + other_total + self.slack_to_beat()).saturating_sub(2 * joint);
        // Cheaper pairs are edges already.
        if cost <= request.complete_below[self.vertex].max(request.complete_below[v]) {
            return -1.0;
        }
        request.units.weight((cost + 2) as f64).min(self.reach)
    }

    #[inline]
    fn skips(&self, node: usize, least_key: f64) -> bool {
        self.nodes.set(self.nodes.get() + 1);
        self.has_given_up()
            || self.clears(self.pricer.nodes[node].partners(self.is_changed), least_key)
            || (self.pricer.stratum.screen.is_selective && self.is_screened(node, least_key))
    }

    #[inline]
    fn visit(&mut self, position: usize, key: f64) {
        let Pricer { stratum, request, .. } = self.pricer;
        let (u, v) = (self.vertex, stratum.first + position);
        let other_total = request.duals.totals[v];
        if (other_total, v) > (self.total, u) {
            // It is the other end's concern.
            return;
        }
        let distance = stratum.index.distance(self.origin(), position, key);
        let cost = request.units.cost(distance);
        let mut slack = with_leeway(cost) - self.total - other_total;
        if slack >= self.slack_to_beat() || cost < request.complete_below[u] {
            return;
        }
        slack += 2 * self.pricer.shared.between(self.rank, request.duals.ranks[v]);
        if slack < self.slack_to_beat()
            && request.is_new((u, v), cost, slack)
            && stratum.screen.allows(self.origin(), position, distance)
        {
            self.found[PAIRS_ADDED_PER_VERTEX - 1] = (slack, v as u32, cost);
            self.found.sort_by_key(|found| found.0);
            self.narrow();
        }
    }
}
