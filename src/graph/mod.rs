//! Weighted undirected graphs, allocated in a [bumpalo] arena and visible to [petgraph].

mod adjacency;
mod components;
mod edge;
mod indexes;
mod order;
mod paths;
mod visit;

pub use adjacency::Graph;
/// The arena that a [`Graph`] lives in.
pub use bumpalo::Bump;
pub use components::Components;
pub use edge::Edge;
pub use indexes::Pair;
pub(crate) use indexes::{NONE, ends, first_misfit};
pub(crate) use {
    adjacency::Arc,
    order::by_regions,
    paths::{Way, nearest_sources, take_way},
};
