//! The vantage-point tree (Yianilos, 1993): each child is a shell around its parent's pivot.

use std::sync::OnceLock;

use super::arrange::order;
use super::query::Query;
use super::tree_shape::{MAX_DEPTH, ROOT, TreeShape};
use crate::Space;

/// A metric computed in floating point obeys the triangle inequality only up to this share.
const TRIANGLE_ROUNDING: f64 = 1e-13;

pub(super) struct Shells {
    shape: TreeShape,
    /// For each inner node.
    splits: Vec<Split>,
    /// Each position's distance from the pivot of its leaf's parent.
    from_pivot: Vec<f64>,
}

#[derive(Clone, Copy, Default)]
struct Split {
    pivot: u32,
    /// The least and greatest distance from the pivot within each child.
    shells: [(f64, f64); 2],
}

/// The least distance between two shells around one pivot.
#[inline]
fn gap((near, far): (f64, f64), (inner, outer): (f64, f64)) -> f64 {
    (inner - far).max(near - outer) - TRIANGLE_ROUNDING * far.max(inner)
}

impl Shells {
    /// Builds the tree and sorts `indexes` into its order, as far as the space's watch lets it.
    pub(super) fn new(space: &Space<'_>, shape: TreeShape, indexes: &mut [u32]) -> Option<Self> {
        let splits = vec![OnceLock::new(); shape.leaves().start];
        let mut items: Vec<(f64, u32)> = indexes.iter().map(|&index| (0.0, index)).collect();
        let is_whole = shape.split(&mut items, space.watch(), &|node, items, left_len| {
            // The item farthest from the last pivot lies on the rim, where shells cut cleanly.
            let pivot = items.iter().max_by(|a, b| order(**a, **b)).map_or(0, |item| item.1);
            for (distance, index) in items.iter_mut() {
                *distance = space.distance(pivot as usize, *index as usize);
            }
            items.select_nth_unstable_by(left_len, |a, b| order(*a, *b));
            let shells = [&items[..left_len], &items[left_len..]].map(|side| {
                let widen =
                    |(inner, outer), item: &(f64, u32)| (item.0.min(inner), item.0.max(outer));
                side.iter().fold((f64::INFINITY, 0.0), widen)
            });
            splits[node].get_or_init(|| Split { pivot, shells });
        });
        let mut position_of = vec![0; items.len()];
        for (position, (_, index)) in items.iter().enumerate() {
            indexes[position] = *index;
            position_of[*index as usize] = position as u32;
        }
        let by_position = |split: OnceLock<Split>| {
            let relabel = |it: Split| Split { pivot: position_of[it.pivot as usize], ..it };
            split.into_inner().map(relabel).unwrap_or_default()
        };
        let splits = splits.into_iter().map(by_position).collect();
        is_whole.then(|| Self {
            shape,
            splits,
            from_pivot: items.iter().map(|item| item.0).collect(),
        })
    }

    pub(super) fn search(&self, space: &Space<'_>, queries: &mut [impl Query]) {
        // Each entry: a node, its least distance, and bounds on the origin's from its parent's pivot.
        let mut stack = Vec::with_capacity(MAX_DEPTH);
        for query in queries {
            space.watch().checkpoint();
            let origin = query.origin();
            let own_leaf = self.shape.leaf_of(origin);
            stack.push((ROOT, 0.0, (0.0, 0.0)));
            while let Some((node, least, to_pivot)) = stack.pop() {
                if least > query.reach() || query.skips(node, least) {
                    continue;
                }
                if self.shape.is_leaf(node) {
                    self.scan_leaf(space, query, node, to_pivot);
                    continue;
                }
                let Split { pivot, shells } = self.splits[node];
                let to_pivot = space.distance_bounds(origin, pivot as usize);
                let [left, right] = [0, 1].map(|side| {
                    (2 * node + side, gap(to_pivot, shells[side]).max(least), to_pivot)
                });
                let holds_origin = own_leaf >> (own_leaf.ilog2() - right.0.ilog2()) == right.0;
                let right_first = holds_origin || right.1 < left.1;
                stack.extend(if right_first { [left, right] } else { [right, left] });
            }
        }
    }

    fn scan_leaf(
        &self,
        space: &Space<'_>,
        query: &mut impl Query,
        leaf: usize,
        to_pivot: (f64, f64),
    ) {
        for position in self.shape.positions(leaf) {
            let radius = self.from_pivot[position];
            if position != query.origin()
                && gap(to_pivot, (radius, radius)) <= query.reach()
                && let Some(distance) =
                    space.distance_within(query.origin(), position, query.reach())
            {
                query.visit(position, distance);
            }
        }
    }
}
