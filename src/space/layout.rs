//! The coordinates of a space's items, and how distances follow from them.

use std::borrow::Cow;
use std::sync::Arc;

use super::norm::{Kernel, Norm, Squares, four_sums};
use super::point::validate_value;
use super::{Block, Embedding, MAX_DISTANCE, Order, Warp};
use crate::{Error, Result};

/// Covers the rounding between a distance and its key.
const KEY_ROUNDING: f64 = 1e-12;

#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) coordinates: Arc<Block>,
    /// At least 1.
    pub(crate) dimension: usize,
    pub(crate) norm: Norm,
    pub(crate) warp: Warp,
    /// Whether the items are in the order of a k-d tree, which then needs no sorting.
    pub(crate) is_arranged: bool,
    /// Whether a user says that distances grow with lengths. That is checked, and never relied on.
    pub(crate) claims_order: bool,
}

impl Layout {
    pub(super) fn new(embedding: Embedding, len: usize) -> Result<Self> {
        let Embedding { coordinates, dimension, p, warp, claims_order } = embedding;
        Ok(Self {
            claims_order,
            ..Self::of_shared(Arc::new(coordinates), dimension, p, warp, len)?
        })
    }

    pub(super) fn of_shared(
        mut coordinates: Arc<Block>,
        mut dimension: usize,
        p: f64,
        warp: Warp,
        len: usize,
    ) -> Result<Self> {
        if Some(coordinates.len()) != len.checked_mul(dimension) {
            let count = coordinates.len();
            let reason = format!("{count} coordinates are not {dimension} for each of {len} items");
            return Err(Error::parameter("embedding", reason));
        }
        if dimension == 0 {
            (coordinates, dimension) = (Arc::new(Block::Plain(vec![0.0; len])), 1);
        }
        // The least magnitude other than 0, and the greatest.
        let (mut least, mut most) = (1.0f64, 1.0f64);
        for (row, point) in coordinates.rows(dimension).enumerate() {
            for (column, &x) in point.iter().enumerate() {
                validate_value(row, column, x)?;
                least = if x != 0.0 && x.abs() < least { x.abs() } else { least };
                most = if x.abs() > most { x.abs() } else { most };
            }
        }
        let norm = Norm::fitting(p, least, most);
        let layout =
            Self { coordinates, dimension, norm, warp, is_arranged: false, claims_order: false };
        if matches!(layout.warp, Warp::Raised { .. }) {
            let radius = (0..len).map(|index| layout.length(0, index)).fold(0.0, f64::max);
            if layout.warp.apply(2.0 * radius) > MAX_DISTANCE {
                return Err(Error::parameter("power", "it could make a distance exceed 1e295"));
            }
        }
        Ok(layout)
    }

    /// The distance of two items with this key; for [`Warp::Monotone`], a lower bound on it.
    #[inline(always)]
    pub(crate) fn distance_of_key(&self, key: f64) -> f64 {
        match (&self.warp, self.norm) {
            // A root and a square would turn 2 into 2.0000000000000004.
            (Warp::Raised { radius: None, exponent: 2.0 }, Norm::L2) => key,
            (Warp::Raised { radius: None, exponent }, Norm::Power(p)) if *exponent == p => key,
            (warp, norm) => warp.apply(norm.length_of_key(key)),
        }
    }

    /// A key that no pair within `distance` exceeds.
    #[inline]
    pub(crate) fn greatest_key(&self, distance: f64) -> f64 {
        self.norm.key_of_length(self.warp.longest_within(distance) * (1.0 + KEY_ROUNDING))
    }

    /// Whether the coordinates serve only to rule items out, and near ones are found by measuring.
    #[inline(always)]
    pub(crate) fn only_screens(&self) -> bool {
        matches!(self.warp, Warp::Monotone { order: Order::Measured, .. })
    }

    pub(crate) fn len(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// Like [`point`](Self::point), but it leaves a compact [`Block`] compact.
    #[inline(always)]
    pub(crate) fn row(&self, index: usize) -> Cow<'_, [f64]> {
        self.coordinates.row(index, self.dimension)
    }

    #[inline(always)]
    pub(crate) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// The L_p distance between two items' coordinates.
    #[inline(always)]
    pub(crate) fn length(&self, a: usize, b: usize) -> f64 {
        self.norm.length_of_key(self.key_between(a, b))
    }

    /// The keys of four pairs. One sum waits on each of its terms in turn, and four take no longer.
    pub(crate) fn four_keys(&self, ends: [(&[f64], &[f64]); 4]) -> [f64; 4] {
        match self.norm {
            Norm::L2 => four_sums(ends, |gap| gap * gap),
            Norm::L1 => four_sums(ends, f64::abs),
            norm => ends.map(|(a, b)| norm.between(a, b)),
        }
    }

    #[inline(always)]
    pub(crate) fn key_between(&self, a: usize, b: usize) -> f64 {
        // Loops of a known length are unrolled. The commonest case is spared the dispatch too.
        match (self.norm, self.dimension) {
            (Norm::L2, 2) => self.key::<2>(Squares, a, b),
            _ => self.other_key(a, b),
        }
    }

    fn other_key(&self, a: usize, b: usize) -> f64 {
        match self.dimension {
            1 => self.key::<1>(self.norm, a, b),
            2 => self.key::<2>(self.norm, a, b),
            3 => self.key::<3>(self.norm, a, b),
            4 => self.key::<4>(self.norm, a, b),
            8 => self.key::<8>(self.norm, a, b),
            _ => self.norm.between(&self.row(a), &self.row(b)),
        }
    }

    #[inline(always)]
    fn key<const D: usize>(&self, kernel: impl Kernel, a: usize, b: usize) -> f64 {
        let (points, _) = self.coordinates.as_chunks::<D>();
        kernel.between(&points[a], &points[b])
    }
}
