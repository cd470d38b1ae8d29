//! The linear program that every layer of duals belongs to.

use crate::Space;
use crate::exact::optimality::with_forfeits;

/// The linear program of one set or of two, apart from its costs.
#[derive(Clone, Copy)]
pub(crate) struct Program<'a> {
    pub(crate) len: usize,
    /// How many pairs to make.
    pub(crate) quota: usize,
    /// If given, fewer will do, and each pair that is lacking counts as one of this weight.
    pub(crate) forfeit: Option<f64>,
    /// The items from here on are the second set. One set has `len`.
    pub(crate) first_len: usize,
    /// How many partners each of the first items may have. Any other may have one.
    pub(crate) capacities: &'a [usize],
    pub(crate) costs: CostKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum CostKind {
    /// Those of a table or a graph. Duals hold for them exactly.
    Listed,
    /// Those of a space that has neither coordinates nor the triangle inequality.
    Asked,
    /// Those of any other space.
    Distances {
        /// Whether light pairs are near by their coordinates, so that an index can serve the residual.
        is_placed: bool,
        /// Whether the solver looks at all pairs in any case.
        is_quadratic: bool,
    },
}

impl Program<'_> {
    /// An item with none has no dual.
    pub(super) fn capacity(&self, item: usize) -> usize {
        self.capacities.get(item).copied().unwrap_or(1)
    }

    pub(super) fn terms(&self, weights: &[f64]) -> Vec<f64> {
        with_forfeits(weights, self.forfeit, self.quota.saturating_sub(weights.len()))
    }

    pub(super) fn pair_count(&self) -> u64 {
        let [first, all] = [self.first_len, self.len].map(|it| it as u64);
        if first == all { all * all / 2 } else { first * (all - first) }
    }

    pub(super) fn is_of_distances(&self) -> bool {
        matches!(self.costs, CostKind::Distances { .. })
    }
}

impl CostKind {
    pub(crate) fn of_space(space: &Space<'_>, is_negated: bool) -> Self {
        match space.is_geometric() {
            true => Self::Distances {
                is_placed: space.layout().is_some() && !is_negated,
                is_quadratic: is_negated,
            },
            false => Self::Asked,
        }
    }
}
