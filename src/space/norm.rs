//! L_p lengths, and the cheaper keys that order them the same way.

/// Powers between these two, and sums of them, neither overflow nor lose digits to underflow.
const LEAST_SAFE_POWER: f64 = 1e-280;
const GREATEST_SAFE_POWER: f64 = 1e280;
/// The share taken off a key that must be a lower bound, since `powf` rounds and need not be monotone.
const POWER_ROUNDING: f64 = 1e-13;
/// Up to this exponent, gaps are scaled by a power of two. That rounds nothing, but leaves gaps up to
/// 2, whose powers would overflow for a large exponent.
const MOST_BINARY_SCALED_P: f64 = 16.0;

/// A way to measure a vector. Its key grows with its length and spares the final root.
pub(crate) trait Kernel: Copy + Sync {
    fn key(self, gaps: impl Iterator<Item = f64> + Clone) -> f64;

    /// A key that no vector with gaps at least these undercuts, whatever the rounding.
    #[inline(always)]
    fn least_key(self, gaps: impl Iterator<Item = f64> + Clone) -> f64 {
        self.key(gaps)
    }

    #[inline(always)]
    fn between(self, a: &[f64], b: &[f64]) -> f64 {
        self.key(a.iter().zip(b).map(|(x, y)| x - y))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Sum;
#[derive(Clone, Copy)]
pub(crate) struct Squares;
#[derive(Clone, Copy)]
pub(crate) struct Largest;

impl Kernel for Sum {
    #[inline(always)]
    fn key(self, gaps: impl Iterator<Item = f64> + Clone) -> f64 {
        gaps.map(f64::abs).sum()
    }
}

impl Kernel for Squares {
    #[inline(always)]
    fn key(self, gaps: impl Iterator<Item = f64> + Clone) -> f64 {
        gaps.map(|gap| gap * gap).sum()
    }
}

impl Kernel for Largest {
    #[inline(always)]
    fn key(self, gaps: impl Iterator<Item = f64> + Clone) -> f64 {
        gaps.map(f64::abs).fold(0.0, |most, gap| if gap > most { gap } else { most })
    }
}

/// An L_p norm, with a way to evaluate it that suits the magnitudes at hand.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Norm {
    L1,
    L2,
    LInf,
    /// Sums p-th powers directly.
    Power(f64),
    /// Divides by the largest gap first, where powers would overflow or vanish.
    Scaled(f64),
}

impl Norm {
    /// The L_p norm, right at any magnitude.
    pub(crate) fn careful(p: f64) -> Self {
        match p {
            1.0 => Self::L1,
            f64::INFINITY => Self::LInf,
            _ => Self::Scaled(p),
        }
    }

    /// The fastest L_p norm that is right for differences among coordinates of these magnitudes.
    pub(crate) fn fitting(p: f64, least: f64, most: f64) -> Self {
        let in_range = (least * f64::EPSILON).powf(p) > LEAST_SAFE_POWER
            && (2.0 * most).powf(p) < GREATEST_SAFE_POWER;
        match Self::careful(p) {
            Self::Scaled(2.0) if in_range => Self::L2,
            Self::Scaled(_) if in_range => Self::Power(p),
            careful => careful,
        }
    }

    pub(crate) fn p(self) -> f64 {
        match self {
            Self::L1 => 1.0,
            Self::L2 => 2.0,
            Self::LInf => f64::INFINITY,
            Self::Power(p) | Self::Scaled(p) => p,
        }
    }

    #[inline(always)]
    pub(crate) fn length_of_key(self, key: f64) -> f64 {
        match self {
            Self::L2 => key.sqrt(),
            Self::Power(p) => root(key, p),
            _ => key,
        }
    }

    #[inline(always)]
    pub(crate) fn key_of_length(self, length: f64) -> f64 {
        match self {
            Self::L2 => length * length,
            Self::Power(p) => power(length, p),
            _ => length,
        }
    }

    #[inline(always)]
    pub(crate) fn length(self, gaps: impl Iterator<Item = f64> + Clone) -> f64 {
        self.length_of_key(self.key(gaps))
    }
}

impl Kernel for Norm {
    #[inline(always)]
    fn key(self, gaps: impl Iterator<Item = f64> + Clone) -> f64 {
        match self {
            Self::L1 => Sum.key(gaps),
            Self::L2 => Squares.key(gaps),
            Self::LInf => Largest.key(gaps),
            Self::Power(p) => gaps.map(|gap| power(gap.abs(), p)).sum(),
            Self::Scaled(p) => scaled_length(gaps, p),
        }
    }

    #[inline(always)]
    fn least_key(self, gaps: impl Iterator<Item = f64> + Clone) -> f64 {
        match self {
            Self::Power(_) | Self::Scaled(_) => self.key(gaps) * (1.0 - POWER_ROUNDING),
            _ => self.key(gaps),
        }
    }
}

/// For four pairs of points, the sum of a term for each gap, added in the order of the axes.
#[inline(always)]
pub(super) fn four_sums(pairs: [(&[f64], &[f64]); 4], term: impl Fn(f64) -> f64) -> [f64; 4] {
    let [a, b, c, d] = pairs.map(|(a, b)| a.iter().zip(b).map(|(x, y)| term(x - y)));
    let add =
        |sums: [f64; 4], ((a, b), (c, d))| [sums[0] + a, sums[1] + b, sums[2] + c, sums[3] + d];
    a.zip(b).zip(c.zip(d)).fold([0.0; 4], add)
}

#[inline(never)]
fn scaled_length(gaps: impl Iterator<Item = f64> + Clone, p: f64) -> f64 {
    let most = Largest.key(gaps.clone());
    if most == 0.0 {
        return Sum.key(gaps); // Zero, or the NaN that `Largest` passed over.
    }
    let binade = f64::from_bits(most.to_bits() & f64::INFINITY.to_bits());
    let unit = if p <= MOST_BINARY_SCALED_P && binade > 0.0 { binade } else { most };
    unit * root(gaps.map(|gap| power(gap.abs() / unit, p)).sum(), p)
}

#[inline(always)]
pub(crate) fn power(x: f64, p: f64) -> f64 {
    match p {
        2.0 => x * x,
        3.0 => x * x * x,
        4.0 => (x * x) * (x * x),
        _ => x.powf(p),
    }
}

#[inline(always)]
pub(crate) fn root(x: f64, p: f64) -> f64 {
    match p {
        2.0 => x.sqrt(),
        3.0 => x.cbrt(),
        4.0 => x.sqrt().sqrt(),
        _ => x.powf(p.recip()),
    }
}
