//! The search for the least radius within which enough pairs are possible.

/// Which radius to probe: the lower end, then by turns halfway and just under the upper end.
#[derive(Default)]
pub(crate) struct RadiusProbes {
    probes: usize,
    /// The upper end at the last probe.
    last_high: f64,
    /// For how many probes it has stood.
    standing: usize,
}

impl RadiusProbes {
    pub(crate) fn next(&mut self, low: f64, high: f64) -> f64 {
        self.probes += 1;
        self.standing = if self.last_high == high { self.standing + 1 } else { 0 };
        self.last_high = high;
        let radius = match (self.probes, self.standing) {
            (1, _) => low,
            // An upper end that several halvings have not moved is probably the answer.
            (_, 3..) => high,
            _ if low > 0.0 => (low.sqrt() * high.sqrt()).min(2.0 * low * self.probes as f64),
            _ => low / 2.0 + high / 2.0,
        };
        radius.clamp(low, high.next_down())
    }
}
