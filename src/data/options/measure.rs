//! A distance that the caller computes, in place of a metric by name.

use std::fmt;
use std::sync::Arc;

use crate::Metric;

/// The distance between two rows. Those of two tables count through the first and on through the second.
#[derive(Clone)]
pub struct Measure {
    /// It is given the lower row first, or of two sets that of the first set.
    pub distance: Arc<dyn Fn(usize, usize) -> f64 + Send + Sync>,
    /// Whether searches may rely on the triangle inequality.
    pub is_metric: bool,
}

impl fmt::Debug for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Measure").field("is_metric", &self.is_metric).finish_non_exhaustive()
    }
}

impl PartialEq for Measure {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.distance, &other.distance) && self.is_metric == other.is_metric
    }
}

/// A measure as a metric on rows.
pub(crate) struct ByRow<'a> {
    pub(crate) measure: &'a Measure,
    /// If there are two sets, that of each row.
    pub(crate) is_first: Option<&'a [bool]>,
}

impl Metric<usize> for ByRow<'_> {
    fn distance(&self, &a: &usize, &b: &usize) -> f64 {
        match self.is_first.map(|it| (it[a], it[b])) {
            // A cost between workers and tasks may have no meaning for two workers.
            Some((first, second)) if first == second && !self.measure.is_metric => 0.0,
            Some((false, true)) => (self.measure.distance)(b, a),
            _ => (self.measure.distance)(a, b),
        }
    }

    fn obeys_triangle_inequality(&self) -> bool {
        self.measure.is_metric
    }

    fn is_costly(&self) -> bool {
        true
    }
}
