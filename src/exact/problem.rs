//! What the solver needs to know about an input.

use super::blossom::{Arcs, CostEdge, Duals};
use super::tuning::PAIRS_ADDED_PER_VERTEX;
use super::units::Units;
use crate::graph::Pair;

/// A violation of 2⁻³⁸ of a pair's cost is let pass, and taken off the bound instead. Along a line
/// countless pairs are tight but for rounding, and chasing them would take many rounds.
pub(super) const LEEWAY_BITS: i32 = 38;

/// A cost as pricing sees it.
#[inline(always)]
pub(super) fn with_leeway(cost: i64) -> i64 {
    cost + (cost >> LEEWAY_BITS)
}

/// Some of a source's items, numbered as vertices, and the pairs of them that are allowed.
pub(super) trait Problem {
    /// Each vertex's index in the source.
    fn indexes(&self) -> &[u32];

    /// A weight of at most 0 that no allowed pair undercuts.
    fn weight_floor(&self) -> f64;

    /// A total of at most 0 that no matching of any size undercuts.
    fn total_floor(&self) -> f64;

    /// Pricing lets a pair be violated by this share of its weight.
    fn leeway(&self) -> f64;

    /// Whether the ends of any two allowed pairs that meet form an allowed pair, no heavier than both.
    fn has_shortcuts(&self) -> bool;

    /// Lists of at least `fewest` items that are in one group and at one place, in the source's
    /// indexes. It is for speed alone, and may leave any out.
    fn stacks(&self, _fewest: usize) -> Vec<Vec<usize>> {
        Vec::new()
    }

    /// A matching with the most pairs, in the source's indexes, if one needs no search.
    fn obvious_pairs(&self) -> Option<Vec<Pair>>;

    /// If all allowed pairs are edges from the start: about what a random perfect matching would
    /// weigh, with the floor taken off each pair.
    fn listed_total(&self) -> Option<f64> {
        None
    }

    /// The edges to start from. They include `seeds`, allowed pairs of vertices.
    fn candidates(&self, units: Units, seeds: &[(u32, u32)]) -> Candidates;

    /// Looks among all allowed pairs for those that the graph should have. `None` if stopped.
    fn price(&self, request: &PriceRequest<'_>) -> Option<Prices>;
}

pub(super) struct Candidates {
    pub(super) arcs: Arcs,
    /// For each vertex, a cost below which all its allowed pairs are edges.
    pub(super) complete_below: Vec<i64>,
    /// Duals that hold for all allowed pairs, if better ones are known than half the least costs.
    pub(super) start: Option<Vec<i64>>,
}

pub(super) struct PriceRequest<'a> {
    pub(super) units: Units,
    pub(super) duals: &'a Duals,
    /// A pair of two unchanged vertices is known to hold.
    pub(super) is_changed: &'a [bool],
    /// Unless it is empty: the only vertices that need to search.
    pub(super) is_origin: &'a [bool],
    pub(super) arcs: &'a Arcs,
    pub(super) complete_below: &'a [i64],
    /// Pairs that are nearly tight are wanted too: within this share of `complete_below`.
    pub(super) margin_share: f64,
    /// The mean share of `complete_below` that lies beyond the nearest neighbour.
    pub(super) contrast: f64,
    /// Whether every round must prove a bound.
    pub(super) needs_bound: bool,
    pub(super) should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl PriceRequest<'_> {
    /// The pairs of `u` with less slack than this are wanted.
    #[inline(always)]
    pub(super) fn margin_of(&self, u: usize) -> i64 {
        (self.complete_below[u] as f64 * self.margin_share) as i64
    }

    /// Whether a pair with this slack, leeway included, can become an edge and is none yet.
    #[inline(always)]
    pub(super) fn is_new(&self, (u, v): Pair, cost: i64, slack: i64) -> bool {
        // An edge is never violated. A pair that holds only by the leeway would be, as an edge.
        slack < 0 || (slack >= cost >> LEEWAY_BITS && !self.arcs.contains(u as u32, v as u32))
    }
}

#[derive(Default)]
pub(super) struct Prices {
    pub(super) edges: Vec<CostEdge>,
    /// Those of the edges that have negative slack.
    pub(super) violated: Vec<CostEdge>,
    /// Lowering each of these vertices' duals by this much makes the duals hold for all pairs.
    pub(super) excess: Vec<(u32, i64)>,
    /// The vertices that may have more violated pairs than are listed.
    pub(super) unfinished: Vec<u32>,
    /// If set, `excess` may fall short, and proves nothing.
    pub(super) is_partial: bool,
    /// How many nodes of an index single vertices came to.
    pub(super) work: usize,
}

impl Prices {
    /// Adds pairs of `u`, given as slack, other end and cost, tightest first.
    pub(super) fn add(&mut self, u: u32, found: impl Iterator<Item = (i64, u32, i64)>) {
        for (place, (slack, v, cost)) in found.enumerate() {
            self.edges.push((u, v, cost));
            self.violated.extend((slack < 0).then_some((u, v, cost)));
            self.excess.extend((slack < 0 && place == 0).then_some((u, -slack)));
            self.unfinished.extend((slack < 0 && place == PAIRS_ADDED_PER_VERTEX - 1).then_some(u));
        }
    }

    pub(super) fn append(&mut self, other: Self) {
        self.edges.extend(other.edges);
        self.violated.extend(other.violated);
        self.excess.extend(other.excess);
        self.unfinished.extend(other.unfinished);
        self.is_partial |= other.is_partial;
        self.work += other.work;
    }
}
