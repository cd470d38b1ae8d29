//! A finite set of items under a metric.

use std::fmt;
use std::sync::Arc;

use super::norm::{Kernel, Norm, Squares};
use super::opaque::Opaque;
use super::point::validate_value;
use super::{
    DistanceMatrix, Embedding, MAX_DISTANCE, Metric, Minkowski, Warp, Watch, check_item_count,
};
use crate::abandon::checkpoint;
use crate::{Error, Result};

/// Checked items under a [`Metric`], numbered `0..len`.
///
/// Algorithms reorder and shrink spaces as they go. [`row`](Self::row) leads from an index in
/// such a space back to the caller's item. Cloning is cheap.
///
/// ```
/// use metric_matching::{Manhattan, Space};
///
/// let space = Space::new(&[[0.0, 0.0], [5.0, 5.0], [1.0, 2.0]], Manhattan)?;
/// let part = space.subset([2, 0]);
/// assert_eq!((part.row(0), part.distance(0, 1)), (2, 3.0));
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Clone)]
pub struct Space<'a> {
    len: usize,
    /// Each index's row in the caller's items, unless that is the index itself.
    rows: Option<Arc<Vec<u32>>>,
    layout: Option<Layout>,
    /// Gives the distances, unless the layout does.
    opaque: Option<Arc<Opaque<'a>>>,
    is_metric: bool,
    watch: Watch<'a>,
}

/// The coordinates of a space's items, and how distances follow from them.
#[derive(Clone)]
pub(crate) struct Layout {
    pub(crate) coordinates: Arc<Vec<f64>>,
    /// At least 1.
    pub(crate) dimension: usize,
    pub(crate) norm: Norm,
    pub(crate) warp: Warp,
    /// Whether the items are in the order of a k-d tree, which then needs no sorting.
    pub(crate) is_arranged: bool,
}

impl Layout {
    fn new(embedding: Embedding, len: usize) -> Result<Self> {
        let Embedding { coordinates, dimension, p, warp } = embedding;
        Self::of_shared(Arc::new(coordinates), dimension, p, warp, len)
    }

    fn of_shared(
        mut coordinates: Arc<Vec<f64>>,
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
            (coordinates, dimension) = (Arc::new(vec![0.0; len]), 1);
        }
        for (row, point) in coordinates.chunks_exact(dimension).enumerate() {
            point.iter().enumerate().try_for_each(|(column, &x)| validate_value(row, column, x))?;
        }
        let norm = Norm::fitting(p, &coordinates);
        let layout = Self { coordinates, dimension, norm, warp, is_arranged: false };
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

    #[inline(always)]
    pub(crate) fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    /// The L_p distance between two items' coordinates.
    #[inline(always)]
    pub(crate) fn length(&self, a: usize, b: usize) -> f64 {
        self.norm.length_of_key(self.key_between(a, b))
    }

    #[inline(always)]
    fn key_between(&self, a: usize, b: usize) -> f64 {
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
            _ => self.norm.between(self.point(a), self.point(b)),
        }
    }

    #[inline(always)]
    fn key<const D: usize>(&self, kernel: impl Kernel, a: usize, b: usize) -> f64 {
        let (points, _) = self.coordinates.as_chunks::<D>();
        kernel.between(&points[a], &points[b])
    }
}

impl<'a> Space<'a> {
    /// Checks `items` and puts them under `metric`.
    ///
    /// A metric without coordinates is tried on all triangles among 24 items. If one is broken,
    /// it is treated as [`NonMetric`](super::NonMetric). That catches slips such as a squared
    /// distance, but it is no proof.
    ///
    /// # Errors
    ///
    /// Names the first row that the metric cannot measure.
    pub fn new<T: Sync, M: Metric<T> + Send + 'a>(items: &'a [T], metric: M) -> Result<Self> {
        check_item_count(items.len())?;
        metric.validate(items)?;
        let layout = metric.embed(items).map(|it| Layout::new(it, items.len())).transpose()?;
        let (is_metric, is_costly) = (metric.obeys_triangle_inequality(), metric.is_costly());
        let distance = Box::new(move |a: usize, b: usize| metric.distance(&items[a], &items[b]));
        let is_asked = layout.as_ref().is_none_or(|it| matches!(it.warp, Warp::Monotone(_)));
        let opaque = is_asked.then(|| Opaque::new(items.len(), is_costly, distance));
        let space = Self::assemble(items.len(), layout, opaque, is_metric);
        space.check().map(|()| space)
    }

    /// Points given as `dimension` coordinates each, one after another. Nothing is copied.
    ///
    /// # Errors
    ///
    /// Names the first coordinate that is not finite, or says that the last point is incomplete.
    pub fn from_coordinates(
        coordinates: Vec<f64>,
        dimension: usize,
        norm: impl Into<Minkowski>,
    ) -> Result<Self> {
        Self::from_shared(Arc::new(coordinates), dimension, norm.into(), 1.0)
    }

    pub(crate) fn from_shared(
        coordinates: Arc<Vec<f64>>,
        dimension: usize,
        norm: Minkowski,
        power: f64,
    ) -> Result<Self> {
        let len = coordinates.len().checked_div(dimension).unwrap_or(0);
        check_item_count(len)?;
        let Embedding { p, warp, .. } = Embedding::new(Vec::new(), dimension, norm);
        let layout = Layout::of_shared(coordinates, dimension, p, warp.raised(power), len)?;
        Ok(Self::assemble(len, Some(layout), None, power <= 1.0))
    }

    /// The rows of a distance matrix.
    pub fn from_matrix(matrix: &'a DistanceMatrix) -> Self {
        Self::from_fn(matrix.len(), matrix.obeys_triangle_inequality(), |a, b| {
            matrix.distance(&a, &b)
        })
    }

    pub(crate) fn from_fn(
        len: usize,
        is_metric: bool,
        distance: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Self {
        Self::assemble(len, None, Some(Opaque::new(len, false, Box::new(distance))), is_metric)
    }

    fn assemble(
        len: usize,
        layout: Option<Layout>,
        opaque: Option<Opaque<'a>>,
        claims_metric: bool,
    ) -> Self {
        let is_metric = claims_metric && opaque.as_ref().is_none_or(|it| it.seems_metric(len));
        Self {
            len,
            rows: None,
            layout,
            opaque: opaque.map(Arc::new),
            is_metric,
            watch: Watch::NONE,
        }
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The distance between the items at two indexes.
    ///
    /// A negative or non-finite answer from the metric reads as 0 here and is kept for
    /// [`check`](Self::check), which every algorithm calls before it returns.
    ///
    /// # Panics
    ///
    /// If an index is out of range.
    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        match (&self.opaque, &self.layout) {
            (Some(opaque), _) => opaque.between(self.row(a), self.row(b)),
            (None, Some(layout)) => layout.distance_of_key(layout.key_between(a, b)),
            (None, None) => unreachable!("a space without a layout keeps its metric"),
        }
    }

    /// Reports an invalid distance, if the metric has returned one so far, or that the run is
    /// cancelled. A slow oracle or solver should call it now and then.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidDistance`], with the caller's rows, or [`Error::Cancelled`].
    pub fn check(&self) -> Result<()> {
        self.opaque.as_ref().map_or(Ok(()), |opaque| opaque.check())?;
        self.watch.check()
    }

    pub(crate) fn watched(&self, watch: Watch<'a>) -> Self {
        Self { watch, ..self.clone() }
    }

    pub(crate) fn watch(&self) -> Watch<'a> {
        self.watch
    }

    /// If so, a search may stop short, as long as [`check`](Self::check) comes before any use of it.
    pub(crate) fn is_cancelled(&self) -> bool {
        checkpoint();
        (self.watch.is_cancelled)()
    }

    /// Where the item at `index` stands in the slice given to [`Space::new`].
    #[inline]
    pub fn row(&self, index: usize) -> usize {
        self.rows.as_ref().map_or(index, |rows| rows[index] as usize)
    }

    /// The coordinates of the item at `index`, if the metric gave an [`Embedding`].
    pub fn coordinates(&self, index: usize) -> Option<&[f64]> {
        self.layout.as_ref().map(|layout| layout.point(index))
    }

    /// Whether distances are taken to obey the triangle inequality.
    pub fn is_metric(&self) -> bool {
        self.is_metric
    }

    /// The items at these indexes, numbered from 0 in the order given.
    ///
    /// # Panics
    ///
    /// If an index is out of range.
    #[must_use]
    pub fn subset(&self, indexes: impl IntoIterator<Item = usize>) -> Self {
        let narrow = |index| {
            assert!(index < self.len, "index {index} is outside a space of {}", self.len);
            index as u32
        };
        self.select(&indexes.into_iter().map(narrow).collect::<Vec<u32>>())
    }

    /// [`subset`](Self::subset), for the crate's own narrow indexes.
    pub(crate) fn select(&self, indexes: &[u32]) -> Self {
        let coordinates = self.layout.as_ref().map_or_else(Vec::new, |layout| {
            let mut coordinates = Vec::with_capacity(indexes.len() * layout.dimension);
            for &index in indexes {
                coordinates.extend(layout.point(index as usize).iter().copied());
            }
            coordinates
        });
        self.select_placed(indexes, coordinates, false)
    }

    /// [`select`](Self::select), for a caller that has gathered the coordinates already.
    pub(crate) fn select_placed(
        &self,
        indexes: &[u32],
        coordinates: Vec<f64>,
        is_arranged: bool,
    ) -> Self {
        let rows = indexes.iter().map(|&index| self.row(index as usize) as u32).collect();
        let coordinates = Arc::new(coordinates);
        Self {
            len: indexes.len(),
            rows: Some(Arc::new(rows)),
            layout: self.layout.clone().map(|layout| Layout { coordinates, is_arranged, ..layout }),
            ..self.clone()
        }
    }

    pub(crate) fn layout(&self) -> Option<&Layout> {
        self.layout.as_ref()
    }
}

impl fmt::Debug for Space<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Space")
            .field("len", &self.len)
            .field("dimension", &self.layout.as_ref().map(|layout| layout.dimension))
            .field("is_metric", &self.is_metric)
            .finish_non_exhaustive()
    }
}
