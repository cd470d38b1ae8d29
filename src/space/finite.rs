//! A finite set of items under a metric.

use std::fmt;
use std::sync::Arc;

use super::opaque::Opaque;
use super::{
    Block, DistanceMatrix, Embedding, Layout, MAX_DISTANCE, Metric, Minkowski, Warp, Watch,
    check_item_count,
};
use crate::Result;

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
        let is_asked = layout.as_ref().is_none_or(|it| matches!(it.warp, Warp::Monotone { .. }));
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
        Self::from_shared(Arc::new(Block::Plain(coordinates)), dimension, norm.into(), 1.0)
    }

    pub(crate) fn from_shared(
        coordinates: Arc<Block>,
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
        Self::from_fn(matrix.len(), matrix.obeys_triangle_inequality(), |a, b| matrix.between(a, b))
    }

    pub(crate) fn from_fn(
        len: usize,
        is_metric: bool,
        distance: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Self {
        Self::assemble(len, None, Some(Opaque::new(len, false, Box::new(distance))), is_metric)
    }

    /// The items of `layout` under costs that are no metric. `at_least` bounds them from below by the
    /// length between the coordinates, but a farther item may well cost less than a nearer one.
    pub(crate) fn above(
        layout: &Layout,
        at_least: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
        cost: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Self {
        let layout =
            Layout { warp: Warp::Monotone { at_least, keeps_order: false }, ..layout.clone() };
        Self { layout: Some(layout.clone()), ..Self::from_fn(layout.len(), false, cost) }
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
    /// If an index is out of range, unless the two are equal: that may read as 0.
    #[inline]
    pub fn distance(&self, a: usize, b: usize) -> f64 {
        match (&self.opaque, &self.layout) {
            (Some(opaque), _) => {
                self.watch.measuring(a, b, false);
                opaque.between(self.row(a), self.row(b))
            }
            (None, Some(layout)) => {
                self.watch.measuring(a, b, true);
                layout.distance_of_key(layout.key_between(a, b))
            }
            (None, None) => unreachable!("a space without a layout keeps its metric"),
        }
    }

    /// The distance, if it is at most `reach`. A costly metric may be spared the question.
    #[inline]
    pub(crate) fn distance_within(&self, a: usize, b: usize, reach: f64) -> Option<f64> {
        let distance = match &self.opaque {
            Some(opaque) => {
                self.watch.measuring(a, b, false);
                opaque.within(self.row(a), self.row(b), reach)?
            }
            None => self.distance(a, b),
        };
        (distance <= reach).then_some(distance)
    }

    /// A lower and an upper bound on the distance, within a thousandth of it.
    #[inline]
    pub(crate) fn distance_bounds(&self, a: usize, b: usize) -> (f64, f64) {
        match &self.opaque {
            Some(opaque) => opaque.bounds(self.row(a), self.row(b)),
            None => [self.distance(a, b); 2].into(),
        }
    }

    /// A distance that no pair exceeds: twice the radius around the first item, where that holds.
    pub(crate) fn diameter_bound(&self) -> f64 {
        /// Covers a triangle inequality that holds only up to rounding.
        const WIDER: f64 = 1.0 + 1e-9;
        let across = |radius: &dyn Fn(usize) -> f64| {
            2.0 * WIDER * (0..self.len).map(radius).fold(0.0, f64::max)
        };
        match self.layout.as_ref().filter(|_| self.opaque.is_none()) {
            Some(layout) => WIDER * layout.warp.apply(across(&|it| layout.length(0, it))),
            None if self.is_metric => across(&|it| self.distance(0, it)),
            None => MAX_DISTANCE,
        }
    }

    /// Reports an invalid distance, if the metric has returned one so far, or that the run is
    /// cancelled. A slow oracle or solver should call it now and then.
    ///
    /// # Errors
    ///
    /// [`InvalidDistance`](crate::Error::InvalidDistance), with the caller's rows, or
    /// [`Cancelled`](crate::Error::Cancelled).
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
        self.watch.check().is_err()
    }

    /// Where the item at `index` stands in the slice given to [`Space::new`].
    ///
    /// # Panics
    ///
    /// If the space is a subset or was reordered, and `index` is out of range.
    #[inline]
    pub fn row(&self, index: usize) -> usize {
        self.rows.as_ref().map_or(index, |rows| rows[index] as usize)
    }

    /// The coordinates of the item at `index`, if the metric gave an [`Embedding`].
    ///
    /// # Panics
    ///
    /// If there are coordinates and `index` is out of range.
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
        let pick = |layout: &Layout| layout.coordinates.select(indexes, layout.dimension);
        let coordinates = self.layout.as_ref().map_or(Block::Plain(Vec::new()), pick);
        self.select_placed(indexes, coordinates, false)
    }

    /// [`select`](Self::select), for a caller that has gathered the coordinates already.
    pub(crate) fn select_placed(
        &self,
        indexes: &[u32],
        coordinates: Block,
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

    /// Whether distances come from the metric, and not from coordinates.
    #[inline]
    pub(crate) fn is_asked(&self) -> bool {
        self.opaque.is_some()
    }

    /// Whether the items have coordinates or obey the triangle inequality, so that an index can serve.
    pub(crate) fn is_geometric(&self) -> bool {
        self.is_metric || self.layout.is_some()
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
