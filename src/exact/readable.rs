//! The duals of a proof, as numbers that a caller can use.

use super::certificate::{Certificate, DualSolution};
use crate::graph::NONE;

/// The solution of the dual linear program that proves a result's bound.
///
/// Each item has a dual, and so has each *blossom*: an odd set of items, which some pair must leave.
/// A pair's [reduced cost](Self::reduced_cost) is its cost less the duals of its two items and of the
/// blossoms that it leaves. No allowed pair has a negative one, and those of an optimal result have
/// none, both [up to rounding](crate#what-optimal-means). If every item is paired, all the duals add up
/// to the lower bound. Two sets have no blossoms, and their items are numbered together.
///
/// So a pair's reduced cost is a lower bound on what insisting on it would add to the total.
///
/// Under [`maximize`](crate::Matcher::maximize), they are for the costs with their signs turned.
///
/// ```
/// use metric_matching::{Euclidean, Matcher};
///
/// let points = [[0.0], [1.0], [2.0], [10.0], [11.0], [12.0]];
/// let matching = Matcher::new().keep_duals(true).solve(&points, Euclidean)?;
/// let duals = matching.duals().expect("they were asked for");
/// let of_blossoms: f64 = duals.blossoms().map(|(_, dual)| dual).sum();
/// assert!((duals.items().iter().sum::<f64>() + of_blossoms - 10.0).abs() < 1e-9);
/// assert!(duals.reduced_cost(2, 3, 8.0).abs() < 1e-9);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Duals {
    items: Vec<f64>,
    /// At most one, unless the costs lie in tiers.
    layers: Vec<Layer>,
}

#[derive(Debug, Clone, PartialEq)]
struct Layer {
    /// Its blossoms are in order, each before those that it holds.
    proof: DualSolution,
    /// For each item its place, and the innermost blossom around it or `NONE`.
    places: Vec<(u32, u32)>,
    /// For each blossom the next around it, and the sum of its dual and those around it.
    nesting: Vec<(u32, i128)>,
}

impl Layer {
    /// Nothing unless the proof is well formed and has a dual for each of `len` items.
    fn new(mut proof: DualSolution, len: usize) -> Option<Self> {
        proof.blossoms.retain(|it| it.2 != 0);
        proof.blossoms.sort_by_key(|&(first, size, _)| (first, std::cmp::Reverse(size)));
        let end = |blossom: u32| {
            proof.blossoms[blossom as usize].0 as usize
                + proof.blossoms[blossom as usize].1 as usize
        };
        let (mut places, mut nesting) = (vec![(NONE, NONE); len], Vec::<(u32, i128)>::new());
        let mut around = NONE;
        for (place, &row) in (0..).zip(&proof.rows) {
            while around != NONE && end(around) <= place as usize {
                around = nesting[around as usize].0;
            }
            while let Some(&(.., dual)) =
                proof.blossoms.get(nesting.len()).filter(|it| it.0 == place)
            {
                let outer = nesting.get(around as usize).map_or(0, |it| it.1);
                nesting.push((around, outer + i128::from(dual)));
                around = nesting.len() as u32 - 1;
            }
            *places.get_mut(row as usize)? = (place, around);
        }
        let is_whole = [proof.rows.len(), proof.totals.len()] == [len; 2]
            && places.iter().all(|it| it.0 != NONE)
            && (0..proof.blossoms.len() as u32).all(|it| end(it) <= len);
        is_whole.then_some(Self { proof, places, nesting })
    }

    /// The sum of the duals of the blossoms that hold both items.
    fn shared(&self, a: usize, b: usize) -> i128 {
        let holds_b = |&it: &u32| {
            let (first, size, _) = self.proof.blossoms[it as usize];
            self.places[b].0.wrapping_sub(first) < size
        };
        let some = |it: u32| (it != NONE).then_some(it);
        let mut around =
            std::iter::successors(some(self.places[a].1), |&it| some(self.nesting[it as usize].0));
        around.find(holds_b).map_or(0, |it| self.nesting[it as usize].1)
    }

    /// An item's dual, plus those of the blossoms that hold it.
    fn total(&self, item: usize) -> i128 {
        self.proof.totals[self.places[item].0 as usize].into()
    }
}

impl Certificate {
    pub(crate) fn duals(&self, len: usize, optimal: Option<&[f64]>) -> Option<Duals> {
        Duals::new(len, (&self.layers, self.least_total.clone()), optimal)
            .filter(|_| !self.sets_pairs_aside())
    }
}

impl Duals {
    /// From the layers of a proof, or else its one solution.
    ///
    /// Pairs with these `optimal` distances need neither if each has the least cost that there is. That
    /// cost is at most 0, and each item's dual is then half of it.
    pub(crate) fn new(
        len: usize,
        (layers, only): (&[DualSolution], Option<DualSolution>),
        optimal: Option<&[f64]>,
    ) -> Option<Self> {
        let proofs = layers.iter().cloned().chain(only.filter(|_| layers.is_empty()));
        let layers: Vec<Layer> = proofs.map(|it| Layer::new(it, len)).collect::<Option<_>>()?;
        if layers.is_empty() {
            let least = optimal?.iter().map(|it| 0.0 - it.abs()).reduce(f64::min)?;
            return Some(Self { items: vec![least / 2.0; len], layers });
        }
        let own = |item: usize| {
            layers.iter().map(|it| it.proof.weight(it.total(item) - it.shared(item, item))).sum()
        };
        Some(Self { items: (0..len).map(own).collect(), layers })
    }

    /// Each item's own dual, by index. It may be negative.
    pub fn items(&self) -> &[f64] {
        &self.items
    }

    /// The items of each blossom, in no order, and its dual, which is positive.
    ///
    /// Any two are disjoint or nested, unless the costs lie in [tiers](crate#what-optimal-means). Each tier
    /// then has its own, and a finer one may take back some of a coarser one's dual.
    pub fn blossoms(&self) -> impl Iterator<Item = (impl ExactSizeIterator<Item = usize>, f64)> {
        self.layers.iter().flat_map(|Layer { proof, .. }| {
            proof.blossoms.iter().map(|&(first, size, dual)| {
                let rows = proof.rows[first as usize..][..size as usize].iter();
                (rows.map(|&it| it as usize), proof.weight(dual.into()))
            })
        })
    }

    /// That of the items `a` and `b`, if their pair has this `cost`.
    ///
    /// # Panics
    ///
    /// If an index is out of range.
    pub fn reduced_cost(&self, a: usize, b: usize, cost: f64) -> f64 {
        assert!(a.max(b) < self.items.len(), "({a}, {b}) is no pair of {} items", self.items.len());
        if self.layers.is_empty() {
            return cost - self.items[a] - self.items[b];
        }
        let demand = |it: &Layer| it.proof.weight(it.total(a) + it.total(b) - 2 * it.shared(a, b));
        self.layers.iter().map(demand).fold(cost, |rest, it| rest - it)
    }
}
