//! What the exact solver is asked, and what it answers.

use super::certificate::Certificate;
use super::farthest::Farthest;
use super::geometric::Geometric;
use super::listed::Listed;
use super::problem::Problem;
use crate::graph::Pair;
use crate::problem::{Conditions, Control, Source};

#[derive(Clone)]
pub(crate) struct Solution {
    pub(crate) pairs: Vec<Pair>,
    /// Those of the first solve's pairs, in any order.
    pub(crate) weights: Vec<f64>,
    /// No matching with as many pairs weighs less. Under a cost for unpaired items, no matching at
    /// all is better by more than the weight exceeds this.
    pub(crate) lower_bound: f64,
    /// Whether that bound meets the weight: within one solve up to rounding, and in the end by the
    /// [standard](super::optimality).
    pub(crate) is_lightest: bool,
    /// Whether it is proved that the conditions allow no more pairs, or need not be.
    pub(crate) has_most_pairs: bool,
    pub(crate) certificate: Option<Certificate>,
}

/// Each stage of the solver is a method of this, in the file for that stage.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub(super) source: Source<'a>,
    pub(super) conditions: &'a Conditions<'a>,
    pub(super) control: &'a Control<'a>,
}

impl<'a> Task<'a> {
    /// The problem of these items alone. It is under the watch, as the task's own source is not: that
    /// must still weigh the pairs once the run is overdue.
    pub(super) fn restrict(&self, indexes: Vec<u32>) -> Box<dyn Problem + 'a> {
        let watch = self.control.watch;
        match self.source {
            Source::Space(space) => {
                Box::new(Geometric::new(&space.watched(watch), self.conditions, indexes))
            }
            Source::Graph(graph) => Box::new(Listed::new(graph, self.conditions, indexes)),
            Source::Negated { space, max_distance } => Box::new(Farthest::new(
                &space.watched(watch),
                max_distance,
                self.conditions,
                indexes,
            )),
        }
    }

    /// The problem of all items that are not in these pairs.
    pub(super) fn without(&self, pairs: &[Pair]) -> Box<dyn Problem + 'a> {
        self.restrict(unpaired(self.source.len(), pairs))
    }
}

/// Pairs of vertices, as pairs of the source's indexes.
pub(super) fn in_source(problem: &dyn Problem, pairs: &[(u32, u32)]) -> Vec<Pair> {
    let index = |v: u32| problem.indexes()[v as usize] as usize;
    pairs.iter().map(|&(u, v)| (index(u), index(v))).collect()
}

/// The indexes below `len` that are in no pair.
pub(super) fn unpaired<'a>(len: usize, pairs: impl IntoIterator<Item = &'a Pair>) -> Vec<u32> {
    let mut is_paired = vec![false; len];
    pairs.into_iter().for_each(|&(a, b)| (is_paired[a], is_paired[b]) = (true, true));
    (0..len as u32).filter(|&index| !is_paired[index as usize]).collect()
}
