//! Running one turn, and watching what it does.

use crate::exact::blossom::events::Event;
use crate::exact::blossom::ids::VertexId;
use crate::exact::blossom::nesting::Region;
use crate::exact::blossom::search::{Context, Ending, Search};
use crate::exact::blossom::solver::Solver;

/// Something that a turn did.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Step {
    /// Into this vertex.
    Grow(u32),
    /// Along this edge, lower end first.
    Shrink(u32, u32),
    Expand,
    Shortcut,
    /// Along this edge out of the tree.
    Augment(u32, u32),
    Retire(u32),
}

impl Solver {
    /// Gives `root` a turn with no budget. `watch` sees each step, its time, and the state after it.
    pub(super) fn watch_turn(&mut self, root: u32, mut watch: impl FnMut(Step, i64, &Region<'_>)) {
        let (root, len) = (VertexId(root), self.nesting.len());
        let context = Context {
            should_stop: &|| false,
            arcs: &self.arcs,
            ceiling: self.ceiling,
            has_shortcuts: self.has_shortcuts,
            round: self.round,
            totals_before: &[],
            audit: &self.audit,
        };
        let region = self.nesting.regions([len].into_iter()).remove(0);
        let mut search = Search::<false>::new(region, &mut self.has_risen, context);
        let outline = |region: &Region<'_>| -> Vec<_> {
            region.nodes(0..len).map(|node| (node, region.size(node), region[node].label)).collect()
        };
        search.plant(root);
        let mut before = outline(&search.region);
        while let Some(event) = search.step(usize::MAX) {
            let step = match event {
                Event::Grow(v) => Step::Grow(v.0),
                Event::Shrink(it) => Step::Shrink(it.from.min(it.to).0, it.from.max(it.to).0),
                Event::DualIsZero(node) if before.iter().any(|it| (it.0, it.1) == (node, 1)) => {
                    Step::Shortcut
                }
                Event::DualIsZero(_) => Step::Expand,
            };
            // A stale event changes nothing.
            if std::mem::replace(&mut before, outline(&search.region)) != before {
                watch(step, search.now(), &search.region);
            }
        }
        let step = match search.ending {
            Ending::Augment(link) => Step::Augment(link.from.0, link.to.0),
            Ending::Retire(v) => Step::Retire(v.0),
            other => panic!("a lone turn ended by {other:?}"),
        };
        let time = search.now();
        self.unpaired.extend(search.end_turn(root));
        watch(step, time, &search.region);
        self.tidy_unpaired();
        self.assert_invariants();
    }

    /// The steps of a turn, each with its time.
    pub(super) fn turn(&mut self, root: u32) -> Vec<(Step, i64)> {
        let mut steps = Vec::new();
        self.watch_turn(root, |step, time, _| steps.push((step, time)));
        steps
    }

    pub(super) fn pairs(&self) -> Vec<(u32, u32)> {
        (0..).zip(self.mates()).filter(|&(u, v)| u < v && v != VertexId::NONE.0).collect()
    }
}
