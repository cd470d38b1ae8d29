//! A matcher's time limit and cancelling, as the control of a run.

use std::sync::OnceLock;
use std::time::Duration;
#[cfg(feature = "io")]
use std::time::Instant;

use super::Matcher;
use crate::abandon::now;
use crate::problem::{Control, Progress};

/// A run may pass its limit by half of it or by this, whichever is more.
const LEAST_OVERRUN: Duration = Duration::from_secs(1);
/// A run is overdue after this share of that. The rest is for pairing, measuring and writing all items.
const GRACE: f64 = 0.25;
/// The same for at most [`FEW_ITEMS`], for which those take no time.
const GRACE_OF_FEW: f64 = 0.7;
const FEW_ITEMS: usize = 10_000;
/// Where there is none, asking for the time panics.
pub(super) const HAS_CLOCK: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

impl Matcher<'_> {
    /// Runs `job` on `len` items. The time limit counts from now.
    pub(crate) fn with_control<T>(&self, len: usize, job: impl FnOnce(&Control<'_>) -> T) -> T {
        let deadline = self.time_limit.and_then(|limit| now().checked_add(limit));
        let is_cancelled = &*self.observer.is_cancelled;
        let (share, cancelled_at) =
            (if len <= FEW_ITEMS { GRACE_OF_FEW } else { GRACE }, OnceLock::new());
        let is_due = || deadline.is_some_and(|it| now() >= it) || is_cancelled();
        let is_late = || {
            let overrun = LEAST_OVERRUN.max(self.time_limit.unwrap_or_default() / 2);
            let since_cancel = || now() - *cancelled_at.get_or_init(now);
            deadline.is_some_and(|it| now() - it >= overrun.mul_f64(share))
                || (is_cancelled()
                    && (!HAS_CLOCK || since_cancel() >= LEAST_OVERRUN.mul_f64(share)))
        };
        // A bound on turned weights is an upper bound, for which a report has no place.
        let report = |it: &Progress| {
            let lower_bound = if self.maximize { 0.0 } else { it.lower_bound };
            (self.observer.report)(&Progress { lower_bound, ..*it })
        };
        let (gap, has_deadline, certify) =
            (self.gap, deadline.is_some(), self.certify || self.keeps_duals);
        Control::with_stops(&is_due, &is_late, |stops| {
            job(&Control {
                gap,
                has_deadline,
                report: &report,
                certify,
                keeps_duals: self.keeps_duals,
                ..stops
            })
        })
    }

    /// The same with only the time that is left since `started`.
    #[cfg(feature = "io")]
    pub(crate) fn since(&self, started: Instant) -> Self {
        let time_limit = self.time_limit.map(|it| it.saturating_sub(started.elapsed()));
        Self { time_limit, ..self.clone() }
    }

    /// Whether a run that ends now had no leave to stop short of the optimum.
    #[cfg(feature = "io")]
    pub(crate) fn must_be_optimal(&self) -> bool {
        let is_stopped = self.time_limit == Some(Duration::ZERO) || (self.observer.is_cancelled)();
        self.algorithm == crate::approx::Algorithm::Exact && self.gap == 0.0 && !is_stopped
    }
}
