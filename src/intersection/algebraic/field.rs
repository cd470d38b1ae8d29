//! The integers modulo the Mersenne prime 2<sup>61</sup> − 1.

use std::ops::{Add, Mul, Neg};

const PRIME: u64 = (1 << 61) - 1;

/// Always below the prime.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Residue(u64);

impl Residue {
    pub(super) const ZERO: Self = Self(0);
    pub(super) const ONE: Self = Self(1);

    /// A residue other than 0, from random bits.
    pub(super) fn nonzero(bits: u64) -> Self {
        Self(1 + bits % (PRIME - 1))
    }

    pub(super) fn is_zero(self) -> bool {
        self == Self::ZERO
    }

    /// `self + a·b + c·d`. It multiplies halves of 31 bits, which vector units can do.
    #[inline(always)]
    pub(super) fn plus_products(self, [a, b]: [Self; 2], [c, d]: [Self; 2]) -> Self {
        let ([a0, a1], [b0, b1]) = (a.halves(), b.halves());
        let ([c0, c1], [d0, d1]) = (c.halves(), d.halves());
        let low = a0 * b0 + c0 * d0;
        let middle = a0 * b1 + a1 * b0 + c0 * d1 + c1 * d0;
        let high = a1 * b1 + c1 * d1;
        // `middle` counts 2^31 each and `high` 2^62, which is 2. The sum stays below 2^64.
        let sum = low + ((middle << 31) & PRIME) + (middle >> 30) + 2 * high;
        Self(fold(fold(sum) + self.0)).canonical()
    }

    /// For fewer than 2^32 terms.
    #[inline(always)]
    pub(super) fn dot(a: &[Self], b: &[Self]) -> Self {
        let mut sums = [0, 0];
        for (&a, &b) in a.iter().zip(b) {
            let [low, high] = Self::ZERO.plus_products([a, b], [Self::ZERO; 2]).halves();
            sums = [sums[0] + low, sums[1] + high];
        }
        Self::reduce(u128::from(sums[0]) + (u128::from(sums[1]) << 31))
    }

    /// By Fermat's little theorem. Zero has none, and gives zero.
    pub(super) fn inverse(self) -> Self {
        let (mut power, mut square) = (Self::ONE, self);
        for bit in 0..61 {
            if (PRIME - 2) >> bit & 1 == 1 {
                power = power * square;
            }
            square = square * square;
        }
        power
    }

    #[inline(always)]
    fn halves(self) -> [u64; 2] {
        [self.0 & ((1 << 31) - 1), u64::from((self.0 >> 31) as u32)]
    }

    /// For a value below the square of the prime.
    #[inline(always)]
    fn reduce(value: u128) -> Self {
        Self((value as u64 & PRIME) + (value >> 61) as u64).canonical()
    }

    /// For a value below twice the prime.
    #[inline(always)]
    fn canonical(self) -> Self {
        Self(self.0.min(self.0.wrapping_sub(PRIME)))
    }
}

/// Since 2^61 is 1, the high bits can be added to the low ones.
#[inline(always)]
fn fold(value: u64) -> u64 {
    (value & PRIME) + (value >> 61)
}

impl Add for Residue {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0).canonical()
    }
}

impl Neg for Residue {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(PRIME - self.0).canonical()
    }
}

impl Mul for Residue {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::reduce(u128::from(self.0) * u128::from(other.0))
    }
}

#[cfg(test)]
mod tests {
    use super::{PRIME, Residue};

    #[test]
    fn arithmetic_agrees_with_wide_integers_at_the_carries() {
        let values =
            [0, 1, (1 << 31) - 1, 1 << 31, PRIME / 3, PRIME - (1 << 31), PRIME - 2, PRIME - 1];
        for pick in 0..values.len().pow(5) {
            let picked = [0, 1, 2, 3, 4].map(|place| values[pick >> (3 * place) & 7]);
            let ([a, b, c, d, e], wide) = (picked.map(Residue), picked.map(u128::from));
            let sum = (wide[0] * wide[1] + wide[2] * wide[3] + wide[4]) % u128::from(PRIME);
            let ways = [
                e.plus_products([a, b], [c, d]),
                a * b + c * d + e,
                Residue::dot(&[a, c], &[b, d]) + e,
            ];
            assert_eq!(ways, [Residue(sum as u64); 3]);
        }
        for value in values.map(Residue).into_iter().skip(1) {
            assert_eq!((value * value.inverse(), value + -value), (Residue::ONE, Residue::ZERO));
        }
    }
}
