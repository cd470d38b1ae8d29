//! What the solver needs to know about an input.

use super::blossom::{Arcs, CostEdge, Duals};
use super::units::Units;
use crate::graph::Pair;

/// A violation of 2⁻³⁸ of a pair's cost is let pass, and taken off the bound instead. Along a line
/// countless pairs are tight but for rounding, and chasing them would take many rounds.
pub(super) const LEEWAY_BITS: i32 = 38;

/// Some of a source's items, numbered as vertices, and the pairs of them that are allowed.
pub(super) trait Problem {
    /// Each vertex's index in the source.
    fn indexes(&self) -> &[u32];

    /// A weight of at most 0 that no allowed pair undercuts.
    fn least_weight(&self) -> f64;

    /// A total of at most 0 that no matching of any size undercuts.
    fn least_total(&self) -> f64;

    /// Pricing lets a pair be violated by this share of its weight.
    fn leeway(&self) -> f64;

    /// Whether the ends of any two allowed pairs that meet form an allowed pair, no heavier than both.
    fn has_shortcuts(&self) -> bool;

    /// Pairs of identical items that some optimal matching holds, in the source's indexes.
    fn coincident_pairs(&self) -> Vec<Pair>;

    /// A matching with the most pairs, in the source's indexes, if one needs no search.
    fn obvious_pairs(&self) -> Option<Vec<Pair>>;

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
    pub(super) arcs: &'a Arcs,
    pub(super) complete_below: &'a [i64],
    /// Pairs that are nearly tight are wanted too: within this share of `complete_below`.
    pub(super) margin: f64,
    pub(super) should_stop: &'a (dyn Fn() -> bool + Sync),
}

#[derive(Default)]
pub(super) struct Prices {
    pub(super) edges: Vec<CostEdge>,
    /// Those of the edges that have negative slack.
    pub(super) violated: Vec<CostEdge>,
    /// Lowering each of these vertices' duals by this much makes the duals hold for all pairs.
    pub(super) excess: Vec<(u32, i64)>,
}
