//! Section 5.1: the partition into parts of bounded spread.
//!
//! The paper finds the components at a distance threshold on a grid. Here they are read off a
//! minimum spanning tree, which any metric has.

use crate::approx::even_component::pair_components;
use crate::approx::forest::Forest;
use crate::approx::parity::odd_edges;
use crate::approx::toolkit::{require_even, spanning_tree};
use crate::graph::{Bump, Components, Edge, Pair};
use crate::oracle::spanner::stretch_of;
use crate::{Result, Space, SpanningForestOracle};

/// Items split by scale.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Partition {
    /// M₀: pairs so close that together they weigh at most min(ε, 1) / 2n of the optimum.
    pub pairs: Vec<Pair>,
    /// V₁ to Vₘ: the other items, in even parts so far apart that no optimal pair joins two. Within
    /// a part, the greatest distance is at most 36·n⁴ / min(ε, 1) times the least.
    pub parts: Vec<Vec<usize>>,
}

/// Pairs off items that nearly coincide, and splits the rest where it is far apart.
///
/// `upper_bound` must lie between the optimum and 9n times that, as
/// [`upper_bound`](super::upper_bound) does.
///
/// This is section 5.1 of Vaidya; [`Partition`] says what it guarantees. It takes at most two
/// minimum spanning trees.
///
/// # Errors
///
/// [`Error::NoPerfectMatching`](crate::Error::NoPerfectMatching) for an odd count,
/// [`Error::InvalidParameter`](crate::Error::InvalidParameter) unless `epsilon` is positive and
/// finite, and those of the oracle.
pub fn partition(
    space: &Space<'_>,
    upper_bound: f64,
    epsilon: f64,
    oracle: impl SpanningForestOracle,
) -> Result<Partition> {
    require_even(space.len())?;
    stretch_of(epsilon)?;
    along(&spanning_tree(&oracle, space)?, space, upper_bound, epsilon, &oracle)
}

/// The most that M₀ weighs, as a share of the optimum.
pub(super) fn share(len: usize, epsilon: f64) -> f64 {
    epsilon.min(1.0) / (2 * len.max(2)) as f64
}

/// [`partition`], given the minimum spanning tree. Of an odd count, one part is odd.
pub(super) fn along(
    tree: &[Edge],
    space: &Space<'_>,
    upper_bound: f64,
    epsilon: f64,
    oracle: &dyn SpanningForestOracle,
) -> Result<Partition> {
    let (len, arena) = (space.len(), Bump::new());
    let negligible = share(len, epsilon) * upper_bound / (9.0 * (len as f64).powi(2));
    let mut close = Forest::new(len);
    close.extend(tree.iter().copied().filter(|edge| edge.length <= negligible));
    let components = close.components();
    let (kept, even_trees) = close.shed_leaves(&components, &arena);
    let pairs = pair_components(&arena, space, &even_trees)?;

    let mut tree = if kept.len() == len {
        tree.to_vec()
    } else {
        spanning_tree(oracle, &space.select(&kept))?
    };
    // Under a metric no long edge is odd. Asking keeps the parts even under any costs.
    let mut is_odd = odd_edges(kept.len(), &tree).into_iter();
    tree.retain(|edge| is_odd.next() == Some(true) || edge.length <= 2.0 * upper_bound);
    let components = Components::new(kept.len(), &tree);
    let mut parts = vec![Vec::new(); components.count()];
    for (place, &index) in kept.iter().enumerate() {
        parts[components.of(place)].push(index as usize);
    }
    Ok(Partition { pairs, parts })
}
