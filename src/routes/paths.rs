//! Pairs of vertices, by shortest path.

use super::network::{Network, Trails};
use crate::graph::Pair;
use crate::random::TieBreak;
use crate::{Matching, Result};

/// Stops that are paired along a network.
#[derive(Debug, Clone, PartialEq)]
pub struct Paths {
    pub(crate) matching: Matching,
    pub(crate) edges: Vec<Vec<usize>>,
}

impl Paths {
    /// The pairs, as indexes into the list of stops, and the lengths of their paths.
    pub fn matching(&self) -> &Matching {
        &self.matching
    }

    /// For each pair, the numbers of the edges from its first stop to its second.
    pub fn edges(&self) -> &[Vec<usize>] {
        &self.edges
    }
}

impl Network {
    /// Pairs the stops at these vertices, at the least total length of shortest paths. Several may share
    /// a vertex. Each connected piece with an odd number of them leaves the best one unpaired.
    ///
    /// The [module](crate::routes) gives the guarantee, cost and source.
    ///
    /// ```
    /// use metric_matching::{graph::Edge, routes::Network};
    ///
    /// let road = Network::new(5, [0, 1, 2, 3].map(|at| Edge::new(at, at + 1, 1.0)))?;
    /// let paths = road.pair(&[4, 0, 2, 1])?;
    /// assert_eq!(paths.matching().pairs(), [(0, 2), (1, 3)]);
    /// assert_eq!(paths.edges(), [vec![3, 2], vec![0]]);
    /// # Ok::<(), metric_matching::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidParameter`](crate::Error::InvalidParameter) for a missing vertex.
    pub fn pair(&self, stops: &[usize]) -> Result<Paths> {
        self.pair_by(stops, TieBreak::USUAL)
    }

    pub(crate) fn pair_by(&self, stops: &[usize], ties: TieBreak) -> Result<Paths> {
        let join = self.join_or_spare(&self.parities(stops)?, ties)?;
        let (mut waiting, mut found): (_, Vec<(Pair, Vec<usize>)>) =
            (vec![None; self.len], Vec::new());
        for stop in ties.salted(1).order(stops.len()).into_iter().map(|it| it as usize) {
            match waiting[stops[stop]].take() {
                Some(other) => found.push(((stop.min(other), stop.max(other)), Vec::new())),
                None => waiting[stops[stop]] = Some(stop),
            }
        }
        let ends: Vec<usize> =
            join.iter().flat_map(|&it| <[usize; 2]>::from(self.edges[it].ends())).collect();
        let (mut is_end, mut trails) = (self.parities(&ends)?, Trails::new(self, join));
        // How many steps of the path in hand lead to each of its vertices.
        let mut depths = vec![None; self.len];
        for (stop, &start) in stops.iter().enumerate() {
            if waiting[start] != Some(stop) || !std::mem::take(&mut is_end[start]) {
                continue;
            }
            let (mut path, mut at): (Vec<(usize, usize)>, _) = (Vec::new(), start);
            while !std::mem::take(&mut is_end[at]) {
                depths[at] = Some(path.len());
                let (edge, next) = trails.take(at).expect("a trail can end only at an odd vertex");
                path.push((at, edge));
                // Edges of length 0 may close a circle, which is left out.
                if let Some(depth) = depths[next] {
                    path.drain(depth..).for_each(|(vertex, _)| depths[vertex] = None);
                }
                at = next;
            }
            path.iter().for_each(|it| depths[it.0] = None);
            let other = waiting[at].expect("the join is odd only at stops");
            found.push(((stop, other), path.into_iter().map(|it| it.1).collect()));
        }
        found.sort_unstable();
        let (pairs, edges): (Vec<Pair>, Vec<Vec<usize>>) = found.into_iter().unzip();
        let lengths = edges.iter().map(|path| self.length_of(path.iter().copied())).collect();
        Ok(Paths { matching: Matching::optimal(stops.len(), pairs, lengths), edges })
    }
}
