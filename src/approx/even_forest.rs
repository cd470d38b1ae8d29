//! Rao and Smith's even forest, as section 3 of Hougardy and Tammemaa states it.

use super::Approximation;
use super::bounds::moats;
use super::even_component::pair_components;
use super::parity::odd_edges;
use super::toolkit::Tools;
use crate::graph::Bump;
use crate::{Result, Space};

/// Each odd edge is no longer than an optimal pair whose path in the tree it lies on. A path with k
/// odd edges has 2k paired items on or beside it, or 2k − 2 if the spare one stands between two.
pub(super) fn even_forest(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    let mut tree = tools.spanning_tree(space)?;
    let lower_bound = moats(space.len(), &tree);
    (space.watch().report)(space.len(), lower_bound);
    let mut is_odd = odd_edges(space.len(), &tree).into_iter();
    tree.retain(|_| is_odd.next() == Some(true));
    Ok(Approximation {
        pairs: pair_components(&Bump::new(), space, &tree)?,
        lower_bound,
        guarantee: Some(space.len().div_ceil(2) as f64),
        levels: Vec::new(),
    })
}
