//! The separator tree of a vertex-split graph (Lemma 3.1).
//!
//! Each separator vertex v is split into a path v – v′ – v″, where v keeps the edges inside the
//! sphere and v″ takes those outside. A matching of the split graph pairs the *link* v′ with one
//! copy and so leaves the other to its side. The links then separate the sides, and every edge of
//! the graph ends up in just one leaf.
//!
//! Links are not stored: a vertex that both children of a piece hold has one there.

use std::ops::Range;

use rayon::prelude::*;

use super::limits::{MAX_ENTRIES, MAX_OPERATIONS, require_at_most};
use super::separator;
use crate::Result;
use crate::graph::NONE;
use crate::intersection::scene::Scene;
use crate::intersection::tuning;

/// A node of the separator tree. Its vertices are positions.
pub(super) struct Piece {
    /// The paper's B<sub>t</sub>: the vertices with a copy outside the piece, ascending.
    pub(super) boundary: Vec<u32>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Edges(Vec<[u32; 2]>),
    /// The two sides, as places in [`Dissection::pieces`].
    Sides([usize; 2]),
}

pub(super) struct Dissection {
    /// Level by level, from the root.
    pub(super) pieces: Vec<Piece>,
    pub(super) levels: Vec<Range<usize>>,
}

impl Dissection {
    pub(super) fn new(scene: &Scene<'_>, edges: Vec<[u32; 2]>) -> Result<Self> {
        let vertices = (0..scene.len() as u32).collect();
        let whole = UncutPart { vertices, is_boundary: vec![false; scene.len()], edges };
        let mut parts = vec![whole.restricted(|_| true, |_| false)];
        drop(whole);
        let (mut pieces, mut levels) = (Vec::new(), Vec::new());
        let (mut operations, mut entries) = (0u64, 0);
        while !parts.is_empty() {
            scene.watch().check()?;
            let level = pieces.len()..pieces.len() + parts.len();
            let splits: Vec<_> = parts.par_iter().map(|part| part.split(scene)).collect();
            for (part, split) in std::mem::take(&mut parts).into_iter().zip(splits) {
                let boundary = part.boundary();
                let (front, content) = match split {
                    None => (part.vertices.len(), Content::Edges(part.edges_by_position())),
                    Some((sides, separator_len)) => {
                        let first = level.end + parts.len();
                        parts.extend(sides);
                        (boundary.len() + separator_len, Content::Sides([first, first + 1]))
                    }
                };
                operations = operations.saturating_add((front as u64).saturating_pow(3));
                entries += (boundary.len() as u64).pow(2) / 2;
                pieces.push(Piece { boundary, content });
            }
            require_at_most(MAX_OPERATIONS, operations, "or more field operations")?;
            require_at_most(MAX_ENTRIES, entries, "or more matrix entries")?;
            levels.push(level);
        }
        Ok(Self { pieces, levels })
    }
}

/// A subgraph that is still to be cut.
struct UncutPart {
    /// Positions, ascending.
    vertices: Vec<u32>,
    is_boundary: Vec<bool>,
    /// Places in `vertices`.
    edges: Vec<[u32; 2]>,
}

impl UncutPart {
    /// The two sides and the size of their separator, unless one dense matrix is cheaper.
    fn split(&self, scene: &Scene<'_>) -> Option<([Self; 2], usize)> {
        if self.vertices.len() <= tuning::LEAF_VERTICES {
            return None;
        }
        let cut = separator::find(scene, &self.vertices, &self.edges)?;
        if tuning::LEAST_VERTICES_PER_SEPARATOR * cut.separator_len > self.vertices.len() {
            return None;
        }
        let is_split = |vertex: usize| cut.is_separator[vertex];
        let side = |outside| self.restricted(|edge| cut.is_outside[edge] == outside, is_split);
        Some(([false, true].map(side), cut.separator_len))
    }

    /// Some of the edges, with its own copies of their ends.
    fn restricted(&self, has: impl Fn(usize) -> bool, is_split: impl Fn(usize) -> bool) -> Self {
        let chosen = (0..self.edges.len()).filter(|&edge| has(edge));
        let mut edges: Vec<[u32; 2]> = chosen.map(|edge| self.edges[edge]).collect();
        let mut places = vec![NONE; self.vertices.len()];
        edges.as_flattened().iter().for_each(|&end| places[end as usize] = 0);
        let (mut vertices, mut is_boundary) = (Vec::new(), Vec::new());
        for (vertex, place) in places.iter_mut().enumerate().filter(|(_, place)| **place != NONE) {
            *place = vertices.len() as u32;
            vertices.push(self.vertices[vertex]);
            is_boundary.push(self.is_boundary[vertex] || is_split(vertex));
        }
        edges.as_flattened_mut().iter_mut().for_each(|end| *end = places[*end as usize]);
        Self { vertices, is_boundary, edges }
    }

    fn boundary(&self) -> Vec<u32> {
        self.vertices.iter().zip(&self.is_boundary).filter(|it| *it.1).map(|it| *it.0).collect()
    }

    fn edges_by_position(&self) -> Vec<[u32; 2]> {
        self.edges.iter().map(|edge| edge.map(|end| self.vertices[end as usize])).collect()
    }
}
