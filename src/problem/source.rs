//! Where the weight of a pair comes from.

use ordered_float::OrderedFloat;
use rayon::prelude::*;

use crate::graph::{Edge, Graph, Pair};
use crate::{Result, Space};

/// The fewest pairs whose weighing is worth a thread.
const PAIRS_PER_TASK: usize = 1 << 12;

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Space(&'a Space<'a>),
    Graph(Graph<'a>),
    /// Each distance with its sign turned. Pairs beyond `max_distance` are no edges.
    Negated {
        space: &'a Space<'a>,
        max_distance: f64,
    },
}

impl<'a> Source<'a> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Space(space) | Self::Negated { space, .. } => space.len(),
            Self::Graph(graph) => graph.vertex_count(),
        }
    }

    /// The weight of a pair; infinite if it is no edge.
    pub(crate) fn weight(self, (a, b): Pair) -> f64 {
        match self {
            Self::Space(space) => space.distance(a, b),
            Self::Negated { space, max_distance } => match space.distance(a, b) {
                distance if distance <= max_distance => 0.0 - distance,
                _ => f64::INFINITY,
            },
            Self::Graph(graph) => graph.weight_between(a, b).unwrap_or(f64::INFINITY),
        }
    }

    pub(crate) fn weights(self, pairs: &[Pair]) -> Vec<f64> {
        if let Self::Graph(graph) = self
            && let Some(weights) = graph.weights_by_scan(pairs)
        {
            return weights;
        }
        pairs.par_iter().with_min_len(PAIRS_PER_TASK).map(|&pair| self.weight(pair)).collect()
    }

    /// A weight of at most 0 that no pair undercuts, found in one pass over the items or edges.
    pub(crate) fn quick_floor(self) -> f64 {
        match self {
            Self::Space(_) => 0.0,
            Self::Graph(graph) => graph.edge_list().iter().map(Edge::length).fold(0.0, f64::min),
            Self::Negated { space, max_distance } => {
                0.0 - space.diameter_bound().min(max_distance).max(0.0)
            }
        }
    }

    /// Whether some weight is so large that sums of them may overflow.
    pub(crate) fn is_oversized(self) -> bool {
        matches!(self, Self::Graph(graph) if graph.is_oversized)
    }

    /// The space, if the weights are distances, which are rounded, and not costs that are taken as exact.
    pub(crate) fn geometric(self) -> Option<&'a Space<'a>> {
        match self {
            Self::Space(space) | Self::Negated { space, .. } => {
                space.is_geometric().then_some(space)
            }
            Self::Graph(_) => None,
        }
    }

    pub(crate) fn keep_lightest(self, mut pairs: Vec<Pair>, count: usize) -> Vec<Pair> {
        if pairs.len() > count {
            pairs.sort_by_cached_key(|&pair| OrderedFloat(self.weight(pair)));
            pairs.truncate(count);
        }
        pairs
    }

    pub(crate) fn check(self) -> Result<()> {
        match self {
            Self::Space(space) | Self::Negated { space, .. } => space.check(),
            Self::Graph(_) => Ok(()),
        }
    }
}
