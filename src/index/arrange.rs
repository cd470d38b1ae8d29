//! Sorts points into the order of a k-d tree.

use std::cmp::Ordering;
use std::ops::Range;

use super::tree_shape::{ROOT, TreeShape};
use crate::random::TieBreak;
use crate::space::{Block, Watch};

/// About how many items choose a node's axis. More choose better, and slow the build.
const AXIS_SAMPLE: usize = 24;
/// Ties at a cut are divided along another axis, and so on. Sparse rows would tie on hundreds.
const MOST_AXES_PER_CUT: usize = 3;

/// A value for each item, where searches want only the items within `width` of their own.
pub(crate) struct Guide {
    pub(crate) values: Vec<f64>,
    pub(crate) width: f64,
}

/// How points are put in tree order.
#[derive(Clone, Copy)]
pub(crate) struct Arranger<'a> {
    /// It orders identical points, and says which half of a node comes first.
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
        match dimension {
            1 if self.guides.is_empty() => self.moving_points::<1>(rows, shape),
            2 if self.guides.is_empty() => self.moving_points::<2>(rows, shape),
            3 if self.guides.is_empty() => self.moving_points::<3>(rows, shape),
            4 if self.guides.is_empty() => self.moving_points::<4>(rows, shape),
            _ => self.moving_indexes(rows, dimension, shape),
        }
    }

    /// 1 if the lower half of a node comes first, and else −1. Always the same would favour the
    /// lower of two equally near partners.
    fn direction(self, node: usize) -> f64 {
        if self.ties.draw(node) & 1 == 0 { 1.0 } else { -1.0 }
    }

    /// Calls `divide(node, items, cut)` on every inner node. Items that it leaves unsorted would keep
    /// traces of the order of the rows, and are shuffled.
    fn arrange<T: Send>(
        self,
        items: &mut [T],
        shape: TreeShape,
        divide: impl Fn(usize, &mut [T], Cut) + Sync,
    ) {
        let is_whole = shape.split(items, self.watch, &|node, items, left_len| {
            divide(node, items, Cut { left_len, is_last: shape.is_leaf(2 * node) });
        });
        if !is_whole || shape.is_leaf(ROOT) {
            self.ties.shuffle(items);
        }
    }

    fn ranked<T>(self, keys: impl Iterator<Item = T>) -> Vec<Ranked<T>> {
        let rank = self.ties.ranking();
        keys.zip(0..).map(|(key, index)| Ranked { key, rank: rank(index), index }).collect()
    }

    fn moving_points<const D: usize>(self, rows: &Block, shape: TreeShape) -> (Vec<u32>, Block) {
        let mut items = self.ranked(rows.as_chunks::<D>().0.iter().copied());
        self.arrange(&mut items, shape, |node, items, cut| {
            let axis = widest_axis(items, D, |item, axis| item.key[axis]).min(D - 1);
            let sign = self.direction(node);
            cut.apply(items, |a, b| {
                order((sign * a.key[axis], a.rank), (sign * b.key[axis], b.rank))
            });
        });
        let coordinates: Vec<[f64; D]> = items.iter().map(|item| item.key).collect();
        (items.iter().map(|item| item.index).collect(), Block::Plain(coordinates.into_flattened()))
    }

    fn moving_indexes(self, rows: &Block, dimension: usize, shape: TreeShape) -> (Vec<u32>, Block) {
        let value = |index: u32, axis| rows.value(index as usize, axis, dimension);
        let mut items = self.ranked(std::iter::repeat_n(0.0, rows.len() / dimension));
        self.arrange(&mut items, shape, |node, mut items, mut cut| {
            let sign = self.direction(node);
            let by_key = |a: &Ranked<f64>, b: &Ranked<f64>| order((a.key, a.rank), (b.key, b.rank));
            for _ in 0..MOST_AXES_PER_CUT {
                let axis = widest_axis(items, dimension, |item, axis| value(item.index, axis));
                items.iter_mut().for_each(|item| item.key = sign * value(item.index, axis));
                if let Some(values) = guide_to_split(items, self.guides) {
                    return cut.apply(items, |a, b| {
                        let [x, y] = [a, b].map(|it| sign * values[it.index as usize]);
                        x.total_cmp(&y).then_with(|| by_key(a, b))
                    });
                }
                cut.apply(items, by_key);
                // A category that is cut at random would lie in two boxes that overlap.
                let Some(tied) = cut.gather_ties(items) else { return };
                cut.left_len -= tied.start;
                items = &mut items[tied];
            }
        });
        let order: Vec<u32> = items.iter().map(|item| item.index).collect();
        let coordinates = rows.select(&order, dimension);
        (order, coordinates)
    }
}

/// Where a node's items are divided.
#[derive(Clone, Copy)]
struct Cut {
    left_len: usize,
    /// Whether the halves are leaves.
    is_last: bool,
}

impl Cut {
    /// Leaves are sorted in full, so that the order of the rows leaves no trace in them.
    #[inline]
    fn apply<T>(self, items: &mut [T], compare: impl FnMut(&T, &T) -> Ordering) {
        if self.is_last {
            items.sort_unstable_by(compare);
        } else {
            items.select_nth_unstable_by(self.left_len, compare);
        }
    }

    /// Once it is applied: if it runs through many items with one key, but not all, brings those together.
    fn gather_ties(self, items: &mut [Ranked<f64>]) -> Option<Range<usize>> {
        let (key, len) = (items.get(self.left_len).filter(|_| !self.is_last)?.key, items.len());
        let (left, right) = items.split_at_mut(self.left_len);
        left.iter().step_by(left.len() / AXIS_SAMPLE + 1).find(|it| it.key == key)?;
        let to_front = |side: &mut [Ranked<f64>], is_tied: bool| {
            let mut count = 0;
            for at in 0..side.len() {
                if (side[at].key == key) == is_tied {
                    side.swap(count, at);
                    count += 1;
                }
            }
            count
        };
        Some(to_front(left, false)..self.left_len + to_front(right, true))
            .filter(|it| it.len() < len)
    }
}

/// A point, or its value along one axis, with its place among any that are equal.
struct Ranked<T> {
    key: T,
    rank: u32,
    index: u32,
}

/// The values to split a node by, once it holds few items for each width of them. Higher up,
/// splitting by place keeps near items together in memory.
fn guide_to_split<'g>(items: &[Ranked<f64>], guides: &'g [Guide]) -> Option<&'g [f64]> {
    /// About the number of items that a search for the nearest few has to look at.
    const ITEMS_A_CELL: f64 = 32.0;
    let widths = |guide: &'g Guide| {
        let values = items.iter().map(|item| guide.values[item.index as usize]);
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
