//! The solver's state, all of it stored per vertex.
//!
//! A blossom is named after its *leader*, the leader of its largest child; a vertex leads itself.
//! Shrinking and expanding relabel only the other, *light* children, so peeling a deep blossom
//! costs no more than its size. A blossom's members form a linked list that starts at its leader
//! and runs through its children in ring order.

use std::ops::{Index, IndexMut};

use crate::graph::NONE;

/// An edge from a vertex of one node to a vertex of another.
pub(super) type Link = (u32, u32);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// Outside the tree being searched.
    Free,
    /// At an even depth, where duals rise with time.
    Even,
    /// At an odd depth, where they fall.
    Odd,
}

impl Label {
    /// How fast a dual moves.
    #[inline(always)]
    pub(super) fn rate(self) -> i64 {
        match self {
            Self::Free => 0,
            Self::Even => 1,
            Self::Odd => -1,
        }
    }
}

/// What searches touch, in one cache line.
#[derive(Debug, Clone)]
#[repr(align(64))]
pub(super) struct Vertex {
    /// The leader of the node that holds this vertex.
    pub(super) node: u32,
    /// Y of this vertex minus Y of that leader.
    pub(super) offset: i64,
    /// The next member of the blossom.
    pub(super) next: u32,
    /// The least of cost − Y(u) at time 0 over edges from even vertices u, and that u.
    pub(super) offer: i64,
    pub(super) offered_by: u32,
    pub(super) has_risen: bool,

    // The rest describes what this vertex leads. It is frozen while that is a light child.
    /// The leader's Y, less `label.rate()` times the search's clock.
    pub(super) dual: i64,
    pub(super) size: u32,
    /// The member that is matched outside, or unpaired.
    pub(super) base: u32,
    pub(super) mate: u32,
    /// For an odd node, the edge from its parent in the tree. An even node of a forest keeps its
    /// tree's number here.
    pub(super) entry: Link,
    /// For a large blossom, which of the search's heaps holds its members' offers.
    pub(super) heap: u32,
    pub(super) label: Label,
    pub(super) is_marked: bool,
}

impl Vertex {
    pub(super) fn new(id: u32, dual: i64) -> Self {
        Self {
            node: id,
            offset: 0,
            next: NONE,
            offer: i64::MAX,
            offered_by: NONE,
            has_risen: true,
            dual,
            size: 1,
            base: id,
            mate: NONE,
            entry: (NONE, NONE),
            heap: NONE,
            label: Label::Free,
            is_marked: false,
        }
    }
}

/// What only shrinking and expanding touch.
#[derive(Debug, Clone)]
pub(super) struct Ring {
    /// The last member of what this vertex leads.
    pub(super) last: u32,
    /// If that is a blossom, the leader of its first light child, which keeps its `shell`.
    pub(super) first_light: u32,
    /// For a light child, the ring's edge from the child before it.
    pub(super) link: Link,
    pub(super) shell: Shell,
}

/// A blossom's record of its largest child.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Shell {
    /// The leader's Y when the blossom's own dual is 0.
    pub(super) dual: i64,
    pub(super) link: Link,
    pub(super) size: u32,
    pub(super) last: u32,
    pub(super) first_light: u32,
    /// The solver's `round` when the blossom was shrunk.
    pub(super) round: u32,
}

impl Ring {
    pub(super) fn new(id: u32) -> Self {
        Self { last: id, first_light: NONE, link: (NONE, NONE), shell: Shell::default() }
    }
}

/// A blossom's child, and the ring's edge into it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Child {
    pub(super) leader: u32,
    pub(super) link: Link,
}

/// The state of a run of vertices, indexed by their numbers in the whole graph.
pub(super) struct Region<'a> {
    first: u32,
    vertices: &'a mut [Vertex],
    rings: &'a mut [Ring],
}

impl<'a> Region<'a> {
    pub(super) fn new(first: u32, vertices: &'a mut [Vertex], rings: &'a mut [Ring]) -> Self {
        Self { first, vertices, rings }
    }

    /// The vertex, unless it lies in another region.
    #[inline(always)]
    pub(super) fn get(&self, v: u32) -> Option<&Vertex> {
        self.vertices.get(v.wrapping_sub(self.first) as usize)
    }

    #[inline(always)]
    pub(super) fn ring(&self, v: u32) -> &Ring {
        &self.rings[v.wrapping_sub(self.first) as usize]
    }

    #[inline(always)]
    pub(super) fn ring_mut(&mut self, v: u32) -> &mut Ring {
        &mut self.rings[v.wrapping_sub(self.first) as usize]
    }

    /// Y(v); during a search, as of time 0 under its present label.
    #[inline(always)]
    pub(super) fn dual(&self, v: u32) -> i64 {
        self[v].offset + self[self[v].node].dual
    }

    /// The shell of the blossom that `leader` leads.
    #[inline(always)]
    pub(super) fn shell(&self, leader: u32) -> Shell {
        self.ring(self.ring(leader).first_light).shell
    }

    /// Matches the nodes at the ends of `link` along it.
    #[inline(always)]
    pub(super) fn pair(&mut self, (u, v): Link) {
        self.set_mate(u, v);
        self.set_mate(v, u);
    }

    /// Makes `base` the base of its node, matched to `mate`.
    #[inline(always)]
    pub(super) fn set_mate(&mut self, base: u32, mate: u32) {
        let node = self[base].node;
        (self[node].base, self[node].mate) = (base, mate);
    }

    /// Moves the members of what `leader` leads into `node`, adding `shift` to their offsets.
    pub(super) fn relabel(&mut self, leader: u32, node: u32, shift: i64) {
        let mut member = leader;
        for _ in 0..self[leader].size {
            let vertex = &mut self[member];
            vertex.node = node;
            vertex.offset += shift;
            member = vertex.next;
        }
    }
}

impl Index<u32> for Region<'_> {
    type Output = Vertex;

    #[inline(always)]
    fn index(&self, v: u32) -> &Vertex {
        &self.vertices[v.wrapping_sub(self.first) as usize]
    }
}

impl IndexMut<u32> for Region<'_> {
    #[inline(always)]
    fn index_mut(&mut self, v: u32) -> &mut Vertex {
        &mut self.vertices[v.wrapping_sub(self.first) as usize]
    }
}
