//! Refinement for one set.

use super::{CostKind, Program, Refinable, Residual};
use crate::Result;
use crate::exact::certificate::{Certificate, DualSolution};
use crate::exact::optimality::{Census, spacing};
use crate::exact::task::{Solution, Task};
use crate::graph::{Bump, Graph, Pair, ends};
use crate::problem::{Conditions, Control, Source};

struct OneSet<'a> {
    task: Task<'a>,
    /// How many pairs to make, beside those that are set aside.
    quota: usize,
    /// Pairs at distance 0 that some optimum holds.
    aside: &'a [Pair],
    /// By item, if any are set aside: 0 for those, and else 1.
    capacities: Vec<usize>,
}

impl Task<'_> {
    /// What `solve` finds, held to the standard and refined if it falls short.
    pub(in crate::exact) fn precisely(
        &self,
        solve: &dyn Fn(&Task<'_>) -> Result<Solution>,
    ) -> Result<Solution> {
        let mut first = solve(self)?;
        let finding = self.one_set(&first, &[]).judge(&first);
        first.is_lightest = finding.is_optimal;
        if !finding.needs_refining || !first.has_most_pairs {
            return Ok(first);
        }
        // So seldom are the duals needed that finding them again beats keeping them.
        let proving =
            Task { control: &Control { certify: true, gap: 0.0, ..*self.control }, ..*self };
        let again = if self.control.certify && self.control.gap == 0.0 {
            first.clone()
        } else {
            solve(&proving)?
        };
        let mut solution = match proving.with_most_pairs(&again, self.control.certify)? {
            Some(most) => most,
            None => proving.refined(again, self.control.certify),
        };
        self.source.check()?;
        solution.certificate = solution.certificate.filter(|_| self.control.certify);
        let is_stopped_short =
            !solution.is_lightest && (first.is_lightest || (self.control.should_stop)());
        Ok(if is_stopped_short { first } else { solution })
    }

    /// A high cost for unpaired items only asks for the most pairs, and need not set the unit. So this
    /// solves again for as many as are possible, if the solution has them all and still lacks some.
    fn with_most_pairs(&self, solution: &Solution, certify: bool) -> Result<Option<Solution>> {
        let (len, count) = (self.source.len(), solution.pairs.len());
        let wanted = self.conditions.wanted_pairs(len);
        if self.conditions.unpaired_cost.is_none() || count == wanted {
            return Ok(None);
        }
        let most = self.most(wanted);
        if !most.is_proved || most.pairs.len() > count {
            return Ok(None);
        }
        let narrower = Conditions { leave_out: len - 2 * count, ..self.conditions.clone() };
        let task = Task { conditions: &narrower, ..*self };
        let mut found = task.refined(task.optimize()?, certify);
        found.certificate.iter_mut().for_each(|it| it.most_pairs.clone_from(&most.proof));
        Ok((found.pairs.len() == count && found.is_lightest).then_some(found))
    }

    /// `solution` has a certificate. It stays a proof only if this is to `certify`.
    fn refined(&self, mut solution: Solution, certify: bool) -> Solution {
        let finding = self.one_set(&solution, &[]).judge(&solution);
        solution.is_lightest = finding.is_optimal;
        let Some(certificate) = solution.certificate.clone().filter(|_| finding.needs_refining)
        else {
            return solution;
        };
        let problem = self.one_set(&solution, &certificate.coincident);
        let mut pairs = solution.pairs.clone();
        pairs.retain(|&(a, _)| problem.capacities.get(a) != Some(&0));
        let refined =
            (&problem as &dyn Refinable).refine(pairs, certificate.least_total.clone(), certify);
        // The first bound is on the weight of as many pairs as there were.
        if refined.proof.is_some()
            || refined.pairs.len() + problem.aside.len() == solution.pairs.len()
        {
            solution.pairs = [&refined.pairs, problem.aside].concat();
        }
        if let Some((lower_bound, layers)) = refined.proof {
            (solution.lower_bound, solution.is_lightest) = (lower_bound, true);
            solution.certificate =
                Some(Certificate { least_total: None, layers, ..certificate.clone() });
        }
        solution
    }

    fn one_set<'s>(&'s self, solution: &Solution, aside: &'s [Pair]) -> OneSet<'s> {
        let count = match self.conditions.unpaired_cost {
            Some(_) => self.conditions.wanted_pairs(self.source.len()),
            None => solution.pairs.len(),
        };
        let mut capacities = vec![1; if aside.is_empty() { 0 } else { self.source.len() }];
        ends(aside).for_each(|item| capacities[item] = 0);
        OneSet { task: *self, quota: count - aside.len(), aside, capacities }
    }
}

impl OneSet<'_> {
    fn judge(&self, solution: &Solution) -> super::Finding {
        (self as &dyn Refinable).judge(&solution.weights, solution.lower_bound, self.task.control)
    }
}

impl Refinable for OneSet<'_> {
    fn program(&self) -> Program<'_> {
        let Task { source, conditions, .. } = self.task;
        let costs = match source {
            Source::Graph(_) => CostKind::Listed,
            Source::Space(space) => CostKind::of_space(space, false),
            Source::Negated { space, .. } => CostKind::of_space(space, true),
        };
        let (len, forfeit) = (source.len(), conditions.unpaired_cost.map(|it| 2.0 * it));
        Program {
            len,
            quota: self.quota,
            forfeit,
            first_len: len,
            capacities: &self.capacities,
            costs,
        }
    }

    fn weights(&self, pairs: &[Pair]) -> Vec<f64> {
        self.task.source.weights(pairs)
    }

    fn has_gains(&self) -> bool {
        !matches!(self.task.source, Source::Space(_)) && self.floor() < 0.0
    }

    fn floor(&self) -> f64 {
        self.task.source.quick_floor()
    }

    fn census(&self) -> Census {
        Census::of(self.task.source, self.program().forfeit, self.task.control.watch)
    }

    fn solve(&self, residual: &Residual<'_>) -> Option<(Vec<Pair>, DualSolution)> {
        let Task { source, conditions, control } = self.task;
        let (arena, space);
        let costs = match source {
            Source::Graph(graph) => {
                arena = Bump::new();
                let edges = residual.edges(conditions, graph.edge_list().iter().copied());
                Source::Graph(Graph::new_in(&arena, source.len(), &edges).ok()?)
            }
            Source::Space(items) | Source::Negated { space: items, .. } => {
                space = residual.space(items, conditions, move |pair| source.weight(pair));
                Source::Space(&space)
            }
        };
        let count = self.quota + self.aside.len();
        let conditions =
            Conditions { leave_out: source.len() - 2 * count, ..residual.conditions(conditions) };
        let control =
            Control { should_stop: control.should_stop, certify: true, ..control.unhurried() };
        let task = Task { source: costs, conditions: &conditions, control: &control };
        let mut found = task.solve(task.without(self.aside), count, self.aside.into()).ok()?;
        found.pairs.truncate(found.pairs.len() - self.aside.len());
        Some((found.pairs, found.certificate?.least_total?)).filter(|_| !(control.should_stop)())
    }

    fn spacing(&self) -> f64 {
        self.task.source.geometric().map_or(0.0, spacing)
    }
}
