//! The memory that a sparse graph may take.

use crate::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    pub(crate) bytes: u64,
    /// What one edge will cost whoever asks for the graph.
    pub(crate) bytes_per_edge: u64,
}

impl Budget {
    pub(super) fn most_edges(self) -> usize {
        usize::try_from(self.bytes / self.bytes_per_edge).unwrap_or(usize::MAX)
    }

    pub(crate) fn check_edges(self, edges: usize) -> Result<()> {
        check_budget((edges as u64).saturating_mul(self.bytes_per_edge), self.bytes)
    }
}

/// Refuses a graph that needs more bytes than the budget has.
pub(super) fn check_budget(needed: u64, limit: u64) -> Result<()> {
    if needed <= limit {
        return Ok(());
    }
    let advice =
        "raise epsilon or the memory budget, or use the exact algorithm, which needs far less";
    Err(Error::TooLarge { what: "bytes for the sparse graph", needed, limit, advice })
}
