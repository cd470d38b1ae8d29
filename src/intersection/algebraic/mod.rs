//! The algebraic solver: section 3 of Bonnet, Cabello and Mulzer.
//!
//! The Tutte matrix of a graph has a variable x at (i, j), and −x at (j, i), for each edge ij.
//! Its rank is twice the size of a maximum matching, and random values keep that rank with
//! probability at least 1 − n/2<sup>61</sup>. Nothing after that choice can fail.
//!
//! 1. [`dissection`] cuts the graph along spheres and splits the vertices on each cut (Lemma 3.1).
//! 2. [`elimination`] goes up the separator tree. It finds the vertices W that a maximum matching
//!    covers (Theorem 3.2, Lemma 3.6).
//! 3. [`recovery`] goes down again. It reads from an inverse matrix on which side each separator
//!    vertex is matched, and in the leaves to whom (Theorem 3.7).
//!
//! With separators of size O(√n) each stage takes O(n<sup>3/2</sup>) field operations.

mod dissection;
mod elimination;
mod field;
mod limits;
mod recovery;
mod separator;
mod skew;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use self::dissection::Dissection;
use self::limits::{MAX_EDGES, require_at_most};
use super::scene::Scene;
use crate::Result;

/// Each position's mate in a matching that is maximum with high probability.
pub(super) fn solve(scene: &Scene<'_>) -> Result<Vec<u32>> {
    let dissection = Dissection::new(scene, list_edges(scene)?)?;
    let fronts = elimination::eliminate(&dissection, scene.watch())?;
    recovery::recover(&dissection, &fronts, scene.len(), scene.watch())
}

fn list_edges(scene: &Scene<'_>) -> Result<Vec<[u32; 2]>> {
    let (tree, count) = (scene.tree(), AtomicU64::new(0));
    let edges_at = |origin: usize| {
        let mut later = Vec::new();
        if count.load(Relaxed) <= MAX_EDGES {
            let is_earlier = |node| tree.positions(node).end <= origin;
            scene.gather(origin, usize::MAX, is_earlier, |other| other > origin, &mut later);
            count.fetch_add(later.len() as u64, Relaxed);
        }
        later.into_iter().map(move |other| [origin as u32, other])
    };
    let edges: Vec<_> = (0..scene.len()).into_par_iter().flat_map_iter(edges_at).collect();
    // How far the count overshoots depends on the threads, and the error must not.
    require_at_most(MAX_EDGES, count.into_inner().min(MAX_EDGES + 1), "or more touching pairs")?;
    Ok(edges)
}
