//! Finding the pairs that violate the duals, without listing all pairs.
//!
//! A pair is the concern of its end with the greater Y. From that end u, every item of a node N
//! has slack at least
//!
//! ```text
//! cost(u, N) − Y(u) − min(greatest Y in N, Y(u)) + 2·Z(the run of ranks that covers u and N),
//! ```
//!
//! and since every blossom is a run of ranks, that Z is a range minimum.

use rayon::prelude::*;

use super::geometric::{Geometric, Stratum};
use super::problem::{PriceRequest, Prices};
use super::range_min::RangeMin;
use super::units::PROHIBITIVE;
use crate::graph::NONE;
use crate::oracle::index::{BATCH, Query};

/// How many pairs one vertex adds in a round.
const KEPT: usize = 2;

pub(super) fn price(problem: &Geometric<'_>, request: &PriceRequest<'_>) -> Option<Prices> {
    let shared = RangeMin::new(&request.duals.shared);
    let mut prices = Prices::default();
    for stratum in &problem.strata {
        let pricer = Pricer::new(problem, stratum, request, &shared);
        let suspects: Vec<u32> = (0..stratum.len() as u32)
            .filter(|&origin| pricer.may_find_pairs(stratum.first + origin as usize))
            .collect();
        super::trace(format_args!("suspects {}", suspects.len()));
        let search = |origins: &[u32]| (!(request.should_stop)()).then(|| pricer.search(origins));
        let batches: Option<Vec<Prices>> = suspects.par_chunks(BATCH).map(search).collect();
        for batch in batches? {
            prices.edges.extend(batch.edges);
            prices.violated.extend(batch.violated);
            prices.excess.extend(batch.excess);
        }
    }
    Some(prices)
}

/// What is known of the vertices under a node.
#[derive(Clone, Copy)]
struct Summary {
    greatest_total: i64,
    lowest_rank: u32,
    highest_rank: u32,
}

struct Pricer<'a> {
    problem: &'a Geometric<'a>,
    stratum: &'a Stratum<'a>,
    request: &'a PriceRequest<'a>,
    shared: &'a RangeMin<'a>,
    summaries: Vec<Summary>,
    /// No allowed pair has a greater key.
    greatest_key: f64,
}

impl<'a> Pricer<'a> {
    fn new(
        problem: &'a Geometric<'a>,
        stratum: &'a Stratum<'a>,
        request: &'a PriceRequest<'a>,
        shared: &'a RangeMin<'a>,
    ) -> Self {
        let summaries = stratum.index.shape().summarize(
            Summary { greatest_total: -PROHIBITIVE, lowest_rank: NONE, highest_rank: 0 },
            |position| {
                let rank = request.duals.ranks[stratum.first + position];
                let greatest_total = request.duals.totals[stratum.first + position];
                Summary { greatest_total, lowest_rank: rank, highest_rank: rank }
            },
            |a, b| Summary {
                greatest_total: a.greatest_total.max(b.greatest_total),
                lowest_rank: a.lowest_rank.min(b.lowest_rank),
                highest_rank: a.highest_rank.max(b.highest_rank),
            },
        );
        let limit = problem.conditions.max_distance;
        let greatest_key = limit.map_or(f64::INFINITY, |limit| stratum.index.greatest_key(limit));
        Self { problem, stratum, request, shared, summaries, greatest_key }
    }

    /// Pairs with less slack than this are wanted.
    fn margin(&self, u: usize) -> i64 {
        (self.request.complete_below[u] as f64 * self.request.margin) as i64
    }

    /// Most vertices are cleared here: their dual does not reach past their neighbours.
    fn may_find_pairs(&self, u: usize) -> bool {
        let complete_below = self.request.complete_below[u];
        complete_below < PROHIBITIVE
            && complete_below - 2 * self.request.duals.totals[u] < self.margin(u)
    }

    /// Z of the blossoms that hold all ranks from `low` to `high`, which differ.
    #[inline]
    fn shared_by(&self, low: u32, high: u32) -> i64 {
        self.shared.over(low as usize + 1, high as usize)
    }

    fn search(&self, origins: &[u32]) -> Prices {
        let mut queries: Vec<Tightest<'_>> =
            origins.iter().map(|&origin| Tightest::new(self, origin as usize)).collect();
        self.stratum.index.search_batch(&mut queries);
        let mut prices = Prices::default();
        for query in queries {
            let u = query.vertex as u32;
            for (place, &(slack, v, cost)) in
                query.found.iter().enumerate().filter(|it| it.1.1 != NONE)
            {
                prices.edges.push((u, v, cost));
                prices.violated.extend((slack < 0).then_some((u, v, cost)));
                prices.excess.extend((slack < 0 && place == 0).then_some((u, -slack)));
            }
        }
        prices
    }
}

/// The search for one vertex's pairs of least slack.
struct Tightest<'a> {
    pricer: &'a Pricer<'a>,
    vertex: usize,
    total: i64,
    rank: u32,
    reach: f64,
    /// Slack, other end and cost, tightest first.
    found: [(i64, u32, i64); KEPT],
}

impl<'a> Tightest<'a> {
    fn new(pricer: &'a Pricer<'a>, origin: usize) -> Self {
        let (vertex, duals) = (pricer.stratum.first + origin, pricer.request.duals);
        let (total, rank) = (duals.totals[vertex], duals.ranks[vertex]);
        let found = [(pricer.margin(vertex), NONE, 0); KEPT];
        let mut query = Self { pricer, vertex, total, rank, reach: 0.0, found };
        query.narrow();
        query
    }

    #[inline(always)]
    fn slack_to_beat(&self) -> i64 {
        self.found[KEPT - 1].0
    }

    fn narrow(&mut self) {
        // Costs are rounded down to even numbers, so a distance may be up to 2 units more.
        let cost = (2 * self.total + self.slack_to_beat()).max(0) + 2;
        let distance = self.pricer.request.units.weight(cost as f64);
        self.reach = self.pricer.stratum.index.greatest_key(distance).min(self.pricer.greatest_key);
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

    #[inline]
    fn skips(&self, node: usize, least_key: f64) -> bool {
        let (pricer, summary) = (self.pricer, self.pricer.summaries[node]);
        let cost = pricer.request.units.cost(pricer.stratum.index.least_distance(least_key));
        let lacking =
            self.slack_to_beat() - (cost - self.total - summary.greatest_total.min(self.total));
        let (low, high) = (summary.lowest_rank.min(self.rank), summary.highest_rank.max(self.rank));
        lacking <= 0 || low == high || lacking <= 2 * pricer.shared_by(low, high)
    }

    #[inline]
    fn visit(&mut self, position: usize, key: f64) {
        let Pricer { problem, stratum, request, .. } = self.pricer;
        let (u, v) = (self.vertex, stratum.first + position);
        let other_total = request.duals.totals[v];
        if (other_total, v) > (self.total, u) {
            return;
        }
        let distance = stratum.index.distance(self.origin(), position, key);
        let cost = request.units.cost(distance);
        let mut slack = cost - self.total - other_total;
        if slack >= self.slack_to_beat() || cost < request.complete_below[u] {
            return;
        }
        let other_rank = request.duals.ranks[v];
        slack += 2 * self.pricer.shared_by(self.rank.min(other_rank), self.rank.max(other_rank));
        // A pair with negative slack cannot be an edge yet.
        let is_new = || slack < 0 || !request.arcs.contains(u as u32, v as u32);
        if slack < self.slack_to_beat() && is_new() && problem.allows(u, v, distance) {
            self.found[KEPT - 1] = (slack, v as u32, cost);
            self.found.sort_by_key(|found| found.0);
            self.narrow();
        }
    }
}
