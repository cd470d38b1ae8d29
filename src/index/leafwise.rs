//! Nearest neighbours in few dimensions, for all the items of a leaf at once.
//!
//! Each item is a lane of a vector. A candidate's key, in single precision and with its number in
//! the lowest bits, passes through the sorted lists of all lanes without a branch. One entry more
//! than is wanted shows whether rounding or a tie could have changed a list. Such items are left
//! to the ordinary search, so the lists are the same as it would give.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, u32x16};

use super::boxes::Boxes;
use super::tree_shape::{LEAF, MAX_DEPTH, TreeShape};
use crate::space::Layout;
use crate::space::norm::{Kernel, Norm};

/// In more dimensions a leaf's items have few neighbours in common.
const MOST_AXES: usize = 4;
/// Every candidate passes through the whole list, so long ones are slow.
pub(super) const MOST_NEIGHBORS: usize = 16;
/// These bits of an entry number its candidate: the leaf in order of visit, then the item.
const NUMBER_MASK: u32 = (1 << 12) - 1;
const MOST_LEAVES: usize = (NUMBER_MASK as usize + 1) / LEAF;
/// The entry of a list that is not full.
const EMPTY: u32 = f32::INFINITY.to_bits();
/// More than single precision can be off in a length, in units of the leaf's longest side.
const ROUNDING: f64 = 16.0 * f32::EPSILON as f64;
/// An infinite estimate may have overflowed, so it vouches only for this much.
const LARGEST_ESTIMATE: f64 = 1e30;

pub(crate) struct Leafwise<'a> {
    layout: &'a Layout,
    boxes: &'a Boxes,
    k: usize,
    /// The leaf whose lists these are, or 0.
    leaf: usize,
    /// Coordinates are taken from the leaf's low corner, in units of its longest side.
    corner: [f64; MOST_AXES],
    scale: f64,
    /// For each rank, every lane's entry.
    lists: [[u32; LEAF]; MOST_NEIGHBORS + 1],
    /// The first position of each leaf that was visited. Empty if the search gave up.
    visited: Vec<u32>,
}

impl<'a> Leafwise<'a> {
    pub(super) fn if_suited(layout: &'a Layout, boxes: &'a Boxes, k: usize) -> Option<Self> {
        let is_plain = matches!(layout.norm, Norm::L1 | Norm::L2 | Norm::LInf);
        (is_plain && layout.dimension <= MOST_AXES && k <= MOST_NEIGHBORS).then(|| Self {
            layout,
            boxes,
            k,
            leaf: 0,
            corner: [0.0; MOST_AXES],
            scale: 0.0,
            lists: [[EMPTY; LEAF]; MOST_NEIGHBORS + 1],
            visited: Vec::new(),
        })
    }

    /// Fills in the `k` nearest positions and their keys, unless some are too near a tie.
    pub(crate) fn fill(&mut self, origin: usize, positions: &mut [u32], keys: &mut [f64]) -> bool {
        let shape = self.boxes.shape;
        if self.leaf == 0 || !shape.positions(self.leaf).contains(&origin) {
            self.search(shape.leaf_of(origin));
        }
        let lane = origin - shape.positions(self.leaf).start;
        if self.visited.is_empty() || self.lists[self.k - 1][lane] >= EMPTY {
            return false;
        }
        let mut is_sorted = true;
        for (rank, list) in self.lists[..self.k].iter().enumerate() {
            let number = (list[lane] & NUMBER_MASK) as usize;
            positions[rank] = self.visited[number / LEAF] + (number % LEAF) as u32;
            keys[rank] = self.layout.key_between(origin, positions[rank] as usize);
            is_sorted &= rank == 0 || keys[rank - 1] < keys[rank];
        }
        // Every other item's estimate is at least this. Rounding has moved both ends of a pair by
        // a few units in the last place of their distance from the corner.
        let next = f64::from(f32::from_bits(self.lists[self.k][lane] & !NUMBER_MASK));

        let length = self.layout.norm.length_of_key(next.min(LARGEST_ESTIMATE)) * (1.0 - ROUNDING)
            - ROUNDING;
        is_sorted && keys[self.k - 1] < self.layout.norm.key_of_length(length.max(0.0) / self.scale)
    }

    fn search(&mut self, leaf: usize) {
        let (low, high) = self.boxes.corners(leaf, self.layout.dimension);
        self.corner[..low.len()].copy_from_slice(low);
        (self.leaf, self.scale) = (leaf, Norm::LInf.between(low, high).recip());
        self.lists[..=self.k].fill([EMPTY; LEAF]);
        self.visited.clear();
        if self.scale.is_finite() {
            dispatch!(Level::new(), simd => match (self.layout.norm, self.layout.dimension) {
                (Norm::L2, 2) => self.walk(simd, Norm::L2, 2),
                (Norm::L2, 3) => self.walk(simd, Norm::L2, 3),
                (norm, dimension) => self.walk(simd, norm, dimension),
            });
        }
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn local<S: Simd>(&self, simd: S, axis: usize, x: f64) -> f32x16<S> {
        f32x16::splat(simd, ((x - self.corner[axis]) * self.scale) as f32)
    }

    /// The leaf itself, then the sibling of each of its ancestors, nearer nodes first.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn walk<S: Simd>(&mut self, simd: S, norm: Norm, dimension: usize) {
        let (shape, own) = (self.boxes.shape, self.boxes.shape.positions(self.leaf));
        let mut origins = [[0.0; LEAF]; MOST_AXES];
        for (axis, origins) in origins[..dimension].iter_mut().enumerate() {
            for (position, origin) in (own.start..).zip(origins) {
                // A spare lane repeats the last item.
                let x = self.layout.coordinates[position.min(own.end - 1) * dimension + axis];
                *origin = ((x - self.corner[axis]) * self.scale) as f32;
            }
        }
        let lanes =
            u32x16::load_array(simd, std::array::from_fn(|it| it.min(own.len() - 1) as u32));
        let mut stack = waiting_siblings(shape, self.leaf);
        while let Some(node) = stack.pop() {
            let (low, high) = self.boxes.corners(node, dimension);
            let mut keys = f32x16::splat(simd, 0.0);
            for axis in 0..dimension {
                let x = f32x16::load_array_ref(simd, &origins[axis]);
                let gaps = (self.local(simd, axis, low[axis]) - x)
                    .max(x - self.local(simd, axis, high[axis]));
                keys = add(norm, keys, gaps.max(0.0));
            }
            let worst = u32x16::load_array_ref(simd, &self.lists[self.k]);
            if !keys.to_bits().simd_lt(worst).any_true() {
                continue;
            }
            if !shape.is_leaf(node) {
                // The child on the side of the leaf comes off the stack first.
                let [(left, _), (right, _)] =
                    [0, 1].map(|side| self.boxes.corners(2 * node + side, dimension));
                let lead = |axis: usize| {
                    (right[axis] - left[axis]) * (low[axis] + high[axis] - 2.0 * self.corner[axis])
                };
                let is_left_nearer = (0..dimension).map(lead).sum::<f64>() > 0.0;
                stack.push(2 * node + usize::from(is_left_nearer));
                stack.push(2 * node + usize::from(!is_left_nearer));
                continue;
            }
            if self.visited.len() == MOST_LEAVES {
                return self.visited.clear();
            }
            let (positions, first) = (shape.positions(node), (self.visited.len() * LEAF) as u32);
            self.visited.push(positions.start as u32);
            let points =
                &self.layout.coordinates[positions.start * dimension..positions.end * dimension];
            let (mut entries, mut count) = ([worst; LEAF], 0);
            for (item, point) in (0..).zip(points.chunks_exact(dimension)) {
                let mut keys = f32x16::splat(simd, 0.0);
                for axis in 0..dimension {
                    let x = f32x16::load_array_ref(simd, &origins[axis]);
                    keys = add(norm, keys, self.local(simd, axis, point[axis]) - x);
                }
                let mut entry = (keys.to_bits() & !NUMBER_MASK) | (first + item);
                if node == self.leaf {
                    entry = lanes.simd_eq(item).select(u32x16::splat(simd, EMPTY), entry);
                }
                entries[count % LEAF] = entry;
                count += usize::from(entry.simd_lt(worst).any_true());
            }
            for list in &mut self.lists[..=self.k] {
                let mut held = u32x16::load_array_ref(simd, list);
                for entry in &mut entries[..count] {
                    (held, *entry) = (held.min(*entry), held.max(*entry));
                }
                held.store_array(list);
            }
        }
    }
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn add<S: Simd>(norm: Norm, keys: f32x16<S>, gaps: f32x16<S>) -> f32x16<S> {
    match norm {
        Norm::L2 => gaps.mul_add(gaps, keys),
        Norm::L1 => keys + gaps.abs(),
        _ => keys.max(gaps.abs()),
    }
}

/// The nodes that wait for a visit.
struct Stack {
    nodes: [usize; 2 * MAX_DEPTH],
    len: usize,
}

impl Stack {
    #[inline(always)]
    fn push(&mut self, node: usize) {
        self.nodes[self.len] = node;
        self.len += 1;
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<usize> {
        self.len = self.len.checked_sub(1)?;
        Some(self.nodes[self.len])
    }
}

/// A leaf on top of the siblings of its ancestors, which together cover the tree.
fn waiting_siblings(shape: TreeShape, leaf: usize) -> Stack {
    let mut stack = Stack { nodes: [0; 2 * MAX_DEPTH], len: 0 };
    (0..shape.leaves().start.ilog2()).rev().for_each(|level| stack.push((leaf >> level) ^ 1));
    stack.push(leaf);
    stack
}
