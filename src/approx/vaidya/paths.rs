//! The least odd-degree subgraph of a large spanner, without its gadget.
//!
//! That subgraph is a least matching under the graph's path lengths, with each pair's path in its
//! place (Edmonds and Johnson, 1973). No path is shorter than the distance between its ends. So the
//! exact solver needs the paths of only a few near pairs, and prices the rest by their coordinates.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use ordered_float::OrderedFloat;

use crate::approx::toolkit::Tools;
use crate::graph::{Graph, NONE, Pair};
use crate::sealed::Token;
use crate::space::{Layout, Watch};
use crate::{Result, Space};

/// The gadget of a graph with up to so many edges is solved within a second.
const MOST_EDGES_FOR_GADGET: usize = 50_000;
/// Between clusters all paths are much longer than the distances, so pricing would search for all. The gadget
/// takes over once the searches have read so many arcs for each edge. Evenly spread points take up to 21.
const ARCS_PER_EDGE: usize = 32;
/// A path's length is a sum, and may be rounded to this share below the distance.
const ROUNDING: f64 = 1e-14;

/// The coordinates to price by, unless the gadget will do or a swapped solver wants it.
pub(super) fn suited<'s>(
    space: &'s Space<'_>,
    graph: Graph<'_>,
    tools: &Tools<'_>,
) -> Option<&'s Layout> {
    let is_suited = graph.edge_list().len() > MOST_EDGES_FOR_GADGET
        && tools.exact.is_built_in_blossom(Token)
        && space.is_metric()
        && !space.is_asked();
    space.layout().filter(|_| is_suited)
}

/// The numbers of the subgraph's edges, unless finding them this way takes too long.
pub(super) fn least_join(
    space: &Space<'_>,
    layout: &Layout,
    graph: Graph<'_>,
    tools: &Tools<'_>,
) -> Result<Option<Vec<usize>>> {
    let warp = layout.warp.clone();
    let at_least = Arc::new(move |length| warp.apply(length) * (1.0 - ROUNDING));
    // One for each thread of the pool, and one for a caller outside it.
    let searches: Vec<Mutex<PathSearch>> =
        (0..=rayon::current_num_threads()).map(|_| Mutex::default()).collect();
    let (work, budget) = (AtomicUsize::new(0), ARCS_PER_EDGE * graph.edge_list().len());
    let is_spent = || work.load(Relaxed) > budget;
    let length = |a, b| {
        if is_spent() {
            return space.distance(a, b);
        }
        let own = &searches[rayon::current_thread_index().map_or(0, |it| it + 1) % searches.len()];
        let mut search = own.lock().unwrap_or_else(PoisonError::into_inner);
        let length = search.run(space, graph, (a, b));
        work.fetch_add(search.scanned, Relaxed);
        length
    };
    let is_cancelled = || is_spent() || space.is_cancelled();
    let watch = Watch { is_cancelled: &is_cancelled, ..space.watch() };
    let pairs = tools.best_matching(&Space::above(layout, at_least, length).watched(watch));
    if is_spent() {
        return Ok(None);
    }
    let mut is_chosen = vec![false; graph.edge_list().len()];
    let mut search = PathSearch::default();
    for (a, b) in pairs? {
        search.run(space, graph, (a, b));
        let mut item = b;
        while item != a {
            let edge = search.labels[item].edge as usize;
            is_chosen[edge] ^= true;
            item ^= graph.edge_list()[edge].ends().0 ^ graph.edge_list()[edge].ends().1;
        }
    }
    Ok(Some((0..is_chosen.len()).filter(|&it| is_chosen[it]).collect()))
}

/// The A* search (Hart, Nilsson and Raphael, 1968), with the distance to the goal for its estimate.
#[derive(Default)]
struct PathSearch {
    labels: Vec<Label>,
    reached: Vec<u32>,
    /// How many arcs the last search read.
    scanned: usize,
    open: BinaryHeap<Reverse<(OrderedFloat<f64>, u32)>>,
}

/// The shortest path to an item so far, and its last edge.
#[derive(Clone, Copy)]
struct Label {
    length: f64,
    edge: u32,
}

const UNREACHED: Label = Label { length: f64::INFINITY, edge: NONE };

impl PathSearch {
    /// The length of a shortest path, whose labels then lead from `goal` back to `start`.
    fn run(&mut self, space: &Space<'_>, graph: Graph<'_>, (start, goal): Pair) -> f64 {
        let Self { labels, reached, scanned, open } = self;
        *scanned = 0;
        reached.drain(..).for_each(|it| labels[it as usize] = UNREACHED);
        labels.resize(space.len(), UNREACHED);
        open.clear();
        labels[start].length = 0.0;
        reached.push(start as u32);
        let mut from = start;
        loop {
            let (arcs, travelled) = (graph.arcs(from), labels[from].length);
            // In a metric no way round beats an edge, so the least estimate is then a path's length.
            if let Some(arc) = arcs.iter().find(|it| it.to as usize == goal) {
                let length = travelled + space.distance(from, goal);
                labels[goal] = Label { length, edge: arc.edge };
                reached.push(goal as u32);
                return length;
            }
            *scanned += arcs.len();
            for arc in arcs {
                let (to, length) =
                    (arc.to as usize, travelled + space.distance(from, arc.to as usize));
                if length < labels[to].length {
                    labels[to] = Label { length, edge: arc.edge };
                    reached.push(arc.to);
                    open.push(Reverse((OrderedFloat(length + space.distance(to, goal)), arc.to)));
                }
            }
            from = open.pop().expect("a spanner is connected").0.1 as usize;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::approx::Toolkit;
    use crate::graph::Bump;
    use crate::oracle::spanner::Spanner;
    use crate::{Minkowski, generate, routes};

    #[test]
    fn it_weighs_as_much_as_the_subgraph_from_the_gadget() {
        let mut compared = 0;
        for seed in 0..60 {
            let (len, dimension) = (20 + 3 * seed, 1 + seed % 6);
            let points: Vec<_> = generate::uniform(len, dimension, seed as u64).collect();
            let norm = Minkowski::new([1.0, 2.0, 3.0, f64::INFINITY][seed % 4]).unwrap();
            let (space, arena, toolkit) =
                (Space::new(&points, norm).unwrap(), Bump::new(), Toolkit::new());
            // A loose spanner lacks many of the pairs that the optimum would take.
            let spanner = Spanner::from_boxes(&space, [1.0, 30.0][seed / 30], u64::MAX).unwrap();
            let (graph, tools) =
                (Graph::new_in(&arena, len, spanner.edges()).unwrap(), toolkit.tools());
            let by_paths = least_join(&space, space.layout().unwrap(), graph, &tools).unwrap();
            let Some(by_paths) = by_paths else { continue };
            compared += 1;
            let by_gadget =
                routes::join::least_join(graph, &vec![true; len], tools.exact, false).unwrap();
            let mut is_odd = vec![false; len];
            for (a, b) in by_paths.iter().map(|&it| spanner.edges()[it].ends()) {
                (is_odd[a], is_odd[b]) = (!is_odd[a], !is_odd[b]);
            }
            assert_eq!(is_odd.iter().filter(|it| !**it).count(), len % 2);
            let [found, least] = [by_paths, by_gadget]
                .map(|numbers| numbers.iter().map(|&it| spanner.edges()[it].length()).sum::<f64>());
            assert!((found - least).abs() <= 1e-9 * least, "seed {seed}: {found} is not {least}");
        }
        assert!(compared > 30, "{compared}");
    }
}
