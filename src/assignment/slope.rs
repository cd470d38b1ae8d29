//! The tangent plane of a distance, which bounds it from below where it is convex.

use super::tuning;
use crate::space::norm::{Kernel, Norm, power};
use crate::space::{Layout, Warp};

/// Whether the distance is a convex function of few coordinates.
pub(super) fn applies(layout: &Layout) -> bool {
    let is_convex = match layout.warp {
        Warp::Straight | Warp::Arc { .. } => true,
        Warp::Raised { radius, exponent } => radius.is_none() && exponent >= 1.0,
        Warp::Monotone { .. } => false,
    };
    is_convex
        && layout.dimension <= tuning::MOST_PLANE_DIMENSIONS
        && !matches!(layout.norm, Norm::Scaled(_))
}

pub(super) fn is_squared_euclidean(layout: &Layout) -> bool {
    matches!((&layout.warp, layout.norm), (Warp::Raised { radius: None, exponent: 2.0 }, Norm::L2))
}

/// The distance across the vector `gaps`, which is replaced by the gradient there.
#[inline(always)]
pub(super) fn tangent(layout: &Layout, gaps: &mut [f64]) -> f64 {
    let key = layout.norm.key(gaps.iter().copied());
    if is_squared_euclidean(layout) {
        gaps.iter_mut().for_each(|gap| *gap *= 2.0);
        return key;
    }
    let length = layout.norm.length_of_key(key);
    let steepness = match layout.warp {
        _ if length == 0.0 => return 0.0,
        // Towards the antipode the slope has no limit, and a flatter one would not be a tangent.
        Warp::Arc { .. } if length > tuning::LONGEST_SLOPED_CHORD => 0.0,
        Warp::Arc { radius } => radius / (1.0 - length * length / 4.0).sqrt(),
        Warp::Raised { exponent, .. } => exponent * power(length, exponent) / length,
        Warp::Straight | Warp::Monotone { .. } => 1.0,
    };
    match layout.norm {
        Norm::L2 => gaps.iter_mut().for_each(|gap| *gap *= steepness / length),
        Norm::L1 => gaps.iter_mut().for_each(|gap| *gap = steepness.copysign(*gap)),
        Norm::LInf => {
            let longest = gaps.iter().position(|gap| gap.abs() == length);
            for (axis, gap) in gaps.iter_mut().enumerate() {
                *gap = if Some(axis) == longest { steepness.copysign(*gap) } else { 0.0 };
            }
        }
        Norm::Power(p) | Norm::Scaled(p) => {
            gaps.iter_mut().for_each(|gap| {
                *gap = (steepness * (gap.abs() / length).powf(p - 1.0)).copysign(*gap)
            });
        }
    }
    if steepness == 0.0 { 0.0 } else { layout.warp.apply(length) }
}
