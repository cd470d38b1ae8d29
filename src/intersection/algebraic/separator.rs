//! Geometric separators (Theorem 2.2): a sphere that few objects cross.

use crate::intersection::scene::Scene;
use crate::intersection::tuning;
use crate::random::SplitMix64;

/// A division of a graph's edges. The separator is the vertices with edges on both sides.
pub(super) struct Cut {
    /// For each edge.
    pub(super) is_outside: Vec<bool>,
    /// For each vertex.
    pub(super) is_separator: Vec<bool>,
    pub(super) separator_len: usize,
}

impl Cut {
    /// `None` unless each side has its share of the edges.
    fn new(len: usize, edges: &[[u32; 2]], is_outside: Vec<bool>) -> Option<Self> {
        let (mut is_on_side, mut sizes) = (vec![[false; 2]; len], [0; 2]);
        for (edge, side) in edges.iter().zip(is_outside.iter().map(|&it| usize::from(it))) {
            edge.iter().for_each(|&end| is_on_side[end as usize][side] = true);
            sizes[side] += 1;
        }
        let is_separator: Vec<bool> = is_on_side.into_iter().map(|it| it == [true; 2]).collect();
        let separator_len = is_separator.iter().filter(|&&it| it).count();
        let is_balanced = sizes.iter().all(|size| tuning::CUT_BALANCE * size >= edges.len());
        is_balanced.then_some(Self { is_outside, is_separator, separator_len })
    }
}

/// The best cut along a few random spheres. `edges` are places in `vertices`.
///
/// Only distances are used, so any space will do.
pub(super) fn find(scene: &Scene<'_>, vertices: &[u32], edges: &[[u32; 2]]) -> Option<Cut> {
    let len = vertices.len();
    // An edge lies where its end of lower degree does. One large shape that reaches across the
    // sphere then joins the separator, and not the many small ones that it touches.
    let degrees = degrees(len, edges);
    let owner = |&[a, b]: &[u32; 2]| if degrees[a as usize] <= degrees[b as usize] { a } else { b };
    let owners: Vec<u32> = edges.iter().map(owner).collect();
    let (mut random, mut center) = (SplitMix64(edges.len() as u64), 0);
    let cuts_along_sphere = |attempt: u32| {
        // Every other centre is the vertex farthest from the last: it gives a flatter cut.
        if attempt.is_multiple_of(2) {
            center = random.below(len);
        }
        let distance = |&it: &u32| scene.separation(vertices[center] as usize, it as usize);
        let mut by_distance: Vec<_> =
            vertices.iter().map(distance).map(f64::to_bits).zip(0..).collect();
        by_distance.sort_unstable();
        let mut ranks = vec![0; len];
        by_distance.iter().zip(0..).for_each(|(&(_, vertex), rank)| ranks[vertex] = rank);
        center = by_distance[len - 1].1;
        let edge_ranks: Vec<u32> = owners.iter().map(|&owner| ranks[owner as usize]).collect();
        let last_inside = best_radius(len, edges, &edge_ranks)?;
        let is_outside = |vertex: u32| ranks[vertex as usize] > last_inside;
        Cut::new(len, edges, sides_by_cover(len, edges, is_outside))
            .or_else(|| Cut::new(len, edges, owners.iter().copied().map(is_outside).collect()))
    };
    let tries = len
        .ilog2()
        .saturating_sub(tuning::DOUBLINGS_WITHOUT_SPHERE)
        .clamp(tuning::FEWEST_SPHERES, tuning::MOST_SPHERES);
    (0..tries).filter_map(cuts_along_sphere).min_by_key(|cut| cut.separator_len)
}

fn degrees(len: usize, edges: &[[u32; 2]]) -> Vec<u32> {
    let mut degrees = vec![0; len];
    edges.as_flattened().iter().for_each(|&end| degrees[end as usize] += 1);
    degrees
}

/// Puts each edge on a side, so that the separator is a minimal cover of those that cross. That
/// is far fewer than all the shapes on the sphere, and the work is cubic in it.
fn sides_by_cover(len: usize, edges: &[[u32; 2]], is_outside: impl Fn(u32) -> bool) -> Vec<bool> {
    let crossing = edges.iter().filter(|&&[a, b]| is_outside(a) != is_outside(b));
    let mut arcs: Vec<[u32; 2]> = crossing.flat_map(|&[a, b]| [[a, b], [b, a]]).collect();
    let degrees = degrees(len, &arcs);
    arcs.sort_unstable_by_key(|&[from, _]| (degrees[from as usize], from));
    let mut is_cover = vec![false; len];
    for [from, to] in arcs {
        is_cover[to as usize] |= !is_cover[from as usize];
    }
    edges.iter().map(|&[a, b]| is_outside(if is_cover[a as usize] { b } else { a })).collect()
}

/// Grows the sphere rank by rank. Gives the last rank inside the one that splits the fewest
/// vertices, among those that are balanced.
fn best_radius(len: usize, edges: &[[u32; 2]], edge_ranks: &[u32]) -> Option<u32> {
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
        (tuning::SPHERE_BALANCE * smaller_side >= edges.len()).then_some((crossing, rank as u32))
    });
    balanced.min().map(|(_, rank)| rank)
}
