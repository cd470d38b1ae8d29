//! The general terms of a flow between two sets, item by item.

use super::flow::Mass;

/// Items are numbered through the first set and on through the second.
#[derive(Debug, Clone, Default)]
pub(crate) struct Bounds {
    /// The most flow that each item may have.
    pub(crate) upper: Vec<Mass>,
    /// The least that it must have. Empty for all 0.
    pub(crate) lower: Vec<Mass>,
    /// What each unit costs by which an item stays below its upper bound. If these are given, the flow
    /// need not be the greatest.
    pub(crate) unused_costs: Vec<f64>,
    /// Whether a pair carries at most 1. If not, it has no limit.
    pub(crate) is_once_only: bool,
}
