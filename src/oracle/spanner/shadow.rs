//! The points that an edge makes needless to join directly.
//!
//! Take an edge from p to r, and a stretch t. A point q lies in its *shadow* if
//! d(p, r) + t·d(r, q) ≤ t·d(p, q), that is, if going to r brings it nearer by d(p, r) / t. Seen
//! from p the shadow is a cone around r. All vectors here start at p.

use std::array::from_fn;

use crate::space::norm::Norm;

/// A gain counts only beyond this share of the distance, so that no rounding can feign one.
const ROUNDING: f64 = 1e-14;

#[derive(Debug, Clone, Copy)]
pub(super) struct Shadow<const D: usize> {
    /// The far end of the edge.
    pub(super) end: [f64; D],
    /// How much nearer that end must be.
    pub(super) gain: f64,
}

impl<const D: usize> Shadow<D> {
    /// Whether it holds a point that is `length` away.
    #[inline(always)]
    pub(super) fn holds(&self, norm: Norm, point: &[f64; D], length: f64) -> bool {
        let rest = norm.length(point.iter().zip(&self.end).map(|(q, r)| q - r));
        length - rest >= self.gain + ROUNDING * length
    }

    #[inline(always)]
    fn holds_point(&self, norm: Norm, point: [f64; D]) -> bool {
        self.holds(norm, &point, norm.length(point.into_iter()))
    }

    /// Whether it surely holds the whole box from `low` to `high`.
    #[inline(always)]
    pub(super) fn holds_box(&self, norm: Norm, low: &[f64; D], high: &[f64; D]) -> bool {
        // The corner that lies farthest against the edge's direction.
        let rear: [f64; D] =
            from_fn(|axis| if self.end[axis] > 0.0 { low[axis] } else { high[axis] });
        if !self.holds_point(norm, rear) {
            return false;
        }
        let farthest = |shift: &[f64; D]| {
            norm.length(
                (0..D).map(|it| (low[it] - shift[it]).abs().max((high[it] - shift[it]).abs())),
            )
        };
        let least_gain = match norm.p() {
            // Each axis adds its own gain, which is least at the rear.
            1.0 => return true,
            // The shadow is the inside of a hyperboloid, and so convex.
            2.0 => {
                let corner = |bits: usize| {
                    from_fn(|axis| if bits >> axis & 1 == 0 { low[axis] } else { high[axis] })
                };
                return (0..1 << D).all(|bits| self.holds_point(norm, corner(bits)));
            }
            // What is left to go is its length along some axis, in one direction or the other.
            f64::INFINITY => {
                let nearest = (0..D).map(|it| low[it].max(-high[it])).fold(0.0, f64::max);
                let along = |it: usize| {
                    [
                        (nearest - high[it]).max(0.0) + self.end[it],
                        (nearest + low[it]).max(0.0) - self.end[it],
                    ]
                };
                (0..D).flat_map(along).fold(f64::INFINITY, f64::min)
            }
            // A norm is convex, so the gain is at least its slope at q − r along the edge.
            p => {
                let longest = farthest(&self.end);
                let slope = |gap: f64| (gap.abs() / longest).powf(p - 1.0).copysign(gap);
                (0..D).map(|it| slope(rear[it] - self.end[it]) * self.end[it]).sum()
            }
        };
        least_gain >= self.gain + ROUNDING * farthest(&[0.0; D])
    }
}

/// Whether the shadows hold every point outside the cube of this half-width around p.
///
/// A shadow that holds a point holds the ray beyond it, so it is enough to cover the cube's faces.
/// They are halved until each patch lies in one shadow.
#[inline(always)]
pub(super) fn surround<const D: usize>(
    shadows: &[Shadow<D>],
    norm: Norm,
    half_width: f64,
    patches: &mut Vec<[[f64; D]; 2]>,
) -> bool {
    /// Beyond this many patches a shadow, the search that this would spare is the cheaper.
    const PATCHES_A_SHADOW: usize = 12;
    let face = |(axis, side): (usize, f64)| {
        [-1.0, 1.0].map(|end| from_fn(|it| half_width * if it == axis { side } else { end }))
    };
    patches.clear();
    patches.extend((0..D).flat_map(|axis| [(axis, -1.0), (axis, 1.0)]).map(face));
    for _ in 0..PATCHES_A_SHADOW * shadows.len() {
        let Some([low, high]) = patches.pop() else { return true };
        let middle: [f64; D] = from_fn(|it| low[it].midpoint(high[it]));
        let length = norm.length(middle.into_iter());
        let mut holders = shadows.iter().filter(|it| it.holds(norm, &middle, length)).peekable();
        if holders.peek().is_none() {
            return false;
        }
        if !holders.any(|it| it.holds_box(norm, &low, &high)) {
            let width = |axis: &usize| high[*axis] - low[*axis];
            let axis = (0..D).max_by(|a, b| width(a).total_cmp(&width(b))).unwrap_or(0);
            let (mut upper, mut lower) = (low, high);
            (upper[axis], lower[axis]) = (middle[axis], middle[axis]);
            patches.extend([[low, lower], [upper, high]]);
        }
    }
    patches.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::SplitMix64;

    #[test]
    fn a_box_in_a_shadow_has_all_its_points_there() {
        let mut random = SplitMix64(1);
        for norm in
            [Norm::L1, Norm::L2, Norm::LInf, Norm::Power(1.3), Norm::Power(4.0), Norm::Scaled(2.0)]
        {
            let mut held = 0;
            for _ in 0..20_000 {
                let mut vector =
                    |scale: f64| -> [f64; 3] { from_fn(|_| scale * (random.unit() - 0.5)) };
                let (end, low, size) = (vector(2.0), vector(12.0), vector(4.0));
                let high = from_fn(|it| low[it] + size[it].abs());
                let shadow = Shadow { end, gain: norm.length(end.into_iter()) / 2.0 };
                if shadow.holds_box(norm, &low, &high) {
                    held += 1;
                    for _ in 0..20 {
                        let point = from_fn(|it| {
                            low[it]
                                + (high[it] - low[it]) * (1.4 * random.unit() - 0.2).clamp(0.0, 1.0)
                        });
                        assert!(shadow.holds_point(norm, point), "{norm:?}, {shadow:?}, {point:?}");
                    }
                }
            }
            assert!(held > 300, "{norm:?} held only {held}");
        }
    }
}
