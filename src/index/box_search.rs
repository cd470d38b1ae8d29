//! The search of the k-d tree, compiled for each norm and for the common dimensions.

use std::borrow::Cow;

use super::boxes::{Boxes, row};
use super::query::Query;
use super::tree_shape::{LEAF, MAX_DEPTH, TreeShape};
use crate::space::norm::{Kernel, Largest, Norm, Squares, Sum};
use crate::space::{Block, Layout};

impl Boxes {
    pub(super) fn search(&self, layout: &Layout, queries: &mut [impl Query]) {
        self.run(layout, queries);
    }

    /// Runs a job that is compiled for the layout's norm and dimension.
    pub(super) fn run<J: SearchJob>(&self, layout: &Layout, job: J) -> J::Output {
        match layout.norm {
            Norm::L2 => self.run_under(layout, Squares, job),
            Norm::L1 => self.run_under(layout, Sum, job),
            Norm::LInf => self.run_under(layout, Largest, job),
            // Powers cost far more than the loop around them.
            norm => job.run(self.view::<_, 0>(layout, norm)),
        }
    }

    fn run_under<J: SearchJob>(&self, layout: &Layout, kernel: impl Kernel, job: J) -> J::Output {
        match layout.dimension {
            1 => job.run(self.view::<_, 1>(layout, kernel)),
            2 => job.run(self.view::<_, 2>(layout, kernel)),
            3 => job.run(self.view::<_, 3>(layout, kernel)),
            4 => job.run(self.view::<_, 4>(layout, kernel)),
            8 => job.run(self.view::<_, 8>(layout, kernel)),
            _ => job.run(self.view::<_, 0>(layout, kernel)),
        }
    }

    pub(super) fn view<'a, K, const D: usize>(
        &'a self,
        layout: &'a Layout,
        kernel: K,
    ) -> BoxSearch<'a, K, D> {
        let (corners, coordinates) = (&self.bounds, &layout.coordinates);
        BoxSearch { shape: self.shape, corners, coordinates, dimension: layout.dimension, kernel }
    }
}

pub(super) trait SearchJob {
    type Output;

    fn run<K: Kernel, const D: usize>(self, view: BoxSearch<'_, K, D>) -> Self::Output;
}

impl<Q: Query> SearchJob for &mut [Q] {
    type Output = ();

    fn run<K: Kernel, const D: usize>(self, view: BoxSearch<'_, K, D>) {
        view.search(self);
    }
}

/// The tree under one kernel. `D` is the dimension, or 0 if that is known only at run time.
pub(super) struct BoxSearch<'a, K, const D: usize> {
    pub(super) shape: TreeShape,
    corners: &'a [f64],
    coordinates: &'a Block,
    dimension: usize,
    pub(super) kernel: K,
}

impl<K: Kernel, const D: usize> BoxSearch<'_, K, D> {
    #[inline(always)]
    fn dimension(&self) -> usize {
        if D == 0 { self.dimension } else { D }
    }

    #[inline(always)]
    pub(super) fn point(&self, position: usize) -> Cow<'_, [f64]> {
        match D {
            0 => self.coordinates.row(position, self.dimension),
            _ => self.coordinates[position * D..][..D].into(),
        }
    }

    /// The key of a box's diagonal.
    #[inline(always)]
    pub(super) fn size(&self, node: usize) -> f64 {
        let (low, high) = self.corners(node);
        self.kernel.between(low, high)
    }

    #[inline(always)]
    pub(super) fn corners(&self, node: usize) -> (&[f64], &[f64]) {
        let d = self.dimension();
        row(self.corners, 2 * d, node).split_at(d)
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
            let point = &*self.point(origin);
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
    pub(super) fn descend(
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
        crate::abandon::step();
        let (positions, d) = (self.shape.positions(leaf), self.dimension());
        // Marking the items in reach first keeps the unpredictable branches out of this loop.
        let (mut keys, mut in_reach, reach) = ([0.0; LEAF], 0u32, query.reach());
        let mut measure = |slot: usize, other: &[f64]| {
            let key = self.kernel.between(point, other);
            (keys[slot % LEAF], in_reach) = (key, in_reach | u32::from(key <= reach) << slot);
        };
        if D == 0 {
            positions.clone().enumerate().for_each(|(slot, at)| measure(slot, &self.point(at)));
        } else {
            let points = self.coordinates[positions.start * d..positions.end * d].chunks_exact(d);
            points.enumerate().for_each(|(slot, other)| measure(slot, other));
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
