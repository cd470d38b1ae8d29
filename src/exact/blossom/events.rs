//! The queue of things that happen as a tree's duals move.

use std::cmp::Ordering;
use std::collections::{BinaryHeap, VecDeque};

use super::region::Link;
use crate::graph::NONE;

/// An event may be stale by the time it is due; its handler checks.
#[derive(Debug, Clone, Copy)]
pub(super) enum Event {
    /// The best offer to this vertex of a free node becomes tight.
    Grow(u32),
    /// This edge between two even nodes becomes tight.
    Shrink(Link),
    /// The dual of the odd blossom with this leader reaches 0.
    Expand(u32),
}

/// Two numbers, ordered so that a `BinaryHeap` gives the earliest time first.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timed {
    pub(super) time: i64,
    pub(super) what: Link,
}

impl Ord for Timed {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        other.time.cmp(&self.time)
    }
}

impl PartialOrd for Timed {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Timed {
    fn eq(&self, other: &Self) -> bool {
        self.time == other.time
    }
}

impl Eq for Timed {}

#[derive(Default)]
pub(super) struct Events {
    pub(super) now: i64,
    /// Growth that is due now. It goes first and breadth-first, which finds short paths.
    growth: VecDeque<u32>,
    /// Growth that is due now, and was put off to keep a burst of work in one place.
    postponed: VecDeque<u32>,
    /// Other events that are due now.
    due: VecDeque<Event>,
    /// Events that have not been sorted yet; most searches end before they need to be.
    fresh: Vec<Timed>,
    later: BinaryHeap<Timed>,
}

impl Events {
    pub(super) fn clear(&mut self) {
        self.now = 0;
        self.growth.clear();
        self.due.clear();
        self.fresh.clear();
        self.later.clear();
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
            Event::Grow(v) => self.fresh.push(Timed { time, what: (v, NONE) }),
            Event::Expand(leader) => self.fresh.push(Timed { time, what: (NONE, leader) }),
            Event::Shrink(what) => self.fresh.push(Timed { time, what }),
        }
    }

    /// The next event before `deadline`, with the clock moved up to it.
    #[inline(always)]
    pub(super) fn pop_before(
        &mut self,
        deadline: i64,
        is_live: impl Fn(Event) -> bool,
    ) -> Option<Event> {
        if self.now >= deadline {
            return None;
        }
        if let Some(event) =
            self.growth.pop_front().map(Event::Grow).or_else(|| self.due.pop_front())
        {
            return Some(event);
        }
        for timed in self.fresh.drain(..) {
            if timed.time < deadline && is_live(timed.event()) {
                self.later.push(timed);
            }
        }
        let timed = self.later.pop().filter(|timed| timed.time < deadline)?;
        self.now = timed.time;
        Some(timed.event())
    }
}

impl Timed {
    #[inline(always)]
    fn event(self) -> Event {
        match self.what {
            (v, NONE) => Event::Grow(v),
            (NONE, leader) => Event::Expand(leader),
            link => Event::Shrink(link),
        }
    }
}
