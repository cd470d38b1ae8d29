//! The result of an assignment.

use super::Certificate;
use crate::exact::{DualSolution, Duals, total};
use crate::graph::Pair;

/// Pairs between two sets, with what is proved about them.
#[derive(Debug, Clone, PartialEq)]
pub struct Assignment {
    /// The number of items in both sets.
    pub(crate) len: usize,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) distances: Vec<f64>,
    pub(crate) unmatched: [Vec<usize>; 2],
    pub(crate) bounds: [f64; 2],
    pub(crate) guarantee: Option<f64>,
    pub(crate) is_optimal: bool,
    /// False if the run was stopped while more pairs might still have been found.
    pub(crate) has_most_pairs: bool,
    /// Whether the design makes sets of one item against the rest.
    pub(crate) has_subclasses: bool,
    pub(crate) certificate: Option<Certificate>,
}

impl Assignment {
    /// From pairs that are counted within each set, and their distances. Nothing is claimed yet.
    pub(crate) fn new(lens: [usize; 2], mut measured: Vec<(Pair, f64)>) -> Self {
        measured.sort_unstable_by_key(|it| it.0);
        let (pairs, distances): (Vec<Pair>, _) = measured.into_iter().unzip();
        let mut is_paired = lens.map(|len| vec![false; len]);
        pairs.iter().for_each(|&(a, b)| (is_paired[0][a], is_paired[1][b]) = (true, true));
        let unmatched = is_paired.map(|it| (0..it.len()).filter(|&index| !it[index]).collect());
        Self {
            len: lens[0] + lens[1],
            pairs,
            distances,
            unmatched,
            bounds: [0.0; 2],
            guarantee: None,
            is_optimal: false,
            has_most_pairs: true,
            has_subclasses: true,
            certificate: None,
        }
    }

    /// The pairs, in order: an index into the first set, and one into the second.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The distance of each pair, in the order of [`pairs`](Self::pairs).
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// The indexes of the first set that are in no pair, in order.
    pub fn unmatched(&self) -> &[usize] {
        &self.unmatched[0]
    }

    /// The same for the second set.
    pub fn unmatched_other(&self) -> &[usize] {
        &self.unmatched[1]
    }

    /// The sum of the pairs' distances, without any costs of unpaired items.
    pub fn weight(&self) -> f64 {
        total(&self.distances)
    }

    /// The greatest distance of a pair, or 0 if there are none.
    pub fn longest(&self) -> f64 {
        self.distances.iter().copied().reduce(f64::max).unwrap_or(0.0)
    }

    /// As [`Matching::lower_bound`](crate::Matching::lower_bound).
    pub fn lower_bound(&self) -> f64 {
        self.bounds[0]
    }

    /// As [`Matching::upper_bound`](crate::Matching::upper_bound).
    pub fn upper_bound(&self) -> f64 {
        self.bounds[1]
    }

    /// As [`Matching::guarantee`](crate::Matching::guarantee).
    pub fn guarantee(&self) -> Option<f64> {
        self.guarantee
    }

    /// As [`Matching::is_optimal`](crate::Matching::is_optimal).
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The proof of the bound, if [`Matcher::certify`](crate::Matcher::certify) asked for it.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// As [`Matching::duals`](crate::Matching::duals). The first set's items come first. A minimum
    /// ratio and a full matching have none, since theirs hold only for some of the pairs.
    pub fn duals(&self) -> Option<Duals> {
        let Certificate { duals, layers, stages, .. } = self.certificate.as_ref()?;
        stages.is_empty().then_some(())?;
        let rows = (0..self.len as u32).collect();
        let only =
            duals.clone().map(|it| DualSolution::without_blossoms(it.exponent, rows, it.values));
        Duals::new(self.len, (layers, only), self.is_optimal.then_some(&self.distances))
    }
}
