//! A planar graph as rings of half-edges, with the operations of Guibas and Stolfi.

use crate::graph::NONE;

/// One direction of an edge. Half-edge `e ^ 1` is the other.
#[derive(Clone, Copy)]
pub(super) struct HalfEdge {
    pub(super) origin: u32,
    /// The next half-edge out of the origin, counterclockwise and clockwise.
    ccw: u32,
    cw: u32,
}

impl HalfEdge {
    pub(super) const UNUSED: Self = Self { origin: NONE, ccw: NONE, cw: NONE };
}

/// Half-edges for each vertex. A planar graph has fewer than three edges a vertex.
pub(super) const SLOTS: usize = 6;

/// The part of a mesh that belongs to a run of vertices, so that runs can be built in parallel.
pub(super) struct Mesh<'a> {
    slots: &'a mut [HalfEdge],
    first: u32,
    /// The even half of each unused edge.
    pub(super) unused: Vec<u32>,
}

impl<'a> Mesh<'a> {
    /// `slots` are the half-edges from number `first` on.
    pub(super) fn new(slots: &'a mut [HalfEdge], first: u32, unused: Vec<u32>) -> Self {
        Self { slots, first, unused }
    }

    #[inline]
    fn at(&self, edge: u32) -> HalfEdge {
        self.slots[(edge - self.first) as usize]
    }

    #[inline]
    fn at_mut(&mut self, edge: u32) -> &mut HalfEdge {
        &mut self.slots[(edge - self.first) as usize]
    }

    #[inline]
    pub(super) fn origin(&self, edge: u32) -> u32 {
        self.at(edge).origin
    }

    #[inline]
    pub(super) fn ccw(&self, edge: u32) -> u32 {
        self.at(edge).ccw
    }

    #[inline]
    pub(super) fn cw(&self, edge: u32) -> u32 {
        self.at(edge).cw
    }

    /// A new edge that touches no other yet.
    #[inline]
    pub(super) fn edge(&mut self, from: u32, to: u32) -> u32 {
        let edge = self.unused.pop().expect("a planar graph has fewer than 3n edges");
        for (half, origin) in [(edge, from), (edge ^ 1, to)] {
            *self.at_mut(half) = HalfEdge { origin, ccw: half, cw: half };
        }
        edge
    }

    /// Puts a lone half-edge into the ring of `before`, just counterclockwise of it.
    #[inline]
    pub(super) fn attach(&mut self, edge: u32, before: u32) {
        let after = std::mem::replace(&mut self.at_mut(before).ccw, edge);
        self.at_mut(after).cw = edge;
        (self.at_mut(edge).cw, self.at_mut(edge).ccw) = (before, after);
    }

    /// A new edge from the end of `a` to the start of `b`, across the face on their left.
    #[inline]
    pub(super) fn connect(&mut self, a: u32, b: u32) -> u32 {
        let edge = self.edge(self.origin(a ^ 1), self.origin(b));
        self.attach(edge, self.cw(a ^ 1));
        self.attach(edge ^ 1, b);
        edge
    }

    #[inline]
    pub(super) fn delete(&mut self, edge: u32) {
        for half in [edge, edge ^ 1] {
            let HalfEdge { ccw, cw, .. } = std::mem::replace(self.at_mut(half), HalfEdge::UNUSED);
            if ccw != half {
                (self.at_mut(ccw).cw, self.at_mut(cw).ccw) = (cw, ccw);
            }
        }
        self.unused.push(edge & !1);
    }
}
