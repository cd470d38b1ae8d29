//! What "optimal" means, for the solvers and the checkers alike.

/// A matching is reported as optimal when its lower bound is within this share of its weight.
pub(crate) const TOLERANCE: f64 = 1e-9;

/// Every cost is shifted by a graph's most negative weight, which limits the precision too. One
/// part in so many of that weight counts toward the magnitude.
const SHIFT_ONE_IN: f64 = 1000.0;

/// Whether `lower_bound` proves pairs of these weights optimal. `weight_floor` is a graph's most
/// negative weight, or else 0.
pub(crate) fn meets_bound(weights: &[f64], lower_bound: f64, weight_floor: f64) -> bool {
    let (sum, magnitude) =
        weights.iter().fold((0.0, 0.0), |(sum, all), it| (sum + it, all + it.abs()));
    sum - lower_bound <= TOLERANCE * (magnitude - weight_floor / SHIFT_ONE_IN)
}
