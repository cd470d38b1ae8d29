//! The proof that comes with an exact matching.

use super::blossom::Duals;
use super::units::Units;
use crate::graph::Pair;

/// A proof that no matching is better, which can be checked without solving.
///
/// Ask for one with [`Matcher::certify`](crate::Matcher::certify), and check it with
/// [`Matcher::verify_space`](crate::Matcher::verify_space). It is a solution of the dual of
/// Edmonds' linear program. With the `serde` feature it can be stored; every later release reads
/// what an earlier one wrote.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Certificate {
    pub(crate) version: u32,
    /// Pairs at distance 0, set aside before `least_total` was found.
    pub(super) coincident: Vec<Pair>,
    /// With every allowed pair free, shows that one more pair is impossible.
    pub(super) most_pairs: Option<DualSolution>,
    /// A lower bound on the total. Without it the bound is 0.
    pub(super) least_total: Option<DualSolution>,
    /// A lower bound on the longest pair, for that objective.
    pub(super) least_longest: Option<Radius>,
    /// In place of `least_total`, for costs in tiers: duals in ever finer units, whose sum holds exactly.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub(crate) layers: Vec<DualSolution>,
}

impl Certificate {
    /// Version 2 has the same fields, and is for a question that version 1 could not ask. Version 3 has
    /// layers.
    pub(crate) const LATEST_VERSION: u32 = 3;

    pub(crate) fn new(
        coincident: Vec<Pair>,
        most_pairs: Option<DualSolution>,
        least_total: Option<DualSolution>,
    ) -> Self {
        Self {
            version: 1,
            coincident,
            most_pairs,
            least_total,
            least_longest: None,
            layers: Vec::new(),
        }
    }

    pub(crate) fn sets_pairs_aside(&self) -> bool {
        !self.coincident.is_empty()
    }

    /// `proof` shows that the allowed pairs shorter than `radius` are too few.
    pub(crate) fn set_least_longest(&mut self, radius: f64, proof: Option<DualSolution>) {
        self.least_longest = proof.map(|too_few| Radius { bits: radius.to_bits(), too_few });
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Radius {
    /// Of a binary64 number, so that no text format can round it.
    pub(super) bits: u64,
    /// With every allowed pair shorter than the radius free, shows that they are too few.
    pub(super) too_few: DualSolution,
}

/// Whole-number duals, in units of 2 to the power `exponent`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct DualSolution {
    pub(crate) exponent: i32,
    /// The rows, in an order that makes every blossom a run.
    pub(crate) rows: Vec<u32>,
    /// For each of those rows, its own dual plus those of the blossoms that hold it.
    pub(crate) totals: Vec<i64>,
    /// Each blossom's first place in `rows`, its size and its dual.
    pub(crate) blossoms: Vec<(u32, u32, i64)>,
}

impl DualSolution {
    pub(crate) fn without_blossoms(exponent: i32, rows: Vec<u32>, totals: Vec<i64>) -> Self {
        Self { exponent, rows, totals, blossoms: Vec::new() }
    }

    /// For each place, the sum of the duals of the blossoms that hold both it and the one before.
    pub(super) fn shared(&self) -> Vec<i64> {
        let mut shared = vec![0; self.rows.len() + 1];
        for &(first, size, dual) in &self.blossoms {
            shared[first as usize + 1] += dual;
            shared[(first + size) as usize] -= dual;
        }
        (1..shared.len()).for_each(|place| shared[place] += shared[place - 1]);
        shared
    }

    /// Puts the rows of some pairs before each of these places, which are in order, and gives them
    /// this total. They join the blossoms that hold the rows on both sides.
    pub(super) fn insert(&mut self, additions: &[(u32, i64, &[Pair])]) {
        let (mut rows, mut totals, mut moved_to) = (Vec::new(), Vec::new(), Vec::new());
        let mut additions = additions.iter().peekable();
        for ((place, &row), &total) in (0..).zip(&self.rows).zip(&self.totals) {
            while let Some((_, total, pairs)) = additions.next_if(|it| it.0 == place) {
                rows.extend(pairs.iter().flat_map(|&(a, b)| [a as u32, b as u32]));
                totals.resize(rows.len(), *total);
            }
            moved_to.push(rows.len() as u32);
            rows.push(row);
            totals.push(total);
        }
        for (first, size, _) in &mut self.blossoms {
            let last = moved_to[(*first + *size - 1) as usize];
            *first = moved_to[*first as usize];
            *size = last - *first + 1;
        }
        (self.rows, self.totals) = (rows, totals);
    }

    /// The weight of this many units.
    pub(super) fn weight(&self, units: i128) -> f64 {
        let half = self.exponent / 2;
        units as f64 * 2f64.powi(half) * 2f64.powi(self.exponent - half)
    }

    pub(super) fn new(indexes: &[u32], duals: &Duals, units: Units) -> Self {
        let (mut rows, mut totals) = (vec![0; indexes.len()], vec![0; indexes.len()]);
        for ((&index, &rank), total) in indexes.iter().zip(&duals.ranks).zip(&duals.totals) {
            (rows[rank as usize], totals[rank as usize]) = (index, total + units.half_shift);
        }
        Self {
            exponent: units.exponent.unwrap_or(0),
            rows,
            totals,
            blossoms: duals.blossoms.clone(),
        }
    }
}
