//! The weights under which matched rows estimate an effect.

use super::balance::Balance;
use crate::assignment::Assignment;
use crate::graph::Pair;
use crate::{Error, Result};

/// Whose average effect is to be estimated. The first set is the treated.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Estimand {
    /// That of the treated.
    #[default]
    Att,
    /// That of the controls.
    Atc,
    /// That of both.
    Ate,
}

/// A weight for each item of two matched sets, as MatchIt's `match_data` gives.
///
/// A *subclass* is one item with all its partners. With p the first set's share of a subclass, the two
/// sets weigh 1 and p/(1 − p) for the ATT, (1 − p)/p and 1 for the ATC, and 1/p and 1/(1 − p) for the
/// ATE. Under [reuse](crate::assignment::Sides::reuse) there are no subclasses, and a control weighs the
/// sum of 1/k over its partners, each of whom has k. The matched items of each set are then scaled to a
/// mean of 1, and the others weigh 0.
#[derive(Debug, Clone, PartialEq)]
pub struct Weights {
    pub(crate) of_sets: [Vec<f64>; 2],
    subclasses: Option<Vec<usize>>,
    estimand: Estimand,
}

impl Estimand {
    /// Refuses one that has no weights without subclasses.
    pub(crate) fn check(self, has_subclasses: bool) -> Result<()> {
        let reason = "atc and ate need subclasses, and reuse makes none except in a full matching";
        if has_subclasses || self == Self::Att {
            Ok(())
        } else {
            Err(Error::parameter("estimand", reason))
        }
    }
}

impl Weights {
    /// Those of an assignment. See [the module](super) for an example.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] for any estimand but the ATT, if there are no subclasses.
    pub fn new(found: &Assignment, estimand: Estimand) -> Result<Self> {
        let len = |set: usize| {
            let paired = found.pairs.iter().map(|&pair| <[usize; 2]>::from(pair)[set]);
            paired.chain(found.unmatched[set].last().copied()).max().map_or(0, |last| last + 1)
        };
        Self::of_pairs(&found.pairs, [len(0), len(1)], found.has_subclasses, estimand)
    }

    /// Of pairs between sets of these lengths.
    pub(crate) fn of_pairs(
        pairs: &[Pair],
        lens: [usize; 2],
        has_subclasses: bool,
        estimand: Estimand,
    ) -> Result<Self> {
        estimand.check(has_subclasses)?;
        let mut partners = lens.map(|len| vec![0_u32; len]);
        for &(a, b) in pairs {
            partners[0][a] += 1;
            partners[1][b] += 1;
        }
        let mut of_sets = lens.map(|len| vec![0.0; len]);
        for &(a, b) in pairs {
            // The sizes of the pair's subclass.
            let (treated, controls) = (f64::from(partners[1][b]), f64::from(partners[0][a]));
            (of_sets[0][a], of_sets[1][b]) = match estimand {
                Estimand::Att => (1.0, of_sets[1][b] + controls.recip()),
                Estimand::Atc => (controls / treated, 1.0),
                Estimand::Ate => (1.0 + controls / treated, 1.0 + treated / controls),
            };
        }
        for weights in &mut of_sets {
            let mean =
                weights.iter().sum::<f64>() / weights.iter().filter(|&&it| it > 0.0).count() as f64;
            // Equal weights are to come out as exactly 1.
            let most = weights.iter().copied().fold(0.0, f64::max);
            let mean = if weights.iter().all(|&it| it == 0.0 || it == most) { most } else { mean };
            weights.iter_mut().filter(|it| **it > 0.0).for_each(|it| *it /= mean);
        }
        let (mut numbers, mut count) = (lens.map(|len| vec![0; len]), 0);
        let subclass = |&(a, b): &Pair| {
            let number = if partners[1][b] > 1 { &mut numbers[1][b] } else { &mut numbers[0][a] };
            if *number == 0 {
                count += 1;
                *number = count;
            }
            *number
        };
        Ok(Self {
            of_sets,
            subclasses: has_subclasses.then(|| pairs.iter().map(subclass).collect()),
            estimand,
        })
    }

    /// Those of the first set, by the indexes that the pairs have.
    pub fn first(&self) -> &[f64] {
        &self.of_sets[0]
    }

    /// Those of the second.
    pub fn second(&self) -> &[f64] {
        &self.of_sets[1]
    }

    /// The subclass of each pair, numbered from 1, if the design has subclasses.
    pub fn subclasses(&self) -> Option<&[usize]> {
        self.subclasses.as_deref()
    }

    /// For each set, how many equally weighted items would give as precise a mean: (Σw)² / Σw².
    pub fn effective_sizes(&self) -> [f64; 2] {
        self.of_sets.each_ref().map(|weights| {
            let squares: f64 = weights.iter().map(|it| it * it).sum();
            if squares > 0.0 { weights.iter().sum::<f64>().powi(2) / squares } else { 0.0 }
        })
    }

    /// How alike the two sets are in one covariate, before matching and after. Give a value for each
    /// item. One that is not finite counts as missing.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`] if a set has the wrong number of values.
    pub fn balance(&self, first: &[f64], second: &[f64]) -> Result<[Balance; 2]> {
        let lens = [first, second].map(<[f64]>::len);
        match self.of_sets.each_ref().map(Vec::len) {
            own if own == lens => Ok(self.balance_by(|set, index| [first, second][set][index])),
            own => {
                Err(Error::parameter("values", format!("there are {lens:?} for sets of {own:?}")))
            }
        }
    }

    /// The same, given the `value` of each set and index.
    pub(crate) fn balance_by(&self, value: impl Fn(usize, usize) -> f64) -> [Balance; 2] {
        let samples = [0, 1].map(|set| {
            let all =
                self.of_sets[set].iter().enumerate().map(|(at, &weight)| (value(set, at), weight));
            all.filter(|it| it.0.is_finite()).collect()
        });
        let shares = match self.estimand {
            Estimand::Att => [1.0, 0.0],
            Estimand::Atc => [0.0, 1.0],
            Estimand::Ate => [0.5, 0.5],
        };
        Balance::before_and_after(samples, shares)
    }
}
