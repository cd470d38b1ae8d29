//! A search's clock, and the queue of things that happen as it runs.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use super::ids::{Link, NodeId, VertexId};

/// An event may be stale by the time it is due; its handler checks.
#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    /// The best offer to this vertex of an outside node becomes tight.
    Grow(VertexId),
    /// This edge between two even nodes becomes tight.
    Shrink(Link),
    /// The dual of this odd node reaches 0. A blossom is expanded, and a vertex takes a shortcut.
    DualIsZero(NodeId),
}

/// An [`Event`] in eight bytes, so that four entries of the heap share a cache line.
#[derive(Clone, Copy)]
struct PackedEvent([VertexId; 2]);

impl PackedEvent {
    #[inline(always)]
    fn new(event: Event) -> Self {
        Self(match event {
            Event::Grow(v) => [v, VertexId::NONE],
            Event::DualIsZero(node) => [VertexId::NONE, node.leader],
            Event::Shrink(link) => [link.from, link.to],
        })
    }

    #[inline(always)]
    fn unpack(self) -> Event {
        match self.0 {
            [v, VertexId::NONE] => Event::Grow(v),
            [VertexId::NONE, leader] => Event::DualIsZero(NodeId { leader }),
            [from, to] => Event::Shrink(Link { from, to }),
        }
    }
}

/// Ordered so that a `BinaryHeap` gives the least key first.
#[derive(Clone, Copy)]
pub(super) struct Keyed<T> {
    pub(super) key: i64,
    pub(super) item: T,
}

impl<T> Ord for Keyed<T> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.key.cmp(&self.key)
    }
}

impl<T> PartialOrd for Keyed<T> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Keyed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key
    }
}

impl<T> Eq for Keyed<T> {}

#[derive(Default)]
pub(super) struct Events {
    /// The sum of the search's dual steps so far.
    pub(super) now: i64,
    /// Growth that is due now. It goes first and breadth-first, which finds short paths.
    growth: VecDeque<VertexId>,
    /// Growth that is due now, and was put off to keep a burst of work in one place.
    postponed: VecDeque<VertexId>,
    /// Other events that are due now.
    due: VecDeque<Event>,
    /// Later events by their time, not sorted yet. Most searches end before they need to be.
    unsorted: Vec<Keyed<PackedEvent>>,
    sorted: BinaryHeap<Keyed<PackedEvent>>,
}

impl Events {
    pub(super) fn clear(&mut self) {
        self.now = 0;
        self.growth.clear();
        self.postponed.clear();
        self.due.clear();
        self.unsorted.clear();
        self.sorted.clear();
    }

    /// Puts off the growth that is due, and takes up one piece that has waited longest.
    pub(super) fn move_on(&mut self) {
        self.postponed.append(&mut self.growth);
        self.growth.extend(self.postponed.pop_front());
    }

    pub(super) fn is_growing(&self) -> bool {
        !self.growth.is_empty()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time: i64, event: Event) {
        debug_assert!(time >= self.now, "an edge has negative slack");
        match event {
            Event::Grow(v) if time == self.now => self.growth.push_back(v),
            _ if time == self.now => self.due.push_back(event),
            _ => self.unsorted.push(Keyed { key: time, item: PackedEvent::new(event) }),
        }
    }

    /// The next event before `horizon`, with the clock moved up to it. That is the dual step.
    /// `is_live` saves sorting events that are stale already.
    #[inline(always)]
    pub(super) fn pop_before(
        &mut self,
        horizon: i64,
        is_live: impl Fn(Event) -> bool,
    ) -> Option<Event> {
        if self.now >= horizon {
            return None;
        }
        if let Some(event) =
            self.growth.pop_front().map(Event::Grow).or_else(|| self.due.pop_front())
        {
            return Some(event);
        }
        for later in self.unsorted.drain(..) {
            if later.key < horizon && is_live(later.item.unpack()) {
                self.sorted.push(later);
            }
        }
        let next = self.sorted.pop().filter(|next| next.key < horizon)?;
        self.now = next.key;
        Some(next.item.unpack())
    }
}
