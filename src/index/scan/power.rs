//! Powers to within a percent, in a dozen vector instructions.
//!
//! The bits of a float, read as a number, are nearly its logarithm (Mitchell, 1962). With f for the
//! fraction, a multiple of f·(1 − f) mends most of what is lacking, on the way there and back.

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16};

/// The multiples that leave the least error in log₂(1 + f) and in 2 to the power f.
const LOG_BULGE: f32 = 0.3466;
const EXP_BULGE: f32 = 0.344;
/// The most by which a result's log₂ is off: so much for each 1 of the exponent, and so much besides.
const LOG_ERROR: f64 = 0.008;
const EXP_ERROR: f64 = 0.005;
/// The bits of a float count in 2⁻²³ of a doubling, from 127 doublings below 1.
const STEP: f32 = (1 << (f32::MANTISSA_DIGITS - 1)) as f32;
const BIAS: f32 = 127.0;
/// Powers are kept from 2 to minus this up to 2 to this, so that sums of them are normal floats.
pub(super) const DOUBLINGS: f64 = 100.0;

/// The share by which a rough p-th root of a sum of rough p-th powers may exceed the true length.
pub(super) fn length_error(p: f64) -> f64 {
    (LOG_ERROR + EXP_ERROR / p + LOG_ERROR / p + EXP_ERROR).exp2() - 1.0
}

/// Of numbers that are at least 0. One below the least normal float counts as about that, and a result
/// below it is too low.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
pub(super) fn rough_power<S: Simd>(simd: S, x: f32x16<S>, exponent: f32) -> f32x16<S> {
    let bits: i32x16<S> = x.bitcast();
    let log = bulge(simd, bits).mul_add(LOG_BULGE / STEP, bits.to_float::<f32x16<S>>());
    let raised = log.mul_add(exponent, BIAS * STEP * (1.0 - exponent)).max(0.0);
    let lowered = bulge(simd, raised.to_int()).mul_add(-EXP_BULGE / STEP, raised);
    lowered.to_int::<i32x16<S>>().bitcast()
}

/// f·(1 − f), in steps squared.
#[cfg_attr(not(target_family = "wasm"), inline(always))]
fn bulge<S: Simd>(simd: S, bits: i32x16<S>) -> f32x16<S> {
    let fraction: f32x16<S> = (bits & (STEP as i32 - 1)).to_float();
    fraction * (f32x16::splat(simd, STEP) - fraction)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn rough_powers_keep_within_their_stated_errors() {
        for exponent in [1.0 / 16.0, 1.0 / 3.0, 0.9, 1.001, 1.5, 3.0, 7.3, 16.0] {
            let (doublings, steps) = (DOUBLINGS / f64::max(exponent, 1.0), 200_000);
            for step in -steps..=steps {
                let x = (doublings * f64::from(step) / f64::from(steps)).exp2() as f32;
                let rough = dispatch!(Level::new(), simd => {
                    rough_power(simd, f32x16::splat(simd, x), exponent as f32).to_array()[0]
                });
                let error = f64::from(rough).log2() - exponent * f64::from(x).log2();
                assert!(
                    error.abs() <= LOG_ERROR * exponent + EXP_ERROR,
                    "{x} to the {exponent}: {error}"
                );
            }
        }
    }
}
