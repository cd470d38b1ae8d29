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
}

pub(super) struct Search<'a> {
    pub(super) region: Region<'a>,
    pub(super) arcs: &'a Arcs,
    pub(super) ceiling: i64,
    /// Every vertex's Y when the pass began, if there are other regions.
    pub(super) duals_before: &'a [i64],
    pub(super) scratch: Scratch,
    /// The earliest ending known, and its time.
    pub(super) ending: Ending,
    pub(super) deadline: i64,
    /// The vertices scanned in this search.
    pub(super) work: usize,
}

impl Search<'_> {
    /// Searches from the unpaired vertex `root` until it ends or has scanned `budget` vertices.
    /// Returns the vertex that is unpaired in its stead, if any. Dual progress is always kept.
    pub(super) fn run(&mut self, root: u32, budget: usize) -> Option<u32> {
        (self.ending, self.deadline, self.work) = (Ending::Border, i64::MAX, 0);
        self.make_even(self.region[root].node);
        let ending = loop {
            if !self.scan_waiting(budget) {
                break Ending::Border;
            }
            let region = &self.region;
            let is_live = |event| match event {
                Event::Grow(v) => region[region[v].node].label == Label::Free,
                Event::Shrink((u, v)) => region[u].node != region[v].node,
                Event::Expand(_) => true,
            };
            match self.scratch.events.pop_before(self.deadline, is_live) {
                Some(Event::Grow(v)) => self.grow(v),
                Some(Event::Shrink(link)) => self.shrink(link),
                Some(Event::Expand(leader)) => self.expand(leader),
                None => {
                    self.scratch.events.now = self.deadline;
                    break self.ending;
                }
            }
        };
        let unpaired = match ending {
            Ending::Augment((u, v)) => {
                self.region.flip_path_to_root(u, v);
                self.region.set_mate(v, u);
                None
            }
            Ending::Retire(u) => {
                self.region.flip_path_to_root(u, NONE);
                Some(u)
            }
            Ending::Border => Some(root),
        };
        self.dissolve_tree();
        unpaired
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
        if time < self.deadline {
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

    fn dissolve_tree(&mut self) {
        let (now, scratch) = (self.now(), &mut self.scratch);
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
