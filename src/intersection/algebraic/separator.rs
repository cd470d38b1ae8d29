//! Geometric separators (Theorem 2.2): a sphere that few objects cross.

use crate::intersection::scene::Scene;
use crate::random::SplitMix64;

/// A division of a graph's edges. The separator is the vertices with edges on both sides.
pub(super) struct Cut {
    /// For each edge.
    pub(super) is_outside: Vec<bool>,
    pub(super) separator_len: usize,
}

/// The best of a few random spheres with at least a third of the edges on each side.
///
/// `edges` are places in `vertices`. An edge lies where its end of lower degree does, so one
/// large shape that reaches across joins the separator, and not the many small ones it touches.
/// Only distances are used, so any space will do.
pub(super) fn find(scene: &Scene<'_>, vertices: &[u32], edges: &[[u32; 2]]) -> Option<Cut> {
    let mut degrees = vec![0u32; vertices.len()];
    edges.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
    let owner = |&[a, b]: &[u32; 2]| if degrees[a as usize] <= degrees[b as usize] { a } else { b };
    let owners: Vec<u32> = edges.iter().map(owner).collect();
    let mut random = SplitMix64(edges.len() as u64);
    let mut center = 0;
    let tries = vertices.len().ilog2().saturating_sub(5).clamp(2, 6);
    let spheres = (0..tries).filter_map(|attempt| {
        // Every other centre is the vertex farthest from the last: it gives a flatter cut.
        if attempt % 2 == 0 {
            center = random.below(vertices.len());
        }
        let distance = |&it: &u32| scene.separation(vertices[center] as usize, it as usize);
        let mut by_distance: Vec<_> =
            vertices.iter().map(distance).map(f64::to_bits).zip(0..).collect();
        by_distance.sort_unstable();
        let mut ranks = vec![0; vertices.len()];
        by_distance.iter().zip(0..).for_each(|(&(_, vertex), rank)| ranks[vertex] = rank);
        center = by_distance[vertices.len() - 1].1;
        let edge_ranks: Vec<u32> = owners.iter().map(|&owner| ranks[owner as usize]).collect();
        best_radius(vertices.len(), edges, &edge_ranks).map(|best| (best, edge_ranks))
    });
    let ((separator_len, last_inside), edge_ranks) = spheres.min_by_key(|sphere| sphere.0)?;
    let is_outside = edge_ranks.into_iter().map(|rank| rank > last_inside).collect();
    Some(Cut { is_outside, separator_len })
}

/// Grows the sphere rank by rank. Gives the smallest balanced separator and its last rank inside.
fn best_radius(len: usize, edges: &[[u32; 2]], edge_ranks: &[u32]) -> Option<(usize, u32)> {
    let (mut spans, mut edges_at) = (vec![(u32::MAX, 0); len], vec![0usize; len]);
    for (edge, &rank) in edges.iter().zip(edge_ranks) {
        edges_at[rank as usize] += 1;
        for &end in edge {
            let (first, last) = spans[end as usize];
            spans[end as usize] = (first.min(rank), rank.max(last));
        }
    }
    let mut changes = vec![0isize; len];
    for (first, last) in spans.into_iter().filter(|(first, last)| first < last) {
        changes[first as usize] += 1;
        changes[last as usize] -= 1;
    }
    let (mut inside, mut crossing) = (0usize, 0);
    let balanced = (0..len).filter_map(|rank| {
        inside += edges_at[rank];
        crossing += changes[rank];
        let smaller_side = inside.min(edges.len() - inside);
        (3 * smaller_side >= edges.len()).then_some((crossing as usize, rank as u32))
    });
    balanced.min()
}
