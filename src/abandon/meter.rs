//! Counts a thread's steps of work, so that tests of limits need no clock.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// The time that one step counts for. It is slow, so that small inputs meet their limits.
pub(super) const STEP: Duration = Duration::from_micros(10);

thread_local! {
    static STEPS: Cell<u32> = const { Cell::new(0) };
    static LAP_START: Cell<u32> = const { Cell::new(0) };
    static LONGEST_LAP: Cell<u32> = const { Cell::new(0) };
}

pub(super) fn step() {
    STEPS.set(STEPS.get().saturating_add(1));
}

/// A lap runs from one checkpoint to the next.
pub(super) fn lap() {
    LONGEST_LAP.set(LONGEST_LAP.get().max(STEPS.get() - LAP_START.replace(STEPS.get())));
}

pub(super) fn now() -> Instant {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    *START + STEP * STEPS.get()
}

/// What `work` returns, its steps, and the most of them in one lap. It all runs on one new thread.
pub(super) fn measure<T: Send>(work: impl FnOnce() -> T + Send) -> (T, u32, u32) {
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let outcome = work();
        lap();
        (outcome, STEPS.get(), LONGEST_LAP.get())
    })
}
