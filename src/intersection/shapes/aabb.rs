//! Axis-parallel boxes.

use std::ops::RangeInclusive;

use super::Enclosures;
use super::shape::{Shape, validate_extents, value};
use crate::space::Coordinates;
use crate::space::point::values;
use crate::{Error, Result};

/// A closed axis-aligned box in any dimension. It may be flat, or a single point.
///
/// ```
/// use metric_matching::intersection::{Aabb, Shape};
///
/// let square = Aabb::new([0.0, 0.0], [1.0, 1.0]);
/// assert!(square.intersects(&Aabb::new([1.0, 1.0], [4.0, 2.0])));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Aabb<C> {
    low: C,
    high: C,
}

impl<C: Coordinates> Aabb<C> {
    /// The box between two corners. Solving refuses it if `low` exceeds `high` on any axis.
    pub const fn new(low: C, high: C) -> Self {
        Self { low, high }
    }

    /// The corner with the least coordinates.
    pub const fn low(&self) -> &C {
        &self.low
    }

    /// The corner with the greatest coordinates.
    pub const fn high(&self) -> &C {
        &self.high
    }
}

impl<C: Coordinates + Sync> Shape for Aabb<C> {
    fn dimension(&self) -> usize {
        self.low.coordinates().len()
    }

    fn extent(&self, axis: usize) -> RangeInclusive<f64> {
        value(&self.low, axis)..=value(&self.high, axis)
    }

    fn intersects(&self, other: &Self) -> bool {
        let starts_in_time =
            |a: &Self, b: &Self| values(&a.low).zip(values(&b.high)).all(|(low, high)| low <= high);
        starts_in_time(self, other) && starts_in_time(other, self)
    }

    fn contains(&self, point: &[f64]) -> bool {
        let sides = values(&self.low).zip(values(&self.high));
        sides.zip(point).all(|((low, high), x)| (low..=high).contains(x))
    }

    fn validate(&self, row: usize) -> Result<()> {
        let (low, high) = (self.dimension(), self.high.coordinates().len());
        if low != high {
            let reason = format!("the low corner has {low} coordinates and the high one {high}");
            return Err(Error::invalid_item(row, reason));
        }
        validate_extents(row, self)
    }

    fn enclose(boxes: &[Self]) -> Option<Enclosures> {
        Some(Enclosures::new(boxes, boxes.first()?.dimension(), Self::extent, |_| 0.0).exact())
    }
}
