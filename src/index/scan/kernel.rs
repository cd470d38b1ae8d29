//! The innermost loop of a scan: a few origins against a run of panels.
//!
//! It is built once for each set of vector instructions, and the widest is picked at run time.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, u32x16};

use super::power::rough_power;

/// The items in a panel.
pub(super) const LANES: usize = 16;
/// The origins taken at once. With AVX2 their sums fill 12 of the 16 registers.
pub(super) const ROWS: usize = 6;

pub(super) type Lanes = [f32; LANES];

/// How one word of an origin and one of an item add to their estimate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Method {
    Products,
    SquaredGaps,
    Gaps,
    LargestGap,
    UnequalBits,
    /// Adds rough powers of the gaps, and takes a rough root in the end.
    Powers(f32),
}

/// An estimate that was within its limit.
#[derive(Clone, Copy, Default)]
pub(super) struct Hit {
    pub(super) row: usize,
    /// The item's place in the run of panels.
    pub(super) column: usize,
    pub(super) estimate: f32,
}

/// The greatest estimate of interest for each pair, from a value for its row and one for its column.
#[derive(Clone, Copy)]
pub(super) enum Limits<'a> {
    Greater {
        rows: [f32; ROWS],
        columns: &'a [Lanes],
    },
    /// The row's height plus its slope times the column's value; or the square of that.
    Line {
        rows: [(f32, f32); ROWS],
        columns: &'a [Lanes],
        is_squared: bool,
    },
}

/// Some origins, and the panels that they are held against.
#[derive(Clone, Copy)]
pub(super) struct RowGroup<'a> {
    pub(super) origins: [&'a [u32]; ROWS],
    pub(super) panels: &'a [[u32; LANES]],
    pub(super) limits: Limits<'a>,
}

impl RowGroup<'_> {
    /// Adds to `hits` each estimate that is within its limit.
    pub(super) fn sift(&self, method: Method, hits: &mut Vec<Hit>) {
        match method {
            Method::Products => self.sift_by(Products, hits),
            Method::SquaredGaps => self.sift_by(SquaredGaps, hits),
            Method::Gaps => self.sift_by(Gaps, hits),
            Method::LargestGap => self.sift_by(LargestGap, hits),
            Method::UnequalBits => self.sift_by(UnequalBits, hits),
            Method::Powers(p) => self.sift_by(Powers(p), hits),
        }
    }

    /// One function for each method. Unoptimised, all in one would overflow a thread's stack.
    fn sift_by(&self, method: impl Estimate, hits: &mut Vec<Hit>) {
        dispatch!(Level::new(), simd => self.sift_with(simd, method, hits));
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn sift_with<S: Simd>(&self, simd: S, method: impl Estimate, hits: &mut Vec<Hit>) {
        let len = self.origins[0].len();
        let [a, b, c, d, e, f] = self.origins;
        let (b, c, d, e, f) = (&b[..len], &c[..len], &d[..len], &e[..len], &f[..len]);
        for (number, panel) in self.panels.chunks_exact(len).enumerate() {
            let mut sums = [f32x16::splat(simd, 0.0); ROWS];
            for at in 0..len {
                // The rows are written out, since sums that a loop indexes do not stay in registers.
                let words = u32x16::load_array_ref(simd, &panel[at]);
                sums = [
                    method.add(simd, sums[0], a[at], words),
                    method.add(simd, sums[1], b[at], words),
                    method.add(simd, sums[2], c[at], words),
                    method.add(simd, sums[3], d[at], words),
                    method.add(simd, sums[4], e[at], words),
                    method.add(simd, sums[5], f[at], words),
                ];
            }
            if let Some(exponent) = method.root() {
                for sum in &mut sums {
                    *sum = rough_power(simd, *sum, exponent);
                }
            }
            // A bit for each row and lane.
            let mut marks = self.limits.met(simd, 0, number, sums[0])
                | self.limits.met(simd, 1, number, sums[1])
                | self.limits.met(simd, 2, number, sums[2])
                | self.limits.met(simd, 3, number, sums[3])
                | self.limits.met(simd, 4, number, sums[4])
                | self.limits.met(simd, 5, number, sums[5]);
            if marks == 0 {
                continue;
            }
            let estimates = sums.map(f32x16::to_array);
            while marks != 0 {
                let mark = marks.trailing_zeros() as usize;
                let (row, lane) = (mark / LANES, mark % LANES);
                hits.push(Hit {
                    row,
                    column: number * LANES + lane,
                    estimate: estimates[row][lane],
                });
                marks &= marks - 1;
            }
        }
    }
}

/// A [`Method`], as a type.
trait Estimate: Copy {
    fn add<S: Simd>(self, simd: S, sums: f32x16<S>, word: u32, words: u32x16<S>) -> f32x16<S>;

    /// The power that each sum is raised to in the end.
    #[inline(always)]
    fn root(self) -> Option<f32> {
        None
    }
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn floats<S: Simd>(simd: S, word: u32, words: u32x16<S>) -> (f32x16<S>, f32x16<S>) {
    (f32x16::splat(simd, f32::from_bits(word)), f32x16::from_bits(words))
}

macro_rules! estimates {
    ($($name:ident: |$sums:ident, $x:ident, $y:ident| $sum:expr;)*) => {$(
        #[derive(Clone, Copy)]
        struct $name;

        impl Estimate for $name {
            #[cfg_attr(not(target_family = "wasm"), inline(always))]
            fn add<S: Simd>(self, simd: S, $sums: f32x16<S>, word: u32, words: u32x16<S>) -> f32x16<S> {
                let ($x, $y) = floats(simd, word, words);
                $sum
            }
        }
    )*};
}

estimates! {
    Products: |sums, x, y| x.mul_add(y, sums);
    SquaredGaps: |sums, x, y| (y - x).mul_add(y - x, sums);
    Gaps: |sums, x, y| sums + (y - x).abs();
    LargestGap: |sums, x, y| sums.max((y - x).abs());
}

#[derive(Clone, Copy)]
struct UnequalBits;

impl Estimate for UnequalBits {
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn add<S: Simd>(self, _: S, sums: f32x16<S>, word: u32, words: u32x16<S>) -> f32x16<S> {
        sums + (words ^ word).count_ones().cast_signed().to_float::<f32x16<S>>()
    }
}

#[derive(Clone, Copy)]
struct Powers(f32);

impl Estimate for Powers {
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn add<S: Simd>(self, simd: S, sums: f32x16<S>, word: u32, words: u32x16<S>) -> f32x16<S> {
        let (x, y) = floats(simd, word, words);
        sums + rough_power(simd, (y - x).abs(), self.0)
    }

    #[inline(always)]
    fn root(self) -> Option<f32> {
        Some(self.0.recip())
    }
}

impl Limits<'_> {
    /// The marks of the lanes of one row and panel whose estimates are within their limits.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn met<S: Simd>(&self, simd: S, row: usize, panel: usize, estimates: f32x16<S>) -> u128 {
        let limits = match *self {
            Self::Greater { rows, columns } => {
                f32x16::load_array_ref(simd, &columns[panel]).max(rows[row])
            }
            Self::Line { rows, columns, is_squared } => {
                let (height, slope) = rows[row];
                let lengths = f32x16::load_array_ref(simd, &columns[panel]).mul_add(slope, height);
                if is_squared { lengths * lengths } else { lengths }
            }
        };
        u128::from(estimates.simd_le(limits).to_bitmask()) << (row * LANES)
    }
}
