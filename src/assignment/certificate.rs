//! The proof that comes with an assignment.

use crate::exact::DualSolution;
use crate::graph::Pair;

/// A proof that no assignment is better, which can be checked without solving.
///
/// Ask for one with [`Matcher::certify`](crate::Matcher::certify), and check it with
/// [`Matcher::verify_assignment`](crate::Matcher::verify_assignment). With the `serde` feature it can
/// be stored; every later release reads what an earlier one wrote.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Certificate {
    pub(crate) version: u32,
    /// Items that between them touch every allowed pair, and so limit the number of pairs.
    pub(crate) cover: Vec<u32>,
    /// A lower bound on the total.
    pub(crate) duals: Option<Duals>,
    /// For the bottleneck objective: the bits of a binary64 radius, and a cover of the allowed pairs
    /// that are shorter.
    pub(crate) least_longest: Option<(u64, Vec<u32>)>,
    /// In place of `duals`, for costs in tiers: duals in ever finer units, whose sum holds exactly.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) layers: Vec<DualSolution>,
    /// For a minimum ratio or a full matching: a cover for each [stage](super::design). The other
    /// fields are then for the problem that those leave.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) stages: Vec<Vec<u32>>,
    /// For a transport: what each pair carries, in the whole units that its masses are counted in.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) amounts: Vec<u64>,
}

impl Certificate {
    /// Version 2 has layers, and version 3 is for a design or a transport.
    pub(crate) const LATEST_VERSION: u32 = 3;

    pub(super) fn new(cover: Vec<u32>, duals: Option<Duals>) -> Self {
        Self { version: 1, cover, duals, ..Self::default() }
    }
}

/// Whole numbers, in units of 2 to the power `exponent`. No allowed pair weighs less than its two.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Duals {
    pub(crate) exponent: i32,
    /// By item.
    pub(crate) values: Vec<i64>,
    /// Once-only pairs that may weigh less, in order. Those of the result may too, and need not be listed.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) exempt: Vec<Pair>,
}
