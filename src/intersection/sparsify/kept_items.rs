//! Sparsify-one-edge (Figure 2), on the search structure that Lemma 5.1 asks for.

use super::clusters::Clusters;
use super::pattern::PatternEdge;
use crate::intersection::scene::Scene;
use crate::intersection::tuning;

/// The family W, as it grows.
pub(super) struct KeptItems<'s> {
    scene: &'s Scene<'s>,
    clusters: &'s Clusters,
    is_kept: Vec<bool>,
    is_whole: Vec<bool>,
    /// For the larger and the smaller cluster of an edge.
    targets: [Target; 2],
    steps_left: usize,
}

impl<'s> KeptItems<'s> {
    pub(super) fn new(scene: &'s Scene<'s>, clusters: &'s Clusters, searches: usize) -> Self {
        Self {
            scene,
            clusters,
            is_kept: vec![false; scene.len()],
            is_whole: vec![false; clusters.len()],
            targets: [(); 2].map(|()| Target::new(scene)),
            steps_left: searches.saturating_mul(tuning::STEPS_PER_SEARCH),
        }
    }

    pub(super) fn has(&self, position: u32) -> bool {
        self.is_kept[position as usize]
    }

    pub(super) fn keep_whole(&mut self, cluster: usize) {
        if !std::mem::replace(&mut self.is_whole[cluster], true) {
            self.keep(self.clusters.members(cluster));
        }
    }

    /// Whether M(p, q) has an edge to spare, whichever members the other pattern edges use.
    pub(super) fn is_rich(&mut self, edge: PatternEdge, degrees: [usize; 2]) -> bool {
        let enough = enough(degrees);
        self.clusters.members(edge[1]).len() >= enough
            && self.matching(edge, enough).is_some_and(|matching| matching.len() == enough)
    }

    /// Adds W(p, q) to W.
    pub(super) fn sparsify_one_edge(&mut self, edge: PatternEdge, degrees: [usize; 2]) {
        let is_settled = edge.iter().all(|&cluster| self.is_whole[cluster]);
        if !is_settled && self.try_one_edge(edge, degrees).is_none() {
            edge.into_iter().for_each(|cluster| self.keep_whole(cluster));
        }
    }

    fn try_one_edge(&mut self, edge: PatternEdge, degrees: [usize; 2]) -> Option<()> {
        let matching = self.matching(edge, enough(degrees))?;
        self.keep(matching.as_flattened());
        if matching.len() == enough(degrees) {
            return Some(());
        }
        // The matching is maximal, so its ends cover all edges between the clusters. Of λ
        // neighbours of such an end, one is not used by another pattern edge.
        for side in 0..2 {
            if self.is_whole[edge[side]] {
                continue;
            }
            for pair in &matching {
                let neighbors = self.search(pair[1 - side], side, edge[side], degrees[side])?;
                self.keep(&neighbors);
            }
        }
        Some(())
    }

    /// M(p, q): a matching between two clusters that is maximal or has `most` edges.
    fn matching(&mut self, [p, q]: PatternEdge, most: usize) -> Option<Vec<[u32; 2]>> {
        let mut matching = Vec::new();
        let is_finished = self.clusters.members(q).iter().try_for_each(|&member| {
            if matching.len() < most
                && let Some(mate) = self.search(member, 0, p, 1)?.pop()
            {
                self.targets[0].is_deleted[mate as usize] = true;
                matching.push([mate, member]);
            }
            Some(())
        });
        matching.iter().for_each(|pair| self.targets[0].is_deleted[pair[0] as usize] = false);
        is_finished.map(|()| matching)
    }

    /// Up to `most` neighbours of `origin` in `cluster`, unless the budget is spent.
    fn search(
        &mut self,
        origin: u32,
        side: usize,
        cluster: usize,
        most: usize,
    ) -> Option<Vec<u32>> {
        self.steps_left = self.steps_left.checked_sub(tuning::STEPS_PER_SEARCH)?;
        let target = &mut self.targets[side];
        let marked = target.aim(self.scene, self.clusters, cluster);
        let mut found = Vec::new();
        let wants = |at: usize| target.items[at] == target.stamp && !target.is_deleted[at];
        let skips = |node: usize| target.nodes[node] != target.stamp;
        self.scene.gather(origin as usize, most, skips, wants, &mut found);
        self.steps_left = self.steps_left.saturating_sub(marked + found.len());
        Some(found)
    }

    fn keep(&mut self, positions: &[u32]) {
        positions.iter().for_each(|&position| self.is_kept[position as usize] = true);
    }
}

/// The paper's 2λ + 1, with each cluster's own λ and without counting the edge itself.
fn enough([at_p, at_q]: [usize; 2]) -> usize {
    at_p + at_q - 1
}

/// The scene's tree, cut down to one cluster, with deletions.
struct Target {
    cluster: Option<usize>,
    /// What the cluster's members, and the nodes above them, are marked with.
    stamp: u32,
    items: Vec<u32>,
    nodes: Vec<u32>,
    is_deleted: Vec<bool>,
}

impl Target {
    fn new(scene: &Scene<'_>) -> Self {
        let (items, nodes) = (vec![0; scene.len()], vec![0; scene.tree().leaves().end]);
        Self { cluster: None, stamp: 0, items, nodes, is_deleted: vec![false; scene.len()] }
    }

    /// Turns to `cluster`, and tells how many members that had to mark.
    fn aim(&mut self, scene: &Scene<'_>, clusters: &Clusters, cluster: usize) -> usize {
        if self.cluster.replace(cluster) == Some(cluster) {
            return 0;
        }
        self.stamp += 1;
        let tree = scene.tree();
        for &member in clusters.members(cluster) {
            self.items[member as usize] = self.stamp;
            let mut node = tree.leaf_of(member as usize);
            while std::mem::replace(&mut self.nodes[node], self.stamp) != self.stamp {
                node /= 2;
            }
        }
        clusters.members(cluster).len()
    }
}
