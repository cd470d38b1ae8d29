//! Closes the gaps between costs that no sum of the smaller ones can bridge.
//!
//! Between 1 and the largest float lie 30 solves. But every cost above a gap is a multiple of the last
//! digit of the least of them. If that digit outweighs all that the costs below can add up to, the
//! matchings are ordered by their high costs first. They still are once those are scaled down so far.

use crate::exact::dyadic::{Dyadic, scaled};

/// The default leaves every cost as it is.
#[derive(Default)]
pub(super) struct Narrowing {
    /// From each magnitude on, costs are divided by 2 to this power.
    steps: Vec<(f64, i32)>,
    /// The greatest magnitude below the first gap.
    low: Option<f64>,
}

impl Narrowing {
    /// `ranges` has the least and the greatest of each run of magnitudes. A total has up to `terms`.
    pub(super) fn new(mut ranges: Vec<(f64, f64)>, terms: usize) -> Option<Self> {
        // Two totals differ by up to twice their terms, and as much again is kept free.
        let kept = f64::MANTISSA_DIGITS as i32 + (4 * terms).next_power_of_two().ilog2() as i32;
        let order = |magnitude: f64| Dyadic::of(magnitude).order().unwrap_or(0);
        ranges.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut narrowing, mut below, mut shift) = (Self::default(), ranges.first()?.1, 0);
        for (least, greatest) in ranges {
            if let spare @ 1.. = order(least) - order(below) - kept {
                shift += spare;
                narrowing.steps.push((least, shift));
                narrowing.low.get_or_insert(below);
            }
            below = below.max(greatest);
        }
        narrowing.low.map(|_| narrowing)
    }

    #[inline]
    pub(super) fn apply(&self, cost: f64) -> f64 {
        let step = self.steps.iter().rev().find(|it| cost.abs() >= it.0);
        step.map_or(cost, |it| scaled(cost, -it.1))
    }

    /// Whether a total that is so near the optimum of the narrowed costs is as near that of the true ones.
    pub(super) fn keeps(&self, gap: &Dyadic) -> bool {
        self.low.is_none_or(|it| *gap <= Dyadic::of(it))
    }
}
