//! Giving every tree a turn.
//!
//! Budgets grow from pass to pass, so trees grow evenly and meet while they are small, as under
//! the variable dual steps of Cook and Rohe (1999). Vertices are numbered along the index, so a
//! run of them is a region of space. While trees are small each region is worked on alone, in
//! cache and in parallel; the regions do not depend on the number of threads.

use rayon::prelude::*;

use super::Solver;
use super::region::Region;
use super::search::{Ending, Scratch, Search};
use crate::graph::NONE;

/// The fewest vertices in a region.
const REGION: usize = 2048;

pub(super) fn first_regions(len: usize) -> usize {
    1 << (len / REGION).max(1).ilog2()
}

/// The terms of one pass.
pub(crate) struct Pass<'a> {
    /// How many vertices a search may scan.
    pub(crate) budget: usize,
    /// If given, the pass ends when only this many vertices are unpaired.
    pub(crate) spare: Option<usize>,
    pub(crate) should_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Solver {
    /// The number of unpaired nodes that are not retired.
    pub(crate) fn active_count(&self) -> usize {
        self.exposed.iter().filter(|&&v| self.dual(v) < self.ceiling).count()
    }

    fn dual(&self, v: u32) -> i64 {
        let vertex = &self.vertices[v as usize];
        vertex.offset + self.vertices[vertex.node as usize].dual
    }

    /// Searches once from every unpaired node that is not retired.
    pub(crate) fn pass(&mut self, pass: &Pass<'_>) {
        let len = self.vertices.len();
        let roomy = len / pass.budget.saturating_mul(crate::exact::tune("ROOM", 16) as usize);
        self.regions = self.regions.min(1 << roomy.max(1).ilog2());
        if pass.spare.is_some() {
            self.regions = 1;
        }
        let snapshot = 0..if self.regions > 1 { len as u32 } else { 0 };
        let duals_before: Vec<i64> =
            snapshot.into_par_iter().with_min_len(1 << 14).map(|v| self.dual(v)).collect();
        let (mut vertices, mut rings) = (&mut self.vertices[..], &mut self.rings[..]);
        let (mut roots, mut first) = (&self.exposed[..], 0);
        let mut jobs = Vec::with_capacity(self.regions);
        for number in 1..=self.regions {
            let end = (number as u64 * len as u64 / self.regions as u64) as usize;
            let (own_vertices, own_rings, own_roots);
            (own_vertices, vertices) = vertices.split_at_mut(end - first);
            (own_rings, rings) = rings.split_at_mut(end - first);
            (own_roots, roots) = roots.split_at(roots.partition_point(|&v| (v as usize) < end));
            jobs.push((Region::new(first as u32, own_vertices, own_rings), own_roots));
            first = end;
        }
        let (arcs, ceiling) = (&self.arcs, self.ceiling);
        let work = |(region, roots)| {
            let search = Search {
                region,
                arcs,
                ceiling,
                duals_before: &duals_before,
                scratch: Scratch::default(),
                ending: Ending::Border,
                deadline: 0,
                work: 0,
            };
            search.take_turns(roots, pass)
        };
        self.exposed = jobs.into_par_iter().flat_map_iter(work).collect();
        self.tidy_exposed();
        #[cfg(debug_assertions)]
        self.assert_invariants();
    }
}

impl Search<'_> {
    /// Returns the vertices that may still be unpaired.
    fn take_turns(mut self, roots: &[u32], pass: &Pass<'_>) -> Vec<u32> {
        /// How many scans pass between looks at the clock.
        const PATIENCE: usize = 1 << 14;
        let (mut remaining, mut unchecked, mut exposed) = (roots.len(), PATIENCE, Vec::new());
        for (done, &root) in roots.iter().enumerate() {
            if Some(remaining) == pass.spare || (unchecked >= PATIENCE && (pass.should_stop)()) {
                exposed.extend(&roots[done..]);
                break;
            }
            unchecked %= PATIENCE;
            if self.region[self.region[root].node].mate != NONE {
                continue;
            }
            if self.region.dual(root) == self.ceiling {
                exposed.push(root);
                continue;
            }
            match self.run(root, pass.budget) {
                Some(unpaired) => exposed.push(unpaired),
                None => remaining = remaining.saturating_sub(2),
            }
            unchecked += self.work;
            crate::exact::WORK
                .fetch_add(self.work.min(pass.budget), std::sync::atomic::Ordering::Relaxed);
        }
        exposed
    }
}
