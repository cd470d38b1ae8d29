//! How coordinates become 32-bit words, and how far an estimate from those can be off.

use super::kernel::Method;
use super::power::{DOUBLINGS, length_error};
use crate::space::Layout;
use crate::space::norm::{Kernel, Norm};

/// The largest coordinate after scaling. Squares and their sums stay far inside single precision.
const EXTENT: f64 = 1e12;
/// A length that covers whatever underflows at that scale.
const UNDERFLOW: f64 = 1e-10;
/// Single precision holds every whole number up to this.
const MOST_WHOLE: f64 = (1 << f32::MANTISSA_DIGITS) as f64;
/// Products are used if their rounding is below this share of a near neighbour's key. Clusters
/// far from the centre would otherwise pass the screen whole.
const MOST_BLUR: f64 = 0.01;
/// The points whose blur is tried. It only picks the faster of two sound methods.
const BLUR_SAMPLE: usize = 64;
/// Products are given up if one point in so many is blurred, as measuring its pairs eats their
/// gain.
const POINTS_PER_BLURRED: usize = 8;
/// Scaling up from a smaller extent could overflow.
const LEAST_EXTENT: f64 = 1e-280;
/// The same under any other p.
const LEAST_POWER_EXTENT: f64 = 1e-270;
/// Below this, twice a coordinate converts to an integer and back without loss.
const LARGEST_HALVES: f64 = 1e15;
/// A sum is rounded once for each axis. This covers the roundings before and after it.
const EXTRA_ROUNDINGS: usize = 8;

pub(super) struct Code {
    pub(super) method: Method,
    /// The words of one item.
    pub(super) width: usize,
    /// Coordinates are taken from this point, and then multiplied by `scale`.
    centre: Vec<f64>,
    scale: f64,
    norm: Norm,
    /// A bound on the relative error of a sum, or 0 if nothing is rounded.
    rounding: f64,
}

impl Code {
    /// The fastest that suits these points, whose near neighbours have about `near_key`.
    pub(super) fn fitting(layout: &Layout, near_key: f64) -> Self {
        let (d, norm) = (layout.dimension, layout.norm);
        let points = || layout.coordinates.rows(d);
        let centre = layout.row(layout.len() / 2).into_owned();
        let extent = points().map(|it| Norm::LInf.between(&it, &centre)).fold(0.0, f64::max);
        // Halves count as whole, since a category's indicators differ by them.
        let is_whole = |x: &f64| x.abs() < LARGEST_HALVES && (2.0 * x) as i64 as f64 == 2.0 * x;
        if let Norm::Power(p) = norm {
            // No gap is more than twice the extent.
            let scale = (DOUBLINGS / p).exp2() / (2.0 * extent.max(LEAST_POWER_EXTENT));
            let rounding = (d + EXTRA_ROUNDINGS) as f64 * f64::from(f32::EPSILON);
            let rounding = (1.0 + rounding) * (1.0 + length_error(p)) - 1.0;
            return Self {
                method: Method::Powers(p as f32),
                width: d,
                centre,
                scale,
                norm,
                rounding,
            };
        }
        let is_exact = 16.0 * d as f64 * norm.key_of_length(extent) < MOST_WHOLE
            && points().all(|it| it.iter().all(is_whole));
        let rounding =
            if is_exact { 0.0 } else { (d + EXTRA_ROUNDINGS) as f64 * f64::from(f32::EPSILON) };
        let is_sharp = || {
            let sample = (0..layout.len()).step_by(layout.len() / BLUR_SAMPLE + 1);
            let blur = |at| 4.0 * rounding * norm.between(&layout.row(at), &centre);
            POINTS_PER_BLURRED
                * sample.clone().filter(|&at| blur(at) > MOST_BLUR * near_key).count()
                < sample.len()
        };
        let scale = if is_exact { 2.0 } else { EXTENT / extent.max(LEAST_EXTENT) };
        let (method, width, scale) = match norm {
            Norm::L1 | Norm::L2 if is_binary(layout, &centre, extent) => {
                (Method::UnequalBits, d.div_ceil(32), extent.recip())
            }
            Norm::L2 if is_sharp() => (Method::Products, d + 2, scale),
            Norm::L2 => (Method::SquaredGaps, d, scale),
            Norm::L1 => (Method::Gaps, d, scale),
            _ => (Method::LargestGap, d, scale),
        };
        let is_exact = is_exact && (scale == 2.0 || scale == 1.0);
        let rounding =
            if is_exact { 0.0 } else { (d + EXTRA_ROUNDINGS) as f64 * f64::from(f32::EPSILON) };
        Self { method, width, centre, scale, norm, rounding }
    }

    /// Writes the words that stand for an item in a panel.
    ///
    /// For products they are y, |y|² and 1, and an origin's are −2x, 1 and |x|². Both squares are
    /// lowered by as much as rounding can add to the sum, so an estimate never exceeds its key.
    pub(super) fn encode(&self, point: &[f64], words: &mut [u32]) {
        let gaps = point.iter().zip(&self.centre).map(|(x, centre)| x - centre);
        if self.method == Method::UnequalBits {
            words.fill(0);
            for (axis, gap) in gaps.enumerate() {
                words[axis / 32] |= u32::from(gap != 0.0) << (axis % 32);
            }
            return;
        }
        for (word, gap) in words.iter_mut().zip(gaps) {
            *word = ((gap * self.scale) as f32).to_bits();
        }
        if let (Method::Products, [values @ .., square, one]) = (self.method, words) {
            // Several sums, so that no term waits for the one before.
            let mut sums = [0.0; 8];
            for part in values.chunks(sums.len()) {
                sums.iter_mut()
                    .zip(part)
                    .for_each(|(sum, &it)| *sum += f64::from(f32::from_bits(it)).powi(2));
            }
            let sum: f64 = sums.iter().sum();
            (*square, *one) = (((sum * (1.0 - self.rounding)) as f32).to_bits(), 1f32.to_bits());
        }
    }

    /// Turns an item's words into those of an origin.
    pub(super) fn turn(&self, words: &mut [u32]) {
        if let (Method::Products, [values @ .., square, one]) = (self.method, words) {
            values.iter_mut().for_each(|it| *it = (-2.0 * f32::from_bits(*it)).to_bits());
            std::mem::swap(square, one);
        }
    }

    /// How much rounding the coordinates can add to a scaled length from this point. An item in
    /// reach is no farther from the centre than the two lengths together, and `widen` has the rest.
    pub(super) fn error(&self, point: &[f64]) -> f64 {
        match self.method {
            _ if self.rounding == 0.0 => 0.0,
            Method::Products | Method::UnequalBits => UNDERFLOW,
            Method::SquaredGaps | Method::Gaps | Method::LargestGap | Method::Powers(_) => {
                let length = self.norm.length_of_key(self.norm.between(point, &self.centre));
                let underflow = match self.method {
                    Method::Powers(p) => (-DOUBLINGS / f64::from(p)).exp2(),
                    _ => UNDERFLOW,
                };
                2.0 * length * self.scale * f64::from(f32::EPSILON) + underflow
            }
        }
    }

    /// A scaled length that the estimate for no item within `length` exceeds.
    #[inline]
    pub(super) fn widen(&self, length: f64, error: f64) -> f64 {
        length * self.scale * (1.0 + self.rounding) + error
    }

    /// The same from a key, as an estimate: a square under L₂, and else a length.
    #[inline]
    pub(super) fn limit(&self, key: f64, error: f64) -> f32 {
        match key {
            ..0.0 => f32::NEG_INFINITY,
            _ if self.rounding == 0.0 => (key * self.norm.key_of_length(self.scale)) as f32,
            _ => match self.widen(self.norm.length_of_key(key), error) {
                length if self.norm == Norm::L2 => (length * length) as f32,
                length => length as f32,
            },
        }
    }

    /// The key itself, if nothing was rounded.
    #[inline]
    pub(super) fn exact_key(&self, estimate: f32) -> Option<f64> {
        (self.rounding == 0.0).then(|| f64::from(estimate) / self.norm.key_of_length(self.scale))
    }
}

/// Whether each axis has at most two values, which are `gap` apart.
fn is_binary(layout: &Layout, centre: &[f64], gap: f64) -> bool {
    let mut others = centre.to_vec();
    let mut fits = |point: &[f64]| {
        point.iter().zip(centre).zip(&mut others).all(|((&x, &centre), other)| {
            if *other == centre && (x - centre).abs() == gap {
                *other = x;
            }
            x == centre || x == *other
        })
    };
    gap > LEAST_EXTENT && layout.coordinates.rows(layout.dimension).all(|it| fits(&it))
}
