//! The first question: how many pairs the conditions allow.

use super::certificate::DualSolution;
use super::problem::Problem;
use super::rounds::{Goal, Hints, Outcome, Rounds};
use super::task::{Task, in_source};
use super::units::Units;
use crate::graph::Pair;
use crate::problem::Control;

#[derive(Clone)]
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

    /// The pairs count for more than their weight, so this goes on after a stop until the run is overdue.
    pub(super) fn search_most(&self, problem: &dyn Problem, wanted: usize) -> Most {
        let spare = problem.indexes().len() - 2 * wanted;
        let control = Control { should_stop: self.control.is_overdue, ..*self.control };
        let cut_short = |partial: &[(u32, u32)]| {
            let pairs = self.source.keep_lightest(self.complete_greedily(problem, partial), wanted);
            Most {
                is_proved: pairs.len() >= wanted.min(self.most_by_groups(problem)),
                ..Most::known(pairs)
            }
        };
        let Some(mut rounds) =
            Rounds::new(problem, &control, Goal::MostPairs, spare, Hints::default())
        else {
            return cut_short(&[]);
        };
        let mut outcome = Outcome::Paused;
        while outcome == Outcome::Paused {
            outcome = rounds.advance();
        }
        if outcome != Outcome::Finished {
            return cut_short(&rounds.pairs());
        }
        let pairs = self.source.keep_lightest(in_source(problem, &rounds.pairs()), wanted);
        let is_short = pairs.len() < wanted;
        let mut surplus = if is_short { rounds.surplus() } else { Vec::new() };
        surplus.iter_mut().for_each(|v| *v = problem.indexes()[*v as usize]);
        let duals = rounds.bound.duals.filter(|_| is_short);
        let proof = duals.map(|duals| DualSolution::new(problem.indexes(), &duals, Units::FREE));
        Most { is_proved: true, pairs, proof, surplus }
    }

    /// The most pairs that the sizes of the groups allow.
    fn most_by_groups(&self, problem: &dyn Problem) -> usize {
        let group = |&index: &u32| self.conditions.groups().map_or(0, |it| it[index as usize]);
        let mut labels: Vec<u32> = problem.indexes().iter().map(group).collect();
        labels.sort_unstable();
        labels.chunk_by(u32::eq).map(|it| it.len() / 2).sum()
    }
}
