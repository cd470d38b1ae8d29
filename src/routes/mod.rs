//! Matching along streets: pairs by shortest path, and the postman's walk.
//!
//! Both rest on a *T-join*: a set of edges in which just the vertices of a set T have odd degree. The
//! lightest one is made of shortest paths that pair T off. Walking it a second time evens out the odd
//! junctions of a network, so that one walk can cover every street.
//!
//! ```
//! use metric_matching::graph::Edge;
//! use metric_matching::routes::{Network, Postman};
//!
//! // A square with one long diagonal.
//! let streets = [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 2.0), (3, 0, 2.0), (0, 2, 5.0)];
//! let town = Network::new(4, streets.map(|(a, b, length)| Edge::new(a, b, length)))?;
//! assert_eq!(town.join(&[0, 2])?, [0, 1]);
//! let route = Postman::new().walk(&town)?;
//! assert_eq!((route.length(), route.repeated(), route.is_optimal()), (13.0, 2.0, true));
//! # Ok::<(), metric_matching::Error>(())
//! ```
//!
//! **Guarantee.** The [optimum](crate#what-optimal-means). [`Postman::required`] has the one exception.
//!
//! **Cost.** Memory is linear in the edges, with no table of distances. Time is that of the blossom
//! solver on a graph of about twice as many vertices as there are edges: near linear for streets.
//!
//! **Source.** Edmonds and Johnson, *Matching, Euler tours and the Chinese postman* (1973). The proofs
//! follow Sebő, *Undirected distances and the postman-structure of graphs* (1990).

// The lightest T-join.
pub(crate) mod gadget;
pub(crate) mod join;
mod reduce;

// What is made of it.
mod connect;
mod network;
mod paths;
mod postman;

// Proofs, and their checker.
mod certificate;
mod check;
mod verify;

pub use certificate::Certificate;
pub use network::Network;
pub use paths::Paths;
pub use postman::{Postman, Route, Step};
