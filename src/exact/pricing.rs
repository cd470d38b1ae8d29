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
//!
//! The same argument at both ends gives a limit for all pairs between two nodes, which rules out
//! most of them before any single vertex searches.

use std::cell::Cell;

use super::problem::{KEPT, LEEWAY_BITS, PriceRequest, Prices};
use super::range_min::RangeMin;
use super::units::PROHIBITIVE;
use crate::graph::NONE;
use crate::oracle::index::{Crowd, Query};
use crate::problem::Stratum;

/// A search that has found enough violated pairs stops looking for worse ones after so many nodes.
const PATIENCE: usize = 600;

#[inline(always)]
pub(super) fn with_leeway(cost: i64) -> i64 {
    cost + (cost >> LEEWAY_BITS)
}

/// Prices one stratum, in batches. `None` if stopped.
pub(super) fn price(
    stratum: &Stratum<'_>,
    request: &PriceRequest<'_>,
    shared: &RangeMin<'_>,
) -> Option<Vec<Prices>> {
    let pricer = Pricer::new(stratum, request, shared);
    let found = stratum.index.search_crowd(&&pricer);
    (!(request.should_stop)()).then_some(found)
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

/// What pricing stores for a node.
#[derive(Clone, Copy)]
struct Node {
    /// Of the changed vertices, then of all: the partners of an unchanged vertex and a changed one.
    summaries: [Summary; 2],
    /// The greatest margin of the vertices that search, or −1 if none does.
    margin: i64,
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
    nodes: Vec<Node>,
    /// Summaries for each rule that keeps labels apart, without those labelled as the top is.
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
        let of_leaf = |leaf| {
            let summarize = |takes_all| {
                let each = tree.positions(leaf).map(|at| own(takes_all, at));
                each.fold(Summary::EMPTY, |a, b| a.merge(b, shared))
            };
            let vertices = tree.positions(leaf).map(|at| stratum.first + at);
            let (all, is_changed) =
                (summarize(true), vertices.clone().all(|v| request.is_changed[v]));
            let margins =
                vertices.filter(|&v| may_find_pairs(request, v)).map(|v| request.margin_of(v));
            let changed = if is_changed { all } else { summarize(false) };
            Node { summaries: [changed, all], margin: margins.fold(-1, i64::max) }
        };
        let merge = |a: Node, b: Node| Node {
            summaries: [0, 1].map(|at| a.summaries[at].merge(b.summaries[at], shared)),
            margin: a.margin.max(b.margin),
        };
        let empty = Node { summaries: [Summary::EMPTY; 2], margin: -1 };
        let nodes = tree.summarize_leaves(empty, of_leaf, merge);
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
            nodes,
            unlike: stratum.screen.labels().map(unlike).collect(),
        }
    }

    /// Whether no pair of a vertex under `origins` and one that `other` covers, at this key or more,
    /// has less slack than is wanted.
    #[inline(always)]
    fn clears(&self, origins: &Node, other: Summary, least_key: f64) -> bool {
        let own = origins.summaries[1];
        if other.top_rank == NONE
            || other.least_total > own.top_total
            || least_key > self.stratum.screen.greatest_key
        {
            return true;
        }
        let cost = self.request.units.cost(self.stratum.index.least_distance(least_key));
        let room = with_leeway(cost) - origins.margin;
        // No partner's Y exceeds that of the vertex that searches.
        let top = other.top_total.min(own.top_total);
        if own.top_total + top <= room {
            return true;
        }
        own.others + top <= room
            && own.top_total + other.others.min(top - 2 * other.common) <= room
            && (own.top_rank == other.top_rank
                || own.top_total + top - 2 * self.shared.between(own.top_rank, other.top_rank)
                    <= room)
    }
}

/// Most vertices are cleared here: their dual does not reach past their neighbours.
#[inline(always)]
fn may_find_pairs(request: &PriceRequest<'_>, u: usize) -> bool {
    let complete_below = request.complete_below[u];
    let clearance = complete_below - 2 * request.duals.totals[u];
    // Among tied distances most duals reach exactly that far, and stay there.
    complete_below < PROHIBITIVE
        && clearance != 0
        && clearance < request.margin_of(u)
        && request.is_origin.get(u) != Some(&false)
}

impl<'a> Crowd for &'a Pricer<'a> {
    type Query = Tightest<'a>;
    type Found = Prices;

    #[inline(always)]
    fn has_origins(&self, node: usize) -> bool {
        self.nodes[node].margin >= 0
    }

    #[inline(always)]
    fn query(&self, origin: usize) -> Option<Tightest<'a>> {
        may_find_pairs(self.request, self.stratum.first + origin)
            .then(|| Tightest::new(self, origin))
    }

    #[inline]
    fn skips(&self, origins: usize, node: usize, least_key: f64) -> bool {
        let origins = &self.nodes[origins];
        let has_changed = origins.summaries[0].top_rank != NONE;
        self.clears(origins, self.nodes[node].summaries[usize::from(has_changed)], least_key)
    }

    fn skips_item(&self, origins: usize, position: usize, least_key: f64) -> bool {
        let (v, duals) = (self.stratum.first + position, self.request.duals);
        self.clears(&self.nodes[origins], Summary::of(duals.ranks[v], duals.totals[v]), least_key)
    }

    fn finish(&self, query: Tightest<'a>, prices: &mut Prices) {
        prices.is_partial |= query.has_given_up();
        prices.work += query.nodes.get();
        prices.add(query.vertex as u32, query.found.into_iter().filter(|it| it.1 != NONE));
    }

    fn is_stopped(&self) -> bool {
        (self.request.should_stop)()
    }
}

/// The search for one vertex's pairs of least slack.
struct Tightest<'a> {
    pricer: &'a Pricer<'a>,
    is_changed: bool,
    vertex: usize,
    total: i64,
    rank: u32,
    reach: f64,
    /// How many nodes it has come to.
    nodes: Cell<usize>,
    /// Slack, other end and cost, tightest first.
    found: [(i64, u32, i64); KEPT],
}

impl<'a> Tightest<'a> {
    fn new(pricer: &'a Pricer<'a>, origin: usize) -> Self {
        let (vertex, duals) = (pricer.stratum.first + origin, pricer.request.duals);
        let (total, rank) = (duals.totals[vertex], duals.ranks[vertex]);
        let found = [(pricer.request.margin_of(vertex), NONE, 0); KEPT];
        let is_changed = pricer.request.is_changed[vertex];
        let mut query =
            Self { pricer, is_changed, vertex, total, rank, reach: 0.0, nodes: 0.into(), found };
        query.narrow();
        query
    }

    #[inline(always)]
    fn slack_to_beat(&self) -> i64 {
        self.found[KEPT - 1].0
    }

    /// Where countless pairs are about equally violated, any two of them will do.
    #[inline(always)]
    fn has_given_up(&self) -> bool {
        self.nodes.get() > PATIENCE && self.slack_to_beat() < 0 && !self.pricer.request.needs_bound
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
        pricer.stratum.screen.bans_node(origin, node)
            || pricer.unlike.iter().any(|it| {
                let (label, others) = it.summaries[usize::from(self.is_changed)][node];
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
        self.nodes.set(self.nodes.get() + 1);
        self.has_given_up()
            || self
                .clears(self.pricer.nodes[node].summaries[usize::from(self.is_changed)], least_key)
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
        if slack < self.slack_to_beat()
            && request.is_new((u, v), cost, slack)
            && stratum.screen.allows(self.origin(), position, distance)
        {
            self.found[KEPT - 1] = (slack, v as u32, cost);
            self.found.sort_by_key(|found| found.0);
            self.narrow();
        }
    }
}
