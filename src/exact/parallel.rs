//! Running two jobs side by side.

use super::tuning::FEWEST_FOR_TWO_THREADS;

/// Runs both, in parallel unless `len` items are too few to be worth waking a thread.
pub(crate) fn join<A: Send, B: Send>(
    len: usize,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if len < FEWEST_FOR_TWO_THREADS { (a(), b()) } else { rayon::join(a, b) }
}
