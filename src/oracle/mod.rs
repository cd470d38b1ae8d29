//! The geometric questions that algorithms ask, and the indexes that answer them.
//!
//! | trait | default | others |
//! | --- | --- | --- |
//! | [`NearestNeighborOracle`] | [`Auto`] | [`Kiddo`], [`TreeSearch`], [`Exhaustive`] |
//! | [`SpanningForestOracle`] | [`Boruvka`] | [`Exhaustive`] |

mod auto;
mod boruvka;
mod exhaustive;
mod forest;
mod kiddo;
mod neighbors;
pub mod spanner;
mod tree_search;

pub use self::kiddo::Kiddo;
pub use auto::Auto;
pub use boruvka::Boruvka;
pub(crate) use boruvka::{SMALL_COMPONENT, connect};
pub use exhaustive::Exhaustive;
pub use forest::SpanningForestOracle;
pub use neighbors::{NearestNeighborOracle, Neighbor, NeighborLists};
pub use tree_search::TreeSearch;
pub(crate) use tree_search::{Sieve, Ties, nearest_positions};
