//! The spanning-forest trait.

use crate::graph::{Components, Edge};
use crate::sealed::Token;
use crate::{Result, Space};

/// Finds minimum spanning trees, or just the edges of one that leave given components.
pub trait SpanningForestOracle: Sync {
    /// The edges of a minimum spanning tree of `space`, in any order. Their lengths are measured again.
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
    ///
    /// # Panics
    ///
    /// It may, unless `components` has one vertex for each item of `space`.
    fn edges_leaving_odd(&self, space: &Space<'_>, components: &Components) -> Result<Vec<Edge>> {
        Ok(least_leaving(&self.spanning_tree(space)?, components, |it| components.is_odd(it)))
    }

    /// [`edges_leaving_odd`](Self::edges_leaving_odd), for only those components that have at most
    /// `most_items` items. Node reduction asks this, since a large component can be slow to search
    /// from. The default picks them from that method's answer.
    ///
    /// # Errors
    ///
    /// As for the tree.
    ///
    /// # Panics
    ///
    /// It may, unless `components` has one vertex for each item of `space`.
    fn edges_leaving_small_odd(
        &self,
        space: &Space<'_>,
        components: &Components,
        most_items: usize,
    ) -> Result<Vec<Edge>> {
        let odd = (0..components.count()).filter(|&it| components.is_odd(it));
        let edges = self.edges_leaving_odd(space, components)?.into_iter().zip(odd);
        Ok(edges.filter(|it| components.size(it.1) <= most_items).map(|it| it.0).collect())
    }

    /// Whether its edges are sure to be the least. Unless it says so, an approximation checks each answer by
    /// the built-in search, which takes as long as that would alone, and claims a factor only if all hold.
    fn is_exact(&self) -> bool {
        self.is_built_in(Token)
    }

    /// Whether it is one of this crate's, behind any pointers.
    #[doc(hidden)]
    fn is_built_in(&self, _: Token) -> bool {
        false
    }
}

/// The least of `edges` that leaves each wanted component, in turn.
pub(super) fn least_leaving(
    edges: &[Edge],
    components: &Components,
    is_wanted: impl Fn(usize) -> bool,
) -> Vec<Edge> {
    let mut least: Vec<Option<Edge>> = vec![None; components.count()];
    for &edge in edges.iter().filter(|it| (it.high as usize) < components.labels.len()) {
        let sides = [edge.low, edge.high].map(|end| components.of(end as usize));
        for side in sides.into_iter().filter(|&it| sides[0] != sides[1] && is_wanted(it)) {
            least[side] = Some(least[side].map_or(edge, |known| known.min(edge)));
        }
    }
    least.into_iter().flatten().collect()
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<O: SpanningForestOracle + ?Sized> SpanningForestOracle for $pointer {
            fn spanning_tree(&self, space: &Space<'_>) -> Result<Vec<Edge>> {
                (**self).spanning_tree(space)
            }

            fn edges_leaving_odd(
                &self,
                space: &Space<'_>,
                components: &Components,
            ) -> Result<Vec<Edge>> {
                (**self).edges_leaving_odd(space, components)
            }

            fn edges_leaving_small_odd(
                &self,
                space: &Space<'_>,
                components: &Components,
                most_items: usize,
            ) -> Result<Vec<Edge>> {
                (**self).edges_leaving_small_odd(space, components, most_items)
            }

            fn is_exact(&self) -> bool {
                (**self).is_exact()
            }

            fn is_built_in(&self, token: Token) -> bool {
                (**self).is_built_in(token)
            }
        }
    };
}

forward!(&O);
forward!(Box<O>);
