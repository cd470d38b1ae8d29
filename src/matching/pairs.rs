//! Pairs, with what is proved about them.

use super::Level;
use crate::exact::{Certificate, Duals, total};
use crate::graph::{NONE, Pair};
use crate::problem::Source;
use crate::random::SplitMix64;

/// Disjoint pairs of items, with what is proved about them.
///
/// With the `serde` feature it can be stored; every later release reads what an earlier one wrote.
#[derive(Debug, Clone, PartialEq)]
pub struct Matching {
    pub(super) pairs: Vec<Pair>,
    pub(super) distances: Vec<f64>,
    pub(super) unmatched: Vec<usize>,
    /// By index, or `NONE`.
    pub(super) mates: Vec<u32>,
    pub(super) weight: f64,
    pub(crate) lower_bound: f64,
    pub(crate) upper_bound: f64,
    pub(crate) guarantee: Option<f64>,
    pub(crate) is_optimal: bool,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) levels: Vec<Level>,
}

impl Matching {
    /// Sorts and measures disjoint pairs. Nothing is claimed about them yet.
    pub(crate) fn new(source: Source<'_>, pairs: Vec<Pair>) -> Self {
        Self::measured(source.len(), pairs, |pairs| source.weights(pairs))
    }

    /// Pairs that are known to be the best, in order, with their distances.
    pub(crate) fn optimal(len: usize, pairs: Vec<Pair>, distances: Vec<f64>) -> Self {
        let matching = Self::measured(len, pairs, |_| distances);
        Self { lower_bound: matching.weight, guarantee: Some(1.0), is_optimal: true, ..matching }
    }

    pub(super) fn measured(
        len: usize,
        mut pairs: Vec<Pair>,
        measure: impl FnOnce(&[Pair]) -> Vec<f64>,
    ) -> Self {
        let mut mates = vec![NONE; len];
        for (a, b) in pairs.drain(..) {
            (mates[a], mates[b]) = (b as u32, a as u32);
        }
        let mut unmatched = Vec::new();
        for (a, &mate) in mates.iter().enumerate() {
            match mate {
                NONE => unmatched.push(a),
                b if a < b as usize => pairs.push((a, b as usize)),
                _ => {}
            }
        }
        let distances = measure(&pairs);
        let weight = total(&distances);
        Self {
            pairs,
            distances,
            unmatched,
            mates,
            weight,
            lower_bound: 0.0,
            upper_bound: weight,
            guarantee: None,
            is_optimal: false,
            certificate: None,
            levels: Vec::new(),
        }
    }

    /// Turns the sign of every weight and bound.
    pub(crate) fn negate(&mut self) {
        std::mem::swap(&mut self.lower_bound, &mut self.upper_bound);
        let figures = [&mut self.weight, &mut self.lower_bound, &mut self.upper_bound];
        self.distances.iter_mut().chain(figures).for_each(|it| *it = 0.0 - *it);
    }

    /// The same among `len` items, of which these, in order, were solved for.
    #[cfg(feature = "io")]
    pub(crate) fn spread(self, indexes: &[u32], len: usize) -> Self {
        let pairs = self.pairs.iter().map(|&(a, b)| (indexes[a] as usize, indexes[b] as usize));
        let Self { pairs, unmatched, mates, .. } =
            Self::measured(len, pairs.collect(), |_| Vec::new());
        Self { pairs, unmatched, mates, ..self }
    }

    /// The pairs, as indexes into the input. Each has its lower index first, and they are sorted.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The distance of each pair, in the order of [`pairs`](Self::pairs).
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// The indexes that are in no pair, in order.
    pub fn unmatched(&self) -> &[usize] {
        &self.unmatched
    }

    /// The partner of the item at `index`, if there is such an item and it has one.
    pub fn mate(&self, index: usize) -> Option<usize> {
        self.mates.get(index).filter(|&&mate| mate != NONE).map(|&mate| mate as usize)
    }

    /// Whether every item is in a pair.
    pub fn is_perfect(&self) -> bool {
        self.unmatched.is_empty()
    }

    /// The [`pairs`](Self::pairs), each turned round or not by the toss of a coin. For a paired
    /// trial, the first of each goes to one arm and the second to the other.
    ///
    /// The same seed gives the same tosses in every release. Anyone who knows it can foresee them.
    pub fn arms(&self, seed: u64) -> Vec<Pair> {
        let mut coin = SplitMix64(seed);
        self.pairs.iter().map(|&(a, b)| if coin.below(2) == 0 { (a, b) } else { (b, a) }).collect()
    }

    /// The sum of the pairs' distances, without any costs of unpaired items.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The greatest distance of a pair, or 0 if there are none.
    pub fn longest(&self) -> f64 {
        self.distances.iter().copied().reduce(f64::max).unwrap_or(0.0)
    }

    /// The optimum of the [objective](crate::Objective) with as many pairs is no lower than this.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// That optimum is no higher than this. It is the bound that is proved under
    /// [`Matcher::maximize`](crate::Matcher::maximize), and else the objective of these pairs.
    pub fn upper_bound(&self) -> f64 {
        self.upper_bound
    }

    /// The objective, with any costs of unpaired items, is proved to be within this factor of the optimum.
    ///
    /// It is `None` where no factor is proved, as for an approximation under a cost that is no
    /// metric.
    pub fn guarantee(&self) -> Option<f64> {
        self.guarantee
    }

    /// Whether it is proved [optimal](crate#what-optimal-means).
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The proof of [`lower_bound`](Self::lower_bound), if
    /// [`Matcher::certify`](crate::Matcher::certify) asked for it.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The duals that prove the bound on the total, if [`Matcher::keep_duals`](crate::Matcher::keep_duals)
    /// asked for them. They are read from the certificate at each call. A result with no pairs, or
    /// one that was stopped before its first bound, may have none.
    pub fn duals(&self) -> Option<Duals> {
        self.certificate
            .as_ref()?
            .duals(self.mates.len(), self.is_optimal.then_some(&self.distances))
    }

    /// The levels that node reduction or hypergreedy went through; otherwise none.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }
}
