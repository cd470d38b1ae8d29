//! What an approximation algorithm returns.

use super::Level;
use crate::Space;
use crate::graph::{Edge, Pair};

/// Below this, a distance has fewer than twelve digits.
const COARSEST_DISTANCE: f64 = 1e-311;

/// A matching, with what its algorithm proved about it.
#[derive(Debug, Clone, PartialEq)]
pub struct Approximation {
    pub(crate) pairs: Vec<Pair>,
    pub(crate) lower_bound: f64,
    pub(crate) guarantee: Option<f64>,
    pub(crate) levels: Vec<Level>,
}

impl Approximation {
    /// The pairs of indexes, in no particular order.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// A weight that no matching of as many pairs undercuts.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// A proved limit on weight ÷ optimum, unless the distances are no metric, or a part was not exact.
    pub fn guarantee(&self) -> Option<f64> {
        self.guarantee
    }

    /// The levels that ran, in order.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// Drops a guarantee that `space` cannot support, and tightens the bound by one that it can.
    pub(super) fn settled(mut self, space: &Space<'_>) -> Self {
        let weight = weight(space, &self.pairs);
        // Near 5e-324 a number has too few digits for halving, or the triangle inequality, to hold.
        let is_coarse = weight > 0.0 && weight < COARSEST_DISTANCE * space.len() as f64;
        if is_coarse {
            self.lower_bound = 0.0;
        }
        self.guarantee =
            self.guarantee.filter(|_| space.is_metric() && !is_coarse).map(|it| it.max(1.0));
        let implied = self.guarantee.map_or(0.0, |factor| weight / factor);
        self.lower_bound = self.lower_bound.max(implied).min(weight);
        let is_exact = !self.levels.is_empty() && self.levels.iter().all(|it| it.is_exact);
        if space.is_metric() && !space.is_exact_metric() && !is_exact && weight > 0.0 {
            // Both may rest on triangles that hold only up to rounding, two for each pair.
            let slack = space.rounding().slack(weight / self.pairs.len().max(1) as f64);
            self.lower_bound = (self.lower_bound - slack * space.len() as f64).max(0.0);
            let ratio = Some(weight / self.lower_bound).filter(|it| it.is_finite());
            self.guarantee = self.guarantee.zip(ratio).map(|(factor, ratio)| factor.max(ratio));
        }
        self
    }

    /// Renames each index `i` to `names[i]`.
    pub(super) fn relabel(&mut self, names: &[u32]) {
        self.pairs.iter_mut().for_each(|pair| *pair = renamed(*pair, names));
    }
}

pub(super) fn renamed((a, b): Pair, names: &[u32]) -> Pair {
    (names[a] as usize, names[b] as usize)
}

/// The sum of the pairs' distances.
pub(crate) fn weight(space: &Space<'_>, pairs: &[Pair]) -> f64 {
    pairs.iter().fold(0.0, |sum, &(a, b)| sum + space.distance(a, b))
}

/// The sum of the edges' lengths.
pub(crate) fn length(edges: &[Edge]) -> f64 {
    edges.iter().fold(0.0, |sum, edge| sum + edge.length)
}
