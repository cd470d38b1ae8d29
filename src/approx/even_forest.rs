//! Rao and Smith's even forest, as section 3 of Hougardy and Tammemaa states it.

use super::bounds::Moats;
use super::forest::odd_edges;
use super::toolkit::Tools;
use super::{Approximation, even_component};
use crate::{Result, Space};

pub(super) fn even_forest(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    let mut tree = tools.spanning_tree(space)?;
    let lower_bound = Moats::grow(space.len(), &tree).bound;
    let mut is_odd = odd_edges(space.len(), &tree).into_iter();
    tree.retain(|_| is_odd.next() == Some(true));
    Ok(Approximation {
        pairs: even_component(space, &tree)?,
        lower_bound,
        guarantee: Some(space.len() as f64 / 2.0),
        levels: Vec::new(),
    })
}
