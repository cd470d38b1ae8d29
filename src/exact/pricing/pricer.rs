//! What one round of pricing knows about each node of the index.

use super::summary::Summary;
use crate::exact::parallel::join;
use crate::exact::problem::{PriceRequest, with_leeway};
use crate::exact::range_min::RangeMin;
use crate::exact::units::PROHIBITIVE;
use crate::graph::NONE;
use crate::problem::Stratum;

/// The margin of a node under which no vertex searches.
pub(super) const NO_ORIGINS: i64 = -1;

#[derive(Clone, Copy)]
pub(super) struct NodeSummary {
    /// Of the vertices that may have risen since the last round.
    pub(super) changed: Summary,
    pub(super) all: Summary,
    /// The greatest margin of the vertices that search.
    pub(super) margin: i64,
}

impl NodeSummary {
    /// The partners that a vertex has to try. A pair of two unchanged vertices still holds.
    #[inline(always)]
    pub(super) fn partners(&self, is_changed: bool) -> Summary {
        *if is_changed { &self.all } else { &self.changed }
    }
}

/// For a rule that keeps equal labels apart. Without it, a crowd with one label and high duals
/// would each search all the others.
pub(super) struct Unlike<'a> {
    pub(super) labels: &'a [u32],
    /// For each node: the label of its top, and a summary that has at least all other labels.
    pub(super) changed: Vec<(u32, Summary)>,
    pub(super) all: Vec<(u32, Summary)>,
}

pub(super) struct Pricer<'a> {
    pub(super) stratum: &'a Stratum<'a>,
    pub(super) request: &'a PriceRequest<'a>,
    /// Z, by the ranks of two vertices.
    pub(super) shared: &'a RangeMin<'a>,
    pub(super) nodes: Vec<NodeSummary>,
    pub(super) unlike: Vec<Unlike<'a>>,
}

impl<'a> Pricer<'a> {
    pub(super) fn new(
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
            NodeSummary { changed, all, margin: margins.fold(NO_ORIGINS, i64::max) }
        };
        let merge = |a: NodeSummary, b: NodeSummary| NodeSummary {
            changed: a.changed.merge(b.changed, shared),
            all: a.all.merge(b.all, shared),
            margin: a.margin.max(b.margin),
        };
        let empty =
            NodeSummary { changed: Summary::EMPTY, all: Summary::EMPTY, margin: NO_ORIGINS };
        let nodes = tree.summarize_leaves(empty, of_leaf, merge);
        let unlike = |labels: &'a [u32]| {
            // All the vertices, the label of their top, and at least those with other labels.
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
            let (changed, all) = join(len, || summarize(false), || summarize(true));
            Unlike { labels, changed, all }
        };
        Self {
            stratum,
            request,
            shared,
            nodes,
            unlike: stratum.screen.labels().map(unlike).collect(),
        }
    }

    /// The least that a pair costs, leeway included, if the index puts it at this key or more.
    #[inline(always)]
    pub(super) fn least_cost(&self, least_key: f64) -> i64 {
        with_leeway(self.request.units.cost(self.stratum.index.least_distance(least_key)))
    }
}

/// Whether `u` has to search. Most vertices do not: their Y is too small.
#[inline(always)]
pub(super) fn may_find_pairs(request: &PriceRequest<'_>, u: usize) -> bool {
    let complete_below = request.complete_below[u];
    // A pair that is no edge costs at least that, and neither end has a greater Y than u.
    let least_slack = complete_below - 2 * request.duals.totals[u];
    // Otherwise all its allowed pairs are edges.
    complete_below < PROHIBITIVE
        && least_slack < request.margin_of(u)
        // Among tied distances most duals reach exactly that far, and stay there.
        && least_slack != 0
        && request.is_origin.get(u) != Some(&false)
}
