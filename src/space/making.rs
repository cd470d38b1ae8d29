//! The ways to make a space, and the checks on a metric that come first.

use std::ops::Deref;
use std::sync::Arc;

use super::claims::{self, Function, Measured};
use super::finite::Embedded;
use super::norm::{Kernel, Sum};
use super::opaque::{Opaque, sample_pairs};
use super::{
    Block, COARSEST_PRECISION, DistanceMatrix, Embedding, Layout, Metric, Minkowski, Order, Space,
    Warp, Watch, check_item_count,
};
use crate::{Error, Result};

/// A length between coordinates that bound a metric may be too long by this share of their size.
const COORDINATE_ROUNDING: f64 = 16.0 * f64::EPSILON;

/// What a metric says of itself.
struct Description {
    len: usize,
    embedding: Option<Embedding>,
    precision: f64,
    is_metric: bool,
    is_costly: bool,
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
    /// Names the first row that the metric cannot measure, or two rows of a sample that belie its
    /// embedding or its lower bound.
    pub fn new<T: Sync, M: Metric<T> + Send + 'a>(items: &'a [T], metric: M) -> Result<Self> {
        Self::of_items(items, metric)
    }

    /// [`new`](Self::new), for items that are measured by a `key`, such as one of their fields. It is
    /// called once for each.
    ///
    /// ```
    /// use metric_matching::{Euclidean, Matcher, Space, space::Levenshtein};
    ///
    /// struct Shop {
    ///     name: &'static str,
    ///     place: [f64; 2],
    /// }
    /// let shops = [("mill", 0.0), ("bakery", 1.0), ("hill", 8.0), ("baker", 9.0)];
    /// let shops = shops.map(|(name, x)| Shop { name, place: [x, 0.0] });
    ///
    /// let by_place = Space::by_key(&shops, |shop| shop.place, Euclidean)?;
    /// assert_eq!(Matcher::new().solve_space(&by_place)?.pairs(), [(0, 1), (2, 3)]);
    /// let by_name = Space::by_key(&shops, |shop| shop.name, Levenshtein)?;
    /// assert_eq!(Matcher::new().solve_space(&by_name)?.pairs(), [(0, 2), (1, 3)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn by_key<I: IntoIterator, K: Send + Sync + 'a>(
        items: I,
        key: impl FnMut(I::Item) -> K,
        metric: impl Metric<K> + Send + 'a,
    ) -> Result<Self> {
        Self::of_items(items.into_iter().map(key).collect::<Vec<K>>(), metric)
    }

    /// The items `0..len` under a function of two indexes, with no matrix. It is asked with the lower
    /// index first, and only for the pairs that a search needs.
    ///
    /// Unless it `obeys_triangle_inequality`, all pairs are examined. That claim is tried as in
    /// [`new`](Self::new).
    ///
    /// ```
    /// use metric_matching::{Matcher, Space};
    ///
    /// let exits = [0.0_f64, 40.0, 3.0, 47.0];
    /// let road = Space::from_fn(exits.len(), true, |a, b| (exits[a] - exits[b]).abs())?;
    /// assert_eq!(Matcher::new().solve_space(&road)?.pairs(), [(0, 2), (1, 3)]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::TooLarge`] for too many items, or [`Error::InvalidDistance`] for a pair of the sample.
    pub fn from_fn(
        len: usize,
        obeys_triangle_inequality: bool,
        distance: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Result<Self> {
        check_item_count(len)?;
        let space = Self::of_costs(len, obeys_triangle_inequality, distance);
        space.check().map(|()| space)
    }

    fn of_items<T, I: Deref<Target = [T]> + Send + Sync + 'a>(
        items: I,
        metric: impl Metric<T> + Send + 'a,
    ) -> Result<Self> {
        check_item_count(items.len())?;
        metric.validate(&items)?;
        let description = Description {
            len: items.len(),
            embedding: metric.embed(&items),
            precision: metric.precision(),
            is_metric: metric.obeys_triangle_inequality(),
            is_costly: metric.is_costly(),
        };
        Self::described(description, Box::new(Measured { items, metric }))
    }

    fn described(description: Description, rows: Box<dyn claims::Rows + 'a>) -> Result<Self> {
        let Description { len, embedding, precision, is_metric, is_costly } = description;
        if !(0.0..=COARSEST_PRECISION).contains(&precision) {
            let reason = format!("{precision:?} is not from 0 to {COARSEST_PRECISION}");
            return Err(Error::parameter("precision", reason));
        }
        let mut layout = embedding.map(|it| Layout::new(it, len)).transpose()?;
        if layout.as_ref().is_some_and(|it| !matches!(it.warp, Warp::Monotone { .. })) {
            let embedded = Some(Arc::new(Embedded { rows, precision }));
            let space = Self { embedded, ..Self::assemble(len, layout, None, is_metric) };
            return space.confirm(sample_pairs(len)).map(|()| space);
        }
        let mut opaque = Opaque::new(len, is_costly, rows);
        let (sample, rounding) = (opaque.survey(len, precision), opaque.rounding);
        opaque.check()?;
        if let Some(layout) = layout.as_mut().filter(|it| it.only_screens()) {
            let sizes =
                layout.coordinates.rows(layout.dimension).map(|it| Sum.key(it.iter().copied()));
            let shorter = COORDINATE_ROUNDING * sizes.fold(0.0, f64::max);
            layout.warp = layout.warp.clone().map_bound(shorter, move |it| rounding.below(it));
            for &(pair, distance) in &sample.measured {
                opaque.note(pair, claims::of_bounding(layout, pair, distance));
            }
            opaque.check()?;
            let inverted =
                layout.claims_order.then(|| claims::of_order(layout, &sample.measured, precision));
            inverted.flatten().map_or(Ok(()), Err)?;
        }
        Ok(Self::assemble(len, layout, Some(opaque), is_metric && sample.seems_metric(rounding)))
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
        Self::of_costs(matrix.len(), matrix.obeys_triangle_inequality(), |a, b| {
            matrix.between(a, b)
        })
    }

    pub(crate) fn of_costs(
        len: usize,
        is_metric: bool,
        distance: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Self {
        let mut opaque = Opaque::new(len, false, Box::new(Function(distance)));
        let is_metric = is_metric && opaque.survey(len, 0.0).seems_metric(opaque.rounding);
        Self::assemble(len, None, Some(opaque), is_metric)
    }

    /// The items of `layout` under costs that are no metric. `at_least` bounds them from below by the
    /// length between the coordinates, but a farther item may well cost less than a nearer one.
    pub(crate) fn above(
        layout: &Layout,
        at_least: Arc<dyn Fn(f64) -> f64 + Send + Sync>,
        cost: impl Fn(usize, usize) -> f64 + Send + Sync + 'a,
    ) -> Self {
        let layout =
            Layout { warp: Warp::Monotone { at_least, order: Order::Guessed }, ..layout.clone() };
        Self { layout: Some(layout.clone()), ..Self::of_costs(layout.len(), false, cost) }
    }

    fn assemble(
        len: usize,
        layout: Option<Layout>,
        opaque: Option<Opaque<'a>>,
        is_metric: bool,
    ) -> Self {
        let (rows, embedded, suggested) = Default::default();
        let opaque = opaque.map(Arc::new);
        Self { len, rows, layout, opaque, embedded, suggested, is_metric, watch: Watch::NONE }
    }
}
