//! Neighbour searches in a graph whose vertices are deleted as they are found.

use super::{Census, Scene};

pub(in crate::intersection) struct Sweep<'s> {
    scene: &'s Scene<'s>,
    is_left: Vec<bool>,
    left: usize,
    /// Of the sides of the vertices that are left.
    census: Census,
}

impl<'s> Sweep<'s> {
    pub(in crate::intersection) fn new(scene: &'s Scene<'s>) -> Self {
        Self {
            scene,
            is_left: vec![true; scene.len()],
            left: scene.len(),
            census: Census::new(scene.tree()),
        }
    }

    /// Deletes a vertex, and tells whether it was still there.
    pub(in crate::intersection) fn take(&mut self, position: usize) -> bool {
        let was_left = std::mem::take(&mut self.is_left[position]);
        self.left -= usize::from(was_left);
        was_left
    }

    /// Deletes up to `most` neighbours of `origin`, and appends them to `taken`.
    pub(in crate::intersection) fn take_neighbors(
        &mut self,
        origin: usize,
        most: usize,
        taken: &mut Vec<u32>,
    ) {
        if self.left == 0 {
            return;
        }
        let Self { scene, is_left, census, .. } = &*self;
        let side = |position: usize| scene.sides().map(|sides| sides[position]);
        let class_at = |position: usize| is_left[position].then(|| side(position).unwrap_or(0));
        let is_spent = |node| census.holds_only(node, side(origin), class_at, |side| side);
        let start = taken.len();
        scene.gather(origin, most, is_spent, |position| is_left[position], taken);
        for &position in &taken[start..] {
            self.take(position as usize);
        }
    }
}
