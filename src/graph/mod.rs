//! Weighted undirected graphs, allocated in a [bumpalo] arena and visible to [petgraph].

mod adjacency;
mod components;
mod edge;
mod order;
mod paths;
mod visit;

pub use adjacency::Graph;
/// The arena that a [`Graph`] lives in.
pub use bumpalo::Bump;
pub use components::Components;
pub use edge::Edge;
pub(crate) use {adjacency::Arc, order::by_regions, paths::Way, paths::nearest_sources};

/// A pair of indexes.
pub type Pair = (usize, usize);

/// Stands for no index in the crate's `u32` arrays.
pub(crate) const NONE: u32 = u32::MAX;

/// Both indexes of each pair.
pub(crate) fn ends(pairs: &[Pair]) -> impl Iterator<Item = usize> {
    pairs.iter().flat_map(|&(a, b)| [a, b])
}

/// The first index that is repeated or not below `len`.
pub(crate) fn first_misfit(mut indexes: impl Iterator<Item = usize>, len: usize) -> Option<usize> {
    let mut is_taken = vec![false; len];
    indexes.find(|&index| is_taken.get_mut(index).is_none_or(|it| std::mem::replace(it, true)))
}
