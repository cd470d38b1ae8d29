//! The points that an edge makes needless to join directly.
//!
//! Take an edge from p to r, and a stretch t. A point q lies in its *shadow* if
//! d(p, r) + t·d(r, q) ≤ t·d(p, q), that is, if going to r brings it nearer by d(p, r) / t. Seen
//! from p the shadow is a cone around r. All vectors here start at p.

use std::array::from_fn;

use crate::space::norm::{Norm, power};

/// A gain counts only beyond this share of the distance, so that no rounding can feign one.
const ROUNDING: f64 = 1e-14;
/// A box is opened untested if half its diagonal is more than this share of its distance.
const WIDEST: f64 = 0.5;

#[derive(Debug, Clone, Copy)]
pub(super) struct Shadow<const D: usize> {
    /// The far end of the edge.
    pub(super) end: [f64; D],
    /// How much nearer that end must be.
    gain: f64,
    /// Under L₂ the shadow is where q·r − gain·|q| is at least this, which needs no root for each edge.
    threshold: f64,
    /// |r| under L₂.
    size: f64,
}

/// A box, with what all shadows ask of it.
pub(super) struct Region<const D: usize> {
    low: [f64; D],
    high: [f64; D],
    middle: [f64; D],
    half: [f64; D],
    /// Under L₂, |q| is at most q times this vector, plus `excess`, for each q in the box.
    direction: [f64; D],
    excess: f64,
    /// The share of |r| that covers rounding.
    margin: f64,
}

#[inline(always)]
fn dot<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    (1..D).fold(a[0] * b[0], |sum, axis| sum + a[axis] * b[axis])
}

impl<const D: usize> Region<D> {
    #[inline(always)]
    pub(super) fn new(low: [f64; D], high: [f64; D]) -> Self {
        let middle: [f64; D] = from_fn(|it| 0.5 * (low[it] + high[it]));
        let half: [f64; D] = from_fn(|it| (high[it] - middle[it]).max(middle[it] - low[it]));
        let (inverse, spread) = (dot(&middle, &middle).sqrt().recip(), dot(&half, &half));
        let (direction, excess) = (middle.map(|it| it * inverse), 0.5 * spread * inverse);
        let margin = ROUNDING * (inverse.recip() + spread.sqrt() + excess);
        Self { low, high, middle, half, direction, excess, margin }
    }

    /// Whether it fills so much of the view that a shadow would seldom hold it.
    #[inline(always)]
    pub(super) fn is_wide(&self) -> bool {
        dot(&self.half, &self.half) > WIDEST.powi(2) * dot(&self.middle, &self.middle)
    }
}

impl<const D: usize> Shadow<D> {
    pub(super) fn new(end: [f64; D], gain: f64) -> Self {
        let length = dot(&end, &end).sqrt();
        let threshold =
            if length > gain { 0.5 * (length - gain) * (length + gain) } else { f64::INFINITY };
        Self { end, gain, size: length, threshold: threshold + ROUNDING * length * length }
    }

    /// Whether it holds a point that is `length` away.
    #[inline(always)]
    pub(super) fn holds(&self, norm: Norm, point: &[f64; D], length: f64) -> bool {
        if norm == Norm::L2 {
            return dot(point, &self.end) - (self.gain + ROUNDING * self.size) * length
                >= self.threshold;
        }
        let rest = norm.length(point.iter().zip(&self.end).map(|(q, r)| q - r));
        length - rest >= self.gain + ROUNDING * length
    }

    /// Whether it surely holds the whole box.
    #[inline(always)]
    pub(super) fn holds_box(&self, norm: Norm, region: &Region<D>) -> bool {
        if norm != Norm::L2 {
            return self.holds_corners(norm, &region.low, &region.high);
        }
        let slope: [f64; D] = from_fn(|it| self.end[it] - self.gain * region.direction[it]);
        let least = dot(&slope, &region.middle) - dot(&slope.map(f64::abs), &region.half);
        least - self.gain * region.excess - self.size * region.margin >= self.threshold
    }

    /// The same under any other norm.
    fn holds_corners(&self, norm: Norm, low: &[f64; D], high: &[f64; D]) -> bool {
        // The corner that lies farthest against the edge's direction.
        let rear: [f64; D] =
            from_fn(|axis| if self.end[axis] > 0.0 { low[axis] } else { high[axis] });
        if !self.holds(norm, &rear, norm.length(rear.into_iter())) {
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
                let slope = |gap: f64| power(gap.abs() / longest, p - 1.0).copysign(gap);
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
        let region = Region::new(low, high);
        if !holders.any(|it| it.holds_box(norm, &region)) {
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
                let shadow = Shadow::new(end, norm.length(end.into_iter()) / 2.0);
                if shadow.holds_box(norm, &Region::new(low, high)) {
                    held += 1;
                    for _ in 0..20 {
                        let point: [f64; 3] = from_fn(|it| {
                            low[it]
                                + (high[it] - low[it]) * (1.4 * random.unit() - 0.2).clamp(0.0, 1.0)
                        });
                        let rest = norm.length(point.iter().zip(end).map(|(q, r)| q - r));
                        let length = norm.length(point.into_iter());
                        assert!(length - rest >= shadow.gain, "{norm:?}, {shadow:?}, {point:?}");
                        assert!(shadow.holds(norm, &point, length));
                    }
                }
            }
            assert!(held > 300, "{norm:?} held only {held}");
        }
    }
}
