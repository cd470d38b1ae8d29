//! An order of the vertices in which every run of them is a compact region.

use std::collections::VecDeque;

use super::{Arc, Edge, Graph, NONE};
use crate::random::TieBreak;

/// The vertices of a patch fit the cache many times over, so their own order hardly matters.
const PATCH: usize = 128;
/// The edges that show whether the order is local already, and what a usual edge weighs.
const SAMPLE: usize = 4096;
/// An edge is far if its ends' numbers differ by more than the vertex count divided by this.
const FAR_DIVISOR: usize = 16;
/// With at most one far edge in so many, a new order would gain less than it costs.
const EDGES_PER_FAR_EDGE: usize = 4;
/// A graph with no more vertices fits the cache in any order.
const SMALL_GRAPH: usize = 8 * PATCH;
/// A region with no more vertices has too few patches to be halved evenly.
const SMALL_REGION: usize = 4 * PATCH;

/// Covers the graph with patches, and halves the graph of those again and again by a breadth-first
/// search from one rim. Only the first step touches every edge.
///
/// Under a seed the result owes nothing to the order of the vertices or edges. Without one, an order
/// that is local already is kept.
pub(crate) fn by_regions(graph: Graph<'_>, ties: TieBreak) -> Vec<u32> {
    let len = graph.vertex_count();
    let sample = graph.edge_list().iter().step_by(graph.edge_list().len() / SAMPLE + 1);
    let is_far = |edge: &&Edge| (edge.high - edge.low) as usize > len / FAR_DIVISOR;
    let is_local = || EDGES_PER_FAR_EDGE * sample.clone().filter(is_far).count() <= sample.len();
    if len <= SMALL_GRAPH || sample.len() == 0 || (ties == TieBreak::InOrder && is_local()) {
        return ties.order(len);
    }
    let patches = Patches::new(graph, shortcut_weight(sample.map(Edge::length).collect()), ties);
    patches.in_order().into_iter().flat_map(|patch| patches.members(patch)).copied().collect()
}

/// The weight above which an edge is taken to leap across the graph, if a sample has such edges.
fn shortcut_weight(mut sample: Vec<f64>) -> Option<f64> {
    /// In units of the span from the lightest edge to the upper quartile.
    const HEAVY: f64 = 8.0;
    sample.sort_unstable_by(f64::total_cmp);
    let (lightest, usual) = (sample[0], sample[sample.len() * 3 / 4]);
    Some(lightest + HEAVY * (usual - lightest))
        .filter(|&it| it > usual && it < sample[sample.len() - 1])
}

/// Reads an arc of each vertex, so that their cache misses overlap instead of following each other.
fn prefetch(graph: Graph<'_>, vertices: &[u32]) {
    let heads = vertices.iter().filter_map(|&it| graph.arcs(it as usize).first());
    std::hint::black_box(heads.fold(0, |all, arc| all ^ arc.to));
}

struct Patches {
    /// Patch after patch.
    vertices: Vec<u32>,
    starts: Vec<usize>,
    neighbors: Vec<Vec<u32>>,
}

impl Patches {
    /// Grows each patch breadth-first, from a vertex that an earlier one had reached.
    fn new(graph: Graph<'_>, shortcut: Option<f64>, ties: TieBreak) -> Self {
        let len = graph.vertex_count();
        let is_shortcut: Vec<bool> = shortcut
            .iter()
            .flat_map(|&limit| graph.edge_list().iter().map(move |it| it.length > limit))
            .collect();
        let is_local = |arc: &&Arc| is_shortcut.get(arc.edge as usize) != Some(&true);
        let mut patch_of = vec![NONE; len];
        let (mut vertices, mut starts) = (Vec::with_capacity(len), vec![0]);
        let (mut neighbors, mut last_seen_by) = (Vec::<Vec<u32>>::new(), Vec::new());
        let (mut rim, mut unreached) = (VecDeque::new(), ties.order(len).into_iter());
        let mut random = ties.salted(1).generator();
        while let Some(seed) = rim.pop_front().or_else(|| unreached.next()) {
            if patch_of[seed as usize] != NONE {
                continue;
            }
            let (patch, first) = (neighbors.len() as u32, vertices.len());
            neighbors.push(Vec::new());
            last_seen_by.push(patch);
            patch_of[seed as usize] = patch;
            vertices.push(seed);
            let (mut next, mut level_end) = (first, first);
            while let Some(&vertex) = vertices.get(next) {
                if next == level_end {
                    level_end = vertices.len();
                    prefetch(graph, &vertices[next..]);
                }
                next += 1;
                let known = vertices.len();
                for arc in graph.arcs(vertex as usize).iter().filter(is_local) {
                    match patch_of[arc.to as usize] {
                        NONE => {
                            patch_of[arc.to as usize] = patch;
                            vertices.push(arc.to);
                        }
                        other if last_seen_by[other as usize] != patch => {
                            last_seen_by[other as usize] = patch;
                            neighbors[other as usize].push(patch);
                            neighbors[patch as usize].push(other);
                        }
                        _ => {}
                    }
                }
                random.iter_mut().for_each(|it| it.shuffle(&mut vertices[known..]));
                let outside = vertices.drain(vertices.len().min(first + PATCH)..);
                rim.extend(outside.inspect(|&it| patch_of[it as usize] = NONE).last());
            }
            starts.push(vertices.len());
        }
        neighbors.iter_mut().for_each(|list| list.sort_unstable());
        Self { vertices, starts, neighbors }
    }

    fn members(&self, patch: u32) -> &[u32] {
        &self.vertices[self.starts[patch as usize]..self.starts[patch as usize + 1]]
    }

    fn in_order(&self) -> Vec<u32> {
        let count = self.neighbors.len();
        let mut order: Vec<u32> = (0..count as u32).collect();
        // A patch waits to be reached while it has the mark of the region in hand.
        let (mut marks, mut reached) = (vec![0_u32; count], Vec::new());
        // The whole is searched twice, since the first search only finds its rim.
        let (mut regions, mut mark) = (vec![(0..count, true), (0..count, false)], 0);
        while let Some((region, is_halved)) = regions.pop() {
            let members = &mut order[region.clone()];
            mark += 1;
            members.iter().for_each(|&patch| marks[patch as usize] = mark);
            reached.clear();
            let mut next = 0;
            for &start in members.iter().rev() {
                reached
                    .extend((std::mem::take(&mut marks[start as usize]) == mark).then_some(start));
                while let Some(&patch) = reached.get(next).filter(|_| reached.len() < members.len())
                {
                    next += 1;
                    for &other in &self.neighbors[patch as usize] {
                        if marks[other as usize] == mark {
                            marks[other as usize] = 0;
                            reached.push(other);
                        }
                    }
                }
            }
            members.copy_from_slice(&reached);
            let size: usize = members.iter().map(|&it| self.members(it).len()).sum();
            if is_halved && size > SMALL_REGION {
                let mut before = 0;
                let in_first_half = |&&patch: &&u32| {
                    before += self.members(patch).len();
                    before <= size / 2 + PATCH / 2
                };
                let middle = region.start + members.iter().take_while(in_first_half).count();
                regions.extend([(region.start..middle, true), (middle..region.end, true)]);
            }
        }
        order
    }
}
