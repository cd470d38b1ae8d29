//! A tree's boxes and points in vectors of eight, and the distances to eight of them at once.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use crate::index::{Index, TreeShape};
use crate::space::norm::{Kernel, Norm};
use crate::space::{Layout, Warp};

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

/// In more dimensions a box is too wide to rule out much, and a second copy of the points too large.
pub(super) const MOST_DIMENSIONS: usize = 16;

/// A tree's boxes and points, with one vector for each axis of eight of them.
pub(in crate::assignment) struct PackedTree {
    /// The low and the high sides of the nodes 8b to 8b + 7, for each b.
    pub(super) boxes: Vec<[Lanes; 2]>,
    /// The positions 8b to 8b + 7.
    pub(super) points: Vec<Lanes>,
}

/// The first node of each depth that a search stops at.
pub(super) fn steps(tree: TreeShape) -> impl Iterator<Item = usize> {
    let depth = tree.leaves().start.ilog2();
    (depth % LANES.ilog2()..=depth).step_by(LANES.ilog2() as usize).map(|it| 1 << it)
}

impl PackedTree {
    pub(super) fn new(index: &Index<'_>, layout: &Layout) -> Self {
        let (tree, dimension) = (index.shape(), layout.dimension);
        let mut boxes = vec![[[0.0; LANES]; 2]; tree.leaves().end.div_ceil(LANES) * dimension];
        for node in steps(tree).flat_map(|first| first..2 * first) {
            let (low, high) = index.corners(node).unwrap_or_default();
            for ((sides, low), high) in
                boxes[node / LANES * dimension..].iter_mut().zip(low).zip(high)
            {
                (sides[0][node % LANES], sides[1][node % LANES]) = (*low, *high);
            }
        }
        let mut points = vec![[0.0; LANES]; layout.len().div_ceil(LANES) * dimension];
        for at in 0..layout.len() {
            let vectors = points[at / LANES * dimension..].iter_mut();
            vectors.zip(&*layout.row(at)).for_each(|(lanes, &x)| lanes[at % LANES] = x);
        }
        Self { boxes, points }
    }
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(super) fn load<S: Simd>(simd: S, lanes: &Lanes) -> f64x8<S> {
    f64x8::load_array_ref(simd, lanes)
}

/// The keys of eight vectors, just as [`Kernel`] gives them.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(super) fn keys<S: Simd>(
    simd: S,
    norm: Norm,
    dimension: usize,
    is_bound: bool,
    gaps: impl Fn(usize) -> f64x8<S>,
) -> f64x8<S> {
    let mut keys = f64x8::splat(simd, 0.0);
    match norm {
        Norm::L2 => {
            for axis in 0..dimension {
                let gap = gaps(axis);
                keys += gap * gap
            }
        }
        Norm::L1 => {
            for axis in 0..dimension {
                keys += gaps(axis).abs()
            }
        }
        Norm::LInf => {
            for axis in 0..dimension {
                keys = keys.max(gaps(axis).abs())
            }
        }
        Norm::Power(_) | Norm::Scaled(_) => {
            let mut all = [[0.0; LANES]; MOST_DIMENSIONS];
            for (axis, lanes) in all[..dimension].iter_mut().enumerate() {
                *lanes = gaps(axis).to_array();
            }
            keys = load(simd, &keys_lane_by_lane(norm, &all[..dimension], is_bound));
        }
    }
    keys
}

#[inline(never)]
fn keys_lane_by_lane(norm: Norm, gaps: &[Lanes], is_bound: bool) -> Lanes {
    std::array::from_fn(|lane| {
        let gaps = gaps.iter().map(|it| it[lane]);
        if is_bound { norm.least_key(gaps) } else { norm.key(gaps) }
    })
}

/// [`Layout::distance_of_key`] in each lane.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(super) fn distances<S: Simd>(simd: S, layout: &Layout, keys: f64x8<S>) -> f64x8<S> {
    match (&layout.warp, layout.norm) {
        (Warp::Straight, Norm::L2) => keys.sqrt(),
        (Warp::Straight, Norm::L1 | Norm::LInf)
        | (Warp::Raised { radius: None, exponent: 2.0 }, Norm::L2) => keys,
        _ => load(simd, &keys.to_array().map(|key| layout.distance_of_key(key))),
    }
}
