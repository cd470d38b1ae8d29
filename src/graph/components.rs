//! Connected components and their parity.

use petgraph::unionfind::UnionFind;

use super::{Edge, NONE};

/// The connected components of a graph, numbered in the order of their first vertices.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Components {
    pub(crate) labels: Vec<u32>,
    sizes: Vec<u32>,
}

impl Components {
    /// The components that `edges` form on `0..vertex_count`.
    ///
    /// # Panics
    ///
    /// If an edge has an end outside that range.
    pub fn new(vertex_count: usize, edges: &[Edge]) -> Self {
        let mut sets = UnionFind::new(vertex_count);
        for edge in edges {
            sets.union(edge.low, edge.high);
        }
        Self::of_sets(&mut sets)
    }

    pub(crate) fn of_sets(sets: &mut UnionFind<u32>) -> Self {
        let mut labels = vec![NONE; sets.len()];
        let mut sizes = Vec::new();
        for vertex in 0..labels.len() {
            let root = sets.find_mut(vertex as u32) as usize;
            if labels[root] == NONE {
                labels[root] = sizes.len() as u32;
                sizes.push(0);
            }
            labels[vertex] = labels[root];
            sizes[labels[vertex] as usize] += 1;
        }
        Self { labels, sizes }
    }

    /// The number of components.
    pub fn count(&self) -> usize {
        self.sizes.len()
    }

    /// The component that holds `vertex`.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    #[inline]
    pub fn of(&self, vertex: usize) -> usize {
        self.labels[vertex] as usize
    }

    /// The number of vertices in `component`.
    ///
    /// # Panics
    ///
    /// If there is no such component.
    #[inline]
    pub fn size(&self, component: usize) -> usize {
        self.sizes[component] as usize
    }

    /// Whether `component` has an odd number of vertices.
    ///
    /// # Panics
    ///
    /// If there is no such component.
    #[inline]
    pub fn is_odd(&self, component: usize) -> bool {
        self.sizes[component] % 2 == 1
    }

    /// The number of odd components.
    pub fn odd_count(&self) -> usize {
        self.sizes.iter().filter(|&size| size % 2 == 1).count()
    }
}
