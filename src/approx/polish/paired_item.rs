//! What polishing keeps for each item.

#[derive(Clone, Copy, Default)]
pub(super) struct PairedItem {
    /// The distance to the mate.
    pub(super) length: f64,
    pub(super) mate: u32,
    /// The last search that took this item's pair apart.
    pub(super) seen_by: u32,
}

impl PairedItem {
    pub(super) fn new(mate: u32, length: f64) -> Self {
        Self { length, mate, seen_by: 0 }
    }
}
