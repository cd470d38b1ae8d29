//! Points, and the other types that can stand for one.

use std::ops::{Deref, DerefMut};

use num_traits::ToPrimitive;

use super::MAX_COORDINATE;
use crate::{Error, Result};

/// A point in `D` dimensions, with coordinates of any number type.
///
/// Distances are always computed in `f64`. Plain arrays, vectors and slices serve as points too;
/// see [`Coordinates`].
///
/// ```
/// use metric_matching::{Euclidean, Metric, Point};
///
/// let (a, b) = (Point([0.0f32, 0.0]), Point([3.0, 4.0]));
/// assert_eq!(Euclidean.distance(&a, &b), 5.0);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Point<const D: usize, S = f64>(pub [S; D]);

impl<const D: usize, S> Point<D, S> {
    /// The point with these coordinates.
    pub const fn new(coordinates: [S; D]) -> Self {
        Self(coordinates)
    }
}

impl<const D: usize, S: Default + Copy> Default for Point<D, S> {
    fn default() -> Self {
        Self([S::default(); D])
    }
}

impl<const D: usize, S> From<[S; D]> for Point<D, S> {
    fn from(coordinates: [S; D]) -> Self {
        Self(coordinates)
    }
}

impl<const D: usize, S> From<Point<D, S>> for [S; D] {
    fn from(point: Point<D, S>) -> Self {
        point.0
    }
}

impl<const D: usize, S> Deref for Point<D, S> {
    type Target = [S; D];

    fn deref(&self) -> &[S; D] {
        &self.0
    }
}

impl<const D: usize, S> DerefMut for Point<D, S> {
    fn deref_mut(&mut self) -> &mut [S; D] {
        &mut self.0
    }
}

/// Anything that is a list of numbers. The coordinate metrics accept every such type.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no coordinates",
    note = "use `Point<D>`, an array, a `Vec` or a slice of numbers, or implement `Coordinates`"
)]
pub trait Coordinates {
    /// The type of one coordinate.
    type Scalar: ToPrimitive + Copy;

    /// The coordinates, in order.
    fn coordinates(&self) -> &[Self::Scalar];
}

macro_rules! slice_coordinates {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<$($generics)* S: ToPrimitive + Copy> Coordinates for $type {
            type Scalar = S;

            fn coordinates(&self) -> &[S] {
                &self[..]
            }
        }
    )*};
}

slice_coordinates!(
    [const D: usize,] Point<D, S>,
    [const D: usize,] [S; D],
    [] [S],
    [] Vec<S>,
    [] Box<[S]>
);

impl<C: Coordinates + ?Sized> Coordinates for &C {
    type Scalar = C::Scalar;

    fn coordinates(&self) -> &[C::Scalar] {
        (**self).coordinates()
    }
}

/// An item's coordinates in double precision.
pub(crate) fn values<C: Coordinates + ?Sized>(item: &C) -> impl Iterator<Item = f64> + Clone {
    item.coordinates().iter().map(|x| x.to_f64().unwrap_or(f64::NAN))
}

/// The number of coordinates of the first item.
pub(crate) fn dimension<C: Coordinates>(items: &[C]) -> usize {
    items.first().map_or(0, |item| item.coordinates().len())
}

/// Whether both items have `width` coordinates. If not, their distance is NaN.
pub(super) fn both_have<C: Coordinates + ?Sized>(width: usize, a: &C, b: &C) -> bool {
    a.coordinates().len() == width && b.coordinates().len() == width
}

/// Checks that every item has `expected` coordinates, all finite and not oversized.
pub(crate) fn validate_rows<C: Coordinates>(items: &[C], expected: usize) -> Result<()> {
    validate_cells(items, expected, false)
}

/// Checks that each row has `width` numbers that are finite or, if that is allowed, missing.
pub(super) fn validate_cells<C: Coordinates>(
    rows: &[C],
    width: usize,
    may_be_missing: bool,
) -> Result<()> {
    rows.iter().enumerate().try_for_each(|(row, item)| {
        let found = item.coordinates().len();
        if found != width {
            return Err(Error::DimensionMismatch { row, expected: width, found });
        }
        let mut cells = values(item).enumerate().filter(|it| !(may_be_missing && it.1.is_nan()));
        cells.try_for_each(|(column, x)| validate_value(row, column, x))
    })
}

#[inline]
pub(crate) fn validate_value(row: usize, column: usize, value: f64) -> Result<()> {
    if value.abs() <= MAX_COORDINATE {
        return Ok(());
    }
    let expected = "a finite number of magnitude at most 1e290";
    Err(Error::InvalidCoordinate { row, column, value, expected })
}
