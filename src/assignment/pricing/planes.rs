//! Bounds on the net costs within a box that hold where the duals are steep.
//!
//! Where pairs are long, the duals climb as fast as the costs do, and a box's least distance less its
//! greatest dual says next to nothing. So each box also keeps a plane that lies above its duals. A
//! convex cost lies above its own tangent plane, and the difference of two planes is least at a corner.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::lanes::{LANES, Lanes, MOST_DIMENSIONS, distances, keys, load, steps};
use crate::index::{Index, ROOT};
use crate::space::norm::{Norm, power};
use crate::space::{Layout, Warp};

/// A bound in floating point is lowered by this share of its terms, so that it is surely a bound.
pub(super) const ROUNDING: f64 = 1e-14;
/// How many of a box's points its slope is fitted to. More fit it better, for more time.
const FITTED_POINTS: usize = 24;
/// The fewest vectors of boxes that are worth a thread.
const VECTORS_PER_TASK: usize = 16;
/// On the unit sphere, a longer chord gets no tangent. Towards the antipode the slope has no limit,
/// so a plane there would magnify rounding and prune little.
const LONGEST_SLOPED_CHORD: f64 = 1.99;

/// Whether the distance is a convex function of the coordinates, whose tangents are known.
pub(in crate::assignment) fn is_convex(layout: &Layout) -> bool {
    let is_convex = match layout.warp {
        Warp::Straight | Warp::Arc { .. } => true,
        Warp::Raised { radius, exponent } => radius.is_none() && exponent >= 1.0,
        Warp::Monotone { .. } => false,
    };
    is_convex && !matches!(layout.norm, Norm::Scaled(_))
}

fn is_squared_euclidean(layout: &Layout) -> bool {
    matches!((&layout.warp, layout.norm), (Warp::Raised { radius: None, exponent: 2.0 }, Norm::L2))
}

/// For each eight nodes of a tree, their heights and their slopes along each axis, from the middles of
/// their boxes. Such a plane lies below `drop(node, position)` at each of its node's points.
///
/// Under squared distance, what a tangent leaves out is the square of a point's distance from the
/// middle, whoever asks. So that is added to the drop, and nothing is lost.
pub(super) fn fit(
    index: &Index<'_>,
    layout: &Layout,
    drop: impl Fn(usize, usize) -> f64 + Sync,
) -> Vec<Lanes> {
    let (tree, dimension) = (index.shape(), layout.dimension);
    let (width, curvature) = (dimension + 1, f64::from(is_squared_euclidean(layout)));
    let middle = |node: usize| {
        let ((low, high), mut middle) =
            (index.corners(node).unwrap_or_default(), [0.0; MOST_DIMENSIONS]);
        (0..low.len()).for_each(|axis| middle[axis] = 0.5 * (low[axis] + high[axis]));
        middle
    };
    let mut planes = vec![[0.0; LANES]; tree.leaves().end.div_ceil(LANES) * width];
    for first in steps(tree) {
        let (above, row) =
            planes[..(2 * first).div_ceil(LANES) * width].split_at_mut(first / LANES * width);
        let fit_one = |plane: &mut [Lanes], node: usize| {
            let (parent, mut slope) = (node / LANES, [0.0; MOST_DIMENSIONS]);
            let (own, outer, slope) =
                (middle(node), middle(ROOT.max(parent)), &mut slope[..dimension]);
            for axis in 0..dimension {
                let inherited = above
                    .get(parent / LANES * width + 1 + axis)
                    .map_or(0.0, |it| it[parent % LANES]);
                slope[axis] = inherited + 2.0 * curvature * (outer[axis] - own[axis]);
            }
            let height = |at: usize, slope: &[f64]| {
                let offsets = layout.point(at).iter().zip(&own).map(|(x, middle)| x - middle);
                let terms = offsets.zip(slope).map(|(x, slope)| x * (curvature * x - slope));
                drop(node, at) + terms.sum::<f64>()
            };
            let positions = tree.positions(node);
            let (mut sample, mut len) = ([(0, 0.0); FITTED_POINTS], 0);
            for at in positions.clone().step_by(positions.len().div_ceil(FITTED_POINTS)) {
                (sample[len], len) = ((at, height(at, slope)), len + 1);
            }
            regress(layout, &mut sample[..len], slope);
            plane[0][node % LANES] =
                positions.map(|at| height(at, slope)).fold(f64::INFINITY, f64::min);
            plane[1..]
                .iter_mut()
                .zip(slope)
                .for_each(|(lanes, slope)| lanes[node % LANES] = *slope);
            crate::abandon::step();
        };
        let vectors = row.par_chunks_mut(width).zip(first / LANES..2 * first);
        vectors.with_min_len(VECTORS_PER_TASK.min(first.div_ceil(2 * LANES))).for_each(
            |(plane, parent)| {
                (first.max(parent * LANES)..(2 * first).min((parent + 1) * LANES))
                    .for_each(|node| fit_one(plane, node));
            },
        );
    }
    planes
}

/// Adds to `slope` what explains the residuals at some points, by least squares on one axis after
/// another. Any slope gives a true bound, so one sweep will do.
fn regress(layout: &Layout, sample: &mut [(usize, f64)], slope: &mut [f64]) {
    for (axis, slope) in slope.iter_mut().enumerate() {
        let x = |at: usize| layout.point(at)[axis];
        let (origin, base) = (x(sample[0].0), sample[0].1);
        let mean = sample.iter().map(|it| x(it.0) - origin).sum::<f64>() / sample.len() as f64;
        let offset = |at: usize| x(at) - origin - mean;
        let (cross, square) = sample.iter().fold((0.0, 0.0), |(cross, square), &(at, residual)| {
            (cross + offset(at) * (residual - base), square + offset(at) * offset(at))
        });
        if (cross / square).is_finite() {
            *slope += cross / square;
            sample.iter_mut().for_each(|it| it.1 -= cross / square * offset(it.0));
        }
    }
}

/// The least, over each of eight boxes, of its `plane` plus the tangent at its middle of the distance
/// from `point`.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(super) fn least_sums<S: Simd>(
    simd: S,
    layout: &Layout,
    point: &[f64],
    boxes: &[[Lanes; 2]],
    plane: &[Lanes],
) -> f64x8<S> {
    let keys = keys(
        simd,
        layout.norm,
        point.len(),
        false,
        #[inline(always)]
        |axis| middle(simd, &boxes[axis]) - point[axis],
    );
    let zero = f64x8::splat(simd, 0.0);
    let mut distances = distances(simd, layout, keys);
    // The distance's derivative by the key. At a length of 0, any small slope is a tangent's.
    let mut steepness = match (&layout.warp, layout.norm) {
        _ if is_squared_euclidean(layout) => f64x8::splat(simd, 1.0),
        (Warp::Straight, Norm::L2) => {
            keys.simd_gt(zero).select(f64x8::splat(simd, 0.5) / distances, zero)
        }
        (Warp::Straight, Norm::L1 | Norm::LInf) => f64x8::splat(simd, 1.0),
        _ => {
            let steepness = load(simd, &keys.to_array().map(|key| derivative(layout, key)));
            distances = steepness.simd_gt(zero).select(distances, zero);
            steepness
        }
    };
    let height = load(simd, &plane[0]);
    let (mut least, mut size) = (distances + height, distances + height.abs());
    for axis in 0..point.len() {
        let middle = middle(simd, &boxes[axis]);
        let gap = middle - point[axis];
        let gradient = match layout.norm {
            Norm::L2 => steepness * (gap + gap),
            Norm::L1 => steepness.copysign(gap),
            Norm::LInf => {
                // Only the first of the longest gaps counts.
                let is_longest = gap.abs().simd_eq(keys);
                let gradient = is_longest.select(steepness.copysign(gap), zero);
                steepness = is_longest.select(zero, steepness);
                gradient
            }
            Norm::Power(p) | Norm::Scaled(p) => {
                steepness
                    * load(simd, &gap.to_array().map(|it| p * it.abs().powf(p - 1.0).copysign(it)))
            }
        };
        let half = (middle - load(simd, &boxes[axis][0])).max(load(simd, &boxes[axis][1]) - middle);
        let slope = load(simd, &plane[axis + 1]);
        least -= (gradient + slope).abs() * half;
        size += (gradient.abs() + slope.abs()) * half;
    }
    least - size * ROUNDING
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn middle<S: Simd>(simd: S, [low, high]: &[Lanes; 2]) -> f64x8<S> {
    (load(simd, low) + load(simd, high)) * 0.5
}

/// That of the distance by the key, or 0 where no tangent is to be used.
#[inline(never)]
fn derivative(layout: &Layout, key: f64) -> f64 {
    let length = layout.norm.length_of_key(key);
    let by_length = match layout.warp {
        _ if length == 0.0 => return 0.0,
        Warp::Arc { .. } if length > LONGEST_SLOPED_CHORD => 0.0,
        Warp::Arc { radius } => radius / (1.0 - length * length / 4.0).sqrt(),
        Warp::Raised { exponent, .. } => exponent * power(length, exponent) / length,
        Warp::Straight | Warp::Monotone { .. } => 1.0,
    };
    match layout.norm {
        Norm::L2 | Norm::Power(_) => by_length * length / (layout.norm.p() * key),
        Norm::L1 | Norm::LInf | Norm::Scaled(_) => by_length,
    }
}
