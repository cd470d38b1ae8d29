//! Giving every tree a turn.
//!
//! Budgets grow from pass to pass, so trees grow evenly and meet while they are small, as under
//! the variable dual steps of Cook and Rohe (1999). Vertices are numbered along the index, so a
//! run of them is a region of space. While trees are small each region is worked on alone, in
//! cache and in parallel; the regions do not depend on the number of threads.

use rayon::prelude::*;

use super::Solver;
use super::region::Region;
use super::search::{Search, Tally, Terms};
use crate::abandon::checkpoint;
use crate::graph::NONE;

/// The terms of one pass.
pub(crate) struct Pass<'a> {
    /// If given, the pass ends when only this many vertices are unpaired.
    pub(crate) spare: Option<usize>,
    pub(crate) should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Solver {
    /// The number of unpaired nodes that are not retired.
    pub(crate) fn active_count(&self) -> usize {
        self.exposed.iter().filter(|&&v| self.dual(v) < self.ceiling).count()
    }

    pub(super) fn dual(&self, v: u32) -> i64 {
        let vertex = &self.vertices[v as usize];
        vertex.offset + self.vertices[vertex.node as usize].dual
    }

    /// Searches once from every unpaired node that is not retired.
    pub(crate) fn pass(&mut self, pass: &Pass<'_>) {
        checkpoint();
        if pass.spare.is_some() {
            self.schedule.one_at_a_time();
        }
        let (len, regions, sweeps) =
            (self.vertices.len(), self.schedule.regions, self.schedule.sweeps());
        // The last tree has no other to wait for.
        let is_alone = regions == 1 && self.active_count() == 1;
        let budget = if is_alone { usize::MAX } else { self.schedule.budget };
        let snapshot = 0..if regions > 1 { len as u32 } else { 0 };
        let duals_before: Vec<i64> =
            snapshot.into_par_iter().with_min_len(1 << 14).map(|v| self.dual(v)).collect();
        let (mut vertices, mut rings) = (&mut self.vertices[..], &mut self.rings[..]);
        let (mut roots, mut first) = (&self.exposed[..], 0);
        let mut jobs = Vec::with_capacity(regions);
        for number in 1..=regions {
            let end = (number as u64 * len as u64 / regions as u64) as usize;
            let (own_vertices, own_rings, own_roots);
            (own_vertices, vertices) = vertices.split_at_mut(end - first);
            (own_rings, rings) = rings.split_at_mut(end - first);
            (own_roots, roots) = roots.split_at(roots.partition_point(|&v| (v as usize) < end));
            jobs.push((Region::new(first as u32, own_vertices, own_rings), own_roots));
            first = end;
        }
        let (ceiling, has_shortcuts) = (self.ceiling, self.has_shortcuts);
        let round = self.round;
        let terms =
            Terms { arcs: &self.arcs, ceiling, has_shortcuts, round, duals_before: &duals_before };
        let work = |(region, roots)| match sweeps {
            true => Search::new(region, terms).sweep_by_parity(roots),
            false => Search::new(region, terms).take_turns(roots, budget, pass),
        };
        let (exposed, tallies): (Vec<_>, Vec<_>) = jobs.into_par_iter().map(work).unzip();
        let unpaired = std::mem::replace(&mut self.exposed, exposed.concat()).len();
        self.tidy_exposed();
        let tally = tallies.into_iter().fold(Tally::default(), Tally::plus);
        self.work += tally.work;
        self.schedule.update(tally, unpaired - self.exposed.len(), self.active_count());
        #[cfg(debug_assertions)]
        self.assert_invariants();
    }
}

impl Search<'_, false> {
    /// Returns the vertices that may still be unpaired.
    fn take_turns(mut self, roots: &[u32], budget: usize, pass: &Pass<'_>) -> (Vec<u32>, Tally) {
        /// How many scans pass between looks at the clock.
        const PATIENCE: usize = 1 << 14;
        let (mut remaining, mut next_look, mut exposed) = (roots.len(), 0, Vec::new());
        for (done, &root) in roots.iter().enumerate() {
            let looks = self.tally.work >= next_look;
            if looks {
                checkpoint();
            }
            if Some(remaining) == pass.spare || (looks && (pass.should_stop)()) {
                exposed.extend(&roots[done..]);
                break;
            }
            next_look += usize::from(looks) * PATIENCE;
            if !self.is_active(root) {
                exposed.push(root);
                continue;
            }
            match self.run(root, budget) {
                Some(unpaired) => exposed.push(unpaired),
                None => remaining = remaining.saturating_sub(2),
            }
        }
        (exposed, self.tally)
    }
}

impl Search<'_, true> {
    fn sweep_by_parity(mut self, roots: &[u32]) -> (Vec<u32>, Tally) {
        let [even, odd] = [0, 1].map(|parity| {
            roots.iter().copied().filter(|&v| self.region.dual(v) & 1 == parity).collect::<Vec<_>>()
        });
        for mut alike in [even, odd] {
            alike.retain(|&root| self.is_active(root));
            self.sweep(&alike);
        }
        (roots.to_vec(), self.tally)
    }
}

impl<const IS_FOREST: bool> Search<'_, IS_FOREST> {
    fn is_active(&self, root: u32) -> bool {
        self.region[self.region[root].node].mate == NONE
            && self.region.dual(root) < self.terms.ceiling
    }
}
