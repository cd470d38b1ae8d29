//! As many pairs as possible among shapes that touch, or items within a distance.
//!
//! [`Overlap`] is the entry point. It follows Bonnet, Cabello and Mulzer, *Maximum Matchings in
//! Geometric Intersection Graphs*: dense input is sparsified (their sections 4 and 5), and a
//! [`Solver`] matches what is left. Every answer carries a Tutte–Berge barrier that proves it
//! maximum.
//!
//! ```
//! use metric_matching::intersection::{Ball, Overlap};
//!
//! // A large disk touches three small ones, which do not touch each other.
//! let disks = [
//!     Ball::new([0.0, 0.0], 2.0),
//!     Ball::new([3.0, 0.0], 1.0),
//!     Ball::new([0.0, 3.0], 1.0),
//!     Ball::new([-3.0, 0.0], 1.0),
//! ];
//! let matching = Overlap::new().shapes(&disks)?;
//! assert_eq!(matching.pairs().len(), 1);
//! assert_eq!(matching.barrier(), [0]);
//! # Ok::<(), metric_matching::Error>(())
//! ```

mod algebraic;
mod combinatorial;
mod matching;
mod overlap;
mod scene;
mod shapes;
mod sparsify;
#[cfg(test)]
mod tests;
mod tuning;
mod verify;

pub use matching::MaximumMatching;
pub use overlap::{Overlap, Solver};
pub use shapes::{Aabb, Ball, ConvexPolygon, Shape};
