//! petgraph's visit traits for [`Graph`].

use std::iter::{Enumerate, Map};
use std::ops::Range;
use std::slice;

use petgraph::Undirected;
use petgraph::visit::{
    Data, EdgeCount, EdgeRef, GraphBase, GraphProp, GraphRef, IntoEdgeReferences, IntoEdges,
    IntoNeighbors, IntoNodeIdentifiers, IntoNodeReferences, NodeCompactIndexable, NodeCount,
    NodeIndexable, Visitable,
};

use super::adjacency::Arc;
use super::{Edge, Graph};

/// An edge as petgraph sees it.
#[derive(Debug, Clone, Copy)]
pub struct EdgeReference<'a> {
    source: usize,
    target: usize,
    id: usize,
    weight: &'a f64,
}

/// The edges at one vertex.
#[derive(Debug, Clone)]
pub struct Incident<'a> {
    source: usize,
    arcs: slice::Iter<'a, Arc>,
    edges: &'a [Edge],
}

impl<'a> Iterator for Incident<'a> {
    type Item = EdgeReference<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        let arc = self.arcs.next()?;
        let (target, id) = (arc.to as usize, arc.edge as usize);
        Some(EdgeReference { source: self.source, target, id, weight: &self.edges[id].length })
    }
}

impl EdgeRef for EdgeReference<'_> {
    type NodeId = usize;
    type EdgeId = usize;
    type Weight = f64;

    fn source(&self) -> usize {
        self.source
    }

    fn target(&self) -> usize {
        self.target
    }

    fn weight(&self) -> &f64 {
        self.weight
    }

    fn id(&self) -> usize {
        self.id
    }
}

impl GraphBase for Graph<'_> {
    type NodeId = usize;
    type EdgeId = usize;
}

impl GraphRef for Graph<'_> {}

impl GraphProp for Graph<'_> {
    type EdgeType = Undirected;
}

impl Data for Graph<'_> {
    type NodeWeight = ();
    type EdgeWeight = f64;
}

impl NodeCount for Graph<'_> {
    fn node_count(&self) -> usize {
        self.vertex_count()
    }
}

impl EdgeCount for Graph<'_> {
    fn edge_count(&self) -> usize {
        self.edge_list().len()
    }
}

impl NodeIndexable for Graph<'_> {
    fn node_bound(&self) -> usize {
        self.vertex_count()
    }

    fn to_index(&self, vertex: usize) -> usize {
        vertex
    }

    fn from_index(&self, index: usize) -> usize {
        index
    }
}

impl NodeCompactIndexable for Graph<'_> {}

impl IntoNodeIdentifiers for Graph<'_> {
    type NodeIdentifiers = Range<usize>;

    fn node_identifiers(self) -> Range<usize> {
        0..self.vertex_count()
    }
}

impl IntoNodeReferences for Graph<'_> {
    type NodeRef = (usize, ());
    type NodeReferences = Map<Range<usize>, fn(usize) -> (usize, ())>;

    fn node_references(self) -> Self::NodeReferences {
        self.node_identifiers().map(|vertex| (vertex, ()))
    }
}

impl<'a> IntoNeighbors for Graph<'a> {
    type Neighbors = Map<Incident<'a>, fn(EdgeReference<'a>) -> usize>;

    fn neighbors(self, vertex: usize) -> Self::Neighbors {
        self.edges(vertex).map(|edge| edge.target)
    }
}

impl<'a> IntoEdgeReferences for Graph<'a> {
    type EdgeRef = EdgeReference<'a>;
    type EdgeReferences =
        Map<Enumerate<slice::Iter<'a, Edge>>, fn((usize, &'a Edge)) -> EdgeReference<'a>>;

    fn edge_references(self) -> Self::EdgeReferences {
        self.edge_list().iter().enumerate().map(|(id, edge)| {
            let (source, target) = edge.ends();
            EdgeReference { source, target, id, weight: &edge.length }
        })
    }
}

impl<'a> IntoEdges for Graph<'a> {
    type Edges = Incident<'a>;

    fn edges(self, source: usize) -> Incident<'a> {
        Incident { source, arcs: self.arcs(source).iter(), edges: self.edge_list() }
    }
}

/// The vertices that a traversal has reached.
#[derive(Debug, Clone)]
pub struct Visited(Vec<bool>);

impl petgraph::visit::VisitMap<usize> for Visited {
    fn visit(&mut self, vertex: usize) -> bool {
        !std::mem::replace(&mut self.0[vertex], true)
    }

    fn is_visited(&self, vertex: &usize) -> bool {
        self.0[*vertex]
    }

    fn unvisit(&mut self, vertex: usize) -> bool {
        std::mem::take(&mut self.0[vertex])
    }
}

impl Visitable for Graph<'_> {
    type Map = Visited;

    fn visit_map(&self) -> Visited {
        Visited(vec![false; self.vertex_count()])
    }

    fn reset_map(&self, map: &mut Visited) {
        *map = self.visit_map();
    }
}
