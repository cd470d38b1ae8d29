//! Sorts points into the order of a k-d tree.

use std::cmp::Ordering;

use super::tree_shape::TreeShape;
use crate::random::TieBreak;
use crate::space::{Block, Watch};

/// About how many items choose a node's axis. More choose better, and slow the build.
const AXIS_SAMPLE: usize = 24;

/// A value for each item, where searches want only the items within `width` of their own.
pub(crate) struct Guide {
    pub(crate) values: Vec<f64>,
    pub(crate) width: f64,
}

/// How points are put in tree order.
#[derive(Clone, Copy)]
pub(crate) struct Arranger<'a> {
    /// It orders identical points and the points of a leaf, and says which half of a node comes first.
    pub(crate) ties: TieBreak,
    /// If it gives up, some nodes stay unsorted. The tree is then slow, but its boxes hold.
    pub(crate) watch: Watch<'a>,
    pub(crate) guides: &'a [Guide],
}

impl Arranger<'_> {
    /// The indexes of the points in tree order, and their coordinates in that order.
    pub(crate) fn in_tree_order(
        self,
        rows: &Block,
        dimension: usize,
        shape: TreeShape,
    ) -> (Vec<u32>, Block) {
        let shuffled = self.ties.order(rows.len() / dimension);
        match dimension {
            1 if self.guides.is_empty() => self.moving_points::<1>(rows, shape, &shuffled),
            2 if self.guides.is_empty() => self.moving_points::<2>(rows, shape, &shuffled),
            3 if self.guides.is_empty() => self.moving_points::<3>(rows, shape, &shuffled),
            4 if self.guides.is_empty() => self.moving_points::<4>(rows, shape, &shuffled),
            _ => self.moving_indexes(rows, dimension, shape, &shuffled),
        }
    }

    /// 1 if the lower half of a node comes first, and else −1. Always the same would favour the
    /// lower of two equally near partners.
    fn direction(self, node: usize) -> f64 {
        if self.ties.draw(node) & 1 == 0 { 1.0 } else { -1.0 }
    }

    fn moving_points<const D: usize>(
        self,
        rows: &Block,
        shape: TreeShape,
        shuffled: &[u32],
    ) -> (Vec<u32>, Block) {
        let (points, _) = rows.as_chunks::<D>();
        // Each point with its rank among the shuffled.
        let mut items: Vec<([f64; D], u32)> =
            shuffled.iter().map(|&index| points[index as usize]).zip(0..).collect();
        shape.split(&mut items, self.watch, &|node, items, left_len| {
            let axis = widest_axis(items, D, |item, axis| item.0[axis]).min(D - 1);
            let sign = self.direction(node);
            items.select_nth_unstable_by(left_len, |a, b| {
                order((sign * a.0[axis], a.1), (sign * b.0[axis], b.1))
            });
        });
        let coordinates: Vec<[f64; D]> = items.iter().map(|item| item.0).collect();
        let order = items.iter().map(|item| shuffled[item.1 as usize]).collect();
        (order, Block::Plain(coordinates.into_flattened()))
    }

    fn moving_indexes(
        self,
        rows: &Block,
        dimension: usize,
        shape: TreeShape,
        shuffled: &[u32],
    ) -> (Vec<u32>, Block) {
        let value = |index: u32, axis| rows.value(index as usize, axis, dimension);
        // Each point's key, its rank among the shuffled, and its index.
        let mut items: Vec<(f64, u32, u32)> =
            (0..).zip(shuffled).map(|(rank, &index)| (0.0, rank, index)).collect();
        shape.split(&mut items, self.watch, &|node, items, left_len| {
            let axis = widest_axis(items, dimension, |item, axis| value(item.2, axis));
            let sign = self.direction(node);
            items.iter_mut().for_each(|item| item.0 = sign * value(item.2, axis));
            let by_key = |a: &(f64, u32, u32), b: &(f64, u32, u32)| order((a.0, a.1), (b.0, b.1));
            match guide_to_split(items, self.guides) {
                None => items.select_nth_unstable_by(left_len, by_key),
                Some(values) => items.select_nth_unstable_by(left_len, |a, b| {
                    let [x, y] = [a, b].map(|it| sign * values[it.2 as usize]);
                    x.total_cmp(&y).then_with(|| by_key(a, b))
                }),
            };
        });
        let order: Vec<u32> = items.iter().map(|item| item.2).collect();
        let coordinates = rows.select(&order, dimension);
        (order, coordinates)
    }
}

/// The values to split a node by, once it holds few items for each width of them. Higher up,
/// splitting by place keeps near items together in memory.
fn guide_to_split<'g>(items: &[(f64, u32, u32)], guides: &'g [Guide]) -> Option<&'g [f64]> {
    /// About the number of items that a search for the nearest few has to look at.
    const ITEMS_A_CELL: f64 = 32.0;
    let widths = |guide: &'g Guide| {
        let values = items.iter().map(|item| guide.values[item.2 as usize]);
        let (low, high) = values
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (x.min(low), x.max(high)));
        (high - low > guide.width).then(|| ((high - low) / guide.width, &guide.values[..]))
    };
    let wide: Vec<_> = guides.iter().filter_map(widths).collect();
    let cells: f64 = wide.iter().map(|it| it.0).product();
    let widest = wide.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    (items.len() as f64 <= ITEMS_A_CELL * cells).then_some(widest.1)
}

/// Orders by value, then rank, so that among identical points the low ranks gather on the left.
#[inline(always)]
pub(super) fn order(a: (f64, u32), b: (f64, u32)) -> Ordering {
    let precedes = |a: (f64, u32), b: (f64, u32)| (a.0 < b.0) | ((a.0 == b.0) & (a.1 < b.1));
    if precedes(a, b) {
        Ordering::Less
    } else if a.1 == b.1 {
        Ordering::Equal
    } else {
        Ordering::Greater
    }
}

/// The axis along which a sample of the items spreads most.
fn widest_axis<T>(items: &[T], dimension: usize, coordinate: impl Fn(&T, usize) -> f64) -> usize {
    let widest = |stride: usize| {
        let spread = |axis: usize| {
            let values = items.iter().step_by(stride).map(|item| coordinate(item, axis));
            let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| {
                (if x < low { x } else { low }, if x > high { x } else { high })
            });
            (axis, high - low)
        };
        (0..dimension).map(spread).fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a })
    };
    match widest((items.len() / AXIS_SAMPLE) | 1) {
        (_, 0.0) => widest(1).0,
        (axis, _) => axis,
    }
}
