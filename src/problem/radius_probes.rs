//! The search for the least radius within which enough pairs are possible.

/// An upper end that this many probes have not moved is probably the answer. Trying it sooner
/// wastes a probe if it is not.
const STANDING_PROBES: usize = 3;
/// A radius is at most the lower end times this and the number of probes. A wide one has many
/// pairs, and is slow to probe.
const GROWTH_PER_PROBE: f64 = 2.0;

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
            (_, STANDING_PROBES..) => high,
            _ if low > 0.0 => {
                (low.sqrt() * high.sqrt()).min(GROWTH_PER_PROBE * low * self.probes as f64)
            }
            _ => low / 2.0 + high / 2.0,
        };
        radius.clamp(low, high.next_down())
    }
}
