//! Lower bounds on the optimum. They hold for any symmetric costs that are never negative.

use ordered_float::OrderedFloat;
use petgraph::unionfind::UnionFind;

use super::toolkit::{neighbor_lists, spanning_tree};
use crate::graph::Edge;
use crate::oracle::NeighborLists;
use crate::{NearestNeighborOracle, Result, Space, SpanningForestOracle};

/// Half the sum of each item's distance to its nearest neighbour: a lower bound on the optimum.
///
/// Of an odd count, the loneliest item is left out. This is Lemma 3 of Hougardy and Tammemaa.
///
/// ```
/// use metric_matching::{Euclidean, Space, approx, oracle::Auto};
///
/// let space = Space::new(&[[0.0], [1.0], [3.0], [7.0]], Euclidean)?;
/// assert_eq!(approx::nearest_neighbor_bound(&space, Auto)?, 4.0);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// Those of the oracle.
pub fn nearest_neighbor_bound(
    space: &Space<'_>,
    oracle: impl NearestNeighborOracle,
) -> Result<f64> {
    Ok(half_nearest(&neighbor_lists(&oracle, space, 1)?))
}

pub(super) fn half_nearest(lists: &NeighborLists) -> f64 {
    let spare = (lists.len() % 2 == 1).then(|| loneliest(lists));
    let kept = (0..lists.len()).filter(|&index| Some(index) != spare);
    kept.fold(0.0, |sum, index| sum + to_nearest(lists, index)) / 2.0
}

pub(super) fn loneliest(lists: &NeighborLists) -> usize {
    (0..lists.len()).max_by_key(|&index| OrderedFloat(to_nearest(lists, index))).unwrap_or(0)
}

fn to_nearest(lists: &NeighborLists, index: usize) -> f64 {
    lists.of(index).next().map_or(0.0, |it| it.distance)
}

/// The width of the moats around odd clusters: a lower bound on the optimum, and never below
/// [`nearest_neighbor_bound`].
///
/// Discs grow around all items at one rate and merge as they touch, in the order of Kruskal's
/// algorithm. Some pair must leave each odd cluster, so it crosses the moat that grew while that
/// cluster stood alone. Of an odd count, the item whose absence gives the least bound is left out.
///
/// ```
/// use metric_matching::{Euclidean, Space, approx, oracle::Boruvka};
///
/// let two_triples = [[0.0], [1.0], [2.0], [10.0], [11.0], [12.0]];
/// assert_eq!(approx::moat_bound(&Space::new(&two_triples, Euclidean)?, Boruvka)?, 10.0);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// Those of the oracle.
pub fn moat_bound(space: &Space<'_>, oracle: impl SpanningForestOracle) -> Result<f64> {
    Ok(Moats::grow(space.len(), &spanning_tree(&oracle, space)?).bound)
}

pub(super) struct Moats {
    pub(super) bound: f64,
    /// The item to leave out of an odd count.
    pub(super) spare: u32,
}

/// Both sums are carried, since a difference would lose everything to one far outlier.
#[derive(Clone, Copy)]
struct Cluster {
    radius: f64,
    /// The moats so far around the odd clusters within.
    whole: f64,
    /// The same with `spare` taken away, which is the least that any item gives.
    spared: f64,
    spare: u32,
    is_odd: bool,
}

impl Cluster {
    fn grown_to(mut self, radius: f64) -> Self {
        *(if self.is_odd { &mut self.whole } else { &mut self.spared }) += radius - self.radius;
        Self { radius, ..self }
    }

    fn merged(self, other: Self) -> Self {
        let (here, there) = (self.spared + other.whole, other.spared + self.whole);
        let (spared, spare) = if here <= there { (here, self.spare) } else { (there, other.spare) };
        let (whole, is_odd) = (self.whole + other.whole, self.is_odd != other.is_odd);
        Self { radius: self.radius, whole, spared, spare, is_odd }
    }
}

impl Moats {
    /// `tree` is a minimum spanning tree of `0..len`, shortest edge first.
    pub(super) fn grow(len: usize, tree: &[Edge]) -> Self {
        let alone = |spare| Cluster { radius: 0.0, whole: 0.0, spared: 0.0, spare, is_odd: true };
        let mut clusters: Vec<Cluster> = (0..len as u32).map(alone).collect();
        let (mut sets, mut all) = (UnionFind::new(len), alone(0));
        for edge in tree {
            let roots = [edge.low, edge.high].map(|end| sets.find_mut(end));
            let [a, b] = roots.map(|root| clusters[root as usize].grown_to(edge.length / 2.0));
            all = a.merged(b);
            sets.union(roots[0], roots[1]);
            clusters[sets.find_mut(roots[0]) as usize] = all;
        }
        Self { bound: if all.is_odd { all.spared } else { all.whole }, spare: all.spare }
    }
}

/// `bound − excess`, with room for the rounding in both, which a subtraction would magnify.
pub(super) fn difference(bound: f64, excess: f64) -> f64 {
    bound - excess * (1.0 + 1e-9)
}
