//! Distances that are drawn at random.

use super::{Embedding, Euclidean, Metric};
use crate::random::SplitMix64;

/// Pairs at random, under any side conditions. The items are numbers, such as `0..n`.
///
/// The seed puts each number at a random place in the unit square, and they are paired by distance
/// there. So no item is favoured, and without conditions every pairing is equally likely. The same
/// seed gives the same distances in every release.
///
/// ```
/// use metric_matching::{Matcher, space::Random};
///
/// let teams = ["red", "red", "blue", "blue"];
/// let matching = Matcher::new().apart(teams).solve(&[0, 1, 2, 3], Random::new(7))?;
/// assert!(matching.pairs().iter().all(|&(a, b)| teams[a] != teams[b]));
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Random {
    key: u64,
}

impl Random {
    /// The distances for this seed.
    pub fn new(seed: u64) -> Self {
        Self { key: SplitMix64(seed).next() }
    }

    pub(crate) fn place(self, item: usize) -> [f64; 2] {
        let mut random = SplitMix64(SplitMix64(self.key ^ item as u64).next());
        [random.unit(), random.unit()]
    }
}

impl Metric<usize> for Random {
    fn distance(&self, a: &usize, b: &usize) -> f64 {
        Euclidean.distance(&self.place(*a), &self.place(*b))
    }

    fn embed(&self, items: &[usize]) -> Option<Embedding> {
        Some(Embedding::new(items.iter().flat_map(|&it| self.place(it)).collect(), 2, Euclidean))
    }
}
