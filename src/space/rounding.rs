//! How far a metric's answers may be from those of a true metric.

/// The share by which a few distances in double precision may break an inequality among them.
const OF_DOUBLES: f64 = 1e-13;
/// A bound is lowered by this share, since it may be the distance itself, summed in another order.
const OF_BOUNDS: f64 = 1e-12;
/// The precision of a distance that was summed in single precision: a few dozen roundings.
const OF_SINGLES: f64 = 16.0 * f32::EPSILON as f64;
/// An inequality has up to so many distances, each of which may be off.
const TERMS: f64 = 4.0;
/// A number whose last so many bits in single precision are 0 was probably never rounded: a count, say.
const UNROUNDED_BITS: u32 = 3;
/// Single precision holds every whole number up to this.
const MOST_WHOLE: f64 = (1 << f32::MANTISSA_DIGITS) as f64;

/// Whether a number looks like the result of arithmetic in single precision.
pub(super) fn is_rounded_single(number: f64) -> bool {
    f64::from(number as f32) == number
        && (number.fract() != 0.0 || number > MOST_WHOLE)
        && (number as f32).to_bits().trailing_zeros() < UNROUNDED_BITS
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Rounding {
    share: f64,
    /// A distance from a difference is off by a share of what was subtracted, and this stands for that.
    typical: f64,
}

impl Rounding {
    pub(crate) const DOUBLE: Self = Self { share: OF_DOUBLES, typical: 0.0 };

    /// From the `precision` that a metric states, or else from a sample of its distances.
    pub(crate) fn of(precision: f64, sample: &[f64]) -> Self {
        let are_singles = sample.iter().all(|&it| f64::from(it as f32) == it)
            && sample.iter().copied().any(is_rounded_single);
        let share = TERMS * precision.max(if are_singles { OF_SINGLES } else { 0.0 });
        if share <= OF_DOUBLES {
            return Self::DOUBLE;
        }
        let mut sorted = sample.to_vec();
        sorted.sort_by(f64::total_cmp);
        Self { share, typical: sorted.get(sorted.len() / 2).copied().unwrap_or(0.0) }
    }

    /// Whether it is too great for a proof to overlook.
    pub(crate) fn is_coarse(self) -> bool {
        self.share > OF_DOUBLES
    }

    /// By how much rounding may break an inequality among distances of up to this size.
    #[inline(always)]
    pub(crate) fn slack(self, size: f64) -> f64 {
        self.share * (size + self.typical)
    }

    /// A lower bound that holds for a rounded distance, if this one holds for the true distance.
    #[inline(always)]
    pub(crate) fn below(self, bound: f64) -> f64 {
        let lowered = bound * (1.0 - self.share.max(OF_BOUNDS)) - self.slack(0.0);
        // A NaN stays, to be reported.
        if lowered < 0.0 { 0.0 } else { lowered }
    }
}
