//! An edge, and the one order that all edges share.

use std::cmp::Ordering;

use ordered_float::OrderedFloat;

use super::Pair;

/// An undirected edge with a length.
///
/// Edges are ordered by length, then by their ends. Every oracle and algorithm breaks ties this
/// way, which is what keeps the shortest edges out of components from closing a cycle.
#[derive(Debug, Clone, Copy)]
pub struct Edge {
    pub(crate) low: u32,
    pub(crate) high: u32,
    pub(crate) length: f64,
}

impl Edge {
    /// The edge between `a` and `b`, given in either order.
    #[inline]
    pub fn new(a: usize, b: usize, length: f64) -> Self {
        // An oversized end stays oversized, so that the graph refuses it.
        let narrow = |end| u32::try_from(end).unwrap_or(u32::MAX);
        Self { low: narrow(a.min(b)), high: narrow(a.max(b)), length }
    }

    /// The two ends, lower first.
    #[inline]
    pub fn ends(&self) -> Pair {
        (self.low as usize, self.high as usize)
    }

    /// The length, or weight.
    #[inline]
    pub fn length(&self) -> f64 {
        self.length
    }

    #[inline]
    fn key(&self) -> (OrderedFloat<f64>, u32, u32) {
        (OrderedFloat(self.length), self.low, self.high)
    }
}

impl Ord for Edge {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Edge {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Edge {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Edge {}
