//! A forest that grows edge by edge, and the ways to make its trees even.

use petgraph::unionfind::UnionFind;

use super::bounds::loneliest;
use crate::graph::{Bump, Components, Edge, NONE};
use crate::oracle::NeighborLists;

pub(super) struct Forest {
    sets: UnionFind<u32>,
    pub(super) edges: Vec<Edge>,
}

impl Forest {
    pub(super) fn new(len: usize) -> Self {
        Self { sets: UnionFind::new(len), edges: Vec::with_capacity(len) }
    }

    /// The nearest-neighbour graph, which weighs at most twice the optimum.
    ///
    /// Of an odd count the optimum pays for every item's edge but one, so the longest is left out.
    pub(super) fn of_nearest(lists: &NeighborLists) -> Self {
        Self::of_nearest_but(lists, (lists.len() % 2 == 1).then(|| loneliest(lists)))
    }

    pub(super) fn of_nearest_but(lists: &NeighborLists, exempt: Option<usize>) -> Self {
        let mut forest = Self::new(lists.len());
        let nearest = |from| lists.of(from).next().map(|to| Edge::new(from, to.index, to.distance));
        forest.extend((0..lists.len()).filter(|&it| Some(it) != exempt).filter_map(nearest));
        forest
    }

    /// Adds `edge` unless it repeats one or closes a cycle, as it may when oracles differ on ties.
    #[inline]
    fn add(&mut self, edge: Edge) {
        if self.sets.union(edge.low, edge.high) {
            self.edges.push(edge);
        }
    }

    pub(super) fn components(&mut self) -> Components {
        Components::of_sets(&mut self.sets)
    }

    /// Takes one leaf off each odd tree, and returns the leaves in order and the edges left.
    ///
    /// The papers allow any leaf. The one on the longest edge leaves the shortest tree.
    pub(super) fn shed_leaves(
        self,
        components: &Components,
        arena: &Bump,
    ) -> (Vec<u32>, Vec<Edge>) {
        let (len, mut edges) = (self.sets.len(), self.edges);
        let degrees = arena.alloc_slice_fill_copy(len, 0u8);
        for end in edges.iter().flat_map(|edge| [edge.low, edge.high]) {
            degrees[end as usize] = degrees[end as usize].saturating_add(1);
        }
        let longest = arena.alloc_slice_fill_copy(components.count(), (f64::NEG_INFINITY, NONE));
        for edge in &edges {
            let leaf = if degrees[edge.high as usize] == 1 { edge.high } else { edge.low };
            let best = &mut longest[components.of(leaf as usize)];
            if degrees[leaf as usize] == 1 && edge.length > best.0 {
                *best = (edge.length, leaf);
            }
        }
        for component in (0..components.count()).filter(|&it| components.is_odd(it)) {
            if let Some(degree) = degrees.get_mut(longest[component].1 as usize) {
                *degree = 0;
            }
        }
        edges.retain(|edge| degrees[edge.low as usize] != 0 && degrees[edge.high as usize] != 0);
        ((0..len as u32).filter(|&vertex| degrees[vertex as usize] == 0).collect(), edges)
    }
}

impl Extend<Edge> for Forest {
    fn extend<I: IntoIterator<Item = Edge>>(&mut self, edges: I) {
        for edge in edges {
            self.add(edge);
        }
    }
}
