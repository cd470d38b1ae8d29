//! How a long run over a space learns that it is cancelled, and tells how far it has come.

use crate::abandon::checkpoint;

/// A space and all its subsets carry it, so that it reaches every search, a swapped oracle's too.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a> {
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

    pub(crate) fn check(self) -> crate::Result<()> {
        checkpoint();
        if (self.is_cancelled)() { Err(crate::Error::Cancelled) } else { Ok(()) }
    }
}
