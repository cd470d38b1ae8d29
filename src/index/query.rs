//! What a search asks of its caller.

/// How many queries to hand to [`Index::search_batch`](super::Index::search_batch) at a time. More
/// share the work on each leaf or tile, and are spread less evenly over threads.
pub(crate) const BATCH: usize = 256;

/// A search from one item, which narrows as it learns.
pub(crate) trait Query {
    /// The position searched from. It is never visited.
    fn origin(&self) -> usize;

    /// Items with a greater key than this are of no interest.
    fn reach(&self) -> f64;

    /// Whether to pass over `node`, none of whose items has a key below `least_key`.
    fn skips(&self, node: usize, least_key: f64) -> bool;

    /// Takes an item within reach.
    fn visit(&mut self, position: usize, key: f64);
}
