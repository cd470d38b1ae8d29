//! Giving up on a run whose result nobody waits for any more.
//!
//! A time limit or [`Matcher::cancel_when`](crate::Matcher::cancel_when) must still deliver a matching,
//! so some phases ignore them. Ctrl-C in Python wants no result, and must reach every phase. So a front
//! end may give its worker threads a flag, and any loop that can run for long calls [`checkpoint`],
//! which unwinds once that flag is set. On any other thread a checkpoint does nothing.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static FLAG: OnceCell<Arc<AtomicBool>> = const { OnceCell::new() };
}

/// From now on, work on this thread unwinds whenever `flag` is set, with no panic message.
#[cfg(feature = "io")]
pub fn abandon_when(flag: Arc<AtomicBool>) {
    FLAG.with(|own| _ = own.set(flag));
}

#[inline]
pub(crate) fn checkpoint() {
    if FLAG.with(|flag| flag.get().is_some_and(|it| it.load(Relaxed))) {
        std::panic::resume_unwind(Box::new("the run was abandoned"));
    }
}
