//! A cost of its own for each item that stays unpaired.
//!
//! The blossom solver has one ceiling for all vertices. So that is the highest of the costs, and each
//! pair bears a *surcharge* for each of its ends: what that end's own cost lacks of the highest. Paired
//! or not, every vertex then pays its surcharge once, and all totals rise alike. The index sees the
//! duals without the surcharges, and so prunes as well as ever.
//!
//! There is no [refinement](super::refine) here. A result that falls short of the standard says so.

use super::blossom::{CostEdge, Duals};
use super::certificate::{Certificate, DualSolution};
use super::check::ROUNDING;
use super::dyadic::Dyadic;
use super::optimality::{Census, Standard, most_weight, spacing, total};
use super::problem::{Candidates, PriceRequest, Prices, Problem};
use super::rounds::{Goal, Hints, Outcome, Rounds};
use super::task::{Solution, Task, in_source, unpaired};
use super::tuning::LEAST_REFINEMENT;
use super::units::{PROHIBITIVE, Units};
use crate::Result;
use crate::abandon::attempt;
use crate::graph::{NONE, Pair};
use crate::problem::{Control, Progress, Source};

/// A matching, and what is proved of it.
struct Best {
    pairs: Vec<Pair>,
    /// The pairs' weights, and then the costs of the unpaired.
    terms: Vec<f64>,
    /// A weight of at most 0 that no allowed pair undercuts.
    floor: f64,
    bound: Dyadic,
    proof: Option<DualSolution>,
}

impl Task<'_> {
    /// The least total with these `costs`, which are by item.
    pub(super) fn optimize_with_own_costs(&self, costs: &[f64]) -> Result<Solution> {
        let (problem, wanted) = (self.without(&[]), self.conditions.wanted_pairs(costs.len()));
        let floor = problem.weight_floor();
        let mut best = Best {
            pairs: Vec::new(),
            terms: costs.into(),
            floor,
            bound: if wanted == 0 { Dyadic::total(costs) } else { Dyadic::of(floor) * wanted },
            proof: None,
        };
        self.offer(problem.obvious_pairs().unwrap_or_default(), costs, &mut best);
        let (mut span, dearest_pair) =
            (f64::INFINITY, 2.0 * costs.iter().copied().fold(0.0, f64::max));
        while !self.is_proved(&best, costs) && !self.source.is_oversized() {
            let narrower =
                (total(&best.terms) - problem.total_floor()).clamp(0.0, dearest_pair) - floor;
            if narrower >= span / LEAST_REFINEMENT {
                break;
            }
            span = narrower;
            let surcharged = Surcharged::new(&*problem, Units::new(span, floor), costs);
            if self.solve_surcharged(&surcharged, costs, &mut best) != Outcome::Finished {
                break;
            }
        }
        self.source.check()?;
        let is_lightest = self.is_proved(&best, costs);
        let (weights, unpaired) = best.terms.split_at(best.pairs.len());
        let lower_bound = (self.sure_bound(&best, costs) - Dyadic::total(unpaired)).floor();
        Ok(Solution {
            lower_bound: lower_bound.max(floor * weights.len() as f64),
            weights: weights.into(),
            pairs: best.pairs,
            is_lightest,
            has_most_pairs: true,
            certificate: self
                .control
                .certify
                .then(|| Certificate::new(Vec::new(), None, best.proof)),
        })
    }

    /// Keeps as many of these pairs as are wanted and worth their weight, if that is no worse.
    fn offer(&self, pairs: Vec<Pair>, costs: &[f64], best: &mut Best) {
        let net = |(weight, (a, b)): (f64, Pair)| (weight - costs[a] - costs[b], weight, (a, b));
        let mut weighed: Vec<_> =
            self.source.weights(&pairs).into_iter().zip(pairs).map(net).collect();
        weighed.retain(|it| it.0 <= 0.0);
        weighed.sort_by(|x, y| x.0.total_cmp(&y.0));
        weighed.truncate(self.conditions.wanted_pairs(costs.len()));
        let (mut terms, pairs): (Vec<f64>, Vec<Pair>) =
            weighed.iter().map(|it| (it.1, it.2)).unzip();
        terms.extend(unpaired(costs.len(), &pairs).into_iter().map(|it| costs[it as usize]));
        if Dyadic::total(&terms) <= Dyadic::total(&best.terms) {
            (best.pairs, best.terms) = (pairs, terms);
        }
    }

    fn solve_surcharged(
        &self,
        problem: &Surcharged<'_>,
        costs: &[f64],
        best: &mut Best,
    ) -> Outcome {
        let (len, wanted) = (costs.len(), self.conditions.wanted_pairs(costs.len()));
        let mut vertex_of = vec![NONE; len];
        (0..).zip(problem.indexes()).for_each(|(v, &index)| vertex_of[index as usize] = v);
        let mut seeds: Vec<_> =
            best.pairs.iter().map(|&(a, b)| (vertex_of[a], vertex_of[b])).collect();
        seeds.extend(self.suggested(problem));
        // The rounds' own bound has the surcharges in it.
        let report = |it: &Progress| (self.control.report)(&Progress { lower_bound: 0.0, ..*it });
        let control = Control { report: &report, certify: true, ..*self.control };
        let (units, ceiling, spare) = (problem.units, problem.ceiling, len - 2 * wanted);
        let goal = Goal::LeastTotal { units, is_fewest: spare <= 1, highest_ceiling: ceiling };
        let hints = Hints { seeds: &seeds, surplus: &[] };
        let Some(mut rounds) = Rounds::new(problem, &control, goal, spare, hints) else {
            return Outcome::Stopped;
        };
        loop {
            let outcome = rounds.advance();
            if outcome == Outcome::Paused && control.gap == 0.0 {
                continue;
            }
            let pairs = match outcome {
                Outcome::Stopped => self.complete_greedily(problem, &rounds.pairs()),
                _ => in_source(problem, &rounds.pairs()),
            };
            self.offer(pairs, costs, best);
            if let Some(duals) =
                rounds.bound.duals.as_ref().map(|it| problem.without_surcharges(it))
            {
                let highest = rounds.bound.cost + spare as i128 * i128::from(ceiling);
                let charged: i128 = problem.surcharges.iter().map(|&it| i128::from(it)).sum();
                let bound = highest - charged + len as i128 * i128::from(units.half_shift);
                let proof = DualSolution::new(problem.indexes(), &duals, units);
                (best.bound, best.proof) = (Dyadic::new(bound, proof.exponent), Some(proof));
            }
            let bound = best.bound.floor();
            if outcome != Outcome::Paused {
                return outcome;
            } else if total(&best.terms) - bound <= control.gap * bound.abs() {
                return Outcome::Stopped;
            }
        }
    }

    /// Less the leeway of pricing, and room for the checker's margin.
    fn sure_bound(&self, best: &Best, costs: &[f64]) -> Dyadic {
        if best.proof.is_none() || matches!(self.source, Source::Graph(_)) {
            return best.bound.clone();
        }
        let spare = costs.len() - 2 * self.conditions.wanted_pairs(costs.len());
        best.bound.clone()
            - Dyadic::of(
                2.0 * ROUNDING * most_weight((self.source, best.floor), &best.terms, costs, spare),
            )
    }

    fn is_proved(&self, best: &Best, costs: &[f64]) -> bool {
        let standard = match self.source.geometric() {
            Some(space) => {
                Some(Standard::of_distances(&best.terms, best.pairs.len(), || spacing(space)))
            }
            None if best.proof.is_none() => Some(Standard::of_costs(&[], &Census::default())),
            None => attempt(|| Census::of(self.source, None, self.control.watch))
                .map(|census| Standard::of_costs(&best.terms, &census.with_unpaired(costs))),
        };
        standard
            .is_some_and(|it| it.judge(Dyadic::total(&best.terms), self.sure_bound(best, costs)).0)
    }
}

fn charged(surcharges: &[i64], (u, v, cost): CostEdge) -> CostEdge {
    (u, v, (cost + surcharges[u as usize] + surcharges[v as usize]).min(PROHIBITIVE))
}

/// A problem as the solver sees it.
struct Surcharged<'a> {
    plain: &'a dyn Problem,
    units: Units,
    ceiling: i64,
    /// By vertex. They are even, as costs must be.
    surcharges: Vec<i64>,
}

impl<'a> Surcharged<'a> {
    fn new(plain: &'a dyn Problem, units: Units, costs: &[f64]) -> Self {
        let own = plain.indexes().iter().map(|&it| units.ceiling(costs[it as usize]) & !1);
        let ceiling = own.clone().max().unwrap_or(0);
        Self { plain, units, ceiling, surcharges: own.map(|it| ceiling - it).collect() }
    }

    fn without_surcharges(&self, duals: &Duals) -> Duals {
        let totals = duals.totals.iter().zip(&self.surcharges).map(|(total, it)| total - it);
        Duals { totals: totals.collect(), ..duals.clone() }
    }
}

impl Problem for Surcharged<'_> {
    fn indexes(&self) -> &[u32] {
        self.plain.indexes()
    }

    fn weight_floor(&self) -> f64 {
        self.plain.weight_floor()
    }

    fn total_floor(&self) -> f64 {
        self.plain.total_floor()
    }

    fn leeway(&self) -> f64 {
        self.plain.leeway()
    }

    fn has_shortcuts(&self) -> bool {
        false
    }

    fn obvious_pairs(&self) -> Option<Vec<Pair>> {
        self.plain.obvious_pairs()
    }

    fn listed_total(&self) -> Option<f64> {
        self.plain.listed_total()
    }

    /// The costs below which the lists are complete stay as they are, since pricing reads them.
    fn candidates(&self, units: Units, seeds: &[(u32, u32)]) -> Candidates {
        let Candidates { mut arcs, complete_below, start } = self.plain.candidates(units, seeds);
        let dual = |v: usize| {
            let nearest = || arcs.of(v as u32).map(|it| it.1).fold(complete_below[v], i64::min);
            start.as_ref().map_or_else(|| nearest() / 2, |it| it[v]) + self.surcharges[v]
        };
        let start = Some((0..complete_below.len()).map(dual).collect());
        arcs.change_costs(|arc| charged(&self.surcharges, arc).2);
        Candidates { arcs, complete_below, start }
    }

    fn price(&self, request: &PriceRequest<'_>) -> Option<Prices> {
        let duals = &self.without_surcharges(request.duals);
        let mut prices = self.plain.price(&PriceRequest { duals, ..*request })?;
        prices
            .edges
            .iter_mut()
            .chain(&mut prices.violated)
            .for_each(|it| *it = charged(&self.surcharges, *it));
        Some(prices)
    }
}
