//! The t-hypergreedy heuristic.

use super::Approximation;
use super::toolkit::Tools;
use crate::{Error, Result, Space};

/// Imielinska and Kalantari's t-hypergreedy.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Hypergreedy {
    levels: Option<usize>,
}

impl Hypergreedy {
    /// t = ⌊log₃ n⌋.
    pub const fn new() -> Self {
        Self { levels: None }
    }

    /// Sets t, at least 1.
    #[must_use]
    pub const fn levels(self, levels: usize) -> Self {
        Self { levels: Some(levels) }
    }

    pub(super) fn run(&self, _: &Space<'_>, _: &Tools<'_>) -> Result<Approximation> {
        Err(Error::Unsupported("hypergreedy is not available yet".into()))
    }
}
