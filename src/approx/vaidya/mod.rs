//! Vaidya's algorithm.

use super::toolkit::Tools;
use super::{Approximation, NodeReduction};
use crate::{Error, Result, Space};

/// Vaidya's algorithm, within 1 + ε of the optimum.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vaidya {
    epsilon: f64,
    memory_budget: u64,
}

impl Default for Vaidya {
    fn default() -> Self {
        Self::new()
    }
}

impl Vaidya {
    /// ε = 1, in a budget of 4 GB.
    pub const fn new() -> Self {
        Self { epsilon: 1.0, memory_budget: 4_000_000_000 }
    }

    /// Sets ε, a positive number.
    #[must_use]
    pub const fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon, ..self }
    }

    /// Refuses input whose graphs would need more than about this many bytes.
    #[must_use]
    pub const fn memory_budget(self, bytes: u64) -> Self {
        Self { memory_budget: bytes, ..self }
    }

    pub(super) fn run(&self, _: &Space<'_>, _: &Tools<'_>) -> Result<Approximation> {
        Err(Error::Unsupported("Vaidya's algorithm is not available yet".into()))
    }
}

pub(super) fn with_hypergreedy(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    Vaidya::new().run(space, tools)
}

/// Section 5.2, which is node reduction with no rounds and no exact stage.
pub(super) fn nearest_neighbor(space: &Space<'_>, tools: &Tools<'_>) -> Result<Approximation> {
    NodeReduction::new().rounds(0).cutoff(0).run(space, tools)
}
