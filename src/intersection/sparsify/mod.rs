//! Sparsification: sections 4 and 5 of Bonnet, Cabello and Mulzer.
//!
//! Shapes pierced by one point form a clique, a *cluster*. Some maximum matching has at most one
//! edge between any two clusters (Lemma 4.1), so a few well-chosen members of each can stand for
//! all (Lemma 4.2). The others pair up within their clusters (Theorem 4.4).

mod clusters;
mod kept_items;
mod pattern;

use self::clusters::Clusters;
use self::kept_items::KeptItems;
use self::pattern::Pattern;
use super::matching::Solution;
use super::scene::Scene;
use crate::graph::NONE;
use crate::intersection::tuning;

/// A subfamily W whose maximum matchings extend to maximum matchings of the whole.
pub(super) struct Subfamily {
    kept: Vec<u32>,
    /// All the other positions, in pairs from the same cluster.
    set_aside: Vec<[u32; 2]>,
}

impl Subfamily {
    /// Sparsifies only if most of a sample have thousands of neighbours, and gives up early. With
    /// fewer, the combinatorial solver is faster on its own.
    pub(super) fn if_dense(scene: &Scene<'_>) -> Option<Self> {
        let is_dense = |probe: &usize| {
            scene
                .neighbors(
                    (2 * probe + 1) * scene.len() / (2 * tuning::DENSITY_SAMPLE),
                    tuning::DENSE_DEGREE,
                )
                .len()
                == tuning::DENSE_DEGREE
        };
        let is_worthwhile = scene.is_whole()
            && scene.len() > tuning::DENSE_DEGREE
            && (0..tuning::DENSITY_SAMPLE).filter(is_dense).count() > tuning::DENSITY_SAMPLE / 2;
        is_worthwhile.then(|| Self::new(scene, scene.len() / tuning::ITEMS_PER_HASTY_SEARCH))?
    }

    /// Sparsifies wherever that sets anything aside.
    pub(super) fn thorough(scene: &Scene<'_>) -> Option<Self> {
        Self::new(scene, scene.len().saturating_mul(tuning::THOROUGH_SEARCHES_PER_ITEM))
    }

    /// After about `budget` searches, the clusters that are left are kept whole.
    fn new(scene: &Scene<'_>, budget: usize) -> Option<Self> {
        let clusters = Clusters::new(scene)?;
        let mut kept_items = KeptItems::new(scene, &clusters, budget);
        let mut pattern = Pattern::new(scene, &clusters);
        pattern.thin(|edge, degrees| kept_items.is_rich(edge, degrees));
        pattern.unreduced().for_each(|cluster| kept_items.keep_whole(cluster));
        for (edge, degrees) in pattern.edges() {
            kept_items.sparsify_one_edge(edge, degrees);
        }
        let (mut kept, mut set_aside) = (Vec::new(), Vec::new());
        for members in clusters.iter() {
            let (chosen, rest): (Vec<u32>, _) = members.iter().partition(|&&it| kept_items.has(it));
            // The parity fix: an odd one out may be needed by a member that is kept.
            let (pairs, odd_one) = rest.as_chunks();
            kept.extend(chosen.iter().chain(odd_one));
            set_aside.extend_from_slice(pairs);
        }
        (!set_aside.is_empty()).then_some(Self { kept, set_aside })
    }

    /// The positions of W.
    pub(super) fn kept(&self) -> &[u32] {
        &self.kept
    }

    /// Joins what was `found` in `part`, the scene of W, with the pairs set aside.
    pub(super) fn lift(&self, scene: &Scene<'_>, part: &Scene<'_>, found: &Solution) -> Solution {
        let mut lifted = vec![NONE; scene.len()];
        let outer = |position: usize| self.kept[part.order()[position] as usize];
        for (position, &mate) in found.mates.iter().enumerate().filter(|(_, mate)| **mate != NONE) {
            lifted[outer(position) as usize] = outer(mate as usize);
        }
        // Rounding, or a careless `Shape::contains`, can put two that barely miss in one cluster.
        for &[a, b] in &self.set_aside {
            if scene.has_edge(a as usize, b as usize) {
                (lifted[a as usize], lifted[b as usize]) = (b, a);
            }
        }
        let barrier = found.barrier.iter().map(|&position| outer(position as usize)).collect();
        Solution { mates: lifted, barrier }
    }
}
