//! A slice of shapes with its type erased.

use std::ops::RangeInclusive;

use super::enclosures::Enclosures;
use super::shape::{Shape, validate_extents};
use crate::space::check_item_count;
use crate::{Error, Result};

/// [`Shape`], by index. The solvers are then compiled once for all shapes.
pub(in crate::intersection) trait ShapeList: Sync {
    /// Checks every shape, and encloses it.
    fn enclosures(&self) -> Result<Enclosures>;
    fn dimension(&self, index: usize) -> usize;
    fn extent(&self, index: usize, axis: usize) -> RangeInclusive<f64>;
    fn intersects(&self, a: usize, b: usize) -> bool;
    fn contains(&self, index: usize, point: &[f64]) -> bool;
}

impl<S: Shape> ShapeList for &[S] {
    fn enclosures(&self) -> Result<Enclosures> {
        check_item_count(self.len())?;
        for (row, shape) in self.iter().enumerate() {
            shape.validate(row)?;
            let (expected, found) = (self[0].dimension(), shape.dimension());
            if found != expected {
                return Err(Error::DimensionMismatch { row, expected, found });
            }
        }
        if let Some(enclosures) = S::enclose(self) {
            return Ok(enclosures);
        }
        self.iter().enumerate().try_for_each(|(row, shape)| validate_extents(row, shape))?;
        Ok(Enclosures::new(self, self.first().map_or(0, S::dimension), S::extent, |_| 0.0))
    }

    fn dimension(&self, index: usize) -> usize {
        self[index].dimension()
    }

    fn extent(&self, index: usize, axis: usize) -> RangeInclusive<f64> {
        self[index].extent(axis)
    }

    fn intersects(&self, a: usize, b: usize) -> bool {
        self[a.min(b)].intersects(&self[a.max(b)])
    }

    fn contains(&self, index: usize, point: &[f64]) -> bool {
        self[index].contains(point)
    }
}
