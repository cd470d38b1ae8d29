//! Stopping early, and reporting progress.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::abandon::{checkpoint, give_up};
use crate::space::Watch;

/// How far a run has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of items being solved for.
    pub items: usize,
    /// How many of them are paired at the moment. A repair lowers it for a while.
    pub paired: usize,
    /// How many times the exact solver has checked its duals against all pairs. For an
    /// approximation or an overlap, how many reports came before this one.
    pub round: usize,
    /// The best lower bound proved so far. An overlap has none, and gives 0.
    pub lower_bound: f64,
}

/// The caller's two hooks into a long run.
#[derive(Clone)]
pub(crate) struct Observer<'a> {
    pub(crate) is_cancelled: Arc<dyn Fn() -> bool + Send + Sync + 'a>,
    pub(crate) report: Arc<dyn Fn(&Progress) + Send + Sync + 'a>,
}

impl Default for Observer<'_> {
    fn default() -> Self {
        Self { is_cancelled: Arc::new(|| false), report: Arc::new(|_| ()) }
    }
}

impl Observer<'_> {
    /// Runs `job` under a watch that turns its counts and bounds into reports on `items` items.
    pub(crate) fn watching<T>(&self, items: usize, job: impl FnOnce(Watch<'_>) -> T) -> T {
        let latest = Mutex::new((0, 0.0));
        let report = |unpaired: usize, bound: f64| {
            let mut latest = latest.lock().unwrap_or_else(PoisonError::into_inner);
            let (round, lower_bound) = (latest.0, bound.max(latest.1));
            *latest = (round + 1, lower_bound);
            (self.report)(&Progress {
                items,
                paired: items.saturating_sub(unpaired),
                round,
                lower_bound,
            });
        };
        job(Watch { is_cancelled: &*self.is_cancelled, report: &report })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    /// Stop once the weight is proved within this share of the optimum.
    pub(crate) gap: f64,
    /// Whether a time limit may stop the run, so that an early answer is worth having.
    pub(crate) has_deadline: bool,
    /// Whether to stop improving, and make the most of what there is. It is a checkpoint too.
    pub(crate) should_stop: &'a (dyn Fn() -> bool + Sync),
    /// Whether the time for that has run out as well.
    pub(crate) is_overdue: &'a (dyn Fn() -> bool + Sync),
    /// It [gives up](crate::abandon) once the run is overdue.
    pub(crate) watch: Watch<'a>,
    pub(crate) report: &'a (dyn Fn(&Progress) + Sync),
    pub(crate) certify: bool,
    /// Whether the certificate must have a dual for every item.
    pub(crate) keeps_duals: bool,
}

impl Control<'_> {
    /// Runs `job` under a control that stops once `is_due` has held, and is overdue from the first
    /// time that `is_late` holds after that.
    pub(crate) fn with_stops<T>(
        is_due: &(dyn Fn() -> bool + Sync),
        is_late: &(dyn Fn() -> bool + Sync),
        job: impl FnOnce(Control<'_>) -> T,
    ) -> T {
        // Work that was broken off cannot be taken up again, so one yes stands.
        let (is_stopped, is_over) = (AtomicBool::new(false), AtomicBool::new(false));
        let latch = |flag: &AtomicBool, holds: &dyn Fn() -> bool| {
            if !flag.load(Relaxed) && holds() {
                flag.store(true, Relaxed);
            }
            flag.load(Relaxed)
        };
        let should_stop = || {
            checkpoint();
            latch(&is_stopped, is_due)
        };
        let is_overdue = || should_stop() && latch(&is_over, is_late);
        let is_cancelled = || {
            is_overdue().then(give_up);
            false
        };
        let watch = Watch { is_cancelled: &is_cancelled, ..Watch::NONE };
        job(Control {
            should_stop: &should_stop,
            is_overdue: &is_overdue,
            watch,
            ..Control::default()
        })
    }

    /// For a side task whose result is needed even after a stop. It goes on until the run is overdue.
    pub(crate) fn unhurried(&self) -> Self {
        let Self { is_overdue, watch, .. } = *self;
        Self { should_stop: is_overdue, is_overdue, watch, ..Self::default() }
    }

    /// Whether the run is expected to go on to the optimum.
    pub(crate) fn is_patient(&self) -> bool {
        self.gap == 0.0 && !self.has_deadline
    }
}

impl Default for Control<'_> {
    fn default() -> Self {
        fn never() -> bool {
            checkpoint();
            false
        }
        Self {
            gap: 0.0,
            has_deadline: false,
            should_stop: &never,
            is_overdue: &never,
            watch: Watch::NONE,
            report: &|_| (),
            certify: false,
            keeps_duals: false,
        }
    }
}
