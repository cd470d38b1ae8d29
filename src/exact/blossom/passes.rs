//! Giving every tree a turn.
//!
//! Budgets grow from pass to pass, so trees grow evenly and meet while they are small, as under
//! the variable dual steps of Cook and Rohe (1999). Near vertices have near numbers, so a
//! run of them is a *region* of space. While trees are small each region is worked on alone, in
//! cache and in parallel; the regions do not depend on the number of threads.

use rayon::prelude::*;

use super::ids::VertexId;
use super::search::{Context, Search, Tally};
use super::solver::Solver;
use crate::exact::tuning::VERTEX_CHUNK;
use crate::problem::Control;

/// What may end a pass before every tree has had its turn.
pub(crate) struct PassLimits<'a> {
    /// If given, the pass ends when only this many vertices are unpaired.
    pub(crate) spare: Option<usize>,
    /// Asked every few thousand scans, also within a turn or a sweep.
    pub(crate) should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl PassLimits<'_> {
    /// It ends only if the run is abandoned.
    pub(crate) fn none() -> Self {
        Self { spare: None, should_stop: Control::default().should_stop }
    }
}

impl Solver {
    /// Searches once from every unpaired node that is not retired.
    pub(crate) fn pass(&mut self, limits: &PassLimits<'_>) {
        if limits.spare.is_some() {
            self.schedule.one_at_a_time();
        }
        let (is_one_region, sweeps) = (self.schedule.regions() == 1, self.schedule.sweeps());
        // The last tree has no other to wait for.
        let is_alone = is_one_region && self.active_count() == 1;
        let budget = if is_alone { usize::MAX } else { self.schedule.budget() };
        let totals_before = if is_one_region { Vec::new() } else { self.totals() };
        let context = Context {
            arcs: &self.arcs,
            ceiling: self.ceiling,
            has_shortcuts: self.has_shortcuts,
            round: self.round,
            totals_before: &totals_before,
            audit: &self.audit,
            should_stop: limits.should_stop,
        };
        let (mut roots, mut has_risen) = (&self.unpaired[..], &mut self.has_risen[..]);
        let mut jobs = Vec::with_capacity(self.schedule.regions());
        for region in self.nesting.regions(self.schedule.region_ends()) {
            let (own_roots, own_risen);
            (own_roots, roots) = roots.split_at(roots.partition_point(|&v| region.contains(v)));
            (own_risen, has_risen) = has_risen.split_at_mut(region.len());
            jobs.push((region, own_risen, own_roots));
        }
        let work = |(region, has_risen, roots)| match sweeps {
            true => Search::new(region, has_risen, context).sweep_by_parity(roots),
            false => {
                Search::new(region, has_risen, context).take_turns(roots, budget, limits.spare)
            }
        };
        let (unpaired, tallies): (Vec<_>, Vec<_>) = jobs.into_par_iter().map(work).unzip();
        let unpaired_before = std::mem::replace(&mut self.unpaired, unpaired.concat()).len();
        self.tidy_unpaired();
        let tally = tallies.into_iter().fold(Tally::default(), Tally::plus);
        self.work += tally.work;
        self.check_if_due();
        self.schedule.update(tally, unpaired_before - self.unpaired.len(), self.active_count());
    }

    /// Y, by vertex.
    pub(super) fn totals(&self) -> Vec<i64> {
        let vertices = (0..self.nesting.len() as u32).into_par_iter().with_min_len(VERTEX_CHUNK);
        vertices.map(|v| self.nesting.total(VertexId(v))).collect()
    }
}

impl Search<'_, false> {
    /// Returns the vertices that may still be unpaired.
    fn take_turns(
        mut self,
        roots: &[VertexId],
        budget: usize,
        spare: Option<usize>,
    ) -> (Vec<VertexId>, Tally) {
        let (mut remaining, mut unpaired) = (roots.len(), Vec::new());
        for (done, &root) in roots.iter().enumerate() {
            if Some(remaining) == spare || self.is_stopped() {
                unpaired.extend(&roots[done..]);
                break;
            }
            if !self.is_active(root) {
                unpaired.push(root);
                continue;
            }
            match self.take_turn(root, budget) {
                Some(left) => unpaired.push(left),
                None => remaining = remaining.saturating_sub(2),
            }
        }
        (unpaired, self.tally)
    }
}

impl Search<'_, true> {
    /// Returns the vertices that may still be unpaired.
    fn sweep_by_parity(mut self, roots: &[VertexId]) -> (Vec<VertexId>, Tally) {
        let by_parity: (Vec<_>, _) = roots.iter().partition(|&&v| self.region.total(v) & 1 == 0);
        for mut alike in [by_parity.0, by_parity.1] {
            alike.retain(|&root| self.is_active(root));
            self.sweep(&alike);
        }
        (roots.to_vec(), self.tally)
    }
}
