//! The sizes beyond which the algebraic solver refuses, before it spends the time or the memory.

use crate::{Error, Result};

/// Of the touching pairs, which are all listed, at 8 bytes each and again for each cut.
pub(super) const MAX_EDGES: u64 = 30_000_000;
/// Of the sum of the cubes of the dense matrices' sizes.
pub(super) const MAX_OPERATIONS: u64 = 250_000_000_000;
/// Of the Schur complements, which are all kept: 2 GB.
pub(super) const MAX_ENTRIES: u64 = 250_000_000;

pub(super) fn require_at_most(limit: u64, needed: u64, what: &'static str) -> Result<()> {
    let advice = "the algebraic solver is for input of low density; use the combinatorial one";
    if needed <= limit { Ok(()) } else { Err(Error::TooLarge { what, needed, limit, advice }) }
}
