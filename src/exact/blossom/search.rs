//! One turn of one alternating tree.
//!
//! The tree's dual step is a clock, and duals are written back only when a label changes. A vertex
//! that turns even stays even to the end of the search, so its edges are scanned once.

use std::collections::BinaryHeap;

use super::Arcs;
use super::events::{Event, Events, Timed};
use super::region::{Child, Label, Link, Region};
use crate::graph::NONE;

/// How a search can end.
#[derive(Debug, Clone, Copy)]
pub(super) enum Ending {
    /// This edge to another unpaired node becomes tight.
    Augment(Link),
    /// This even vertex reaches the ceiling, and is left unpaired in the root's place.
    Retire(u32),
    /// An edge into another region has used up this side's half of its slack.
    Border,
}

/// Buffers that outlive a search.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) events: Events,
    pub(super) labelled: Vec<u32>,
    pub(super) offered: Vec<u32>,
    /// The heaps of offers to large blossoms, and the leaders of those in use.
    pub(super) heaps: Vec<BinaryHeap<Timed>>,
    pub(super) heap_owners: Vec<u32>,
    pub(super) children: Vec<Child>,
    pub(super) marked: Vec<u32>,
    /// Even nodes whose members wait to be scanned: a first member and a count.
    pub(super) unscanned: Vec<(u32, u32)>,
    /// For each tree of a forest, whether it has been augmented.
    pub(super) is_spent: Vec<bool>,
}

/// How some searches went.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Tally {
    /// The vertices scanned.
    pub(super) work: usize,
    /// Those scanned by searches that moved no dual.
    pub(super) tied_work: usize,
    /// The searches that ran out of budget.
    pub(super) exhausted: usize,
    /// Those that a border stopped.
    pub(super) blocked: usize,
}

impl Tally {
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            work: self.work + other.work,
            tied_work: self.tied_work + other.tied_work,
            exhausted: self.exhausted + other.exhausted,
            blocked: self.blocked + other.blocked,
        }
    }
}

/// What all the searches of a pass share.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub(super) arcs: &'a Arcs,
    pub(super) ceiling: i64,
    pub(super) has_shortcuts: bool,
    pub(super) round: u32,
    /// Every vertex's Y when the pass began, if there are other regions.
    pub(super) duals_before: &'a [i64],
}

/// Grows one tree at a time, or a whole [forest](super::forest).
pub(super) struct Search<'a, const IS_FOREST: bool> {
    pub(super) region: Region<'a>,
    pub(super) terms: Terms<'a>,
    pub(super) scratch: Scratch,
    /// The earliest ending known, and its time.
    pub(super) ending: Ending,
    pub(super) deadline: i64,
    /// The vertices scanned in this search.
    pub(super) work: usize,
    /// In a forest, the tree that the present event belongs to.
    pub(super) tree: u32,
    pub(super) tally: Tally,
}

impl Search<'_, false> {
    /// Searches from the unpaired vertex `root` until it ends or has scanned `budget` vertices.
    /// Returns the vertex that is unpaired in its stead, if any. Dual progress is always kept.
    pub(super) fn run(&mut self, root: u32, budget: usize) -> Option<u32> {
        (self.ending, self.deadline, self.work) = (Ending::Border, i64::MAX, 0);
        self.make_even(self.region[root].node);
        let ending = loop {
            if !self.scan_waiting(budget) {
                self.tally.exhausted += 1;
                break Ending::Border;
            }
            match self.next_event() {
                Some(Event::Grow(v)) => self.grow(v),
                Some(Event::Shrink(link)) => self.shrink(link),
                Some(Event::Expand(leader)) => self.expand(leader),
                None => {
                    self.scratch.events.now = self.deadline;
                    self.tally.blocked += usize::from(matches!(self.ending, Ending::Border));
                    break self.ending;
                }
            }
        };
        let unpaired = match ending {
            Ending::Augment(link) => {
                self.region.augment(link);
                None
            }
            Ending::Retire(u) => {
                self.region.flip_path_to_root(u, NONE);
                Some(u)
            }
            Ending::Border => Some(root),
        };
        self.dissolve_trees();
        unpaired
    }
}

impl<'a, const IS_FOREST: bool> Search<'a, IS_FOREST> {
    pub(super) fn new(region: Region<'a>, terms: Terms<'a>) -> Self {
        let (scratch, ending, tally) = (Scratch::default(), Ending::Border, Tally::default());
        Self { region, terms, scratch, ending, deadline: 0, work: 0, tree: 0, tally }
    }

    /// Only earlier events are handled. A forest goes on with those that are due as it ends.
    #[inline(always)]
    pub(super) fn horizon(&self) -> i64 {
        self.deadline + i64::from(IS_FOREST)
    }

    #[inline(always)]
    pub(super) fn next_event(&mut self) -> Option<Event> {
        let (region, horizon) = (&self.region, self.horizon());
        self.scratch.events.pop_before(horizon, |event| match event {
            Event::Grow(v) => region[region[v].node].label == Label::Free,
            Event::Shrink((u, v)) => region[u].node != region[v].node,
            Event::Expand(_) => true,
        })
    }

    #[inline(always)]
    pub(super) fn now(&self) -> i64 {
        self.scratch.events.now
    }

    #[inline(always)]
    pub(super) fn may_end(&mut self, time: i64, ending: Ending) {
        if time < self.deadline {
            (self.deadline, self.ending) = (time, ending);
        }
    }

    #[inline(always)]
    pub(super) fn schedule(&mut self, time: i64, event: Event) {
        if time < self.horizon() {
            self.scratch.events.push(time, event);
        }
    }

    /// Changes a node's label, keeping its present Y.
    #[inline(always)]
    pub(super) fn set_label(&mut self, leader: u32, label: Label) {
        let now = self.now();
        let node = &mut self.region[leader];
        node.dual += (node.label.rate() - label.rate()) * now;
        if node.label == Label::Free {
            self.scratch.labelled.push(leader);
        }
        node.label = label;
    }

    pub(super) fn dissolve_trees(&mut self) {
        let (now, scratch) = (self.now(), &mut self.scratch);
        self.tally.work += self.work;
        self.tally.tied_work += if now == 0 { self.work } else { 0 };
        for leader in scratch.labelled.drain(..) {
            let node = &mut self.region[leader];
            node.dual += node.label.rate() * now;
            node.label = Label::Free;
        }
        for v in scratch.offered.drain(..) {
            self.region[v].offer = i64::MAX;
        }
        for (heap, owner) in scratch.heaps.iter_mut().zip(scratch.heap_owners.drain(..)) {
            heap.clear();
            self.region[owner].heap = NONE;
        }
        scratch.unscanned.clear();
        scratch.events.clear();
    }
}
