//! Finding the pairs that violate the duals, without listing all pairs.
//!
//! A pair is the concern of its end u with the greater Y. Its slack is cost(u, v) − Y(u) − f(v),
//! where f(v) = Y(v) − 2·Z(u, v), so a search from u needs a limit on f over each node N of the
//! index. Let t be the vertex of N with the greatest Y. Blossoms nest, so Z(u, v) is at least the
//! lesser of Z(u, t) and Z(t, v), and
//!
//! ```text
//! f(v) ≤ max(Y(t) − 2·Z(u, t), the greatest Y(v) − 2·Z(t, v) in N).
//! ```
//!
//! The second term is stored with N. Every blossom is a run of ranks, so Z is a range minimum.

use rayon::prelude::*;

use super::problem::{LEEWAY_BITS, PriceRequest, Prices};
use super::range_min::RangeMin;
use super::units::PROHIBITIVE;
use crate::graph::NONE;
use crate::oracle::index::{BATCH, Query};
use crate::problem::Stratum;

/// How many pairs one vertex adds in a round.
const KEPT: usize = 2;

#[inline(always)]
fn with_leeway(cost: i64) -> i64 {
    cost + (cost >> LEEWAY_BITS)
}

pub(super) fn price(strata: &[Stratum<'_>], request: &PriceRequest<'_>) -> Option<Prices> {
    let shared = RangeMin::new(&request.duals.shared);
    let mut prices = Prices::default();
    for stratum in strata {
        let pricer = Pricer::new(stratum, request, &shared);
        let suspects: Vec<u32> = (0..stratum.len() as u32)
            .filter(|&origin| pricer.may_find_pairs(stratum.first + origin as usize))
            .collect();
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

/// What is known of the vertices v under a node, whose top is t.
#[derive(Clone, Copy)]
struct Summary {
    top_rank: u32,
    top_total: i64,
    least_total: i64,
    /// At least Y(v) − 2·Z(t, v), for v other than t.
    others: i64,
    /// The least Z(t, v).
    common: i64,
}

impl Summary {
    const EMPTY: Self = Self::of(NONE, -PROHIBITIVE);

    const fn of(rank: u32, total: i64) -> Self {
        Self {
            top_rank: rank,
            top_total: total,
            least_total: total,
            others: -2 * PROHIBITIVE,
            common: PROHIBITIVE,
        }
    }

    fn merge(self, other: Self, shared: &RangeMin<'_>) -> Self {
        let (high, low) =
            if self.top_total >= other.top_total { (self, other) } else { (other, self) };
        if low.top_rank == NONE {
            return high;
        }
        let joint = shared.between(high.top_rank, low.top_rank);
        let others = high.others.max(low.others).max(low.top_total - 2 * joint);
        let least_total = high.least_total.min(low.least_total);
        Self { least_total, others, common: high.common.min(low.common).min(joint), ..high }
    }
}

struct Unlike<'a> {
    labels: &'a [u32],
    /// For each node: the label of its top, and a summary that has at least all other labels.
    summaries: [Vec<(u32, Summary)>; 2],
}

struct Pricer<'a> {
    stratum: &'a Stratum<'a>,
    request: &'a PriceRequest<'a>,
    shared: &'a RangeMin<'a>,
    /// Of the changed vertices, then of all: the partners of an unchanged vertex and a changed one.
    summaries: [Vec<Summary>; 2],
    /// The same for each rule that keeps labels apart, but without those labelled as the top is.
    /// Otherwise a crowd with one label and high duals would each search all the others.
    unlike: Vec<Unlike<'a>>,
}

impl<'a> Pricer<'a> {
    fn new(
        stratum: &'a Stratum<'a>,
        request: &'a PriceRequest<'a>,
        shared: &'a RangeMin<'a>,
    ) -> Self {
        let own = |takes_all: bool, position: usize| match stratum.first + position {
            v if takes_all || request.is_changed[v] => {
                Summary::of(request.duals.ranks[v], request.duals.totals[v])
            }
            _ => Summary::EMPTY,
        };
        let (tree, len) = (stratum.index.shape(), stratum.len());
        let summarize = |takes_all| {
            tree.summarize(Summary::EMPTY, |at| own(takes_all, at), |a, b| a.merge(b, shared))
        };
        let summaries = super::join(len, || summarize(false), || summarize(true)).into();
        let unlike = |labels: &'a [u32]| {
            type Split = (Summary, u32, Summary);
            let merge = |a: Split, b: Split| {
                let all = a.0.merge(b.0, shared);
                let label = if all.top_rank == a.0.top_rank { a.1 } else { b.1 };
                let [a, b] = [a, b].map(|it| if it.1 == label { it.2 } else { it.0 });
                (all, label, a.merge(b, shared))
            };
            let summarize = |takes_all| {
                let own = |at| (own(takes_all, at), labels[at], Summary::EMPTY);
                let splits = tree.summarize((Summary::EMPTY, NONE, Summary::EMPTY), own, merge);
                splits.into_iter().map(|it| (it.1, it.2)).collect()
            };
            Unlike {
                labels,
                summaries: super::join(len, || summarize(false), || summarize(true)).into(),
            }
        };
        Self {
            stratum,
            request,
            shared,
            summaries,
            unlike: stratum.screen.labels().map(unlike).collect(),
        }
    }

    /// Pairs with less slack than this are wanted.
    fn margin(&self, u: usize) -> i64 {
        (self.request.complete_below[u] as f64 * self.request.margin) as i64
    }

    /// Most vertices are cleared here: their dual does not reach past their neighbours.
    fn may_find_pairs(&self, u: usize) -> bool {
        let complete_below = self.request.complete_below[u];
        let clearance = complete_below - 2 * self.request.duals.totals[u];
        // Among tied distances most duals reach exactly that far, and stay there.
        complete_below < PROHIBITIVE && clearance != 0 && clearance < self.margin(u)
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
    summaries: &'a [Summary],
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
        let summaries = &pricer.summaries[usize::from(pricer.request.is_changed[vertex])];
        let mut query = Self { pricer, summaries, vertex, total, rank, reach: 0.0, found };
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
        let pricer = self.pricer;
        if summary.top_rank == NONE || summary.least_total > self.total {
            return true;
        }
        let cost = pricer.request.units.cost(pricer.stratum.index.least_distance(least_key));
        let room = with_leeway(cost) - self.total - self.slack_to_beat();
        let top = summary.top_total.min(self.total);
        summary.others.min(top - 2 * summary.common) <= room
            && (top <= room
                || summary.top_rank == self.rank && -top <= room
                || summary.top_rank != self.rank
                    && top - 2 * pricer.shared.between(self.rank, summary.top_rank) <= room)
    }

    /// Whether the side conditions leave nothing to find under `node`.
    fn is_screened(&self, node: usize, least_key: f64) -> bool {
        let (pricer, origin) = (self.pricer, self.origin());
        let takes_all = usize::from(pricer.request.is_changed[self.vertex]);
        pricer.stratum.screen.bans_node(origin, node)
            || pricer.unlike.iter().any(|it| {
                let (label, others) = it.summaries[takes_all][node];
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

    #[inline]
    fn skips(&self, node: usize, least_key: f64) -> bool {
        self.clears(self.summaries[node], least_key)
            || (self.pricer.stratum.screen.is_selective && self.is_screened(node, least_key))
    }

    #[inline]
    fn visit(&mut self, position: usize, key: f64) {
        let Pricer { stratum, request, .. } = self.pricer;
        let (u, v) = (self.vertex, stratum.first + position);
        let other_total = request.duals.totals[v];
        if (other_total, v) > (self.total, u) {
            return;
        }
        let distance = stratum.index.distance(self.origin(), position, key);
        let cost = request.units.cost(distance);
        let mut slack = with_leeway(cost) - self.total - other_total;
        if slack >= self.slack_to_beat() || cost < request.complete_below[u] {
            return;
        }
        slack += 2 * self.pricer.shared.between(self.rank, request.duals.ranks[v]);
        // A pair with negative slack cannot be an edge yet.
        let holds = slack >= with_leeway(cost) - cost;
        let is_new = || slack < 0 || holds && !request.arcs.contains(u as u32, v as u32);
        if slack < self.slack_to_beat()
            && is_new()
            && stratum.screen.allows(self.origin(), position, distance)
        {
            self.found[KEPT - 1] = (slack, v as u32, cost);
            self.found.sort_by_key(|found| found.0);
            self.narrow();
        }
    }
}
