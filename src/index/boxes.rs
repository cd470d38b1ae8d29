//! The k-d tree: a tight box around each node, whether its items are points or boxes themselves.
//!
//! A box is a row of numbers: its low corner, then its high corner. A row of odd width ends in
//! one more value, of which only the greatest matters, such as a radius.

use super::tree_shape::{ROOT, TreeShape};
use crate::space::Layout;

pub(crate) struct Boxes {
    pub(crate) shape: TreeShape,
    /// The nodes' boxes, row after row.
    pub(super) bounds: Vec<f64>,
}

impl Boxes {
    /// Around points that are in tree order.
    pub(super) fn around_points(layout: &Layout, shape: TreeShape) -> Self {
        Self::new(shape, 2 * layout.dimension, |outer, position| {
            let point = &*layout.row(position);
            widen(outer, (point, point));
        })
    }

    /// Around boxes of `width` numbers each that are in tree order.
    pub(crate) fn around_boxes(rows: &[f64], width: usize, shape: TreeShape) -> Self {
        Self::new(shape, width, |outer, position| widen(outer, corners(row(rows, width, position))))
    }

    /// `take_in` widens a box to hold the item at a position.
    fn new(shape: TreeShape, width: usize, take_in: impl Fn(&mut [f64], usize)) -> Self {
        let mut bounds = vec![0.0; shape.leaves().end * width];
        for node in (ROOT..shape.leaves().end).rev() {
            let (before, after) = bounds.split_at_mut((node + 1) * width);
            let outer = &mut before[node * width..];
            if shape.is_leaf(node) {
                empty(outer);
                shape.positions(node).for_each(|position| take_in(outer, position));
            } else {
                enclose(outer, after[(node - 1) * width..][..2 * width].chunks_exact(width));
            }
        }
        Self { shape, bounds }
    }

    /// A node's box. The caller gives its width, so that a constant one unrolls the caller's loops.
    #[inline(always)]
    pub(crate) fn of(&self, node: usize, width: usize) -> &[f64] {
        row(&self.bounds, width, node)
    }

    /// The low and the high corner of a node's box around points.
    #[inline(always)]
    pub(super) fn corners(&self, node: usize, dimension: usize) -> (&[f64], &[f64]) {
        self.of(node, 2 * dimension).split_at(dimension)
    }
}

#[inline(always)]
pub(crate) fn row(rows: &[f64], width: usize, at: usize) -> &[f64] {
    &rows[at * width..][..width]
}

/// Makes `outer` the least box around all of `inner`.
pub(crate) fn enclose<'b>(outer: &mut [f64], inner: impl Iterator<Item = &'b [f64]>) {
    empty(outer);
    inner.for_each(|row| widen(outer, corners(row)));
}

#[inline(always)]
fn corners(row: &[f64]) -> (&[f64], &[f64]) {
    row.split_at(row.len() / 2)
}

#[inline(always)]
fn empty(outer: &mut [f64]) {
    let (least, greatest) = outer.split_at_mut(outer.len() / 2);
    least.fill(f64::INFINITY);
    greatest.fill(f64::NEG_INFINITY);
}

#[inline(always)]
fn widen(outer: &mut [f64], (low, high): (&[f64], &[f64])) {
    let (least, greatest) = outer.split_at_mut(outer.len() / 2);
    for ((least, greatest), (&low, &high)) in
        least.iter_mut().zip(&mut *greatest).zip(low.iter().zip(high))
    {
        *least = if low < *least { low } else { *least };
        *greatest = if high > *greatest { high } else { *greatest };
    }
    if let (Some(greatest), Some(&extra)) = (greatest.get_mut(least.len()), high.get(low.len())) {
        *greatest = greatest.max(extra);
    }
}
