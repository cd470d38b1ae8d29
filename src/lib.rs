//! Pair things up at the least total distance, in any dimension, under any metric, with a proof.
//!
//! ```
//! use metric_matching::{Euclidean, solve};
//!
//! let points = [[0.0, 0.0], [9.0, 9.0], [0.0, 1.0], [9.0, 7.0]];
//! let matching = solve(&points, Euclidean)?;
//! assert_eq!(matching.pairs(), [(0, 2), (1, 3)]);
//! assert_eq!((matching.weight(), matching.is_optimal()), (3.0, true));
//! # Ok::<(), metric_matching::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | pair points, strings or anything else | [`solve`], with a built-in [`Metric`] or a closure |
//! | add side conditions, stop early, get a certificate, or pair a graph | [`Matcher`] |
//! | pair one set with another | [`assignment`] |
//! | score, weigh and check a matched study | [`study`] |
//! | pair vertices by shortest path, or walk every street | [`routes`] |
//! | pair the rows of a file or data frame, by their ids | `io::read` and `data::Dataset` |
//! | trade the optimum for speed, with a proved factor | [`approx`] |
//! | swap a part | [`NearestNeighborOracle`], [`SpanningForestOracle`], [`ExactSolver`] |
//! | pair as many touching shapes as possible | [`intersection`] |
//! | test your own metric, oracle or solver | [`testkit`] |
//!
//! Work runs on rayon's current thread pool. The same input gives the same pairs at any number of
//! threads.
//!
#![doc = include_str!("../docs/optimal.md")]
//!
//! # Features
//!
//! - `cli` (default): the `metric-matching` binary. Turn it off in a library.
//! - `io` (part of `cli`): the modules `data` and `io`, for tables and files.
//! - `parquet` (part of `cli`): `io` reads Parquet too.
//! - `serde`: storing matchings and certificates.
//! - `proptest`: strategies for awkward point sets, in [`testkit`].

mod abandon;
pub mod approx;
pub mod assignment;
pub mod blocks;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "io")]
pub mod data;
mod error;
pub mod exact;
pub mod generate;
pub mod graph;
mod index;
pub mod intersection;
#[cfg(feature = "io")]
pub mod io;
#[cfg(feature = "io")]
#[doc(hidden)]
pub mod job;
mod matcher;
mod matching;
pub mod oracle;
mod problem;
mod random;
pub mod routes;
mod sealed;
pub mod space;
pub mod study;
pub mod testkit;

pub use error::{Error, Result};
pub use exact::ExactSolver;
pub use matcher::{Matcher, Objective};
pub use matching::Matching;
pub use oracle::{NearestNeighborOracle, SpanningForestOracle};
pub use space::{Chebyshev, Euclidean, Haversine, Manhattan, Metric, Minkowski, Point, Space};

/// Pairs up `items` at the least total distance under `metric`, and proves it optimal.
///
/// Of an odd number of items, the best one is left out. [`Matcher`] has the options. A closure
/// serves as the metric if both its argument types are written out.
///
/// ```
/// let words = ["a", "three", "to", "eleven"];
/// let by_length = |a: &&str, b: &&str| a.len().abs_diff(b.len()) as f64;
/// assert_eq!(metric_matching::solve(&words, by_length)?.pairs(), [(0, 2), (1, 3)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// An item or distance that is not valid, named by its row.
pub fn solve<T: Sync, M: Metric<T> + Send>(items: &[T], metric: M) -> Result<Matching> {
    Matcher::new().solve(items, metric)
}

/// Runs the manual's snippets as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[cfg_attr(feature = "io", doc = include_str!("../docs/extending.md"))]
#[doc = include_str!("../docs/overlap.md")]
struct Manual;
