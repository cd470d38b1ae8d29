//! The exponent of an L_p distance, which both the metrics and an embedding name.

use crate::{Error, Result};

/// L<sub>p</sub>, for a `p` chosen at run time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Minkowski {
    pub(super) p: f64,
}

impl Minkowski {
    /// The L<sub>p</sub> metric. `p` may be infinite.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] unless `p` is at least 1.
    pub fn new(p: f64) -> Result<Self> {
        if p >= 1.0 {
            return Ok(Self { p });
        }
        Err(Error::parameter("p", format!("L_p is a metric only for p ≥ 1, not {p}")))
    }

    /// The exponent.
    pub fn p(self) -> f64 {
        self.p
    }
}
