//! Holds a solution to the standard, and [refines](crate::exact::refine) it if it falls short.

use rayon::prelude::*;

use super::certificate::{Certificate, Duals};
use super::optimize::{Solution, solve_once};
use super::weights::Weights;
use super::{Costs, Sides};
use crate::exact::refine::{CostKind, Program, Refinable, Residual};
use crate::exact::{Census, DualSolution, spacing};
use crate::graph::{Bump, Edge, Graph, Pair};
use crate::problem::Control;

struct TwoSets<'a> {
    weights: Weights<'a>,
    control: &'a Control<'a>,
    quota: usize,
    least: f64,
    /// Once refining starts.
    capacities: Vec<usize>,
}

/// The most pairs that the conditions allow, up to `wanted`, and of those the least total weight.
/// Under a cost for unpaired items, the least total with those costs.
pub(crate) fn optimize(weights: Weights<'_>, wanted: usize, control: &Control<'_>) -> Solution {
    refined(weights, control, solve_once(weights, wanted, control))
}

pub(super) fn refined(
    weights: Weights<'_>,
    control: &Control<'_>,
    mut solution: Solution,
) -> Solution {
    let (weights, sides, quota, least) =
        (weights.unwatched(), weights.sides, solution.quota, solution.least);
    let mut problem = TwoSets { weights, control, quota, least, capacities: Vec::new() };
    let finding =
        (&problem as &dyn Refinable).judge(&solution.weights, solution.lower_bound, control);
    solution.is_lightest = finding.is_optimal;
    if !finding.needs_refining || !solution.has_most_pairs {
        return solution;
    }
    problem.capacities = (0..sides.len()).map(|item| sides.capacity(item)).collect();
    let duals = solution.certificate.duals.as_ref().map(|it| by_row(it, sides));
    let refined =
        (&problem as &dyn Refinable).refine(solution.pairs.clone(), duals, control.certify);
    // The first bound is on the weight of as many pairs as there were.
    if refined.proof.is_some() || refined.pairs.len() == solution.pairs.len() {
        (solution.weights, solution.pairs) = (weights.of_all(&refined.pairs), refined.pairs);
    }
    if let Some((lower_bound, layers)) = refined.proof {
        (solution.lower_bound, solution.is_lightest) = (lower_bound, true);
        solution.certificate =
            Certificate { version: 2, duals: None, layers, ..solution.certificate };
    }
    solution
}

/// The duals of the items that can have a partner.
pub(super) fn by_row(Duals { exponent, values, .. }: &Duals, sides: &Sides<'_>) -> DualSolution {
    let (rows, totals) = (0..)
        .zip(values)
        .filter(|it| sides.capacity(it.0 as usize) > 0)
        .map(|(row, &dual)| (row, dual))
        .unzip();
    DualSolution::without_blossoms(*exponent, rows, totals)
}

impl Refinable for TwoSets<'_> {
    fn program(&self) -> Program<'_> {
        let Weights { sides, conditions, negated_up_to, .. } = self.weights;
        let costs = match &sides.costs {
            Costs::Space(space) => CostKind::of_space(space, negated_up_to.is_some()),
            Costs::Table(_) | Costs::Graph(_) => CostKind::Listed,
        };
        let (forfeit, capacities) = (conditions.unpaired_cost.map(|it| 2.0 * it), &self.capacities);
        Program {
            len: sides.len(),
            quota: self.quota,
            forfeit,
            first_len: sides.lens[0],
            capacities,
            costs,
        }
    }

    fn weights(&self, pairs: &[Pair]) -> Vec<f64> {
        self.weights.of_all(pairs)
    }

    fn has_gains(&self) -> bool {
        self.least < 0.0
    }

    fn floor(&self) -> f64 {
        self.least
    }

    fn census(&self) -> Census {
        let is_negated = self.weights.negated_up_to.is_some();
        self.weights.sides.census(is_negated, self.program().forfeit, self.control.watch)
    }

    fn solve(&self, residual: &Residual<'_>) -> Option<(Vec<Pair>, DualSolution)> {
        let (weights, Weights { sides, conditions, .. }) = (self.weights, self.weights);
        let ([rows, columns], arena) = (sides.lens, Bump::new());
        let table: Vec<f64>;
        let costs = match &sides.costs {
            Costs::Space(space) => {
                let weight = move |(a, b): Pair| weights.of_cost(space.distance(a, b));
                Sides::of_space(&residual.space(space, conditions, weight), rows)
            }
            Costs::Table(_) => {
                let row = |a: usize| {
                    self.control.watch.checkpoint();
                    (rows..rows + columns)
                        .map(move |b| residual.cost(conditions, (a, b), weights.between(a, b)))
                };
                table = (0..rows).into_par_iter().flat_map_iter(row).collect();
                Sides::of_costs(&table, rows, columns)
            }
            Costs::Graph(graph) => {
                let edges = graph
                    .edge_list()
                    .iter()
                    .map(|&it| Edge { length: weights.of_cost(it.length), ..it });
                Graph::new_in(&arena, sides.len(), &residual.edges(conditions, edges))
                    .and_then(|it| Sides::of_graph(&it, rows))
            }
        };
        let (costs, conditions) =
            (sides.lend_capacities(costs.ok()?), residual.conditions(conditions));
        let control = Control { should_stop: self.control.should_stop, ..self.control.unhurried() };
        let found = solve_once(Weights::new(&costs, &conditions, None), self.quota, &control);
        let is_sound = costs.check().is_ok() && !(control.should_stop)();
        Some((found.pairs, by_row(&found.certificate.duals?, sides))).filter(|_| is_sound)
    }

    fn spacing(&self) -> f64 {
        self.weights.sides.geometric().map_or(0.0, spacing)
    }
}
