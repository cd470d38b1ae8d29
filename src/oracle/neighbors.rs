//! The nearest-neighbour trait and its answer.

use crate::graph::Edge;
use crate::sealed::Token;
use crate::{Error, Result, Space};

/// Finds every item's nearest other items, or tries to.
///
/// The exact solver takes the lists as a start, and proves its result by its own search. So an
/// approximate index does no harm there.
pub trait NearestNeighborOracle: Sync {
    /// For each index of `space`, its `k` nearest other indexes (all others, if there are fewer),
    /// nearest first. The built-in oracles put the lower index first among equals.
    ///
    /// # Errors
    ///
    /// Whatever [`Space::check`] reports, or a failure of the oracle's own.
    fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists>;

    /// Whether its lists are sure to be the nearest. Unless it says so, an approximation checks each answer by
    /// the built-in search, which takes as long as that would alone, and claims a factor only if all hold.
    fn is_exact(&self) -> bool {
        self.is_built_in(Token)
    }

    /// Whether it is one of this crate's, behind any pointers.
    #[doc(hidden)]
    fn is_built_in(&self, _: Token) -> bool {
        false
    }
}

macro_rules! forward {
    ($pointer:ty) => {
        impl<O: NearestNeighborOracle + ?Sized> NearestNeighborOracle for $pointer {
            fn nearest_neighbors(&self, space: &Space<'_>, k: usize) -> Result<NeighborLists> {
                (**self).nearest_neighbors(space, k)
            }

            fn is_exact(&self) -> bool {
                (**self).is_exact()
            }

            fn is_built_in(&self, token: Token) -> bool {
                (**self).is_built_in(token)
            }
        }
    };
}

forward!(&O);
forward!(Box<O>);

/// One entry of a neighbour list.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Neighbor {
    /// The neighbour's index in the space.
    pub index: usize,
    /// How far away it is.
    pub distance: f64,
}

/// The same number of neighbours for each item of a space.
#[derive(Debug, Clone, PartialEq)]
pub struct NeighborLists {
    pub(super) len: usize,
    pub(super) k: usize,
    pub(super) indexes: Vec<u32>,
    pub(super) distances: Vec<f64>,
}

impl NeighborLists {
    /// Builds the answer to a request for `k` neighbours. `nearest(index)` lists the other
    /// indexes, nearest first; only as many as are needed are taken.
    ///
    /// # Errors
    ///
    /// [`Error::Oracle`] if a list is too short, or names its own item or a missing one.
    pub fn from_fn<I: IntoIterator<Item = usize>>(
        space: &Space<'_>,
        k: usize,
        mut nearest: impl FnMut(usize) -> I,
    ) -> Result<Self> {
        let mut lists = Self::blank(space.len(), k)?;
        let k = lists.k;
        for from in 0..space.len() {
            space.watch().check()?;
            let mut others = nearest(from).into_iter();
            for slot in from * k..(from + 1) * k {
                let Some(to) = others.next().filter(|&to| to != from && to < space.len()) else {
                    let row = space.row(from);
                    return Err(Error::Oracle(format!(
                        "the neighbour oracle did not list {k} other items for row {row}"
                    )));
                };
                lists.indexes[slot] = to as u32;
                lists.distances[slot] = space.distance(from, to);
            }
        }
        space.check().map(|()| lists)
    }

    /// Lists of the right length for `len` items, to be filled in.
    pub(super) fn blank(len: usize, k: usize) -> Result<Self> {
        /// At 12 bytes each, this is about 26 GB. A refusal is better than a failed allocation.
        const MAX_ENTRIES: u64 = 1 << 31;
        let k = k.min(len.saturating_sub(1));
        let needed = len as u64 * k as u64;
        if needed > MAX_ENTRIES {
            let advice = "ask for fewer neighbours";
            return Err(Error::TooLarge { what: "neighbours", needed, limit: MAX_ENTRIES, advice });
        }
        Ok(Self { len, k, indexes: vec![0; len * k], distances: vec![0.0; len * k] })
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no lists.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The length of each list.
    pub fn k(&self) -> usize {
        self.k
    }

    /// The neighbours of `index`, nearest first.
    ///
    /// # Panics
    ///
    /// If there is no such list.
    #[inline]
    pub fn of(&self, index: usize) -> impl ExactSizeIterator<Item = Neighbor> + Clone + '_ {
        let slots = index * self.k..(index + 1) * self.k;
        let entries = self.indexes[slots.clone()].iter().zip(&self.distances[slots]);
        entries.map(|(&index, &distance)| Neighbor { index: index as usize, distance })
    }

    /// Measures the lists in a space of as many items, and puts each in order.
    pub(crate) fn remeasure(&mut self, space: &Space<'_>) {
        let mut list = Vec::with_capacity(self.k);
        for from in 0..self.len {
            list.extend(self.of(from).map(|to| (space.distance(from, to.index), to.index as u32)));
            list.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (slot, entry) in (from * self.k..).zip(list.drain(..)) {
                (self.distances[slot], self.indexes[slot]) = entry;
            }
        }
    }

    /// An edge for each entry of each list.
    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> + '_ {
        let from_one = |from| self.of(from).map(move |to| Edge::new(from, to.index, to.distance));
        (0..self.len).flat_map(from_one)
    }
}
