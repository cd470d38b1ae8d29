//! The bounds that stand in for shapes in the index.

use std::ops::{Range, RangeInclusive};

/// Lengths whose squares neither overflow nor lose digits.
pub(in crate::intersection) const SQUARABLE: Range<f64> = 1e-140..1e140;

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
