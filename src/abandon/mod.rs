//! The one way in which long work is broken off: it unwinds from a *checkpoint*.
//!
//! No loop has to pass a stop on to its caller, so none can get that wrong. Nor does a loop have to
//! remember to ask: there are checkpoints in the steps that all loops are made of, which are measuring
//! a distance, reading a vertex's edges and searching an index. A checkpoint unwinds in two cases.
//!
//! - The run is *abandoned*, as by Ctrl-C in Python, and nobody waits for a result. A front end gives
//!   its worker threads a flag for that, and catches the unwinding itself.
//! - The run is *overdue*, some time after its limit or its cancelling. Its
//!   [`Watch`](crate::space::Watch) then calls [`give_up`], and the nearest [`attempt`] makes do with
//!   what it has.

#[cfg(test)]
mod meter;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// From now on, work on this thread unwinds whenever `flag` is set, with no panic message.
#[cfg(feature = "io")]
pub fn abandon_when(flag: Arc<AtomicBool>) {
    FLAG.with(|own| _ = own.set(flag));
}

/// Unwinds if the run is abandoned.
#[inline(never)]
pub(crate) fn checkpoint() {
    #[cfg(test)]
    meter::lap();
    if FLAG.with(|flag| flag.get().is_some_and(|it| it.load(Relaxed))) {
        resume_unwind(Box::new("the run was abandoned"));
    }
}

/// Whether a step on these two indexes is one of those that have a checkpoint: about one in 2 to the
/// power `bits`. A hash is cheaper than a counter, and threads share nothing.
#[inline(always)]
pub(crate) fn is_due(a: usize, b: usize, bits: u32) -> bool {
    step();
    let mixed = (a as u32).wrapping_mul(0x85EB_CA6B).wrapping_add(b as u32);
    mixed.wrapping_mul(0x9E37_79B1) >> (u32::BITS - bits) == 0 && seldom()
}

/// True, on a path that the compiler keeps out of the way.
#[cold]
fn seldom() -> bool {
    true
}

struct Overdue;

/// Unwinds to the nearest [`attempt`]. Where panics abort it returns, and the work goes on.
pub(crate) fn give_up() {
    if cfg!(panic = "unwind") {
        resume_unwind(Box::new(Overdue));
    }
}

/// What `work` returns, unless it gives up. Whatever it changes must be sound at every checkpoint.
pub(crate) fn attempt<T>(work: impl FnOnce() -> T) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(outcome) => Some(outcome),
        Err(cause) if cause.is::<Overdue>() => None,
        Err(cause) => resume_unwind(cause),
    }
}

/// The time, for all limits. Unit tests count work in its place.
pub(crate) fn now() -> Instant {
    #[cfg(test)]
    return meter::now();
    #[cfg(not(test))]
    Instant::now()
}

/// Marks a step of work, such as scanning a vertex or a leaf. Only unit tests count them.
#[inline(always)]
pub(crate) fn step() {
    #[cfg(test)]
    meter::step();
}
