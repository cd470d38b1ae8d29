//! Weighted undirected graphs, allocated in a [bumpalo] arena and visible to [petgraph].

mod adjacency;
mod components;
mod edge;
mod visit;

pub use adjacency::Graph;
/// The arena that a [`Graph`] lives in.
pub use bumpalo::Bump;
pub use components::Components;
pub use edge::Edge;

/// A pair of indexes.
pub type Pair = (usize, usize);

/// Stands for no index in the crate's `u32` arrays.
pub(crate) const NONE: u32 = u32::MAX;
