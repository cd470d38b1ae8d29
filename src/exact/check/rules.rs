//! What all the checkers share: their own reading of the side conditions, and how they complain.

use crate::graph::Pair;
use crate::problem::Rule;
use crate::{Error, Result};

/// Platforms round `asin` and `powf` differently, and the solver lets violations of the size of
/// rounding pass. So duals may exceed a weight by this share, which is taken off the bound.
pub(crate) const ROUNDING: f64 = 1e-11;

/// A unit is 2 to a power within this range, which spans all floats and their 59 further bits. Two to
/// the power of half of it is finite.
pub(crate) const GREATEST_EXPONENT: u32 = 1200;

/// Two finite factors whose product is 2 to this power.
pub(crate) fn unit_of(exponent: i32) -> Result<[f64; 2]> {
    require(exponent.unsigned_abs() <= GREATEST_EXPONENT, || "its unit is out of range".into())?;
    Ok([exponent / 2, exponent - exponent / 2].map(|it| 2f64.powi(it)))
}

/// A weight in that unit, raised by this share of itself.
#[inline]
pub(crate) fn in_units(weight: f64, rounding: f64, unit: [f64; 2]) -> f64 {
    let units = (weight + rounding * weight.abs()) / unit[0] / unit[1];
    // A negative weight must not underflow to 0.
    if weight < 0.0 { units.min(-1.0) } else { units }
}

/// A caliper forgives the rounding of its two values.
fn is_within(width: f64, x: f64, y: f64) -> bool {
    (x - y).abs() <= width + f64::EPSILON * (x.abs() + y.abs())
}

/// So does a separation, unless they are equal.
fn is_beyond(width: f64, x: f64, y: f64) -> bool {
    (x - y).abs() + if x == y { 0.0 } else { f64::EPSILON * (x.abs() + y.abs()) } >= width
}

/// Whether a rule on values may allow `x` with some value from `low` to `high`.
pub(crate) fn may_allow(rule: &Rule<'_>, x: f64, (low, high): (f64, f64)) -> bool {
    match rule {
        Rule::Caliper(it) => is_within(it.width, x, x.clamp(low, high)),
        Rule::Separation(it) => is_beyond(it.width, x, low) || is_beyond(it.width, x, high),
        _ => true,
    }
}

/// The checkers' own copy of each rule.
pub(crate) fn obeys(rule: &Rule<'_>, (a, b): Pair, weight: f64) -> bool {
    match rule {
        Rule::MaxDistance(limit) => weight <= *limit,
        Rule::MinDistance(limit) => weight >= *limit,
        Rule::Concurrent(it) => it[a][1] >= it[b][0] && it[b][1] >= it[a][0],
        Rule::Forbidden(pairs) => !pairs.contains(&(a.min(b), a.max(b))),
        Rule::Groups(labels) => labels[a] == labels[b],
        Rule::Apart(labels) => labels[a] != labels[b],
        Rule::Caliper(it) => is_within(it.width, it.values[a], it.values[b]),
        Rule::Separation(it) => is_beyond(it.width, it.values[a], it.values[b]),
        Rule::Filter(allows) => allows(a.min(b), a.max(b)),
    }
}

pub(crate) fn require(holds: bool, complaint: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::InvalidCertificate(complaint())) }
}
