//! Feeds the forest with edges until none can change it.
//!
//! A dissolved tree leaves vertices that even ones, already scanned, could now reach. So the
//! search runs in passes over all even vertices, and ends with a pass that does not augment.

use super::forest::{AlternatingForest, Effect, Parity};
use crate::intersection::matching::Solution;
use crate::intersection::scene::{Census, Lists, Scene, Visitor};
use crate::intersection::tuning;

/// Searches along the listed edges only.
pub(super) fn exhaust_lists(scene: &Scene<'_>, forest: &mut AlternatingForest, lists: &Lists) {
    let mut free_before = usize::MAX;
    while forest.free() < free_before && scene.watch().check().is_ok() {
        free_before = forest.free();
        scene.report(free_before);
        pass_over_lists(forest, lists);
    }
}

/// One pass along the listed edges, which finds nearly all the augmenting paths among them.
pub(super) fn pass_over_lists(forest: &mut AlternatingForest, lists: &Lists) {
    forest.wake(|_| true);
    while let Some(vertex) = forest.next_waiting() {
        scan_list(forest, lists, vertex);
    }
}

#[inline]
fn scan_list(forest: &mut AlternatingForest, lists: &Lists, vertex: u32) {
    for &neighbor in lists.of(vertex as usize) {
        if forest.follow(vertex, neighbor) == Effect::Augmented {
            return;
        }
    }
}

/// The search along all edges.
pub(super) struct EdgeSearch<'s> {
    scene: &'s Scene<'s>,
    /// Lists that the forest has exhausted.
    lists: Option<&'s Lists>,
    forest: AlternatingForest,
    /// Of the blossoms, and of the sides, of the vertices that are not odd.
    blossoms: Census,
    sides: Census,
}

impl<'s> EdgeSearch<'s> {
    pub(super) fn new(
        scene: &'s Scene<'s>,
        lists: Option<&'s Lists>,
        mut forest: AlternatingForest,
    ) -> Self {
        forest.changed = Some(Vec::new());
        let [blossoms, sides] = [(); 2].map(|()| Census::new(scene.tree()));
        Self { scene, lists, forest, blossoms, sides }
    }

    pub(super) fn finish(mut self) -> Solution {
        let lists = self.lists;
        let whole_list = |vertex: u32| lists.filter(|lists| !lists.is_crowded(vertex as usize));
        self.forest.wake(|vertex| whole_list(vertex).is_none());
        loop {
            let free_before = self.forest.free();
            while let Some(vertex) = self.forest.next_waiting() {
                match whole_list(vertex) {
                    Some(lists) => scan_list(&mut self.forest, lists, vertex),
                    None => self.scan_index(vertex),
                }
                self.recount();
            }
            self.scene.report(self.forest.free());
            if self.forest.free() == free_before || self.scene.watch().check().is_err() {
                return self.forest.into_solution();
            }
            self.forest.wake(|_| true);
        }
    }

    fn scan_index(&mut self, origin: u32) {
        let scene = self.scene;
        let mut scan = EdgeFollower { search: self, origin, turns_left: tuning::GROWTH_PER_TURN };
        scene.search(&mut scan);
        if scan.is_done() {
            self.forest.queue(origin);
        }
    }

    fn recount(&mut self) {
        for vertex in self.forest.changed.iter_mut().flat_map(|changed| changed.drain(..)) {
            self.blossoms.recount(vertex as usize);
            self.sides.recount(vertex as usize);
        }
    }
}

/// Follows the edges from an even vertex, except to odd vertices and within its blossom.
struct EdgeFollower<'v, 's> {
    search: &'v mut EdgeSearch<'s>,
    origin: u32,
    turns_left: usize,
}

impl Visitor for EdgeFollower<'_, '_> {
    fn origin(&self) -> usize {
        self.origin as usize
    }

    fn is_done(&self) -> bool {
        self.turns_left == 0
    }

    fn skips(&self, node: usize) -> bool {
        let EdgeSearch { scene, forest, blossoms, sides, .. } = &*self.search;
        let counts = |at: usize| forest.parity(at as u32) != Parity::Odd;
        let base = |vertex| forest.base(vertex);
        let is_own_side = |labels: &[u32]| {
            let side_at = |at| counts(at).then(|| labels[at]);
            sides.holds_only(node, Some(labels[self.origin()]), side_at, |side| side)
        };
        let base_at = |at| counts(at).then(|| base(at as u32));
        scene.sides().is_some_and(is_own_side)
            || blossoms.holds_only(node, Some(base(self.origin)), base_at, base)
    }

    fn wants(&self, position: usize) -> bool {
        let forest = &self.search.forest;
        forest.parity(position as u32) != Parity::Odd
            && forest.base(position as u32) != forest.base(self.origin)
    }

    fn visit(&mut self, position: usize) {
        match self.search.forest.follow(self.origin, position as u32) {
            Effect::Grew => self.turns_left -= 1,
            Effect::Augmented => self.turns_left = 0,
            Effect::Nothing | Effect::Shrank => {}
        }
        self.search.recount();
    }
}
