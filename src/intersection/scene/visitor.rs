//! What a search among shapes asks of its caller.

/// A search among the neighbours of one vertex, roughly nearest first.
pub(in crate::intersection) trait Visitor {
    /// The position searched from.
    fn origin(&self) -> usize;

    /// Whether to stop.
    fn is_done(&self) -> bool;

    /// Whether to pass over a node of the tree.
    fn skips(&self, node: usize) -> bool;

    /// Whether it is worth finding out if `position` is a neighbour.
    fn wants(&self, position: usize) -> bool;

    /// Takes a wanted neighbour.
    fn visit(&mut self, position: usize);
}

/// Lists up to `capacity` neighbours.
pub(super) struct Gatherer<'g, S, W> {
    pub(super) origin: usize,
    pub(super) capacity: usize,
    pub(super) skips: S,
    pub(super) wants: W,
    pub(super) found: &'g mut Vec<u32>,
}

impl<S: Fn(usize) -> bool, W: Fn(usize) -> bool> Visitor for Gatherer<'_, S, W> {
    fn origin(&self) -> usize {
        self.origin
    }

    fn is_done(&self) -> bool {
        self.capacity == 0
    }

    fn skips(&self, node: usize) -> bool {
        (self.skips)(node)
    }

    fn wants(&self, position: usize) -> bool {
        (self.wants)(position)
    }

    fn visit(&mut self, position: usize) {
        self.found.push(position as u32);
        self.capacity -= 1;
    }
}
