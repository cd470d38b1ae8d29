//! The two kinds of input.

use crate::graph::{Graph, Pair};
use crate::{Result, Space};

#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Space(&'a Space<'a>),
    Graph(Graph<'a>),
}

impl Source<'_> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::Space(space) => space.len(),
            Self::Graph(graph) => graph.vertex_count(),
        }
    }

    /// The weight of a pair; infinite if a graph has no such edge.
    pub(crate) fn weight(self, (a, b): Pair) -> f64 {
        match self {
            Self::Space(space) => space.distance(a, b),
            Self::Graph(graph) => graph.weight_between(a, b).unwrap_or(f64::INFINITY),
        }
    }

    pub(crate) fn check(self) -> Result<()> {
        match self {
            Self::Space(space) => space.check(),
            Self::Graph(_) => Ok(()),
        }
    }
}
