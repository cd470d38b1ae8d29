//! The weight that is to be least for each pair, and whether the pair is allowed.

use rayon::prelude::*;

use super::{Costs, Sides};
use crate::Space;
use crate::graph::Pair;
use crate::problem::{Conditions, Rule, Source};
use crate::space::Watch;

/// The fewest pairs that are worth a thread.
pub(super) const PAIRS_PER_TASK: usize = 1 << 12;
/// The columns whose lightest pairs are sought together, so that a table's rows are read in runs.
const COLUMNS_PER_TASK: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Weights<'a> {
    pub(crate) sides: &'a Sides<'a>,
    /// Its maximum distance is on the weights, whatever their sign.
    pub(crate) conditions: &'a Conditions<'a>,
    /// If the costs are to be greatest: their signs are turned, and none above this is a pair.
    pub(crate) negated_up_to: Option<f64>,
    /// Every weighing is under it.
    pub(super) watch: Watch<'a>,
    /// False if there is no time for an index.
    pub(super) may_index: bool,
}

impl<'a> Weights<'a> {
    pub(crate) fn new(
        sides: &'a Sides<'a>,
        conditions: &'a Conditions<'a>,
        negated_up_to: Option<f64>,
    ) -> Self {
        Self { sides, conditions, negated_up_to, watch: Watch::NONE, may_index: true }
    }

    pub(crate) fn of_sides(self, sides: &'a Sides<'a>) -> Self {
        Self { sides, ..self }
    }

    /// For weighing a result, which must be done even once the run is overdue.
    pub(super) fn unwatched(self) -> Self {
        Self { watch: Watch::NONE, ..self }
    }

    /// The weight of two items of different sets, in either order; infinite if they are no pair.
    #[inline]
    pub(crate) fn between(&self, a: usize, b: usize) -> f64 {
        let (a, b, [rows, columns]) = (a.min(b), a.max(b), self.sides.lens);
        self.watch.measuring(a, b, !matches!(&self.sides.costs, Costs::Space(it) if it.is_asked()));
        match &self.sides.costs {
            Costs::Space(space) => self.of_cost(space.distance(a, b)),
            Costs::Table(costs) => self.of_cost(costs[a * columns + (b - rows)]),
            Costs::Graph(graph) => {
                let arcs = graph.arcs(if graph.degree(a) < graph.degree(b) { a } else { b });
                let edges = arcs.iter().map(|arc| graph.edge_list()[arc.edge as usize]);
                edges
                    .filter(|it| it.ends() == (a, b))
                    .map(|it| self.of_cost(it.length))
                    .fold(f64::INFINITY, f64::min)
            }
        }
    }

    /// The same, though it may be infinite for a distance beyond `most`.
    #[inline]
    pub(super) fn within(&self, a: usize, b: usize, most: f64) -> f64 {
        match &self.sides.costs {
            Costs::Space(space) if space.is_asked() && self.negated_up_to.is_none() => {
                self.watch.measuring(a, b, false);
                space.distance_within(a, b, most).unwrap_or(f64::INFINITY)
            }
            _ => self.between(a, b),
        }
    }

    /// Of a table: an item's costs, how far apart they lie, and the partner that the first is for.
    pub(super) fn table_costs(&self, item: usize) -> Option<(&'a [f64], usize, usize)> {
        let (Costs::Table(costs), [rows, columns]) = (&self.sides.costs, self.sides.lens) else {
            return None;
        };
        Some(if item < rows {
            (&costs[item * columns..], 1, rows)
        } else {
            (costs.get(item - rows..)?, columns, 0)
        })
    }

    #[inline]
    pub(super) fn of_cost(&self, cost: f64) -> f64 {
        match self.negated_up_to {
            None => cost,
            Some(limit) if cost <= limit.min(f64::MAX) => 0.0 - cost,
            Some(_) => f64::INFINITY,
        }
    }

    #[inline]
    pub(super) fn allows(&self, a: usize, b: usize, weight: f64) -> bool {
        weight < f64::INFINITY && self.conditions.allows(a, b, weight)
    }

    pub(crate) fn of_all(&self, pairs: &[Pair]) -> Vec<f64> {
        let weights = self.unwatched();
        pairs.par_iter().with_min_len(PAIRS_PER_TASK).map(|&(a, b)| weights.between(a, b)).collect()
    }

    /// The space, if near items are the light pairs, so that an index can find them.
    pub(super) fn indexable(&self) -> Option<&'a Space<'a>> {
        let Costs::Space(space) = &self.sides.costs else { return None };
        Some(space).filter(|it| self.may_index && self.negated_up_to.is_none() && it.is_geometric())
    }

    /// Whether any two items of one group and of different sets are an allowed pair.
    pub(super) fn is_complete(&self) -> bool {
        !self.conditions.bans_pairs() && self.has_all_costs()
    }

    /// For finding the most pairs alone, which takes no index if counting or a sweep will do.
    pub(super) fn for_counting(self) -> Self {
        let mut bans = self.conditions.rules.iter().filter(|it| !matches!(it, Rule::Groups(_)));
        let is_swept = matches!((bans.next(), bans.next()), (None | Some(Rule::Caliper(_)), None));
        Self { may_index: !is_swept || !self.has_all_costs() || self.sides.is_once_only(), ..self }
    }

    /// Whether only the rules ban pairs.
    pub(super) fn has_all_costs(&self) -> bool {
        self.negated_up_to.is_none_or(|limit| limit == f64::INFINITY)
            && match &self.sides.costs {
                Costs::Space(_) => true,
                Costs::Table(_) => !self.sides.has_gaps,
                Costs::Graph(_) => false,
            }
    }

    /// A weight of at most 0 that no pair undercuts, found without asking a metric for all pairs.
    pub(super) fn quick_floor(&self) -> f64 {
        match (&self.sides.costs, self.negated_up_to) {
            (Costs::Space(_), None) => 0.0,
            (Costs::Space(space), Some(max_distance)) => {
                Source::Negated { space, max_distance }.quick_floor()
            }
            (Costs::Table(_) | Costs::Graph(_), _) => {
                self.unwatched().lightest().into_iter().fold(0.0, f64::min)
            }
        }
    }

    /// For each item of the second set, its lightest allowed pair if that is negative, or else 0.
    pub(super) fn lightest(&self) -> Vec<f64> {
        let [rows, columns] = self.sides.lens;
        let mut lightest = vec![0.0; columns];
        let lower = |least: &mut f64, a: usize, b: usize, weight: f64| {
            if weight < *least && self.allows(a, b, weight) {
                *least = weight;
            }
        };
        match &self.sides.costs {
            Costs::Space(_) | Costs::Table(_)
                if self.negated_up_to.is_none() && !self.sides.has_negatives => {}
            Costs::Graph(graph) => {
                for edge in graph.edge_list() {
                    let (a, b) = edge.ends();
                    lower(&mut lightest[b - rows], a, b, self.of_cost(edge.length));
                }
            }
            Costs::Space(_) | Costs::Table(_) => {
                lightest.par_chunks_mut(COLUMNS_PER_TASK).enumerate().for_each(|(run, lightest)| {
                    for a in 0..rows {
                        lightest
                            .iter_mut()
                            .zip(rows + run * COLUMNS_PER_TASK..)
                            .for_each(|(least, b)| lower(least, a, b, self.between(a, b)));
                    }
                })
            }
        }
        lightest
    }
}
