//! Sums of floats and duals without any rounding.

use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::float::FloatCore;
use num_traits::{Signed, ToPrimitive, Zero};

/// The least positive float is 2 to this power.
pub(super) const LEAST_EXPONENT: i32 = f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;

/// A whole number times a power of two.
#[derive(Debug, Clone, Default)]
pub(crate) struct Dyadic {
    whole: BigInt,
    exponent: i32,
}

impl Dyadic {
    pub(crate) fn new(whole: i128, exponent: i32) -> Self {
        Self { whole: whole.into(), exponent }
    }

    /// The value of a finite float.
    pub(crate) fn of(value: f64) -> Self {
        let (mantissa, exponent, sign) = value.integer_decode();
        Self::new(i128::from(sign) * i128::from(mantissa), exponent.into())
    }

    pub(crate) fn total(values: &[f64]) -> Self {
        values.iter().copied().map(Self::of).sum()
    }

    /// It, times 2 to this power.
    pub(crate) fn scaled(&self, exponent: i32) -> Self {
        Self { whole: self.whole.clone(), exponent: self.exponent + exponent }
    }

    /// The least power of two above its magnitude. Zero has none.
    pub(crate) fn order(&self) -> Option<i32> {
        (!self.whole.is_zero()).then(|| self.whole.bits() as i32 + self.exponent)
    }

    /// How many whole units of 2 to this power it holds, rounded down. The count saturates.
    pub(crate) fn units(&self, exponent: i32) -> i64 {
        let units = match self.exponent - exponent {
            shift @ 0.. => &self.whole << shift,
            shift => &self.whole >> -shift,
        };
        units.to_i64().unwrap_or(if units.is_negative() { i64::MIN } else { i64::MAX })
    }

    /// The greatest float that does not exceed it, if that is finite, and else an infinity.
    pub(crate) fn floor(&self) -> f64 {
        let last_bit = |order: i32| (order - f64::MANTISSA_DIGITS as i32).max(LEAST_EXPONENT);
        self.order().map(last_bit).map_or(0.0, |it| scaled(self.units(it) as f64, it))
    }
}

/// `value` times 2 to the power `exponent`, which may itself be beyond the range of floats.
#[inline]
pub(crate) fn scaled(mut value: f64, mut exponent: i32) -> f64 {
    const STEP: i32 = f64::MAX_EXP - 2;
    while exponent != 0 {
        let step = exponent.clamp(-STEP, STEP);
        value *= f64::from_bits(((step + f64::MAX_EXP - 1) as u64) << (f64::MANTISSA_DIGITS - 1));
        exponent -= step;
    }
    value
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (fine, coarse) =
            if self.exponent <= other.exponent { (self, other) } else { (other, self) };
        match fine.whole.is_zero() {
            true => coarse,
            false => Self {
                whole: fine.whole + (coarse.whole << (coarse.exponent - fine.exponent)),
                ..fine
            },
        }
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { whole: -other.whole, ..other })
    }
}

impl Mul<usize> for Dyadic {
    type Output = Self;

    fn mul(self, count: usize) -> Self {
        Self { whole: self.whole * count, ..self }
    }
}

impl Sum for Dyadic {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

impl Ord for Dyadic {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.clone() - other.clone()).whole.cmp(&BigInt::ZERO)
    }
}

impl PartialOrd for Dyadic {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Dyadic {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Dyadic {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_lose_nothing_and_round_down() {
        for value in [0.0, 5e-324, -3e-310, 0.1, -1e15, f64::MAX, f64::MIN] {
            assert_eq!(Dyadic::total(&[f64::MAX, value, 5e-324, f64::MIN, -5e-324]).floor(), value);
        }
        assert_eq!(Dyadic::total(&[1.0, -1e-300]).floor(), 1f64.next_down());
        assert_eq!(Dyadic::total(&[-1.0, -1e-300]).floor(), (-1f64).next_down());
        assert_eq!(Dyadic::new(-1, -1100).floor(), -5e-324);
        assert_eq!((Dyadic::of(f64::MAX) * 2).floor(), f64::INFINITY);
    }
}
