//! The result of a solve.

use crate::approx::Level;
use crate::exact::{Certificate, Source};
use crate::graph::{NONE, Pair};

/// Disjoint pairs of items, with what is proved about them.
#[derive(Debug, Clone, PartialEq)]
pub struct Matching {
    pairs: Vec<Pair>,
    distances: Vec<f64>,
    unmatched: Vec<usize>,
    weight: f64,
    pub(crate) lower_bound: f64,
    pub(crate) guarantee: Option<f64>,
    pub(crate) is_optimal: bool,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) levels: Vec<Level>,
}

impl Matching {
    /// Sorts and measures disjoint pairs. Nothing is claimed about them yet.
    pub(crate) fn new(source: Source<'_>, mut pairs: Vec<Pair>) -> Self {
        let mut mates = vec![NONE; source.len()];
        for (a, b) in pairs.drain(..) {
            (mates[a], mates[b]) = (b as u32, a as u32);
        }
        let mut unmatched = Vec::new();
        for (a, mate) in mates.into_iter().enumerate() {
            match mate {
                NONE => unmatched.push(a),
                b if a < b as usize => pairs.push((a, b as usize)),
                _ => {}
            }
        }
        let distances = source.weights(&pairs);
        Self {
            weight: distances.iter().sum::<f64>() + 0.0, // An empty sum is −0.
            pairs,
            distances,
            unmatched,
            lower_bound: 0.0,
            guarantee: None,
            is_optimal: false,
            certificate: None,
            levels: Vec::new(),
        }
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

    /// The sum of the pairs' distances.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The greatest distance of a pair, or 0 if there are none.
    pub fn longest(&self) -> f64 {
        self.distances.iter().copied().reduce(f64::max).unwrap_or(0.0)
    }

    /// A value of the [objective](crate::Objective) that no matching with as many pairs undercuts.
    pub fn lower_bound(&self) -> f64 {
        self.lower_bound
    }

    /// The objective is proved to be at most this many times the optimum.
    ///
    /// It is `None` where no factor is proved, as for an approximation under a cost that is no
    /// metric.
    pub fn guarantee(&self) -> Option<f64> {
        self.guarantee
    }

    /// Whether it is proved that the conditions allow no more pairs, and that no matching with as
    /// many is better by more than one part in 10⁹.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// The proof of [`lower_bound`](Self::lower_bound), if
    /// [`Matcher::certify`](crate::Matcher::certify) asked for it.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }

    /// The levels that node reduction or hypergreedy went through; otherwise none.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }
}
