//! The pattern graph H: which clusters can touch.

use petgraph::unionfind::UnionFind;

use super::clusters::Clusters;
use crate::intersection::scene::Scene;
use crate::intersection::tuning;

/// Two clusters, the larger first.
pub(super) type PatternEdge = [usize; 2];

/// The part of H around the clusters that are large enough to lose members.
pub(super) struct Pattern {
    /// Nearest first, until they are thinned.
    edges: Vec<PatternEdge>,
    is_reducible: Vec<bool>,
    /// The paper's λ for each cluster: a bound on the matching's edges that leave it. That is
    /// its degree if it is reducible, and else its size.
    degrees: Vec<usize>,
}

impl Pattern {
    pub(super) fn new(scene: &Scene<'_>, clusters: &Clusters) -> Self {
        let outlines = clusters.outlines(scene);
        let cluster_at = |position: usize| outlines.order()[position] as usize;
        let size = |cluster| clusters.members(cluster).len();
        let mut degrees: Vec<usize> = (0..clusters.len()).map(size).collect();
        let (mut is_reducible, mut arcs) = (vec![false; clusters.len()], Vec::new());
        for position in
            (0..clusters.len()).filter(|&at| size(cluster_at(at)) >= tuning::LEAST_REDUCED_CLUSTER)
        {
            // Giving up at the cluster's size keeps H smaller than the input.
            let p = cluster_at(position);
            let neighbors = outlines.neighbors(position, size(p));
            if neighbors.len() < size(p) {
                (is_reducible[p], degrees[p]) = (true, neighbors.len());
                arcs.extend(neighbors.into_iter().map(|other| {
                    let q = cluster_at(other as usize);
                    let edge = if (size(p), p) > (size(q), q) { [p, q] } else { [q, p] };
                    (outlines.separation(position, other as usize).to_bits(), edge)
                }));
            }
        }
        arcs.sort_unstable();
        arcs.dedup();
        Self { edges: arcs.into_iter().map(|(_, edge)| edge).collect(), is_reducible, degrees }
    }

    /// Drops the edges that a path of *rich* edges can replace. This step is not in the paper.
    ///
    /// An edge is rich if its clusters can be joined whatever else leaves them. A pair between
    /// the ends of a rich path can be traded for toggling the use of each edge on the path: every
    /// cluster keeps its parity, and so its number of free members. A spanning forest of the rich
    /// edges therefore serves for all edges within its trees, which makes λ far smaller.
    pub(super) fn thin(&mut self, mut is_rich: impl FnMut(PatternEdge, [usize; 2]) -> bool) {
        let mut trees = UnionFind::new(self.degrees.len());
        let joins_forest = |&[p, q]: &PatternEdge| {
            self.is_reducible[p]
                && self.is_reducible[q]
                && trees.find_mut(p) != trees.find_mut(q)
                && is_rich([p, q], [self.degrees[p], self.degrees[q]])
                && trees.union(p, q)
        };
        let in_forest: Vec<bool> = self.edges.iter().map(joins_forest).collect();
        for ([p, q], is_in_forest) in std::mem::take(&mut self.edges).into_iter().zip(in_forest) {
            if is_in_forest || !trees.equiv(p, q) {
                self.edges.push([p, q]);
            } else {
                self.degrees[p] = self.degrees[p].saturating_sub(1).max(1);
                self.degrees[q] = self.degrees[q].saturating_sub(1).max(1);
            }
        }
        // Searches into the same large cluster then follow each other.
        self.edges.sort_unstable();
    }

    /// The clusters whose edges are not all listed, and which must be kept whole.
    pub(super) fn unreduced(&self) -> impl Iterator<Item = usize> {
        (0..self.degrees.len()).filter(|&cluster| !self.is_reducible[cluster])
    }

    /// Each edge, and λ at its two ends.
    pub(super) fn edges(&self) -> impl Iterator<Item = (PatternEdge, [usize; 2])> {
        self.edges.iter().map(|&edge| (edge, edge.map(|cluster| self.degrees[cluster])))
    }
}
