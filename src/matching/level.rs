//! The record of one level of an approximation.

/// One level of an algorithm that works in levels.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Level {
    /// What was left to pair when it began: items in node reduction, odd hypervertices in
    /// hypergreedy.
    pub size: usize,
    /// How many rounds of edges node reduction added to the nearest-neighbour graph.
    pub rounds: usize,
    /// The length of the pairs (node reduction) or paths (hypergreedy) that it added.
    pub weight: f64,
    /// Whether this is the last stage, which the exact solver does.
    pub is_exact: bool,
}
