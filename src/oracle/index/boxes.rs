//! The k-d tree: a tight box around each node.

use super::shape::{LEAF, MAX_DEPTH};
use super::{Query, ROOT, Shape};
use crate::space::Layout;
use crate::space::norm::{Kernel, Largest, Norm, Squares, Sum};

pub(super) struct Boxes {
    pub(super) shape: Shape,
    /// Each node's low corner, then its high corner.
    corners: Vec<f64>,
}

impl Boxes {
    pub(super) fn new(layout: &Layout, shape: Shape) -> Self {
        let d = layout.dimension;
        let mut corners = vec![0.0; shape.leaves().end * 2 * d];
        for node in (ROOT..shape.leaves().end).rev() {
            let (before, after) = corners.split_at_mut((node + 1) * 2 * d);
            let (low, high) = before[node * 2 * d..].split_at_mut(d);
            let inside = if shape.is_leaf(node) {
                let positions = shape.positions(node);
                &layout.coordinates[positions.start * d..positions.end * d]
            } else {
                &after[(node - 1) * 2 * d..][..4 * d]
            };
            low.fill(f64::INFINITY);
            high.fill(f64::NEG_INFINITY);
            for point in inside.chunks_exact(d) {
                for ((low, high), &x) in low.iter_mut().zip(high.iter_mut()).zip(point) {
                    *low = if x < *low { x } else { *low };
                    *high = if x > *high { x } else { *high };
                }
            }
        }
        Self { shape, corners }
    }

    pub(super) fn search(&self, layout: &Layout, queries: &mut [impl Query]) {
        match layout.norm {
            Norm::L2 => self.search_under(layout, Squares, queries),
            Norm::L1 => self.search_under(layout, Sum, queries),
            Norm::LInf => self.search_under(layout, Largest, queries),
            // Powers cost far more than the loop around them.
            norm => self.view::<_, 0>(layout, norm).search(queries),
        }
    }

    fn search_under(&self, layout: &Layout, kernel: impl Kernel, queries: &mut [impl Query]) {
        match layout.dimension {
            1 => self.view::<_, 1>(layout, kernel).search(queries),
            2 => self.view::<_, 2>(layout, kernel).search(queries),
            3 => self.view::<_, 3>(layout, kernel).search(queries),
            4 => self.view::<_, 4>(layout, kernel).search(queries),
            8 => self.view::<_, 8>(layout, kernel).search(queries),
            _ => self.view::<_, 0>(layout, kernel).search(queries),
        }
    }

    /// A node's low corner and its high corner.
    #[inline(always)]
    pub(super) fn corners(&self, node: usize, dimension: usize) -> (&[f64], &[f64]) {
        self.corners[node * 2 * dimension..][..2 * dimension].split_at(dimension)
    }

    pub(super) fn view<'a, K, const D: usize>(
        &'a self,
        layout: &'a Layout,
        kernel: K,
    ) -> View<'a, K, D> {
        let (corners, coordinates) = (&self.corners, &layout.coordinates);
        View { shape: self.shape, corners, coordinates, dimension: layout.dimension, kernel }
    }
}

/// The tree under one kernel. `D` is the dimension, or 0 if that is known only at run time.
pub(super) struct View<'a, K, const D: usize> {
    shape: Shape,
    corners: &'a [f64],
    coordinates: &'a [f64],
    dimension: usize,
    kernel: K,
}

impl<K: Kernel, const D: usize> View<'_, K, D> {
    #[inline(always)]
    fn dimension(&self) -> usize {
        if D == 0 { self.dimension } else { D }
    }

    #[inline(always)]
    fn corners(&self, node: usize) -> (&[f64], &[f64]) {
        let d = self.dimension();
        self.corners[node * 2 * d..][..2 * d].split_at(d)
    }

    /// The least key between the box from `low` to `high` and an item of `node`.
    #[inline(always)]
    pub(super) fn least_key(&self, (low, high): (&[f64], &[f64]), node: usize) -> f64 {
        let (node_low, node_high) = self.corners(node);
        let larger = |a: f64, b: f64| if a > b { a } else { b };
        let sides = low.iter().zip(high).zip(node_low.iter().zip(node_high));
        self.kernel.least_key(sides.map(|((low, high), (node_low, node_high))| {
            larger(larger(node_low - high, low - node_high), 0.0)
        }))
    }

    /// Searches each origin's own leaf, then the sibling of each of its ancestors.
    #[inline(never)]
    fn search(&self, queries: &mut [impl Query]) {
        let mut stack = [(0, 0.0); MAX_DEPTH];
        // Shared by the queries of one leaf: each sibling and its least key from the leaf.
        let mut siblings = [(0, 0.0); MAX_DEPTH];
        let depth = self.shape.leaves().start.ilog2() as usize;
        let (mut leaf, mut in_leaf) = (0, 0..0);
        for query in queries {
            let origin = query.origin();
            if !in_leaf.contains(&origin) {
                leaf = self.shape.leaf_of(origin);
                in_leaf = self.shape.positions(leaf);
                for (level, sibling) in siblings[..depth].iter_mut().enumerate() {
                    let node = (leaf >> level) ^ 1;
                    *sibling = (node, self.least_key(self.corners(leaf), node));
                }
            }
            let point = &self.coordinates[origin * self.dimension()..][..self.dimension()];
            if !query.skips(leaf, 0.0) {
                self.scan_leaf(query, point, leaf);
            }
            // Among identical items the lowest indexes lie far to the left, so look there first.
            let is_stacked = query.reach() == 0.0;
            for level in 0..depth {
                let (node, least_key) =
                    siblings[if is_stacked { depth - 1 - level } else { level }];
                if least_key <= query.reach() {
                    self.descend(query, point, node, &mut stack);
                }
            }
        }
    }

    #[inline(always)]
    fn descend(
        &self,
        query: &mut impl Query,
        point: &[f64],
        top: usize,
        stack: &mut [(usize, f64); MAX_DEPTH],
    ) {
        let entry = |node| (node, self.least_key((point, point), node));
        let (mut current, mut waiting) = (entry(top), 0);
        loop {
            let (node, least_key) = current;
            if least_key <= query.reach() && !query.skips(node, least_key) {
                if !self.shape.is_leaf(node) {
                    let (left, right) = (entry(2 * node), entry(2 * node + 1));
                    let far;
                    (current, far) = if right.1 < left.1 { (right, left) } else { (left, right) };
                    stack[waiting % MAX_DEPTH] = far;
                    waiting += usize::from(far.1 <= query.reach());
                    continue;
                }
                self.scan_leaf(query, point, node);
            }
            if waiting == 0 {
                return;
            }
            waiting -= 1;
            current = stack[waiting % MAX_DEPTH];
        }
    }

    #[inline(always)]
    fn scan_leaf(&self, query: &mut impl Query, point: &[f64], leaf: usize) {
        let (positions, d) = (self.shape.positions(leaf), self.dimension());
        let points = self.coordinates[positions.start * d..positions.end * d].chunks_exact(d);
        // Marking the items in reach first keeps the unpredictable branches out of this loop.
        let (mut keys, mut in_reach, reach) = ([0.0; LEAF], 0u32, query.reach());
        for (slot, (key, other)) in keys.iter_mut().zip(points).enumerate() {
            *key = self.kernel.between(point, other);
            in_reach |= u32::from(*key <= reach) << slot;
        }
        if positions.contains(&query.origin()) {
            in_reach &= !(1 << (query.origin() - positions.start));
        }
        while in_reach != 0 {
            let slot = in_reach.trailing_zeros() as usize % LEAF;
            in_reach &= in_reach - 1;
            if keys[slot] <= query.reach() {
                query.visit(positions.start + slot, keys[slot]);
            }
        }
    }
}
