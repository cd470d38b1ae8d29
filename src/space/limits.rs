//! How large an input may be.

use crate::{Error, Result};

/// The most items in a space, or vertices in a graph.
pub(crate) const MAX_ITEMS: usize = 1 << 28;
/// The greatest magnitude of a coordinate. Sums of distances then stay finite.
pub(crate) const MAX_COORDINATE: f64 = 1e290;
/// The greatest distance or edge weight.
pub(crate) const MAX_DISTANCE: f64 = 1e295;
/// With a coarser precision of a metric, the triangle inequality would rule out next to nothing.
pub(super) const COARSEST_PRECISION: f64 = 0.01;

pub(crate) fn check_item_count(count: usize) -> Result<()> {
    if count <= MAX_ITEMS {
        return Ok(());
    }
    Err(Error::TooLarge {
        what: "items",
        needed: count as u64,
        limit: MAX_ITEMS as u64,
        advice: "split the input",
    })
}
