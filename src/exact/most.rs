//! The first question: how many pairs the conditions allow.

use super::certificate::DualSolution;
use super::problem::Problem;
use super::rounds::{Goal, Hints, Outcome, Rounds};
use super::task::{Task, in_source};
use super::units::Units;
use crate::graph::Pair;

pub(crate) struct Most {
    pub(crate) pairs: Vec<Pair>,
    /// False if the search was stopped.
    pub(crate) is_proved: bool,
    /// Shows that one more pair is impossible, if counting does not and a proof is asked for.
    pub(crate) proof: Option<DualSolution>,
    /// See [`Rounds::surplus`].
    pub(super) surplus: Vec<u32>,
}

impl Most {
    pub(super) fn known(pairs: Vec<Pair>) -> Self {
        Self { pairs, is_proved: true, proof: None, surplus: Vec::new() }
    }
}

impl Task<'_> {
    pub(super) fn most_pairs(&self, problem: &dyn Problem, wanted: usize) -> Most {
        match problem.obvious_pairs() {
            Some(pairs) => self.obvious(pairs, wanted),
            None => self.search_most(problem, wanted),
        }
    }

    pub(super) fn obvious(&self, pairs: Vec<Pair>, wanted: usize) -> Most {
        Most::known(self.source.keep_lightest(pairs, wanted))
    }

    pub(super) fn search_most(&self, problem: &dyn Problem, wanted: usize) -> Most {
        let spare = problem.indexes().len() - 2 * wanted;
        let mut rounds =
            Rounds::new(problem, self.control, Goal::MostPairs, spare, Hints::default());
        let mut outcome = Outcome::Paused;
        while outcome == Outcome::Paused {
            outcome = rounds.advance();
        }
        let pairs = self.source.keep_lightest(in_source(problem, &rounds.pairs()), wanted);
        let is_finished = outcome == Outcome::Finished;
        let is_short = is_finished && pairs.len() < wanted;
        let mut surplus = if is_short { rounds.surplus() } else { Vec::new() };
        surplus.iter_mut().for_each(|v| *v = problem.indexes()[*v as usize]);
        let duals = rounds.bound.duals.filter(|_| is_short);
        let proof = duals.map(|duals| DualSolution::new(problem.indexes(), &duals, Units::FREE));
        Most { is_proved: is_finished || pairs.len() == wanted, pairs, proof, surplus }
    }
}
