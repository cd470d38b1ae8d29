//! Disks and balls.

use std::ops::RangeInclusive;

use super::enclosures::{Enclosures, SQUARABLE};
use super::shape::{Shape, value};
use crate::space::Coordinates;
use crate::space::norm::Norm;
use crate::space::point::{validate_value, values};
use crate::{Error, Result};

/// A few units in the last place, by which a computed distance may be short.
const ROUNDING: f64 = 1e-15;

/// A closed Euclidean ball in any dimension: an interval, a disk, a solid sphere.
///
/// Two balls meet if the distance between their centres is at most the sum of their radii, both
/// computed in `f64`. The centre is any [`Coordinates`], so a slice serves where the dimension is
/// known only at run time.
///
/// ```
/// use metric_matching::intersection::{Ball, Shape};
///
/// assert!(Ball::new([0.0, 0.0], 2.0).intersects(&Ball::new([3.0, 4.0], 3.0)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ball<C> {
    center: C,
    radius: f64,
}

impl<C: Coordinates> Ball<C> {
    /// The points within `radius` of `center`. Solving refuses a negative radius.
    pub const fn new(center: C, radius: f64) -> Self {
        Self { center, radius }
    }

    /// The centre.
    pub const fn center(&self) -> &C {
        &self.center
    }

    /// The radius.
    pub const fn radius(&self) -> f64 {
        self.radius
    }

    fn distance_to(&self, point: impl Iterator<Item = f64> + Clone) -> f64 {
        let gaps = values(&self.center).zip(point).map(|(x, y)| x - y);
        let plain = Norm::L2.length(gaps.clone());
        if SQUARABLE.contains(&plain) { plain } else { Norm::careful(2.0).length(gaps) }
    }
}

impl<C: Coordinates + Sync> Shape for Ball<C> {
    fn dimension(&self) -> usize {
        self.center.coordinates().len()
    }

    fn extent(&self, axis: usize) -> RangeInclusive<f64> {
        // Wide enough for every pair that `intersects` accepts by rounding.
        let (center, radius) = (value(&self.center, axis), self.radius * (1.0 + ROUNDING));
        center - radius..=center + radius
    }

    fn intersects(&self, other: &Self) -> bool {
        self.distance_to(values(&other.center)) <= self.radius + other.radius
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.distance_to(point.iter().copied()) <= self.radius
    }

    fn validate(&self, row: usize) -> Result<()> {
        let mut columns = values(&self.center).chain([self.radius]).enumerate();
        columns.try_for_each(|(column, x)| validate_value(row, column, x))?;
        if self.radius < 0.0 {
            return Err(Error::invalid_item(
                row,
                format!("the radius {:?} is negative", self.radius),
            ));
        }
        Ok(())
    }

    fn enclose(balls: &[Self]) -> Option<Enclosures> {
        let center = |ball: &Self, axis| value(&ball.center, axis)..=value(&ball.center, axis);
        Some(Enclosures::new(balls, balls.first()?.dimension(), center, Self::radius).exact())
    }
}
