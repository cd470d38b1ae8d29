//! Pairing the vertices that a run leaves over when it stops early.

use std::collections::BTreeMap;

use super::lightest::Quota;
use super::problem::Problem;
use super::rounds::{Rounds, pairs_of};
use super::shorten::Shortener;
use super::task::{Task, in_source};
use super::tuning::{FEW_LEFTOVERS, LEFTOVERS_ONE_IN};
use crate::graph::{NONE, Pair};
use crate::problem::Control;

impl Task<'_> {
    /// Brings a partial matching to `count` pairs if it can, by pairing its unpaired vertices.
    pub(super) fn complete(
        &self,
        problem: &dyn Problem,
        partial: &[(u32, u32)],
        count: usize,
    ) -> Vec<Pair> {
        let mut pairs = in_source(problem, partial);
        if pairs.len() < count {
            let mut is_unpaired = vec![true; problem.indexes().len()];
            partial.iter().flat_map(|&(u, v)| [u, v]).for_each(|v| is_unpaired[v as usize] = false);
            let left = problem.indexes().iter().zip(is_unpaired).filter(|it| it.1).map(|it| *it.0);
            pairs.extend(self.pair_leftovers(problem, left.collect(), count - pairs.len()));
        }
        self.source.keep_lightest(pairs, count)
    }

    /// The present matching with all its leftovers paired too, and those pairs [shortened](Shortener).
    pub(super) fn complete_by_paths(
        &self,
        problem: &dyn Problem,
        rounds: &Rounds<'_>,
    ) -> Vec<Pair> {
        let (indexes, mut mates) = (problem.indexes(), rounds.mates());
        let unpaired = (0..).zip(indexes).filter(|&(v, _)| mates[v as usize] == NONE);
        let vertex_of: BTreeMap<u32, u32> = unpaired.map(|(v, &index)| (index, v)).collect();
        let (left, mut starts) = (vertex_of.keys().copied().collect(), Vec::new());
        for (a, b) in self.pair_leftovers(problem, left, vertex_of.len() / 2) {
            let [u, v] = [a, b].map(|index| vertex_of[&(index as u32)]);
            (mates[u as usize], mates[v as usize]) = (v, u);
            starts.push(u);
        }
        let index = |v: u32| indexes[v as usize] as usize;
        let weight = |u, v| self.source.weight((index(u), index(v)));
        let mut shortener = Shortener::new(rounds.arcs(), weight, &mut mates);
        starts.into_iter().for_each(|start| shortener.shorten(start));
        in_source(problem, &pairs_of(mates))
    }

    /// Up to `count` pairs among the items `left`.
    fn pair_leftovers(&self, problem: &dyn Problem, left: Vec<u32>, count: usize) -> Vec<Pair> {
        if count == 0 {
            return Vec::new();
        }
        // An unhurried task runs to its end, so it never comes back here.
        let unhurried = Task { control: &Control::default(), ..*self };
        let rest = unhurried.restrict(left);
        let pairs = unhurried.most_pairs(&*rest, count).pairs;
        if rest.indexes().len() > (problem.indexes().len() / LEFTOVERS_ONE_IN).max(FEW_LEFTOVERS) {
            return pairs;
        }
        unhurried.lightest_matching(&*rest, Quota::exactly(pairs.len()), pairs, &[]).pairs
    }
}
