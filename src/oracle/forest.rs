//! The spanning-forest trait.

use crate::graph::{Components, Edge};
use crate::{Result, Space};

/// Finds minimum spanning trees, or just the edges of one that leave given components.
pub trait SpanningForestOracle: Sync {
    /// The edges of a minimum spanning tree of `space`, in any order.
    ///
    /// # Errors
    ///
    /// Whatever [`Space::check`] reports, or a failure of the oracle's own.
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>>;

    /// For each odd component in turn, the least [`Edge`] that leaves it; nothing if there is
    /// only one component. Two components may give the same edge.
    ///
    /// The default reads them off [`spanning_tree`](Self::spanning_tree), by the cut property.
    ///
    /// # Errors
    ///
    /// As for the tree.
    fn edges_leaving_odd(&self, space: &Space<'_>, components: &Components) -> Result<Vec<Edge>> {
        let mut least: Vec<Option<Edge>> = vec![None; components.count()];
        for edge in self.spanning_tree(space)? {
            let (a, b) = edge.ends();
            if b >= space.len() || components.of(a) == components.of(b) {
                continue;
            }
            for side in [components.of(a), components.of(b)] {
                if components.is_odd(side) && least[side].is_none_or(|known| edge < known) {
                    least[side] = Some(edge);
                }
            }
        }
        Ok(least.into_iter().flatten().collect())
    }
}

impl<O: SpanningForestOracle + ?Sized> SpanningForestOracle for &O {
    fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
        (**self).spanning_tree(space)
    }

    fn edges_leaving_odd(&self, space: &Space<'_>, components: &Components) -> Result<Vec<Edge>> {
        (**self).edges_leaving_odd(space, components)
    }
}
