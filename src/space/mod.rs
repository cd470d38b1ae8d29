//! Items and the distances between them.
//!
//! A [`Metric`] says how far apart two items are. A [`Space`] is a checked list of items under a
//! metric, with their types erased; it is what oracles, solvers and algorithms work on.

mod block;
pub(crate) mod claims;
mod columns;
mod embedding;
mod finite;
mod gower;
mod labels;
mod layout;
mod limits;
mod lp;
mod mahalanobis;
mod making;
mod matrix;
mod memory;
mod metric;
mod minkowski;
pub(crate) mod norm;
mod opaque;
pub(crate) mod point;
mod powered;
mod rounding;
mod sequence;
mod shuffled;
mod sphere;
mod variable;
mod watch;

pub(crate) use block::Block;
pub use columns::{Columns, Encoded};
pub use embedding::Embedding;
pub(crate) use embedding::{Order, Warp};
pub use finite::Space;
pub use gower::Gower;
pub(crate) use labels::number_labels;
pub(crate) use layout::Layout;
use limits::COARSEST_PRECISION;
pub(crate) use limits::{MAX_COORDINATE, MAX_DISTANCE, check_item_count};
pub use lp::{Chebyshev, Euclidean, Manhattan};
pub use mahalanobis::Mahalanobis;
pub use matrix::DistanceMatrix;
pub use metric::{ByRef, Metric, NonMetric};
pub use minkowski::Minkowski;
pub use point::{Coordinates, Point};
pub use powered::Powered;
pub(crate) use rounding::Rounding;
pub use sequence::{Hamming, Levenshtein, Sequence};
pub use shuffled::Random;
#[cfg(feature = "io")]
pub(crate) use sphere::Cosine;
pub use sphere::{Angular, Haversine};
pub(crate) use watch::Watch;
