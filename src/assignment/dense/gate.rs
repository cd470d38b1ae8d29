//! Closes the gap between ordinary costs and a *gate*: a huge cost that marks pairs as a last resort.
//!
//! A dual of 10¹⁸ would swallow the ordinary costs. But once the gate exceeds all that they can add
//! up to, its size does not change the order of the assignments, so a smaller one serves.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::table::{Reading, Table};

/// Moves the *far* costs, which have one sign and over half the greatest magnitude, towards the others.
#[derive(Clone, Copy)]
pub(super) struct Gate {
    /// Far costs have a magnitude above this.
    threshold: f64,
    /// The far cost that is nearest to 0.
    from: f64,
    /// Where it goes: a power of two, with its sign.
    to: f64,
}

impl Gate {
    /// `None` if the gap is too narrow to be closed. Most tables show that in their first row.
    #[inline(always)]
    pub(super) fn find<S: Simd>(simd: S, table: &Table<'_>, magnitude: f64) -> Option<Self> {
        let threshold = magnitude / 2.0;
        let (zero, infinity) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, f64::INFINITY));
        let (mut near, mut lowest, mut highest) = (zero, infinity, -infinity);
        let rows = table.rows as f64;
        for row in 0..table.rows {
            for cells in table.lanes(row) {
                let costs = f64x8::load_array_ref(simd, cells) * table.sign;
                let sizes = costs.abs();
                let is_beyond = sizes.simd_gt(threshold);
                let is_far = is_beyond & sizes.simd_lt(infinity);
                near = near.max(is_beyond.select(zero, sizes));
                lowest = lowest.min(is_far.select(costs, infinity));
                highest = highest.max(is_far.select(costs, -infinity));
            }
            if (near * rows).simd_gt(threshold).any_true() {
                return None;
            }
        }
        let (lowest, highest) = (lowest.reduce_min(), highest.reduce_max());
        // Apart from `from` for each far cost, two totals differ by no more than this.
        let spread = rows * (2.0 * near.reduce_max() + (highest - lowest));
        // A power of two above twice the spread.
        let size =
            4.0 * f64::from_bits(spread.max(f64::MIN_POSITIVE).to_bits() & f64::INFINITY.to_bits());
        let size = if spread == 0.0 { 1.0 } else { size };
        let from = if lowest > 0.0 { lowest } else { highest };
        (spread >= 0.0 && size < threshold).then(|| Self {
            threshold,
            from,
            to: size.copysign(from),
        })
    }
}

/// Both steps are exact. The difference is, by Sterbenz's lemma. Unless that is 0, it and `to` are
/// multiples of the last place of `from`, and their sum is smaller than `from`.
impl Reading for Gate {
    #[inline(always)]
    fn one(self, cost: f64) -> f64 {
        if cost.abs() > self.threshold { cost - self.from + self.to } else { cost }
    }

    #[inline(always)]
    fn many<S: Simd>(self, _: S, costs: f64x8<S>) -> f64x8<S> {
        costs.abs().simd_gt(self.threshold).select(costs - self.from + self.to, costs)
    }

    fn greatest(self, _: f64) -> f64 {
        2.0 * self.to.abs()
    }

    /// Another number of far costs than the best makes a total worse by over half of `to`.
    fn margin(self) -> f64 {
        self.to.abs() / 4.0
    }
}
