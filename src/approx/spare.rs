//! The item to leave out of an odd count, and what can be proved once it is chosen.

use super::approximation::{Approximation, weight};
use super::bounds::{Moats, difference, half_nearest, loneliest};
use super::toolkit::{Tools, neighbor_lists};
use crate::oracle::index::arranged;
use crate::{Result, Space};

/// The share of the optimum that a quick choice may cost.
const TOLERANCE: f64 = 0.02;

pub(super) struct Spare {
    index: usize,
    /// On the optimum with any one item left out.
    lower_bound: f64,
    /// The most that this choice adds to that optimum.
    regret: f64,
}

impl Spare {
    /// The loneliest item where the choice hardly matters, else the one that the moats suggest.
    pub(super) fn choose(space: &Space<'_>, tools: &Tools<'_>) -> Result<Self> {
        let lists = neighbor_lists(tools.neighbors, space, 1)?;
        let quick = Self::new(space, loneliest(&lists), half_nearest(&lists));
        if quick.regret <= TOLERANCE * quick.lower_bound {
            return Ok(quick);
        }
        let moats = Moats::grow(space.len(), &tools.spanning_tree(space)?);
        Ok(Self::new(space, moats.spare as usize, moats.bound))
    }

    /// The best item to leave out can take this one's place in its pair, at the cost of the
    /// distance between the two.
    fn new(space: &Space<'_>, index: usize, lower_bound: f64) -> Self {
        let farthest = || (0..space.len()).map(|it| space.distance(index, it)).fold(0.0, f64::max);
        Self {
            index,
            lower_bound,
            regret: if space.is_metric() { farthest() } else { f64::INFINITY },
        }
    }

    /// The other items, and each one's index in `space`.
    pub(super) fn others<'a>(&self, space: &Space<'a>) -> (Space<'a>, Vec<u32>) {
        let (rest, mut names) =
            arranged(&space.subset((0..space.len()).filter(|&it| it != self.index)));
        names.iter_mut().for_each(|name| *name += u32::from(*name as usize >= self.index));
        (rest, names)
    }

    /// Turns claims about the other items into claims about all of them.
    pub(super) fn restate(&self, found: Approximation, space: &Space<'_>) -> Approximation {
        let weight = weight(space, &found.pairs);
        let lower_bound =
            self.lower_bound.max(difference(found.lower_bound, self.regret)).min(weight);
        let ratio = if weight == 0.0 { 1.0 } else { weight / lower_bound };
        let guarantee = (space.is_metric() && ratio.is_finite()).then_some(ratio);
        Approximation { lower_bound, guarantee, ..found }
    }
}
