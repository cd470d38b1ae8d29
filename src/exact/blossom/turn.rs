//! One turn of one alternating tree: the main loop of the algorithm.

use super::events::Event;
use super::ids::VertexId;
use super::search::{Ending, Search};

impl Search<'_, false> {
    /// Searches from the unpaired vertex `root` until it ends or has scanned `budget` vertices.
    /// Returns the vertex that is unpaired in its stead, if any. Dual progress is always kept.
    pub(super) fn take_turn(&mut self, root: VertexId, budget: usize) -> Option<VertexId> {
        self.plant(root);
        while self.step(budget).is_some() {}
        self.end_turn(root)
    }

    #[inline(always)]
    pub(super) fn plant(&mut self, root: VertexId) {
        (self.ending, self.deadline, self.work) = (Ending::Border, i64::MAX, 0);
        self.make_even(self.region.node_of(root));
    }

    /// Moves the duals up to the next event, handles it and returns it. With none left, it moves
    /// them up to the ending.
    #[inline(always)]
    pub(super) fn step(&mut self, budget: usize) -> Option<Event> {
        if !self.scan_waiting(budget) {
            self.ending = Ending::OutOfBudget;
            return None;
        }
        let event = self.next_event();
        match event {
            Some(Event::Grow(v)) => self.grow(v),
            Some(Event::Shrink(link)) => self.shrink(link),
            Some(Event::DualIsZero(node)) => self.expand(node),
            None => self.scratch.events.now = self.deadline,
        }
        event
    }

    #[inline(always)]
    pub(super) fn end_turn(&mut self, root: VertexId) -> Option<VertexId> {
        let unpaired = match self.ending {
            Ending::Augment(link) => {
                self.region.augment(link);
                None
            }
            Ending::Retire(v) => {
                self.region.flip_path_to_root(v, VertexId::NONE);
                Some(v)
            }
            Ending::Border => {
                self.tally.blocked += 1;
                Some(root)
            }
            Ending::OutOfBudget => {
                self.tally.exhausted += 1;
                Some(root)
            }
        };
        self.dissolve_trees();
        unpaired
    }
}
