//! The state of a search, which [`turn`](super::turn) and [`sweep`](super::sweep) drive.
//!
//! A search has a clock. The duals of its nodes move with it, and are written only when a label
//! changes. A vertex that turns even stays even to the end, so its edges are scanned once.

use std::collections::BinaryHeap;

use super::arcs::Arcs;
use super::audit::Audit;
use super::events::{Event, Events, Keyed};
use super::ids::{Link, NodeId, TreeId, VertexId};
use super::nesting::{Child, Members, Region};
use super::node::{Label, Offer};
use crate::exact::tuning::SCANS_BETWEEN_STOP_CHECKS;
use crate::graph::NONE;

/// How a search ends.
#[derive(Debug, Clone, Copy)]
pub(super) enum Ending {
    /// This edge to another unpaired node becomes tight.
    Augment(Link),
    /// This even vertex reaches the ceiling, and is left unpaired in the root's place.
    Retire(VertexId),
    /// An edge into another region has used up this side's half of its slack.
    Border,
    /// It may scan no more vertices.
    OutOfBudget,
}

/// Buffers that one search hands to the next.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) events: Events,
    /// The nodes whose labels are to be taken off at the end.
    pub(super) labelled: Vec<NodeId>,
    /// The vertices whose offers are.
    pub(super) offered: Vec<VertexId>,
    /// For some large blossoms, the members that have offers, by the offer's slack less their offset.
    pub(super) heaps: Vec<BinaryHeap<Keyed<VertexId>>>,
    /// The blossom of each heap that is in use.
    pub(super) heap_owners: Vec<NodeId>,
    /// The ring of the blossom that is being shrunk or expanded.
    pub(super) children: Vec<Child>,
    /// The nodes that the search for a common ancestor has passed.
    pub(super) marked: Vec<NodeId>,
    /// Vertices that have turned even, and wait to be scanned.
    pub(super) unscanned: Vec<Members>,
    /// For each tree of a sweep, whether it has been augmented.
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

/// What all the searches of a pass read, and none changes.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) arcs: &'a Arcs,
    pub(super) ceiling: i64,
    pub(super) has_shortcuts: bool,
    pub(super) round: u32,
    /// Every vertex's Y when the pass began, if there is more than one region.
    pub(super) totals_before: &'a [i64],
    pub(super) audit: &'a Audit,
    pub(super) should_stop: &'a (dyn Fn() -> bool + Sync),
}

/// Grows one tree at a time in a region, or with `IS_SWEEP` all its trees at once.
pub(super) struct Search<'a, const IS_SWEEP: bool> {
    pub(super) region: Region<'a>,
    /// By place in the region: set for each vertex that is scanned, since its Y may rise.
    pub(super) has_risen: &'a mut [bool],
    pub(super) context: Context<'a>,
    pub(super) scratch: Scratch,
    /// The earliest ending known. It means nothing until the root's scan has set a deadline.
    pub(super) ending: Ending,
    /// Its time.
    pub(super) deadline: i64,
    /// The vertices scanned in this search.
    pub(super) work: usize,
    /// The tree that the present event belongs to.
    pub(super) tree: TreeId,
    /// Of all the searches so far.
    pub(super) tally: Tally,
    /// When all of them have scanned so many vertices, it asks whether to stop.
    next_check: usize,
}

impl<'a, const IS_SWEEP: bool> Search<'a, IS_SWEEP> {
    pub(super) fn new(region: Region<'a>, has_risen: &'a mut [bool], context: Context<'a>) -> Self {
        let (scratch, tree, tally) = Default::default();
        let ending = Ending::Border;
        Self {
            region,
            has_risen,
            context,
            scratch,
            ending,
            deadline: 0,
            work: 0,
            tree,
            tally,
            next_check: 0,
        }
    }

    /// Whether the run is to stop. It asks seldom, until the answer is yes.
    #[inline(always)]
    pub(super) fn is_stopped(&mut self) -> bool {
        let scanned = self.tally.work + self.work;
        if scanned >= self.next_check && !(self.context.should_stop)() {
            self.next_check = scanned + SCANS_BETWEEN_STOP_CHECKS;
        }
        scanned >= self.next_check
    }

    /// Whether `root` is still unpaired, and not retired.
    pub(super) fn is_active(&self, root: VertexId) -> bool {
        !self.region[self.region.node_of(root)].is_paired()
            && self.region.total(root) < self.context.ceiling
    }

    #[inline(always)]
    pub(super) fn now(&self) -> i64 {
        self.scratch.events.now
    }

    /// Events from this time on are dropped. A sweep still handles those that are due at its deadline.
    #[inline(always)]
    pub(super) fn horizon(&self) -> i64 {
        self.deadline + i64::from(IS_SWEEP)
    }

    #[inline(always)]
    pub(super) fn next_event(&mut self) -> Option<Event> {
        let (region, horizon) = (&self.region, self.horizon());
        self.scratch.events.pop_before(horizon, |event| match event {
            Event::Grow(v) => region[region.node_of(v)].label.is_outside(),
            Event::Shrink(link) => region.node_of(link.from) != region.node_of(link.to),
            Event::DualIsZero(_) => true,
        })
    }

    /// Notes that the search ends at `time`, unless it ends sooner.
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

    /// Changes a node's label, and its intercept so that its present Y stays the same.
    #[inline(always)]
    pub(super) fn set_label(&mut self, node: NodeId, label: Label) {
        let now = self.now();
        let state = &mut self.region[node];
        state.intercept += (state.label.rate() - label.rate()) * now;
        if state.label.is_outside() {
            self.scratch.labelled.push(node);
        }
        state.label = label;
    }

    /// Forgets the trees. Their duals, blossoms and pairs stay.
    pub(super) fn dissolve_trees(&mut self) {
        let (now, scratch) = (self.now(), &mut self.scratch);
        self.tally.work += self.work;
        self.tally.tied_work += if now == 0 { self.work } else { 0 };
        self.work = 0;
        for node in scratch.labelled.drain(..) {
            let state = &mut self.region[node];
            state.intercept += state.label.rate() * now;
            state.label = Label::Outside;
        }
        for v in scratch.offered.drain(..) {
            self.region.set_offer(v, Offer::NONE);
        }
        for (heap, owner) in scratch.heaps.iter_mut().zip(scratch.heap_owners.drain(..)) {
            heap.clear();
            self.region[owner].heap = NONE;
        }
        scratch.unscanned.clear();
        scratch.events.clear();
    }
}
