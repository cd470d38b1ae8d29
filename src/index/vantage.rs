//! The vantage-point tree (Yianilos, 1993): each child is a shell around its parent's pivot.
//!
//! Each item also keeps its distances from the last few pivots above it (Bozkaya and Özsoyoğlu, 1997).
//! A search has measured those on its way down, so they rule out most of a leaf at no further call.

use std::sync::OnceLock;

use super::arrange::order;
use super::query::Query;
use super::tree_shape::{MAX_DEPTH, ROOT, TreeShape};
use crate::Space;
use crate::space::Rounding;

/// The pivots whose distances an item keeps. In d dimensions it takes more than d to fence it in.
const KEPT_PIVOTS: usize = 8;

pub(crate) struct Shells {
    shape: TreeShape,
    rounding: Rounding,
    /// For each inner node.
    splits: Vec<Split>,
    /// For each position. The pivot at depth d has the place d modulo their number.
    from_pivots: Vec<[f64; KEPT_PIVOTS]>,
}

#[derive(Clone, Copy, Default)]
struct Split {
    pivot: u32,
    /// The least and greatest distance from the pivot within each child.
    shells: [(f64, f64); 2],
}

/// What a depth-first search has measured on its way: by depth, bounds on its distance from the pivot.
#[derive(Default)]
pub(crate) struct Trail([(f64, f64); MAX_DEPTH]);

/// The distances from the kept pivots between which an item of one leaf may be as near as the origin.
pub(crate) struct Fence {
    low: [f64; KEPT_PIVOTS],
    high: [f64; KEPT_PIVOTS],
}

impl Shells {
    /// Builds the tree and sorts `indexes` into its order, as far as the space's watch lets it.
    pub(super) fn new(space: &Space<'_>, shape: TreeShape, indexes: &mut [u32]) -> Option<Self> {
        let splits = vec![OnceLock::new(); shape.leaves().start];
        let mut items: Vec<_> = indexes.iter().map(|&index| ([0.0; KEPT_PIVOTS], index)).collect();
        let is_whole = shape.split(&mut items, space.watch(), &|node, items, left_len| {
            let [last, own] =
                [KEPT_PIVOTS - 1, 0].map(|it| (node.ilog2() as usize + it) % KEPT_PIVOTS);
            let by = |at: usize| {
                move |a: &([f64; KEPT_PIVOTS], u32), b: &([f64; KEPT_PIVOTS], u32)| {
                    order((a.0[at], a.1), (b.0[at], b.1))
                }
            };
            // The item farthest from the last pivot lies on the rim, where shells cut cleanly.
            let pivot = items.iter().max_by(|a, b| by(last)(a, b)).map_or(0, |item| item.1);
            for (distances, index) in items.iter_mut() {
                distances[own] = space.distance(pivot as usize, *index as usize);
            }
            items.select_nth_unstable_by(left_len, by(own));
            let shells = [&items[..left_len], &items[left_len..]].map(|side| {
                let widen = |(inner, outer), it: f64| (it.min(inner), it.max(outer));
                side.iter().map(|it| it.0[own]).fold((f64::INFINITY, 0.0), widen)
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
        let from_pivots = items.into_iter().map(|item| item.0).collect();
        is_whole.then(|| Self { shape, rounding: space.rounding(), splits, from_pivots })
    }

    /// The position of an inner node's pivot.
    #[inline]
    pub(crate) fn pivot(&self, node: usize) -> usize {
        self.splits[node].pivot as usize
    }

    /// The least distance to each child of a node, given bounds on that to its pivot.
    #[inline]
    pub(crate) fn enter(
        &self,
        node: usize,
        (near, far): (f64, f64),
        trail: &mut Trail,
    ) -> [f64; 2] {
        trail.0[node.ilog2() as usize] = (near, far);
        let gap = |(inner, outer): (f64, f64)| {
            (inner - far - self.rounding.slack(inner)).max(near - outer - self.rounding.slack(near))
        };
        self.splits[node].shells.map(gap)
    }

    /// For a leaf that the trail has led to.
    #[inline]
    pub(crate) fn fence(&self, leaf: usize, trail: &Trail) -> Fence {
        let mut fence = Fence { low: [0.0; KEPT_PIVOTS], high: [0.0; KEPT_PIVOTS] };
        let depth = leaf.ilog2() as usize;
        for above in depth.saturating_sub(KEPT_PIVOTS)..depth {
            let (near, far) = trail.0[above];
            (fence.low[above % KEPT_PIVOTS], fence.high[above % KEPT_PIVOTS]) =
                (near - self.rounding.slack(near), far + self.rounding.slack(far));
        }
        fence
    }

    /// The least distance to a position in the fence's leaf.
    #[inline]
    pub(crate) fn least_to(&self, position: usize, fence: &Fence) -> f64 {
        let radii = &self.from_pivots[position];
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let gap = |at: usize| greater(fence.low[at] - radii[at], radii[at] - fence.high[at]);
        // In halves, so that it runs on vectors.
        let [a, b, c, d] = std::array::from_fn(|at| greater(gap(at), gap(at + KEPT_PIVOTS / 2)));
        let gap = greater(greater(a, c), greater(b, d));
        gap - self.rounding.slack(gap)
    }

    /// Returns how many distances it has asked for.
    pub(super) fn search(&self, space: &Space<'_>, query: &mut dyn Query) -> usize {
        let (origin, mut trail, mut asked) = (query.origin(), Trail::default(), 0);
        let own_leaf = self.shape.leaf_of(origin);
        // Each entry is a node and its least distance. A step takes one off and puts two on.
        let (mut stack, mut waiting) = ([(ROOT, 0.0); MAX_DEPTH + 1], 1);
        while waiting > 0 {
            waiting -= 1;
            let (node, least) = stack[waiting];
            if least > query.reach() || query.skips(node, least) {
                continue;
            }
            if self.shape.is_leaf(node) {
                let (fence, mut reach) = (self.fence(node, &trail), query.reach());
                for position in self.shape.positions(node).filter(|&it| it != origin) {
                    let own = self.least_to(position, &fence);
                    if own <= reach && query.measure(space, position, own.max(least)) {
                        (asked, reach) = (asked + 1, query.reach());
                    }
                }
                continue;
            }
            let (pivot, above_leaf) =
                (self.pivot(node), (own_leaf.ilog2() - node.ilog2()) as usize);
            let to_pivot = if above_leaf <= KEPT_PIVOTS && own_leaf >> above_leaf == node {
                [self.from_pivots[origin][node.ilog2() as usize % KEPT_PIVOTS]; 2].into()
            } else {
                match space.least_distance(origin, pivot) {
                    // The bound rules out the inner child, and the distance would seldom do more.
                    bound if bound > self.splits[node].shells[0].1 + query.reach() => {
                        (bound, f64::INFINITY)
                    }
                    _ => {
                        asked += 1;
                        space.distance_bounds(origin, pivot)
                    }
                }
            };
            let gaps = self.enter(node, to_pivot, &mut trail);
            let [left, right] = [0, 1].map(|side| (2 * node + side, gaps[side].max(least)));
            let holds_origin = own_leaf >> (own_leaf.ilog2() - right.0.ilog2()) == right.0;
            let right_first = holds_origin || right.1 < left.1;
            (stack[waiting], stack[waiting + 1]) =
                if right_first { (left, right) } else { (right, left) };
            waiting += 2;
        }
        asked
    }
}
