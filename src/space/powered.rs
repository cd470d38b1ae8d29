//! A power of a distance.

use super::norm::power;
use super::{COARSEST_PRECISION, Embedding, Metric, Warp};
use crate::{Error, Result};

/// The distance of `M`, raised to a power. Squaring it makes one long pair dearer than two short ones.
///
/// A power above 1 breaks the triangle inequality. Items with coordinates keep their index all the
/// same, since near items are still the cheap ones. For other items all pairs are then examined.
///
/// ```
/// use metric_matching::{Euclidean, solve, space::Powered};
///
/// let points = [[0.0, 0.0], [1.0, 1.0], [7.0, 0.0], [7.0, 3.0]];
/// assert_eq!(solve(&points, Powered::new(Euclidean, 2.0)?)?.distances(), [2.0, 9.0]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Powered<M> {
    metric: M,
    exponent: f64,
}

impl<M> Powered<M> {
    /// `metric` to the power `exponent`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `exponent` is positive and finite.
    pub fn new(metric: M, exponent: f64) -> Result<Self> {
        if exponent > 0.0 && exponent.is_finite() {
            return Ok(Self { metric, exponent });
        }
        Err(Error::parameter("power", format!("{exponent} is not a positive, finite number")))
    }

    fn raised(&self, distance: f64) -> f64 {
        // An even power would hide the fault.
        if distance < 0.0 { distance } else { power(distance, self.exponent) }
    }
}

/// A root magnifies the error of a short distance, and a power that of a long one.
fn raised_precision(precision: f64, exponent: f64) -> f64 {
    if exponent < 1.0 && precision > 0.0 { precision.powf(exponent) } else { precision * exponent }
}

impl<T, M: Metric<T>> Metric<T> for Powered<M> {
    fn distance(&self, a: &T, b: &T) -> f64 {
        self.raised(self.metric.distance(a, b))
    }

    fn lower_bound(&self, a: &T, b: &T) -> f64 {
        self.raised(self.metric.lower_bound(a, b))
    }

    fn distance_within(&self, a: &T, b: &T, cutoff: f64) -> Option<f64> {
        let cutoff = Warp::Straight.raised(self.exponent).longest_within(cutoff);
        self.metric.distance_within(a, b, cutoff).map(|it| self.raised(it))
    }

    fn precision(&self) -> f64 {
        raised_precision(self.metric.precision(), self.exponent).min(COARSEST_PRECISION)
    }

    fn obeys_triangle_inequality(&self) -> bool {
        self.exponent <= 1.0
            && raised_precision(self.metric.precision(), self.exponent) <= COARSEST_PRECISION
            && self.metric.obeys_triangle_inequality()
    }

    fn is_costly(&self) -> bool {
        self.metric.is_costly()
    }

    fn validate(&self, items: &[T]) -> Result<()> {
        self.metric.validate(items)
    }

    fn embed(&self, items: &[T]) -> Option<Embedding> {
        self.metric.embed(items).map(|it| Embedding { warp: it.warp.raised(self.exponent), ..it })
    }
}
