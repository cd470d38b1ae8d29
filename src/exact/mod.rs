//! Minimum-weight matchings, and the certificates that prove them.

mod blossom;
mod candidates;
mod ceiling;
mod certificate;
pub(crate) mod check;
mod exhaust;
mod farthest;
mod geometric;
mod least;
mod leftovers;
mod links;
mod listed;
mod most;
mod obvious;
mod optimize;
mod pricing;
mod problem;
mod range_min;
mod reserve;
mod rounds;
mod shorten;
mod solver;
mod subset;
mod textbook;
mod twins;
mod units;

pub use crate::problem::Progress;
pub(crate) use blossom::MAX_CEILING;
pub(crate) use ceiling::{CeilingSearch, Step};
pub use certificate::Certificate;
pub(crate) use certificate::DualSolution;
pub use check::Verified;
pub(crate) use check::verify;
pub(crate) use exhaust::costs_of_leaving_out;
pub(crate) use optimize::{Solution, lightest, most_pairs, optimize};
pub use solver::{Blossom, ExactSolver};
pub(crate) use solver::{Watched, solve_with};
pub use subset::SubsetDp;
pub(crate) use twins::without_twins;
pub(crate) use units::Units;

/// A matching is reported as optimal when its lower bound is within this share of its weight.
pub(crate) const TOLERANCE: f64 = 1e-9;

/// Runs both, in parallel unless `len` items are too few to be worth waking a thread.
fn join<A: Send, B: Send>(
    len: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if len < 4096 { (a(), b()) } else { rayon::join(a, b) }
}

/// What "optimal" means. `least` is a graph's most negative weight, or else 0; every cost is
/// shifted by it, so it limits the precision too.
pub(crate) fn meets_bound(weights: &[f64], lower_bound: f64, least: f64) -> bool {
    let (sum, magnitude) =
        weights.iter().fold((0.0, 0.0), |(sum, all), it| (sum + it, all + it.abs()));
    sum - lower_bound <= TOLERANCE * (magnitude - least / 1000.0)
}
