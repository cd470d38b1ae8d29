//! Lower bounds on the optimum. They hold for any symmetric costs that are never negative.

use ordered_float::OrderedFloat;
use petgraph::unionfind::UnionFind;

use super::parity::ChargedSet;
use super::toolkit::{Remeasured, measured_tree, spanning_tree};
use crate::graph::Edge;
use crate::oracle::{Auto, Boruvka, NeighborLists};
use crate::{NearestNeighborOracle, Result, Space, SpanningForestOracle};

/// More than the share by which a sum of distances is rounded.
const ROUNDING: f64 = 1e-9;

/// Half the sum of each item's distance to its nearest neighbour: a lower bound on the optimum.
///
/// Of an odd count, the loneliest item is left out. This is Lemma 3 of Hougardy and Tammemaa.
///
/// It takes one search for each item's nearest neighbour, and linear time besides. The built-in search
/// stands in for an oracle that is not [exact](NearestNeighborOracle::is_exact).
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
    let lists = Remeasured(&oracle).nearest_neighbors(space, 1)?;
    Ok(half_nearest(&if oracle.is_exact() { lists } else { Auto.nearest_neighbors(space, 1)? }))
}

pub(super) fn half_nearest(lists: &NeighborLists) -> f64 {
    let spare = (lists.len() % 2 == 1).then(|| loneliest(lists));
    let kept = (0..lists.len()).filter(|&index| Some(index) != spare);
    kept.fold(0.0, |sum, index| sum + to_nearest(lists, index)) / 2.0
}

/// The item whose nearest neighbour is farthest.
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
/// It takes one minimum spanning tree and a sort of its edges. The moats are a feasible dual of
/// Edmonds' linear program for matching (1965). The built-in tree stands in for that of an oracle that
/// is not [exact](SpanningForestOracle::is_exact).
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
    let tree = measured_tree(&oracle, space)?;
    Ok(moats(space.len(), &if oracle.is_exact() { tree } else { spanning_tree(&Boruvka, space)? }))
}

/// [`moat_bound`], from a minimum spanning tree of `0..len` with its shortest edge first.
pub(super) fn moats(len: usize, tree: &[Edge]) -> f64 {
    // Each cluster, and the radius to which its discs have grown.
    let mut clusters: Vec<_> = (0..len as u32).map(|item| (ChargedSet::alone(item), 0.0)).collect();
    let (mut sets, mut all) = (UnionFind::new(len), ChargedSet::alone(0));
    for edge in tree {
        let (roots, radius) =
            ([edge.low, edge.high].map(|end| sets.find_mut(end)), edge.length / 2.0);
        let [a, b] =
            roots.map(|root| clusters[root as usize]).map(|(it, grown)| it.charged(radius - grown));
        all = a.merged(b);
        sets.union(roots[0], roots[1]);
        clusters[sets.find_mut(roots[0]) as usize] = (all, radius);
    }
    all.least()
}

/// `bound − excess`, with room for the rounding in both, which a subtraction would magnify.
pub(super) fn difference(bound: f64, excess: f64) -> f64 {
    bound - excess * (1.0 + ROUNDING)
}
