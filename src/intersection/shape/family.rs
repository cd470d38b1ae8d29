//! A slice of shapes with its type erased, and the bounds that stand in for them in the index.

use std::ops::RangeInclusive;

use super::Shape;
use crate::space::check_item_count;
use crate::space::point::validate_value;
use crate::{Error, Result};

/// For each shape a box, and a radius by which the box must grow to cover the shape.
///
/// The axes may be any linear functions of the coordinates, if every radius is 0.
#[derive(Debug)]
pub struct Enclosures {
    pub(in crate::intersection) axes: usize,
    /// For each shape: the low corner, the high corner, the radius.
    pub(in crate::intersection) values: Vec<f64>,
    /// Whether each enclosure is its shape, and no more.
    pub(in crate::intersection) is_exact: bool,
}

impl Enclosures {
    pub(super) fn new<S>(
        shapes: &[S],
        axes: usize,
        extent: impl Fn(&S, usize) -> RangeInclusive<f64>,
        radius: impl Fn(&S) -> f64,
    ) -> Self {
        let mut values = vec![0.0; shapes.len() * (2 * axes + 1)];
        for (shape, row) in shapes.iter().zip(values.chunks_exact_mut(2 * axes + 1)) {
            for axis in 0..axes {
                (row[axis], row[axes + axis]) = extent(shape, axis).into_inner();
            }
            row[2 * axes] = radius(shape);
        }
        Self { axes, values, is_exact: false }
    }

    pub(super) fn exact(self) -> Self {
        Self { is_exact: true, ..self }
    }
}

/// [`Shape`], by index. The solvers are then compiled once for all shapes.
pub(in crate::intersection) trait Family: Sync {
    /// Checks every shape, and encloses it.
    fn enclosures(&self) -> Result<Enclosures>;
    fn dimension(&self, index: usize) -> usize;
    fn extent(&self, index: usize, axis: usize) -> RangeInclusive<f64>;
    fn intersects(&self, a: usize, b: usize) -> bool;
    fn contains(&self, index: usize, point: &[f64]) -> bool;
}

impl<S: Shape> Family for &[S] {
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
