//! Minimum-weight matchings, and the certificates that prove them.

mod blossom;
mod candidates;
mod ceiling;
mod certificate;
mod check;
mod conditions;
mod control;
mod geometric;
mod listed;
mod optimize;
mod pricing;
mod problem;
mod range_min;
mod rounds;
mod solver;
mod source;
mod subset;
mod units;

pub use certificate::Certificate;
pub use check::Verified;
pub(crate) use check::verify;
pub(crate) use conditions::Conditions;
pub(crate) use control::Control;
pub use control::Progress;
pub(crate) use optimize::{Solution, lightest, most_pairs, optimize};
pub(crate) use solver::solve_with;
pub use solver::{Blossom, ExactSolver};
pub(crate) use source::Source;
pub use subset::SubsetDp;

/// A matching is reported as optimal when its lower bound is within this share of its weight.
const TOLERANCE: f64 = 1e-9;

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

pub(crate) static WORK: std::sync::atomic::AtomicUsize = std::sync::atomic::AtomicUsize::new(0);
pub(crate) fn tune(name: &str, default: i64) -> i64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}
pub(crate) fn trace(what: std::fmt::Arguments<'_>) {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    if tune("TRACE", 0) > 0 {
        eprintln!(
            "{:8.1} w{:9} {what}",
            START.get_or_init(std::time::Instant::now).elapsed().as_secs_f64() * 1e3,
            WORK.load(std::sync::atomic::Ordering::Relaxed)
        );
    }
}
