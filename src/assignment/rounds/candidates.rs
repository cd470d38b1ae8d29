//! Each source's list of candidate pairs, and what is known of the pairs that are not listed.
//!
//! Every node has a *limit*, and a pair that is not listed costs at least the sum of its two limits. So
//! it can undercut the duals only if one of its ends has passed its limit, and only such nodes are priced.

use crate::assignment::flow::{Arc, Lists, Network, REQUIRED, SINKS, SOURCES};
use crate::assignment::level::Level;
use crate::exact::{MAX_CEILING, Units};

/// A lead of fewer tolerances is a tie.
const LEAST_LEAD_IN_TOLERANCES: i64 = 1 << 10;
/// Where nearly all candidates tie, the lead is taken to be this many tolerances.
const TIED_LEAD_IN_TOLERANCES: i64 = 1 << 20;
/// How many values are sorted to find a quantile.
const QUANTILE_SAMPLE: usize = 1024;

pub(super) struct Candidates {
    /// The latest to be found come first, and of those the best.
    pub(super) lists: Lists,
    /// The same pairs from the sinks, and whether that is up to date.
    transposed: Lists,
    pub(super) is_transposed: bool,
    pub(super) limits: [Vec<i64>; 2],
    /// For each source, how far its best candidate was ahead of its worst: the local scale of the duals.
    /// It is 0 if they tied.
    pub(super) leads: Vec<i64>,
    typical_lead: i64,
    /// How often each source was priced.
    pub(super) pricings: Vec<u8>,
}

/// About the value that this share of some values is below.
pub(in crate::assignment) fn quantile<T: Copy + Ord>(values: &[T], share: f64) -> Option<T> {
    let mut sample: Vec<T> =
        values.iter().copied().step_by(values.len() / QUANTILE_SAMPLE + 1).collect();
    sample.sort_unstable();
    sample.get((share * sample.len() as f64) as usize).copied()
}

impl Candidates {
    /// It starts with those of the `seeds` that are allowed.
    pub(super) fn new(level: &Level<'_>, units: Units, seeds: Option<Lists>) -> Self {
        let [sources, sinks] = level.lens();
        let weigh = |source: usize, list: &mut Vec<Arc>| {
            level.weights.watch.measuring(source, 0, false);
            list.retain_mut(|arc| {
                let weight = level.allowed_weight([source as u32, arc.head]);
                weight.map(|it| arc.cost = units.any_cost(it)).is_some()
            });
        };
        let weighed = seeds.map(|mut lists| {
            lists.edit_all(weigh);
            lists
        });
        Self {
            lists: weighed.unwrap_or_else(|| Lists::new(sources)),
            transposed: Lists::default(),
            is_transposed: false,
            limits: [vec![i64::MIN; sources], vec![i64::MIN; sinks]],
            leads: vec![0; sources],
            typical_lead: 0,
            pricings: vec![0; sources],
        }
    }

    pub(super) fn lists(&mut self, side: usize) -> &Lists {
        if side == SOURCES {
            return &self.lists;
        }
        if !self.is_transposed {
            if self.transposed.len() == 0 {
                self.transposed = Lists::new(self.limits[SINKS].len());
            }
            self.transposed.transpose_from(&self.lists);
            self.is_transposed = true;
        }
        &self.transposed
    }

    /// Frees the lists of the sinks, until they are next needed.
    pub(super) fn forget_transposed(&mut self) {
        (self.transposed, self.is_transposed) = Default::default();
    }

    /// Lists each of these arcs of a source. A pair that is listed already keeps the lower cost.
    pub(super) fn insert(&mut self, mut arcs: Vec<(u32, Arc)>) {
        arcs.sort_by_key(|it| it.0);
        let sources: Vec<u32> = arcs.iter().map(|it| it.0).collect();
        self.lists.edit(&sources, |at, list| {
            let new = arcs[at].1;
            match list.iter_mut().find(|it| { it.head } == { new.head }) {
                Some(old) => old.cost = old.cost.min(new.cost),
                None => list.push(new),
            }
        });
        self.is_transposed = false;
    }

    pub(super) fn lead(&self, side: usize, node: usize) -> i64 {
        if side == SOURCES && self.leads[node] > 0 { self.leads[node] } else { self.typical_lead }
    }

    pub(super) fn set_lead(&mut self, source: usize, lead: i64, tolerance: i64) {
        let is_tie = lead / LEAST_LEAD_IN_TOLERANCES <= tolerance;
        self.leads[source] = if is_tie { 0 } else { lead.min(MAX_CEILING) };
    }

    pub(super) fn find_typical_lead(&mut self, tolerance: i64) {
        let sample = self.leads.iter().copied().step_by(self.leads.len() / QUANTILE_SAMPLE + 1);
        let tied = tolerance.saturating_mul(TIED_LEAD_IN_TOLERANCES).min(MAX_CEILING);
        self.typical_lead =
            quantile(&sample.filter(|&it| it > 0).collect::<Vec<_>>(), 0.5).unwrap_or(tied);
    }

    /// How high a dual may go before the next pricing, if it may pass its limit by `stride` leads.
    pub(super) fn trusted(&self, network: &Network, side: usize, node: usize, stride: f64) -> i64 {
        let from = self.limits[side][node].max(network.duals[side][node]);
        from.saturating_add((stride * self.lead(side, node) as f64) as i64).min(2 * REQUIRED)
    }
}
