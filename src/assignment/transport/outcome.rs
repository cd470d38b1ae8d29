//! The result of a transport.

use crate::assignment::Certificate;
use crate::graph::Pair;

/// How much mass goes from which item to which, with what is proved about that.
#[derive(Debug, Clone, PartialEq)]
pub struct Transport {
    pub(crate) pairs: Vec<Pair>,
    pub(crate) amounts: Vec<f64>,
    pub(crate) distances: Vec<f64>,
    pub(crate) weight: f64,
    pub(crate) moved: f64,
    pub(crate) bounds: [f64; 2],
    pub(crate) guarantee: Option<f64>,
    pub(crate) is_optimal: bool,
    /// How much more the masses would let move, and whether it is proved that the conditions do not.
    pub(crate) shortfall: (f64, bool),
    pub(crate) duals: Option<[Vec<f64>; 2]>,
    pub(crate) certificate: Option<Certificate>,
}

impl Transport {
    /// The pairs that carry mass, in order: an index into the first set, and one into the second.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The mass that each pair carries.
    pub fn amounts(&self) -> &[f64] {
        &self.amounts
    }

    /// The distance or cost of each pair.
    pub fn distances(&self) -> &[f64] {
        &self.distances
    }

    /// The sum of the amounts times their distances, without any costs of mass that stays.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The sum of the amounts.
    pub fn moved(&self) -> f64 {
        self.moved
    }

    /// The Wasserstein distance, if the costs are distances to this `power`: the mean cost of the mass that
    /// moves, to the inverse power. It is NaN if nothing moves.
    pub fn wasserstein(&self, power: f64) -> f64 {
        (self.weight / self.moved).powf(power.recip())
    }

    /// As [`Matching::lower_bound`](crate::Matching::lower_bound).
    pub fn lower_bound(&self) -> f64 {
        self.bounds[0]
    }

    /// As [`Matching::upper_bound`](crate::Matching::upper_bound).
    pub fn upper_bound(&self) -> f64 {
        self.bounds[1]
    }

    #[cfg(feature = "io")]
    pub(crate) fn longest(&self) -> f64 {
        self.distances.iter().copied().reduce(f64::max).unwrap_or(0.0)
    }

    /// As [`Matching::guarantee`](crate::Matching::guarantee).
    pub fn guarantee(&self) -> Option<f64> {
        self.guarantee
    }

    /// Whether no more mass can move, and the bound is within one part in 10⁹ of the total.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    /// Kantorovich's potentials: one for each item of each set, whose sum for any allowed pair is at most
    /// its cost, or at least that if the total is greatest. If a whole set moves at the optimum, they add up to the
    /// weight when each is multiplied by its mass. A run that stops very early has none.
    pub fn duals(&self) -> Option<[&[f64]; 2]> {
        self.duals.as_ref().map(|it| it.each_ref().map(|it| &it[..]))
    }

    /// For each item of the first set, the mean place that its mass goes to, given the `places` of the
    /// second set. This is the barycentric map. An item that sends nothing gets NaN.
    ///
    /// # Panics
    ///
    /// If a pair has an index beyond `first_len` or the places.
    pub fn destinations(&self, first_len: usize, places: &[impl AsRef<[f64]>]) -> Vec<Vec<f64>> {
        let width = places.first().map_or(0, |it| it.as_ref().len());
        let (mut sums, mut masses) = (vec![vec![0.0; width]; first_len], vec![0.0; first_len]);
        for (&(a, b), amount) in self.pairs.iter().zip(&self.amounts) {
            sums[a].iter_mut().zip(places[b].as_ref()).for_each(|(sum, x)| *sum += amount * x);
            masses[a] += amount;
        }
        sums.iter_mut()
            .zip(masses)
            .for_each(|(sums, mass)| sums.iter_mut().for_each(|it| *it /= mass));
        sums
    }

    /// The proof of the bound, if [`Matcher::certify`](crate::Matcher::certify) asked for it.
    pub fn certificate(&self) -> Option<&Certificate> {
        self.certificate.as_ref()
    }
}
