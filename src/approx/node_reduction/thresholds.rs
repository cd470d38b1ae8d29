//! The thresholds x₁ < x₂ < … of equation (2).

use std::sync::LazyLock;

use crate::{Error, Result};

/// The paper's r.
pub(super) const DEFAULT_ROUNDS: usize = 1000;
/// Each step of the bisection sums r terms, so this bounds its time.
const MAX_ROUNDS: usize = 100_000;
/// The bisection ends within a few units in the last place of x₁.
const PRECISION: f64 = 1e-14;

/// Equation (2) makes log(2i + 1) / log xᵢ the same for all i, so x₁ gives the rest.
#[derive(Debug, Clone, Copy)]
pub(super) struct Thresholds {
    rounds: usize,
    first: f64,
}

impl Thresholds {
    pub(super) const OF_2024: Self = Self { rounds: 1, first: 4.0 };

    pub(super) fn solve(rounds: usize) -> Result<Self> {
        static DEFAULT: LazyLock<Thresholds> = LazyLock::new(|| Thresholds::bisect(DEFAULT_ROUNDS));
        match rounds {
            DEFAULT_ROUNDS => Ok(*DEFAULT),
            0..=MAX_ROUNDS => Ok(Self::bisect(rounds)),
            _ => Err(Error::parameter("rounds", format!("{rounds} is more than {MAX_ROUNDS}"))),
        }
    }

    /// The share of items that r rounds can leave grows with x₁, and 1 / x_{r+1} falls.
    fn bisect(rounds: usize) -> Self {
        let (mut low, mut high) = (3.0, 6.0);
        while rounds > 0 && high - low > PRECISION {
            let trial = Self { rounds, first: f64::midpoint(low, high) };
            if trial.last_share() < trial.x(rounds + 1).recip() {
                low = trial.first;
            } else {
                high = trial.first;
            }
        }
        Self { rounds, first: low }
    }

    fn x(self, i: usize) -> f64 {
        self.first.powf(((2 * i + 1) as f64).log(3.0))
    }

    /// Lemma 9(a) for q = r.
    fn last_share(self) -> f64 {
        (1.0 - 2.0 * (1..=self.rounds).map(|i| self.x(i).recip()).sum::<f64>()) / 3.0
    }

    /// Line 4 of Algorithm 2. One odd component has no other to be joined to.
    pub(super) fn calls_for_round(self, round: usize, odd_components: usize, len: usize) -> bool {
        round <= self.rounds
            && odd_components > 1
            && odd_components as f64 > len as f64 / self.x(round)
    }

    pub(super) fn all(self) -> Vec<f64> {
        (1..=self.rounds).map(|i| self.x(i)).chain([self.last_share().recip()]).collect()
    }
}
