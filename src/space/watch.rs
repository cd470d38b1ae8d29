//! How a long run over a space learns that it is cancelled, and tells how far it has come.

use crate::abandon::{checkpoint, is_due};

/// One distance between coordinates in 2 to this power has a checkpoint, which costs as much as ten.
const QUICK_MEASURING_BITS: u32 = 10;
/// The same under a metric that is asked, and may take a millisecond to answer.
const SLOW_MEASURING_BITS: u32 = 6;

/// A space and all its subsets carry it, so that it reaches every search, a swapped oracle's too.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
    /// An exact solver's never returns true, but [gives up](crate::abandon::give_up).
    pub(crate) is_cancelled: &'a (dyn Fn() -> bool + Sync),
    /// Takes how many items are still unpaired, and a lower bound on the optimum.
    pub(crate) report: &'a (dyn Fn(usize, f64) + Sync),
}

impl Watch<'_> {
    pub(crate) const NONE: Watch<'static> = Watch { is_cancelled: &|| false, report: &|_, _| () };

    /// For work on a part of the problem, whose counts and bounds are not those of the whole.
    pub(crate) fn silent(self) -> Self {
        Self { report: Watch::NONE.report, ..self }
    }

    /// Unwinds if the run is abandoned or overdue: see [`abandon`](crate::abandon).
    #[inline(never)]
    pub(crate) fn checkpoint(self) {
        _ = self.check();
    }

    /// The checkpoint in measuring two items. Few calls reach it, and fewer if measuring `is_quick`.
    #[inline(always)]
    pub(crate) fn measuring(self, a: usize, b: usize, is_quick: bool) {
        if is_due(a, b, if is_quick { QUICK_MEASURING_BITS } else { SLOW_MEASURING_BITS }) {
            self.checkpoint();
        }
    }

    pub(crate) fn check(self) -> crate::Result<()> {
        checkpoint();
        if (self.is_cancelled)() { Err(crate::Error::Cancelled) } else { Ok(()) }
    }
}
