//! Compressed adjacency lists in an arena.

use bumpalo::Bump;
use petgraph::visit::{EdgeRef, IntoEdgeReferences, NodeIndexable};

use super::{Edge, NONE, Pair};
use crate::abandon::{checkpoint, is_due};
use crate::space::{MAX_DISTANCE, check_item_count};
use crate::{Error, Result};

/// An undirected weighted graph on the vertices `0..vertex_count`.
///
/// It is three slices of an arena, so it is `Copy`, and a round's graphs are freed all at once.
/// Weights may be zero or negative, and edges may be parallel. It implements petgraph's visit
/// traits, so petgraph's algorithms run on it. Those that take a vertex panic if there is none such.
///
/// ```
/// use metric_matching::graph::{Bump, Edge, Graph};
///
/// let arena = Bump::new();
/// let graph = Graph::new_in(&arena, 4, &[Edge::new(0, 1, 2.5), Edge::new(2, 3, 1.0)])?;
/// assert_eq!(petgraph::algo::connected_components(graph), 2);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Graph<'a> {
    edges: &'a [Edge],
    /// Where each vertex's arcs start, and where the last one's end.
    starts: &'a [u32],
    arcs: &'a [Arc],
    /// Whether some weight is so large that sums of them may overflow.
    pub(crate) is_oversized: bool,
}

/// An edge as seen from one of its ends.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Arc {
    pub(crate) to: u32,
    /// Its place in [`Graph::edge_list`].
    pub(crate) edge: u32,
}

/// The edges of one vertex in 2 to this power come with a checkpoint.
const VISIT_BITS: u32 = 10;
/// To look one pair up misses the cache four times, which takes as long as to scan so many edges.
const EDGES_SCANNED_PER_LOOKUP: usize = 64;
/// Each edge has two arcs, and those are counted in a `u32`.
const MAX_EDGES: usize = (u32::MAX / 2) as usize;

impl<'a> Graph<'a> {
    /// Copies `edges` into `arena` and indexes them, in linear time.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidEdge`] for a loop, a missing vertex or a weight that is not finite;
    /// [`Error::TooLarge`] if the arena cannot hold the graph.
    pub fn new_in(arena: &'a Bump, vertex_count: usize, edges: &[Edge]) -> Result<Self> {
        let copy = arena.try_alloc_slice_copy(edges).map_err(|_| exceeds(arena, edges))?;
        Self::borrowing(arena, vertex_count, copy)
    }

    /// The same without the copy.
    pub(crate) fn borrowing(
        arena: &'a Bump,
        vertex_count: usize,
        edges: &'a [Edge],
    ) -> Result<Self> {
        checkpoint();
        check_item_count(vertex_count)?;
        if edges.len() > MAX_EDGES {
            return Err(too_large(edges, MAX_EDGES));
        }
        edges.iter().enumerate().try_for_each(|(at, edge)| validate(at, edge, vertex_count))?;
        let full = |_| exceeds(arena, edges);
        let starts = arena.try_alloc_slice_fill_copy(vertex_count + 1, 0u32).map_err(full)?;
        let arcs = arena.try_alloc_slice_fill_default::<Arc>(2 * edges.len()).map_err(full)?;
        let mut is_oversized = false;
        for edge in edges {
            is_oversized |= edge.length.abs() > MAX_DISTANCE;
            starts[edge.low as usize] += 1;
            starts[edge.high as usize] += 1;
        }
        for vertex in 1..starts.len() {
            starts[vertex] += starts[vertex - 1];
        }
        for (at, edge) in edges.iter().enumerate().rev() {
            for (from, to) in [(edge.low, edge.high), (edge.high, edge.low)] {
                starts[from as usize] -= 1;
                arcs[starts[from as usize] as usize] = Arc { to, edge: at as u32 };
            }
        }
        Ok(Self { edges, starts, arcs, is_oversized })
    }

    /// Copies a petgraph graph, keeping its node indexes. Directions are ignored.
    ///
    /// # Errors
    ///
    /// As [`new_in`](Self::new_in).
    pub fn from_petgraph<G: IntoEdgeReferences + NodeIndexable>(
        arena: &'a Bump,
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self> {
        let convert = |edge: G::EdgeRef| {
            Edge::new(graph.to_index(edge.source()), graph.to_index(edge.target()), weight(edge))
        };
        let edges: Vec<Edge> = graph.edge_references().map(convert).collect();
        Self::new_in(arena, graph.node_bound(), &edges)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The edges, in the order given.
    pub fn edge_list(&self) -> &'a [Edge] {
        self.edges
    }

    /// The number of edges at `vertex`.
    ///
    /// # Panics
    ///
    /// If there is no such vertex.
    pub fn degree(&self, vertex: usize) -> usize {
        self.arcs(vertex).len()
    }

    /// The weight of the lightest edge between `a` and `b`, if there is one.
    pub fn weight_between(&self, a: usize, b: usize) -> Option<f64> {
        if a.max(b) >= self.vertex_count() {
            return None;
        }
        let (from, to) = if self.degree(a) <= self.degree(b) { (a, b) } else { (b, a) };
        let joining = self.arcs(from).iter().filter(|arc| arc.to as usize == to);
        joining.map(|arc| self.edges[arc.edge as usize].length).reduce(f64::min)
    }

    /// [`weight_between`](Self::weight_between) for many pairs, or infinity, by one scan of the edges.
    /// `None` if that is the slower way, or two pairs share their lower vertex.
    pub(crate) fn weights_by_scan(&self, pairs: &[Pair]) -> Option<Vec<f64>> {
        if pairs.len() * EDGES_SCANNED_PER_LOOKUP < self.edges.len() + self.vertex_count() {
            return None;
        }
        let mut mates = vec![NONE; self.vertex_count()];
        for &(a, b) in pairs {
            let mate = mates.get_mut(a.min(b)).filter(|it| **it == NONE)?;
            *mate = u32::try_from(a.max(b)).ok()?;
        }
        let mut least = vec![f64::INFINITY; mates.len()];
        for edge in self.edges.iter().filter(|it| mates[it.low as usize] == it.high) {
            least[edge.low as usize] = least[edge.low as usize].min(edge.length);
        }
        Some(pairs.iter().map(|&(a, b)| least[a.min(b)]).collect())
    }

    /// The arcs out of `vertex`, in the order of their edges.
    #[inline(always)]
    pub(crate) fn arcs(&self, vertex: usize) -> &'a [Arc] {
        if is_due(0, vertex, VISIT_BITS) {
            checkpoint();
        }
        &self.arcs[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

fn too_large(edges: &[Edge], limit: usize) -> Error {
    Error::TooLarge {
        what: "edges",
        needed: edges.len() as u64,
        limit: limit as u64,
        advice: "the graph does not fit in memory",
    }
}

fn exceeds(arena: &Bump, edges: &[Edge]) -> Error {
    too_large(edges, arena.allocation_limit().unwrap_or(0) / (2 * size_of::<Edge>()))
}

fn validate(at: usize, edge: &Edge, vertex_count: usize) -> Result<()> {
    let reason = if edge.high as usize >= vertex_count {
        format!("vertex {} is not among the {vertex_count} vertices", edge.high)
    } else if edge.low == edge.high {
        format!("it joins vertex {} to itself", edge.low)
    } else if edge.length.is_finite() {
        return Ok(());
    } else {
        format!("its weight {:?} is not a finite number", edge.length)
    };
    Err(Error::InvalidEdge { edge: at, reason })
}
