//! Replacing a long pair by an alternating path between its ends.
//!
//! A run that stops at a gap pairs its last unpaired vertices with each other, across many short
//! pairs. Shifting those short pairs along a path costs a small part of that. The best path would
//! take as long as finishing the run, so a beam search looks for a good one.

use super::blossom::Arcs;
use super::tuning::{BEAM_IDLE_STEPS, BEAM_PULL, BEAM_WIDTH};
use crate::graph::NONE;

/// The last step of an alternating path.
#[derive(Clone, Copy)]
struct PathEnd {
    /// The vertex that the step pairs anew, and its former mate, which is now unpaired.
    taken: u32,
    freed: u32,
    /// The place of the step before, in the list of all.
    previous: usize,
    /// What the whole path adds to the total.
    added: f64,
    /// The weight from `freed` to the target.
    remaining: f64,
    /// Paths with the least are extended.
    estimate: f64,
}

/// Shortens pairs of a matching, whose total never rises.
pub(super) struct Shortener<'a, W> {
    arcs: &'a Arcs,
    /// Every pair of two vertices that arcs connect, at any remove, must be allowed.
    weight: W,
    mates: &'a mut [u32],
    /// Set for the vertices on the paths of the present search, so that none is used twice.
    is_used: Vec<bool>,
}

impl<'a, W: Fn(u32, u32) -> f64> Shortener<'a, W> {
    pub(super) fn new(arcs: &'a Arcs, weight: W, mates: &'a mut [u32]) -> Self {
        Self { arcs, weight, is_used: vec![false; mates.len()], mates }
    }

    /// Replaces the pair of `start` by the cheapest path found, if that is cheaper.
    pub(super) fn shorten(&mut self, start: u32) {
        let target = self.mates[start as usize];
        let ends = self.search(start, target);
        for end in &ends {
            self.set_used(end, false);
        }
        let total = |at: usize| ends[at].added + ends[at].remaining;
        let mut at = (0..ends.len()).min_by(|&a, &b| total(a).total_cmp(&total(b))).unwrap_or(0);
        self.pair(ends[at].freed, target);
        while at > 0 {
            let previous = ends[at].previous;
            self.pair(ends[previous].freed, ends[at].taken);
            at = previous;
        }
    }

    /// All the paths that entered the beam. The first is the empty one.
    fn search(&mut self, start: u32, target: u32) -> Vec<PathEnd> {
        let remaining = (self.weight)(start, target);
        let empty = PathEnd {
            taken: target,
            freed: start,
            previous: 0,
            added: 0.0,
            remaining,
            estimate: 0.0,
        };
        self.set_used(&empty, true);
        let (mut ends, mut beam, mut steps) = (vec![empty], 0..1, Vec::new());
        let (mut nearest, mut idle) = (remaining, 0);
        while idle < BEAM_IDLE_STEPS && !beam.is_empty() {
            steps.clear();
            for previous in beam {
                let PathEnd { freed: from, added, .. } = ends[previous];
                for (taken, _) in self.arcs.of(from) {
                    let freed = self.mates[taken as usize];
                    if freed == NONE || self.is_used[taken as usize] {
                        continue;
                    }
                    let (broken, remaining) =
                        ((self.weight)(taken, freed), (self.weight)(freed, target));
                    let added = added + (self.weight)(from, taken) - broken;
                    // A vertex whose pair was long is dear to pair again.
                    let estimate = added + broken / 2.0 + BEAM_PULL * remaining;
                    steps.push(PathEnd { taken, freed, previous, added, remaining, estimate });
                }
            }
            steps.sort_by(|a, b| a.estimate.total_cmp(&b.estimate));
            let first = ends.len();
            idle += 1;
            for step in &steps {
                if ends.len() - first < BEAM_WIDTH && !self.is_used[step.taken as usize] {
                    self.set_used(step, true);
                    ends.push(*step);
                    if step.remaining < nearest {
                        (nearest, idle) = (step.remaining, 0);
                    }
                }
            }
            beam = first..ends.len();
        }
        ends
    }

    fn set_used(&mut self, end: &PathEnd, is_used: bool) {
        self.is_used[end.taken as usize] = is_used;
        self.is_used[end.freed as usize] = is_used;
    }

    fn pair(&mut self, u: u32, v: u32) {
        (self.mates[u as usize], self.mates[v as usize]) = (v, u);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Vertex 0 is paired with the last, across the pairs 1–2, 3–4 and so on. Arcs join neighbours.
    fn shortened(len: u32, weight: impl Fn(u32, u32) -> f64) -> Vec<u32> {
        let arcs = Arcs::from_edges(len as usize, (1..len).map(|v| (v - 1, v, 0)));
        let mut mates: Vec<u32> = (0..len)
            .map(|v| if v % 2 == 1 { (v + 1) % len } else { (v + len - 1) % len })
            .collect();
        Shortener::new(&arcs, weight, &mut mates).shorten(0);
        mates
    }

    #[test]
    fn a_long_pair_on_a_line_shifts_all_the_pairs_between() {
        let mates = shortened(100, |u, v| u.abs_diff(v).into());
        assert!((0..).zip(mates).all(|(v, mate)| mate == v ^ 1));
    }

    #[test]
    fn a_pair_stays_if_no_path_is_cheaper() {
        // On a ring the two ends are neighbours, and the edges of the path are the longer ones.
        let place = |v: u32| f64::from(v) + if v % 2 == 1 { 0.5 } else { 0.0 };
        let around = |gap: f64| gap.min(10.0 - gap);
        let mates = shortened(10, |u, v| around((place(u) - place(v)).abs()));
        assert_eq!(mates, [9, 2, 1, 4, 3, 6, 5, 8, 7, 0]);
    }
}
