//! From even components to a matching: the last step of every algorithm here.

use bumpalo::collections::Vec as ArenaVec;

use crate::graph::{Bump, Edge, Graph, Pair, ends};
use crate::{Error, Result, Space};

/// Pairs the items within each component that `edges` form. Items without an edge stay unpaired.
///
/// It tours a spanning tree of the component, and takes the lighter of the two matchings along the
/// tour. Under a metric, the pairs weigh no more than the edges. It takes linear time.
///
/// This is Algorithm 1 and Lemma 4 of Hougardy and Tammemaa, and section 3 of Vaidya.
///
/// ```
/// use metric_matching::{Euclidean, Space, approx::even_component, graph::Edge};
///
/// let space = Space::new(&[[0.0], [1.0], [5.0], [6.0]], Euclidean)?;
/// let path = [Edge::new(0, 1, 1.0), Edge::new(1, 2, 4.0), Edge::new(2, 3, 1.0)];
/// assert_eq!(even_component(&space, &path)?, [(0, 1), (2, 3)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::NoPerfectMatching`] if a component with edges is odd; [`Error::InvalidEdge`] for an
/// edge that does not fit the space.
pub fn even_component(space: &Space<'_>, edges: &[Edge]) -> Result<Vec<Pair>> {
    let pairs = pair_components(&Bump::new(), space, edges)?;
    let mut is_left_over = vec![false; space.len()];
    edges
        .iter()
        .flat_map(|edge| [edge.low, edge.high])
        .for_each(|end| is_left_over[end as usize] = true);
    ends(&pairs).for_each(|end| is_left_over[end] = false);
    if is_left_over.contains(&true) {
        Err(Error::NoPerfectMatching { unmatched: 1 })
    } else {
        Ok(pairs)
    }
}

/// [`even_component`], except that an odd component leaves one item out. Its pairs still weigh no
/// more than its edges.
pub(super) fn pair_components(
    arena: &Bump,
    space: &Space<'_>,
    edges: &[Edge],
) -> Result<Vec<Pair>> {
    let graph = Graph::new_in(arena, space.len(), edges)?;
    let is_reached = arena.alloc_slice_fill_copy(space.len(), false);
    let (mut tour, mut stack) = (ArenaVec::new_in(arena), ArenaVec::new_in(arena));
    let mut pairs = Vec::with_capacity(space.len() / 2);
    // A tour from a leaf walks a path in its own order, which a tour from the middle does not.
    let leaves = (0..space.len()).filter(|&vertex| graph.degree(vertex) == 1);
    for root in leaves.chain(0..space.len()) {
        if is_reached[root] || graph.degree(root) == 0 {
            continue;
        }
        // Preorder is the Euler tour of the doubled tree, with its repeats cut short.
        is_reached[root] = true;
        stack.push(root);
        tour.clear();
        while let Some(vertex) = stack.pop() {
            tour.push(vertex);
            for next in graph.arcs(vertex).iter().map(|arc| arc.to as usize) {
                if !std::mem::replace(&mut is_reached[next], true) {
                    stack.push(next);
                }
            }
        }
        if tour.len() % 2 == 1 {
            let spare = best_to_skip(space, &tour);
            tour.rotate_left(spare + 1);
            pairs.extend(tour.chunks_exact(2).map(|it| (it[0], it[1])));
            continue;
        }
        let len = tour.len();
        tour.push(root);
        let matching = |start: usize| tour[start..][..len].chunks_exact(2).map(|it| (it[0], it[1]));
        let weight = |start| matching(start).map(|(a, b)| space.distance(a, b)).sum::<f64>();
        pairs.extend(matching(usize::from(len > 2 && weight(1) < weight(0))));
    }
    space.check().map(|()| pairs)
}

/// The place on an odd tour without which the others pair up lightest. Each step of the tour is in
/// fewer than half of those matchings, so the lightest is less than half as long as the tour.
fn best_to_skip(space: &Space<'_>, tour: &[usize]) -> usize {
    let len = tour.len();
    let step = |at: usize| space.distance(tour[at], tour[(at + 1) % len]);
    // The weights of the pairs before and after each place.
    let (mut before, mut after) = (vec![0.0; len], vec![0.0; len + 1]);
    (2..len).for_each(|at| before[at] = before[at - 2] + step(at - 2));
    (0..len - 1).rev().for_each(|at| after[at] = after[at + 2] + step(at + 1));
    (0..len).min_by(|&a, &b| (before[a] + after[a]).total_cmp(&(before[b] + after[b]))).unwrap_or(0)
}
