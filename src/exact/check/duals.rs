//! A dual solution whose blossoms are found to be in order.

use std::cmp::Reverse;

use super::rules::require;
use crate::Result;
use crate::exact::certificate::DualSolution;

/// More than any sum of duals, and safe to double.
const BEYOND_ALL_DUALS: i128 = 1 << 100;

pub(super) struct NestedDuals<'a> {
    pub(super) proof: &'a DualSolution,
    /// A segment tree. Leaf i holds the sum of the duals of the blossoms that hold both place
    /// i − 1 and place i; each inner node holds the lesser of its children.
    joint: Vec<i128>,
}

impl<'a> NestedDuals<'a> {
    /// Checks that the blossoms are odd, nested and have duals of at least 0.
    pub(super) fn new(proof: &'a DualSolution) -> Result<Self> {
        let len = proof.rows.len();
        require(proof.totals.len() == len, || "it lacks a dual for each row".into())?;
        let mut blossoms = proof.blossoms.clone();
        blossoms.sort_unstable_by_key(|&(first, size, _)| (first, Reverse(size)));
        let (mut joint, mut open_ends) = (vec![0; 2 * len + 1], Vec::new());
        for (first, size, dual) in blossoms {
            let (first, end) = (first as usize, (first as usize).saturating_add(size as usize));
            while open_ends.pop_if(|open| *open <= first).is_some() {}
            let is_nested = end <= open_ends.last().copied().unwrap_or(len);
            require(size % 2 == 1 && dual >= 0 && is_nested, || {
                format!("the blossom at place {first} is even, negative or not nested")
            })?;
            open_ends.push(end);
            joint[len + first + 1] += i128::from(dual);
            joint[len + end] -= i128::from(dual);
        }
        for leaf in len + 1..2 * len {
            joint[leaf] += joint[leaf - 1];
        }
        for node in (1..len).rev() {
            joint[node] = joint[2 * node].min(joint[2 * node + 1]);
        }
        Ok(Self { proof, joint })
    }

    pub(super) fn total(&self, place: usize) -> i128 {
        self.proof.totals[place].into()
    }

    /// The sum of the duals of the blossoms that hold every place from `low` to `high`.
    pub(super) fn around(&self, low: usize, high: usize) -> i128 {
        let len = self.proof.rows.len();
        let (mut left, mut right, mut least) = (len + low + 1, len + high + 1, BEYOND_ALL_DUALS);
        while left < right && least > 0 {
            if left % 2 == 1 {
                least = self.joint[left].min(least);
            }
            if right % 2 == 1 {
                least = self.joint[right - 1].min(least);
            }
            (left, right) = (left.div_ceil(2), right / 2);
        }
        least
    }

    /// The least that the pair of two places may cost.
    pub(super) fn demand(&self, a: usize, b: usize) -> i128 {
        self.total(a) + self.total(b) - 2 * self.around(a.min(b), a.max(b))
    }

    /// Σy + Σz. The totals count each blossom's dual once for each of its rows.
    pub(super) fn sum(&self) -> i128 {
        let totals: i128 = self.proof.totals.iter().copied().map(i128::from).sum();
        let repeats = |&(_, size, dual): &(u32, u32, i64)| i128::from(size - 1) * i128::from(dual);
        totals - self.proof.blossoms.iter().map(repeats).sum::<i128>()
    }
}
