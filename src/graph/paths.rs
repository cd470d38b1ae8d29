//! Shortest paths.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::{Graph, NONE};

/// The fewest vertices that make a run worth a thread.
const LEAST_RUN_VERTICES: usize = 1 << 13;
/// With fewer sources in a run, on average, most regions cross its border and are searched twice.
const LEAST_RUN_SOURCES: usize = 8;

/// A vertex's shortest path to a source. Without any, its length is infinite.
#[derive(Clone, Copy)]
pub(crate) struct Way {
    pub(crate) length: f64,
    pub(crate) source: u32,
    /// Its first edge, or `NONE`.
    pub(crate) edge: u32,
}

/// Dijkstra's algorithm from all sources at once: each vertex's way to the nearest. No length may be negative.
///
/// Where the sources' regions are small, most lie within a run of vertices. So runs grow theirs in parallel, and
/// the whole graph is searched only from the edges between runs.
pub(crate) fn nearest_sources(graph: Graph<'_>, is_source: impl Fn(usize) -> bool) -> Vec<Way> {
    let start = |vertex: usize| {
        let length = if is_source(vertex) { 0.0 } else { f64::INFINITY };
        Way { length, source: vertex as u32, edge: NONE }
    };
    let mut ways: Vec<Way> = (0..graph.vertex_count()).map(start).collect();
    let count = ways.iter().filter(|way| way.length == 0.0).count();
    let runs = 1 << (ways.len() / LEAST_RUN_VERTICES).min(count / LEAST_RUN_SOURCES).max(1).ilog2();
    let run = ways.len().div_ceil(runs).max(1);
    ways.par_chunks_mut(run).enumerate().for_each(|(number, ways)| {
        let first = number * run;
        let sources = (0..ways.len()).filter(|&at| ways[at].length == 0.0).map(|at| first + at);
        let sources = sources.collect();
        spread(graph, first, ways, sources);
    });
    if runs > 1 {
        let run = run as u32;
        let between_runs = graph.edge_list().iter().filter(|it| it.low / run != it.high / run);
        let ends = between_runs.flat_map(|edge| [edge.low as usize, edge.high as usize]);
        spread(graph, 0, &mut ways, ends.collect());
    }
    ways
}

/// Appends the edges of the way from `vertex` to its source, as far as they are not yet taken.
pub(crate) fn take_way(
    graph: Graph<'_>,
    ways: &[Way],
    mut vertex: u32,
    is_taken: &mut [bool],
    taken: &mut Vec<usize>,
) {
    loop {
        let number = ways[vertex as usize].edge;
        if number == NONE || std::mem::replace(&mut is_taken[number as usize], true) {
            return;
        }
        taken.push(number as usize);
        let edge = graph.edge_list()[number as usize];
        vertex ^= edge.low ^ edge.high;
    }
}

/// Shortens the ways of the vertices numbered from `first`, beginning at the edges of `sources`.
fn spread(graph: Graph<'_>, first: usize, ways: &mut [Way], mut sources: Vec<usize>) {
    // Lengths are never negative, so their bits order as they do.
    let mut queue: BinaryHeap<Reverse<u128>> = BinaryHeap::new();
    let entry = |length: f64, vertex: u32| u128::from(length.to_bits()) << 64 | u128::from(vertex);
    sources.sort_unstable();
    sources.dedup();
    loop {
        let from = match sources.pop() {
            Some(source) => source,
            None => {
                let Some(Reverse(least)) = queue.pop() else { return };
                let vertex = least as u32;
                if least != entry(ways[vertex as usize - first].length, vertex) {
                    continue;
                }
                vertex as usize
            }
        };
        let Way { length: so_far, source, .. } = ways[from - first];
        for arc in graph.arcs(from) {
            let Some(way) = ways.get_mut((arc.to as usize).wrapping_sub(first)) else {
                continue;
            };
            let length = so_far + graph.edge_list()[arc.edge as usize].length;
            // A way follows its first step into a new region even if rounding hides the gain.
            if length < way.length || (way.edge == arc.edge && way.source != source) {
                *way = Way { length, source, edge: arc.edge };
                queue.push(Reverse(entry(length, arc.to)));
            }
        }
    }
}
