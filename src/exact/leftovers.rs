//! Pairing the vertices that a run leaves over when it stops early.

use std::collections::BTreeMap;

use super::lightest::Quota;
use super::problem::Problem;
use super::rounds::{Rounds, pairs_of};
use super::shorten::Shortener;
use super::task::{Task, in_source};
use super::tuning::{FEW_LEFTOVERS, LEFTOVERS_ONE_IN, WAITING_PARTNERS_TRIED};
use crate::graph::{NONE, Pair, ends};
use crate::problem::Source;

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
        let in_time = starts.into_iter().take_while(|_| !(self.control.should_stop)());
        in_time.for_each(|start| shortener.shorten(start));
        in_source(problem, &pairs_of(mates))
    }

    /// Up to `count` pairs among the items `left`.
    fn pair_leftovers(&self, problem: &dyn Problem, left: Vec<u32>, count: usize) -> Vec<Pair> {
        if count == 0 {
            return Vec::new();
        }
        let unhurried = Task { control: &self.control.unhurried(), ..*self };
        let rest = unhurried.restrict(left);
        let pairs = unhurried.most_pairs(&*rest, count).pairs;
        // An unhurried task comes back here only once it is overdue, and then goes no deeper.
        if rest.indexes().len() > (problem.indexes().len() / LEFTOVERS_ONE_IN).max(FEW_LEFTOVERS)
            || (self.control.is_overdue)()
        {
            return pairs;
        }
        unhurried.lightest_matching(&*rest, Quota::exactly(pairs.len()), pairs, &[]).pairs
    }

    /// Adds pairs to a partial matching in one pass over the vertices, for a run that is overdue. Unless
    /// some pairs are banned, it leaves at most one item of each group over.
    pub(super) fn complete_greedily(
        &self,
        problem: &dyn Problem,
        partial: &[(u32, u32)],
    ) -> Vec<Pair> {
        let mut pairs = in_source(problem, partial);
        let mut is_free = vec![false; self.source.len()];
        problem.indexes().iter().for_each(|&index| is_free[index as usize] = true);
        ends(&pairs).for_each(|index| is_free[index] = false);
        let allows = |a, b, weight: f64| weight.is_finite() && self.conditions.allows(a, b, weight);
        let mut waiting: Vec<usize> = Vec::new();
        for b in problem.indexes().iter().map(|&it| it as usize) {
            let partner = match self.source {
                _ if !is_free[b] => continue,
                Source::Graph(graph) => {
                    let edges = graph
                        .arcs(b)
                        .iter()
                        .map(|it| (it.to as usize, graph.edge_list()[it.edge as usize].length));
                    let open = edges.filter(|&(a, weight)| is_free[a] && allows(a, b, weight));
                    open.min_by(|x, y| x.1.total_cmp(&y.1)).map(|it| it.0)
                }
                Source::Space(_) | Source::Negated { .. } => {
                    let mut latest = (0..waiting.len()).rev().take(WAITING_PARTNERS_TRIED);
                    let found = latest
                        .find(|&at| allows(waiting[at], b, self.source.weight((waiting[at], b))));
                    found.map(|at| waiting.remove(at))
                }
            };
            match partner {
                Some(a) => {
                    (is_free[a], is_free[b]) = (false, false);
                    pairs.push((a, b));
                }
                None => waiting.push(b),
            }
        }
        pairs
    }
}
