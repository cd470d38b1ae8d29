//! Stopping early, and reporting progress.

/// How far the exact solver has come.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The number of items being solved for.
    pub items: usize,
    /// How many of them are paired at the moment. A repair lowers it for a while.
    pub paired: usize,
    /// How many times the duals have been checked against all pairs.
    pub round: usize,
    /// The best lower bound proved so far.
    pub lower_bound: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Control<'a> {
    /// Stop once the weight is proved within this share of the optimum.
    pub(crate) gap: f64,
    pub(crate) should_stop: &'a (dyn Fn() -> bool + Sync),
    pub(crate) report: &'a (dyn Fn(&Progress) + Sync),
    pub(crate) certify: bool,
}

impl Default for Control<'_> {
    fn default() -> Self {
        Self { gap: 0.0, should_stop: &|| false, report: &|_| (), certify: false }
    }
}
