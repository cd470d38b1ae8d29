//! What a search asks of its caller.

use std::cell::Cell;

use crate::Space;

/// How many queries to hand to [`Index::search_batch`](super::Index::search_batch) at a time. More
/// share the work on each leaf or tile, and are spread less evenly over threads.
pub(crate) const BATCH: usize = 256;

/// A search from one item, which narrows as it learns.
pub(crate) trait Query {
    /// The position searched from. It is never visited.
    fn origin(&self) -> usize;

    /// Items with a greater key than this are of no interest.
    fn reach(&self) -> f64;

    /// The same for one item, where keys are distances that the metric must be asked for.
    fn reach_to(&self, _position: usize) -> f64 {
        self.reach()
    }

    /// Whether to pass over `node`, none of whose items has a key below `least_key`.
    fn skips(&self, node: usize, least_key: f64) -> bool;

    /// Takes an item within reach.
    fn visit(&mut self, position: usize, key: f64);
}

impl dyn Query + '_ {
    /// Visits an item that is at least so far away, if it is within reach. Returns whether the metric
    /// had to be asked.
    #[inline]
    pub(super) fn measure(&mut self, space: &Space<'_>, position: usize, least: f64) -> bool {
        let reach = self.reach_to(position);
        if least <= reach
            && let Some(distance) = space.distance_within(self.origin(), position, reach)
        {
            self.visit(position, distance);
        }
        least <= reach
    }
}

/// A trial search for neighbours, made to learn what searches cost. It keeps only their keys.
pub(super) struct Probe<F> {
    origin: usize,
    /// The farthest first.
    keys: Vec<f64>,
    opened: Cell<usize>,
    /// Given the origin, a node, and how many nodes were come to so far.
    skips: F,
}

impl<F: Fn(usize, usize, usize) -> bool> Probe<F> {
    /// `count` searches for `k` neighbours within `reach`, from positions spread evenly over `len`.
    pub(super) fn spread(
        (count, len): (usize, usize),
        (k, reach): (usize, f64),
        skips: F,
    ) -> impl Iterator<Item = Self>
    where
        F: Copy,
    {
        (0..count).map(move |number| Self {
            origin: (2 * number + 1) * len / (2 * count),
            keys: vec![reach; k],
            opened: Cell::new(0),
            skips,
        })
    }

    /// How many nodes it came to.
    pub(super) fn opened(&self) -> usize {
        self.opened.get()
    }
}

impl<F: Fn(usize, usize, usize) -> bool> Query for Probe<F> {
    fn origin(&self) -> usize {
        self.origin
    }

    fn reach(&self) -> f64 {
        self.keys[0]
    }

    fn skips(&self, node: usize, least_key: f64) -> bool {
        self.opened.set(self.opened() + 1);
        least_key >= self.reach() || (self.skips)(self.origin, node, self.opened())
    }

    fn visit(&mut self, _: usize, key: f64) {
        self.keys[0] = key;
        self.keys.sort_unstable_by(|a, b| b.total_cmp(a));
    }
}
