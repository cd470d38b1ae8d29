//! The `Shape` trait.

use std::ops::RangeInclusive;

use num_traits::ToPrimitive;

use super::enclosures::Enclosures;
use crate::space::Coordinates;
use crate::space::point::validate_value;
use crate::{Error, Result};

/// A closed set of points that can tell whether it meets another of its kind.
///
/// It need not be convex or connected. Only shapes whose extents overlap on every axis are
/// compared.
///
/// ```
/// use std::ops::RangeInclusive;
/// use metric_matching::intersection::{Overlap, Shape};
///
/// /// The points within `reach` blocks of a street corner.
/// struct Diamond {
///     corner: [f64; 2],
///     reach: f64,
/// }
///
/// impl Shape for Diamond {
///     fn dimension(&self) -> usize {
///         2
///     }
///
///     fn extent(&self, axis: usize) -> RangeInclusive<f64> {
///         self.corner[axis] - self.reach..=self.corner[axis] + self.reach
///     }
///
///     fn intersects(&self, other: &Self) -> bool {
///         let gap = |axis: usize| (self.corner[axis] - other.corner[axis]).abs();
///         gap(0) + gap(1) <= self.reach + other.reach
///     }
/// }
///
/// let corners = [[0.0, 0.0], [2.0, 2.0], [3.0, 3.0]];
/// let diamonds = corners.map(|corner| Diamond { corner, reach: 1.0 });
/// assert_eq!(Overlap::new().shapes(&diamonds)?.pairs(), [(1, 2)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
pub trait Shape: Sync {
    /// The number of axes, which must be the same for all shapes of one problem.
    fn dimension(&self) -> usize;

    /// An interval that covers the shape along `axis`, which is below the dimension. A tighter
    /// one makes searches faster.
    ///
    /// # Panics
    ///
    /// It may, if `axis` is not below the dimension.
    fn extent(&self, axis: usize) -> RangeInclusive<f64>;

    /// Whether the two shapes share a point. It must be symmetric.
    fn intersects(&self, other: &Self) -> bool;

    /// Whether `point`, which has a coordinate for each axis, is known to lie in the shape.
    ///
    /// Sparsification gathers shapes around shared points, and is passed over without this
    /// method. The number of pairs never depends on it.
    fn contains(&self, _point: &[f64]) -> bool {
        false
    }

    /// Checks the shape once, before any other method is called.
    ///
    /// # Errors
    ///
    /// What is wrong with it, as [`Error::invalid_item`] for `row`.
    fn validate(&self, _row: usize) -> Result<()> {
        Ok(())
    }

    /// Lets the built-in shapes give tighter bounds than boxes. Its result cannot be named
    /// outside the crate.
    #[doc(hidden)]
    fn enclose(_shapes: &[Self]) -> Option<Enclosures>
    where
        Self: Sized,
    {
        None
    }
}

/// One coordinate in double precision.
pub(super) fn value(point: &impl Coordinates, axis: usize) -> f64 {
    point.coordinates()[axis].to_f64().unwrap_or(f64::NAN)
}

/// Checks that a shape's box is finite and not inverted. Columns run through the low corner, then
/// the high corner.
pub(super) fn validate_extents(row: usize, shape: &impl Shape) -> Result<()> {
    (0..shape.dimension()).try_for_each(|axis| {
        let (low, high) = shape.extent(axis).into_inner();
        validate_value(row, axis, low)?;
        validate_value(row, shape.dimension() + axis, high)?;
        if low > high {
            let reason = format!("the box is inverted: axis {axis} runs from {low:?} to {high:?}");
            return Err(Error::invalid_item(row, reason));
        }
        Ok(())
    })
}
