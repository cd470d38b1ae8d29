//! Items and the distances between them.
//!
//! A [`Metric`] says how far apart two items are. A [`Space`] is a checked list of items under a
//! metric, with their types erased; it is what oracles, solvers and algorithms work on.

mod block;
mod columns;
mod embedding;
mod finite;
mod gower;
mod layout;
mod lp;
mod mahalanobis;
mod matrix;
mod memory;
mod metric;
pub(crate) mod norm;
mod opaque;
pub(crate) mod point;
mod powered;
mod sequence;
mod shuffled;
mod sphere;
mod variable;
mod watch;

pub(crate) use block::Block;
pub use columns::{Columns, Encoded};
pub use embedding::Embedding;
pub(crate) use embedding::Warp;
pub use finite::Space;
pub use gower::Gower;
pub(crate) use layout::Layout;
pub use lp::{Chebyshev, Euclidean, Manhattan, Minkowski};
pub use mahalanobis::Mahalanobis;
pub use matrix::DistanceMatrix;
pub use metric::{ByRef, Metric, NonMetric};
pub use point::{Coordinates, Point};
pub use powered::Powered;
pub use sequence::{Hamming, Levenshtein, Sequence};
pub use shuffled::Random;
#[cfg(feature = "io")]
pub(crate) use sphere::Cosine;
pub use sphere::{Angular, Haversine};
pub(crate) use watch::Watch;

/// The most items in a space, or vertices in a graph.
pub(crate) const MAX_ITEMS: usize = 1 << 28;
/// The greatest magnitude of a coordinate. Sums of distances then stay finite.
pub(crate) const MAX_COORDINATE: f64 = 1e290;
/// The greatest distance or edge weight.
pub(crate) const MAX_DISTANCE: f64 = 1e295;

pub(crate) fn check_item_count(count: usize) -> crate::Result<()> {
    if count <= MAX_ITEMS {
        return Ok(());
    }
    Err(crate::Error::TooLarge {
        what: "items",
        needed: count as u64,
        limit: MAX_ITEMS as u64,
        advice: "split the input",
    })
}

/// Numbers the items' labels from 0, in the order that they first appear.
pub(crate) fn number_labels<L: Ord>(
    labels: impl Iterator<Item = L>,
) -> impl Iterator<Item = usize> {
    let mut numbers = std::collections::BTreeMap::new();
    labels.map(move |label| {
        let unused = numbers.len();
        *numbers.entry(label).or_insert(unused)
    })
}
