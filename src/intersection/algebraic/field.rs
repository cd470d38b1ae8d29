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

    /// `self + a·b + c·d`, with one reduction.
    #[inline(always)]
    pub(super) fn plus_products(self, [a, b]: [Self; 2], [c, d]: [Self; 2]) -> Self {
        Self::reduce(u128::from(self.0) + a.times(b) + c.times(d))
    }

    pub(super) fn dot(a: &[Self], b: &[Self]) -> Self {
        // Four products stay below 2^124.
        a.chunks(4).zip(b.chunks(4)).fold(Self::ZERO, |sum, (a, b)| {
            sum + Self::reduce(a.iter().zip(b).map(|(a, &b)| a.times(b)).sum())
        })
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
    fn times(self, other: Self) -> u128 {
        u128::from(self.0) * u128::from(other.0)
    }

    /// For a value below 2^124. Since 2^61 is 1, the high bits fold onto the low ones.
    #[inline(always)]
    fn reduce(value: u128) -> Self {
        let folded = (value as u64 & PRIME) + (value >> 61) as u64;
        Self((folded & PRIME) + (folded >> 61)).canonical()
    }

    #[inline(always)]
    fn canonical(self) -> Self {
        Self(self.0.min(self.0.wrapping_sub(PRIME)))
    }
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
        Self::reduce(self.times(other))
    }
}
