//! Pair things up at the least total distance.

pub mod approx;
mod error;
pub mod exact;
pub mod generate;
pub mod graph;
pub mod intersection;
pub mod oracle;
mod random;
pub mod space;
pub mod testkit;

pub use error::{Error, Result};
pub use exact::ExactSolver;
pub use oracle::{NearestNeighborOracle, SpanningForestOracle};
pub use space::{Chebyshev, Euclidean, Haversine, Manhattan, Metric, Minkowski, Point, Space};
