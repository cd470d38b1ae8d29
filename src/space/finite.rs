//! A finite set of items under a metric.

use std::fmt;
use std::sync::Arc;

use super::claims::{self, Pair, Rows, false_claim};
use super::opaque::Opaque;
use super::{Block, Layout, MAX_DISTANCE, Rounding, Watch};
use crate::Result;

/// Checked items under a [`Metric`](super::Metric), numbered `0..len`.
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
    pub(super) len: usize,
    /// Each index's row in the caller's items, unless that is the index itself.
    pub(super) rows: Option<Arc<Vec<u32>>>,
    pub(super) layout: Option<Layout>,
    /// Gives the distances, unless the layout does.
    pub(super) opaque: Option<Arc<Opaque<'a>>>,
    /// The metric that the layout stands in for, if there is one.
    pub(super) embedded: Option<Arc<Embedded<'a>>>,
    /// Pairs of rows that an exact solver should start from.
    pub(super) suggested: Option<Arc<[[u32; 2]]>>,
    pub(super) is_metric: bool,
    pub(super) watch: Watch<'a>,
}

pub(super) struct Embedded<'a> {
    pub(super) rows: Box<dyn Rows + 'a>,
    pub(super) precision: f64,
}

impl<'a> Space<'a> {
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
            (Some(opaque), _) => self.ask(opaque, (a, b), f64::INFINITY).unwrap_or(f64::INFINITY),
            (None, Some(layout)) => {
                self.watch.measuring(a, b, true);
                layout.distance_of_key(layout.key_between(a, b))
            }
            (None, None) => unreachable!("a space without a layout keeps its metric"),
        }
    }

    /// The distance, if it is at most `reach`. The metric may be spared the question.
    #[inline]
    pub(crate) fn distance_within(&self, a: usize, b: usize, reach: f64) -> Option<f64> {
        let distance = match &self.opaque {
            Some(opaque) => self.ask(opaque, (a, b), reach)?,
            None => self.distance(a, b),
        };
        (distance <= reach).then_some(distance)
    }

    fn ask(&self, opaque: &Opaque<'_>, (a, b): Pair, reach: f64) -> Option<f64> {
        self.watch.measuring(a, b, false);
        let rows = (self.row(a), self.row(b));
        let distance = opaque.within(rows.0, rows.1, reach)?;
        if let Some(layout) =
            self.layout.as_ref().filter(|it| it.only_screens() && rows.0 != rows.1)
        {
            opaque.note(rows, claims::of_bounding(layout, (a, b), distance));
        }
        Some(distance)
    }

    /// Checks that the metric agrees with the coordinates that stand in for it, on these pairs.
    pub(crate) fn confirm(&self, pairs: impl IntoIterator<Item = Pair>) -> Result<()> {
        let (Some(metric), Some(layout)) = (&self.embedded, &self.layout) else { return Ok(()) };
        let broken = pairs.into_iter().find_map(|(a, b)| {
            let rows = Some((self.row(a), self.row(b))).filter(|it| it.0 != it.1)?;
            let distance = metric.rows.distance(rows.0, rows.1);
            Some(false_claim(
                rows,
                claims::of_embedding(layout, (a, b), distance, metric.precision)?,
            ))
        });
        broken.map_or(Ok(()), Err)
    }

    /// How far the distances may break the triangle inequality, if it is said to hold.
    #[inline]
    pub(crate) fn rounding(&self) -> Rounding {
        self.opaque.as_ref().map_or(Rounding::DOUBLE, |it| it.rounding)
    }

    /// The same items, with pairs of indexes that an exact solver should start from. Subsets keep them.
    pub(crate) fn suggesting(&self, pairs: &[Pair]) -> Self {
        let rows = pairs.iter().map(|&(a, b)| [a, b].map(|it| self.row(it) as u32));
        Self { suggested: (!pairs.is_empty()).then(|| rows.collect()), ..self.clone() }
    }

    pub(crate) fn has_suggestions(&self) -> bool {
        self.suggested.is_some()
    }

    /// Those of the suggested pairs that lie among these indexes, as places in their list.
    pub(crate) fn suggested_among(&self, indexes: &[u32]) -> Vec<(u32, u32)> {
        let Some(suggested) = &self.suggested else { return Vec::new() };
        let rows = indexes.iter().map(|&it| self.row(it as usize));
        let mut places = vec![None; rows.clone().max().map_or(0, |last| last + 1)];
        (0..).zip(rows).for_each(|(place, row)| places[row] = Some(place));
        let place = |row: u32| places.get(row as usize).copied().flatten();
        suggested
            .iter()
            .filter(|it| it[0] != it[1])
            .filter_map(|&[a, b]| place(a).zip(place(b)))
            .collect()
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
            None if self.is_metric => {
                let diameter = across(&|it| self.distance(0, it));
                diameter + self.rounding().slack(diameter)
            }
            None => MAX_DISTANCE,
        }
    }

    /// Reports an invalid distance or a false claim, if the metric has given one so far, or that the run is
    /// cancelled. A slow oracle or solver should call it now and then.
    ///
    /// # Errors
    ///
    /// [`InvalidDistance`](crate::Error::InvalidDistance) or
    /// [`FalseClaim`](crate::Error::FalseClaim), with the caller's rows, or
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

    /// The coordinates of the item at `index`, if the metric gave an [`Embedding`](super::Embedding).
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

    /// Whether they do so to the last digits, so that items at distance 0 can stand for each other.
    pub(crate) fn is_exact_metric(&self) -> bool {
        self.is_metric && !self.rounding().is_coarse()
    }

    /// A quick lower bound on the distance, if the metric has one, and else 0.
    #[inline]
    pub(crate) fn least_distance(&self, a: usize, b: usize) -> f64 {
        let bounded = self.opaque.as_ref().filter(|it| it.has_bound);
        bounded.map_or(0.0, |it| it.lower_bound(self.row(a), self.row(b)))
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
